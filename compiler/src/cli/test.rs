//! `checkxml test`: runs the examples of rules, and shows which checks they leave untried.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, anyhow, bail};
use checkxml_runtime::Options;
use checkxml_runtime::cli::{self, spare_inputs, stream_takes_color, write_output};
use checkxml_runtime_core::base::stack::with_big_stack;
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::{Outcome, complain, output, required, rules};
use crate::system;
use checkxml_core::driver::Driver;
use checkxml_core::examples::{self, Suite, report};

const EXIT_CODES: &str = "\
Exit codes:
  0  Every example is as it says
  1  One is not, or --require-coverage is given and a check is left untried
  2  The rules have an error or no example, or a file cannot be read";

pub fn command() -> Command {
    let coverage = Arg::new("require-coverage")
        .long("require-coverage")
        .action(ArgAction::SetTrue)
        .help("Exit with 1 unless every check is seen both to pass and to fail");
    let format = Arg::new("format")
        .long("format")
        .value_name("FORMAT")
        .value_parser(["text", "junit"])
        .default_value("text")
        .help("The report's format");
    // These mean what they mean to `check`, so they are taken from there.
    let check = cli::arguments(Command::new("check"));
    let is_shared =
        |flag: &&Arg| ["set", "now", "check-doctype", "color"].contains(&flag.get_id().as_str());
    Command::new("test")
        .about("Run the EXAMPLEs of rules, and show which checks they leave untried")
        .arg(rules::argument().action(ArgAction::Append).help("The .chk files"))
        .args(rules::more_arguments())
        .args([coverage, format, output::argument()])
        .args(check.get_arguments().filter(is_shared).map(|flag| flag.clone().help_heading(None)))
        .args(cli::reading_arguments())
        .after_help(EXIT_CODES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let (driver, file) = (rules::driver(matches)?, output::path(matches));
    let mut options = cli::reading_options(matches);
    options.parameters = matches.get_many("set").into_iter().flatten().cloned().collect();
    options.now = matches.get_one("now").cloned();
    options.check_doctype = matches.get_flag("check-doctype");
    options.excerpts = true;
    let when = required::<String>(matches, "color")?;
    let color = (when != "auto").then(|| when == "always");

    let (mut suites, mut unusable, mut inputs) = (Vec::new(), Vec::new(), rules::catalogs(matches));
    for path in matches.get_many::<PathBuf>("rules").into_iter().flatten() {
        match with_big_stack(|| suite(path, &driver, &options, color, &mut inputs)) {
            Ok(suite) => suites.push(suite),
            Err(message) => {
                complain(&message);
                unusable.push((path.as_path(), message.to_string()));
            }
        }
    }
    file.map_or(Ok(()), |file| spare_inputs(file, &inputs))?;

    let needs_coverage = matches.get_flag("require-coverage");
    let text = if required::<String>(matches, "format")? == "junit" {
        report::junit(&suites, &unusable, needs_coverage)
    } else {
        cli::warn_of_ending(matches);
        let color = color.unwrap_or_else(|| file.is_none() && stream_takes_color(&io::stdout()));
        suites.iter().map(|suite| report::text(suite, color)).collect::<Vec<_>>().join("\n")
    };
    if !text.is_empty() {
        write_output(file, text.as_bytes())?;
    }
    let codes = suites.iter().map(|suite| code(suite, needs_coverage));
    Ok(ExitCode::from(if unusable.is_empty() { codes.max().unwrap_or(2) } else { 2 }))
}

/// Adds the files that it reads to `inputs`.
fn suite(
    path: &Path,
    driver: &Driver<'_>,
    options: &Options,
    color: Option<bool>,
    inputs: &mut Vec<PathBuf>,
) -> Result<Suite> {
    let analysis = driver.analyse(path);
    inputs.extend(analysis.inputs.iter().cloned().chain(examples::files(&analysis)));
    let suite = system::harness(driver).run(&analysis, options);
    rules::judge(path, analysis, color, rules::Warnings::SummedUp)?;
    let name = path.display();
    let suite = suite.map_err(|message| anyhow!("{name} cannot be tested: {message}"))?;
    if suite.trials.is_empty() {
        bail!(
            "{name} has no EXAMPLE, so nothing was tested: add one such as \
             EXAMPLE \"An ordinary order\" PASSES \"order.xml\""
        );
    }
    Ok(suite)
}

fn code(suite: &Suite, needs_coverage: bool) -> u8 {
    if suite.trials.iter().any(|trial| trial.is_unreadable()) {
        return 2;
    }
    u8::from(suite.failures() > 0 || needs_coverage && suite.coverage.gaps().next().is_some())
}

//! `checkxml lint`: the errors and warnings of rules, with no document.

use std::path::PathBuf;
use std::process::ExitCode;

use checkxml_runtime::cli::{remark, write_output};
use checkxml_runtime_core::base::escape::terminal;
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::{Outcome, complain, rules};
use checkxml_core::diagnostic::counted;
use checkxml_core::ir::Program;
use checkxml_core::ir::chunks::Obstacle;
use checkxml_core::schema::Loaded;

const EXIT_CODES: &str = "\
Exit codes:
  0  The rules have no errors
  1  They have a warning, and --deny-warnings is given
  2  They have an error, or cannot be read";

pub fn command() -> Command {
    let deny = Arg::new("deny-warnings")
        .long("deny-warnings")
        .action(ArgAction::SetTrue)
        .help("Exit with 1 if there is a warning");
    let large = Arg::new("large")
        .long("large")
        .action(ArgAction::SetTrue)
        .help("Also say whether a large document is read in portions, and what prevents it");
    Command::new("lint")
        .about("Show the errors and warnings of rules")
        .arg(rules::argument().action(ArgAction::Append))
        .args(rules::more_arguments())
        .args([deny, large, rules::catalog_argument()])
        .after_help(EXIT_CODES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let driver = rules::driver(matches)?;
    let lint = |path: &PathBuf| match rules::judge(
        path,
        driver.analyse(path),
        None,
        rules::Warnings::Listed,
    ) {
        Ok(rules) => {
            let verdict = match rules.warnings {
                0 => "no problems found".to_owned(),
                count => counted(count, "warning"),
            };
            remark(&format!("{}: {verdict}\n", terminal(&path.to_string_lossy())));
            if matches.get_flag("large") {
                let lines = on_large_documents(&rules.program);
                let text: String = lines.iter().map(|line| terminal(line) + "\n").collect();
                if let Err(message) = write_output(None, text.as_bytes()) {
                    complain(&message);
                    return 2;
                }
            }
            u8::from(rules.warnings > 0 && matches.get_flag("deny-warnings"))
        }
        Err(message) => {
            complain(&message);
            2
        }
    };
    let codes = matches.get_many("rules").into_iter().flatten().map(lint);
    Ok(ExitCode::from(codes.max().unwrap_or(2)))
}

fn on_large_documents(Program { outline, obstacles, schemas, .. }: &Program) -> Vec<String> {
    let obstacle =
        |Obstacle { site, reason, .. }: &Obstacle| match site.map(|it| &outline.sites[it]) {
            Some(site) => {
                format!("  {}:{}: `{}` {reason}", outline.files[site.file], site.line, site.text)
            }
            None => format!("  a value outside all rules {reason}"),
        };
    let verdict = match &obstacles[..] {
        _ if schemas.iter().any(|it| !matches!(it, Loaded::Xsd(_))) => {
            return vec![
                "A large document is read whole: a DTD or RELAX NG schema needs that.".into(),
            ];
        }
        [] => {
            "A large document is read in portions, if the rules read at most 1 MiB of it outside its records."
        }
        [Obstacle { is_final: true, .. }, ..] => "A large document is read whole:",
        _ => "A large document is read in portions only if these parts of it are small:",
    };
    [verdict.to_owned()].into_iter().chain(obstacles.iter().map(obstacle)).collect()
}

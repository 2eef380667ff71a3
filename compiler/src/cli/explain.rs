//! `checkxml explain`: the rules in plain English.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use checkxml_runtime::Options;
use checkxml_runtime::cli::{warn_of_ending, write_output};
use checkxml_runtime_core::base::stack::with_big_stack;
use clap::{Arg, ArgMatches, Command, value_parser};

use super::{Outcome, output, rules};
use crate::system;
use checkxml_core::driver::{Analysis, Driver};
use checkxml_core::examples::Suite;
use checkxml_core::review::{self, html, markdown, text};

const NOTES: &str = "\
Without --format, the ending of the -o file decides: .md, .html, or else text.

Exit codes:
  0  The explanation was written
  2  The rules have an error, or cannot be read";

pub fn command() -> Command {
    let format = Arg::new("format")
        .long("format")
        .value_name("FORMAT")
        .value_parser(["text", "markdown", "html"])
        .help("How to lay it out");
    let since = Arg::new("since")
        .long("since")
        .value_name("OLD")
        .value_parser(value_parser!(PathBuf))
        .help("Show only what has changed in meaning since these older rules");
    Command::new("explain")
        .about("Put rules into plain English, for someone who has to sign them off")
        .args([rules::argument(), format, since, output::argument(), rules::catalog_argument()])
        .args(rules::more_arguments())
        .arg(
            Arg::new("now")
                .long("now")
                .value_name("TIME")
                .help("The time that the page's examples see, in ISO 8601"),
        )
        .after_help(NOTES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let driver = rules::driver(matches)?;
    let analysis = rules::analysed(matches, "rules", &driver)?;
    let review = match matches.contains_id("since") {
        true => review::changes(&rules::analysed(matches, "since", &driver)?, &analysis),
        false => review::review(&analysis),
    };
    let review = review.context("the rules have errors")?;
    let page = match format(matches) {
        "markdown" => markdown::render(&review),
        "html" => html::render(&review, &analysis, &worked_examples(&analysis, &driver, matches)?),
        _ => {
            warn_of_ending(matches);
            text::render(&review)
        }
    };
    write_output(output::path(matches), page.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

fn worked_examples(
    analysis: &Analysis,
    driver: &Driver<'_>,
    matches: &ArgMatches,
) -> Result<Suite> {
    let mut options = Options::default();
    options.worked = true;
    options.now = matches.get_one("now").cloned();
    options.catalogs = rules::catalogs(matches);
    Ok(with_big_stack(|| system::harness(driver).run(analysis, &options))?)
}

fn format(matches: &ArgMatches) -> &str {
    let ending = output::path(matches).and_then(|path| path.extension()?.to_str());
    match (matches.get_one::<String>("format"), ending.map(str::to_ascii_lowercase).as_deref()) {
        (Some(format), _) => format,
        (None, Some("md" | "markdown")) => "markdown",
        (None, Some("html" | "htm")) => "html",
        (None, _) => "text",
    }
}

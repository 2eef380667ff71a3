//! `checkxml dtd satisfiable`: a small valid document, or the reason why there is none.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use checkxml_runtime::cli::remark;
use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::dtd::satisfy::{Documents, MOST_ELEMENTS, OutOfTime, Verdict};
use clap::{Arg, ArgMatches, Command};

use super::input;
use crate::cli::{Outcome, required};

const NOTES: &str = "\
The document has no DOCTYPE. The elements that no valid document can hold are listed on standard error.

Exit codes:
  0  A document satisfies the DTD
  1  None does
  2  The DTD cannot be read
  3  The time ran out before the answer was known";

pub fn command() -> Command {
    let timeout = Arg::new("timeout")
        .long("timeout")
        .value_name("SECONDS")
        .default_value("60")
        .value_parser(seconds)
        .help("Give up after this long");
    Command::new("satisfiable")
        .about("Print a small document that satisfies a DTD, or say why none does")
        .args(input::arguments())
        .arg(timeout)
        .after_help(NOTES)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    seconds.ok_or("write a number of seconds, such as 10 or 0.5")
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let input = input::load(matches)?;
    let (root, name) = (input.root()?, &input.file.name);
    let timeout: Duration = *required(matches, "timeout")?;
    let started = Instant::now();
    let has_passed = || started.elapsed() >= timeout;
    let documents = Documents::new(&input.file.dtd, root, Some(&has_passed));
    match input.file.satisfiability(&documents) {
        Ok(Verdict::Satisfiable(Some(document))) => input.write(&document)?,
        Ok(Verdict::Satisfiable(None)) => {
            let note = format!(
                "note: {name} is satisfiable, but the document that was found has over \
                 {MOST_ELEMENTS} elements, and is not written"
            );
            tell(&note, &[]);
        }
        Ok(Verdict::Unsatisfiable(reasons)) => {
            tell(&format!("no document with the root `{root}` satisfies {name}:"), &reasons);
            return Ok(ExitCode::from(1));
        }
        Err(OutOfTime) => {
            let seconds = timeout.as_secs_f64();
            tell(
                &format!("{name} was not decided in {seconds} s: give it more with --timeout"),
                &[],
            );
            return Ok(ExitCode::from(3));
        }
    }
    list_unusable(&documents);
    Ok(ExitCode::SUCCESS)
}

fn list_unusable(documents: &Documents<'_>) {
    match documents.unusable() {
        Ok(unusable) if unusable.is_empty() => {}
        Ok(unusable) => {
            let lines: Vec<String> =
                unusable.iter().map(|it| format!("`{}` {}", it.element, it.reason)).collect();
            tell("note: no valid document can hold these elements:", &lines);
        }
        Err(OutOfTime) => tell(
            "note: the time ran out in looking for elements that no valid document can hold: \
             give it more with --timeout",
            &[],
        ),
    }
}

fn tell(heading: &str, lines: &[String]) {
    let lines: String = lines.iter().map(|line| format!("  {}\n", terminal(line))).collect();
    remark(&format!("{}\n{lines}", terminal(heading)));
}

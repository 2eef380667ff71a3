//! `checkxml ids`: finds the keys and references of documents that have no schema.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::Result;
use checkxml_runtime::Kind;
use checkxml_runtime::cli::{
    document_arguments, read_trees, reading_arguments, remark, warn_of_ending, write_output,
};
use checkxml_runtime_core::base::content;
use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::ids::{Method, Steering, Survey};
use checkxml_runtime_core::input::ReadError;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::{Outcome, complain, output, required};
use checkxml_core::ids::{Report, dot, dtd, json, rules, text};

const NOTES: &str = "\
Examples:
  checkxml ids shop.xml                          List keys, references and near misses
  checkxml ids orders/ --format chk -o keys.chk  Write rules that enforce them

Exit codes:
  0  The documents were searched, whatever was found
  1  A document is malformed or past a limit; the others were searched
  2  Wrong usage, an unreadable file, or no documents";

pub fn command() -> Command {
    let flag = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help)
    };
    let factor = |name, help| {
        flag(name, "X", help).value_parser(factor).allow_negative_numbers(true).default_value("1")
    };
    let attribute = |name, help| flag(name, "ELEMENT/@ATTRIBUTE", help).action(ArgAction::Append);
    let searching = [
        flag("method", "METHOD", "greedy is the heuristic of the paper")
            .value_parser(["evidence", "greedy"])
            .default_value("evidence"),
        factor("alpha", "How much it counts for a key that others share its values"),
        factor("beta", "How much it counts for a key that it has many values"),
        flag("min-size", "N", "Ignore an attribute with fewer values")
            .value_parser(value_parser!(usize))
            .default_value("1"),
        attribute("require", "Take this attribute as a key"),
        attribute("forbid", "Never take this attribute as a key"),
        attribute("ignore", "Take this attribute as neither a key nor a reference"),
    ];
    let reporting = [
        flag("format", "FORMAT", "chk is rules that enforce what was found")
            .value_parser(["text", "json", "dtd", "chk", "dot"])
            .default_value("text"),
        output::argument(),
        Arg::new("hide-values").long("hide-values").action(ArgAction::SetTrue).help(
            "Keep the documents' values and namespaces out of all output but that of --format chk",
        ),
    ];
    Command::new("ids")
        .about("Find the keys and references of documents that have no schema")
        .args(document_arguments())
        .args(reading_arguments())
        .args(searching.map(|flag| flag.help_heading("Search")))
        .args(reporting.map(|flag| flag.help_heading("Report")))
        .after_help(NOTES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let (output, hides_values) = (output::path(matches), matches.get_flag("hide-values"));
    let is_greedy = required::<String>(matches, "method")? == "greedy";
    let mut survey = Survey::new(if is_greedy { Method::Greedy } else { Method::Evidence });
    let (mut files, mut code) = (Vec::new(), 0);
    for (path, refusal) in read_trees(matches, output, |tree| survey.add(tree))? {
        let name = path.display().to_string();
        match refusal {
            None => files.push(name),
            Some(refusal) => {
                code = code.max(if refusal.kind == Kind::Unreadable { 2 } else { 1 });
                let message = content::resolved(&refusal.message, hides_values);
                complain(&format!("{name}: {}", ReadError { message, ..refusal }));
            }
        }
    }
    if files.is_empty() {
        return Ok(ExitCode::from(code));
    }
    let found = survey.discover(&steering(matches)?)?;
    let report = Report { survey: &survey, found, files, hides_values };
    let format = required::<String>(matches, "format")?;
    let mut written = match format.as_str() {
        "json" => json::write(&report),
        "dtd" => dtd::write(&report.found),
        "chk" => rules::write(&report),
        "dot" => dot::write(&report.found),
        _ => {
            warn_of_ending(matches);
            text::write(&report)
        }
    };
    if output.is_none() && io::stdout().is_terminal() {
        written = written.lines().map(|line| terminal(line) + "\n").collect();
    }
    write_output(output, written.as_bytes())?;
    if let Some(why) = report.why_empty().filter(|_| format != "text" || output.is_some()) {
        remark(&format!("note: {why}\n"));
    }
    Ok(ExitCode::from(code))
}

fn steering(matches: &ArgMatches) -> Result<Steering> {
    let paths = |flag: &str| matches.get_many(flag).into_iter().flatten().cloned().collect();
    Ok(Steering {
        alpha: *required(matches, "alpha")?,
        beta: *required(matches, "beta")?,
        min_size: *required(matches, "min-size")?,
        required: paths("require"),
        forbidden: paths("forbid"),
        ignored: paths("ignore"),
    })
}

fn factor(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|it: &f64| it.is_finite() && *it >= 0.0);
    number.ok_or("write a number that is 0 or more, such as 0.5")
}

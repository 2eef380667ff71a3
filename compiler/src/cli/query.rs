//! `checkxml query`: tries a path on a document.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use crate::system;
use anyhow::{anyhow, bail};
use checkxml_runtime::Kind;
use checkxml_runtime::cli::{
    reading_arguments, reading_options, remark, spare_inputs, write_output,
};
use checkxml_runtime_core::base::escape::terminal;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::{Outcome, complain, output, required, rules};
use checkxml_core::ir::Program;

const NOTES: &str = "\
Prints one item a line, and for a node its text.

Examples:
  checkxml query 'count(//Stop)' trip.xml
  checkxml query '//g:ele' track.gpx --ns g=http://www.topografix.com/GPX/1/1

Exit codes:
  0  The path was worked out, even if it finds nothing
  1  The document is malformed, or the path cannot be worked out on it
  2  The path has an error, or the document cannot be read";

/// How many of the document's namespaces a hint tries. Each try reads the document again.
const MOST_TRIED: usize = 8;

pub fn command() -> Command {
    let path = Arg::new("xpath")
        .value_name("XPATH")
        .required(true)
        .allow_hyphen_values(true)
        .help("What would stand between the two # of a path");
    let document = Arg::new("document")
        .value_name("DOC")
        .required(true)
        .value_parser(value_parser!(PathBuf))
        .help("A file, or - for standard input");
    let namespace = Arg::new("ns")
        .long("ns")
        .value_name("PREFIX=URI")
        .action(ArgAction::Append)
        .value_parser(binding)
        .help("Declare a prefix; with no PREFIX, the namespace of unprefixed element names");
    let meaning = Arg::new("meaning")
        .long("xpath")
        .value_name("VERSION")
        .value_parser(["1", "2"])
        .default_value("1")
        .help("With 2, the path means what it would in a file that has XPATH 2");
    Command::new("query")
        .about("Try a path on a document")
        .args([path, document, namespace, meaning, output::argument()])
        .args(reading_arguments())
        .after_help(NOTES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let (document, output) = (required::<PathBuf>(matches, "document")?, output::path(matches));
    output.map_or(Ok(()), |output| spare_inputs(output, [document]))?;
    let prefixes: Vec<(String, String)> =
        matches.get_many("ns").into_iter().flatten().cloned().collect();
    let path = required::<String>(matches, "xpath")?;
    // A path that was copied from rules may come with its delimiters.
    let path = path.strip_prefix('#').and_then(|rest| rest.strip_suffix('#')).unwrap_or(path);
    let xpath_two = required::<String>(matches, "meaning")? == "2";
    let driver = rules::driver(matches)?;
    let analysis = driver.query(path, &prefixes, xpath_two);
    output.map_or(Ok(()), |output| spare_inputs(output, &analysis.inputs))?;
    let query = rules::accept(analysis, None, rules::Warnings::Listed)
        .map_err(|errors| anyhow!("the path has {errors}"))?
        .program;
    let name = document.display();
    let (options, file) =
        (reading_options(matches), Some(document.as_path()).filter(|it| *it != "-"));
    let refuse = |message: &str| {
        complain(&format!("{name}: {message}"));
        Ok(ExitCode::FAILURE)
    };
    let bytes = match file.map_or_else(
        || options.limits.read(io::stdin()),
        |it| checkxml_runtime::files::read(it, &options.limits),
    ) {
        Ok(bytes) => bytes,
        Err(refusal) if refusal.kind == Kind::Unreadable => {
            bail!("{name}: {refusal}");
        }
        Err(refusal) => return refuse(&refusal.to_string()),
    };
    let ask = |query: &Program| system::query(query, &bytes, file, options.clone());
    let items = match ask(&query)? {
        Ok(items) => items,
        Err(reason) => return refuse(&reason.to_string()),
    };
    let answer = |path: &str, prefixes: &[_], xpath_two| {
        ask(&driver.query(path, prefixes, xpath_two).program?).ok()?.ok()
    };
    let in_namespace = |uri: &str| {
        let others = prefixes.iter().filter(|(prefix, _)| !prefix.is_empty()).cloned();
        answer(path, &Vec::from_iter(others.chain([(String::new(), uri.to_owned())])), xpath_two)
    };
    let namespaces = || answer("distinct-values(//*/namespace-uri())", &[], true);
    // With a default namespace of their own, only an empty answer is worth a second thought.
    if items.is_empty() || prefixes.iter().all(|(prefix, _)| !prefix.is_empty()) {
        remark(&namespace_hint(&items, namespaces, in_namespace).unwrap_or_default());
    }
    let watched = output.is_none() && io::stdout().is_terminal();
    let line = |item: String| if watched { harmless(&item) } else { item } + "\n";
    let text: String = items.into_iter().map(line).collect();
    write_output(output, text.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

pub fn binding(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.split_once('=').filter(|(prefix, _)| !prefix.contains([':', '/', ' ']));
    let (prefix, uri) = parts.ok_or("write it as prefix=URI, or as =URI for unprefixed names")?;
    Ok((prefix.to_owned(), uri.to_owned()))
}

/// A forgotten namespace is the usual reason why a path finds nothing. If `items` may come of finding
/// nothing, this names one of the document's `namespaces` in which the path has another answer.
fn namespace_hint(
    items: &[String],
    namespaces: impl FnOnce() -> Option<Vec<String>>,
    in_namespace: impl Fn(&str) -> Option<Vec<String>>,
) -> Option<String> {
    let is_suspect = match items {
        // `not(//a)` is true for want of a namespace.
        [only] => ["", "0", "NaN", "false", "true"].contains(&only.as_str()),
        _ => items.is_empty(),
    };
    is_suspect.then_some(())?;
    let mut namespaces = namespaces()?.into_iter().filter(|uri| !uri.is_empty()).take(MOST_TRIED);
    let uri = namespaces
        .find(|uri| in_namespace(uri).is_some_and(|other| other != items && !other.is_empty()))?;
    Some(format!(
        "note: the document has elements in a namespace, where the path has another answer: \
         it may need --ns '={}'\n",
        terminal(&uri)
    ))
}

/// `item` with its lines and tabs, but nothing else that would steer a terminal.
fn harmless(item: &str) -> String {
    let line = |line: &str| line.split('\t').map(terminal).collect::<Vec<_>>().join("\t");
    item.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

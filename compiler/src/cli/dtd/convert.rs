//! `checkxml dtd convert`: the DTD as XML, XSD or SQL, and back from the XML.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, anyhow, bail};
use checkxml_runtime::cli::{remark, spare_inputs, write_output};
use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::base::stack::with_big_stack;
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::input::{self, Input};
use crate::cli::{Outcome, output, query, required};
use checkxml_core::convert::{model, sql, xsd};

const NOTES: &str = "\
Formats:
  xml  A model of every declaration, for XSLT to transform
  dtd  Back from that model, which is then the input
  xsd  A schema that accepts the same documents. Where it cannot, a note says so.
       With -o NAME.xsd, each further namespace gets a file NAME.PREFIX.xsd
  sql  Tables by shared inlining, for SQLite and PostgreSQL

Exit codes:
  0  The result was written
  2  The input cannot be read or converted";

pub fn command() -> Command {
    let format = Arg::new("to")
        .long("to")
        .value_name("FORMAT")
        .required(true)
        .value_parser(["xml", "dtd", "xsd", "sql"])
        .help("What to write");
    let namespace = Arg::new("ns")
        .long("ns")
        .value_name("PREFIX=URI")
        .action(ArgAction::Append)
        .value_parser(query::binding)
        .help("For xsd, the namespace of a prefix; with no PREFIX, of unprefixed elements");
    Command::new("convert")
        .about("Write a DTD as XML, XSD or SQL")
        .args(input::arguments())
        .args([format, namespace])
        .after_help(NOTES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let format = required::<String>(matches, "to")?.as_str();
    if matches.contains_id("ns") && format != "xsd" {
        bail!("--ns has no effect with --to {format}: leave it out");
    }
    let notes = with_big_stack(|| match format {
        "dtd" => to_dtd(matches),
        "xml" => to_xml(&input::load(matches)?, matches),
        "xsd" => to_xsd(&input::load(matches)?, matches),
        _ => to_sql(&input::load(matches)?),
    })?;
    notes.iter().for_each(|note| remark(&format!("note: {}\n", terminal(note))));
    Ok(ExitCode::SUCCESS)
}

/// What the user should know of the result, or why there is none.
type Notes = Result<Vec<String>>;

fn to_xml(input: &Input<'_>, matches: &ArgMatches) -> Notes {
    let root = matches.get_one::<String>("root").map(String::as_str);
    input.write(&model::write(&input.file.dtd, root))?;
    Ok(model::notes(&input.file.dtd))
}

fn to_dtd(matches: &ArgMatches) -> Notes {
    let (given, output) = (required::<PathBuf>(matches, "dtd")?, output::path(matches));
    output.map_or(Ok(()), |output| spare_inputs(output, [given]))?;
    let (file, text) = input::text(given)?;
    let dtd = model::read(&text, file)?;
    write_output(output, dtd.to_string().as_bytes())?;
    Ok(Vec::from_iter(dtd.doctype.map(|it| {
        format!("a DTD file cannot name its root: a document does, with <!DOCTYPE {} …>", it.name)
    })))
}

fn to_xsd(input: &Input<'_>, matches: &ArgMatches) -> Notes {
    let namespaces: Vec<(String, String)> =
        matches.get_many("ns").into_iter().flatten().cloned().collect();
    // Nothing can stand beside a device or a pipe.
    let is_file = |path: &&Path| !path.starts_with("/dev") && (path.is_file() || !path.exists());
    let output = output::path(matches).filter(is_file);
    let options = xsd::Options {
        root: input.root()?,
        is_only_root: matches.contains_id("root") || input.file.dtd.doctype.is_some(),
        namespaces: &namespaces,
        file_name: output.and_then(|path| path.file_name()?.to_str()),
    };
    let xsd::Converted { main, others, mut notes } = xsd::convert(&input.file.dtd, &options)
        .map_err(|error| anyhow!("{}: {error}", input.file.name))?;
    let beside = |(name, text)| Some((output?.with_file_name(name), text));
    let others: Vec<(PathBuf, String)> = others.into_iter().filter_map(beside).collect();
    others.iter().try_for_each(|(path, _)| spare_inputs(path, &input.file.dtd.files))?;
    for (path, text) in &others {
        write_output(Some(path), text.as_bytes())?;
        notes.push(format!("{} was written too, for another namespace", path.display()));
    }
    input.write(&main)?;
    Ok(notes)
}

fn to_sql(input: &Input<'_>) -> Notes {
    input.write(&sql::convert(&input.file.dtd, input.root()?)).map(|()| Vec::new())
}

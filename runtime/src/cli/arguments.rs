//! The flags for validating, and the entry point of a built validator.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use clap_complete::Shell;

use super::output::{remark, write_output};
use super::run::exit_code;
use super::{Error, reading_arguments, reading_options, run, stream_takes_color};
use crate::validator::Validator;
use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::outline::Outline;
use checkxml_runtime_core::report::format::Format;
use checkxml_runtime_core::{Engine, Options};

/// Adds the documents and the flags that [`run`] reads.
pub fn arguments(command: Command) -> Command {
    let flag = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help)
    };
    let switch = |name: &'static str, help: &'static str| {
        Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
    };
    let jobs = flag(
        "jobs",
        "N",
        "Documents, or portions of one, to validate at once [default: one for each core]",
    )
    .short('j')
    .value_parser(value_parser!(u16).range(1..=1024));
    let checking = [
        flag("phase", "NAME", "Run only the rules of this PHASE"),
        flag("skip", "ID", "Leave out the rule with this id").action(ArgAction::Append),
        switch("deny-warnings", "Exit with 1 on any warning: of lint, a doubt or a finding"),
        flag("set", "NAME=VALUE", "Give a PARAMETER a value")
            .action(ArgAction::Append)
            .value_parser(assignment),
        flag("allow-read", "DIR", "Let the rules open files in this folder that a document names")
            .action(ArgAction::Append)
            .value_parser(value_parser!(PathBuf)),
        switch("check-doctype", "Also validate each document against its own DOCTYPE"),
        flag("now", "TIME", "The time that now() and today() see, in ISO 8601"),
        flag("engine", "ENGINE", "The engine for paths")
            .value_parser(["native", "sxd"])
            .default_value("native"),
    ];
    let reporting = [
        flag(
            "format",
            "FORMAT",
            "The report's format, if the output file's ending does not name it",
        )
        .value_parser(FORMATS)
        .default_value("text"),
        flag("output", "FILE", "Write the report to this file")
            .short('o')
            .value_parser(value_parser!(PathBuf)),
        flag("color", "WHEN", "Colour the text report")
            .value_parser(["auto", "always", "never"])
            .default_value("auto"),
        flag("lang", "LANG", "The language of messages, where Schematron gives several"),
        flag("max-findings", "N", "List at most this many findings for a document")
            .value_parser(value_parser!(usize)),
        switch("hide-values", "Keep the documents' content out of all output"),
        switch("profile", "Show the time of each rule on standard error"),
    ];
    command
        .args(document_arguments())
        .arg(jobs.help_heading("Documents"))
        // For tests, which need portions of small documents.
        .arg(flag("portion-size", "BYTES", "").value_parser(value_parser!(usize)).hide(true))
        .args(reading_arguments())
        .args(checking.map(|flag| flag.help_heading("Rules")))
        .args(reporting.map(|flag| flag.help_heading("Report")))
}

/// The documents, and the flags that find more of them.
pub fn document_arguments() -> [Arg; 3] {
    let flag = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help).help_heading("Documents")
    };
    [
        Arg::new("documents")
            .value_name("DOC")
            .action(ArgAction::Append)
            .value_parser(value_parser!(PathBuf))
            .help("Files, folders, or - for standard input"),
        flag("ext", "EXT", "The extensions to look for in folders")
            .action(ArgAction::Append)
            .value_delimiter(',')
            .default_value("xml"),
        flag("files-from", "FILE", "Also read the paths in this file, one a line")
            .value_parser(value_parser!(PathBuf)),
    ]
}

const FORMATS: [&str; 6] = ["text", "json", "svrl", "sarif", "junit", "html"];

/// For the end of `--help`.
pub const EXIT_CODES: &str = "\
Exit codes:
  0  Every document is valid (warnings are allowed, unless --deny-warnings is given)
  1  A document is invalid or malformed, or could not be checked
  2  Wrong usage, an error in the rules, an unreadable file, or no documents";

/// The whole of a built validator's `main`.
pub fn main(validator: Result<Validator, String>) -> ExitCode {
    exit_code(validator.map_err(Error::Rules).and_then(|validator| {
        // The process ends next, which frees its memory faster than dropping would.
        let validator = std::mem::ManuallyDrop::new(validator);
        let outline = validator.outline();
        let program = std::env::args_os().next().map(PathBuf::from).unwrap_or_default();
        let name = program
            .file_stem()
            .map_or("validator".into(), |stem| stem.to_string_lossy().into_owned());
        let mut command = arguments(Command::new(name))
            .about(terminal(outline.title.as_deref().unwrap_or("Validates XML documents")))
            .version(format!(
                "(checkxml {}, rules {})",
                env!("CARGO_PKG_VERSION"),
                outline.fingerprint
            ))
            .after_help(choices(outline) + EXIT_CODES)
            .arg_required_else_help(true)
            .arg(
                Arg::new("completions")
                    .long("completions")
                    .value_name("SHELL")
                    .value_parser(value_parser!(Shell))
                    .help("Print a shell's completion script"),
            );
        let matches = command.get_matches_mut();
        let Some(&shell) = matches.get_one::<Shell>("completions") else {
            return Ok(run(&validator, &matches));
        };
        let output = matches.get_one::<PathBuf>("output").map(PathBuf::as_path);
        write_completions(shell, command, output).map(|()| ExitCode::SUCCESS)
    }))
}

/// Writes the script that completes `command` in `shell`.
pub fn write_completions(
    shell: Shell,
    mut command: Command,
    output: Option<&Path>,
) -> Result<(), Error> {
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(shell, &mut command, name, &mut script);
    write_output(output, &script)
}

pub(super) fn options(matches: &ArgMatches) -> Options {
    let mut options = reading_options(matches);
    options.phase = matches.get_one("phase").cloned();
    options.skip = matches.get_many("skip").into_iter().flatten().cloned().collect();
    options.parameters = matches.get_many("set").into_iter().flatten().cloned().collect();
    options.allow_read = matches.get_many("allow-read").into_iter().flatten().cloned().collect();
    options.now = matches.get_one("now").cloned();
    options.max_findings = matches.get_one("max-findings").copied();
    options.hide_values = matches.get_flag("hide-values");
    options.engine = if chosen(matches, "engine") == "sxd" { Engine::Sxd } else { Engine::Native };
    options.check_doctype = matches.get_flag("check-doctype");
    options.threads = jobs(matches);
    options.chunk_size = matches.get_one("portion-size").copied();
    options.profile = matches.get_flag("profile");
    options.excerpts = matches!(format_name(matches), "text" | "sarif" | "junit" | "html");
    options.for_svrl = format_name(matches) == "svrl";
    options.language = matches.get_one("lang").cloned();
    options
}

/// Without `--format`, an output file whose ending names a format gets that one.
fn format_name(matches: &ArgMatches) -> &str {
    let is_given = matches.value_source("format") == Some(ValueSource::CommandLine);
    let ending =
        matches.get_one::<PathBuf>("output").and_then(|it| it.extension()).filter(|_| !is_given);
    let named =
        ending.and_then(|it| FORMATS.into_iter().find(|name| it.eq_ignore_ascii_case(name)));
    named.unwrap_or_else(|| chosen(matches, "format"))
}

/// For a command that is about to write plain text: warns if it does so only for want of `--format`,
/// to a file whose ending promises something else.
pub fn warn_of_ending(matches: &ArgMatches) {
    let is_given = matches.value_source("format") == Some(ValueSource::CommandLine);
    let Some(file) = matches.get_one::<PathBuf>("output").filter(|_| !is_given) else { return };
    let ending = file.extension().unwrap_or_default().to_string_lossy();
    if !["", "txt", "text", "log"].iter().any(|it| ending.eq_ignore_ascii_case(it)) {
        let warning = format!(
            "the ending .{ending} chooses no format, so {} gets plain text: choose one with --format",
            file.display()
        );
        remark(&format!("warning: {}\n", terminal(&warning)));
    }
}

pub(super) fn format(matches: &ArgMatches) -> Format {
    let color = match chosen(matches, "color") {
        "auto" => !matches.contains_id("output") && stream_takes_color(&std::io::stdout()),
        when => when == "always",
    };
    match format_name(matches) {
        "json" => Format::Json,
        "svrl" => Format::Svrl,
        "sarif" => Format::Sarif,
        "junit" => Format::Junit,
        "html" => Format::Html,
        _ => Format::Text { color },
    }
}

pub(super) fn jobs(matches: &ArgMatches) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    matches.get_one::<u16>("jobs").map_or_else(cores, |&jobs| jobs.into())
}

fn chosen<'a>(matches: &'a ArgMatches, flag: &str) -> &'a str {
    matches.get_one::<String>(flag).map_or("", String::as_str)
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as name=value")?;
    Ok((name.to_owned(), value.to_owned()))
}

/// What the rules offer to `--phase` and `--set`.
fn choices(outline: &Outline) -> String {
    let section = |heading: &str, lines: Vec<String>| {
        let lines: String = lines.iter().map(|line| format!("  {}\n", terminal(line))).collect();
        if lines.is_empty() { lines } else { format!("{heading}:\n{lines}\n") }
    };
    let phases = outline.phases.iter();
    let has_several = phases.clone().any(|it| it.rule_set > 0);
    let phases = phases.map(|it| {
        let file =
            if has_several { format!(" ({})", outline.files[it.rule_set]) } else { String::new() };
        it.name.clone() + &file + if it.is_default { " [default]" } else { "" }
    });
    let parameters =
        outline.parameters.iter().map(|it| format!("{} [default: {}]", it.name, it.default));
    section("Phases", phases.collect()) + &section("Parameters", parameters.collect())
}

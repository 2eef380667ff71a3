//! The `checkxml` command line. Each command is a module with a `command` that defines its flags
//! and a `run`, and has one entry in [`COMMANDS`].

mod build;
mod check;
mod completions;
mod dtd;
mod explain;
mod fmt;
mod ids;
mod import;
mod lint;
mod lsp;
mod output;
mod query;
mod rules;
mod test;

use std::fmt::Display;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use checkxml_runtime::cli::remark;
use checkxml_runtime_core::base::escape::terminal;
use clap::{ArgMatches, Command};

/// The exit code, or why the command could not do its job.
type Outcome = Result<ExitCode>;

type Entry = (fn() -> Command, fn(&ArgMatches) -> Outcome);

const COMMANDS: &[Entry] = &[
    (check::command, check::run),
    (build::command, build::run),
    (lint::command, lint::run),
    (test::command, test::run),
    (explain::command, explain::run),
    (fmt::command, fmt::run),
    (lsp::command, lsp::run),
    (import::command, import::run),
    (query::command, query::run),
    (dtd::command, dtd::run),
    (ids::command, ids::run),
    (completions::command, completions::run),
];

const EXAMPLES: &str = "\
Examples:
  checkxml check route.chk trip.xml      Validate a document
  checkxml build route.chk -o route      Make a standalone validator
  checkxml query '//Stop/Name' trip.xml  Try a path

`checkxml help COMMAND` lists a command's flags and exit codes.";

/// The whole of the program's `main`.
pub fn main() -> ExitCode {
    dispatch(COMMANDS, &command().get_matches()).unwrap_or_else(|message| {
        complain(&message);
        ExitCode::from(2)
    })
}

/// Runs the one of `commands` that was named.
fn dispatch(commands: &[Entry], matches: &ArgMatches) -> Outcome {
    let outcome = commands
        .iter()
        .find_map(|(command, run)| matches.subcommand_matches(command().get_name()).map(run));
    outcome.unwrap_or_else(|| Err(anyhow!("name a command")))
}

fn command() -> Command {
    Command::new("checkxml")
        .about("Checks XML documents against readable rules, at once or with a validator it builds")
        .version(env!("CARGO_PKG_VERSION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(COMMANDS.iter().map(|(command, _)| command()))
        .after_help(EXAMPLES)
}

fn complain(message: &dyn Display) {
    let lines: String = message.to_string().lines().map(|line| terminal(line) + "\n").collect();
    remark(&format!("error: {lines}"));
}

/// The value of an argument that is required, or that has a default.
fn required<'m, T>(matches: &'m ArgMatches, name: &str) -> Result<&'m T>
where
    T: Clone + Send + Sync + 'static,
{
    matches.get_one(name).ok_or_else(|| anyhow!("the argument `{name}` is missing"))
}

#[test]
fn the_flags_are_consistent() {
    command().debug_assert();
}

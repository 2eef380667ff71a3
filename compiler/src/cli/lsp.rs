//! `checkxml lsp`: the language server, on standard input and output.

use std::io::{self, BufReader};
use std::process::ExitCode;

use anyhow::anyhow;
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::Outcome;

const EXIT_CODES: &str = "\
Exit codes:
  0  The editor asked the server to shut down
  1  The editor left without asking";

pub fn command() -> Command {
    // Many editors pass these to every server. This one ends with its input, so it watches no process.
    let stdio = Arg::new("stdio").long("stdio").action(ArgAction::SetTrue).hide(true);
    let client = Arg::new("client").long("clientProcessId").hide(true);
    Command::new("lsp")
        .about("Serve an editor, by the Language Server Protocol on standard input and output")
        .args([stdio, client])
        .after_help(EXIT_CODES)
}

pub fn run(_: &ArgMatches) -> Outcome {
    match crate::lsp::serve(BufReader::new(io::stdin()), &mut io::stdout()) {
        Ok(was_shut_down) => Ok(ExitCode::from(u8::from(!was_shut_down))),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(ExitCode::FAILURE),
        Err(error) => Err(anyhow!("cannot write to the editor: {error}")),
    }
}

//! `checkxml check`: validates with the interpreter, through a built validator's own command line.

use std::mem::ManuallyDrop;

use checkxml_runtime::cli;
use clap::{ArgMatches, Command};

use super::{Outcome, rules};
use crate::interpret;

pub fn command() -> Command {
    let command = Command::new("check").about("Validate documents").arg(rules::argument());
    cli::arguments(command).after_help(cli::EXIT_CODES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    // The process ends next, which frees its memory faster than dropping would.
    let validator = ManuallyDrop::new(interpret::into_validator(rules::for_run(matches)?.program)?);
    Ok(cli::run(&validator, matches))
}

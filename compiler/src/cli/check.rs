//! `checkxml check`: validates with the interpreter, through a built validator's own command line.

use std::mem::ManuallyDrop;

use checkxml_runtime::cli;
use clap::{ArgMatches, Command};

use super::{Outcome, rules};
use crate::system;
use checkxml_core::driver::Driver;

pub fn command() -> Command {
    let command = Command::new("check").about("Validate documents").arg(rules::argument());
    let more = rules::more_arguments().map(|it| it.help_heading("Rules"));
    cli::arguments(command).args(more).after_help(cli::EXIT_CODES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let phase = matches.get_one::<String>("phase").map_or("#DEFAULT", String::as_str);
    let driver = Driver { phase: Some(phase.to_owned()), ..rules::driver(matches)? };
    // The process ends next, which frees its memory faster than dropping would.
    let validator = ManuallyDrop::new(system::validator(rules::given(matches, &driver)?.program)?);
    Ok(cli::run(&validator, matches))
}

//! `checkxml dtd simplify`: the DTD without needless parentheses.

use std::process::ExitCode;

use clap::{Arg, ArgAction, ArgMatches, Command};

use super::input;
use crate::cli::Outcome;

const NOTES: &str = "\
The content models accept what they did before, and declarations and comments keep their order.

Exit codes:
  0  The DTD was written
  2  It cannot be read";

pub fn command() -> Command {
    let groups = Arg::new("virtual")
        .long("virtual")
        .action(ArgAction::SetTrue)
        .help("Make each nested group an element of its own, as the metric sees the DTD");
    Command::new("simplify")
        .about("Print a DTD without needless parentheses")
        .args(input::arguments())
        .arg(groups)
        .after_help(NOTES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let input = input::load(matches)?;
    let simplified = match matches.get_flag("virtual") {
        true => input.file.dtd.with_virtual_elements(),
        false => input.file.dtd.simplified(),
    };
    input.write(&simplified.to_string()).map(|()| ExitCode::SUCCESS)
}

//! `checkxml build`: from rules to a standalone validator, or to its Rust crate.

use std::path::PathBuf;
use std::process::ExitCode;

use checkxml_runtime::cli::remark;
use checkxml_runtime_core::base::escape::terminal;
use clap::{Arg, ArgGroup, ArgMatches, Command, ValueHint, value_parser};

use super::{Outcome, output, required, rules};
use crate::toolchain;
use checkxml_core::codegen;

const NOTES: &str = "\
-o needs cargo, from https://rustup.rs. The validator needs no other file, and takes the same flags
as `checkxml check`.

Exit codes:
  0  The validator or the crate was written
  2  It was not: an error in the rules, a bad output path, or no cargo";

pub fn command() -> Command {
    let emit = Arg::new("emit-crate")
        .long("emit-crate")
        .value_name("DIR")
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::DirPath)
        .help("Write the validator's Rust crate to this folder, and compile nothing");
    Command::new("build")
        .about("Compile rules to a standalone validator")
        .arg(rules::argument())
        .arg(output::argument().value_name("BINARY").help("Write the validator to this file"))
        .args(rules::more_arguments())
        .args([emit, rules::catalog_argument()])
        .group(ArgGroup::new("result").args(["output", "emit-crate"]).required(true))
        .after_help(NOTES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let rules = rules::given(matches, &rules::driver(matches)?)?;
    let generated = codegen::generate(&rules.program, &rules.sources);
    if let Some(binary) = output::path(matches) {
        toolchain::build(&generated, binary)?;
    } else {
        let folder = required::<PathBuf>(matches, "emit-crate")?;
        toolchain::emit_crate(&generated, folder)?;
        remark(&format!("Wrote the crate to {}\n", terminal(&folder.to_string_lossy())));
    }
    Ok(ExitCode::SUCCESS)
}

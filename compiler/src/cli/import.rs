//! `checkxml import`: Schematron to rules.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use checkxml_runtime::cli::write_output;
use checkxml_runtime::document;
use clap::{Arg, ArgMatches, Command, value_parser};

use super::{Outcome, output, required, rules};
use crate::{import, syntax};

const NOTES: &str = "\
`check`, `build`, `explain` and `lint` also take a .sch file as it is.

Exit codes:
  0  The rules were written
  2  The schema has an error, uses what is not supported, or cannot be read";

pub fn command() -> Command {
    let schema = Arg::new("rules")
        .value_name("SCHEMA")
        .required(true)
        .value_parser(value_parser!(PathBuf))
        .help("A .sch file");
    Command::new("import")
        .about("Turn a Schematron schema into a .chk file")
        .args([schema, output::argument()])
        .after_help(NOTES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let path = required::<PathBuf>(matches, "rules")?;
    if !import::is_schematron(path) {
        return Err(format!(
            "{} is not named like a Schematron schema: its name must end in .sch",
            path.display()
        ));
    }
    // Rules are written only if they compile.
    rules::given(matches)?;
    let import = import::import(path, output::path(matches).unwrap_or(path), None, &mut text);
    let is_sound = import.diagnostics.iter().all(|it| !it.is_error());
    let rules = syntax::format(&import.rules).ok().filter(|_| is_sound);
    let rules =
        rules.ok_or_else(|| format!("{} changed while it was being read", path.display()))?;
    write_output(output::path(matches), rules.as_bytes()).map(|()| ExitCode::SUCCESS)
}

fn text(path: &Path) -> Result<String, String> {
    let bytes = fs::read(path).map_err(|error| error.to_string())?;
    document::decode(&bytes)
        .map(|(text, _)| text.into_owned())
        .map_err(|refusal| refusal.to_string())
}

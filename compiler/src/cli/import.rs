//! `checkxml import`: Schematron to rules.

use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{anyhow, bail};
use checkxml_core::files::read_text;
use checkxml_runtime::cli::write_output;
use checkxml_runtime_core::document::language::{ISO_SCHEMATRON, Language};
use clap::{Arg, ArgMatches, Command, value_parser};

use super::{Outcome, output, required, rules};
use checkxml_core::{import, syntax};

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
        .help("A Schematron schema");
    Command::new("import")
        .about("Turn a Schematron schema into a .chk file")
        .args([schema, output::argument(), rules::catalog_argument()])
        .after_help(NOTES)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let path = required::<PathBuf>(matches, "rules")?;
    let driver = rules::driver(matches)?;
    // A file that cannot be read gets its error with the others.
    if read_text(driver.read, path)
        .is_ok_and(|it| Language::of(path, &it) != Some(Language::Schematron))
    {
        bail!(
            "{} is not a Schematron schema: its root must be `schema`, with xmlns=\"{ISO_SCHEMATRON}\"",
            path.display()
        );
    }
    // Rules are written only if they compile.
    rules::given(matches, &driver)?;
    let (home, taken_ids) = (output::path(matches).unwrap_or(path), HashSet::new());
    let locator = driver.locator();
    let request =
        import::Request { is_for_run: false, ..import::Request::new(home, &locator, &taken_ids) };
    let import = import::import(path, &request, &mut |it| read_text(driver.read, it));
    let is_sound = import.diagnostics.iter().all(|it| !it.is_error());
    let rules = syntax::format(&import.rules).ok().filter(|_| is_sound);
    let rules =
        rules.ok_or_else(|| anyhow!("{} changed while it was being read", path.display()))?;
    write_output(output::path(matches), rules.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

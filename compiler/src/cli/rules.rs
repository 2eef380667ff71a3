//! The `RULES` argument: reads the rules, and shows their errors and warnings.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use checkxml_runtime::cli::{remark, spare_inputs, stream_takes_color, with_flags};
use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::catalog::Catalog;
use clap::{Arg, ArgAction, ArgMatches, value_parser};

use super::required;
use crate::system;
use checkxml_core::diagnostic::{self, counted};
use checkxml_core::driver::{Analysis, Driver};
use checkxml_core::examples;
use checkxml_core::ir::Program;
use checkxml_core::lint::is_grave;
use checkxml_core::schema::xsd::Version;
use checkxml_core::source::Sources;

/// Rules that have no errors.
pub struct Rules {
    pub program: Program,
    pub sources: Sources,
    pub warnings: usize,
}

/// How a command shows the warnings of rules.
#[derive(Clone, Copy)]
pub enum Warnings {
    Listed,
    /// More than [`MOST_WARNINGS`] become one line, so that they do not bury the command's output.
    SummedUp,
}

const MOST_WARNINGS: usize = 3;

pub fn argument() -> Arg {
    Arg::new("rules")
        .value_name("RULES")
        .required(true)
        .value_parser(value_parser!(PathBuf))
        .help("A .chk file, a Schematron schema, or another schema by itself")
}

/// The flags that say which other rules run, and how schemas are read.
pub fn more_arguments() -> [Arg; 3] {
    [
        Arg::new("with")
            .long("with")
            .value_name("RULES")
            .action(ArgAction::Append)
            .value_parser(value_parser!(PathBuf))
            .help("Add this .chk file, Schematron schema or other schema; it can be repeated"),
        Arg::new("no-embedded")
            .long("no-embedded")
            .action(ArgAction::SetTrue)
            .help("Leave out the Schematron inside an XSD or a RELAX NG schema"),
        Arg::new("xsd-version")
            .long("xsd-version")
            .value_name("VERSION")
            .value_parser(["1.0", "1.1"])
            .help("Read XSDs by this version, and not by the one that they need"),
    ]
}

/// For a command that reads rules but no document, and so lacks the flags for reading those.
pub fn catalog_argument() -> Arg {
    Arg::new("catalog")
        .long("catalog")
        .value_name("FILE")
        .action(ArgAction::Append)
        .value_parser(value_parser!(PathBuf))
        .help("Find the files that rules and schemas name through this XML catalog")
}

/// A driver that follows `--catalog` and [`more_arguments`], as far as the command has them.
pub fn driver(matches: &ArgMatches) -> Result<Driver<'static>> {
    let driver = system::driver();
    let catalog = Catalog::load(&catalogs(matches), driver.read)?;
    let embedded = !matches!(matches.try_get_one("no-embedded"), Ok(Some(true)));
    let version = matches.try_get_one::<String>("xsd-version").ok().flatten();
    let xsd_version = version.map(|it| if it == "1.0" { Version::V1_0 } else { Version::V1_1 });
    Ok(Driver { catalog, with: paths(matches, "with"), embedded, xsd_version, ..driver })
}

pub fn catalogs(matches: &ArgMatches) -> Vec<PathBuf> {
    paths(matches, "catalog")
}

fn paths(matches: &ArgMatches, flag: &str) -> Vec<PathBuf> {
    matches.try_get_many(flag).ok().flatten().into_iter().flatten().cloned().collect()
}

/// The rules that [`argument`] names. Fails if the command's `-o` names one of their files.
pub fn given(matches: &ArgMatches, driver: &Driver<'_>) -> Result<Rules> {
    let color = matches.try_get_one::<String>("color").ok().flatten().map(String::as_str);
    let color = color.filter(|when| *when != "auto").map(|when| when == "always");
    let path = required::<PathBuf>(matches, "rules")?;
    let analysis = driver.analyse(path);
    spare(matches, &analysis)?;
    judge(path, analysis, color, Warnings::SummedUp)
}

/// Like [`given`], for a command that reads the typed tree, and warns only of rules that are left
/// out: the rules that `argument` names.
pub fn analysed(matches: &ArgMatches, argument: &str, driver: &Driver<'_>) -> Result<Analysis> {
    let path = required::<PathBuf>(matches, argument)?;
    let analysis = driver.analyse(path);
    if analysis.program.is_none() {
        judge(path, analysis, None, Warnings::SummedUp)?;
        bail!("{} cannot be used", path.display());
    }
    let grave = analysis.diagnostics.iter().filter(|it| is_grave(it));
    let color = stream_takes_color(&io::stderr());
    grave.take(MOST_WARNINGS).for_each(|it| remark(&it.render(&analysis.sources, color)));
    spare(matches, &analysis)?;
    Ok(analysis)
}

/// Fails if `-o` names a file of the rules, the document of one of their examples, or a catalog.
fn spare(matches: &ArgMatches, analysis: &Analysis) -> Result<()> {
    if let Ok(Some(output)) = matches.try_get_one::<PathBuf>("output") {
        let inputs = analysis.inputs.iter().cloned().chain(examples::files(analysis));
        spare_inputs(output, inputs.chain(catalogs(matches)))?;
    }
    Ok(())
}

/// Like [`accept`], for the rules of a file that the user named. Without a choice of `color`,
/// it follows the terminal.
pub fn judge(
    path: &Path,
    analysis: Analysis,
    color: Option<bool>,
    warnings: Warnings,
) -> Result<Rules> {
    let name = path.display();
    if path.is_dir() {
        bail!("{name} is a folder: name a .chk file or a schema, before any documents");
    }
    accept(analysis, color, warnings).map_err(|errors| anyhow!("{name} cannot be used: {errors}"))
}

/// Shows the diagnostics on standard error. Fails with a count, such as `2 errors`.
pub fn accept(analysis: Analysis, color: Option<bool>, shown: Warnings) -> Result<Rules> {
    let Analysis { sources, diagnostics, program, with, .. } = analysis;
    let color = color.unwrap_or_else(|| stream_takes_color(&io::stderr()));
    let (errors, warnings): (Vec<_>, Vec<_>) =
        diagnostics.into_iter().partition(|it| it.is_error());
    match (shown, sources.files.first()) {
        (Warnings::SummedUp, Some(main)) if warnings.len() > MOST_WARNINGS => {
            let grave = warnings.iter().filter(|it| is_grave(it));
            grave.take(MOST_WARNINGS).for_each(|it| remark(&it.render(&sources, color)));
            let count = warnings.len();
            let name = terminal(&format!("{}{}", main.path.display(), with_flags(&with)));
            remark(&format!(
                "warning: the rules have {count} warnings; `checkxml lint {name}` lists them\n"
            ));
        }
        _ => warnings.iter().for_each(|it| remark(&it.render(&sources, color))),
    }
    remark(&diagnostic::render(&errors, &sources, color));
    let program = program
        .filter(|_| errors.is_empty())
        .ok_or_else(|| anyhow!(counted(errors.len(), "error")))?;
    Ok(Rules { program, sources, warnings: warnings.len() })
}

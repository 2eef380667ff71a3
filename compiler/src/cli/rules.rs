//! The `RULES` argument: reads the rules, and shows their errors and warnings.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use checkxml_runtime::cli::{remark, spare_inputs, stream_takes_color};
use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::catalog::Catalog;
use clap::{Arg, ArgAction, ArgMatches, value_parser};

use super::required;
use crate::system;
use checkxml_core::diagnostic::{self, counted};
use checkxml_core::driver::{Analysis, Driver};
use checkxml_core::examples;
use checkxml_core::ir::Program;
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

/// For a command that reads rules but no document, and so lacks the flags for reading those.
pub fn catalog_argument() -> Arg {
    Arg::new("catalog")
        .long("catalog")
        .value_name("FILE")
        .action(ArgAction::Append)
        .value_parser(value_parser!(PathBuf))
        .help("Find the files that a DTD names through this XML catalog")
}

/// A driver with the catalogs that `--catalog` names, if the command has that flag.
pub fn driver(matches: &ArgMatches) -> Result<Driver<'static>> {
    let driver = system::driver();
    Ok(Driver { catalog: Catalog::load(&catalogs(matches), driver.read)?, ..driver })
}

pub fn catalogs(matches: &ArgMatches) -> Vec<PathBuf> {
    matches.try_get_many("catalog").ok().flatten().into_iter().flatten().cloned().collect()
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

/// Like [`given`], for a command that reads the typed tree and shows no warnings: the rules that
/// `argument` names.
pub fn analysed(matches: &ArgMatches, argument: &str, driver: &Driver<'_>) -> Result<Analysis> {
    let path = required::<PathBuf>(matches, argument)?;
    let analysis = driver.analyse(path);
    if analysis.program.is_none() {
        judge(path, analysis, None, Warnings::SummedUp)?;
        bail!("{} cannot be used", path.display());
    }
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
    // Errors that quote a document as if it were rules would only confuse.
    let is_document = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("xml"));
    if path.is_dir() {
        bail!("{name} is a folder: name a .chk file or a schema, before any documents");
    }
    if analysis.program.is_none() && is_document && path.is_file() {
        bail!("{name} holds no rules: name the .chk file or the schema first, then the documents");
    }
    accept(analysis, color, warnings).map_err(|errors| anyhow!("{name} cannot be used: {errors}"))
}

/// Shows the diagnostics on standard error. Fails with a count, such as `2 errors`.
pub fn accept(analysis: Analysis, color: Option<bool>, shown: Warnings) -> Result<Rules> {
    let Analysis { sources, diagnostics, program, .. } = analysis;
    let color = color.unwrap_or_else(|| stream_takes_color(&io::stderr()));
    let (errors, warnings): (Vec<_>, Vec<_>) =
        diagnostics.into_iter().partition(|it| it.is_error());
    match (shown, sources.files.first()) {
        (Warnings::SummedUp, Some(main)) if warnings.len() > MOST_WARNINGS => {
            let (count, name) = (warnings.len(), terminal(&main.path.to_string_lossy()));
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

//! Runs the compiler's stages in turn: loading, analysis, lint and lowering. None of them calls another.

mod facts;
mod modules;
mod schemas;

use std::io;
use std::path::{Path, PathBuf};

use checkxml_runtime::dtd::Catalog;
use checkxml_runtime::run::with_big_stack;
pub use facts::{Facts, Module};

use crate::diagnostic::Diagnostic;
use crate::files::{Files, Read};
use crate::import::Places;
use crate::ir::Program;
use crate::schema::Loaded;
use crate::source::{Sources, Span, Word};
use crate::{analysis, hir, lint, lower};

/// All that is known of a rule set.
pub struct Analysis {
    pub sources: Sources,
    /// In the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// It is there even if the rules have errors.
    pub hir: hir::Program,
    /// `None` if there is an error.
    pub program: Option<Program>,
    /// Every file that was asked for.
    pub inputs: Vec<PathBuf>,
    /// Those that could be loaded, even if the rules have errors.
    pub schemas: Vec<Loaded>,
    /// For Schematron: from the places in the imported rules to those in the schema.
    pub places: Option<Places>,
    pub modules: Vec<Module>,
    pub facts: Facts,
}

/// Analyses a rule file, or a schema that stands alone.
pub fn analyse(path: &Path, read: Read<'_>) -> Analysis {
    analyse_with(path, &Catalog::default(), read)
}

/// Likewise, with a catalog for the files that DTDs name.
pub fn analyse_with(path: &Path, catalog: &Catalog, read: Read<'_>) -> Analysis {
    optimised(analyse_plainly(path, catalog, read))
}

/// Likewise, for one run with this `--phase`. Of Schematron, only what that run needs is compiled.
pub fn analyse_for_run(
    path: &Path,
    catalog: &Catalog,
    phase: Option<&str>,
    read: Read<'_>,
) -> Analysis {
    optimised(analyse_phase(path, catalog, Some(phase.unwrap_or("#DEFAULT")), read))
}

fn optimised(mut analysis: Analysis) -> Analysis {
    with_big_stack(|| analysis.program.iter_mut().for_each(Program::optimise));
    analysis
}

/// Like [`analyse_with`], but the program is left as it is written.
pub fn analyse_plainly(path: &Path, catalog: &Catalog, read: Read<'_>) -> Analysis {
    analyse_phase(path, catalog, None, read)
}

fn analyse_phase(path: &Path, catalog: &Catalog, phase: Option<&str>, read: Read<'_>) -> Analysis {
    with_big_stack(|| {
        let mut files = Files::new(read);
        let (mut parsed, places) = modules::load(path, phase, &mut files);
        // The fingerprint depends on the order of reading: rules, schemas, and then other files.
        let schemas = schemas::load(&parsed, catalog, &mut files);
        let hir = analysis::program(&mut parsed, &mut files);
        let mut analysis = conclude(hir, schemas, places, files);
        let with_syntax = |(it, module): (analysis::Parsed, _)| Module::new(it.items, module);
        analysis.modules = parsed.into_iter().zip(&analysis.hir.modules).map(with_syntax).collect();
        analysis.facts = Facts::new(&analysis.hir, &analysis.modules, &analysis.sources);
        // Beside an error, most warnings would only be its echo.
        if analysis.program.is_some() {
            add_warnings(&mut analysis);
        }
        if analysis.places.as_ref().is_some_and(|it| it.is_partial) {
            analysis.diagnostics.retain(|it| !lint::needs_all_rules(it));
        }
        analysis
    })
}

fn add_warnings(analysis: &mut Analysis) {
    let of_import = std::mem::take(&mut analysis.diagnostics);
    let places = analysis.places.as_ref();
    let origin = |span| places.map_or(span, |it| it.origin(span));
    let schematron =
        places.map(|it| lint::Schematron { origin: &origin, variables: &it.variables });
    analysis.diagnostics =
        lint::warnings(lint::Input { schematron, ..(&*analysis).into() }, of_import);
}

impl<'a> From<&'a Analysis> for lint::Input<'a> {
    fn from(Analysis { hir, sources, schemas, .. }: &'a Analysis) -> Self {
        Self { program: hir, sources, schemas, schematron: None }
    }
}

/// Analyses one path, with XPath's own conversions. Its value is the program's first global.
pub fn query(path: &str, prefixes: &[(String, String)]) -> Analysis {
    query_with(path, prefixes, false, &|_| Err(io::ErrorKind::NotFound.into()))
}

/// Likewise, with the meaning of `XPATH 2` if wanted, and with the documents that the path names.
pub fn query_with(
    path: &str,
    prefixes: &[(String, String)],
    xpath_two: bool,
    read: Read<'_>,
) -> Analysis {
    with_big_stack(|| {
        let mut files = Files::new(read);
        let file = files.sources.add("(path)".into(), path);
        let span = Span { file, start: 0, end: files.sources.files[file].text.len() };
        let word = |text: &String| Word { text: text.clone(), span };
        let namespace =
            |(prefix, uri): &_| hir::Namespace { prefix: Some(word(prefix)), uri: word(uri) };
        let module = hir::Module {
            name: "(path)".to_owned(),
            lenient: Some(span),
            xpath_two: xpath_two.then_some(span),
            namespaces: prefixes.iter().map(|it: &(String, String)| namespace(it)).collect(),
            ..hir::Module::default()
        };
        let hir = analysis::path_alone(module, span, &mut files);
        optimised(conclude(hir, Vec::new(), None, files))
    })
}

/// Lowers rules that have no errors.
fn conclude(
    hir: hir::Program,
    schemas: Vec<Loaded>,
    places: Option<Places>,
    files: Files<'_>,
) -> Analysis {
    let fingerprint = files.fingerprint();
    let Files { sources, mut diagnostics, inputs, .. } = files;
    let mut program = diagnostics.iter().all(|it| !it.is_error()).then(|| {
        let mut program = lower::program(&hir, &sources);
        (program.schemas, program.outline.fingerprint) = (schemas.clone(), fingerprint);
        program
    });
    if let Some(places) = &places {
        diagnostics.iter_mut().for_each(|it| places.move_diagnostic(it));
        program.iter_mut().for_each(|it| places.move_sites(&mut it.outline, &sources));
    }
    diagnostics.sort_by_key(|it| it.span.map(|span| (span.file, span.start)));
    diagnostics.dedup();
    let (modules, facts) = Default::default();
    Analysis { sources, diagnostics, hir, program, inputs, schemas, places, modules, facts }
}

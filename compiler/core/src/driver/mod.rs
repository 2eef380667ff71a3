//! Runs the compiler's stages in turn: loading, analysis, lint and lowering. None of them calls another.

mod embedded;
mod modules;
pub mod schema_tests;
mod schemas;

use std::io;
use std::path::{Path, PathBuf};

use checkxml_runtime_core::base::stack::with_big_stack;
use checkxml_runtime_core::catalog::Catalog;

use self::modules::Loader;
use self::schemas::Schemas;
use crate::diagnostic::Diagnostic;
use crate::files::{Files, Read};
use crate::import::Imports;
use crate::ir::Program;
use crate::locator::Locator;
use crate::schema::Loaded;
use crate::schema::xsd::Version;
use crate::source::{Sources, Span, Word, without_detours};
use crate::{analysis, hir, lint, lower};

/// How rules are compiled, and how the compiler reaches their files.
#[derive(Clone)]
pub struct Driver<'r> {
    pub read: Read<'r>,
    /// The folder that relative paths start from.
    pub folder: PathBuf,
    /// Gives a file's path with its links followed, if that is known.
    pub follow_links: fn(&Path) -> Option<PathBuf>,
    /// For the files that rules and schemas name.
    pub catalog: Catalog,
    /// If set, only what a run with this `--phase` needs is compiled of a Schematron schema.
    pub phase: Option<String>,
    /// Rule files and schemas that run beside the main file.
    pub with: Vec<PathBuf>,
    /// Whether the Schematron inside an XSD or a RELAX NG schema runs.
    pub embedded: bool,
    /// If set, XSDs are read by this version, and not by the one that they need.
    pub xsd_version: Option<Version>,
    pub optimise: bool,
}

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
    /// From the places in imported rules to those in their Schematron files.
    pub imports: Imports,
    /// The files that were given besides the main one.
    pub with: Vec<PathBuf>,
}

impl<'r> Driver<'r> {
    /// One that compiles all of the rules, and knows of no links and no catalog.
    pub fn new(read: Read<'r>) -> Self {
        let (folder, catalog, phase, with, xsd_version) = Default::default();
        let follow_links = |_: &Path| None;
        let (embedded, optimise) = (true, true);
        Self { read, folder, follow_links, catalog, phase, with, embedded, xsd_version, optimise }
    }

    /// Analyses a rule file, or a schema that stands alone, and the files of [`Self::with`].
    pub fn analyse(&self, path: &Path) -> Analysis {
        with_big_stack(|| {
            let mut files = Files::with_locator(self.locator());
            let mut loader = Loader::new(self, &mut files);
            loader.load_given(path);
            // The fingerprint depends on the order of reading: rules, schemas, and then other files.
            let Schemas { loaded, documents, tests, warnings } =
                schemas::load(&loader.modules, self, loader.files);
            // A faulty schema has become a source to be quoted, and no module can follow that.
            if self.embedded && loader.files.sources.files.len() == loader.modules.len() {
                documents.into_iter().for_each(|it| loader.load_embedded(it));
            }
            let (mut parsed, imports) = loader.finish();
            let hir = analysis::program(&mut parsed, &mut files);
            drop(parsed);
            let mut analysis = self.conclude(hir, loaded, imports, files);
            // Beside an error, most warnings would only be its echo.
            if analysis.program.is_some() {
                add_warnings(&mut analysis);
            }
            if analysis.imports.is_partial() {
                analysis.diagnostics.retain(|it| !lint::needs_all_rules(it));
            }
            if let Some(program) = &mut analysis.program {
                let (sources, files) = (&analysis.sources, &program.outline.files);
                let worded = |it: &Diagnostic| {
                    let Span { file, start, .. } = it.span?;
                    let line = sources.files[file].line_of(start);
                    Some((
                        it.warning?.to_owned(),
                        format!("{}:{line}: {}", files.get(file)?, it.message),
                    ))
                };
                program.outline.warnings = analysis.diagnostics.iter().filter_map(worded).collect();
                program.schema_tests = tests;
                schemas::add_warnings(warnings, self, &mut analysis);
            }
            analysis
        })
    }

    /// Analyses one path, with XPath's own conversions, and with the meaning of `XPATH 2` if that is
    /// wanted. Its value is the program's first global.
    pub fn query(&self, path: &str, prefixes: &[(String, String)], xpath_two: bool) -> Analysis {
        with_big_stack(|| {
            let mut files = Files::with_locator(self.locator());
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
            self.conclude(hir, Vec::new(), Imports::default(), files)
        })
    }

    pub fn locator(&self) -> Locator<'r> {
        Locator::new(self.catalog.clone(), &self.folder, self.read)
    }

    /// Lowers rules that have no errors.
    fn conclude(
        &self,
        hir: hir::Program,
        schemas: Vec<Loaded>,
        imports: Imports,
        files: Files<'_>,
    ) -> Analysis {
        let fingerprint = files.fingerprint();
        let Files { sources, mut diagnostics, inputs, .. } = files;
        let mut program = diagnostics.iter().all(|it| !it.is_error()).then(|| {
            let mut program = lowered(&hir, &sources, &imports);
            (program.schemas, program.outline.fingerprint) = (schemas.clone(), fingerprint);
            program
        });
        diagnostics.iter_mut().for_each(|it| it.move_spans(|span| imports.origin(span)));
        program.iter_mut().for_each(|it| imports.move_sites(&mut it.outline, &sources));
        diagnostics.sort_by_key(|it| it.span.map(|span| (span.file, span.start)));
        diagnostics.dedup();
        program.iter_mut().filter(|_| self.optimise).for_each(Program::optimise);
        Analysis {
            sources,
            diagnostics,
            hir,
            program,
            inputs,
            schemas,
            imports,
            with: self.with.clone(),
        }
    }

    /// The same for every name of a file.
    fn real_path(&self, path: &Path) -> PathBuf {
        let path = without_detours(&self.folder.join(path));
        (self.follow_links)(&path).unwrap_or(path)
    }
}

/// Analyses a rule file with the default [`Driver`].
pub fn analyse(path: &Path, read: Read<'_>) -> Analysis {
    Driver::new(read).analyse(path)
}

/// Analyses one path that names no file, with the default [`Driver`].
pub fn query(path: &str, prefixes: &[(String, String)]) -> Analysis {
    Driver::new(&|_| Err(io::ErrorKind::NotFound.into())).query(path, prefixes, false)
}

fn lowered(hir: &hir::Program, sources: &Sources, imports: &Imports) -> Program {
    let input = lint::Input { program: hir, sources, schemas: &[], imports };
    lower::program(hir, sources, &lint::doubt_locator(input))
}

fn add_warnings(analysis: &mut Analysis) {
    let of_import = std::mem::take(&mut analysis.diagnostics);
    analysis.diagnostics = lint::warnings((&*analysis).into(), of_import);
}

impl<'a> From<&'a Analysis> for lint::Input<'a> {
    fn from(Analysis { hir, sources, schemas, imports, .. }: &'a Analysis) -> Self {
        Self { program: hir, sources, schemas, imports }
    }
}

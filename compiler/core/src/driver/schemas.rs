//! Loads the schemas that the rule files hold or name.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use checkxml_runtime_core::catalog::Catalog;
use checkxml_runtime_core::document::language::Language;

use super::{Analysis, Driver, schema_tests};
use crate::analysis::Parsed;
use crate::diagnostic::Diagnostic;
use crate::files::{Files, read_text};
use crate::ir::SchemaTests;
use crate::lint::SCHEMA_GAP;
use crate::schema::{self, Loaded, Read, SchemaError, Source, foreign};
use crate::source::{Sources, Span, Word};
use crate::syntax::tree::Item;

#[derive(Default)]
pub(super) struct Schemas {
    pub loaded: Vec<Loaded>,
    /// For each XSD or RELAX NG schema, all its documents.
    pub documents: Vec<Vec<Source>>,
    pub tests: Option<Arc<SchemaTests>>,
    pub warnings: Vec<SchemaError>,
}

pub(super) fn load(modules: &[Parsed], driver: &Driver<'_>, files: &mut Files<'_>) -> Schemas {
    let (mut xsds, mut first, mut others) = (Vec::new(), None, Vec::new());
    let (mut named, mut documents) = (HashSet::new(), Vec::new());
    let locator = files.locator.clone();
    for item in modules.iter().flat_map(|module| &module.items) {
        let (source, language, span) = match item {
            Item::InlineSchema(span) => (inline(*span, files), Some(Language::Xsd), *span),
            Item::Schema(name) => {
                let Some((path, text)) = named_or_given(name, files) else { continue };
                if let Some(error) = foreign::error(&name.text, &text, Some(name.span)) {
                    files.diagnostics.push(error);
                    continue;
                }
                // Rule files that use each other may well name the same schema.
                if !named.insert(files.sources.identity(&path)) {
                    continue;
                }
                let language = Language::of(&path, &text);
                (Source { path, text }, language, name.span)
            }
            _ => continue,
        };
        let mut refuse =
            |message, help| files.diagnostics.push(Diagnostic::error(span, message).help(help));
        match language {
            Some(Language::Xsd) => {
                xsds.push(source);
                first.get_or_insert(span);
            }
            Some(Language::Dtd) => others.extend(dtd(&source, span, &driver.catalog, files)),
            Some(Language::Rng | Language::Rnc) => {
                let load =
                    |read: Read<'_>| schema::rng::load(&source, read, &locator).map(Loaded::Rng);
                let given = std::slice::from_ref(&source);
                if let Some((rng, read)) = recording(given, load, span, driver, files) {
                    others.push(rng);
                    documents.push(read);
                }
            }
            Some(Language::Chk | Language::Schematron) => refuse(
                "SCHEMA takes an XSD, a DTD or RELAX NG, and these are rules",
                "write USE instead",
            ),
            None => refuse(
                "this file is no XSD, DTD or RELAX NG schema",
                "check its name, and the namespace of its root element",
            ),
        }
    }
    let mut schemas = Schemas { loaded: others, documents, ..Schemas::default() };
    let Some(declaration) = first else { return schemas };
    let (version, real_path) = (driver.xsd_version, &|path: &Path| driver.real_path(path));
    if let Some(version) = version {
        files.absorb(&format!("{version:?}"));
    }
    let load =
        |read: Read<'_>| schema::xsd::Loader { read, locator, real_path, version }.load(&xsds);
    let Some((set, read)) = recording(&xsds, load, declaration, driver, files) else {
        return Schemas::default();
    };
    if !set.tests.is_empty() {
        match schema_tests::compile(&set.tests) {
            Ok(tests) => schemas.tests = Some(Arc::new(tests)),
            Err(errors) => errors.into_iter().for_each(|it| report(it, declaration, files)),
        }
    }
    schemas.loaded.insert(0, Loaded::Xsd(set.xsd));
    schemas.documents.insert(0, read);
    Schemas { warnings: set.warnings, ..schemas }
}

/// These come last, since the files that they quote must not count among those of the rules.
pub(super) fn add_warnings(warnings: Vec<SchemaError>, driver: &Driver<'_>, to: &mut Analysis) {
    for warning in warnings {
        let span =
            span_of(&warning, &mut to.sources, || read_text(driver.read, &warning.file).ok());
        let (name, help) = (Some(SCHEMA_GAP), warning.help);
        to.diagnostics.push(Diagnostic {
            warning: name,
            help,
            ..Diagnostic::error(span, warning.message)
        });
    }
}

/// The name of a schema that is given by itself stands in no file, so no catalog redirects it.
fn named_or_given(name: &Word, files: &mut Files<'_>) -> Option<(PathBuf, String)> {
    if name.span.end > 0 {
        return files.named(name);
    }
    let path = files.sources.files[name.span.file].path.clone();
    files.text(&path).ok().map(|text| (path, text))
}

/// The schema that `load` makes of the `given` documents, with those and the ones that it has read.
fn recording<T>(
    given: &[Source],
    load: impl FnOnce(Read<'_>) -> Result<T, Vec<SchemaError>>,
    declaration: Span,
    driver: &Driver<'_>,
    files: &mut Files<'_>,
) -> Option<(T, Vec<Source>)> {
    let mut seen: HashSet<_> = given.iter().map(|it| driver.real_path(&it.path)).collect();
    let mut documents = given.to_vec();
    let read = RefCell::new(|path: &Path| {
        let text = files.text(path)?;
        if seen.insert(driver.real_path(path)) {
            let path = path.strip_prefix(&driver.folder).unwrap_or(path).to_owned();
            documents.push(Source { path, text: text.clone() });
        }
        Ok(text)
    });
    let loaded = load(&|path| read.borrow_mut()(path));
    let report_all = |all: Vec<_>| all.into_iter().for_each(|it| report(it, declaration, files));
    Some((loaded.map_err(report_all).ok()?, documents))
}

fn inline(span: Span, files: &Files<'_>) -> Source {
    let file = &files.sources.files[span.file];
    let (line, column) = file.place(span.start);
    let text = "\n".repeat(line - 1) + &" ".repeat(column - 1) + files.sources.text(span);
    Source { path: file.path.clone(), text }
}

fn dtd(
    source: &Source,
    declaration: Span,
    catalog: &Catalog,
    files: &mut Files<'_>,
) -> Option<Loaded> {
    let shared = RefCell::new(&mut *files);
    let loaded = schema::dtd::load(source, catalog, &|path| shared.borrow_mut().bytes(path));
    let report_all =
        |errors: Vec<_>| errors.into_iter().for_each(|it| report(it, declaration, files));
    loaded.map(Loaded::Dtd).map_err(report_all).ok()
}

/// Shows the error in its own file if it has a place there, and else at the schema's declaration.
fn report(error: SchemaError, declaration: Span, files: &mut Files<'_>) {
    let is_known = files.sources.files.iter().any(|it| it.path == error.file);
    let text = error.line.filter(|_| !is_known).and_then(|_| files.text(&error.file).ok());
    let place = span_of(&error, &mut files.sources, || text);
    let message = match place {
        Some(_) => format!("the schema is faulty: {}", error.message),
        None => format!("the schema `{}` is faulty: {}", error.file.display(), error.message),
    };
    let head = Span { end: declaration.start, ..declaration };
    files
        .diagnostics
        .push(Diagnostic { help: error.help, ..Diagnostic::error(place.unwrap_or(head), message) });
}

/// The first word at the place of `error`. Its file becomes a source, unless it is one.
fn span_of(
    error: &SchemaError,
    sources: &mut Sources,
    text: impl FnOnce() -> Option<String>,
) -> Option<Span> {
    let (line, known) = (error.line?, sources.files.iter().position(|it| it.path == error.file));
    let file = known.or_else(|| Some(sources.add(error.file.clone(), &text()?)))?;
    let source = &sources.files[file];
    let start = source.offset(line, error.column.unwrap_or(1));
    let word = source.text[start..].split(char::is_whitespace).next().unwrap_or_default();
    Some(Span { file, start, end: start + word.len() })
}

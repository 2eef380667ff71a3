//! Loads the schemas that the rule files hold or name.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::Path;

use checkxml_runtime_core::catalog::Catalog;

use super::Driver;
use crate::analysis::Parsed;
use crate::diagnostic::Diagnostic;
use crate::files::Files;
use crate::schema::{self, Loaded, SchemaError, Source};
use crate::source::Span;
use crate::syntax::tree::Item;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Language {
    Dtd,
    Xsd,
    Rng,
    /// RELAX NG's compact syntax, which is known only to be refused.
    Rnc,
}

impl Language {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "dtd" => Some(Self::Dtd),
            "xsd" => Some(Self::Xsd),
            "rng" => Some(Self::Rng),
            "rnc" => Some(Self::Rnc),
            _ => None,
        }
    }
}

pub(super) fn load(modules: &[Parsed], driver: &Driver<'_>, files: &mut Files<'_>) -> Vec<Loaded> {
    let (mut xsds, mut first, mut others) = (Vec::new(), None, Vec::new());
    let mut named = HashSet::new();
    for item in modules.iter().flat_map(|module| &module.items) {
        let (source, language, span) = match item {
            Item::InlineSchema(span) => (inline(*span, files), Some(Language::Xsd), *span),
            Item::Schema(name) => {
                let Some((path, text)) = files.named(name) else { continue };
                // Rule files that use each other may well name the same schema.
                if !named.insert(files.sources.identity(&path)) {
                    continue;
                }
                let language = Language::of(&path);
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
            Some(Language::Rng) => others.extend(relax_ng(&source, span, files)),
            Some(Language::Rnc) => {
                refuse("this schema is in RELAX NG's compact syntax", schema::rng::COMPACT_HELP)
            }
            None => refuse(
                "the name of this file does not tell its schema language",
                "a schema's name ends in .xsd, .dtd or .rng",
            ),
        }
    }
    let Some(declaration) = first else { return others };
    let shared = RefCell::new(&mut *files);
    let real_path = |path: &Path| {
        let path = shared.borrow().sources.identity(path);
        (driver.follow_links)(&path).unwrap_or(path)
    };
    match schema::xsd::load_with_links(&xsds, &|path| shared.borrow_mut().text(path), &real_path) {
        Ok(xsd) => [Loaded::Xsd(xsd)].into_iter().chain(others).collect(),
        Err(errors) => {
            errors.into_iter().for_each(|error| report(error, declaration, files));
            Vec::new()
        }
    }
}

fn relax_ng(source: &Source, declaration: Span, files: &mut Files<'_>) -> Option<Loaded> {
    let shared = RefCell::new(&mut *files);
    let loaded = schema::rng::load(source, &|path| shared.borrow_mut().text(path));
    let report_all = |all: Vec<_>| all.into_iter().for_each(|it| report(it, declaration, files));
    loaded.map(Loaded::Rng).map_err(report_all).ok()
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
    let place = error.line.and_then(|line| {
        let known = files.sources.files.iter().position(|it| it.path == error.file);
        let file = known.or_else(|| {
            let text = files.text(&error.file).ok()?;
            Some(files.sources.add(error.file.clone(), &text))
        })?;
        let source = &files.sources.files[file];
        let start = source.offset(line, error.column.unwrap_or(1));
        let word = source.text[start..].split(char::is_whitespace).next().unwrap_or_default();
        Some(Span { file, start, end: start + word.len() })
    });
    let message = match place {
        Some(_) => format!("the schema is faulty: {}", error.message),
        None => format!("the schema `{}` is faulty: {}", error.file.display(), error.message),
    };
    let head = Span { end: declaration.start, ..declaration };
    files
        .diagnostics
        .push(Diagnostic { help: error.help, ..Diagnostic::error(place.unwrap_or(head), message) });
}

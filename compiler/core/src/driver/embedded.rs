//! Imports the Schematron that stands inside a schema. Its errors must not stop the schema from
//! loading, so it is compiled on trial first, and what fails is left out with a warning.

use std::collections::HashMap;
use std::path::PathBuf;

use crate::analysis::{self, Parsed};
use crate::diagnostic::Diagnostic;
use crate::files::Files;
use crate::import::{self, Import, Request};
use crate::schema::Source;
use crate::schema::rng::compact::{self, Origins};
use crate::source::{SourceFile, Sources, Span};
use crate::{lint, syntax};

/// Leaving out one part can make its users fail. After so many trials, all is left out.
const MOST_TRIALS: usize = 8;

/// Rules that have no errors. `None` if there is neither a rule nor a warning.
pub(super) fn import(
    holders: &[Source],
    request: &Request<'_>,
    files: &mut Files<'_>,
) -> Option<Import> {
    let (mut faulty, mut warnings, mut trials) = (Vec::<Span>::new(), Vec::new(), 0);
    loop {
        let mut import = import::embedded(holders, &faulty, request, &mut |it| files.text(it));
        let errors = take_errors(&mut import, request);
        // The holders are the sources after the rules, and only their parts can be left out singly.
        let is_new =
            |span: Span| (1..=holders.len()).contains(&span.file) && !faulty.contains(&span);
        trials += 1;
        if errors.is_empty() {
            import.diagnostics.extend(warnings);
            return Some(import).filter(|it| !it.rules.is_empty() || !it.diagnostics.is_empty());
        }
        if trials == MOST_TRIALS || !errors.iter().all(|it| it.span.is_some_and(is_new)) {
            warnings.extend(errors.into_iter().map(|it| warning("all the", it)));
            return Some(Import {
                sources: import.sources,
                diagnostics: warnings,
                ..Import::default()
            });
        }
        faulty.extend(errors.iter().filter_map(|it| it.span));
        warnings.extend(errors.into_iter().map(|it| warning("this part of the", it)));
    }
}

/// The files of a schema that are in the compact syntax, each with the origins of its XML.
pub(super) type CompactFiles = HashMap<PathBuf, (SourceFile, Origins)>;

/// `documents`, with each that is in the compact syntax replaced by the XML of its annotations.
pub(super) fn in_xml(mut documents: Vec<Source>) -> (Vec<Source>, CompactFiles) {
    let (mut replaced, mut sources) = (CompactFiles::new(), Sources::default());
    let may_hold_rules = |it: &&mut Source| it.text.contains("schematron");
    for Source { path, text } in documents.iter_mut().filter(may_hold_rules) {
        if compact::is_compact(path, text) {
            sources.add(path.clone(), text);
            let Some(file) = sources.files.pop() else { continue };
            let Ok(translation) = compact::translate(&file.text) else { continue };
            *text = translation.annotations.text;
            replaced.insert(path.clone(), (file, translation.annotations.origins));
        }
    }
    (documents, replaced)
}

/// Makes the places of `import` those of the compact files, and not of their XML.
pub(super) fn lead_back(import: &mut Import, compact: &CompactFiles) {
    for (number, file) in import.sources.files.iter_mut().enumerate().skip(1) {
        if let Some((original, origins)) = compact.get(&file.path) {
            file.clone_from(original);
            import.translated.insert(number, origins.clone());
        }
    }
}

/// Those of the import and of its analysis, at their places in the schema.
fn take_errors(import: &mut Import, request: &Request<'_>) -> Vec<Diagnostic> {
    let mut files = Files::with_locator(request.locator.clone());
    let file = files.sources.add(request.home.to_owned(), &import.rules);
    let items = syntax::parse(file, &files.sources.files[file].text, &mut files.diagnostics);
    analysis::program(&mut [Parsed { items, ..Parsed::default() }], &mut files);
    let mut errors = Vec::from_iter(import.diagnostics.extract_if(.., |it| it.is_error()));
    for mut error in files.diagnostics.into_iter().filter(Diagnostic::is_error) {
        error.move_spans(|span| import.places.origin(span));
        errors.push(error);
    }
    errors
}

fn warning(extent: &str, error: Diagnostic) -> Diagnostic {
    let message = format!("{extent} embedded Schematron is left out: {}", error.message);
    let span = error.span.or(Some(Span { file: 1, start: 0, end: 0 }));
    Diagnostic { warning: Some(lint::RULES_LEFT_OUT), message, span, ..error }
}

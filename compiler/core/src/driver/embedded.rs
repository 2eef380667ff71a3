//! Imports the Schematron that stands inside a schema. Its errors must not stop the schema from
//! loading, so it is compiled on trial first, and what fails is left out with a warning.

use crate::analysis::{self, Parsed};
use crate::diagnostic::Diagnostic;
use crate::files::Files;
use crate::import::{self, Import, Request};
use crate::locator::Locator;
use crate::schema::Source;
use crate::source::Span;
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
        let errors = take_errors(&mut import, request, &files.locator);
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

/// Those of the import and of its analysis, at their places in the schema.
fn take_errors(
    import: &mut Import,
    request: &Request<'_>,
    locator: &Locator<'_>,
) -> Vec<Diagnostic> {
    let mut files = Files::with_locator(locator.clone());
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

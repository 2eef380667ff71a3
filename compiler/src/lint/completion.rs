//! The names that the schema allows next in a path that is being written.

use checkxml_runtime::document::Axis;
use checkxml_runtime::run::with_big_stack;

use super::trace::{self, Prefixes};
use crate::analysis::Analysis;
use crate::source::Span;
use crate::structure::{DeclarationKind, NameTest, Structure};
use crate::syntax::xpath;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NextName {
    /// With the prefix that the file has for it, and without `@`.
    pub name: String,
    pub is_attribute: bool,
    /// How often it occurs there and what its value is, as far as that is known.
    pub detail: String,
}

/// Stands for the name that is being written.
const CURSOR: &str = "_cursor_";

/// The elements and attributes that can follow `path`, which is the text from the opening `#` up to
/// the cursor. It may end in a predicate, and in a part of a name, which is ignored. `start` is the
/// name before the `#`, and `place` is where the path stands. The rules may have errors.
///
/// After `@`, only attributes are given. A name is left out if the file has no prefix for it.
pub fn next_names(
    analysis: &Analysis,
    place: Span,
    start: Option<&str>,
    path: &str,
) -> Vec<NextName> {
    let Some(structure) = analysis.schemas.first().map(Structure::of) else {
        return Vec::new();
    };
    let Some(module) = analysis.modules.get(place.file) else { return Vec::new() };
    let text = finished(path);
    // It lies beyond the file, so that it is mistaken for nothing that the analysis has seen.
    let beyond = analysis.sources.files[place.file].text.len() + 1;
    let whole = Span { file: place.file, start: beyond, end: beyond + text.len() };
    with_big_stack(|| {
        let parsed = xpath::parse(&text, whole).ok()?;
        let probe = trace::Probe { place, start, path: &parsed, name: CURSOR };
        let (mut navigator, from, axis) = trace::probe(analysis, &structure, &probe)?;
        let prefixes = Prefixes::of(module);
        let mut names = Vec::new();
        for axis in [axis].into_iter().chain((axis == Axis::Child).then_some(Axis::Attribute)) {
            for id in navigator.candidates(from, axis) {
                let declaration = &structure[id];
                let Some(written) = prefixes.written(declaration) else { continue };
                let namespace = declaration.namespace.as_deref().map(str::to_owned);
                let test = NameTest { namespace, local: Some(declaration.local.to_string()) };
                let is_near =
                    matches!(axis, Axis::Child | Axis::Attribute) && navigator.is_exact(from);
                let occurs = is_near.then(|| navigator.step(from, axis, &test).occurs.wording());
                let limits = Some(declaration.values.limits.clone()).filter(|it| !it.is_empty());
                names.push(NextName {
                    name: written.trim_start_matches('@').to_owned(),
                    is_attribute: declaration.kind == DeclarationKind::Attribute,
                    detail: Vec::from_iter(occurs.into_iter().chain(limits)).join("; "),
                });
            }
        }
        names.sort();
        names.dedup_by(|a, b| (&a.name, a.is_attribute) == (&b.name, b.is_attribute));
        Some(names)
    })
    .unwrap_or_default()
}

/// `path` with the cursor in place of its last name, and with its brackets closed.
fn finished(path: &str) -> String {
    let in_name = |it: char| it.is_alphanumeric() || "_-.".contains(it);
    let mut text = path.trim_end_matches(in_name);
    if !text.ends_with("::") {
        text = text.strip_suffix(':').map_or(text, |it| it.trim_end_matches(in_name));
    }
    let (mut open, mut quote) = (Vec::new(), None);
    for character in text.chars() {
        match (quote, character) {
            (Some(mark), _) => quote = quote.filter(|_| mark != character),
            (None, '"' | '\'') => quote = Some(character),
            (None, '[') => open.push(']'),
            (None, '(') => open.push(')'),
            (None, ']' | ')') => drop(open.pop()),
            _ => {}
        }
    }
    format!("{text}{CURSOR}{}", String::from_iter(open.into_iter().rev()))
}

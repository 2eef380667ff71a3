//! The names that the schema allows next in a path that is being written.

use checkxml_runtime_core::base::stack::with_big_stack;
use checkxml_runtime_core::document::Axis;

use super::Input;
use super::trace::{self, Prefixes};
use crate::source::Span;
use crate::structure::{DeclarationKind, NameTest, Structure};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NextName {
    /// With the prefix that the file has for it, and without `@`.
    pub name: String,
    pub is_attribute: bool,
    /// How often it occurs there and what its value is, as far as that is known.
    pub detail: String,
}

/// The elements and attributes that the step around `place` could ask for. The name that it does
/// ask for is ignored, and the rules may have errors.
///
/// After `@`, only attributes are given. A name is left out if the file has no prefix for it.
pub fn next_names(input: Input<'_>, place: Span) -> Vec<NextName> {
    let Some(structure) = input.schemas.first().map(Structure::of) else { return Vec::new() };
    with_big_stack(|| {
        let (mut navigator, from, axis) = trace::probe(input, &structure, place)?;
        let prefixes = Prefixes::of(input.program.module(place));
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

//! Warnings about rules that compile, but can hardly mean what they say.
//!
//! One pass, [`trace`], follows every value through the rules and notes what is known of it. The
//! modules that word the warnings judge those notes. Whatever is not understood counts as "nothing
//! known", which is silent: a false alarm is worse than a missed one.

mod allow;
mod checks;
mod completion;
mod knowledge;
mod reads;
mod ruled_out;
mod scopes;
mod slips;
mod terms;
mod trace;
mod unused;

use std::collections::HashSet;

pub use completion::{NextName, next_names};

use crate::analysis::{Analysis, Module};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::structure::Structure;
use crate::syntax::tree::Item;

/// The warnings of rules that have no errors, without those that a comment allows.
pub fn warnings(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut found = unused::warnings(analysis);
    found.extend(analysis.modules.iter().filter_map(lenient));
    found.extend(slips::warnings(analysis));
    if analysis.facts.kinds.is_empty() {
        return allow::apply(found, analysis);
    }
    // A document must satisfy every schema, so what any one of them proves is true.
    let structures: Vec<Structure> = analysis.schemas.iter().map(Structure::of).collect();
    if structures.is_empty() {
        found.extend(trace::warnings(analysis, None));
    }
    found.extend(structures.iter().flat_map(|it| trace::warnings(analysis, Some(it))));

    let mut seen = HashSet::new();
    let is_users = |span: Span| analysis.modules[span.file].library.is_none();
    found.retain(|it| it.span.is_some_and(is_users) && seen.insert((it.warning, it.span)));
    allow::apply(found, analysis)
}

fn lenient(module: &Module) -> Option<Diagnostic> {
    let span = module
        .items
        .iter()
        .find_map(|it| if let Item::Lenient(span) = it { Some(span) } else { None })?;
    if module.xpath_two {
        let message = "in this file, the wrong document can pass unnoticed";
        return Some(
            Warning::LenientPaths.at(*span, message).cure("remove this line to have it reported"),
        );
    }
    let message = "in this file, a mistyped number or the wrong document can pass unnoticed";
    Some(Warning::LenientPaths.at(*span, message).cure("remove this line to have both reported"))
}

macro_rules! warnings {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        enum Warning {
            $($variant,)*
        }

        /// The name of every warning.
        pub const NAMES: &[&str] = &[$($name,)*];
    };
}

warnings! {
    ImpossiblePath "impossible-path",
    MayRepeat "may-repeat",
    MayBeAbsent "may-be-absent",
    NotANumber "not-a-number",
    AlwaysHolds "always-holds",
    NeverHolds "never-holds",
    Contradiction "contradiction",
    Unused "unused",
    Radians "radians",
    PathRound "path-round",
    LenientPaths "lenient-paths",
    PathDivision "path-division",
    MissingDollar "missing-dollar",
    LoneAnchor "lone-anchor",
    ChecksNothing "checks-nothing",
    UnknownAllow "unknown-allow",
    NeedlessAllow "needless-allow",
}

impl Warning {
    fn at(self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { warning: Some(NAMES[self as usize]), ..Diagnostic::error(span, message) }
    }
}

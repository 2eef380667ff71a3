//! What the summary and the HTML page group findings by: their rule, or else their kind.

use crate::base::Kind;
use crate::outline::Outline;

/// Findings that belong to no rule come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Subject {
    Kind(Kind),
    /// The first of the outline's rules with the id.
    Rule(usize),
}

impl Subject {
    pub fn of(rule: Option<&str>, kind: Kind, outline: &Outline) -> Self {
        let index = rule.and_then(|id| outline.rules.iter().position(|rule| rule.id == id));
        index.map_or(Self::Kind(kind), Self::Rule)
    }

    /// The name that its findings are labelled with, and what it requires.
    pub fn heading(self, outline: &Outline) -> (&str, &str) {
        match self {
            Self::Rule(index) => {
                outline.rules.get(index).map_or(("", ""), |rule| (&rule.id, &rule.requirement))
            }
            Self::Kind(kind) => (kind.as_str(), requirement(kind)),
        }
    }
}

/// Worded with "must": beside a count of errors, a plain statement would read as a verdict.
fn requirement(kind: Kind) -> &'static str {
    match kind {
        Kind::Check => "Every CHECK outside a RULE must hold",
        Kind::Unevaluable => "Every value that a statement needs must be there and make sense",
        Kind::Unchecked => "The document must be one that the rules are for",
        Kind::Schema => "The document must follow the schema",
        Kind::Malformed => "The document must be well-formed XML",
        Kind::Limit => "The document must stay within the limits",
        Kind::Unreadable => "The file must be readable",
    }
}

//! What a Schematron schema says of itself and its imported rules do not: the structure and the
//! attributes that SVRL repeats, and the languages of messages.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Schema {
    /// An index into the outline's rule sets.
    pub rule_set: usize,
    pub title: Option<String>,
    pub version: Option<String>,
    pub paragraphs: Vec<String>,
    /// The `ns` elements, as (prefix, URI).
    pub prefixes: Vec<(String, String)>,
    pub patterns: Vec<Pattern>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pattern {
    pub labels: Labels,
    pub title: Option<String>,
    /// The names of the phases that make it active.
    pub phases: Vec<String>,
}

/// The element that a site was imported from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Element {
    Rule(Rule),
    Assertion(Assertion),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rule {
    /// An index into the outline's schemas, and one into that schema's patterns.
    pub pattern: (usize, usize),
    pub context: String,
    pub labels: Labels,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Assertion {
    pub is_report: bool,
    pub test: String,
    pub labels: Labels,
    pub see: Option<String>,
    /// What each text of its message is, in order.
    pub passages: Vec<Passage>,
}

/// The attributes that patterns, rules and assertions share, as their author wrote them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Labels {
    pub id: Option<String>,
    pub flag: Option<String>,
    pub role: Option<String>,
}

/// One of the texts that make up a finding's message.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Passage {
    pub kind: PassageKind,
    pub language: Option<String>,
    pub see: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PassageKind {
    /// The assertion's own content.
    Text,
    Diagnostic {
        id: String,
    },
    Property {
        id: String,
        role: Option<String>,
        scheme: Option<String>,
    },
}

impl Assertion {
    /// Which of its passages a reader of `language` gets. `None` if none is in that language.
    ///
    /// A diagnostic in the language is taken to translate the assertion's own text, which therefore
    /// goes even if it names no language.
    pub fn passages_in(&self, language: &str) -> Option<Vec<bool>> {
        let fit = |it: &Passage| it.language.as_deref().and_then(|own| closeness(own, language));
        let messages = self.passages.iter().filter(|it| !it.is_property());
        let best = messages.filter_map(fit).max()?;
        let is_kept = |it: &Passage| match it.language {
            Some(_) => fit(it).is_some_and(|fit| fit == best || it.is_property()),
            None => it.kind != PassageKind::Text,
        };
        Some(self.passages.iter().map(is_kept).collect())
    }
}

impl Passage {
    pub fn is_property(&self) -> bool {
        matches!(self.kind, PassageKind::Property { .. })
    }
}

/// How many subtags two language tags share at their start, and whether that is all of both. `None`
/// if they are different languages. `de_ch` is read as `de-CH`.
pub fn closeness(a: &str, b: &str) -> Option<(usize, bool)> {
    let (a, b) = (a.split(['-', '_']), b.split(['-', '_']));
    let longest = a.clone().count().max(b.clone().count());
    let shared = a.zip(b).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    (shared > 0).then_some((shared, shared == longest))
}

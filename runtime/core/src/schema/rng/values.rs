//! Checks the value of an attribute or the text of an element, and says what is wrong with it.

use super::derivatives::{Derivatives, Leaves, Step};
use super::walk::Walk;
use super::{Pattern, PatternId};
use crate::base::characters::trim;
use crate::base::content::quoted;
use crate::base::stack::with_stack;
use crate::document::Node;
use crate::schema::wording;
use crate::schema::xsd::{Text, TypeId, Violation, Xsd};

impl<'s, 'a> Walk<'s, 'a> {
    /// Those of a set of attribute or text leaves that accept the `text` of `node`.
    pub fn matching(&mut self, leaves: PatternId, node: Node<'a>, text: &str) -> PatternId {
        let value = Value::new(&self.rng.datatypes, Text::of(node, text));
        value.matching(&mut self.derivatives, leaves)
    }

    #[cold]
    pub fn wrong_value(&mut self, leaves: PatternId, node: Node<'a>, text: &str) {
        let value = Value::new(&self.rng.datatypes, Text::of(node, text));
        let leaves = self.derivatives.patterns.alternatives(leaves).into_owned();
        let contents: Vec<_> = leaves.into_iter().map(|leaf| self.content(leaf)).collect();
        let contents = self.derivatives.patterns.choice(contents);
        let clause = value.fault(&mut self.derivatives, contents);
        // Spaces at the ends are shown only if they are the fault.
        let trimmed = value.with(trim(text)).fits(&mut self.derivatives, contents);
        self.ids.excuse_text(text);
        let shown = if trimmed { text } else { trim(text) };
        (self.report)(node, wording::wrong_value(node, shown, &clause));
    }

    /// Takes note of a valid value if it is an ID, or refers to IDs or entities.
    pub fn note_ids(&mut self, matched: PatternId, node: Node<'a>, text: &str) {
        let datatypes = &self.rng.datatypes;
        let id_type = |leaf: &PatternId| match self.derivatives.patterns[self.content(*leaf)] {
            Pattern::Data(type_id, _) => datatypes.has_ids(type_id).then_some(type_id),
            _ => None,
        };
        let leaves = match &self.derivatives.patterns[matched] {
            Pattern::Choice(members) => members,
            _ => std::slice::from_ref(&matched),
        };
        let Some(type_id) = leaves.iter().find_map(id_type) else { return };
        if leaves.iter().all(|leaf| id_type(leaf) == Some(type_id)) {
            datatypes.atoms(type_id, Text::of(node, text), &mut |builtin, word| {
                self.ids.note(node, builtin, word, self.report);
            });
        } else {
            // The schema leaves open whether it is an ID, so it clashes with none.
            self.ids.excuse_text(text);
        }
    }

    /// What the value must match.
    fn content(&self, leaf: PatternId) -> PatternId {
        match self.derivatives.patterns[leaf] {
            Pattern::Attribute(_, content) => content,
            _ => leaf,
        }
    }
}

/// A text of the document, to be matched against patterns.
#[derive(Clone, Copy)]
struct Value<'t> {
    datatypes: &'t Xsd,
    text: Text<'t>,
    /// Whether a match counts against the text. A pattern that cannot tell must never pass it.
    is_excepted: bool,
}

impl<'t> Value<'t> {
    fn new(datatypes: &'t Xsd, text: Text<'t>) -> Self {
        Self { datatypes, text, is_excepted: false }
    }

    fn with(self, text: &'t str) -> Self {
        Self { text: Text { text, ..self.text }, ..self }
    }

    fn matching(self, derivatives: &mut Derivatives<'_, '_>, leaves: PatternId) -> PatternId {
        derivatives.only(leaves, |derivatives, leaf| self.passes(derivatives, leaf))
    }

    fn passes(self, derivatives: &mut Derivatives<'_, '_>, leaf: PatternId) -> bool {
        match derivatives.patterns[leaf] {
            Pattern::Attribute(_, content) => self.fits(derivatives, content),
            Pattern::Data(type_id, except) => {
                let is_of_type = match self.datatypes.check(type_id, self.text, None) {
                    Err(Violation::Unusable(_)) => self.is_excepted,
                    result => result.is_ok(),
                };
                let excepted = Self { is_excepted: !self.is_excepted, ..self };
                is_of_type
                    && (except == PatternId::NOT_ALLOWED
                        || !with_stack(|| excepted.fits(derivatives, except)))
            }
            Pattern::List(items) => {
                self.items(derivatives, items).is_ok_and(|it| derivatives.patterns.may_be_empty(it))
            }
            _ => leaf == PatternId::TEXT,
        }
    }

    /// Whether the text is all that `content` needs.
    fn fits(self, derivatives: &mut Derivatives<'_, '_>, content: PatternId) -> bool {
        match derivatives.patterns[content] {
            Pattern::Text | Pattern::Data(..) => self.passes(derivatives, content),
            _ if trim(self.text.text).is_empty() && derivatives.patterns.may_be_empty(content) => {
                true
            }
            _ => {
                let after = self.step(derivatives, content);
                derivatives.patterns.may_be_empty(after)
            }
        }
    }

    fn step(self, derivatives: &mut Derivatives<'_, '_>, state: PatternId) -> PatternId {
        let leaves = derivatives.next(state, Leaves::Texts);
        let matched = self.matching(derivatives, leaves);
        derivatives.after(state, Step::Next(matched))
    }

    /// What is left of a list after all the words; or the first wrong one, and what it had to match.
    fn items(
        self,
        derivatives: &mut Derivatives<'_, '_>,
        items: PatternId,
    ) -> Result<PatternId, (&'t str, PatternId)> {
        self.text.text.split_ascii_whitespace().try_fold(items, |state, word| {
            match self.with(word).step(derivatives, state) {
                PatternId::NOT_ALLOWED => Err((word, state)),
                after => Ok(after),
            }
        })
    }

    /// Words that follow "but", for a text that does not fit `content`.
    fn fault(self, derivatives: &mut Derivatives<'_, '_>, content: PatternId) -> String {
        let leaves = derivatives.next(content, Leaves::Texts);
        let (mut types, mut clauses): (Vec<TypeId>, Vec<String>) = (Vec::new(), Vec::new());
        for leaf in derivatives.patterns.alternatives(leaves).into_owned() {
            match derivatives.patterns[leaf] {
                Pattern::Data(id, _) if self.datatypes.check(id, self.text, None).is_err() => {
                    types.push(id);
                }
                Pattern::List(items) => clauses.push(self.list_fault(derivatives, items)),
                _ => clauses.push(self.exception_fault(derivatives, leaf).into()),
            }
        }
        let mut demands = self.datatypes.demands(&types, self.text);
        demands.extend(derivatives.patterns.may_be_empty(content).then(|| "be empty".into()));
        if !demands.is_empty() {
            clauses.insert(0, format!("must {}", demands.join(", or ")));
        }
        clauses.dedup();
        clauses.join(", or ")
    }

    fn exception_fault(
        self,
        derivatives: &mut Derivatives<'_, '_>,
        leaf: PatternId,
    ) -> &'static str {
        let hopeful = Self { is_excepted: true, ..self };
        match hopeful.passes(derivatives, leaf) && !self.passes(derivatives, leaf) {
            true => "a pattern that may rule it out reaches the limit on backtracking",
            false => "must be something else: the schema rules that value out",
        }
    }

    fn list_fault(self, derivatives: &mut Derivatives<'_, '_>, items: PatternId) -> String {
        match self.items(derivatives, items) {
            Ok(_) => "must have more items".into(),
            Err((word, PatternId::EMPTY)) => format!("must end before its item {}", quoted(word)),
            Err((word, state)) => {
                let expected = derivatives.next(state, Leaves::Texts);
                format!(
                    "its item {} {}",
                    quoted(word),
                    self.with(word).fault(derivatives, expected)
                )
            }
        }
    }
}

//! Patterns in their simplest form, each kept once, so that equal patterns have equal numbers.

use std::borrow::Cow;
use std::ops::Index;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::{ElementId, NameId};
use crate::schema::xsd::TypeId;

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Pattern {
    Empty,
    NotAllowed,
    Text,
    /// Two or more in order of their numbers, and none of them a choice.
    Choice(Vec<PatternId>),
    Group(PatternId, PatternId),
    Interleave(PatternId, PatternId),
    OneOrMore(PatternId),
    List(PatternId),
    /// A value of this type that does not match this pattern.
    Data(TypeId, PatternId),
    Attribute(NameId, PatternId),
    Element(ElementId),
    /// The end tag. It follows an element's content while that is validated, and tells which of
    /// several elements of one name the content has matched.
    End(ElementId),
}

/// A pattern's number is greater than those of its parts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PatternId(pub u32);

impl PatternId {
    pub const EMPTY: Self = Self(0);
    pub const NOT_ALLOWED: Self = Self(1);
    pub const TEXT: Self = Self(2);
}

/// Index it with a [`PatternId`].
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "Vec<Pattern>", into = "Vec<Pattern>")]
pub struct Patterns<'b> {
    /// Each with whether it is content with nothing more.
    list: Vec<(Pattern, bool)>,
    ids: HashMap<Pattern, PatternId>,
    size: usize,
    /// A validation adds its own patterns to the schema's, which all threads share.
    base: Option<&'b Patterns<'b>>,
    first: usize,
}

impl<'b> Patterns<'b> {
    /// More patterns, numbered after those of `base`.
    pub(super) fn after(base: &'b Self) -> Self {
        let (list, ids, first) = (Vec::new(), HashMap::default(), base.list.len());
        Self { list, ids, size: 0, base: Some(base), first }
    }

    /// How many patterns and alternatives were added, as a measure of memory.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn may_be_empty(&self, id: PatternId) -> bool {
        self.entry(id).1
    }

    /// The members of a choice, or else the pattern alone.
    pub fn alternatives(&self, id: PatternId) -> Cow<'_, [PatternId]> {
        match &self[id] {
            Pattern::Choice(members) => members.into(),
            Pattern::NotAllowed => Cow::default(),
            _ => vec![id].into(),
        }
    }

    pub fn choice(&mut self, options: impl IntoIterator<Item = PatternId>) -> PatternId {
        let mut members = Vec::new();
        for option in options {
            match &self[option] {
                Pattern::Choice(inner) => members.extend(inner),
                Pattern::NotAllowed => {}
                _ => members.push(option),
            }
        }
        members.sort_unstable();
        members.dedup();
        match members[..] {
            [] => PatternId::NOT_ALLOWED,
            [only] => only,
            _ => self.add(Pattern::Choice(members)),
        }
    }

    /// The number of a pattern other than a choice, with `empty` and `notAllowed` worked out of it.
    pub fn simplified(&mut self, pattern: Pattern) -> PatternId {
        use Pattern::{Attribute, Group, Interleave, List, OneOrMore};
        const EMPTY: PatternId = PatternId::EMPTY;
        const NEVER: PatternId = PatternId::NOT_ALLOWED;
        match pattern {
            Group(NEVER, _) | Group(_, NEVER) | Interleave(NEVER, _) | Interleave(_, NEVER) => {
                NEVER
            }
            OneOrMore(NEVER) | List(NEVER) | Attribute(_, NEVER) => NEVER,
            Group(EMPTY, other) | Group(other, EMPTY) => other,
            Interleave(EMPTY, other) | Interleave(other, EMPTY) => other,
            OneOrMore(EMPTY) => EMPTY,
            pattern => self.add(pattern),
        }
    }

    fn add(&mut self, pattern: Pattern) -> PatternId {
        let shared = self.base.and_then(|base| base.ids.get(&pattern));
        if let Some(known) = shared.or_else(|| self.ids.get(&pattern)) {
            return *known;
        }
        let may_be_empty = match pattern {
            Pattern::Empty | Pattern::Text => true,
            Pattern::Choice(ref members) => members.iter().any(|it| self.may_be_empty(*it)),
            Pattern::Group(a, b) | Pattern::Interleave(a, b) => {
                self.may_be_empty(a) && self.may_be_empty(b)
            }
            Pattern::OneOrMore(inner) => self.may_be_empty(inner),
            _ => false,
        };
        self.size += if let Pattern::Choice(members) = &pattern { members.len() } else { 1 };
        let id = PatternId((self.first + self.list.len()) as u32);
        self.ids.insert(pattern.clone(), id);
        self.list.push((pattern, may_be_empty));
        id
    }

    #[inline]
    fn entry(&self, id: PatternId) -> &(Pattern, bool) {
        let index = id.0 as usize;
        match self.base {
            Some(base) if index < self.first => &base.list[index],
            _ => &self.list[index - self.first],
        }
    }
}

impl Pattern {
    /// The parts of a choice, group, interleave or repeat. The other patterns are called leaves.
    pub fn parts(&self) -> Cow<'_, [PatternId]> {
        match *self {
            Self::Choice(ref members) => members.into(),
            Self::Group(a, b) | Self::Interleave(a, b) => vec![a, b].into(),
            Self::OneOrMore(inner) => vec![inner].into(),
            _ => Cow::default(),
        }
    }
}

impl Index<PatternId> for Patterns<'_> {
    type Output = Pattern;

    #[inline]
    fn index(&self, id: PatternId) -> &Pattern {
        &self.entry(id).0
    }
}

impl Default for Patterns<'_> {
    fn default() -> Self {
        vec![Pattern::Empty, Pattern::NotAllowed, Pattern::Text].into()
    }
}

impl From<Vec<Pattern>> for Patterns<'_> {
    fn from(list: Vec<Pattern>) -> Self {
        let ids = HashMap::default();
        let mut patterns = Self { list: Vec::new(), ids, size: 0, base: None, first: 0 };
        for pattern in list {
            patterns.add(pattern);
        }
        patterns
    }
}

impl From<Patterns<'_>> for Vec<Pattern> {
    fn from(patterns: Patterns<'_>) -> Self {
        patterns.list.into_iter().map(|entry| entry.0).collect()
    }
}

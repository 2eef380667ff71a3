//! What follows from a condition, as a set of possible values for each thing that it speaks of.
//!
//! Something may be forgotten, but nothing is ever made up. So when no value is left, it is proved
//! that the condition cannot come out that way.

use std::collections::BTreeMap;
use std::rc::Rc;

use checkxml_runtime_core::library::comparison::Relation;

use crate::hir::ValueId;
use crate::structure::ranges::Ranges;

pub type Subject = (ValueId, Reading);

/// How a value is turned into a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Reading {
    Number,
    /// The text's own value number.
    Text,
    /// The calendar day, as in 20250331.
    Day,
    /// 1 for true, and 0 for false.
    Truth,
    /// How many nodes a path finds.
    Count,
    /// 1 once the form of its text has been tested.
    Screened,
}

/// `None` if it is impossible.
#[derive(Clone, Debug)]
pub struct Knowledge(Option<BTreeMap<Subject, Ranges>>);

/// Past these sizes things are forgotten, which keeps the cost of a long condition linear.
const MOST_SUBJECTS: usize = 256;
const MOST_ENDS: usize = 1024;
const MOST_QUOTED: usize = 3;

impl Knowledge {
    pub const NOTHING: Self = Self(Some(BTreeMap::new()));
    pub const IMPOSSIBLE: Self = Self(None);

    pub fn that(subject: Subject, values: Ranges) -> Self {
        Self((!values.is_empty()).then(|| BTreeMap::from([(subject, values)])))
    }

    pub fn is_impossible(&self) -> bool {
        self.0.is_none()
    }

    pub fn get(&self, subject: Subject) -> Option<&Ranges> {
        self.0.as_ref()?.get(&subject)
    }

    pub fn entries(&self) -> impl Iterator<Item = (Subject, &Ranges)> {
        self.0.iter().flatten().map(|(subject, values)| (*subject, values))
    }

    /// Adds that `subject` is among `values`.
    pub fn learn(&mut self, subject: Subject, values: &Ranges) {
        let Some(known) = &mut self.0 else { return };
        let values = known.get(&subject).map_or_else(|| values.clone(), |it| it.and(values));
        if values.is_empty() {
            self.0 = None;
        } else if known.len() < MOST_SUBJECTS && values.size() <= MOST_ENDS {
            known.insert(subject, values);
        }
    }

    /// What is known when both are true.
    pub fn and(mut self, other: &Self) -> Self {
        other.entries().for_each(|(subject, values)| self.learn(subject, values));
        if other.is_impossible() { Self::IMPOSSIBLE } else { self }
    }

    /// What is known when either is true.
    pub fn or(self, other: &Self) -> Self {
        match (self.0, &other.0) {
            (Some(own), Some(others)) => {
                let shared = own.into_iter().filter_map(|(subject, values)| {
                    Some((subject, values.or(others.get(&subject)?)))
                });
                Self(Some(shared.filter(|(_, values)| values.size() <= MOST_ENDS).collect()))
            }
            (None, _) => other.clone(),
            (own, None) => Self(own),
        }
    }
}

/// What is known when a condition is true, and when it is false. If it cannot be worked out, it is
/// neither.
#[derive(Clone, Debug)]
pub struct Condition {
    pub holds: Knowledge,
    pub fails: Knowledge,
    /// The first few things that the schema added, in words.
    pub by_schema: Vec<Rc<str>>,
}

impl Condition {
    pub fn new(holds: Knowledge, fails: Knowledge) -> Self {
        Self { holds, fails, by_schema: Vec::new() }
    }

    pub fn fixed(truth: bool) -> Self {
        let holding = Self::new(Knowledge::NOTHING, Knowledge::IMPOSSIBLE);
        if truth { holding } else { holding.negated() }
    }

    /// A condition of which nothing is known, but that it is the same wherever `id` stands.
    pub fn opaque(id: ValueId) -> Self {
        let is = |truth: usize| {
            Knowledge::that((id, Reading::Truth), Ranges::related(Relation::Equal, truth))
        };
        Self::new(is(1), is(0))
    }

    pub fn negated(self) -> Self {
        Self { holds: self.fails, fails: self.holds, ..self }
    }

    pub fn and(self, other: &Self) -> Self {
        let mut by_schema = self.by_schema;
        for limit in &other.by_schema {
            if by_schema.len() < MOST_QUOTED && !by_schema.contains(limit) {
                by_schema.push(Rc::clone(limit));
            }
        }
        Self { holds: self.holds.and(&other.holds), fails: self.fails.or(&other.fails), by_schema }
    }

    pub fn or(self, other: &Self) -> Self {
        self.negated().and(&other.clone().negated()).negated()
    }
}

/// A number that a condition can speak of, with the values that it can have at all.
#[derive(Clone)]
pub struct Measure {
    pub subject: Subject,
    pub possible: Ranges,
    pub is_whole: bool,
    pub by_schema: Option<Rc<str>>,
}

impl Measure {
    pub fn any(subject: Subject) -> Self {
        Self { subject, possible: Ranges::ALL, is_whole: false, by_schema: None }
    }

    /// The condition that it is among `values`.
    pub fn among(&self, values: &Ranges) -> Condition {
        let side = |values: &Ranges| {
            let left = values.and(&self.possible);
            Knowledge::that(self.subject, if self.is_whole { left.whole() } else { left })
        };
        let (holds, fails) = (side(values), side(&values.complement()));
        Condition { holds, fails, by_schema: Vec::from_iter(self.by_schema.clone()) }
    }
}

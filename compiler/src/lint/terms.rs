//! Gives each value of the rules a number, so that two expressions with one number are sure to have
//! one value, however they are written and whichever names they go through.

use std::collections::HashMap;

use checkxml_runtime::document::Axis;

use crate::structure::NameTest;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(pub usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    /// Like no other.
    Fresh(usize),
    Document,
    Number(String),
    Text(String),
    /// The item of a loop over a set. Loops over one set share it, unless one is inside the other.
    Item(Term),
    /// The item before this one.
    Previous(Term),
    Step(Term, Axis, NameTest),
    /// A set, and a predicate.
    Filter(Term, Term),
    /// An operator or a function, by name.
    Applied(String, Vec<Term>),
}

#[derive(Default)]
pub struct Terms {
    numbers: HashMap<Shape, Term>,
    entries: Vec<Entry>,
}

struct Entry {
    source: Option<Term>,
    plain: Term,
}

/// Steps further back than this are forgotten, so that a long path costs no more than a short one.
const MOST_SOURCES: usize = 32;

impl Terms {
    pub fn of(&mut self, shape: Shape) -> Term {
        if let Some(known) = self.numbers.get(&shape) {
            return *known;
        }
        let plain = match &shape {
            Shape::Filter(of, _) | Shape::Previous(of) => Some(self.plain(*of)),
            Shape::Item(set) if self.plain(*set) != *set => {
                Some(self.of(Shape::Item(self.plain(*set))))
            }
            Shape::Step(from, axis, test) if self.plain(*from) != *from => {
                Some(self.of(Shape::Step(self.plain(*from), *axis, test.clone())))
            }
            _ => None,
        };
        let source = match shape {
            Shape::Step(from, ..) | Shape::Filter(from, _) => Some(from),
            _ => None,
        };
        let term = Term(self.entries.len());
        self.entries.push(Entry { source, plain: plain.unwrap_or(term) });
        self.numbers.insert(shape, term);
        term
    }

    pub fn fresh(&mut self) -> Term {
        self.of(Shape::Fresh(self.entries.len()))
    }

    pub fn applied(&mut self, name: &str, operands: impl IntoIterator<Item = Term>) -> Term {
        self.of(Shape::Applied(name.to_owned(), operands.into_iter().collect()))
    }

    /// The set that the last step or predicate of `term` starts from.
    pub fn source(&self, term: Term) -> Option<Term> {
        self.entries[term.0].source
    }

    /// `term` and each shorter path on the way to it. If it finds a node, they all do.
    pub fn with_sources(&self, term: Term) -> impl Iterator<Item = Term> {
        std::iter::successors(Some(term), |it| self.source(*it)).take(MOST_SOURCES)
    }

    /// The same path with no predicates and no `PREV`.
    pub fn plain(&self, term: Term) -> Term {
        self.entries[term.0].plain
    }
}

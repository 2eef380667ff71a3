//! Numbers the paths of the rules step by step, and remembers which path each one extends.

use std::collections::{HashMap, HashSet};

use crate::hir::{Label, Numbering, ValueId};

#[derive(Default)]
pub struct Lineage {
    pub numbering: Numbering,
    /// The set that a step or a predicate starts from.
    sources: HashMap<ValueId, ValueId>,
    /// Only for the paths that are not plain themselves.
    plain: HashMap<ValueId, ValueId>,
    filters: HashSet<ValueId>,
}

/// Steps further back than this are forgotten, so that a long path costs no more than a short one.
const MOST_SOURCES: usize = 32;

impl Lineage {
    pub fn step(&mut self, from: ValueId, step: Label) -> ValueId {
        let plain = self.plain.get(&from).copied().map(|it| self.step(it, step.clone()));
        let id = self.numbering.intern(step, [from]);
        self.sources.insert(id, from);
        self.plain.extend(plain.map(|it| (id, it)));
        id
    }

    pub fn filter(&mut self, set: ValueId, predicate: ValueId) -> ValueId {
        let id = self.numbering.intern("predicate", [set, predicate]);
        self.sources.insert(id, set);
        self.plain.insert(id, self.plain(set));
        self.filters.insert(id);
        id
    }

    /// The item of a loop. Loops over one set share it.
    pub fn item(&mut self, set: ValueId) -> ValueId {
        let plain = self.plain.get(&set).copied().map(|it| self.item(it));
        let id = self.numbering.intern("item", [set]);
        self.plain.extend(plain.map(|it| (id, it)));
        id
    }

    pub fn previous(&mut self, item: ValueId) -> ValueId {
        let id = self.numbering.intern("previous", [item]);
        self.plain.insert(id, self.plain(item));
        id
    }

    /// The set that the last step or predicate of `path` starts from.
    pub fn source(&self, path: ValueId) -> Option<ValueId> {
        self.sources.get(&path).copied()
    }

    /// `path` and each shorter path on the way to it. If it finds a node, they all do.
    pub fn with_sources(&self, path: ValueId) -> impl Iterator<Item = ValueId> {
        std::iter::successors(Some(path), |it| self.source(*it)).take(MOST_SOURCES)
    }

    /// Whether `path` ends in a predicate.
    pub fn is_filter(&self, path: ValueId) -> bool {
        self.filters.contains(&path)
    }

    /// The same path with no predicates and no `PREV`.
    pub fn plain(&self, path: ValueId) -> ValueId {
        self.plain.get(&path).copied().unwrap_or(path)
    }
}

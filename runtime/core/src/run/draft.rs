//! Findings while a document is being checked: their places are still offsets and nodes, and their
//! messages still carry the marks of [`crate::base::content`].

use std::collections::{BTreeMap, BTreeSet};

use super::Fired;
use super::repeats::{Cause, Repeats};
use crate::base::{Kind, Severity, content};
use crate::document::{Node, NodeRef, Notation, Paths, Tree};
use crate::options::Options;

#[derive(Clone)]
pub struct Draft {
    pub kind: Kind,
    pub severity: Severity,
    /// Indexes into the outline.
    pub rule: Option<usize>,
    pub site: Option<usize>,
    pub message: String,
    /// For SVRL: the passages of an assertion's message, each with its number among them.
    pub passages: Vec<(usize, String)>,
    /// For SVRL: an index into the firings.
    pub firing: Option<usize>,
    pub values: Vec<(String, String)>,
    pub iteration: Option<usize>,
    /// In a chunk: the part of a shared loop that `iteration` counts in.
    pub slice: Option<u32>,
    /// If it is set, only the first finding with this cause is reported.
    pub cause: Option<Cause>,
    node: NodeRef,
    pub offset: usize,
    pub path: String,
}

impl Draft {
    pub fn at(node: Node<'_>, kind: Kind, message: String) -> Self {
        Self {
            kind,
            severity: Severity::Error,
            rule: None,
            site: None,
            message,
            passages: Vec::new(),
            firing: None,
            values: Vec::new(),
            iteration: None,
            slice: None,
            cause: None,
            node: node.to_ref(),
            offset: node.offset(),
            path: String::new(),
        }
    }

    /// Its place in the report. Sites are numbered in the order of the rules' text.
    pub(super) fn order(&self) -> (usize, NodeRef, Option<usize>) {
        (self.offset, self.node, self.site)
    }

    /// Works out the node's path, so that the draft can outlive its tree.
    pub(crate) fn placed<'a>(mut self, tree: &'a Tree<'a>, options: &Options) -> Self {
        self.place(tree, &mut Paths::new(notation(options)));
        self
    }

    fn place<'a>(&mut self, tree: &'a Tree<'a>, paths: &mut Paths<'a>) {
        self.path = paths.path(self.node.within(tree));
        if tree.partial().is_some() {
            self.node = self.node.among_those_at(self.offset, tree);
        }
    }
}

fn notation(options: &Options) -> Notation {
    match (options.for_svrl, options.hide_values) {
        (false, _) => Notation::Prefixes,
        (true, false) => Notation::Uris,
        (true, true) => Notation::Positions,
    }
}

/// A document's drafts. With a limit on findings it keeps few more than will be listed.
pub struct Drafts {
    pub kept: Vec<Draft>,
    most: usize,
    /// Without the drafts that have a cause, which are counted in `repeats`.
    pub counts: BTreeMap<(Option<usize>, Kind, Severity), usize>,
    pub repeats: Repeats,
    pub fired: Fired,
    notation: Notation,
}

impl Drafts {
    pub fn new(options: &Options) -> Self {
        Self {
            kept: Vec::new(),
            most: options.max_findings.unwrap_or(usize::MAX),
            counts: BTreeMap::new(),
            repeats: Repeats::default(),
            fired: Fired::default(),
            notation: notation(options),
        }
    }

    pub fn add(&mut self, draft: Draft) {
        match &draft.cause {
            Some(cause) if !self.repeats.add(cause, &draft) => return,
            Some(_) => {}
            None => *self.counts.entry((draft.rule, draft.kind, draft.severity)).or_default() += 1,
        }
        self.keep(draft);
    }

    /// Adds a chunk's drafts. `before` has, for each of its slices, the items of earlier chunks.
    pub(crate) fn take_in(&mut self, chunk: Self, before: &[usize]) {
        for (key, count) in chunk.counts {
            *self.counts.entry(key).or_default() += count;
        }
        self.repeats.take_in(chunk.repeats);
        let firings = self.fired.take_in(chunk.fired);
        for draft in chunk.kept {
            let before = draft.slice.map_or(0, |slice| before[slice as usize]);
            let iteration = draft.iteration.map(|it| it + before);
            self.keep(Draft { iteration, firing: draft.firing.map(|it| it + firings), ..draft });
        }
    }

    fn keep(&mut self, draft: Draft) {
        self.kept.push(draft);
        if self.kept.len() > self.most.saturating_mul(2).saturating_add(1_000) {
            self.keep_the_first();
        }
    }

    fn keep_the_first(&mut self) {
        self.kept.sort_by_key(Draft::order);
        self.repeats.thin_out(&mut self.kept);
        self.kept.truncate(self.most);
    }

    /// Takes from the tree all that the drafts need of it.
    pub(crate) fn place<'a>(&mut self, tree: &'a Tree<'a>) {
        self.keep_the_first();
        let mut paths = Paths::new(self.notation);
        self.kept.iter_mut().for_each(|draft| draft.place(tree, &mut paths));
    }

    /// The offsets that the report will ask for, in order.
    pub(crate) fn offsets(&mut self) -> Vec<usize> {
        self.keep_the_first();
        let mut all = BTreeSet::new();
        for Draft { offset, message, values, .. } in &self.kept {
            let texts = values.iter().map(|(_, value)| value).chain([message]);
            all.extend(texts.flat_map(|text| content::offsets(text)).chain([*offset]));
        }
        all.into_iter().collect()
    }
}

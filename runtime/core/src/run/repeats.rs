//! Makes one finding of a fault that stops many lenient checks. Schematron rule sets read the same
//! amount in dozens of assertions, and the user has only one thing to correct.

use std::collections::{BTreeMap, BTreeSet};

use super::Draft;
use crate::base::Kind;
use crate::document::NodeRef;
use crate::value::Fault;

/// What the findings about one fault have in common.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// The node at this offset. A context's finding stays apart, since it is at the unchecked node.
    Node { offset: usize, in_context: bool },
    /// A file that the rules name is missing. The text is the fault's.
    MissingFile(String),
    /// A value that is worked out once for the document.
    Global(usize),
    /// The same words at the same node, as when checks share a name whose value is faulty.
    Sentence(usize, String),
}

impl Cause {
    /// `draft` is the finding that `fault` gives.
    pub(super) fn of(fault: &Fault, draft: &Draft, in_context: bool) -> Self {
        match (fault.offset(), fault.global()) {
            _ if fault.is_missing_file() => Self::MissingFile(fault.sentence(|_| None)),
            (Some(offset), _) => Self::Node { offset, in_context },
            (None, Some(global)) => Self::Global(global),
            (None, None) => Self::Sentence(draft.offset, draft.message.clone()),
        }
    }
}

/// The findings of each cause. The first in the report stands for them all, so the order in which
/// they arrive does not matter, and chunks give what the whole document does.
#[derive(Default)]
pub struct Repeats(BTreeMap<Cause, Repeated>);

struct Repeated {
    first: (usize, NodeRef, Option<usize>),
    first_rule: Option<usize>,
    rules: BTreeSet<usize>,
}

impl Repeats {
    /// Tells whether `draft` is the first of its cause so far.
    pub(super) fn add(&mut self, cause: &Cause, draft: &Draft) -> bool {
        let rules = draft.rule.into_iter().collect();
        self.merge(cause.clone(), Repeated { first: draft.order(), first_rule: draft.rule, rules })
    }

    pub(super) fn take_in(&mut self, other: Self) {
        for (cause, repeated) in other.0 {
            self.merge(cause, repeated);
        }
    }

    fn merge(&mut self, cause: Cause, new: Repeated) -> bool {
        let Some(known) = self.0.get_mut(&cause) else {
            return self.0.insert(cause, new).is_none();
        };
        known.rules.extend(new.rules);
        let is_earlier = new.first < known.first;
        if is_earlier {
            (known.first, known.first_rule) = (new.first, new.first_rule);
        }
        is_earlier
    }

    /// Removes the drafts that an earlier one stands for.
    pub(super) fn thin_out(&self, drafts: &mut Vec<Draft>) {
        let mut seen = BTreeSet::new();
        drafts.retain(|draft| {
            let Some((cause, known)) = draft.cause.as_ref().and_then(|it| self.0.get_key_value(it))
            else {
                return true;
            };
            let (offset, _, site) = known.first;
            (draft.offset, draft.site) == (offset, site) && seen.insert(cause)
        });
    }

    /// For each cause, the rule and the kind of its finding.
    pub fn reported(&self) -> impl Iterator<Item = (Option<usize>, Kind)> {
        self.0.iter().map(|(cause, it)| match cause {
            Cause::MissingFile(_) => (it.first_rule, Kind::Unreadable),
            _ => (it.first_rule, Kind::Unevaluable),
        })
    }

    /// The rules that the fault of `draft` has stopped, its own among them.
    pub fn stopped_by(&self, draft: &Draft) -> impl Iterator<Item = usize> {
        let known = draft.cause.as_ref().and_then(|it| self.0.get(it));
        known.into_iter().flat_map(|it| it.rules.iter().copied())
    }

    /// The rules that any fault has stopped.
    pub fn stopped(&self) -> BTreeSet<usize> {
        self.0.values().flat_map(|it| it.rules.iter().copied()).collect()
    }
}

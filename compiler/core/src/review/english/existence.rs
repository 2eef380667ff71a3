//! That a path finds something, read from its start to its last step: `it has a price with a
//! currency attribute`.

use checkxml_runtime_core::document::Axis;

use super::English;
use super::clause::{Clause, Mood, Predicate};
use super::noun::{Need, Precedence, indefinite};
use super::paths::Focus;
use super::steps::{Move, is_top_element, moves};
use super::values::is_one;
use crate::hir::{Expr, ExprKind, NodeTest, Start};
use crate::review::Phrase;

impl English<'_> {
    /// That `set` holds a node, or one of which `such` is true.
    pub(super) fn some(&self, set: &Expr, focus: &Focus, such: Option<Predicate>) -> Clause {
        if let (ExprKind::Union(all), None) = (&set.kind, &such) {
            return Clause::any(all.iter().map(|it| self.some(it, focus, None)).collect());
        }
        let such = such.map(|it| phrase![" that ", it.said(Mood::Is, false)]);
        if let Some((owner, predicate)) = self.possession(set, focus) {
            let predicate = predicate.followed_by(such.unwrap_or_default());
            return Clause::claim(owner.noun(), predicate);
        }
        let set = self.noun(set, focus, Need::All).within(Precedence::OpenEnded);
        Clause::among(phrase!["among ", set], such)
    }

    fn possession(&self, set: &Expr, focus: &Focus) -> Option<(Focus, Predicate)> {
        let ExprKind::Steps(start, steps) = &set.kind else { return None };
        if matches!(start, Start::Value(value) if !is_one(value)) {
            return None;
        }
        let moves = moves(steps);
        let (first, rest) = moves.split_first()?;
        let is_downward =
            |it: &Move<'_>| matches!(it.step.axis, Axis::Child | Axis::Attribute) && !it.is_deep;
        let owner = self.start(start, focus, Need::All);
        if matches!(owner, Focus::Several(_)) || !rest.iter().all(is_downward) {
            return None;
        }
        let is_named = first.step.local_name().is_some();
        let (verb, link) = match (first.step.axis, first.is_deep) {
            _ if is_top_element(*first, &owner) && is_named => ("is", ""),
            (Axis::Attribute, true) => ("has", ", on itself or at any depth, "),
            (Axis::Descendant, _) | (_, true) => ("has", ", at any depth, "),
            (Axis::Child | Axis::Attribute | Axis::Namespace, _) => ("has", ""),
            (Axis::Itself, _) if !matches!(owner, Focus::Document) => ("is", ""),
            (Axis::Parent, _) if !matches!(first.step.test, NodeTest::AnyNode) => {
                ("is", "directly inside ")
            }
            (Axis::Parent, _) => ("has", ""),
            (Axis::Ancestor, _) => ("is", "inside "),
            (Axis::Preceding, _) => ("comes", "somewhere after "),
            (Axis::Following, _) => ("comes", "somewhere before "),
            (Axis::PrecedingSibling, _) => ("comes", "on the same level after "),
            (Axis::FollowingSibling, _) => ("comes", "on the same level before "),
            _ => return None,
        };
        let lead = phrase![link, indefinite(self.thing(*first, &owner, false))];
        let chain = rest.iter().fold(lead, |all: Phrase, next| {
            phrase![all, " with ", indefinite(self.thing(*next, &Focus::It, false))]
        });
        Some((owner, Predicate::new(verb, chain)))
    }
}

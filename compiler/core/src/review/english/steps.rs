//! Location paths, read from their last step back to their start: `the time of the stop`.

use checkxml_runtime_core::document::{Axis, NodeKind};

use super::noun::{Need, Noun, Precedence, indefinite};
use super::paths::Focus;
use super::predicates::Narrowing;
use super::{English, Term};
use crate::hir::{Expr, ExprKind, NameTest, NodeTest, Predicate, Start, Step};
use crate::review::{Mark, Phrase};

/// A step, and the `//` before it if that can be said in the same words.
#[derive(Clone, Copy)]
pub struct Move<'p> {
    pub step: &'p Step,
    pub is_deep: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Determiner {
    The,
    All,
    Each,
    Any,
}

impl English<'_> {
    pub(super) fn walk(&self, start: &Start, steps: &[Step], focus: &Focus, need: Need) -> Noun {
        let moves = moves(steps);
        let mut owner = self.start(start, focus, need);
        for (index, next) in moves.iter().enumerate() {
            let determiner = match (need, moves.get(index + 1)) {
                (Need::One, None) => Determiner::The,
                (Need::All, None) => Determiner::All,
                (Need::Each, None) => Determiner::Each,
                (Need::One, _) if matches!(next.step.test, NodeTest::AnyNode) => Determiner::Any,
                (Need::One, _) => Determiner::The,
                (Need::All, Some(after)) if finds_one(*after, &Focus::It) => Determiner::Each,
                (Need::All, _) => Determiner::All,
                (Need::Each, _) => Determiner::Any,
            };
            owner = Focus::One(self.moved(*next, &owner, determiner));
        }
        owner.noun()
    }

    pub(super) fn start(&self, start: &Start, focus: &Focus, need: Need) -> Focus {
        match start {
            Start::Focus => focus.clone(),
            Start::Root if matches!(focus, Focus::Document) || !self.hir.has_references => {
                Focus::Document
            }
            Start::Root => Focus::One(phrase!["the document that holds ", focus.phrase()]),
            Start::Value(value) => {
                let need = if need == Need::One { need } else { Need::All };
                let phrase = self.noun(value, focus, need).within(Precedence::Tight);
                if value.ty.count.may_repeat() {
                    Focus::Several(phrase)
                } else {
                    Focus::One(phrase)
                }
            }
        }
    }

    fn moved(&self, next: Move<'_>, owner: &Focus, determiner: Determiner) -> Phrase {
        let Move { step, is_deep } = next;
        let is_top = is_top_element(next, owner);
        let determiner = if finds_one(next, owner) { Determiner::The } else { determiner };
        let is_plural = determiner == Determiner::All;
        let thing = self.thing(next, owner, is_plural);
        let link = match (step.axis, is_deep) {
            _ if is_top => return phrase!["the document's ", thing],
            (Axis::Itself, _) => {
                return phrase!["(", owner.phrase(), ", if that is ", indefinite(thing), ")"];
            }
            (Axis::Attribute, true) => " on or anywhere inside ",
            (Axis::Descendant, _) | (_, true) => " anywhere inside ",
            (Axis::Parent, _) if matches!(step.test, NodeTest::AnyNode) => " of ",
            (Axis::Child | Axis::Attribute | Axis::Namespace, _) => " of ",
            (Axis::DescendantOrSelf, _) => " at or anywhere inside ",
            (Axis::Parent, _) => " directly around ",
            (Axis::Ancestor, _) => " anywhere around ",
            (Axis::AncestorOrSelf, _) => " at or anywhere around ",
            (Axis::Following, _) => " anywhere after ",
            (Axis::Preceding, _) => " anywhere before ",
            (Axis::FollowingSibling, _) => " on the same level after ",
            (Axis::PrecedingSibling, _) => " on the same level before ",
        };
        // `the element of the line` would not say that only the next level is meant.
        let is_unnamed = step.axis == Axis::Child && step.local_name().is_none();
        let link = if is_unnamed && !is_deep { " directly inside " } else { link };
        let lead = match determiner {
            Determiner::The | Determiner::All if link == " of " && matches!(owner, Focus::It) => {
                return phrase!["its ", thing];
            }
            Determiner::The | Determiner::All => "the ",
            Determiner::Each => "each ",
            Determiner::Any => "any ",
        };
        phrase![lead, thing, link, owner.phrase()]
    }

    /// What a step finds, with its predicates but no article: `first stop (that has a time)`.
    pub(super) fn thing(&self, next: Move<'_>, owner: &Focus, is_plural: bool) -> Phrase {
        let step = next.step;
        let ending = if is_plural { "s" } else { "" };
        let kind = match step.axis {
            Axis::Attribute => "attribute",
            Axis::Namespace => "namespace",
            _ if is_top_element(next, owner) => "top element",
            _ => "element",
        };
        let noun = self.term(step, is_plural).unwrap_or_else(|| match &step.test {
            NodeTest::Name(NameTest { namespace, local, .. }) => match (namespace, local) {
                (_, Some(prefix)) if step.axis == Axis::Namespace => {
                    phrase![kind, ending, " with the prefix ", Noun::text(prefix).phrase]
                }
                (_, Some(name)) => {
                    let name = Phrase::marked(Mark::Code, name);
                    phrase![kind, ending, " named ", name, " (in any namespace)"]
                }
                (Some(uri), None) => phrase![kind, ending, " (", Term::home(uri), ")"],
                (None, None) => phrase![kind, ending],
            },
            NodeTest::AnyNode if step.axis == Axis::Parent => "parent".into(),
            NodeTest::AnyNode if kind != "element" => phrase![kind, ending],
            NodeTest::AnyNode => phrase!["node", ending],
            NodeTest::Kind(NodeKind::Text) => phrase!["piece", ending, " of text"],
            NodeTest::Kind(NodeKind::Comment) => phrase!["comment", ending],
            NodeTest::Kind(NodeKind::Instruction) => phrase!["processing instruction", ending],
            NodeTest::Kind(NodeKind::Element) => phrase!["element", ending],
            NodeTest::Kind(NodeKind::Attribute) => phrase!["attribute", ending],
            NodeTest::Kind(NodeKind::Namespace) => phrase!["namespace", ending],
            NodeTest::Kind(NodeKind::Root) => phrase!["whole document", ending],
            NodeTest::Named(..) => {
                let test = Phrase::marked(Mark::Code, step.test.to_string());
                phrase!["node", ending, " (found by ", test, ")"]
            }
            NodeTest::Instruction(target) => {
                phrase![Noun::text(target).phrase, " processing instruction", ending]
            }
        });
        let is_reverse = matches!(
            step.axis,
            Axis::Ancestor | Axis::AncestorOrSelf | Axis::Preceding | Axis::PrecedingSibling
        );
        let Narrowing { rank, conditions } =
            self.narrowing(&step.predicates, is_reverse, is_plural);
        phrase![rank, noun, conditions]
    }
}

/// Whether its wording starts with a noun that can be put into the plural.
pub fn is_plural(set: &Expr, is_at_document: bool) -> bool {
    let (start, moves) = match &set.kind {
        ExprKind::Path(path) => return is_plural(&path.body, path.start.is_none()),
        ExprKind::Steps(start, steps) => (start, moves(steps)),
        _ => return false,
    };
    let is_at_root =
        matches!(start, Start::Root) || is_at_document && matches!(start, Start::Focus);
    let owner = if is_at_root && moves.len() == 1 { Focus::Document } else { Focus::It };
    moves.last().is_some_and(|last| !finds_one(*last, &owner))
}

/// `//a[1]` counts within each parent, so its `//` stays a step of its own.
pub fn moves(steps: &[Step]) -> Vec<Move<'_>> {
    let mut moves: Vec<Move<'_>> = Vec::new();
    for step in steps {
        let can_merge = matches!(step.axis, Axis::Child | Axis::Attribute) && !step.counts();
        let is_deep =
            can_merge && moves.pop_if(|it| it.step.is_bare(Axis::DescendantOrSelf)).is_some();
        moves.push(Move { step, is_deep });
    }
    moves
}

fn finds_one(next: Move<'_>, owner: &Focus) -> bool {
    is_top_element(next, owner)
        || matches!(next.step.axis, Axis::Parent | Axis::Itself)
        || next.step.predicates.iter().any(Predicate::picks_one)
}

pub fn is_top_element(next: Move<'_>, owner: &Focus) -> bool {
    let Move { step, is_deep } = next;
    !is_deep
        && matches!(
            (owner, step.axis, &step.test),
            (Focus::Document, Axis::Child, NodeTest::Name(_))
        )
}

//! `a | b`

use checkxml_runtime_core::document::Axis;

use super::English;
use super::noun::{Need, Noun, Precedence};
use super::paths::Focus;
use super::steps::Move;
use crate::hir::{Expr, ExprKind, Start};
use crate::review::Phrase;

impl English<'_> {
    pub(super) fn union(&self, all: &[Expr], focus: &Focus, need: Need) -> Noun {
        let is_plural = need != Need::One;
        let children: Option<Vec<Move<'_>>> = all.iter().map(plain_child).collect();
        if let (Some(children), Focus::One(owner) | Focus::Several(owner)) = (children, focus) {
            let things = children.into_iter().map(|it| self.thing(it, focus, is_plural));
            let things = Phrase::listing(things, if is_plural { " and " } else { " or " });
            return Noun::new(phrase!["the ", things, " of ", owner.clone()], Precedence::Loose);
        }
        let parts =
            all.iter().map(|it| self.noun(it, focus, if is_plural { Need::All } else { need }));
        let phrase = match is_plural {
            true => Noun::listing(parts, ", together with "),
            false => Noun::listing(parts, " or ").then(" (whichever is there)"),
        };
        Noun::new(phrase, if is_plural { Precedence::Clausal } else { Precedence::Loose })
    }
}

fn plain_child(path: &Expr) -> Option<Move<'_>> {
    let ExprKind::Steps(Start::Focus, steps) = &path.kind else { return None };
    let [step] = steps.as_slice() else { return None };
    let is_named = step.local_name().is_some();
    (step.axis == Axis::Child && is_named && step.predicates.is_empty())
        .then_some(Move { step, is_deep: false })
}

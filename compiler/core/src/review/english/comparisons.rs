//! Comparisons: those of the rules, which take one value on each side, and XPath's, which hold if
//! they do for any item of a set.

use checkxml_runtime_core::library::comparison::Relation;

use super::English;
use super::clause::{Clause, Mood, Predicate, Scale};
use super::noun::{Need, Noun, Precedence};
use super::paths::Focus;
use super::values::{finds_nodes, is_one};
use crate::hir::{Compared, Comparison, Expr, ExprKind, Operator};
use crate::operators::NodeRelation;
use crate::types::{Item, Kind};

impl English<'_> {
    pub(super) fn comparison(
        &self,
        first: &Expr,
        links: &[(Comparison, Expr)],
        focus: &Focus,
    ) -> Clause {
        let said = |a, comparison, b| comparing(a, comparison, b, self.one(b));
        match links {
            [(it, b)] if it.operator == Operator::General => self.general(first, *it, b, focus),
            [(it, b)] if it.operator == Operator::Value => {
                let subject = self.only_value(first, focus);
                Clause::claim(subject, comparing(first, *it, b, self.only_value(b, focus)))
            }
            [(it, Expr { kind: ExprKind::Truth(truth), .. })] if it.relation == Relation::Equal => {
                Clause::claim(self.one(first), Predicate::new("is", truth.to_string()))
            }
            [(it, second)] if first.is_literal() && !second.is_literal() => {
                Clause::claim(self.one(second), said(second, mirrored(*it), first))
            }
            [(it, second)] => Clause::claim(self.one(first), said(first, *it, second)),
            [(low, middle), (high, last)]
                if low.relation.needs_order() && high.relation.needs_order() =>
            {
                let subject = self.one(middle);
                let above = said(middle, mirrored(*low), first);
                Clause::claim(subject, above.and(said(middle, *high, last)))
            }
            _ => {
                let subject = self.one(first).within(Precedence::Loose);
                let lefts = [first].into_iter().chain(links.iter().map(|it| &it.1));
                let all =
                    lefts.zip(links).map(|(a, (it, b))| said(a, *it, b).said(Mood::Is, false));
                let chain = all.reduce(|all, next| phrase![all, ", which ", next]);
                Clause::fixed(phrase![subject, " ", chain.unwrap_or_default()])
            }
        }
    }

    fn general(&self, a: &Expr, comparison: Comparison, b: &Expr, focus: &Focus) -> Clause {
        let relation = comparison.relation;
        let are_truths = a.ty.is_one(Item::Truth) && b.ty.is_one(Item::Truth);
        if are_truths || comparison.compares == Compared::EffectiveTruths {
            if let (ExprKind::Truth(truth), false) = (&b.kind, relation.needs_order()) {
                return self.clause(a, focus).denied_if(*truth != (relation == Relation::Equal));
            }
            let side = |it: &Expr| match it.kind {
                ExprKind::Truth(_) => self.noun(it, focus, Need::One),
                _ => self.whether(it, focus),
            };
            return Clause::claim(side(a), comparing(a, comparison, b, side(b)));
        }
        let is_list = |it: &Expr| matches!(it.kind, ExprKind::Sequence(_) | ExprKind::Range(..));
        let is_steps = |it: &Expr| is_set(it) && matches!(it.kind, ExprKind::Steps(..));
        if is_set(b) && !is_list(b) && !is_set(a) || is_steps(b) && !is_steps(a) {
            return self.general(b, mirrored(comparison), a, focus);
        }
        let said = || comparing(a, comparison, b, self.any_value(b, relation, focus));
        match is_set(a) {
            true => self.some(a, focus, Some(said())),
            false => Clause::claim(self.noun(a, focus, Need::One), said()),
        }
    }

    fn any_value(&self, expr: &Expr, relation: Relation, focus: &Focus) -> Noun {
        // `differs from any` and `is greater than any` would be read as `every`.
        let any = if relation == Relation::Equal { "any " } else { "at least one " };
        let phrase = match expr.kind {
            _ if !is_set(expr) => return self.noun(expr, focus, Need::One),
            ExprKind::Name(id) if !self.is_set(id) => phrase![any, self.name(id)],
            _ => {
                phrase![any, "of ", self.noun(expr, focus, Need::All).within(Precedence::OpenEnded)]
            }
        };
        Noun::new(phrase, Precedence::OpenEnded)
    }

    pub(super) fn node_comparison(
        &self,
        a: &Expr,
        relation: NodeRelation,
        b: &Expr,
        focus: &Focus,
    ) -> Clause {
        let (verb, link) = match relation {
            NodeRelation::Same => ("is", "the very same node as "),
            NodeRelation::Before => ("starts", "earlier in the document than "),
            NodeRelation::After => ("starts", "later in the document than "),
        };
        let subject = self.only_value(a, focus);
        let other = self.only_value(b, focus).within(Precedence::Loose);
        Clause::claim(subject, Predicate::new(verb, phrase![link, other]))
    }
}

/// What is said of `a`, where `other` is the wording of `b`.
fn comparing(a: &Expr, comparison: Comparison, b: &Expr, other: Noun) -> Predicate {
    let Comparison { relation, operator, compares, .. } = comparison;
    let either = |item| a.ty.item == item || b.ty.item == item;
    let are_nodes = a.ty.kind == Kind::Nodes && b.ty.kind == Kind::Nodes;
    let scale = match compares {
        _ if compares == Compared::Dates || either(Item::Time) => Scale::Time,
        Compared::ByValue if operator == Operator::Single && are_nodes => Scale::Either,
        _ => Scale::Amount,
    };
    let remark = match compares {
        Compared::Texts if relation.needs_order() => " (compared as text)",
        Compared::Texts => "",
        // `eq` does not read a node as the other side's type, as `=` does.
        _ if operator == Operator::Value && (either(Item::Node) || either(Item::Untyped)) => {
            " (with the document's value taken as text, which only a text can be compared with)"
        }
        _ => "",
    };
    Predicate::comparing(relation, other, scale).followed_by(remark.into())
}

fn mirrored(comparison: Comparison) -> Comparison {
    Comparison { relation: comparison.relation.mirrored(), ..comparison }
}

/// Whether it is worded as a set, of which some item must do.
fn is_set(expr: &Expr) -> bool {
    expr.ty.count.may_repeat() || finds_nodes(expr) && !is_one(expr)
}

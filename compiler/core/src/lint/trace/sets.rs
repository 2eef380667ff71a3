//! Checks that take a set of nodes for something else: a comparison that any one node satisfies, and
//! a `UNIQUE` of one value or of whole records.
//!
//! Without a schema, the other rules are the evidence: what they loop over or add up can repeat, and
//! what they step into is a record.

use std::collections::{HashMap, HashSet};

use checkxml_runtime_core::document::Axis;
use checkxml_runtime_core::library::comparison::Relation;

use super::Tracer;
use super::value::Value;
use crate::catalogue::Known;
use crate::diagnostic::Diagnostic;
use crate::hir::{Expr, ExprKind, Operator, Start, ValueId};
use crate::lint::Warning;
use crate::lint::reading::conjuncts;
use crate::source::Span;

#[derive(Default)]
pub struct Sets {
    /// The nodes on each side of the comparisons in the present check.
    pub compared: HashMap<Span, Value>,
    shown: HashSet<Evidence>,
    /// Warnings that are given if any of their evidence turns up.
    suspected: Vec<(Vec<Evidence>, Diagnostic)>,
}

/// What the rules show of the nodes of a path without predicates.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Evidence {
    Repeats(ValueId),
    HasChildren(ValueId),
}

impl Sets {
    pub fn note(&mut self, evidence: Evidence) {
        self.shown.insert(evidence);
    }

    pub fn warnings(self) -> impl Iterator<Item = Diagnostic> {
        let is_shown = move |all: &[Evidence]| all.iter().any(|it| self.shown.contains(it));
        self.suspected.into_iter().filter(move |it| is_shown(&it.0)).map(|it| it.1)
    }
}

impl<'a> Tracer<'a> {
    /// Notes that the rules treat `set`, the value of `source`, as several nodes.
    pub(super) fn note_several(&mut self, set: &Value, source: &Expr) {
        // Schematron has no other way to get to a node than a loop.
        if !self.input.is_imported(source.span) && !is_single(self.input.resolved(source)) {
            self.sets.note(Evidence::Repeats(self.lineage.plain(set.id)));
        }
    }

    /// `CHECK #/order/line/quantity > 0#`, once `condition` has been traced.
    pub(super) fn satisfied_by_any(&mut self, condition: &'a Expr) {
        if self.input.is_ported(self.input.program.module(condition.span)) {
            return;
        }
        for whole in conjuncts(condition) {
            let Some((a, comparison, b)) = whole.comparisons().next() else { continue };
            let sides = match comparison.relation {
                _ if comparison.operator != Operator::General => continue,
                // Any other `=` asks whether a value is among the nodes, as is usual in Schematron.
                Relation::Equal
                    if !self.input.is_imported(whole.span)
                        && self.input.resolved(b).is_literal() =>
                {
                    vec![a]
                }
                Relation::Equal => continue,
                _ => vec![a, b],
            };
            sides.into_iter().for_each(|it| self.unless_one(it, whole));
        }
    }

    fn unless_one(&mut self, side: &Expr, whole: &Expr) {
        let Some(value) = self.sets.compared.remove(&side.span) else { return };
        let message = format!(
            "this holds as soon as one `{}` fits, whatever the others are",
            self.input.quoted(side)
        );
        let help = match self.input.is_imported(whole.span) {
            true => {
                "to check each, make them the context of a rule; if one is enough, use a predicate"
            }
            false => {
                "to check each, go through them with FORALL; if one is enough, say so with `EXISTS #…[…]#`"
            }
        };
        let warning = Warning::AnyNode.at(whole.span, message).help(help);
        if value.reach().is_some() {
            let mut value = self.at_most_one(Value { reads: Vec::new(), ..value }, side.span);
            self.drop_guarded(&mut value);
            self.warnings.extend((!value.reads.is_empty()).then_some(warning));
            return;
        }
        let (start, steps) = match &side.kind {
            ExprKind::Steps(start, steps) => (matches!(start, Start::Value(_)), &steps[..]),
            ExprKind::Name(_) => (true, &[][..]),
            _ => return,
        };
        // An author who picks among nodes is trusted to pick one.
        let last = Vec::from_iter(steps.iter().rev().take_while(|it| it.predicates.is_empty()));
        let searches =
            last.iter().any(|it| matches!(it.axis, Axis::Descendant | Axis::DescendantOrSelf));
        if searches && !self.input.is_imported(whole.span) {
            self.warnings.push(warning);
            return;
        }
        let paths = self
            .lineage
            .with_sources(value.id)
            .take(last.len() + usize::from(start && last.len() == steps.len()));
        let paths =
            paths.filter(|it| self.lineage.source(*it).is_some() && !self.lineage.is_filter(*it));
        let evidence = paths.map(|it| Evidence::Repeats(self.lineage.plain(it))).collect();
        self.sets.suspected.push((evidence, warning));
    }

    /// `CHECK UNIQUE line#@sku#`, where `set` is the value of `source`.
    pub(super) fn unique_of_one(&mut self, set: &Value, source: &Expr) {
        let shown = self.input.quoted(source);
        let is_one = set.nodes().map_or(!source.ty.count.may_repeat(), |it| !it.count.repeats())
            || (matches!(&source.kind, ExprKind::Path(path) if path.start.is_none() && is_single(&path.body)));
        let (message, help) = if self.input.resolved(source).arguments_of(Known::Distinct).is_some()
        {
            (
                format!("`{shown}` has already dropped the values that repeat"),
                "give UNIQUE the values themselves",
            )
        } else if is_one && self.frame.is_general() {
            (
                format!("`{shown}` is one value at most, so it cannot repeat"),
                "give UNIQUE all the values at once, outside any loop over them, as in `#/order/line/@sku#`",
            )
        } else {
            return;
        };
        self.warnings.push(Warning::WeakUnique.at(source.span, message).help(help));
    }

    /// `CHECK UNIQUE #/order/line#`, where `keys` is the value of `source`.
    pub(super) fn unique_records(&mut self, keys: &Value, source: &Expr) {
        let message = format!(
            "this compares all the text inside each `{}`, so a difference anywhere in it hides a repeat",
            self.input.quoted(source)
        );
        let help =
            "name the key, as in `#/order/line/@sku#`, or list its parts: `[…, …] FOR x IN …`";
        let warning = Warning::WeakUnique.at(source.span, message).help(help);
        let kinds = Vec::from_iter(self.values(keys).map(|it| it.is_record));
        if kinds.is_empty() {
            let item = self.lineage.item(keys.id);
            let evidence = [keys.id, item].map(|it| Evidence::HasChildren(self.lineage.plain(it)));
            self.sets.suspected.push((evidence.into(), warning));
        } else if kinds.iter().all(|it| *it) {
            self.warnings.push(warning);
        }
    }
}

/// Whether `path` is the root element or one of its attributes.
fn is_single(path: &Expr) -> bool {
    let ExprKind::Steps(Start::Root, steps) = &path.kind else { return false };
    steps.split_first().is_none_or(|(root, rest)| {
        root.axis == Axis::Child && rest.iter().all(|it| !it.count().may_repeat())
    })
}

//! The details of a finding: the values inside a condition's paths, the item that settled a test of
//! many, and the code that a wrong value is nearest to.
//!
//! Each detail is an expression of its own, lowered from the typed tree a second time, so a check
//! that holds does no work for it. It reads no node that the condition does not read, so it never
//! keeps a document from being checked in chunks.

mod codes;
mod paths;

use super::Lowerer;
use crate::catalogue::{self, Known, Operation};
use crate::hir::{self, DeclarationId, ExprKind};
use crate::ir::{Clause, Expr, Gather, Loop, Variable};

/// No further part of a condition is looked into once it has this many details.
const MOST_DETAILS: usize = 24;

enum Detail {
    /// A source text with its value. It can be moved into a loop, to show the value for each item.
    Operand(String, Expr),
    /// Any other, as the text that `library::details` makes.
    Finished(Expr),
}

/// The truth value that a part of a condition needs for the check to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Wanted(bool);

impl Lowerer<'_> {
    /// The details of `condition`, but for the operands that the finding has in `known`.
    pub(super) fn details(&mut self, condition: &hir::Expr, known: &[(String, Expr)]) -> Vec<Expr> {
        if self.hir.makes_checks(condition) {
            return Vec::new();
        }
        let mut details = Vec::new();
        self.unnoted(|this| this.explain(condition, Wanted(true), &mut details));
        details.retain(|it| known.iter().all(|(label, _)| !it.is_labelled(label)));
        details.into_iter().map(Detail::finished).collect()
    }

    /// The items of the loops around that pass over values. A node is told by the finding's place.
    pub(super) fn loop_keys(&self, known: &[(String, Expr)]) -> Vec<Expr> {
        let key = |id: &DeclarationId| {
            let (name, item) = (&self.hir[*id].name.text, Expr::Local(self.frame.locals[id].0));
            let is_new = known.iter().all(|(label, _)| label != name);
            is_new.then(|| labelled(&catalogue::SHOW_KEY, name, [item]))
        };
        self.frame.keys.iter().filter_map(key).collect()
    }

    /// Adds the details of an expression of the rules. Its own operands are noted as it is lowered.
    fn explain(&mut self, source: &hir::Expr, wanted: Wanted, details: &mut Vec<Detail>) {
        if details.len() >= MOST_DETAILS {
            return;
        }
        match &source.kind {
            ExprKind::Path(path) => self.explain_path(path, wanted, details),
            ExprKind::Not(inner) => self.explain(inner, Wanted(!wanted.0), details),
            ExprKind::And(parts) if wanted.0 => self.explain_parts(parts, wanted, details),
            ExprKind::Or(parts) if !wanted.0 => self.explain_parts(parts, wanted, details),
            ExprKind::For { .. } | ExprKind::Exists(_) => {}
            _ if let Some([list]) = source.arguments_of(Known::All) => {
                self.explain_settled(source, list, false, details)
            }
            _ if let Some([list]) = source.arguments_of(Known::Any) => {
                self.explain_settled(source, list, true, details)
            }
            _ => source.operands().into_iter().for_each(|it| self.explain(it, wanted, details)),
        }
        if let Some(lookup) = codes::Lookup::of(source, wanted, self.sources) {
            let label = self.quoted(lookup.value.span);
            details.extend(lookup.suggestion(&label, self, |it| it, Self::expression));
        }
    }

    /// The parts of an `AND` that must hold, or of an `OR` that must not. A path after a test of
    /// existence is explained only if that test lets it be reached.
    fn explain_parts(&mut self, parts: &[hir::Expr], wanted: Wanted, details: &mut Vec<Detail>) {
        let mut guards = Vec::new();
        for part in parts {
            if is_existence_test(part) {
                guards.push(part);
                continue;
            }
            let mut own = Vec::new();
            if details.len() < MOST_DETAILS {
                self.explain(part, wanted, &mut own);
            }
            if guards.is_empty() || own.is_empty() {
                own.into_iter().for_each(|it| it.add_to(details));
            } else {
                let passed = guards.iter().map(|it| is(self.condition(it), wanted.0)).collect();
                details.push(Detail::Finished(only_if(Expr::And(passed), joined(own))));
            }
        }
    }

    /// `all` or `any`, which the first item of `list` that is `settling` gives that result.
    fn explain_settled(
        &mut self,
        call: &hir::Expr,
        list: &hir::Expr,
        settling: bool,
        details: &mut Vec<Detail>,
    ) {
        let named = if let ExprKind::Name(id) = list.kind { self.hir[id].value() } else { None };
        let source = named.filter(|it| !self.hir.makes_checks(it)).unwrap_or(list);
        let (item, of, tests, shown) = match &source.kind {
            ExprKind::For { value, over } => {
                let of = self.expression(&over.set);
                let item = self.bind(over.item, &of, Vec::new());
                let filter = over.filter.as_ref().map(|it| self.condition(it));
                let (test, operands) = self.with_operands(|this| this.condition(value));
                let name = &self.hir[over.item].name.text;
                let mut shown = vec![Detail::item(name, Expr::Local(item))];
                let others = operands.into_iter().filter(|(label, _)| label != name);
                shown.extend(others.map(|(label, value)| Detail::Operand(label, value)));
                self.explain(value, Wanted(!settling), &mut shown);
                (item, of, filter.into_iter().chain([is(test, settling)]).collect(), shown)
            }
            _ if list.ty.is_nodes() => {
                let of = self.expression(list);
                let item = self.holder("item", &of);
                let test = is(Expr::call(&catalogue::TRUTH, [Expr::Local(item)]), settling);
                let label = format!("the first {settling} item of {}", self.quoted(list.span));
                (item, of, vec![test], vec![Detail::item(&label, Expr::Local(item))])
            }
            _ => return self.explain(list, Wanted(!settling), details),
        };
        let items = Clause::Items { item, of, position: None, size: None };
        let clauses = [items].into_iter().chain(tests.into_iter().map(Clause::Where)).collect();
        let search = gathered(clauses, joined(shown), Gather::Nth(1));
        details.push(Detail::Finished(only_if(is(self.condition(call), settling), search)));
    }
}

impl Detail {
    fn item(label: &str, item: Expr) -> Self {
        Self::Finished(labelled(&catalogue::SHOW_ITEM, label, [item]))
    }

    fn is_labelled(&self, label: &str) -> bool {
        matches!(self, Self::Operand(own, _) if own == label)
    }

    /// Adds it, unless it is there already. A label that is cut short may stand for several operands.
    fn add_to(self, details: &mut Vec<Self>) {
        let is_known = matches!(&self, Self::Operand(label, _)
            if !label.ends_with('…') && details.iter().any(|it| it.is_labelled(label)));
        details.extend((!is_known).then_some(self));
    }

    fn reads(&self, variable: Variable) -> bool {
        let (Self::Operand(_, expr) | Self::Finished(expr)) = self;
        expr.any(&|it| it.variable() == Some(variable))
    }

    /// The same detail, with its expression inside another.
    fn map(self, enclose: impl FnOnce(Expr) -> Expr) -> Self {
        match self {
            Self::Operand(label, value) => Self::Operand(label, enclose(value)),
            Self::Finished(text) => Self::Finished(enclose(text)),
        }
    }

    fn finished(self) -> Expr {
        match self {
            Self::Operand(label, value) => labelled(&catalogue::SHOW_OPERAND, &label, [value]),
            Self::Finished(text) => text,
        }
    }
}

/// Whether it only asks which nodes there are.
fn is_existence_test(source: &hir::Expr) -> bool {
    match &source.kind {
        ExprKind::Exists(_) => true,
        ExprKind::Not(_) | ExprKind::Boolean(_) | ExprKind::And(_) | ExprKind::Or(_) => {
            source.operands().into_iter().all(is_existence_test)
        }
        _ => source.dialect != hir::Dialect::Rules && source.ty.is_nodes(),
    }
}

fn labelled<const N: usize>(show: &'static Operation, label: &str, values: [Expr; N]) -> Expr {
    Expr::call(show, Vec::from_iter([Expr::Text(label.to_owned())].into_iter().chain(values)))
}

/// One text for all the details that can be worked out.
fn joined(details: Vec<Detail>) -> Expr {
    let parts = details.into_iter().map(|it| Expr::OrNothing(Box::new(it.finished())));
    Expr::call(&catalogue::JOIN_DETAILS, Vec::from_iter(parts))
}

fn is(truth: Expr, value: bool) -> Expr {
    if value { truth } else { truth.negated() }
}

fn only_if(condition: Expr, details: Expr) -> Expr {
    Expr::If(Box::new(condition), Box::new(details), Box::default())
}

fn gathered(clauses: Vec<Clause>, result: Expr, gather: Gather) -> Expr {
    Expr::Loop(Box::new(Loop { clauses, result, gather, hoisted: Vec::new(), context: None }))
}

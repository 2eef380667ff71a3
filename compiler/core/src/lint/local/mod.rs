//! The warnings that one expression shows by itself. A new one is a function in [`LINTS`].

mod comparisons;
mod literals;
mod patterns;

use super::reading::conjuncts;
use super::{Input, Warning};
use crate::catalogue::Known;
use crate::diagnostic::Diagnostic;
use crate::hir::{Dialect, Expr, ExprKind, Statement, StatementKind};
use crate::source::Span;

/// Each is asked about every expression of the rules, inside paths too.
const LINTS: &[fn(&Expr, Input<'_>) -> Option<Diagnostic>] = &[
    path_round,
    path_division,
    comparisons::chained,
    comparisons::with_truth,
    comparisons::unquoted_truth,
    comparisons::bare_literal,
    comparisons::unequal_to_any,
    comparisons::with_itself,
    comparisons::counted_condition,
    literals::joined_list,
    literals::impossible_text,
    literals::ordered_text,
    literals::unquoted_date,
    literals::position_zero,
    patterns::lone_anchor,
    patterns::denied_word,
    patterns::foreign,
    patterns::loose,
    patterns::as_text,
];

pub fn warnings(input: Input<'_>) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for item in input.own_modules().filter(|it| !input.is_ported(it)).flat_map(|it| &it.items) {
        item.visit_expressions(&mut |expr| {
            found.extend(LINTS.iter().filter_map(|lint| lint(expr, input)));
        });
        item.visit_statements(&mut |it| found.extend(by_role(it, input)));
    }
    found
}

/// The warnings that depend on what a statement does with a condition.
fn by_role(statement: &Statement, input: Input<'_>) -> Vec<Diagnostic> {
    let choosing = match &statement.kind {
        StatementKind::Check { condition, .. } => {
            let all = conjuncts(condition).into_iter();
            return all.filter_map(|it| patterns::unanchored(it, input)).collect();
        }
        StatementKind::If { branches, .. } => branches.iter().map(|it| &it.condition).collect(),
        StatementKind::Forall { over, .. } | StatementKind::Unique { over: Some(over), .. } => {
            Vec::from_iter(&over.filter)
        }
        _ => Vec::new(),
    };
    choosing.into_iter().filter_map(|it| patterns::plain_word(it, input)).collect()
}

/// `#round(x)#`. Schematron has no other `round` to confuse it with.
fn path_round(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let ExprKind::Call { function, name, .. } = expr.kind else { return None };
    if !function.is(Known::Round) || expr.dialect == Dialect::Rules || input.is_imported(name) {
        return None;
    }
    let message = "inside a path, `round` takes -2.5 to -2, and not to -3";
    let help = "round outside the path, as in `round(#…#)`, where halves go away from zero";
    Some(Warning::PathRound.at(name, message).help(help))
}

/// `#total / quantity#`: a `/` with one space on each side.
fn path_division(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let before = |step: Span| Span { end: step.start.max(expr.span.start), ..expr.span };
    let is_divisor = |step: &Span| {
        let dividend = input.sources.text(before(*step)).strip_suffix(" / ");
        dividend.is_some_and(|it| !it.ends_with(char::is_whitespace))
    };
    let divisor = match &expr.kind {
        ExprKind::Apply { each, .. } => Some(each.span).filter(is_divisor),
        ExprKind::Steps(_, steps) => steps.iter().map(|it| it.span).find(is_divisor),
        _ => None,
    }?;
    let slash = Span { start: divisor.start - 2, end: divisor.start - 1, ..divisor };
    let mut place = "inside a path".to_owned();
    if input.is_imported(slash) {
        // The importer turns line breaks into spaces, so the schema itself must have these.
        let written = input.sources.text(input.origin(slash));
        let whole = input.sources.text(expr.span.to(divisor));
        place = format!("in `{}`", Some(whole).filter(|it| written.contains(it))?);
    }
    let message = format!("{place}, `/` takes a step and does not divide");
    let help = "write `div` to divide, or leave out the spaces";
    Some(Warning::PathDivision.at(slash, message).help(help))
}

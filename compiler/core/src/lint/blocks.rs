//! Statements that check less than they seem to: blocks with no check, rules that no phase runs,
//! and loops that skip an item for nothing.

use std::collections::{BTreeSet, HashSet};

use super::{Input, Warning};
use crate::diagnostic::{Diagnostic, counted};
use crate::hir::{ExprKind, Statement, StatementKind};
use crate::source::Span;

pub fn warnings(input: Input<'_>) -> Vec<Diagnostic> {
    let files: BTreeSet<usize> = input.program.phases.iter().map(|it| it.name.span.file).collect();
    let mut found = Vec::from_iter(files.into_iter().flat_map(|it| outside_phases(it, input)));
    for module in input.own_modules().filter(|it| !input.is_ported(it)) {
        let mut with_previous = HashSet::new();
        for item in &module.items {
            // In Schematron, a rule with no assertion keeps its nodes from later rules.
            for statement in item.statements().iter().filter(|it| !input.is_imported(it.span)) {
                has_effect(statement, input, &mut found);
            }
            item.visit_expressions(&mut |expr| {
                if let ExprKind::Previous(item) = expr.kind {
                    with_previous.insert(item);
                }
            });
            item.visit_statements(&mut |statement| {
                if let StatementKind::Forall { over, except_first: true, heading, .. } = &statement.kind
                    && !with_previous.contains(&over.item)
                {
                    let name = &input.program[over.item].name.text;
                    let message = format!("EXCEPTFIRST leaves the first item unchecked, and nothing reads `PREV {name}`");
                    let help = format!("compare with `PREV {name}`, or remove EXCEPTFIRST");
                    found.push(Warning::SkippedFirst.at(*heading, message).help(help));
                }
            });
        }
    }
    found
}

/// Whether `statement` can check or return. Warns of the outermost blocks that cannot.
fn has_effect(statement: &Statement, input: Input<'_>, found: &mut Vec<Diagnostic>) -> bool {
    let before = found.len();
    let is_needed = statement.inner().fold(false, |any, it| has_effect(it, input, found) | any)
        || statement.is_check()
        || matches!(statement.kind, StatementKind::Return(_))
        || statement.expressions().into_iter().any(|it| input.program.makes_checks(it));
    let (span, what): (Span, String) = match &statement.kind {
        _ if is_needed => return true,
        StatementKind::Rule { rule, .. } => {
            let id = &input.program[*rule].id;
            (id.span, format!("the RULE `{}`", id.text))
        }
        // The RULE inside says more.
        _ if statement.inner().any(|it| matches!(it.kind, StatementKind::Rule { .. })) => {
            return false;
        }
        StatementKind::Forall { heading, .. } => (*heading, "this FORALL".to_owned()),
        StatementKind::If { branches, .. } => {
            (branches.first().map_or(statement.span, |it| it.heading), "this IF".to_owned())
        }
        _ => return false,
    };
    found.truncate(before);
    let message = format!("{what} has no CHECK, so every document passes it");
    found.push(
        Warning::EmptyBlock
            .at(span, message)
            .help("write a CHECK between its braces, or remove it"),
    );
    false
}

/// A single phase that is not the default is a short run beside the full one, and leaves rules out
/// on purpose. So do the phases of published Schematron, unless one is the default.
fn outside_phases(file: usize, input: Input<'_>) -> Vec<Diagnostic> {
    let all = &input.program.phases;
    let phases = Vec::from_iter(all.iter().filter(|it| it.name.span.file == file));
    let has_default = phases.iter().any(|it| it.is_default);
    let is_imported = phases.iter().any(|it| input.is_imported(it.name.span));
    if !has_default && (phases.len() < 2 || is_imported) {
        return Vec::new();
    }
    let uses = &input.program.modules[file].uses;
    let is_own = |it: Span| it.file == file || (uses.contains(&it.file) && !input.is_imported(it));
    let mut seen: HashSet<&str> =
        all.iter().flat_map(|it| &it.rules).map(|it| it.0.text.as_str()).collect();
    let left = Vec::from_iter(
        input
            .program
            .rules
            .iter()
            .map(|it| &it.id)
            .filter(|it| is_own(it.span) && seen.insert(&it.text)),
    );
    let when = if has_default { "with `--phase '#ALL'`" } else { "when no phase is chosen" };
    if is_imported {
        let warning = left.first().map(|id| {
            let all = match left.len() {
                1 => String::new(),
                count => format!(" ({} in all)", counted(count, "such assertion")),
            };
            let message =
                format!("no phase has the pattern of this assertion, so it runs only {when}{all}");
            Warning::NoPhase.at(id.span, message).help("name its pattern in an `active` of a phase")
        });
        return Vec::from_iter(warning);
    }
    Vec::from_iter(left.into_iter().map(|id| {
        let message = format!("`{}` is in no PHASE, so it runs only {when}", id.text);
        Warning::NoPhase.at(id.span, message).help("add it to each PHASE that should run it")
    }))
}

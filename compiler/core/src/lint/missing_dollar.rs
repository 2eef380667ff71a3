//! A name of the rules that a path uses without its `$`, so that it is taken for an element.

use std::collections::{HashMap, HashSet};

use checkxml_runtime_core::document::Axis;

use super::{Input, Warning};
use crate::diagnostic::Diagnostic;
use crate::hir::{Expr, ExprKind, Module, NodeTest, Start, Step};
use crate::source::Span;

pub fn warnings(input: Input<'_>) -> Vec<Diagnostic> {
    // A schema tells for sure whether there is such an element.
    if !input.schemas.is_empty() {
        return Vec::new();
    }
    // By file and name: where each can be seen.
    let mut scopes: HashMap<(usize, &str), Vec<Option<Span>>> = HashMap::new();
    for declaration in input.program.declarations.iter().filter(|it| it.definition().is_none()) {
        if let Some(name) = input.written_name(declaration) {
            let key = (declaration.name.span.file, name.text.as_str());
            scopes.entry(key).or_default().push(declaration.scope);
        }
    }
    let warning = |step: Span| {
        let name = input.sources.text(step);
        scopes.get(&(step.file, name))?.iter().find(|it| it.is_none_or(|it| it.holds(step)))?;
        let (that, the) = input.worded(("name of the rules", "name"), ("variable", "variable"));
        let message = format!("this looks for an element `{name}`, and does not read that {that}");
        let help = format!("write `${name}` for the {the}, or `./{name}` for the element");
        Some(Warning::MissingDollar.at(step, message).help(help))
    };
    let modules = input.own_modules().filter(|it| !input.is_ported(it) && !scopes.is_empty());
    modules.flat_map(suspects).filter_map(warning).collect()
}

/// The first steps of relative paths that are compared with each other, if no other step in the
/// file has the same name.
fn suspects(module: &Module) -> Vec<Span> {
    let (mut suspects, mut elements) = (HashMap::new(), HashSet::new());
    let is_relative =
        |it: &Expr| matches!(it.kind, ExprKind::Focus | ExprKind::Steps(Start::Focus, _));
    for item in &module.items {
        // A comparison is visited before its sides.
        item.visit_expressions(&mut |expr| {
            for (a, _, b) in expr.comparisons().filter(|it| is_relative(it.0) && is_relative(it.2))
            {
                let steps = [a, b].into_iter().filter_map(leading_step);
                suspects.extend(steps.filter_map(|it| Some((it.span, element(it)?))));
            }
            if let ExprKind::Steps(_, steps) = &expr.kind {
                let others = steps.iter().filter(|it| !suspects.contains_key(&it.span));
                elements.extend(others.filter_map(element));
            }
        });
    }
    let mut left =
        Vec::from_iter(suspects.iter().filter(|it| !elements.contains(it.1)).map(|it| *it.0));
    left.sort();
    left
}

/// The first step, unless `./` stands before it.
fn leading_step(path: &Expr) -> Option<&Step> {
    let ExprKind::Steps(_, steps) = &path.kind else { return None };
    steps.first().filter(|it| it.span.start == path.span.start)
}

fn element(step: &Step) -> Option<&str> {
    let NodeTest::Name(name) = &step.test else { return None };
    name.local.as_deref().filter(|_| name.prefix.is_none() && step.axis != Axis::Attribute)
}

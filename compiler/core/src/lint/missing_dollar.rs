//! A name of the rules that a path uses without its `$`, so that it is taken for an element.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::reading::{element_test, visit_with_focus};
use super::{Input, Warning};
use crate::diagnostic::Diagnostic;
use crate::hir::{Declaration, DeclarationKind, Expr, ExprKind, Module, Start, Step};
use crate::source::Span;

pub fn warnings(input: Input<'_>) -> Vec<Diagnostic> {
    // A schema tells for sure whether there is such an element.
    if !input.schemas.is_empty() {
        return Vec::new();
    }
    // By file and name, and then by where each can first be seen.
    let mut declared: HashMap<(usize, String), BTreeMap<usize, &Declaration>> = HashMap::new();
    for declaration in input.program.declarations.iter().filter(|it| it.definition().is_none()) {
        let written = input.written_name(declaration).map(|it| it.text);
        let is_of_path = input.sources.text(declaration.name.span).starts_with('$');
        if let Some(name) = written.or_else(|| is_of_path.then(|| declaration.name.text.clone())) {
            let namesakes = declared.entry((declaration.name.span.file, name)).or_default();
            namesakes.insert(declaration.scope.map_or(0, |it| it.start), declaration);
        }
    }
    let mut found = Vec::new();
    for module in input.own_modules().filter(|it| !input.is_ported(it) && !declared.is_empty()) {
        let steps = Steps::of(module);
        found.extend(steps.suspects.iter().filter_map(|(span, suspect)| {
            let name = input.sources.text(*span);
            let namesakes = declared.get(&(span.file, name.to_owned()))?;
            let mut nearest = namesakes
                .range(..=span.start)
                .next_back()
                .into_iter()
                .chain(namesakes.first_key_value());
            let (_, declaration) =
                nearest.find(|it| it.1.scope.is_none_or(|it| it.holds(*span)))?;
            // The item of a loop is often named after its element, which is then known to be elsewhere.
            let is_misplaced = matches!(declaration.kind, DeclarationKind::Item)
                && declaration.name.span.start < span.start
                && suspect.is_some_and(|holder| !steps.nested.contains(&(holder, name)));
            if steps.elements.contains(name) && !is_misplaced {
                return None;
            }
            let (that, the) = match input.is_imported(*span) {
                true => ("variable", "variable"),
                false => ("name of the rules", "name"),
            };
            let message =
                format!("this looks for an element `{name}`, and does not read that {that}");
            let help = format!("write `${name}` for the {the}, or `./{name}` for the element");
            Some(Warning::MissingDollar.at(*span, message).help(help))
        }));
    }
    found
}

/// The steps of a file that name an element with no prefix.
#[derive(Default)]
struct Steps<'a> {
    /// The first steps of relative paths that are worked out together with another relative path,
    /// each with the element in whose predicate it stands.
    suspects: BTreeMap<Span, Option<&'a str>>,
    /// The names of the others.
    elements: HashSet<&'a str>,
    /// Each element that the others look for directly in another, after that other.
    nested: HashSet<(&'a str, &'a str)>,
}

impl<'a> Steps<'a> {
    fn of(module: &'a Module) -> Self {
        let mut all = Self::default();
        // An operator is visited before its operands.
        visit_with_focus(module, &mut |expr, focus| {
            let holder = focus.and_then(Step::local_name);
            match &expr.kind {
                ExprKind::Compare(..) | ExprKind::Arithmetic(..) | ExprKind::Call { .. } => {
                    let paths =
                        Vec::from_iter(expr.operands().into_iter().filter_map(relative_path));
                    let steps = paths
                        .iter()
                        .filter_map(|it| leading_step(it))
                        .filter(|it| paths.len() > 1 && element(it).is_some());
                    all.suspects.extend(steps.map(|it| (it.span, holder)));
                }
                ExprKind::Steps(start, steps) => {
                    let first = holder.filter(|_| matches!(start, Start::Focus));
                    let holders = [first].into_iter().chain(steps.iter().map(Step::local_name));
                    for (step, holder) in steps.iter().zip(holders) {
                        if let Some(name) =
                            element(step).filter(|_| !all.suspects.contains_key(&step.span))
                        {
                            all.elements.insert(name);
                            all.nested.extend(holder.map(|it| (it, name)));
                        }
                    }
                }
                _ => {}
            }
        });
        all
    }
}

/// The relative path that `operand` is, or that it only converts, as in `number(price)`.
fn relative_path(operand: &Expr) -> Option<&Expr> {
    match &operand.kind {
        ExprKind::Focus | ExprKind::Steps(Start::Focus, _) => Some(operand),
        ExprKind::Cast { value, .. } => relative_path(value),
        ExprKind::Call { arguments, .. } if arguments.len() == 1 => relative_path(&arguments[0]),
        _ => None,
    }
}

/// The first step, unless `./` stands before it.
fn leading_step(path: &Expr) -> Option<&Step> {
    let ExprKind::Steps(_, steps) = &path.kind else { return None };
    steps.first().filter(|it| it.span.start == path.span.start)
}

fn element(step: &Step) -> Option<&str> {
    element_test(step).filter(|it| it.prefix.is_none())?.local.as_deref()
}

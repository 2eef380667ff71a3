//! What many warnings ask of an expression: the literal behind it, its conjuncts, and the step
//! that gives it its focus.

use checkxml_runtime_core::document::Axis;

use super::Input;
use crate::hir::{DeclarationKind, Dialect, Expr, ExprKind, Module, NameTest, NodeTest, Step};

/// So many names are followed, so many items of a named list are read, and a named text is read up
/// to so many bytes. Each use of a name then takes a fixed time.
const MOST_NAMES: usize = 8;
const MOST_ITEMS: usize = 64;
const MOST_BYTES: usize = 500;

impl<'a> Input<'a> {
    /// `expr` as it is written, for a message.
    pub(super) fn quoted(self, expr: &Expr) -> String {
        self.sources.clipped(expr.span, 60)
    }

    /// Whether its author wrote `expr` in the rules' own notation, and not in XPath.
    pub(super) fn is_outside_paths(self, expr: &Expr) -> bool {
        expr.dialect == Dialect::Rules && !self.is_imported(expr.span)
    }

    /// What `expr` stands for, behind names and `#` signs. A parameter stands for its default.
    pub(super) fn resolved<'e>(self, expr: &'e Expr) -> &'e Expr
    where
        'a: 'e,
    {
        let behind = |it: &&'e Expr| match &it.kind {
            ExprKind::Path(path) => Some(&path.body),
            ExprKind::Name(name) => match &self.program[*name].kind {
                DeclarationKind::Value(value) | DeclarationKind::Parameter(value) => Some(&**value),
                _ => None,
            },
            _ => None,
        };
        std::iter::successors(Some(expr), behind).take(MOST_NAMES).last().unwrap_or(expr)
    }

    pub(super) fn short_text<'e>(self, expr: &'e Expr) -> Option<&'e str>
    where
        'a: 'e,
    {
        self.resolved(expr).as_text().filter(|it| it.len() <= MOST_BYTES)
    }

    /// The literal texts that `expr` is, or that it lists.
    pub(super) fn texts<'e>(self, expr: &'e Expr) -> impl Iterator<Item = &'e Expr>
    where
        'a: 'e,
    {
        let expr = self.resolved(expr);
        let items = match &expr.kind {
            ExprKind::List(items) | ExprKind::Sequence(items) => items,
            _ => std::slice::from_ref(expr),
        };
        items
            .iter()
            .take(MOST_ITEMS)
            .filter(|it| it.as_text().is_some_and(|it| it.len() <= MOST_BYTES))
    }

    /// Each value of which `expr` itself asks whether it is equal to a literal text, with that text.
    pub(super) fn equated_texts<'e>(self, expr: &'e Expr) -> Vec<(&'e Expr, &'e Expr)>
    where
        'a: 'e,
    {
        let pairs = equated(expr).into_iter();
        pairs.flat_map(|(subject, other)| self.texts(other).map(move |it| (subject, it))).collect()
    }
}

/// The sides of the equalities, inequalities or `IN` that `expr` is, each pair both ways round.
pub fn equated(expr: &Expr) -> Vec<(&Expr, &Expr)> {
    if let ExprKind::In { value, set, .. } = &expr.kind {
        return vec![(value, set), (set, value)];
    }
    let equalities = expr.comparisons().filter(|it| !it.1.relation.needs_order());
    equalities.flat_map(|(a, _, b)| [(a, b), (b, a)]).collect()
}

/// The parts of `condition` that must each hold, inside a path too.
pub fn conjuncts(condition: &Expr) -> Vec<&Expr> {
    match &condition.kind {
        ExprKind::And(all) => all.iter().flat_map(conjuncts).collect(),
        ExprKind::Path(path) => conjuncts(&path.body),
        ExprKind::Boolean(operand) => conjuncts(operand),
        _ => vec![condition],
    }
}

/// Visits every expression of `module`, each with the step in whose predicate it has its focus.
pub fn visit_with_focus<'t>(
    module: &'t Module,
    visitor: &mut impl FnMut(&'t Expr, Option<&'t Step>),
) {
    fn visit<'t>(
        expr: &'t Expr,
        focus: Option<&'t Step>,
        visitor: &mut impl FnMut(&'t Expr, Option<&'t Step>),
    ) {
        visitor(expr, focus);
        let operands = expr.operands();
        operands.iter().for_each(|it| visit(it, focus, visitor));
        if let ExprKind::Steps(_, steps) = &expr.kind {
            for step in steps {
                step.predicates.iter().for_each(|it| visit(&it.test, Some(step), visitor));
            }
        } else {
            expr.children()[operands.len()..].iter().for_each(|it| visit(it, None, visitor));
        }
    }
    for item in &module.items {
        item.visit_statements(&mut |statement| {
            statement.expressions().into_iter().for_each(|it| visit(it, None, visitor));
        });
    }
}

/// Visits every step of `module`.
pub fn visit_steps<'t>(module: &'t Module, visitor: &mut impl FnMut(&'t Step)) {
    for item in &module.items {
        item.visit_expressions(&mut |expr| {
            if let ExprKind::Steps(_, steps) = &expr.kind {
                steps.iter().for_each(&mut *visitor);
            }
        });
    }
}

/// The name that `step` asks of an element.
pub fn element_test(step: &Step) -> Option<&NameTest> {
    let NodeTest::Name(name) = &step.test else { return None };
    (!matches!(step.axis, Axis::Attribute | Axis::Namespace)).then_some(name)
}

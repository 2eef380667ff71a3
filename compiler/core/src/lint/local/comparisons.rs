//! Comparisons and conditions to which XPath gives another meaning than a reader does.

use checkxml_runtime_core::library::comparison::Relation;

use crate::catalogue::Known;
use crate::diagnostic::Diagnostic;
use crate::hir::{Compared, Comparison, Dialect, Expr, ExprKind, Operator, Start};
use crate::lint::{Input, Warning};
use crate::source::Span;
use crate::types::Item;

/// `#0 < price < 100#`
pub fn chained(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let (a, comparison, b) = in_path(expr)?;
    let is_link = |inner: &Expr, other: &Expr| {
        let between = Span { start: a.span.end, end: b.span.start.max(a.span.end), ..expr.span };
        let is_grouped = input.sources.text(between).contains(['(', ')']);
        matches!(inner.kind, ExprKind::Compare(..))
            && other.ty.item != Item::Truth
            && (!is_grouped || comparison.relation.needs_order())
    };
    let (inner, other) = [(a, b), (b, a)].into_iter().find(|it| is_link(it.0, it.1))?;
    let message = format!(
        "XPath has no chains: this compares `{}` with the true or false of `{}`",
        input.quoted(other),
        input.quoted(inner)
    );
    let help = "write two comparisons with `and` between them";
    Some(Warning::ChainedComparison.at(expr.span, message).help(help))
}

/// `#@paid = false()#`, and `#not(@unit) = 'kg'#`
pub fn with_truth(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let (a, comparison, b) = in_path(expr)?;
    if comparison.compares != Compared::EffectiveTruths {
        return None;
    }
    let (truth, other) = if a.ty.is_one(Item::Truth) { (a, b) } else { (b, a) };
    let (shown, is_fixed) =
        (input.quoted(other), matches!(input.resolved(truth).kind, ExprKind::Truth(_)));
    let (message, help) = match other.ty.item {
        Item::Node if is_fixed => (
            format!("this asks whether `{shown}` is there, and not whether it says true or false"),
            format!(
                "compare its text, as in `{shown} = 'false'`; for its absence, write `not({shown})`"
            ),
        ),
        Item::Text if is_fixed && !other.is_literal() => (
            format!("this asks whether `{shown}` is empty, and not whether it says true or false"),
            "compare it with a text, such as `'false'`".to_owned(),
        ),
        // `chained` has the better words for a comparison.
        Item::Text if other.is_literal() && !matches!(truth.kind, ExprKind::Compare(..)) => (
            format!(
                "`{}` is true or false, so `{shown}` only counts as empty or not",
                input.quoted(truth)
            ),
            "look over the brackets, as in `not(a = 'x')`, or compare with `true()` or `false()`"
                .to_owned(),
        ),
        _ => return None,
    };
    Some(Warning::TruthComparison.at(expr.span, message).help(help))
}

/// `#@paid = false#`
pub fn unquoted_truth(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let (a, _, b) = in_path(expr)?;
    let is_word = |side: &&Expr| {
        let written = input.sources.text(side.span);
        matches!(side.kind, ExprKind::Steps(..))
            && ["true", "false"].iter().any(|it| written.eq_ignore_ascii_case(it))
    };
    let side = [b, a].into_iter().find(is_word)?;
    let word = input.quoted(side);
    let message = format!("this looks for an element called `{word}`");
    let help =
        format!("write `'{}'` for the text, or `./{word}` for the element", word.to_lowercase());
    Some(Warning::TruthComparison.at(side.span, message).help(help))
}

/// `#@unit = 'kg' or 'g'#`, and `#line['gift']#`
pub fn bare_literal(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let is_text = |it: &&Expr| it.as_text().is_some_and(|text| !text.is_empty());
    let literal = match &expr.kind {
        ExprKind::Or(all) | ExprKind::And(all) => {
            // A lone 0 or 1 is a common way to write false or true.
            let follows_comparison = |pair: &&[Expr]| {
                let is_number = |it: &Expr| matches!(it.kind, ExprKind::Number { .. });
                is_number(&pair[1]) && pair[0].comparisons().any(|it| is_number(it.2))
            };
            let number = || all.windows(2).find(follows_comparison).map(|pair| &pair[1]);
            all.iter().find(is_text).or_else(number)
        }
        ExprKind::Not(operand) | ExprKind::Boolean(operand) => Some(&**operand).filter(is_text),
        ExprKind::If { condition, .. } => Some(&**condition).filter(is_text),
        ExprKind::Filter(_, predicates) => predicates.iter().map(|it| &it.test).find(is_text),
        ExprKind::Steps(_, steps) => {
            steps.iter().flat_map(|it| &it.predicates).map(|it| &it.test).find(is_text)
        }
        _ => None,
    }?;
    let shown = input.quoted(literal);
    let message = format!("`{shown}` is a condition by itself here, and is compared with nothing");
    let help = format!("write the whole comparison, as in `… = {shown}`; a path takes no quotes");
    Some(Warning::BareLiteral.at(literal.span, message).help(help))
}

/// `#@unit != ('kg', 'g')#`, and `#@unit != 'kg' or @unit != 'g'#`
pub fn unequal_to_any(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let written = |it: &Expr| input.sources.text(it.span);
    let subject = match &expr.kind {
        ExprKind::Or(all) => all.windows(2).find_map(|pair| {
            let ((a, first), (b, second)) = (unequal(&pair[0])?, unequal(&pair[1])?);
            let differ =
                first.is_literal() && second.is_literal() && written(first) != written(second);
            (differ && written(a) == written(b)).then_some(a)
        }),
        _ => {
            let (a, b) = unequal(expr)?;
            let is_several = |side: &Expr| match &input.resolved(side).kind {
                ExprKind::List(items) | ExprKind::Sequence(items) => {
                    items.len() > 1 && items[..2].iter().all(Expr::is_literal)
                }
                kind => matches!(kind, ExprKind::CodeList(_)),
            };
            [(a, b), (b, a)].into_iter().find(|it| is_several(it.1)).map(|it| it.0)
        }
    }?;
    let shown = input.quoted(subject);
    let message = format!("any value of `{shown}` differs from one of these, so any will do");
    let help = format!("to rule them all out, write `not({shown} = …)`");
    Some(Warning::UnequalToAny.at(expr.span, message).help(help))
}

/// `#line[@sku = @sku]#`
pub fn with_itself(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let (a, comparison, b) = in_path(expr)?;
    let (ExprKind::Steps(Start::Focus, left), ExprKind::Steps(Start::Focus, right)) =
        (&a.kind, &b.kind)
    else {
        return None;
    };
    let is_same = left.len() == right.len()
        && left.iter().zip(right).all(|(a, b)| {
            (a.axis, a.test.to_string()) == (b.axis, b.test.to_string())
                && a.predicates.is_empty()
                && b.predicates.is_empty()
        });
    // Of several nodes, `a != a` and `a < a` ask whether they differ.
    let may_differ = comparison.is_existential
        && matches!(comparison.relation, Relation::Unequal | Relation::Less | Relation::Greater);
    if !is_same || may_differ {
        return None;
    }
    let shown = input.quoted(a);
    let message = format!("this compares `{shown}` with itself: both sides start at the same node");
    let outer = match input.is_imported(expr.span) {
        true => "current()",
        false => "$item",
    };
    let help = format!("start one side at the other node, as in `{outer}/{shown}`");
    Some(Warning::SelfComparison.at(expr.span, message).help(help))
}

/// `#exists(price > 5)#`
pub fn counted_condition(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let operand = match &expr.kind {
        ExprKind::Exists(operand) => operand,
        _ => expr.arguments_of(Known::Count)?.first()?,
    };
    if !operand.ty.is_one(Item::Truth) {
        return counted_conditions(operand, input);
    }
    let message = format!("`{}` is one value, whether it is true or false", input.quoted(operand));
    let help = "use the condition by itself, or pick nodes with it, as in `line[price > 5]`";
    Some(Warning::CountedCondition.at(operand.span, message).help(help))
}

/// `count(line#price# > 5 FOR line IN lines)`
fn counted_conditions(list: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let ExprKind::For { value, .. } = &list.kind else { return None };
    if !value.ty.is_one(Item::Truth) || value.is_literal() {
        return None;
    }
    let message = format!("every item counts, whether `{}` is true or false", input.quoted(value));
    let help = "put the condition after WHERE, as in `count(x FOR x IN … WHERE …)`";
    Some(Warning::CountedCondition.at(value.span, message).help(help))
}

fn in_path(expr: &Expr) -> Option<(&Expr, Comparison, &Expr)> {
    expr.comparisons().next().filter(|_| expr.dialect != Dialect::Rules)
}

/// The sides of XPath's `!=`.
fn unequal(expr: &Expr) -> Option<(&Expr, &Expr)> {
    let (a, Comparison { relation, operator, .. }, b) = in_path(expr)?;
    (relation == Relation::Unequal && operator == Operator::General).then_some((a, b))
}

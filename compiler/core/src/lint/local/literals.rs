//! Literals that nothing can match: several codes in one text, or a value that the other side of a
//! comparison cannot have.

use checkxml_runtime_core::value::{Date, Number};

use crate::catalogue::Known;
use crate::diagnostic::Diagnostic;
use crate::hir::{Compared, Dialect, Expr, ExprKind};
use crate::lint::codes::{invisible, joined_codes};
use crate::lint::{Input, Warning};
use crate::types::Item;

/// `["RUB, BYN"]`, and `#@currency = 'RUB|BYN'#`
pub fn joined_list(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let joined = |it: &Expr, is_sole| {
        let text = it.as_text()?;
        let codes = joined_codes(text, is_sole)?;
        let quote = if input.is_outside_paths(it) { '"' } else { '\'' };
        let apart = Vec::from_iter(codes.iter().take(3).map(|it| format!("{quote}{it}{quote}")));
        let more = if codes.len() > apart.len() { ", …" } else { "" };
        let message =
            format!("{} is one text, and none of its parts is equal to it", input.quoted(it));
        let help = format!("give each its own quotes, in a list: {}{more}", apart.join(", "));
        Some(Warning::JoinedList.at(it.span, message).help(help))
    };
    match &expr.kind {
        ExprKind::List(items) | ExprKind::Sequence(items) => {
            let mut all = items.iter().filter_map(|it| joined(it, items.len() == 1));
            // Where many have the same form, that is how these codes are written.
            all.next().filter(|_| items.len() <= 2 || 2 * (1 + all.count()) <= items.len())
        }
        _ => {
            let mut equalities = expr.comparisons().filter(|it| !it.1.relation.needs_order());
            equalities.find_map(|(a, _, b)| joined(b, false).or_else(|| joined(a, false)))
        }
    }
}

/// `lower(unit) == "KG"`, and the like.
pub fn impossible_text(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let is_whole = expr.as_call().is_none();
    let pairs = match expr.as_call() {
        Some((function, [text, part])) if super::patterns::searches(function) => {
            Vec::from_iter(input.texts(part).map(|it| (text, it)))
        }
        _ => input.equated_texts(expr),
    };
    pairs.into_iter().find_map(|(subject, literal)| {
        let text = literal.as_text()?;
        let is_trimmed =
            is_whole && expr.dialect == Dialect::Rules && subject.ty.item == Item::Node;
        let (reason, help) = match invisible(text).filter(|it| !it.is_whitespace()) {
            _ if is_trimmed && text.trim_matches(' ') != text => {
                ("is read without the spaces around it".to_owned(), "leave them out of the text")
            }
            Some(it)
                if is_whole
                    && text.chars().all(|other| other.is_ascii() || other == it)
                    && text.len() > it.len_utf8() =>
            {
                (format!("would need the invisible U+{:04X}", u32::from(it)), "type the text again")
            }
            _ => ruled_out(input.resolved(subject), text, is_whole, input)?,
        };
        let message =
            format!("{} cannot match: `{}` {reason}", input.quoted(literal), input.quoted(subject));
        Some(Warning::ImpossibleValue.at(literal.span, message).help(help))
    })
}

/// Why the result of a function cannot be `text`, or without `is_whole`, hold it.
fn ruled_out(
    call: &Expr,
    text: &str,
    is_whole: bool,
    input: Input<'_>,
) -> Option<(String, &'static str)> {
    let (function, arguments) = call.as_call()?;
    let whole_number = |it: &Expr| match &it.kind {
        ExprKind::Number { digits, .. } => digits.parse::<usize>().ok(),
        _ => None,
    };
    let (reason, help) = match (function.known?, arguments) {
        (Known::Lower, _) if text.to_lowercase() != text => {
            ("has no capitals", "write the text in lower case")
        }
        (Known::Upper, _) if text.to_uppercase() != text => {
            ("has only capitals", "write the text in upper case")
        }
        (Known::NormalizeSpace, _)
            if text.contains("  ") || (is_whole && text.trim_matches(' ') != text) =>
        {
            ("has only single spaces between words", "leave the other spaces out of the text")
        }
        (Known::LocalName, _) if text.contains(':') => {
            ("has no prefix", "leave the prefix out, or test the node with `self::`")
        }
        (Known::Substring, [_, start, length]) => {
            let most =
                whole_number(length)?.saturating_sub(usize::from(whole_number(start) == Some(0)));
            let reason = format!("has a length of {most} at most");
            let help = "positions count from 1, and the last argument is a length";
            return (text.chars().count() > most).then_some((reason, help));
        }
        (Known::String, [value]) if is_whole => match input.resolved(value).ty {
            ty if ty.is_one(Item::Truth) && !["true", "false"].contains(&text) => {
                ("is `true` or `false`", "use the condition by itself")
            }
            ty if ty.is_one(Item::Date) && Date::parse(text).is_none() => (
                "is a date such as 2024-12-31",
                "write the year, the month and the day in that order",
            ),
            _ => return None,
        },
        _ => return None,
    };
    Some((reason.to_owned(), help))
}

/// `#@due > '2024-12-31'#` in XPath 1.0.
pub fn ordered_text(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let (a, comparison, b) = expr.comparisons().next().filter(|_| expr.dialect.takes_first())?;
    let is_no_number =
        |it: &&Expr| it.as_text().is_some_and(|text| Number::parse(text.trim()).is_none());
    let literal = [a, b]
        .into_iter()
        .find(is_no_number)
        .filter(|_| comparison.compares == Compared::Numbers)?;
    let message =
        format!("XPath 1.0 compares numbers here, and {} is not one", input.quoted(literal));
    let help = match input.is_imported(expr.span) {
        true => "correct the number; to order dates or texts, set `queryBinding=\"xslt2\"`",
        false => {
            "compare outside the path, as in `#…# > date(\"2024-12-31\")`, or correct the number"
        }
    };
    Some(Warning::ImpossibleValue.at(literal.span, message).help(help))
}

/// `#@due = 2024-12-31#`. Outside a path it is an error.
pub fn unquoted_date(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let ExprKind::Arithmetic(..) = expr.kind else { return None };
    let written = input.sources.text(expr.span);
    Date::parse(written).filter(|_| written.len() == "2024-12-31".len())?;
    let message = format!("without quotes, {written} is a subtraction");
    let help = format!("write `xs:date('{written}')` for the date, or `'{written}'` for the text");
    Some(Warning::ImpossibleValue.at(expr.span, message).help(help))
}

/// `#line[0]#`
pub fn position_zero(expr: &Expr, _: Input<'_>) -> Option<Diagnostic> {
    let is_zero = |it: &&Expr| matches!(&it.kind, ExprKind::Number { digits, .. } if digits == "0");
    let zero = match &expr.kind {
        ExprKind::Filter(_, predicates) => predicates.iter().map(|it| &it.test).find(is_zero),
        ExprKind::Steps(_, steps) => {
            steps.iter().flat_map(|it| &it.predicates).map(|it| &it.test).find(is_zero)
        }
        _ => None,
    }?;
    let message = "`[0]` finds nothing, since positions count from 1";
    Some(Warning::ImpossibleValue.at(zero.span, message).help("write `[1]` for the first"))
}

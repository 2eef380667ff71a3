//! Arithmetic and the number functions inside paths.

use super::two::arithmetic::{self, Operator};
use super::{Dialect, two};
use crate::value::{A_NUMBER, Fault, Number, Outcome, Rounding, Value};

/// The first item as an operand. Nothing at all is NaN, in every dialect.
#[inline]
pub(super) fn operand<'a>(dialect: Dialect, value: &Value<'a>) -> Outcome<'a, Number> {
    let Some(item) = value.items().first() else { return Ok(Number::NAN) };
    let number = match item {
        Value::Number(number) => return Ok(number.clone()),
        Value::Truth(truth) => return Ok(Number::whole((*truth).into())),
        Value::Date(_) => None,
        _ => Number::parse(&item.string()),
    };
    match number {
        Some(number) => Ok(number),
        None if dialect == Dialect::Lenient => Ok(Number::NAN),
        None => Err(Fault::wrong(item, A_NUMBER)),
    }
}

/// `number()`, which gives NaN in every dialect, so that a path can test for it.
pub fn number<'a>(dialect: Dialect, value: &Value<'a>) -> Outcome<'a> {
    if dialect == Dialect::Two {
        return two::numbers::number(value);
    }
    operand(Dialect::Lenient, value).map(Value::from)
}

/// XPath 1.0 has no dates and durations, so they mean in every dialect what they do in 2.0.
#[inline]
fn calculate<'a>(
    dialect: Dialect,
    a: &Value<'a>,
    operator: Operator,
    b: &Value<'a>,
    on_numbers: impl FnOnce(&Number, &Number) -> Number,
) -> Outcome<'a> {
    if dialect == Dialect::Two || is_temporal(a) || is_temporal(b) {
        return arithmetic::calculate(a, operator, b);
    }
    Ok(on_numbers(&operand(dialect, a)?, &operand(dialect, b)?).into())
}

#[inline]
fn is_temporal(item: &Value<'_>) -> bool {
    matches!(item, Value::Date(_) | Value::Typed(_)) && !item.is_textual()
}

pub fn add<'a>(dialect: Dialect, a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    calculate(dialect, a, Operator::Add, b, Number::plus)
}

pub fn subtract<'a>(dialect: Dialect, a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    calculate(dialect, a, Operator::Subtract, b, Number::minus)
}

pub fn multiply<'a>(dialect: Dialect, a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    calculate(dialect, a, Operator::Multiply, b, Number::times)
}

pub fn divide<'a>(dialect: Dialect, a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    calculate(dialect, a, Operator::Divide, b, Number::over)
}

pub fn modulo<'a>(dialect: Dialect, a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    calculate(dialect, a, Operator::Modulo, b, Number::remainder)
}

#[inline]
fn changed<'a>(
    dialect: Dialect,
    x: &Value<'a>,
    change: impl FnOnce(&Number) -> Number,
) -> Outcome<'a> {
    match dialect {
        Dialect::Two => arithmetic::changed(x, change),
        _ => Ok(change(&operand(dialect, x)?).into()),
    }
}

pub fn negate<'a>(dialect: Dialect, x: &Value<'a>) -> Outcome<'a> {
    changed(dialect, x, Number::negated)
}

pub fn sum<'a>(dialect: Dialect, set: &Value<'a>) -> Outcome<'a> {
    if dialect == Dialect::Two || set.items().first().is_some_and(is_temporal) {
        return two::aggregates::sum_or(set, &Value::decimal(0, 0));
    }
    let add = |sum: Number, item| Ok(sum.plus(&operand(dialect, item)?));
    set.items().iter().try_fold(Number::whole(0), add).map(Value::from)
}

pub fn floor<'a>(dialect: Dialect, x: &Value<'a>) -> Outcome<'a> {
    changed(dialect, x, |it| it.rounded(0, Rounding::Floor))
}

pub fn ceiling<'a>(dialect: Dialect, x: &Value<'a>) -> Outcome<'a> {
    changed(dialect, x, |it| it.rounded(0, Rounding::Ceiling))
}

pub fn round<'a>(dialect: Dialect, x: &Value<'a>) -> Outcome<'a> {
    changed(dialect, x, |it| it.rounded(0, Rounding::HalfCeiling))
}

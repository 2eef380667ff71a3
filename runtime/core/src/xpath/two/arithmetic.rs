//! Arithmetic on numbers, dates, times and durations. Nothing on either side gives nothing.

use jiff::{SignedDuration, Span};

use super::cast::{moment_as, truncated};
use super::{described, if_any, number, optional};
use crate::value::datatype::{Builtin, Duration};
use crate::value::{Atom, Date, Fault, Number, Outcome, Rounding, Type, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    IntegerDivide,
    Modulo,
}

pub(crate) fn calculate<'a>(a: &Value<'a>, operator: Operator, b: &Value<'a>) -> Outcome<'a> {
    let (Some(a), Some(b)) = (optional(a)?, optional(b)?) else { return Ok(Value::EMPTY) };
    let is_numeric = |item: &Value<'a>| matches!(item, Value::Number(_)) || item.is_textual();
    if is_numeric(a) && is_numeric(b) {
        return on_numbers(&number(a)?, operator, &number(b)?).map(Value::from);
    }
    on_time(a, operator, b).map(Value::from)
}

/// `idiv`
pub fn integer_divide<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    calculate(a, Operator::IntegerDivide, b)
}

/// Unary `+`
pub fn plus<'a>(x: &Value<'a>) -> Outcome<'a> {
    changed(x, Number::clone)
}

/// A function of one number, whose result has that number's type.
pub(crate) fn changed<'a>(x: &Value<'a>, change: impl FnOnce(&Number) -> Number) -> Outcome<'a> {
    if_any(x, |item| number(item).map(|it| change(&it).with_type(common_type(&it, &it))))
}

/// The type to which both are promoted.
pub(super) fn common_type(a: &Number, b: &Number) -> Builtin {
    let types = [a.its_type(), b.its_type()];
    let wider = [Builtin::Double, Builtin::Float, Builtin::Decimal];
    wider.into_iter().find(|it| types.contains(it)).unwrap_or(Builtin::Integer)
}

#[inline]
pub(super) fn on_numbers<'a>(a: &Number, operator: Operator, b: &Number) -> Outcome<'a, Number> {
    let common = common_type(a, b);
    let has_infinity = matches!(common, Builtin::Double | Builtin::Float);
    let (result, its_type) = match operator {
        Operator::Add => (a.plus(b), common),
        Operator::Subtract => (a.minus(b), common),
        Operator::Multiply => (a.times(b), common),
        _ if b.is_zero() && (!has_infinity || operator == Operator::IntegerDivide) => {
            return Err(by_zero());
        }
        Operator::Divide => (a.over(b), if has_infinity { common } else { Builtin::Decimal }),
        Operator::Modulo => (a.remainder(b), common),
        Operator::IntegerDivide if !a.is_finite() || b.is_nan() => {
            return Err(Fault::new("`idiv` has no result for NaN or an infinite number"));
        }
        // The quotient alone could be rounded up to the next whole number.
        Operator::IntegerDivide => (truncated(&a.minus(&a.remainder(b)).over(b)), Builtin::Integer),
    };
    Ok(result.to_exact().with_type(its_type))
}

fn on_time<'a>(a: &Value<'a>, operator: Operator, b: &Value<'a>) -> Outcome<'a, Atom<'a>> {
    use Operator::{Add, Divide, Multiply, Subtract};
    let operand = |item: &Value<'a>| match operator {
        Multiply | Divide if item.is_untyped() => number(item).map(Atom::Number),
        _ => Ok(Atom::of(item)),
    };
    let result = match (operand(a)?, operator, operand(b)?) {
        (Atom::Moment(kind, from), Subtract, Atom::Moment(other, to))
            if kind == other && can_move(kind, Type::DayTimeDuration) =>
        {
            let rest = (from.instant() - to.instant()) * PICOSECONDS_PER_NANOSECOND;
            Some(Atom::Duration(Type::DayTimeDuration, Duration { months: 0, rest }))
        }
        (Atom::Moment(kind, date), Add | Subtract, Atom::Duration(unit, by))
        | (Atom::Duration(unit, by), Add, Atom::Moment(kind, date))
            if can_move(kind, unit) =>
        {
            moved(kind, date, by, if operator == Add { 1 } else { -1 })
        }
        (Atom::Duration(unit, x), Add | Subtract | Divide, Atom::Duration(other, y))
            if unit == other && has_one_unit(unit) =>
        {
            let result = on_numbers(&length(x), operator, &length(y))?;
            if operator == Divide { Some(Atom::Number(result)) } else { duration(unit, &result) }
        }
        (Atom::Duration(unit, x), Multiply | Divide, Atom::Number(factor))
        | (Atom::Number(factor), Multiply, Atom::Duration(unit, x))
            if has_one_unit(unit) =>
        {
            duration(unit, &on_numbers(&length(x), operator, &factor)?)
        }
        _ => return Err(unfit(a, operator, b)),
    };
    result.ok_or_else(out_of_range)
}

pub(super) const PICOSECONDS_PER_NANOSECOND: i128 = 1_000;

/// Whether it is measured in months alone, or in seconds alone.
pub(super) fn has_one_unit(duration: Type) -> bool {
    matches!(duration, Type::YearMonthDuration | Type::DayTimeDuration)
}

fn can_move(moment: Builtin, by: Type) -> bool {
    match moment {
        Builtin::Date | Builtin::DateTime => has_one_unit(by),
        _ => moment == Builtin::Time && by == Type::DayTimeDuration,
    }
}

/// The length of a duration that has one unit, in that unit.
fn length(duration: Duration) -> Number {
    Number::decimal(i128::from(duration.months) + duration.rest, 0)
}

fn duration<'a>(unit: Type, length: &Number) -> Option<Atom<'a>> {
    let (length, 0) = length.rounded(0, Rounding::HalfCeiling).as_decimal()? else { return None };
    let duration = match unit {
        Type::YearMonthDuration => Duration { months: length.try_into().ok()?, rest: 0 },
        _ => Duration { months: 0, rest: length },
    };
    Some(Atom::Duration(unit, duration))
}

/// `date` after `by`, or before it if `sign` is -1.
pub(crate) fn moved<'a>(kind: Builtin, date: Date, by: Duration, sign: i64) -> Option<Atom<'a>> {
    let mut nanoseconds = by.rest / PICOSECONDS_PER_NANOSECOND * i128::from(sign);
    if kind == Builtin::Time {
        nanoseconds %= SignedDuration::from_hours(24).as_nanos();
    }
    let months = Span::new().try_months(by.months.checked_mul(sign)?).ok()?;
    let time = SignedDuration::try_from_nanos_i128(nanoseconds)?;
    let local = date.local().checked_add(months).ok()?.checked_add(time).ok()?;
    moment_as(Builtin::DateTime, Date::new(local, date.zone(), true), kind)
}

#[cold]
fn by_zero() -> Fault {
    Fault::new("there is a division by zero")
}

#[cold]
pub(super) fn out_of_range() -> Fault {
    Fault::new("the result is beyond the dates and durations that can be held")
}

#[cold]
fn unfit<'a>(a: &Value<'a>, operator: Operator, b: &Value<'a>) -> Fault {
    let sign = match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "div",
        Operator::IntegerDivide => "idiv",
        Operator::Modulo => "mod",
    };
    let is_date = |item: &Value<'a>| matches!(item, Value::Date(_));
    let help = if is_date(a) || is_date(b) {
        "; a date is moved by a duration such as `xs:dayTimeDuration('P30D')`, and read with `xs:date(…)`"
    } else {
        ""
    };
    Fault::new(format!("`{sign}` cannot be used on {} and {}{help}", described(a), described(b)))
}

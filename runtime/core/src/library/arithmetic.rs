//! The arithmetic operators and the functions on numbers. What has no finite answer is a fault.

use crate::base::content;
use crate::value::{Fault, Number, Outcome, Rounding, Value};

#[inline]
fn finite<'a>(number: Number) -> Outcome<'a> {
    if number.is_finite() { Ok(number.into()) } else { Err(out_of_range()) }
}

#[cold]
fn out_of_range() -> Fault {
    Fault::new("the result is too large, or no number at all")
}

pub fn add<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    a.with_number(|a| b.with_number(|b| finite(a.plus(b))))
}

pub fn subtract<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    a.with_number(|a| b.with_number(|b| finite(a.minus(b))))
}

pub fn multiply<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    a.with_number(|a| b.with_number(|b| finite(a.times(b))))
}

pub fn divide<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    dividing(a, b, Number::over)
}

pub fn remainder<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    dividing(a, b, Number::remainder)
}

#[inline]
fn dividing<'a>(
    a: &Value<'a>,
    b: &Value<'a>,
    operation: impl FnOnce(&Number, &Number) -> Number,
) -> Outcome<'a> {
    a.with_number(|dividend| {
        b.with_number(|divisor| match divisor.is_zero() {
            false => finite(operation(dividend, divisor)),
            true => Err(by_zero(b)),
        })
    })
}

#[cold]
fn by_zero(divisor: &Value<'_>) -> Fault {
    match divisor.as_node() {
        Some(_) => Fault::wrong(divisor, "allowed here: it gives a division by zero"),
        None => Fault::new("there is a division by zero"),
    }
}

pub fn negate<'a>(x: &Value<'a>) -> Outcome<'a> {
    finite(x.number()?.negated())
}

pub fn abs<'a>(x: &Value<'a>) -> Outcome<'a> {
    finite(x.number()?.abs())
}

pub fn floor<'a>(x: &Value<'a>) -> Outcome<'a> {
    finite(x.number()?.rounded(0, Rounding::Floor))
}

pub fn ceiling<'a>(x: &Value<'a>) -> Outcome<'a> {
    finite(x.number()?.rounded(0, Rounding::Ceiling))
}

pub fn round<'a>(x: &Value<'a>, places: &Value<'a>) -> Outcome<'a> {
    finite(x.number()?.rounded(whole(places)?, Rounding::HalfAway))
}

pub fn round_even<'a>(x: &Value<'a>, places: &Value<'a>) -> Outcome<'a> {
    finite(x.number()?.rounded(whole(places)?, Rounding::HalfEven))
}

/// A value that counts places, characters or days.
pub(crate) fn whole<'a>(value: &Value<'a>) -> Outcome<'a, i32> {
    let whole = value.number()?.to_whole().and_then(|whole| whole.try_into().ok());
    whole.ok_or_else(|| Fault::wrong(value, "a whole number of a usable size"))
}

/// The digits after the point: as written, for a node; the fewest that say it, for a result.
pub fn decimals<'a>(x: &Value<'a>) -> Outcome<'a> {
    if !matches!(x.one()?, Value::Text(_)) {
        x.number()?;
    }
    let text = x.as_text();
    let (figure, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let written = figure.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i64);
    Number::parse(&text).ok_or_else(|| Fault::wrong(x, crate::value::A_NUMBER))?;
    Ok(Number::whole((written - exponent.parse::<i64>().unwrap_or(0)).max(0)).into())
}

pub fn power<'a>(base: &Value<'a>, exponent: &Value<'a>) -> Outcome<'a> {
    let result = base.number()?.power(&exponent.number()?);
    if result.is_finite() { Ok(result.into()) } else { Err(undefined("power", &[base, exponent])) }
}

/// Applies a function of floats, such as a root.
#[inline]
pub(super) fn float<'a>(
    name: &str,
    x: &Value<'a>,
    function: impl FnOnce(f64) -> f64,
) -> Outcome<'a> {
    let result = function(x.with_number(|number| Ok(number.to_float()))?);
    if result.is_finite() { Ok(Number::float(result).into()) } else { Err(undefined(name, &[x])) }
}

#[cold]
fn undefined(name: &str, arguments: &[&Value<'_>]) -> Fault {
    let arguments: Vec<String> = arguments.iter().map(|it| content::marked(&it.shown())).collect();
    Fault::new(format!("{name}({}) has no value", arguments.join(", ")))
}

#[inline]
pub fn sqrt<'a>(x: &Value<'a>) -> Outcome<'a> {
    float("sqrt", x, f64::sqrt)
}

pub fn exp<'a>(x: &Value<'a>) -> Outcome<'a> {
    float("exp", x, f64::exp)
}

pub fn ln<'a>(x: &Value<'a>) -> Outcome<'a> {
    float("ln", x, f64::ln)
}

pub fn log10<'a>(x: &Value<'a>) -> Outcome<'a> {
    float("log10", x, f64::log10)
}

pub fn number<'a>(x: &Value<'a>) -> Outcome<'a> {
    x.written_number().map(Value::from)
}

/// False for what is absent; a fault for several values.
pub fn is_number<'a>(x: &Value<'a>) -> Outcome<'a, bool> {
    Ok(!x.items().is_empty() && x.one()?.written_number().is_ok_and(|it| it.is_finite()))
}

//! The number functions that XPath 2.0 adds or changes.

use super::arithmetic::changed;
use super::{cast, count, optional};
use crate::value::datatype::Builtin;
use crate::value::{Atom, Number, Outcome, Rounding, Type, Value};

/// No number has digits further from the point than this.
const MOST_PLACES: i32 = 10_000;

pub(crate) fn number<'a>(value: &Value<'a>) -> Outcome<'a> {
    let double = |item| cast::converted(Atom::of(item), Type::Xsd(Builtin::Double));
    Ok(optional(value)?.and_then(double).map_or(Number::NAN.into(), Value::from))
}

pub fn abs<'a>(x: &Value<'a>) -> Outcome<'a> {
    changed(x, Number::abs)
}

pub fn round_to<'a>(x: &Value<'a>, places: &Value<'a>) -> Outcome<'a> {
    rounded(x, count(places)?, Rounding::HalfCeiling)
}

pub fn round_half_to_even<'a>(x: &Value<'a>) -> Outcome<'a> {
    rounded(x, 0, Rounding::HalfEven)
}

pub fn round_half_to_even_at<'a>(x: &Value<'a>, places: &Value<'a>) -> Outcome<'a> {
    rounded(x, count(places)?, Rounding::HalfEven)
}

fn rounded<'a>(x: &Value<'a>, places: i32, rounding: Rounding) -> Outcome<'a> {
    changed(x, |it| it.rounded(places.clamp(-MOST_PLACES, MOST_PLACES), rounding))
}

//! EXSLT's module `math`. What is no number counts as NaN.

use std::f64::consts;

use super::kept;
use crate::library::comparison::Relation;
use crate::value::{Number, Outcome, Value};
use crate::xpath::Dialect;
use crate::xpath::numbers::operand;

pub(super) fn read<'a>(value: &Value<'a>) -> Outcome<'a, Number> {
    operand(Dialect::Lenient, value)
}

/// NaN if there are no nodes, or one is no number.
fn extreme<'a>(nodes: &Value<'a>, better: Relation) -> Outcome<'a, Number> {
    nodes.items().iter().try_fold(read(nodes)?, |best, item| {
        let next = read(item)?;
        Ok(if next.is_nan() || better.holds(next.partial_cmp(&best)) { next } else { best })
    })
}

fn holding<'a>(nodes: &Value<'a>, wanted: &Number) -> Outcome<'a> {
    kept(nodes, |node| read(node).is_ok_and(|it| it == *wanted))
}

pub fn min<'a>(nodes: &Value<'a>) -> Outcome<'a> {
    extreme(nodes, Relation::Less).map(Value::from)
}

pub fn max<'a>(nodes: &Value<'a>) -> Outcome<'a> {
    extreme(nodes, Relation::Greater).map(Value::from)
}

pub fn lowest<'a>(nodes: &Value<'a>) -> Outcome<'a> {
    holding(nodes, &extreme(nodes, Relation::Less)?)
}

pub fn highest<'a>(nodes: &Value<'a>) -> Outcome<'a> {
    holding(nodes, &extreme(nodes, Relation::Greater)?)
}

pub fn abs<'a>(x: &Value<'a>) -> Outcome<'a> {
    Ok(read(x)?.abs().into())
}

pub fn power<'a>(base: &Value<'a>, exponent: &Value<'a>) -> Outcome<'a> {
    Ok(read(base)?.power(&read(exponent)?).to_exact().into())
}

fn exact<'a>(float: f64) -> Outcome<'a> {
    Ok(Number::float(float).to_exact().into())
}

macro_rules! functions {
    ($($name:ident: $method:ident,)*) => {$(
        pub fn $name<'a>(x: &Value<'a>) -> Outcome<'a> {
            exact(read(x)?.to_float().$method())
        }
    )*};
}

functions! {
    sqrt: sqrt,
    log: ln,
    exp: exp,
    sin: sin,
    cos: cos,
    tan: tan,
    asin: asin,
    acos: acos,
    atan: atan,
}

pub fn atan2<'a>(y: &Value<'a>, x: &Value<'a>) -> Outcome<'a> {
    exact(read(y)?.to_float().atan2(read(x)?.to_float()))
}

/// As in libxslt, `length` counts the characters of the number, its point included.
pub fn constant<'a>(name: &Value<'a>, length: &Value<'a>) -> Outcome<'a> {
    let digits = match &*name.string() {
        "PI" => consts::PI,
        "E" => consts::E,
        "SQRRT2" => consts::SQRT_2,
        "LN2" => consts::LN_2,
        "LN10" => consts::LN_10,
        "LOG2E" => consts::LOG2_E,
        "SQRT1_2" => consts::FRAC_1_SQRT_2,
        _ => f64::NAN,
    };
    let kept: String = digits.to_string().chars().take(read(length)?.to_float() as usize).collect();
    Ok(read(&kept.into())?.into())
}

//! The functions of the `math` namespace, which work on binary floats.

use crate::value::datatype::Builtin;
use crate::value::{Number, Outcome, Value};
use crate::xpath::two::{if_any, number, required};

/// The shortest decimal that stands for `float`.
pub(crate) fn double<'a>(float: f64) -> Value<'a> {
    Number::float(float).to_exact().with_type(Builtin::Double).into()
}

fn float<'a>(value: &Value<'a>) -> Outcome<'a, f64> {
    Ok(number(required(value)?)?.to_float())
}

macro_rules! functions {
    ($($name:ident: $function:expr,)*) => {$(
        pub fn $name<'a>(x: &Value<'a>) -> Outcome<'a> {
            if_any(x, |x| float(x).map($function).map(double))
        }
    )*};
}

functions! {
    exp: f64::exp,
    exp10: |x| 10_f64.powf(x),
    log: f64::ln,
    log10: f64::log10,
    sqrt: f64::sqrt,
    sin: f64::sin,
    cos: f64::cos,
    tan: f64::tan,
    asin: f64::asin,
    acos: f64::acos,
    atan: f64::atan,
}

pub fn pi<'a>() -> Outcome<'a> {
    Ok(double(std::f64::consts::PI))
}

pub fn pow<'a>(x: &Value<'a>, y: &Value<'a>) -> Outcome<'a> {
    if_any(x, |x| Ok(double(float(x)?.powf(float(y)?))))
}

pub fn atan2<'a>(y: &Value<'a>, x: &Value<'a>) -> Outcome<'a> {
    Ok(double(float(y)?.atan2(float(x)?)))
}

//! Trigonometry. As in the CheckXML thesis, `sin`, `cos` and `tan` take degrees, and their inverses
//! give radians.

use super::arithmetic::float;
use crate::value::{Number, Outcome, Value};

#[inline]
pub fn sin<'a>(angle: &Value<'a>) -> Outcome<'a> {
    float("sin", angle, |degrees| degrees.to_radians().sin())
}

#[inline]
pub fn cos<'a>(angle: &Value<'a>) -> Outcome<'a> {
    float("cos", angle, |degrees| degrees.to_radians().cos())
}

pub fn tan<'a>(angle: &Value<'a>) -> Outcome<'a> {
    // No float is exactly a right angle in radians, so that tangent would be merely huge.
    float("tan", angle, |degrees| match degrees.rem_euclid(180.0) {
        90.0 => f64::NAN,
        _ => degrees.to_radians().tan(),
    })
}

#[inline]
pub fn arcsin<'a>(x: &Value<'a>) -> Outcome<'a> {
    float("arcsin", x, f64::asin)
}

pub fn arccos<'a>(x: &Value<'a>) -> Outcome<'a> {
    float("arccos", x, f64::acos)
}

pub fn arctan<'a>(x: &Value<'a>) -> Outcome<'a> {
    float("arctan", x, f64::atan)
}

pub fn arctan2<'a>(y: &Value<'a>, x: &Value<'a>) -> Outcome<'a> {
    let x = x.number()?.to_float();
    float("arctan2", y, |y| y.atan2(x))
}

pub fn degrees<'a>(angle: &Value<'a>) -> Outcome<'a> {
    float("degrees", angle, f64::to_degrees)
}

pub fn radians<'a>(angle: &Value<'a>) -> Outcome<'a> {
    float("radians", angle, f64::to_radians)
}

pub fn pi<'a>() -> Outcome<'a> {
    Ok(Number::float(std::f64::consts::PI).into())
}

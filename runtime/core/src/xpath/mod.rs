//! What XPath's operators and functions mean. The compiler lowers a path's steps to loops over the
//! axes of [`crate::document::Node`], and everything else in it to calls of these.

pub mod building;
pub mod comparison;
#[cfg(feature = "xpath3")]
pub mod exslt;
pub mod files;
pub mod nodes;
pub mod numbers;
pub mod strings;
#[cfg(feature = "sxd")]
pub mod sxd;
#[cfg(feature = "xpath3")]
pub mod three;
pub mod two;
#[cfg(feature = "xsd")]
pub mod typed;

pub use crate::run::steps;
pub use crate::value::index;
use crate::value::{Fault, Number, Outcome, Value};

/// Which meaning a path has where XPath's versions differ, and how it treats what is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// XPath 1.0, but text that is no number is a fault where a number is needed.
    Strict,
    /// XPath 1.0 as it is: such text is NaN.
    Lenient,
    /// XPath 2.0.
    Two,
}

/// XPath's `boolean()`.
#[inline]
pub fn truth<'a>(value: &Value<'a>) -> Outcome<'a, bool> {
    Ok(match value.items() {
        [] => false,
        [Value::Node(..), ..] => true,
        [Value::Truth(truth)] => *truth,
        [Value::Text(text)] => !text.is_empty(),
        [Value::Number(number)] => !number.is_zero() && !number.is_nan(),
        [item] if item.is_textual() => !item.string().is_empty(),
        _ => return Err(Fault::wrong(value, "true or false")),
    })
}

/// A predicate: a number asks for that position, and anything else is a condition.
pub fn selects<'a>(predicate: &Value<'a>, position: &Value<'a>) -> Outcome<'a, bool> {
    match (predicate.items(), position) {
        ([Value::Number(wanted)], Value::Number(position)) => Ok(wanted == position),
        _ => truth(predicate),
    }
}

/// The guard on what a strict path gives to the rules.
#[inline]
pub fn finite<'a>(result: &Value<'a>) -> Outcome<'a> {
    for item in result.items() {
        if let Value::Number(number) = item
            && !number.is_finite()
        {
            return Err(not_finite(number));
        }
    }
    Ok(result.clone())
}

#[cold]
fn not_finite(number: &Number) -> Fault {
    Fault::new(if number.is_nan() {
        "the result is not a number: a value is missing or no number, or zero is divided by zero"
    } else {
        "the result is infinite: there is a division by zero"
    })
}

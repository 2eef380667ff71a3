//! What XPath 3.1 adds, by the Recommendation "XPath and XQuery Functions and Operators 3.1". This
//! file reads the arguments.

pub mod arrays;
pub mod dates;
pub mod functions;
pub mod json;
pub mod json_writing;
pub mod maps;
pub mod math;
pub mod nodes;
#[cfg(feature = "regex")]
pub mod patterns;
pub mod random;
pub mod serializing;
pub mod sorting;
pub mod trees;

use super::two::required;
use super::two::sequences::atomised;
use crate::value::{Atom, Gather, Outcome, Value};

/// The namespace of the elements that functions give.
const FUNCTIONS: &str = "http://www.w3.org/2005/xpath-functions";

/// An argument that is one atomic value, such as a key.
fn atom<'a>(value: &Value<'a>) -> Outcome<'a, Atom<'a>> {
    Ok(Atom::of(required(&atomised(value)?)?))
}

/// The items of all the `parts`, in turn.
fn joined<'a>(parts: impl IntoIterator<Item = Outcome<'a>>) -> Outcome<'a> {
    let mut all = Gather::new();
    for part in parts {
        all.add(&part?);
    }
    Ok(all.sequence())
}

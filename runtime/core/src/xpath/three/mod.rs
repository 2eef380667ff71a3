//! What XPath 3.1 adds, by the Recommendation "XPath and XQuery Functions and Operators 3.1". This
//! file reads the arguments.

pub mod arrays;
pub mod functions;
pub mod maps;
pub mod math;
pub mod nodes;
pub mod sorting;

use super::two::required;
use super::two::sequences::atomised;
use crate::value::{Atom, Gather, Outcome, Value};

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

//! What the compiler adds to rules so that they can check a document in chunks.

use crate::run::Run;
use crate::value::{Outcome, Value};

#[inline]
pub fn wants_totals<'a>(run: &Run<'a>) -> Outcome<'a, bool> {
    Ok(run.wants_totals())
}

pub fn lists_empty_rules<'a>(run: &Run<'a>) -> Outcome<'a, bool> {
    Ok(run.lists_empty_rules())
}

pub fn own<'a>(run: &Run<'a>, set: &Value<'a>) -> Outcome<'a> {
    Ok(run.own(set))
}

//! What the compiler adds to rules so that their totals can be made from chunks of a document.

use crate::run::Run;
use crate::value::{Outcome, Value};

#[inline]
pub fn wants_totals<'a>(run: &Run<'a>) -> Outcome<'a, bool> {
    Ok(run.wants_totals())
}

pub fn own<'a>(run: &Run<'a>, set: &Value<'a>) -> Outcome<'a> {
    Ok(run.own(set))
}

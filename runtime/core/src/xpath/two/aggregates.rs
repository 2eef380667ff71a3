//! `sum`, `avg`, `min` and `max`. They read a node's text as a number.

use super::arithmetic::{Operator, calculate, common_type, has_one_unit, on_numbers};
use super::comparison::{incomparable, order};
use super::{number, optional};
use crate::library::comparison::Relation;
use crate::value::{Atom, Fault, Outcome, Value};

/// `zero` is the sum of nothing.
pub fn sum_or<'a>(set: &Value<'a>, zero: &Value<'a>) -> Outcome<'a> {
    let Some((first, rest)) = set.items().split_first() else {
        return Ok(optional(zero)?.map_or(Value::EMPTY, |it| Atom::of(it).into()));
    };
    let is_duration =
        |item: &Value<'a>| matches!(item, Value::Typed(atom) if has_one_unit(atom.its_type()));
    if is_duration(first) {
        return rest.iter().try_fold(first.clone(), |sum, item| match item {
            _ if is_duration(item) => calculate(&sum, Operator::Add, item),
            _ => Err(Fault::wrong(item, "a duration, as the others are")),
        });
    }
    let add = |sum, item| on_numbers(&sum, Operator::Add, &number(item)?);
    rest.iter().try_fold(number(first)?, add).map(Value::from)
}

pub fn avg<'a>(set: &Value<'a>) -> Outcome<'a> {
    calculate(&sum_or(set, &Value::EMPTY)?, Operator::Divide, &set.items().len().into())
}

pub fn min<'a>(set: &Value<'a>) -> Outcome<'a> {
    extreme(set, Relation::Less)
}

pub fn max<'a>(set: &Value<'a>) -> Outcome<'a> {
    extreme(set, Relation::Greater)
}

fn extreme<'a>(set: &Value<'a>, better: Relation) -> Outcome<'a> {
    let read = |item: &Value<'a>| {
        if item.is_untyped() { number(item).map(Atom::Number) } else { Ok(Atom::of(item)) }
    };
    let Some(first) = set.items().first() else { return Ok(Value::EMPTY) };
    let mut best = read(first)?;
    for item in set.items() {
        let next = read(item)?;
        let Some(order) = order(&next, better, &best) else {
            return Err(incomparable(&best.into(), better, &next.into()));
        };
        best = match (best, next) {
            (Atom::Number(best), Atom::Number(next)) => {
                let common = common_type(&best, &next);
                let wins = next.is_nan() || better.holds(order);
                let is_promoted = best.is_floating() || next.is_floating();
                let winner = if wins { next } else { best };
                Atom::Number(if is_promoted { winner.with_type(common) } else { winner })
            }
            (_, next) if better.holds(order) => next,
            (best, _) => best,
        };
    }
    Ok(best.into())
}

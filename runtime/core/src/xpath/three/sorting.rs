//! `sort` and `array:sort`. Both are stable.

use std::cmp::Ordering;

use super::functions::Callee;
use super::{arrays, joined};
use crate::library::comparison::Relation;
use crate::run::Run;
use crate::value::{Atom, FunctionKind, Outcome, Value};
use crate::xpath::two::collations::Collation;
use crate::xpath::two::comparison::{incomparable, order};
use crate::xpath::two::sequences::atomised;

/// Its arguments are the items, and then perhaps a collation, and a function that gives the keys.
pub fn sort<'a>(run: &Run<'a>, arguments: &[&Value<'a>]) -> Outcome<'a> {
    let Some((items, how)) = arguments.split_first() else { return Ok(Value::EMPTY) };
    joined(sorted(run, items.items(), how)?.into_iter().map(Ok))
}

/// Likewise, for the members of an array.
pub fn sort_array<'a>(run: &Run<'a>, arguments: &[&Value<'a>]) -> Outcome<'a> {
    let Some((array, how)) = arguments.split_first() else { return Ok(Value::EMPTY) };
    FunctionKind::Array(sorted(run, arrays::members(array)?, how)?).into_value()
}

fn sorted<'a>(run: &Run<'a>, all: &[Value<'a>], how: &[&Value<'a>]) -> Outcome<'a, Vec<Value<'a>>> {
    let named = how.first().filter(|it| !it.items().is_empty());
    let collation = named.map_or(Ok(Collation::Codepoint), |it| Collation::of(it))?;
    let key = how.get(1).map(|it| Callee::new(run, it, 1)).transpose()?;
    let key_of = |value: &Value<'a>| {
        let key = atomised(&key.map_or_else(|| Ok(value.clone()), |it| it.call(&[value]))?)?;
        Ok(Vec::from_iter(key.items().iter().map(|it| collation.key(Atom::of(it)))))
    };
    let keys: Vec<Vec<Atom<'a>>> = all.iter().map(key_of).collect::<Outcome<'a, _>>()?;
    let positions = merge_sort(&Vec::from_iter(0..all.len()), &keys)?;
    Ok(positions.into_iter().map(|it| all[it].clone()).collect())
}

/// The standard library's sort cannot stop at two keys that have no order.
fn merge_sort<'a>(positions: &[usize], keys: &[Vec<Atom<'a>>]) -> Outcome<'a, Vec<usize>> {
    if positions.len() < 2 {
        return Ok(positions.to_vec());
    }
    let (left, right) = positions.split_at(positions.len() / 2);
    let mut left = merge_sort(left, keys)?.into_iter().peekable();
    let mut right = merge_sort(right, keys)?.into_iter().peekable();
    let mut merged = Vec::with_capacity(positions.len());
    while let (Some(a), Some(b)) = (left.peek(), right.peek()) {
        let is_right_first = compare(&keys[*a], &keys[*b])?.is_gt();
        merged.extend(if is_right_first { right.next() } else { left.next() });
    }
    merged.extend(left.chain(right));
    Ok(merged)
}

/// As in a dictionary. NaN comes before every other number.
fn compare<'a>(a: &[Atom<'a>], b: &[Atom<'a>]) -> Outcome<'a, Ordering> {
    let is_nan = |atom: &Atom<'a>| matches!(atom, Atom::Number(it) if it.is_nan());
    for (a, b) in a.iter().zip(b) {
        let order = match order(a, Relation::Less, b) {
            Some(order) => order.unwrap_or_else(|| is_nan(b).cmp(&is_nan(a))),
            None if order(a, Relation::Equal, b) == Some(Some(Ordering::Equal)) => continue,
            None => return Err(incomparable(&a.clone().into(), Relation::Less, &b.clone().into())),
        };
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(a.len().cmp(&b.len()))
}

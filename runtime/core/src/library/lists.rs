//! The functions on lists and sets of nodes.

use foldhash::HashSet;

use super::arithmetic;
use crate::value::SortKeys;
use crate::value::{Fault, Gather, Outcome, Value};

#[inline]
pub fn exists<'a>(set: &Value<'a>) -> Outcome<'a, bool> {
    Ok(!set.items().is_empty())
}

#[inline]
pub fn count<'a>(set: &Value<'a>) -> Outcome<'a> {
    Ok(set.items().len().into())
}

/// The items, each naming the path that found them all.
fn each<'a, 'v>(set: &'v Value<'a>) -> impl Iterator<Item = Value<'a>> + 'v {
    set.items().iter().map(|item| item.clone().found_by(set.origin().or(item.origin())))
}

pub fn sum<'a>(set: &Value<'a>) -> Outcome<'a> {
    each(set).try_fold(Value::decimal(0, 0), |sum, item| arithmetic::add(&sum, &item))
}

pub fn average<'a>(set: &Value<'a>) -> Outcome<'a> {
    match set.items().len() {
        0 => Err(Fault::not_one(0, set.origin())),
        count => arithmetic::divide(&sum(set)?, &count.into()),
    }
}

pub fn min<'a>(set: &Value<'a>) -> Outcome<'a> {
    extreme(set, |keys, a, b| keys.compare(a, b))
}

pub fn max<'a>(set: &Value<'a>) -> Outcome<'a> {
    extreme(set, |keys, a, b| keys.compare(b, a))
}

fn extreme<'a>(
    set: &Value<'a>,
    order: fn(&SortKeys<'a>, usize, usize) -> std::cmp::Ordering,
) -> Outcome<'a> {
    let items: Vec<Value<'a>> = each(set).collect();
    let keys = SortKeys::new(&items).map_err(|(_, fault)| fault)?;
    let best = (0..items.len()).min_by(|a, b| order(&keys, *a, *b));
    let best = best.ok_or_else(|| Fault::not_one(0, set.origin()))?;
    match keys {
        SortKeys::Numbers(mut numbers) => Ok(numbers.swap_remove(best).into()),
        SortKeys::Dates(dates, _) => Ok(dates[best].into()),
        SortKeys::Texts(_) => Err(Fault::wrong(&items[best], "a number or a date")),
    }
}

pub fn any<'a>(set: &Value<'a>) -> Outcome<'a, bool> {
    each(set).try_fold(false, |any, item| Ok(item.truth()? || any))
}

pub fn all<'a>(set: &Value<'a>) -> Outcome<'a, bool> {
    each(set).try_fold(true, |all, item| Ok(item.truth()? && all))
}

pub fn first<'a>(set: &Value<'a>) -> Outcome<'a> {
    Ok(set.items().first().cloned().unwrap_or(Value::EMPTY).found_by(set.origin()))
}

pub fn last<'a>(set: &Value<'a>) -> Outcome<'a> {
    Ok(set.items().last().cloned().unwrap_or(Value::EMPTY).found_by(set.origin()))
}

/// The first of the items that have the same [key](Value::as_key).
pub fn distinct<'a>(set: &Value<'a>) -> Outcome<'a> {
    let mut seen = HashSet::default();
    Ok(each(set).filter(|item| seen.insert(item.as_key())).collect::<Gather<'a>>().list())
}

/// The one value that `valueOr` gives when there is any.
pub fn only<'a>(set: &Value<'a>) -> Outcome<'a> {
    set.one().cloned()
}

/// A list written in the rules.
pub fn list<'a>(parts: &[&Value<'a>]) -> Outcome<'a> {
    let mut list = Gather::new();
    parts.iter().for_each(|part| list.part(part));
    Ok(list.list())
}

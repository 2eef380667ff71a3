//! The operators and functions that make, cut and search sequences.

use foldhash::HashSet;

use super::comparison::order;
use super::{count, integer, node, optional, required, text};
use crate::base::content;
use crate::document::Node;
use crate::library::comparison::Relation;
use crate::value::{Atom, Fault, Gather, Key, Number, Outcome, Value};
use crate::xpath::Dialect;
use crate::xpath::strings::{position, window};

/// The ends of a range may come from a document, and it is held in memory whole.
const LONGEST_RANGE: usize = 1_000_000;

/// `,`
pub fn sequence<'a>(parts: &[&Value<'a>]) -> Outcome<'a> {
    Ok(gathered(parts.iter().flat_map(|part| part.items())))
}

fn gathered<'v, 'a: 'v>(items: impl IntoIterator<Item = &'v Value<'a>>) -> Value<'a> {
    items.into_iter().cloned().collect::<Gather<'a>>().sequence()
}

/// `to`
pub fn range<'a>(first: &Value<'a>, last: &Value<'a>) -> Outcome<'a> {
    let (Some(first), Some(last)) = (optional(first)?, optional(last)?) else {
        return Ok(Value::EMPTY);
    };
    let first = integer(first)?;
    // The cast saturates, and takes what is negative to zero.
    let count = (integer(last)?.minus(&first).to_float() + 1.0) as usize;
    if count > LONGEST_RANGE {
        return Err(Fault::new("a range may hold at most a million numbers"));
    }
    Ok((0..count).map(|step| first.plus(&Number::from(step))).collect::<Gather<'a>>().sequence())
}

pub fn intersect<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    sifted(a, b, true)
}

pub fn except<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    sifted(a, b, false)
}

/// The nodes of `a` that are in `b`, or those that are not.
fn sifted<'a>(a: &Value<'a>, b: &Value<'a>, keep_shared: bool) -> Outcome<'a> {
    let mut others: Vec<Node<'a>> = b.items().iter().map(node).collect::<Result<_, _>>()?;
    others.sort_unstable();
    let mut kept = Gather::new();
    for item in a.items() {
        let node = node(item)?;
        if others.binary_search(&node).is_ok() == keep_shared {
            kept.node(node);
        }
    }
    Ok(kept.node_set())
}

pub fn data<'a>(items: &Value<'a>) -> Outcome<'a> {
    Ok(items.items().iter().map(Atom::of).collect::<Gather<'a>>().sequence())
}

/// The items where atomic values are needed: an array gives way to its members. A node stays, as
/// its user reads it.
pub fn atomised<'a>(items: &Value<'a>) -> Outcome<'a> {
    if items.items().iter().all(|it| it.as_function().is_none()) {
        return Ok(items.clone());
    }
    let mut all = Gather::new();
    flatten_into(items, &mut all);
    let all = all.sequence();
    match all.items().iter().find(|it| it.as_function().is_some()) {
        Some(item) => Err(Fault::wrong(item, "a plain value, but a map or a function")),
        None => Ok(all),
    }
}

pub(crate) fn flatten_into<'a>(items: &Value<'a>, all: &mut Gather<'a>) {
    for item in items.items() {
        match item.as_array() {
            Some(members) => members.iter().for_each(|it| flatten_into(it, all)),
            None => all.item(item.clone()),
        }
    }
}

pub fn head<'a>(items: &Value<'a>) -> Outcome<'a> {
    Ok(gathered(items.items().first()))
}

pub fn tail<'a>(items: &Value<'a>) -> Outcome<'a> {
    Ok(gathered(items.items().iter().skip(1)))
}

pub fn reverse<'a>(items: &Value<'a>) -> Outcome<'a> {
    Ok(gathered(items.items().iter().rev()))
}

pub fn unordered<'a>(items: &Value<'a>) -> Outcome<'a> {
    Ok(items.clone())
}

/// A validator has nowhere to write a trace, so only the value is left.
pub fn trace<'a>(items: &Value<'a>, _label: &Value<'a>) -> Outcome<'a> {
    Ok(items.clone())
}

pub fn subsequence_from<'a>(items: &Value<'a>, start: &Value<'a>) -> Outcome<'a> {
    Ok(between(items, position(Dialect::Two, start)?, f64::INFINITY))
}

pub fn subsequence<'a>(items: &Value<'a>, start: &Value<'a>, length: &Value<'a>) -> Outcome<'a> {
    let start = position(Dialect::Two, start)?;
    Ok(between(items, start, start + position(Dialect::Two, length)?))
}

fn between<'a>(items: &Value<'a>, start: f64, end: f64) -> Value<'a> {
    let (skipped, taken) = window(start, end);
    gathered(items.items().iter().skip(skipped).take(taken))
}

pub fn insert_before<'a>(items: &Value<'a>, position: &Value<'a>, new: &Value<'a>) -> Outcome<'a> {
    let index = (count(position)?.max(1) - 1) as usize;
    let (before, after) = items.items().split_at(index.min(items.items().len()));
    Ok(gathered(before.iter().chain(new.items()).chain(after)))
}

pub fn remove<'a>(items: &Value<'a>, position: &Value<'a>) -> Outcome<'a> {
    let unwanted = count(position)?;
    Ok(gathered((1..).zip(items.items()).filter(|it| it.0 != unwanted).map(|it| it.1)))
}

pub fn index_of<'a>(items: &Value<'a>, wanted: &Value<'a>) -> Outcome<'a> {
    let wanted = Atom::of(required(wanted)?);
    let is_wanted =
        |item| Relation::Equal.holds(order(&Atom::of(item), Relation::Equal, &wanted).flatten());
    let positions = (1_usize..).zip(items.items()).filter(|it| is_wanted(it.1)).map(|it| it.0);
    Ok(positions.collect::<Gather<'a>>().sequence())
}

/// The first of each value, in order.
pub fn distinct_values<'a>(items: &Value<'a>) -> Outcome<'a> {
    Ok(first_of_each(items, Key::of))
}

pub(super) fn first_of_each<'a>(
    items: &Value<'a>,
    key: impl Fn(&Atom<'a>) -> Key<'a>,
) -> Value<'a> {
    let mut seen = HashSet::default();
    let firsts = items.items().iter().map(Atom::of).filter(|atom| seen.insert(key(atom)));
    firsts.collect::<Gather<'a>>().sequence()
}

pub fn zero_or_one<'a>(items: &Value<'a>) -> Outcome<'a> {
    optional(items).map(gathered)
}

pub fn exactly_one<'a>(items: &Value<'a>) -> Outcome<'a> {
    required(items).cloned()
}

pub fn one_or_more<'a>(items: &Value<'a>) -> Outcome<'a> {
    if items.items().is_empty() { exactly_one(items) } else { Ok(items.clone()) }
}

/// Its arguments are a code, a description and further values; each may be left out.
pub fn error<'a>(arguments: &[&Value<'a>]) -> Outcome<'a> {
    let reason = match arguments {
        [] => return Err(Fault::new("`error` was called")),
        [code] => code.string(),
        [_, description, ..] => text(description)?,
    };
    // The description may have been made from the document's text.
    Err(Fault::new(format!(
        "`error` was called: {}",
        content::marked(&content::clipped(&reason, 1_000))
    )))
}

//! General comparisons (`=`), value comparisons (`eq`) and node comparisons (`is`).

use std::cmp::Ordering;

use super::{cast, described, number, optional};
use crate::library::comparison::Relation;
use crate::value::datatype::Builtin;
use crate::value::{Atom, Fault, Number, Outcome, Type, Value};
use crate::xpath::Dialect;
use crate::xpath::comparison::{WORTH_HASHING, compare_many};

/// Whether any item on one side stands in the relation to any on the other.
pub(crate) fn general<'a>(a: &Value<'a>, relation: Relation, b: &Value<'a>) -> Outcome<'a, bool> {
    let (left, right) = (a.items(), b.items());
    if left.len().max(right.len()) >= WORTH_HASHING && !relation.needs_order() {
        if let Some(answer) = compare_many(Dialect::Two, a, relation, b)? {
            return Ok(answer);
        }
        let (few, many) = if left.len() < right.len() { (left, b) } else { (right, a) };
        if relation == Relation::Equal
            && let Some(answer) = among_numbers(few, many)
        {
            return Ok(answer);
        }
    }
    for x in left {
        for y in right {
            if general_pair(x, relation, y)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// `=` by binary search. `None` unless all on both sides are numbers.
fn among_numbers<'a>(few: &[Value<'a>], many: &Value<'a>) -> Option<bool> {
    let Value::List(list, _) = many else { return None };
    let sorted = list.numbers.get_or_init(|| {
        let only_number = |it: &Value<'a>| it.number().ok().filter(|_| !it.is_textual());
        let mut all: Vec<Number> = many.items().iter().map(only_number).collect::<Option<_>>()?;
        all.retain(|it| !it.is_nan());
        all.sort_by(Number::total_order);
        Some(all.into())
    });
    let sorted = sorted.as_ref()?;
    few.iter().try_fold(false, |found, item| {
        let wanted = number(item).ok()?;
        Some(found || sorted.binary_search_by(|it| it.total_order(&wanted)).is_ok())
    })
}

/// A node's text is read as the other side's type.
#[inline]
fn general_pair<'a>(a: &Value<'a>, relation: Relation, b: &Value<'a>) -> Outcome<'a, bool> {
    if a.is_textual() && b.is_textual() {
        let (a, b) = (a.string(), b.string());
        return Ok(match relation {
            Relation::Equal => a == b,
            _ => relation.holds(Some(str::cmp(&a, &b))),
        });
    }
    let read = |item: &Value<'a>, other: &Value<'a>| match other {
        _ if !item.is_untyped() => Ok(Atom::of(item)),
        Value::Number(_) => number(item).map(Atom::Number),
        _ => cast::item(item, Atom::of(other).its_type()),
    };
    let order = order(&read(a, b)?, relation, &read(b, a)?);
    order.map(|order| relation.holds(order)).ok_or_else(|| incomparable(a, relation, b))
}

/// `None` if the two cannot be compared by this relation, and `Some(None)` if one is NaN. A node's
/// text counts as a string.
pub(crate) fn order(a: &Atom<'_>, relation: Relation, b: &Atom<'_>) -> Option<Option<Ordering>> {
    let only_equality =
        |equal: bool| (!relation.needs_order()).then_some(equal.then_some(Ordering::Equal));
    let order = match (a, b) {
        (Atom::Number(a), Atom::Number(b)) => return Some(a.partial_cmp(b)),
        (Atom::Truth(a), Atom::Truth(b)) => a.cmp(b),
        (Atom::Moment(kind, a), Atom::Moment(other, b)) if kind == other => match kind {
            Builtin::Date | Builtin::DateTime | Builtin::Time => a.instant().cmp(&b.instant()),
            _ => return only_equality(a.instant() == b.instant()),
        },
        (Atom::Duration(kind, a), Atom::Duration(other, b)) => match kind {
            Type::YearMonthDuration | Type::DayTimeDuration if kind == other => {
                (a.months, a.rest).cmp(&(b.months, b.rest))
            }
            _ => return only_equality(a == b),
        },
        (Atom::Binary(kind, a), Atom::Binary(other, b)) if kind == other => a.cmp(b),
        (Atom::Name(namespace, a), Atom::Name(other, b)) => {
            return only_equality(namespace == other && local_part(a) == local_part(b));
        }
        _ => str::cmp(a.as_text()?, b.as_text()?),
    };
    Some(Some(order))
}

pub(super) fn local_part(name: &str) -> &str {
    name.split_once(':').map_or(name, |parts| parts.1)
}

#[cold]
pub(crate) fn incomparable<'a>(a: &Value<'a>, relation: Relation, b: &Value<'a>) -> Fault {
    let why = if relation.needs_order()
        && order(&Atom::of(a), Relation::Equal, &Atom::of(b)).is_some()
    {
        "have no order, so neither is less or greater"
    } else {
        "cannot be compared; a constructor such as `xs:decimal(…)` or `xs:date(…)` makes them of one kind"
    };
    Fault::new(format!("{} and {} {why}", described(a), described(b)))
}

fn values<'a>(a: &Value<'a>, relation: Relation, b: &Value<'a>) -> Outcome<'a> {
    let (Some(a), Some(b)) = (optional(a)?, optional(b)?) else { return Ok(Value::EMPTY) };
    let order = order(&Atom::of(a), relation, &Atom::of(b));
    order.map(|order| relation.holds(order).into()).ok_or_else(|| incomparable(a, relation, b))
}

fn nodes<'a>(a: &Value<'a>, relation: Relation, b: &Value<'a>) -> Outcome<'a> {
    let (Some(a), Some(b)) = (optional(a)?, optional(b)?) else { return Ok(Value::EMPTY) };
    Ok(relation.holds(Some(super::node(a)?.cmp(&super::node(b)?))).into())
}

macro_rules! comparisons {
    ($($name:ident: $of:ident $relation:ident,)*) => {$(
        pub fn $name<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
            $of(a, Relation::$relation, b)
        }
    )*};
}

comparisons! {
    eq: values Equal,
    ne: values Unequal,
    lt: values Less,
    le: values AtMost,
    gt: values Greater,
    ge: values AtLeast,
    is: nodes Equal,
    precedes: nodes Less,
    follows: nodes Greater,
}

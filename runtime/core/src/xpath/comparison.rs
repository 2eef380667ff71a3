//! XPath's comparisons, which hold if any item on one side stands in the relation to any on the
//! other.

use super::numbers::operand;
use super::{Dialect, truth, two};
use crate::library::comparison::Relation;
use crate::value::{Number, Outcome, Value};

/// From this many items on, `=` hashes a side instead of searching it.
pub(super) const WORTH_HASHING: usize = 16;

pub fn compare<'a>(
    dialect: Dialect,
    a: &Value<'a>,
    relation: Relation,
    b: &Value<'a>,
) -> Outcome<'a, bool> {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => Ok(relation.holds(a.partial_cmp(b))),
        (Value::Text(a), Value::Text(b)) if !relation.needs_order() => {
            Ok((a == b) == (relation == Relation::Equal))
        }
        _ if dialect == Dialect::Two => two::comparison::general(a, relation, b),
        _ => compare_sets(dialect, a, relation, b),
    }
}

fn compare_sets<'a>(
    dialect: Dialect,
    a: &Value<'a>,
    relation: Relation,
    b: &Value<'a>,
) -> Outcome<'a, bool> {
    let is_set =
        |value: &Value<'a>| matches!(value, Value::Empty(_) | Value::Node(..) | Value::List(..));
    for (truthy, other) in [(a, b), (b, a)] {
        if matches!(truthy, Value::Truth(_)) && (is_set(other) || !relation.needs_order()) {
            return Ok(relation.holds(Some(truth(a)?.cmp(&truth(b)?))));
        }
    }
    let (left, right) = (a.items(), b.items());
    if left.len().max(right.len()) >= WORTH_HASHING
        && let Some(answer) = compare_many(dialect, a, relation, b)?
    {
        return Ok(answer);
    }
    // A strict path looks at every item, so that whether it faults does not depend on their order.
    let mut holds = false;
    for x in left {
        for y in right {
            holds |= compare_items(dialect, x, relation, y)?;
            if holds && dialect != Dialect::Strict {
                return Ok(true);
            }
        }
    }
    Ok(holds)
}

fn compare_items<'a>(
    dialect: Dialect,
    a: &Value<'a>,
    relation: Relation,
    b: &Value<'a>,
) -> Outcome<'a, bool> {
    let order = match (a, b) {
        (typed @ Value::Typed(_), _) | (_, typed @ Value::Typed(_)) if !typed.is_textual() => {
            return two::comparison::general(a, relation, b);
        }
        (Value::Date(_), _) | (_, Value::Date(_)) => {
            Some(a.written_date()?.compare(b.written_date()?))
        }
        (Value::Number(_), _) | (_, Value::Number(_)) => {
            operand(dialect, a)?.partial_cmp(&operand(dialect, b)?)
        }
        _ if relation.needs_order() => operand(dialect, a)?.partial_cmp(&operand(dialect, b)?),
        _ => return Ok((a.string() == b.string()) == (relation == Relation::Equal)),
    };
    Ok(relation.holds(order))
}

/// Compares sets of nodes and texts in linear time. `None` if they hold other items.
pub(super) fn compare_many<'a>(
    dialect: Dialect,
    a: &Value<'a>,
    relation: Relation,
    b: &Value<'a>,
) -> Outcome<'a, Option<bool>> {
    if a.items().len() > b.items().len() {
        return compare_many(dialect, b, relation.mirrored(), a);
    }
    let is_text = Value::is_textual;
    let Value::List(list, _) = b else { return Ok(None) };
    if a.items().is_empty() || !a.items().iter().all(is_text) {
        return Ok(None);
    }
    if !relation.needs_order() {
        let all = || b.items().iter().map(|item| is_text(item).then(|| item.string())).collect();
        return Ok(list.strings.get_or_init(all).as_ref().map(|strings| {
            a.items().iter().any(|item| match relation {
                Relation::Equal => strings.contains(&item.string()),
                _ => strings.len() > 1 || !strings.contains(&item.string()),
            })
        }));
    }
    if !b.items().iter().all(is_text) {
        return Ok(None);
    }
    let extreme = |set: &Value<'a>, better: Relation| {
        set.items().iter().try_fold(Number::NAN, |best, item| {
            let number = operand(dialect, item)?;
            Ok(if best.is_nan() || better.holds(number.partial_cmp(&best)) { number } else { best })
        })
    };
    Ok(Some(relation.holds(extreme(a, relation)?.partial_cmp(&extreme(b, relation.mirrored())?))))
}

//! Comparing one value with another, outside paths.

use std::cmp::Ordering;

use crate::base::content;
use crate::value::{Date, Fault, Number, Outcome, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    /// `None` is the order of a NaN, which is only ever unequal.
    #[inline]
    pub fn holds(self, order: Option<Ordering>) -> bool {
        match self {
            Self::Equal => order.is_some_and(Ordering::is_eq),
            Self::Unequal => order.is_none_or(Ordering::is_ne),
            Self::Less => order.is_some_and(Ordering::is_lt),
            Self::AtMost => order.is_some_and(Ordering::is_le),
            Self::Greater => order.is_some_and(Ordering::is_gt),
            Self::AtLeast => order.is_some_and(Ordering::is_ge),
        }
    }

    #[inline]
    pub fn needs_order(self) -> bool {
        !matches!(self, Self::Equal | Self::Unequal)
    }

    /// The relation that holds with the operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            symmetric => symmetric,
        }
    }
}

/// A value where a condition is needed.
#[inline]
pub fn truth<'a>(value: &Value<'a>) -> Outcome<'a, bool> {
    value.truth()
}

#[inline]
pub fn compare<'a>(a: &Value<'a>, relation: Relation, b: &Value<'a>) -> Outcome<'a, bool> {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => Ok(relation.holds(a.partial_cmp(b))),
        _ => Ok(relation.holds(order(a.one()?, relation, b.one()?)?)),
    }
}

/// A text that two nodes or texts share if they are equal. For any other value there is none.
pub fn key<'a>(value: &Value<'a>) -> Outcome<'a> {
    let item @ (Value::Node(..) | Value::Text(_)) = value.one()? else {
        return Err(Fault::reported());
    };
    let text = item.string().trimmed();
    match Number::parse(&text) {
        Some(number) if number.as_float().is_none() => Ok(number.to_string().into()),
        None if Date::parse(&text).is_none() => Ok(text.into()),
        _ => Err(Fault::reported()),
    }
}

/// A node is read as the other side's kind. Two nodes are read as the first kind that both are.
fn order<'a>(a: &Value<'a>, relation: Relation, b: &Value<'a>) -> Outcome<'a, Option<Ordering>> {
    let unordered = match (a, b) {
        (Value::Number(_), _) | (_, Value::Number(_)) => {
            return Ok(a.number()?.partial_cmp(&b.number()?));
        }
        (Value::Date(_), _) | (_, Value::Date(_)) => return Ok(Some(a.date()?.compare(b.date()?))),
        (Value::Truth(_), _) | (_, Value::Truth(_)) => a.truth()?.cmp(&b.truth()?),
        (Value::Node(..), Value::Node(..)) => {
            let (x, y) = (a.text()?, b.text()?);
            if let Some(x) = Number::parse(&x)
                && let Some(y) = Number::parse(&y)
            {
                return Ok(x.partial_cmp(&y));
            }
            if let Some(x) = Date::parse(&x)
                && let Some(y) = Date::parse(&y)
            {
                return Ok(Some(x.compare(y)));
            }
            x.cmp(&y)
        }
        _ => a.text()?.cmp(&b.text()?),
    };
    if relation.needs_order() { Err(no_order(a, b)) } else { Ok(Some(unordered)) }
}

#[cold]
fn no_order<'a>(a: &Value<'a>, b: &Value<'a>) -> Fault {
    for (sound, other) in [(a, b), (b, a)] {
        if let (Ok(_), Err(fault)) = (sound.number(), other.number()) {
            return fault;
        }
        if let (Ok(_), Err(fault)) = (sound.date(), other.date()) {
            return fault;
        }
    }
    match a.as_node() {
        Some(_) if a.number().is_err() => {
            Fault::wrong(a, "a number or a date, so it is neither less nor greater")
        }
        _ => Fault::new(format!(
            "{} and {} are not both numbers or both dates, so neither is less or greater",
            content::quoted(&a.shown()),
            content::quoted(&b.shown())
        )),
    }
}

//! Puts values in order, for sorting and for the least and the greatest.

use std::cmp::Ordering;

use super::{Date, Fault, Number, Outcome, Text, Value};

/// Values made ready for putting in order.
pub(crate) enum SortKeys<'a> {
    Numbers(Vec<Number>),
    /// With whether any of them has a time.
    Dates(Vec<Date>, bool),
    Texts(Vec<Text<'a>>),
}

impl<'a> SortKeys<'a> {
    /// Numbers if all are, else dates if all are, else texts if none is either. The error is the
    /// first item that does not go with the others, by its index.
    pub fn new(items: &[Value<'a>]) -> Result<Self, (usize, Fault)> {
        fn all<'a, T>(
            items: &[Value<'a>],
            read: fn(&Value<'a>) -> Outcome<'a, T>,
        ) -> Result<Vec<T>, (usize, Fault)> {
            items
                .iter()
                .enumerate()
                .map(|(index, it)| read(it).map_err(|fault| (index, fault)))
                .collect()
        }
        if items.iter().any(|item| item.number().is_ok()) {
            let dates = |fault| all(items, Value::date).map(Self::dates).map_err(|_| fault);
            all(items, Value::number).map(Self::Numbers).or_else(dates)
        } else if items.iter().any(|item| item.date().is_ok()) {
            all(items, Value::date).map(Self::dates)
        } else {
            Ok(Self::Texts(items.iter().map(Value::as_text).collect()))
        }
    }

    fn dates(dates: Vec<Date>) -> Self {
        let has_times = dates.iter().any(|date| date.has_time());
        Self::Dates(dates, has_times)
    }

    /// A total order. [`Date::compare`] is none for plain dates among those with a time, so there
    /// all are instants.
    pub fn compare(&self, a: usize, b: usize) -> Ordering {
        match self {
            Self::Numbers(keys) => keys[a].total_order(&keys[b]),
            Self::Dates(keys, false) => keys[a].compare(keys[b]),
            Self::Dates(keys, true) => keys[a].instant().cmp(&keys[b].instant()),
            Self::Texts(keys) => keys[a].cmp(&keys[b]),
        }
    }
}

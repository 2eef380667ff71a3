//! Sums, counts and their like over a whole document, folded from its chunks in order. A fold
//! gives exactly what the function gives for the whole set, faults and rounding included.

use crate::library::lists;
use crate::outline::plan::{Fold, Total};
use crate::run::SharedValue;
use crate::value::{self, Gather, Number, Outcome, SharedFault, Value};
use crate::xpath::{self, Dialect};

/// What one chunk adds to a total, or all the chunks so far.
#[derive(Default)]
pub struct Subtotal {
    count: usize,
    /// For a sum, each item: floats must be added in order. Otherwise the function's result.
    values: Vec<SharedValue>,
    /// The first fault in finding the items, and the first in reading one. The former is reported
    /// first, as it is for the whole set.
    faults: [Option<SharedFault>; 2],
    /// The first item as it is shown alone, and the first few as they are among others.
    shown: (String, Vec<String>),
    /// Whether one of those is split, so that no chunk can tell how it is shown.
    pub is_unknown: bool,
    pub first: Option<usize>,
}

impl Subtotal {
    /// `None` if the document must be read whole.
    pub fn new(total: &Total, items: &Outcome<'_>) -> Option<Self> {
        let set = match items {
            Ok(set) => set,
            Err(_) if !total.faults_in_order => return None,
            Err(fault) => {
                return Some(Self { faults: [Some(fault.shared()), None], ..Self::default() });
            }
        };
        let mut part = Self { count: set.items().len(), ..Self::default() };
        let Some(first) = set.items().first() else { return Some(part) };
        let each =
            set.items().iter().map(|item| item.clone().found_by(set.origin().or(item.origin())));
        let values: Outcome<'_, Vec<Value<'_>>> = match total.fold {
            Fold::Count | Fold::Exists => return Some(part),
            Fold::First => return Some(Self { first: Some(first.as_node()?.offset()), ..part }),
            Fold::Shown => {
                let mut nodes =
                    set.items().iter().take(value::MOST_SHOWN).filter_map(Value::as_node);
                part.is_unknown =
                    nodes.any(|it| it.tree().partial().is_some_and(|partial| partial.is_split(it)));
                return Some(Self { shown: (first.shown_as_operand(), set.shown_items()), ..part });
            }
            Fold::Witness => Ok(vec![first.clone()]),
            Fold::Sum | Fold::Average => each.map(|item| lists::sum(&item)).collect(),
            Fold::PathSum => {
                set.items().iter().map(|item| xpath::numbers::sum(Dialect::Strict, item)).collect()
            }
            // Whether `min` or `max` has a fault depends on the kinds of value in the other chunks.
            Fold::Min | Fold::Max => Ok(vec![apply(total.fold, set).ok()?]),
            Fold::Any | Fold::All => apply(total.fold, set).map(|truth| vec![truth]),
        };
        match values {
            Ok(values) => {
                part.values = values.iter().map(SharedValue::of).collect::<Option<_>>()?
            }
            Err(fault) => part.faults[1] = Some(fault.shared()),
        }
        Some(part)
    }

    /// Takes in the next chunk's subtotal.
    pub fn add(&mut self, fold: Fold, next: Self) -> Option<()> {
        if self.count == 0 {
            (self.shown.0, self.first) = (next.shown.0, next.first);
        }
        self.is_unknown |= next.is_unknown && self.count < value::MOST_SHOWN;
        self.count += next.count;
        self.shown.1.extend(next.shown.1);
        self.shown.1.truncate(value::MOST_SHOWN);
        for (fault, next) in self.faults.iter_mut().zip(next.faults) {
            *fault = fault.take().or(next);
        }
        if !next.values.is_empty() {
            let all: Gather<'_> =
                self.values.iter().chain(&next.values).map(SharedValue::value).collect();
            let folded = SharedValue::of(&apply(fold, &all.sequence()).ok()?)?;
            self.values = vec![folded];
        }
        Some(())
    }

    /// `None` if it is unknown, or the skeleton gives the right value by itself.
    pub fn total(&self, fold: Fold) -> Option<Outcome<'_>> {
        if let Some(fault) = self.faults.iter().flatten().next() {
            return Some(Err(fault.fault()));
        }
        let value = || self.values.first().map(SharedValue::value);
        match fold {
            Fold::First => None,
            _ if self.count == 0 || self.is_unknown => None,
            Fold::Count => Some(Ok(self.count.into())),
            Fold::Exists => Some(Ok(true.into())),
            Fold::Shown if self.count == 1 => Some(Ok(self.shown.0.as_str().into())),
            Fold::Shown => Some(Ok(value::listed(&self.shown.1, self.count).into())),
            Fold::Average => {
                Some(crate::library::arithmetic::divide(&value()?, &self.count.into()))
            }
            _ => value().map(Ok),
        }
    }
}

fn apply<'a>(fold: Fold, set: &Value<'a>) -> Outcome<'a> {
    match fold {
        Fold::Witness => lists::first(set),
        Fold::Min => lists::min(set),
        Fold::Max => lists::max(set),
        Fold::Any => lists::any(set).map(Value::from),
        Fold::All => lists::all(set).map(Value::from),
        Fold::PathSum => {
            let add = |sum: Number, item: &Value<'a>| Ok(sum.plus(&item.number()?));
            set.items().iter().try_fold(Number::whole(0), add).map(Value::from)
        }
        _ => lists::sum(set),
    }
}

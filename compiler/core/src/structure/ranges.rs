//! Sets of numbers, such as "above 5 but not 7".

use std::cmp::Ordering;

use checkxml_runtime_core::library::comparison::Relation;
use checkxml_runtime_core::value::{Number, Rounding};

/// Going up the number line, each cut leads into the set or out of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Ranges {
    starts_inside: bool,
    cuts: Vec<Cut>,
}

/// The place just below a number, or just above it.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
struct Cut {
    at: Number,
    is_above: bool,
}

/// A longer list of values is not worth the time that each comparison with it would take.
pub const MOST_LISTED: usize = 300;

impl Ranges {
    pub const ALL: Self = Self { starts_inside: true, cuts: Vec::new() };

    /// The numbers that stand in `relation` to `limit`.
    pub fn related(relation: Relation, limit: impl Into<Number>) -> Self {
        let limit = limit.into();
        let cut = |is_above| Cut { at: limit.clone(), is_above };
        let cuts = match relation {
            Relation::Equal | Relation::Unequal => vec![cut(false), cut(true)],
            Relation::Less | Relation::AtLeast => vec![cut(false)],
            Relation::AtMost | Relation::Greater => vec![cut(true)],
        };
        Self { starts_inside: relation.holds(Some(Ordering::Less)), cuts }
    }

    /// With both ends.
    pub fn between(least: Option<Number>, most: Option<Number>) -> Self {
        let side =
            |relation, end: Option<_>| end.map_or(Self::ALL, |it| Self::related(relation, it));
        side(Relation::AtLeast, least).and(&side(Relation::AtMost, most))
    }

    pub fn points(numbers: impl IntoIterator<Item = Number>) -> Self {
        let mut numbers: Vec<Number> = numbers.into_iter().collect();
        numbers.sort_by(Number::total_order);
        numbers.dedup();
        let around = |at: Number| [false, true].map(|is_above| Cut { at: at.clone(), is_above });
        Self { starts_inside: false, cuts: numbers.into_iter().flat_map(around).collect() }
    }

    pub fn is_empty(&self) -> bool {
        !self.starts_inside && self.cuts.is_empty()
    }

    /// Whether every number in it stands in `relation` to `limit`.
    pub fn are_all(&self, relation: Relation, limit: usize) -> bool {
        self.combine(&Self::related(relation, limit), |own, wanted| own && !wanted).is_empty()
    }

    /// How many ends its ranges have.
    pub fn size(&self) -> usize {
        self.cuts.len()
    }

    pub fn complement(&self) -> Self {
        Self { starts_inside: !self.starts_inside, cuts: self.cuts.clone() }
    }

    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a && b)
    }

    pub fn or(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a || b)
    }

    /// The same whole numbers, with every cut just below one. Two such sets overlap only if they
    /// share a whole number.
    pub fn whole(&self) -> Self {
        let mut cuts: Vec<Cut> = Vec::new();
        for Cut { at, is_above } in &self.cuts {
            let at = match is_above {
                true => at.rounded(0, Rounding::Floor).plus(&1.into()),
                false => at.rounded(0, Rounding::Ceiling),
            };
            if cuts.pop_if(|last| last.at == at).is_none() {
                cuts.push(Cut { at, is_above: false });
            }
        }
        Self { starts_inside: self.starts_inside, cuts }
    }

    fn combine(&self, other: &Self, keeps: fn(bool, bool) -> bool) -> Self {
        let (mut in_own, mut in_other) = (self.starts_inside, other.starts_inside);
        let mut result = Self { starts_inside: keeps(in_own, in_other), cuts: Vec::new() };
        let (mut own, mut others) = (self.cuts.iter().peekable(), other.cuts.iter().peekable());
        loop {
            let next = match (own.peek(), others.peek()) {
                (Some(a), Some(b)) if b < a => *b,
                (Some(cut), _) | (None, Some(cut)) => *cut,
                (None, None) => return result,
            };
            let was_inside = keeps(in_own, in_other);
            in_own ^= own.next_if_eq(&next).is_some();
            in_other ^= others.next_if_eq(&next).is_some();
            if keeps(in_own, in_other) != was_inside {
                result.cuts.push(next.clone());
            }
        }
    }
}

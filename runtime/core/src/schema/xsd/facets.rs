//! A simple type's facets, parsed once, and the check of a value against them.

use std::cmp::Ordering;

use foldhash::HashSet;

use super::pattern::Matcher;
use super::simple::{Text, Violation};
use super::{Bound, Builtin, Facets, SimpleType, TypeId, Variety, WhiteSpace, Xsd};
use crate::value::datatype::Value;
use crate::value::datatype::lexical::{Prefixes, normalized};

#[derive(Default)]
pub struct Limits {
    /// Whether every text is of this type.
    pub takes_all: bool,
    /// Whether a value may be or hold an ID, a reference to one, or an entity's name.
    pub has_ids: bool,
    /// Whether it has a facet that only XSD 1.1 knows.
    pub has_later: bool,
    range: (Option<i128>, Option<i128>),
    /// These three are in the order of the facets. What could not be read admits no value.
    bounds: Vec<Option<Value<'static>>>,
    patterns: Vec<Option<Matcher>>,
    enumeration: HashSet<Value<'static>>,
}

impl Limits {
    pub fn new(xsd: &Xsd, id: TypeId) -> Self {
        let Some(simple) = xsd.tables[id].as_simple() else { return Self::default() };
        let Facets { min_length, max_length, bounds, enumeration, patterns, .. } = &simple.facets;
        let Facets { is_zoned, is_in_months, assertions, .. } = &simple.facets;
        let read = |text| xsd.read_without_facets(simple, text, true).ok().map(Value::into_owned);
        let mut limits = Self {
            bounds: (bounds.iter())
                .map(|(_, text)| read(Text { text, prefixes: Prefixes::Schema(&[]) }))
                .collect(),
            patterns: patterns.iter().map(Matcher::new).collect(),
            enumeration: enumeration.iter().filter_map(|it| read(it.as_text())).collect(),
            has_later: is_zoned.or(*is_in_months).is_some() || !assertions.is_empty(),
            ..Self::default()
        };
        match &simple.variety {
            Variety::Atomic(builtin) => {
                use Builtin::{Any, Entity, Id, IdRef, NormalizedString, String, Token};
                limits.range = builtin.range();
                limits.has_ids = matches!(builtin, Id | IdRef | Entity);
                limits.takes_all = matches!(builtin, Any | String | NormalizedString | Token)
                    && min_length.or(*max_length).is_none()
                    && !limits.has_later
                    && enumeration.is_empty()
                    && patterns.is_empty();
            }
            Variety::List(item) => limits.has_ids = xsd.limits(*item).has_ids,
            Variety::Union(members) => {
                limits.has_ids = members.iter().any(|member| xsd.limits(*member).has_ids);
            }
        }
        limits
    }

    /// `value` was read from `text`. The facet that tells a reader most is tried first.
    #[inline]
    pub fn check<'t>(
        &'t self,
        simple: &'t SimpleType,
        value: &Value<'t>,
        text: &str,
    ) -> Result<(), Violation<'t>> {
        let facets = &simple.facets;
        let allowed: &HashSet<Value<'t>> = &self.enumeration;
        if !facets.enumeration.is_empty() && !allowed.contains(value) {
            return Err(Violation::Enumeration(&facets.enumeration));
        }
        for ((bound, written), limit) in facets.bounds.iter().zip(&self.bounds) {
            let order = limit.as_ref().and_then(|limit| value.compare(limit));
            if !order.is_some_and(|order| bound.admits(order)) {
                return Err(Violation::Bound(*bound, written));
            }
        }
        if let Value::Decimal(decimal) = value {
            let places = decimal.fraction.len();
            if let Some(most) = facets.fraction_digits.filter(|most| places > *most as usize) {
                return Err(Violation::FractionDigits(most));
            }
            let digits = decimal.whole.len() + places;
            if let Some(most) = facets.total_digits.filter(|most| digits > *most as usize) {
                return Err(Violation::TotalDigits(most));
            }
            if let Some(least) = self.range.0.filter(|least| decimal.saturated() < *least) {
                return Err(Violation::Range(Bound::MinInclusive, least));
            }
            if let Some(most) = self.range.1.filter(|most| decimal.saturated() > *most) {
                return Err(Violation::Range(Bound::MaxInclusive, most));
            }
        }
        if facets.min_length.or(facets.max_length).is_some()
            && let Some((found, unit)) = length(value, text)
            && !(facets.min_length.unwrap_or(0)..=facets.max_length.unwrap_or(u64::MAX))
                .contains(&found)
        {
            return Err(Violation::Length { found, unit, simple });
        }
        for (pattern, regex) in facets.patterns.iter().zip(&self.patterns) {
            let matches = regex.as_ref().and_then(|regex| match value {
                Value::Text(text) => regex.is_match(text),
                _ => regex.is_match(&normalized(text, WhiteSpace::Collapse)),
            });
            if !matches.ok_or(Violation::Unusable(&pattern.written))? {
                return Err(Violation::Pattern(&pattern.written));
            }
        }
        Ok(())
    }
}

/// What the length facets measure, and in what unit. They pass any qualified name.
fn length(value: &Value<'_>, text: &str) -> Option<(u64, &'static str)> {
    let (count, unit) = match value {
        Value::Text(text) | Value::Uri(text) => (text.chars().count(), "character"),
        Value::Binary(binary) => (binary.bytes, "byte"),
        Value::List(_) => (text.split_ascii_whitespace().count(), "item"),
        _ => return None,
    };
    Some((count as u64, unit))
}

impl Bound {
    /// Whether it admits a value that compares so with its limit.
    #[inline]
    fn admits(self, order: Ordering) -> bool {
        match self {
            Self::MinInclusive => order.is_ge(),
            Self::MinExclusive => order.is_gt(),
            Self::MaxInclusive => order.is_le(),
            Self::MaxExclusive => order.is_lt(),
        }
    }
}

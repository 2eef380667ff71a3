//! The type of a value as a noun phrase: "a whole number, at least 1".

use checkxml_runtime_core::schema::xsd::{Bound, Builtin, Facets};
use checkxml_runtime_core::value::Type;

use super::{code, quoted};
use crate::diagnostic::counted;
use crate::review::{Mark, Phrase};
use crate::structure::{Content, Language, SimpleType, ValueType, Variety};

/// Unions of unions can double in size at each step.
const MOST_NESTED: usize = 4;

/// The words that follow "holds", unless the content is empty or has a model.
pub fn content(content: &Content, language: Language) -> Option<Phrase> {
    Some(match (content, language) {
        (Content::Empty | Content::Model { .. }, _) => return None,
        // A DTD's IDs may have a colon, unlike XSD's.
        (Content::Value(ValueType::Simple(simple)), Language::Dtd)
            if matches!(simple.variety, Variety::Atomic(Builtin::Id)) =>
        {
            described(Builtin::Name).then(", unique as an ID in the document")
        }
        (Content::Value(it), _) => value(it),
        (Content::Any, Language::Dtd) => "any text, and any elements that the DTD declares".into(),
        (Content::Any, _) => "any text, elements and attributes".into(),
        (Content::Unknown, _) => {
            "content that is too intricate to put into words: read the schema itself".into()
        }
    })
}

pub fn value(value_type: &ValueType) -> Phrase {
    let bracketed = |lead: &str, inner| Phrase::from(lead).then("(").then(value(inner)).then(")");
    match value_type {
        ValueType::Text => "text".into(),
        ValueType::Empty => "nothing".into(),
        ValueType::Simple(simple) => nested(simple, 0),
        ValueType::Except(simple, except) => {
            nested(simple, 0).then(bracketed(", but not ", except))
        }
        ValueType::Choice(options) => either(options.iter().map(value)),
        ValueType::List(items) => bracketed("a list with spaces between its items ", items),
        ValueType::Sequence(pair) => {
            bracketed("", &pair[0]).then(bracketed(" and then ", &pair[1]))
        }
        ValueType::OneOrMore(item) => bracketed("once or more ", item),
    }
}

fn nested(simple: &SimpleType, depth: usize) -> Phrase {
    if depth > MOST_NESTED {
        return "a value of a type that is too intricate to put into words".into();
    }
    let facets = &simple.facets;
    let inner = |it: &SimpleType| nested(it, depth + 1);
    let (kind, builtin) = match &simple.variety {
        Variety::Atomic(builtin) if let Some(is_in_months) = facets.is_in_months => {
            let kind = if is_in_months { Type::YearMonthDuration } else { Type::DayTimeDuration };
            (kind.description().into(), Some(*builtin))
        }
        Variety::Union(none) if none.is_empty() => {
            ("no value at all, so it is never valid".into(), None)
        }
        Variety::Atomic(builtin) => (described(*builtin), Some(*builtin)),
        Variety::List(item) => (list_of(inner(item)), None),
        Variety::Union(members) => (either(members.iter().map(|it| inner(it))), None),
    };
    let kind = match facets.enumeration.is_empty() {
        true => kind,
        false => one_of(facets.enumeration.iter().map(|it| it.text.as_str())),
    };
    let unit = match (&simple.variety, builtin.map(Builtin::primitive)) {
        (Variety::List(_), _) => "item",
        (_, Some(Builtin::HexBinary | Builtin::Base64Binary)) => "byte",
        _ => "character",
    };
    let limits = bounds(facets, builtin).into_iter().chain(sizes(facets, unit, builtin));
    let patterns = facets.patterns.iter().map(|pattern| {
        let written = Phrase::listing(pattern.written.iter().map(|it| code(it)), " or ");
        Phrase::from("matching the pattern ").then(written)
    });
    let zone =
        facets.is_zoned.map(|it| if it { "with a time zone" } else { "without a time zone" });
    let asserted =
        (!facets.assertions.is_empty()).then_some("satisfying the assertions of its type");
    let further = zone.into_iter().chain(asserted).map(Phrase::from);
    limits.chain(patterns).chain(further).fold(kind, |phrase, limit| phrase.then(", ").then(limit))
}

fn described(builtin: Builtin) -> Phrase {
    let pieces =
        builtin.description().split('`').zip([Mark::Words, Mark::Code].into_iter().cycle());
    let phrase =
        pieces.fold(Phrase::default(), |all, (text, mark)| all.then(Phrase::marked(mark, text)));
    match builtin {
        Builtin::Id => phrase.then(", unique in the document"),
        Builtin::IdRef => "an ID that the document gives to one of its elements".into(),
        _ => phrase,
    }
}

fn list_of(item: Phrase) -> Phrase {
    Phrase::from("a list with spaces between its items (each is ").then(item).then(")")
}

fn one_of<'v>(values: impl ExactSizeIterator<Item = &'v str>) -> Phrase {
    let lead = if values.len() > 2 { "one of " } else { "" };
    Phrase::from(lead).then(Phrase::listing(values.map(quoted), " or "))
}

/// Each in brackets, since its own words may have an "or".
fn either(options: impl Iterator<Item = Phrase>) -> Phrase {
    let options = options.map(|option| Phrase::from("(").then(option).then(")"));
    Phrase::from("either ").then(Phrase::listing(options, " or "))
}

/// What an absent or empty value stands for.
pub fn preset(value: &str, is_fixed: bool) -> Phrase {
    Phrase::from(if is_fixed { "; always " } else { "; by default " }).then(quoted(value))
}

fn bounds(facets: &Facets, builtin: Option<Builtin>) -> Vec<Phrase> {
    use Builtin::{Decimal, Double, Duration, Float};
    let is_amount =
        matches!(builtin.map(Builtin::primitive), Some(Decimal | Float | Double | Duration));
    let is_lower = |bound: Bound| matches!(bound, Bound::MinInclusive | Bound::MinExclusive);
    let mut bounds = facets.bounds.clone();
    // The description of a type that is open at one end has the other end already.
    if let Some((Some(least), Some(most))) = builtin.map(Builtin::range)
        && facets.enumeration.is_empty()
    {
        for (bound, limit) in [(Bound::MinInclusive, least), (Bound::MaxInclusive, most)] {
            if limit != 0 && bounds.iter().all(|it| is_lower(it.0) != is_lower(bound)) {
                bounds.push((bound, limit.to_string()));
            }
        }
    }
    bounds.sort_by_key(|it| !is_lower(it.0));
    let word = |(bound, limit): (Bound, String)| {
        let (for_amounts, for_times) = match bound {
            Bound::MinInclusive => ("at least ", "no earlier than "),
            Bound::MinExclusive => ("more than ", "later than "),
            Bound::MaxInclusive => ("at most ", "no later than "),
            Bound::MaxExclusive => ("less than ", "earlier than "),
        };
        Phrase::from(if is_amount { for_amounts } else { for_times })
            .then(Phrase::marked(Mark::Value, limit))
    };
    bounds.into_iter().map(word).collect()
}

fn sizes(
    facets: &Facets,
    unit: &str,
    builtin: Option<Builtin>,
) -> impl Iterator<Item = Phrase> + use<> {
    let units = |count: u64| counted(usize::try_from(count).unwrap_or(usize::MAX), unit);
    let length = match (facets.min_length.filter(|least| *least > 0), facets.max_length) {
        (Some(least), Some(most)) if least == most => Some(format!("of exactly {}", units(most))),
        (Some(least), Some(most)) => Some(format!("of {least} to {}", units(most))),
        (Some(least), None) => Some(format!("of at least {}", units(least))),
        (None, most) => most.map(|most| format!("of at most {}", units(most))),
    };
    let at_most = |noun| move |most: u32| format!("with at most {}", counted(most as usize, noun));
    let decimals = facets.fraction_digits.filter(|_| builtin == Some(Builtin::Decimal));
    let digits = [facets.total_digits.map(at_most("digit")), decimals.map(at_most("decimal"))];
    length.into_iter().chain(digits.into_iter().flatten()).map(Phrase::from)
}

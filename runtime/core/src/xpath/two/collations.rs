//! The collations, and the functions that are called with one.

use super::sequences;
use super::{nodes, optional, required_text, strings, text};
use crate::base::characters::{is_space, trim};
use crate::value::datatype::Builtin;
use crate::value::{Atom, Fault, Gather, Key, Outcome, Text, Value};

/// The default: texts are ordered by the numbers of their characters.
pub const CODEPOINT: &str = "http://www.w3.org/2005/xpath-functions/collation/codepoint";
pub const CASELESS: &str =
    "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collation {
    Codepoint,
    /// The letters A to Z count as a to z.
    Caseless,
}

impl Collation {
    pub fn named(uri: &str) -> Option<Self> {
        match uri {
            CODEPOINT => Some(Self::Codepoint),
            CASELESS => Some(Self::Caseless),
            _ => None,
        }
    }

    pub(crate) fn of<'a>(uri: &Value<'a>) -> Outcome<'a, Self> {
        let wanted = "the URI of the codepoint collation, or of html-ascii-case-insensitive";
        Self::named(&required_text(uri)?).ok_or_else(|| Fault::wrong(uri, wanted))
    }

    /// A text of the same length that compares by codepoints as `text` does in this collation.
    pub(crate) fn folded(self, text: Text<'_>) -> Text<'_> {
        if self == Self::Codepoint { text } else { text.to_ascii_lowercase().into() }
    }

    /// Likewise for a value of any type.
    pub(crate) fn key(self, atom: Atom<'_>) -> Atom<'_> {
        match atom {
            Atom::Untyped(text) => Atom::Untyped(self.folded(text)),
            Atom::Text(kind, text) => Atom::Text(kind, self.folded(text)),
            other => other,
        }
    }

    fn keys<'a>(self, items: &Value<'a>) -> Value<'a> {
        items.items().iter().map(|it| self.key(Atom::of(it))).collect::<Gather<'a>>().sequence()
    }
}

pub fn default_collation<'a>() -> Outcome<'a> {
    Ok(CODEPOINT.into())
}

pub fn collation_key<'a>(input: &Value<'a>) -> Outcome<'a> {
    collation_key_in(input, &CODEPOINT.into())
}

pub fn collation_key_in<'a>(input: &Value<'a>, collation: &Value<'a>) -> Outcome<'a> {
    let key = Collation::of(collation)?.folded(required_text(input)?);
    Ok(Atom::Binary(Builtin::Base64Binary, key.as_bytes().into()).into())
}

fn both<'a>(a: &Value<'a>, b: &Value<'a>, uri: &Value<'a>) -> Outcome<'a, (Text<'a>, Text<'a>)> {
    let collation = Collation::of(uri)?;
    Ok((collation.folded(text(a)?), collation.folded(text(b)?)))
}

pub fn contains<'a>(whole: &Value<'a>, part: &Value<'a>, uri: &Value<'a>) -> Outcome<'a, bool> {
    both(whole, part, uri).map(|(whole, part)| whole.contains(&*part))
}

pub fn starts_with<'a>(whole: &Value<'a>, part: &Value<'a>, uri: &Value<'a>) -> Outcome<'a, bool> {
    both(whole, part, uri).map(|(whole, part)| whole.starts_with(&*part))
}

pub fn ends_with<'a>(whole: &Value<'a>, part: &Value<'a>, uri: &Value<'a>) -> Outcome<'a, bool> {
    both(whole, part, uri).map(|(whole, part)| whole.ends_with(&*part))
}

pub fn substring_before<'a>(whole: &Value<'a>, mark: &Value<'a>, uri: &Value<'a>) -> Outcome<'a> {
    let (folded, mark) = both(whole, mark, uri)?;
    Ok(text(whole)?.part(|it| &it[..folded.find(&*mark).unwrap_or(0)]).into())
}

pub fn substring_after<'a>(whole: &Value<'a>, mark: &Value<'a>, uri: &Value<'a>) -> Outcome<'a> {
    let (folded, mark) = both(whole, mark, uri)?;
    Ok(text(whole)?.part(|it| folded.find(&*mark).map_or("", |at| &it[at + mark.len()..])).into())
}

pub fn contains_token<'a>(lists: &Value<'a>, token: &Value<'a>) -> Outcome<'a, bool> {
    contains_token_in(lists, token, &CODEPOINT.into())
}

pub fn contains_token_in<'a>(
    lists: &Value<'a>,
    token: &Value<'a>,
    uri: &Value<'a>,
) -> Outcome<'a, bool> {
    let collation = Collation::of(uri)?;
    let token = collation.folded(required_text(token)?);
    lists.items().iter().try_fold(false, |found, list| {
        let is_token = |word: &str| !word.is_empty() && word == trim(&token);
        Ok(found || collation.folded(text(list)?).split(is_space).any(is_token))
    })
}

pub fn compare<'a>(a: &Value<'a>, b: &Value<'a>, uri: &Value<'a>) -> Outcome<'a> {
    let collation = Collation::of(uri)?;
    strings::compare(&collation.keys(a), &collation.keys(b))
}

pub fn index_of<'a>(items: &Value<'a>, wanted: &Value<'a>, uri: &Value<'a>) -> Outcome<'a> {
    let collation = Collation::of(uri)?;
    sequences::index_of(&collation.keys(items), &collation.keys(wanted))
}

pub fn distinct_values<'a>(items: &Value<'a>, uri: &Value<'a>) -> Outcome<'a> {
    let collation = Collation::of(uri)?;
    Ok(sequences::first_of_each(items, |atom| Key::of(&collation.key(atom.clone()))))
}

pub fn deep_equal<'a>(a: &Value<'a>, b: &Value<'a>, uri: &Value<'a>) -> Outcome<'a, bool> {
    nodes::are_equal(a, b, Collation::of(uri)?)
}

pub fn min<'a>(items: &Value<'a>, uri: &Value<'a>) -> Outcome<'a> {
    extreme(items, Collation::of(uri)?, super::aggregates::min)
}

pub fn max<'a>(items: &Value<'a>, uri: &Value<'a>) -> Outcome<'a> {
    extreme(items, Collation::of(uri)?, super::aggregates::max)
}

/// The item whose key `pick` picks.
fn extreme<'a>(
    items: &Value<'a>,
    collation: Collation,
    pick: fn(&Value<'a>) -> Outcome<'a>,
) -> Outcome<'a> {
    let best = pick(&collation.keys(items))?;
    let Some(key) = optional(&best)?.filter(|it| it.is_textual()) else { return Ok(best) };
    let found = items.items().iter().find(|it| collation.folded(it.string()) == key.string());
    Ok(found.map_or(Value::EMPTY, |it| Atom::of(it).into()))
}

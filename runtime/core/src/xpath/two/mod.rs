//! What XPath 2.0's operators and functions mean, by the Recommendation "XQuery 1.0 and XPath 2.0
//! Functions and Operators". This file reads their arguments.

pub mod aggregates;
pub mod arithmetic;
pub mod cast;
pub mod collations;
pub mod comparison;
pub mod date_pictures;
pub mod dates;
pub mod environment;
pub mod integer_pictures;
pub mod nodes;
pub mod number_pictures;
pub mod numbers;
#[cfg(feature = "regex")]
pub mod patterns;
pub mod sequences;
pub mod strings;
pub mod types;
pub mod uris;

use crate::base::content;
use crate::document::Node;
use crate::value::datatype::Builtin;
use crate::value::{A_NUMBER, Atom, Fault, Number, Outcome, Text, Type, Value};

/// The item of an argument that may have one or none.
#[inline]
pub(super) fn optional<'v, 'a>(value: &'v Value<'a>) -> Outcome<'a, Option<&'v Value<'a>>> {
    match value.items() {
        [] => Ok(None),
        [item] => Ok(Some(item)),
        _ => Err(several(value)),
    }
}

/// The item of an argument that must have one.
#[inline]
pub(super) fn required<'v, 'a>(value: &'v Value<'a>) -> Outcome<'a, &'v Value<'a>> {
    optional(value)?.map_or_else(|| value.one(), Ok)
}

/// Nothing for nothing, and else what `then` makes of the one item.
#[inline]
pub(super) fn if_any<'a, Item: Into<Value<'a>>>(
    value: &Value<'a>,
    then: impl FnOnce(&Value<'a>) -> Outcome<'a, Item>,
) -> Outcome<'a> {
    optional(value)?.map_or(Ok(Value::EMPTY), |item| then(item).map(Into::into))
}

#[cold]
fn several(value: &Value<'_>) -> Fault {
    let count = value.items().len();
    let mut names = value.items().iter().map(|it| it.as_node().map_or("", |it| it.written_name()));
    match names.next().filter(|first| !first.is_empty() && names.all(|name| name == *first)) {
        Some(name) => Fault::new(format!("there are {count} of `{name}`, but one is needed"))
            .at(value.items().get(1)),
        None => Fault::not_one(count, value.origin()),
    }
}

/// An item where a value of the type `wanted` is needed. Only a node's text is converted.
fn expected<'a>(item: &Value<'a>, wanted: Type) -> Outcome<'a, Atom<'a>> {
    match Atom::of(item) {
        Atom::Untyped(_) => cast::item(item, wanted),
        atom if atom.its_type().is_a(wanted) => Ok(atom),
        Atom::Text(..) => Err(Fault::new(format!(
            "{} is not {}; a constructor such as `xs:date(…)` or `xs:integer(…)` reads a text",
            described(item),
            wanted.description()
        ))),
        _ => Err(Fault::wrong(item, wanted.description())),
    }
}

/// An argument that is a text, or nothing, which counts as the empty text.
#[inline(always)]
pub(super) fn text<'a>(value: &Value<'a>) -> Outcome<'a, Text<'a>> {
    if let Value::Text(text) = value { Ok(text.clone()) } else { converted_text(value) }
}

fn converted_text<'a>(value: &Value<'a>) -> Outcome<'a, Text<'a>> {
    match optional(value)? {
        Some(item) if !item.is_textual() => {
            Err(Fault::wrong(item, "text; `string(…)` would make it so"))
        }
        _ => Ok(value.string()),
    }
}

/// An argument that is a text, and cannot be left out.
#[inline]
pub(super) fn required_text<'a>(value: &Value<'a>) -> Outcome<'a, Text<'a>> {
    text(required(value)?)
}

/// An argument of any type as text.
#[inline]
pub(super) fn string<'a>(value: &Value<'a>) -> Outcome<'a, Text<'a>> {
    Ok(match optional(value)? {
        Some(number @ Value::Number(_)) => Atom::of(number).string(),
        // XSLT shows an array as its members, and imported messages rely on that.
        Some(item @ Value::Function(_)) => {
            strings::string_join_with(&sequences::atomised(item)?, &" ".into())?.string()
        }
        _ => value.string(),
    })
}

/// An item where a number is needed.
#[inline]
pub(super) fn number<'a>(item: &Value<'a>) -> Outcome<'a, Number> {
    match item {
        Value::Number(number) => Ok(number.clone()),
        _ if item.is_untyped() => {
            cast::double(&item.string()).ok_or_else(|| Fault::wrong(item, A_NUMBER))
        }
        _ => item.number(),
    }
}

/// An item where a node is needed.
pub(super) fn node<'a>(item: &Value<'a>) -> Outcome<'a, Node<'a>> {
    item.as_node().ok_or_else(|| Fault::wrong(item, "a node"))
}

/// An item where an `xs:integer` is needed.
pub(super) fn integer<'a>(item: &Value<'a>) -> Outcome<'a, Number> {
    match item {
        // The rules and XPath 1.0 do not tell 2.0 from 2.
        Value::Number(it) if !it.has_type() && it.to_whole().is_some() => Ok(cast::truncated(it)),
        Value::Number(it) if !Type::Xsd(it.its_type()).is_a(Type::Xsd(Builtin::Integer)) => {
            Err(Fault::wrong(item, "of the type `xs:integer`; `xs:integer(…)` would make it so"))
        }
        _ => Value::from(expected(item, Type::Xsd(Builtin::Integer))?).number(),
    }
}

/// An argument that counts something. One beyond `i32` is held at its limit.
pub(super) fn count<'a>(value: &Value<'a>) -> Outcome<'a, i32> {
    Ok(integer(required(value)?)?.to_float() as i32)
}

/// An item with its kind, as in `the text "12"`, for a fault that is about its kind.
#[cold]
fn described(item: &Value<'_>) -> String {
    let kind = match Atom::of(item) {
        Atom::Untyped(_) | Atom::Text(..) => {
            return format!("the text {}", content::quoted(&item.shown()));
        }
        Atom::Number(_) => "number",
        Atom::Truth(_) => "truth value",
        Atom::Moment(Builtin::Date, _) => "date",
        Atom::Moment(Builtin::DateTime, _) => "date and time",
        Atom::Moment(Builtin::Time, _) => "time",
        Atom::Moment(..) => "part of a date",
        Atom::Duration(..) => "duration",
        Atom::Binary(..) => "binary data",
        Atom::Name(..) => "name",
    };
    format!("the {kind} {}", content::marked(&content::clipped(&item.shown(), 80)))
}

//! Writes JSON: from the XML that stands for it, and from maps and arrays.

use std::fmt::Write;

use foldhash::HashSet;

use super::maps::{self, Options};
use super::{FUNCTIONS, json, serializing};
use crate::base::characters::trim;
use crate::base::stack::with_stack;
use crate::document::{Node, NodeKind};
use crate::library::texts::bounded;
use crate::value::{Fault, Outcome, Value};
use crate::xpath::two::{self, cast, if_any};

/// Each character that has a short escape, and the letter of that.
pub(super) const ESCAPES: [(char, char); 8] = [
    ('"', '"'),
    ('\\', '\\'),
    ('/', '/'),
    ('\u{8}', 'b'),
    ('\u{C}', 'f'),
    ('\n', 'n'),
    ('\r', 'r'),
    ('\t', 't'),
];

pub(super) fn escape(code: u32, json: &mut String) {
    match ESCAPES.iter().find(|it| u32::from(it.0) == code) {
        Some((_, letter)) => json.extend(['\\', *letter]),
        None => _ = write!(json, "\\u{code:04X}"),
    }
}

/// With `is_escaped`, a backslash in `text` starts an escape already. Gives the characters meant.
fn write_text<'a>(text: &str, is_escaped: bool, json: &mut String) -> Outcome<'a, Vec<u32>> {
    let (mut rest, mut meant) = (text, Vec::new());
    json.push('"');
    while let Some(next) = rest.chars().next() {
        let (mut code, mut length) = (next.into(), next.len_utf8());
        if next == '\\' && is_escaped {
            let refused = || Fault::wrong(&text.into(), "a text with sound escapes of JSON");
            (code, length) = json::unescaped(rest).ok_or_else(refused)?;
            json.push_str(&rest[..length]);
        } else if next.is_control() || "\"\\/".contains(next) {
            escape(code, json);
        } else {
            json.push(next);
        }
        meant.push(code);
        rest = &rest[length..];
    }
    json.push('"');
    bounded(json.len()).map(|()| meant)
}

fn write_all<'a, T>(
    [open, close]: [char; 2],
    all: impl IntoIterator<Item = T>,
    json: &mut String,
    mut write: impl FnMut(T, &mut String) -> Outcome<'a, ()>,
) -> Outcome<'a, ()> {
    json.push(open);
    for (index, each) in all.into_iter().enumerate() {
        json.extend((index > 0).then_some(','));
        with_stack(|| write(each, json))?;
    }
    json.push(close);
    bounded(json.len())
}

pub fn xml_to_json<'a>(input: &Value<'a>) -> Outcome<'a> {
    if_any(input, |item| {
        let (node, mut json) = (two::node(item)?, String::new());
        let top = match node.kind() {
            NodeKind::Root => <[_; 1]>::try_from(elements(node)?).map_err(|_| unfit(node))?[0],
            _ => node,
        };
        write_element(top, &mut json).map(|()| json)
    })
}

/// It never indents, which the Recommendation allows.
pub fn xml_to_json_with<'a>(input: &Value<'a>, options: &Value<'a>) -> Outcome<'a> {
    Options::of(options)?.flag("indent").and_then(|_| xml_to_json(input))
}

#[cold]
fn unfit(node: Node<'_>) -> Fault {
    Fault::wrong(&node.into(), "in the form that `json-to-xml` gives")
}

/// The children of a node that may hold no text.
fn elements<'a>(parent: Node<'a>) -> Outcome<'a, Vec<Node<'a>>> {
    if parent.children().any(|it| it.kind() == NodeKind::Text && !trim(&it.text()).is_empty()) {
        return Err(unfit(parent));
    }
    Ok(parent.children().filter(|it| it.kind() == NodeKind::Element).collect())
}

fn flag<'a>(element: Node<'a>, name: &str) -> Outcome<'a, bool> {
    element.xml().attribute(name).map_or(Ok(false), |it| Value::from(it).written_truth())
}

fn write_element<'a>(element: Node<'a>, json: &mut String) -> Outcome<'a, ()> {
    let is_foreign = |it: Node<'a>| match it.namespace() {
        "" => !["key", "escaped", "escaped-key"].contains(&it.local_name()),
        namespace => namespace == FUNCTIONS,
    };
    if element.kind() != NodeKind::Element
        || element.namespace() != FUNCTIONS
        || element.attributes().any(is_foreign)
    {
        return Err(unfit(element));
    }
    let mut keys = HashSet::default();
    match element.local_name() {
        "array" => return write_all(['[', ']'], elements(element)?, json, write_element),
        "map" => {
            return write_all(['{', '}'], elements(element)?, json, |entry, json| {
                let key = entry.xml().attribute("key").ok_or_else(|| unfit(entry))?;
                if !keys.insert(write_text(key, flag(entry, "escaped-key")?, json)?) {
                    return Err(maps::repeated(&key.into()));
                }
                json.push(':');
                write_element(entry, json)
            });
        }
        _ if element.children().any(|it| it.kind() == NodeKind::Element) => {
            return Err(unfit(element));
        }
        "string" => drop(write_text(&element.text(), flag(element, "escaped")?, json)?),
        "number" => write_value(&cast::cast(&element.into(), &"double".into())?, false, json)?,
        "boolean" => write_value(&Value::from(element).truth()?.into(), false, json)?,
        "null" if trim(&element.text()).is_empty() => json.push_str("null"),
        _ => return Err(unfit(element)),
    }
    Ok(())
}

/// The method `json` of `serialize`.
pub(super) fn write_value<'a>(
    value: &Value<'a>,
    allows_repeats: bool,
    json: &mut String,
) -> Outcome<'a, ()> {
    let mut keys = HashSet::default();
    match two::optional(value)? {
        None => json.push_str("null"),
        Some(item) if let Some(members) = item.as_array() => {
            write_all(['[', ']'], members, json, |it, json| write_value(it, allows_repeats, json))?;
        }
        Some(item) if let Some(map) = item.as_map() => {
            write_all(['{', '}'], map.entries(), json, |(key, value), json| {
                if !keys.insert(write_text(&two::string(key)?, false, json)?) && !allows_repeats {
                    return Err(maps::repeated(key));
                }
                json.push(':');
                write_value(value, allows_repeats, json)
            })?;
        }
        Some(item @ Value::Number(number)) if !number.is_finite() => {
            return Err(Fault::wrong(item, "a number that JSON can hold"));
        }
        Some(item @ (Value::Number(_) | Value::Truth(_))) => json.push_str(&two::string(item)?),
        Some(item @ Value::Node(..)) => {
            drop(write_text(&serializing::serialize(item)?.string(), false, json)?)
        }
        Some(item) => drop(write_text(&two::string(item)?, false, json)?),
    }
    Ok(())
}

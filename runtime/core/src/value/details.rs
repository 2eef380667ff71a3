//! The details of a finding: what the compiler adds to a check to show why it failed.
//!
//! Each function gives a text that holds any number of labelled values. As texts, details pass
//! through loops, conditions and the totals of chunks like any other value.

use super::{Outcome, Value};
use crate::base::content;
use crate::base::nearest::nearest_codes;
use crate::document::{Axis, Node, NodeKind, Test};

/// XML cannot hold these two.
const AFTER_LABEL: char = '\u{4}';
const AFTER_VALUE: char = '\u{5}';

/// How the label of a suggested code begins.
pub const NEAREST: &str = "the code nearest to ";
/// A longer list is not searched, since that is done again for each finding.
const MOST_CODES: usize = 20_000;

/// The labels and the values in `details`.
pub(crate) fn entries(details: &str) -> impl Iterator<Item = (&str, &str)> {
    details.split(AFTER_VALUE).filter_map(|entry| entry.split_once(AFTER_LABEL))
}

fn entry<'a>(label: &str, shown: &str) -> Value<'a> {
    let [label, shown] =
        [label, shown].map(|it| it.replace([AFTER_LABEL, AFTER_VALUE], "\u{FFFD}"));
    format!("{label}{AFTER_LABEL}{shown}{AFTER_VALUE}").into()
}

pub fn operand<'a>(label: &Value<'a>, value: &Value<'a>) -> Outcome<'a> {
    Ok(entry(&label.string(), &content::marked(&value.shown_as_operand())))
}

/// Shows `value` if it is one simple value, and not a record or several values.
pub fn key<'a>(label: &Value<'a>, value: &Value<'a>) -> Outcome<'a> {
    match value.items() {
        [only] if !only.as_node().is_some_and(is_record) => operand(label, only),
        _ => Ok(Value::EMPTY),
    }
}

/// Shows the item that settled a test of many, and where it stands.
pub fn item<'a>(label: &Value<'a>, item: &Value<'a>) -> Outcome<'a> {
    let shown = match item.as_node().filter(|node| is_record(*node)) {
        Some(record) => format!("<{}>", record.written_name()),
        None => item.shown_as_operand(),
    };
    let node = item.as_node().filter(|node| node.is_in_document());
    let place = node.map(|node| format!(" {}", content::on_line(node.offset())));
    Ok(entry(&label.string(), &(content::marked(&shown) + &place.unwrap_or_default())))
}

/// Whether the node has no text of its own to show. The answer is the same in a chunk, which may
/// hold only some of an element's children.
fn is_record(node: Node<'_>) -> bool {
    matches!(node.kind(), NodeKind::Element | NodeKind::Root)
        && (node.tree().partial().is_some_and(|partial| partial.is_split(node))
            || node.along(Axis::Child, Test::AnyName).next().is_some()
            || node.children().next().is_none())
}

/// Offers the items of `codes` that `value` may be a misspelling of.
pub fn nearest<'a>(label: &Value<'a>, value: &Value<'a>, codes: &Value<'a>) -> Outcome<'a> {
    let codes =
        Some(codes.items()).filter(|it| (2..=MOST_CODES).contains(&it.len())).unwrap_or_default();
    let texts: Vec<_> = codes.iter().filter(|it| it.is_textual()).map(Value::as_text).collect();
    offer(label, value, texts.iter().map(|it| &**it))
}

/// Likewise, for codes that stand in one text with `separator` between them.
pub fn nearest_in_text<'a>(
    label: &Value<'a>,
    value: &Value<'a>,
    codes: &Value<'a>,
    separator: &Value<'a>,
) -> Outcome<'a> {
    offer(label, value, codes.string().split(&*separator.string()).take(MOST_CODES))
}

fn offer<'a, 'c>(
    label: &Value<'a>,
    value: &Value<'a>,
    codes: impl Iterator<Item = &'c str>,
) -> Outcome<'a> {
    let value = value.one()?;
    let meant =
        if value.is_textual() { nearest_codes(&value.as_text(), codes) } else { Vec::new() };
    Ok(match meant.is_empty() {
        true => Value::EMPTY,
        false => {
            entry(&format!("{NEAREST}{}", &*label.string()), &content::marked(&meant.join(" or ")))
        }
    })
}

/// All the details of `parts` as one text.
pub fn joined<'a>(parts: &[&Value<'a>]) -> Outcome<'a> {
    let mut all = String::new();
    parts.iter().flat_map(|part| part.items()).for_each(|it| all.push_str(&it.string()));
    Ok(all.into())
}

/// A detail that cannot be worked out is left out, and the others are still shown.
pub fn or_nothing(detail: Outcome<'_>) -> Value<'_> {
    detail.unwrap_or(Value::EMPTY)
}

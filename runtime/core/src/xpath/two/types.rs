//! `instance of` and `treat as`.
//!
//! A sequence type is given as text: `empty-sequence()`, or an item type with `?`, `*`, `+` or
//! nothing after it. An item type is the local name of an atomic type, `item()`, or a kind test
//! such as `text()`, `element()` or `attribute({namespace}local)`.

use crate::base::content;
use crate::document::{Node, NodeKind};
use crate::value::{Atom, Fault, Outcome, Type, Value};

pub fn instance_of<'a>(value: &Value<'a>, sequence_type: &Value<'a>) -> Outcome<'a, bool> {
    let (written, items) = (sequence_type.string(), value.items());
    let count_fits = match written.chars().last() {
        _ if &*written == "empty-sequence()" => return Ok(items.is_empty()),
        Some('?') => items.len() <= 1,
        Some('+') => !items.is_empty(),
        Some('*') => true,
        _ => items.len() == 1,
    };
    let item_type = written.trim_end_matches(['?', '+', '*']);
    let test = item_type.strip_suffix(')').and_then(|it| it.split_once('('));
    let atomic = Type::named(item_type);
    let fits = |item: &Value<'a>| match (test, item.as_node()) {
        (Some(("item", _)), _) => true,
        (Some((kind, name)), Some(node)) => passes(node, kind, name),
        (None, None) => atomic.is_some_and(|it| Atom::of(item).its_type().is_a(it)),
        _ => false,
    };
    Ok(count_fits && items.iter().all(fits))
}

fn passes(node: Node<'_>, kind: &str, name: &str) -> bool {
    let named = if node.kind() == NodeKind::Root { node.tree().root_element() } else { node };
    let expanded = name.strip_prefix('{').and_then(|it| it.rsplit_once('}')).unwrap_or(("", name));
    (kind == "node" || kind == node.kind().test_name())
        && (name.is_empty() || expanded == (named.namespace(), named.local_name()))
}

pub fn treat<'a>(value: &Value<'a>, sequence_type: &Value<'a>) -> Outcome<'a> {
    if instance_of(value, sequence_type)? {
        return Ok(value.clone());
    }
    let (found, wanted) = (content::marked(&value.shown()), sequence_type.string());
    Err(Fault::new(format!("{found} is not of the type `{}`", &*wanted)))
}

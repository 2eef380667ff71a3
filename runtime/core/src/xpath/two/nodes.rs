//! The functions on nodes and qualified names that XPath 2.0 and XSLT add.

use super::collations::Collation;
use super::comparison::local_part;
use super::{if_any, node, required, required_text, text};
use crate::base::characters::is_name;
use crate::base::stack::with_stack;
use crate::document::{Axis, Node, NodeKind, Test};
use crate::value::datatype::Builtin;
use crate::value::datatype::lexical::Prefixes;
use crate::value::{Atom, Fault, Gather, Key, Outcome, Text, Value};
use crate::xpath::Dialect;
use crate::xpath::nodes::subject;

pub fn root<'a>(of: &Value<'a>) -> Outcome<'a> {
    if_any(of, |item| Ok(node(item)?.tree().root()))
}

pub fn has_children<'a>(of: &Value<'a>) -> Outcome<'a, bool> {
    Ok(subject(Dialect::Two, of)?.is_some_and(|node| node.children().next().is_some()))
}

/// Only a schema could make an element nilled, and paths see the document without one.
pub fn nilled<'a>(of: &Value<'a>) -> Outcome<'a> {
    let is_element = subject(Dialect::Two, of)?.is_some_and(|it| it.kind() == NodeKind::Element);
    Ok(if is_element { false.into() } else { Value::EMPTY })
}

pub fn generate_id<'a>(dialect: Dialect, of: &Value<'a>) -> Outcome<'a> {
    let id = subject(dialect, of)?.map(|node| {
        let (document, id, part) = node.order();
        format!("d{document}n{id}p{part}")
    });
    Ok(id.unwrap_or_default().into())
}

pub fn deep_equal<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a, bool> {
    are_equal(a, b, Collation::Codepoint)
}

pub(super) fn are_equal<'a>(
    a: &Value<'a>,
    b: &Value<'a>,
    collation: Collation,
) -> Outcome<'a, bool> {
    let key = |item: &Value<'a>| Key::of(&collation.key(Atom::of(item)));
    let pair = |(a, b): (&Value<'a>, &Value<'a>)| match (a, b) {
        (&Value::Node(a, _), &Value::Node(b, _)) => Ok(are_alike(a, b, collation)),
        (Value::Function(_), _) | (_, Value::Function(_)) => {
            with_stack(|| hold_the_same(a, b, collation))
        }
        (Value::Node(..), _) | (_, Value::Node(..)) => Ok(false),
        _ => Ok(key(a) == key(b)),
    };
    Ok(a.items().len() == b.items().len() && all(a.items().iter().zip(b.items()).map(pair))?)
}

fn all<'a>(mut tests: impl Iterator<Item = Outcome<'a, bool>>) -> Outcome<'a, bool> {
    tests.find(|it| !matches!(it, Ok(true))).unwrap_or(Ok(true))
}

/// For two items of which one at least is a function item.
fn hold_the_same<'a>(a: &Value<'a>, b: &Value<'a>, collation: Collation) -> Outcome<'a, bool> {
    if let (Some(a), Some(b)) = (a.as_array(), b.as_array()) {
        return Ok(
            a.len() == b.len() && all(a.iter().zip(b).map(|(a, b)| are_equal(a, b, collation)))?
        );
    }
    if let (Some(a), Some(b)) = (a.as_map(), b.as_map()) {
        let is_in_b = |(key, value): &(Value<'a>, Value<'a>)| {
            b.get(&Atom::of(key)).map_or(Ok(false), |other| are_equal(value, other, collation))
        };
        return Ok(a.entries().len() == b.entries().len() && all(a.entries().iter().map(is_in_b))?);
    }
    let is_code = |it: &&Value<'a>| {
        it.as_function().is_some() && it.as_map().is_none() && it.as_array().is_none()
    };
    [a, b]
        .into_iter()
        .find(is_code)
        .map_or(Ok(false), |it| Err(Fault::wrong(it, "a value that can be compared")))
}

/// Comments, processing instructions, prefixes and the order of attributes do not count.
fn are_alike<'a>(a: Node<'a>, b: Node<'a>, collation: Collation) -> bool {
    let text = |node: Node<'a>| collation.folded(node.text().into());
    if (a.kind(), a.local_name(), a.namespace()) != (b.kind(), b.local_name(), b.namespace()) {
        return false;
    }
    if !matches!(a.kind(), NodeKind::Root | NodeKind::Element) {
        return text(a) == text(b);
    }
    let content = |parent: Node<'a>| {
        parent.children().filter(|it| matches!(it.kind(), NodeKind::Element | NodeKind::Text))
    };
    let attributes = |element: Node<'a>| {
        let all = element.attributes().map(|it| (it.local_name(), it.namespace(), text(it)));
        all.collect::<foldhash::HashSet<_>>()
    };
    attributes(a) == attributes(b)
        && content(a).count() == content(b).count()
        && with_stack(|| content(a).zip(content(b)).all(|(a, b)| are_alike(a, b, collation)))
}

/// The namespace nodes of an element.
fn namespaces<'a>(element: &Value<'a>) -> Outcome<'a, impl Iterator<Item = Node<'a>>> {
    Ok(self::element(element)?.along(Axis::Namespace, Test::AnyName))
}

fn element<'a>(value: &Value<'a>) -> Outcome<'a, Node<'a>> {
    let item = required(value)?;
    let element = item.as_node().filter(|it| it.kind() == NodeKind::Element);
    element.ok_or_else(|| Fault::wrong(item, "an element"))
}

pub fn in_scope_prefixes<'a>(element: &Value<'a>) -> Outcome<'a> {
    Ok(namespaces(element)?.map(Node::local_name).collect::<Gather<'a>>().sequence())
}

pub fn namespace_uri_for_prefix<'a>(prefix: &Value<'a>, element: &Value<'a>) -> Outcome<'a> {
    let prefix = text(prefix)?;
    let declared = namespaces(element)?.find(|it| it.local_name() == &*prefix);
    Ok(declared.map_or(Value::EMPTY, |it| Atom::Text(Builtin::AnyUri, it.text().into()).into()))
}

pub fn node_name<'a>(of: &Value<'a>) -> Outcome<'a> {
    let named = subject(Dialect::Two, of)?.filter(|it| !it.local_name().is_empty());
    Ok(named.map_or(Value::EMPTY, |it| {
        Atom::Name(it.namespace().into(), it.written_name().into()).into()
    }))
}

pub fn qname<'a>(namespace: &Value<'a>, name: &Value<'a>) -> Outcome<'a> {
    let (namespace, written) = (text(namespace)?, required_text(name)?);
    let most_parts = if namespace.is_empty() { 1 } else { 2 };
    if written.split(':').count() > most_parts || !written.split(':').all(is_name) {
        return Err(Fault::wrong(name, "a name, with a prefix only if it has a namespace"));
    }
    Ok(Atom::Name(namespace, written).into())
}

pub fn resolve_qname<'a>(name: &Value<'a>, element: &Value<'a>) -> Outcome<'a> {
    if_any(name, |name| {
        let written = text(name)?.trimmed();
        let resolved = Prefixes::Document(self::element(element)?).resolve(&written);
        let (namespace, _) =
            resolved.ok_or_else(|| Fault::wrong(name, Builtin::QName.description()))?;
        Ok(Atom::Name(namespace.to_owned().into(), written))
    })
}

pub fn prefix_from_qname<'a>(name: &Value<'a>) -> Outcome<'a> {
    part_of_name(name, Builtin::NcName, |_, written| {
        written.split_once(':').map(|parts| written.sharing(parts.0))
    })
}

pub fn local_name_from_qname<'a>(name: &Value<'a>) -> Outcome<'a> {
    part_of_name(name, Builtin::NcName, |_, written| Some(written.part(local_part)))
}

pub fn namespace_uri_from_qname<'a>(name: &Value<'a>) -> Outcome<'a> {
    part_of_name(name, Builtin::AnyUri, |namespace, _| Some(namespace))
}

fn part_of_name<'a>(
    name: &Value<'a>,
    its_type: Builtin,
    part: fn(Text<'a>, Text<'a>) -> Option<Text<'a>>,
) -> Outcome<'a> {
    if_any(name, |item| {
        let Atom::Name(namespace, written) = Atom::of(item) else {
            return Err(Fault::wrong(item, "a qualified name, such as `node-name` gives"));
        };
        Ok(part(namespace, written).map_or(Value::EMPTY, |it| Atom::Text(its_type, it).into()))
    })
}

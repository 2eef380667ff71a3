//! `instance of` and `treat as`.
//!
//! A sequence type is given as text: `empty-sequence()`, or an item type with `?`, `*`, `+` or
//! nothing after it. An item type is the local name of an atomic type, `item()`, a kind test such
//! as `text()` or `attribute({namespace}local)`, or one of `map(K,V)`, `array(T)` and
//! `function(A,B,R)`, whose last type is the result's. These three may have `*` for their types.

use crate::base::content;
use crate::document::{Node, NodeKind};
use crate::value::datatype::Builtin;
use crate::value::{Atom, Fault, Function, FunctionKind, Outcome, Type, Value};

pub fn instance_of<'a>(value: &Value<'a>, sequence_type: &Value<'a>) -> Outcome<'a, bool> {
    Ok(SequenceType::read(&sequence_type.string()).matches(value))
}

pub fn treat<'a>(value: &Value<'a>, sequence_type: &Value<'a>) -> Outcome<'a> {
    SequenceType::read(&sequence_type.string()).checked(value.clone())
}

#[derive(Clone, Copy)]
pub(crate) struct SequenceType<'t> {
    written: &'t str,
    pub item: ItemType<'t>,
    least: usize,
    most: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum ItemType<'t> {
    Atomic(Type),
    /// A word, and what stands in the parentheses after it.
    Test(&'t str, &'t str),
}

impl<'t> SequenceType<'t> {
    pub fn read(written: &'t str) -> Self {
        let (least, most) = match written.chars().last() {
            _ if written == "empty-sequence()" => (0, 0),
            Some('?') => (0, 1),
            Some('+') => (1, usize::MAX),
            Some('*') => (0, usize::MAX),
            _ => (1, 1),
        };
        let item = written.trim_end_matches(['?', '+', '*']);
        let item = match item.strip_suffix(')').and_then(|it| it.split_once('(')) {
            Some((word, inside)) => ItemType::Test(word, inside),
            None => Type::named(item).map_or(ItemType::Test(item, ""), ItemType::Atomic),
        };
        Self { written, item, least, most }
    }

    fn matches(self, value: &Value<'_>) -> bool {
        (self.least..=self.most).contains(&value.items().len())
            && value.items().iter().all(|item| self.item.matches(item))
    }

    pub fn checked(self, value: Value<'_>) -> Outcome<'_> {
        if self.matches(&value) {
            return Ok(value);
        }
        let found = content::marked(&value.shown());
        Err(Fault::new(format!("{found} is not of the type `{}`", self.written)))
    }

    /// Whether all that has this type has `other` too.
    fn is_a(self, other: Self) -> bool {
        self.least >= other.least
            && self.most <= other.most
            && (self.most == 0 || self.item.is_a(other.item))
    }
}

impl<'t> ItemType<'t> {
    /// The types in its parentheses. It has none if `*` stands there.
    pub fn parts(self) -> Vec<SequenceType<'t>> {
        let Self::Test("map" | "array" | "function", inside) = self else { return Vec::new() };
        let (mut depth, mut in_uri) = (0, false);
        let parts = inside.split(|mark| {
            match mark {
                '{' | '}' => in_uri = mark == '{',
                '(' if !in_uri => depth += 1,
                ')' if !in_uri => depth -= 1,
                _ => {}
            }
            mark == ',' && depth == 0 && !in_uri
        });
        parts.filter(|it| *it != "*").map(SequenceType::read).collect()
    }

    fn matches(self, item: &Value<'_>) -> bool {
        match (self, item) {
            (Self::Test("item", _), _) => true,
            (Self::Test(kind, name), Value::Node(node, _)) => passes(*node, kind, name),
            (Self::Test(word, _), Value::Function(it)) => fits(it, word, &self.parts()),
            (Self::Test(..), _) | (_, Value::Node(..) | Value::Function(_)) => false,
            (Self::Atomic(atomic), _) => Atom::of(item).its_type().is_a(atomic),
        }
    }

    fn is_a(self, other: Self) -> bool {
        let (own, wanted) = (self.parts(), other.parts());
        match (self, other) {
            (_, Self::Test("item", _)) => true,
            (Self::Atomic(own), Self::Atomic(other)) => own.is_a(other),
            (Self::Atomic(_), _) | (_, Self::Atomic(_)) | (Self::Test("item", _), _) => false,
            (Self::Test("map" | "array" | "function", _), Self::Test("function", "*")) => true,
            (Self::Test("function", _), Self::Test("function", _)) => can_stand_for(&own, &wanted),
            (Self::Test(word @ ("map" | "array"), _), Self::Test("function", _)) => {
                let found = own.last().copied().unwrap_or(SequenceType::read("item()*"));
                let signature = match word {
                    "map" => {
                        [SequenceType::read("anyAtomicType"), SequenceType { least: 0, ..found }]
                    }
                    _ => [SequenceType::read("integer"), found],
                };
                can_stand_for(&signature, &wanted)
            }
            (Self::Test(word @ ("map" | "array" | "function"), _), Self::Test(other, _)) => {
                let fits = |(own, wanted): (&SequenceType<'_>, &_)| own.is_a(*wanted);
                word == other && own.len() >= wanted.len() && own.iter().zip(&wanted).all(fits)
            }
            (Self::Test(kind, name), Self::Test(other, wanted)) => {
                other == "node" || (kind == other && (wanted.is_empty() || wanted == name))
            }
        }
    }
}

/// Whether a function with one signature takes all that the other does, and gives no more.
fn can_stand_for(own: &[SequenceType<'_>], wanted: &[SequenceType<'_>]) -> bool {
    let mut pairs = own.iter().zip(wanted).rev();
    own.len() == wanted.len()
        && pairs.next().is_some_and(|(own, wanted)| own.is_a(*wanted))
        && pairs.all(|(own, wanted)| wanted.is_a(*own))
}

fn fits(function: &Function<'_>, word: &str, parts: &[SequenceType<'_>]) -> bool {
    let takes = |key: &SequenceType<'_>, wanted: Builtin| {
        (key.least, key.most) == (1, 1) && key.item.is_a(ItemType::Atomic(Type::Xsd(wanted)))
    };
    let has_signature = |own: &str| can_stand_for(&SequenceType::read(own).item.parts(), parts);
    match (&function.kind, word, parts) {
        (FunctionKind::Map(_), "map", []) | (FunctionKind::Array(_), "array", []) => true,
        (_, "function", []) => true,
        (FunctionKind::Map(map), "map", [key, value]) => {
            map.entries().iter().all(|it| key.matches(&it.0) && value.matches(&it.1))
        }
        (FunctionKind::Map(map), "function", [key, value]) => {
            takes(key, Builtin::Any)
                && value.least == 0
                && map.entries().iter().all(|it| value.matches(&it.1))
        }
        (FunctionKind::Array(all), "array", [member]) => all.iter().all(|it| member.matches(it)),
        (FunctionKind::Array(all), "function", [key, member]) => {
            takes(key, Builtin::Integer) && all.iter().all(|it| member.matches(it))
        }
        (FunctionKind::Closure(it), "function", _) => {
            it.code.signature.map_or(it.code.arity + 1 == parts.len(), has_signature)
        }
        (FunctionKind::Coerced(_, signature), "function", _) => has_signature(signature),
        _ => false,
    }
}

fn passes(node: Node<'_>, kind: &str, name: &str) -> bool {
    let is_named = || {
        let named = if node.kind() == NodeKind::Root { node.tree().root_element() } else { node };
        let expanded = name.strip_prefix('{').and_then(|it| it.rsplit_once('}'));
        expanded.unwrap_or(("", name)) == (named.namespace(), named.local_name())
    };
    (kind == "node" || kind == node.kind().test_name()) && (name.is_empty() || is_named())
}

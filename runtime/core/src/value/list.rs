//! Sequences of several items, and the gathering of a loop's results into one.

use std::cell::OnceCell;
use std::rc::Rc;

use foldhash::HashSet;

use super::{Fault, Number, Origin, Outcome, Text, Value};
use crate::document::Node;
use crate::value::index::Indexes;
use crate::value::members::Members;

#[derive(Debug, Default)]
pub struct List<'a> {
    pub(super) items: Vec<Value<'a>>,
    /// Whether the rules made it as a list, rather than a path finding it.
    written: bool,
    /// The first part of a written list that was not one value.
    ragged: Option<Fault>,
    /// Made at the first `IN`, so a list that a loop does not change is hashed once.
    pub(crate) members: OnceCell<Box<Members<'a>>>,
    /// Likewise for XPath's `=`, which does not trim. `None` if an item is no text or node.
    pub(crate) strings: OnceCell<Option<HashSet<Text<'a>>>>,
    /// Likewise, in order and without NaN. `None` if an item is no number.
    pub(crate) numbers: OnceCell<Option<Box<[Number]>>>,
    pub(crate) indexes: Indexes<'a>,
}

impl<'a> Value<'a> {
    /// The parts of a key: those of a written list, each of which must be one value, or else the
    /// one value itself.
    pub(crate) fn key_parts(&self) -> Outcome<'a, &[Self]> {
        match self {
            Self::List(list, _) if list.written => list.ragged.clone().map_or(Ok(&list.items), Err),
            _ => self.one().map(std::slice::from_ref),
        }
    }
}

/// Collects items. One item, which is what most paths find, takes no allocation.
#[derive(Default)]
pub struct Gather<'a> {
    only: Option<Value<'a>>,
    several: Vec<Value<'a>>,
    ragged: Option<Fault>,
    /// How many nodes were left when they were last put in order.
    in_order: usize,
}

/// How many items there is room for once there are two.
const FIRST_ROOM: usize = 16;
/// A set of nodes smaller than this is only put in order at the end.
const WORTH_COMPACTING: usize = 1_024;

impl<'a> Gather<'a> {
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node to what will be a [`Self::node_set`]. Repeats are dropped each time the set has
    /// doubled, since a path such as `//a/following::b` finds every node many times.
    #[inline]
    pub fn node(&mut self, node: Node<'a>) {
        self.item(node);
        if self.several.len() >= WORTH_COMPACTING.max(2 * self.in_order) {
            self.put_in_order();
        }
    }

    /// Likewise each item of `value`, which must be a node.
    pub fn nodes(&mut self, value: &Value<'a>) -> Outcome<'a, ()> {
        value.items().iter().try_for_each(|item| item.node().map(|node| self.node(node)))
    }

    /// Adds one item after the others.
    #[inline]
    pub fn item(&mut self, item: impl Into<Value<'a>>) {
        let item = item.into();
        if self.only.is_none() && self.several.is_empty() {
            self.only = Some(item);
        } else {
            self.further(item);
        }
    }

    fn further(&mut self, item: Value<'a>) {
        if let Some(first) = self.only.take() {
            self.several.reserve(FIRST_ROOM);
            self.several.push(first);
        }
        self.several.push(item);
    }

    /// Adds each item of `value`.
    pub fn add(&mut self, value: &Value<'a>) {
        for item in value.items() {
            self.item(item.clone());
        }
    }

    /// Adds a part of a written list.
    pub fn part(&mut self, value: &Value<'a>) {
        if self.ragged.is_none() {
            self.ragged = value.one().err();
        }
        self.add(value);
    }

    /// The items in the order they came.
    #[inline]
    pub fn sequence(self) -> Value<'a> {
        match self.only {
            Some(item) => item,
            None if self.several.is_empty() => Value::EMPTY,
            None => sequence(self.several),
        }
    }

    /// The nodes in document order, each once.
    #[inline]
    pub fn node_set(mut self) -> Value<'a> {
        if !self.several.is_empty() {
            self.put_in_order();
        }
        self.sequence()
    }

    fn put_in_order(&mut self) {
        if !self.several.is_sorted_by(|a, b| a.as_node() < b.as_node()) {
            self.several.sort_by_key(Value::as_node);
            self.several.dedup_by_key(|item| item.as_node());
        }
        self.in_order = self.several.len();
    }

    /// What a path gives whose last step may be any expression: a set of nodes, or other items.
    pub fn path_result(self) -> Outcome<'a> {
        match self.several.iter().filter(|item| item.as_node().is_some()).count() {
            0 => Ok(self.sequence()),
            nodes if nodes == self.several.len() => Ok(self.node_set()),
            _ => Err(Fault::new("the last step gives both nodes and other values")),
        }
    }

    /// A written list, which stays a list even with one item or none.
    pub fn list(mut self) -> Value<'a> {
        self.several.extend(self.only);
        let list =
            List { items: self.several, written: true, ragged: self.ragged, ..List::default() };
        Value::List(Rc::new(list), Origin::NONE)
    }
}

fn sequence(mut items: Vec<Value<'_>>) -> Value<'_> {
    match items.len() {
        1 => items.swap_remove(0),
        _ => Value::List(Rc::new(List { items, ..List::default() }), Origin::NONE),
    }
}

impl<'a, Item: Into<Value<'a>>> FromIterator<Item> for Gather<'a> {
    fn from_iter<Items: IntoIterator<Item = Item>>(items: Items) -> Self {
        let mut gather = Self::new();
        items.into_iter().for_each(|item| gather.item(item));
        gather
    }
}

/// Waits for one of a loop's results, so that the loop can stop there.
pub struct Nth<'a> {
    /// The position that is wanted, among the results still to come.
    position: usize,
    found: Value<'a>,
}

impl<'a> Nth<'a> {
    /// `position` counts from 1.
    #[inline]
    pub fn new(position: usize) -> Self {
        Self { position, found: Value::EMPTY }
    }

    /// Whether the wanted result is among the items of `value`.
    #[inline]
    pub fn is_among(&mut self, value: &Value<'a>) -> bool {
        let wanted = self.position.checked_sub(1).and_then(|index| value.items().get(index));
        self.position = self.position.saturating_sub(value.items().len());
        wanted.inspect(|item| self.found = (*item).clone()).is_some()
    }

    /// Empty if there were too few.
    #[inline]
    pub fn value(self) -> Value<'a> {
        self.found
    }
}

#[cfg(test)]
#[test]
fn a_set_that_is_found_many_times_over_stays_small() {
    let (text, names) = (format!("<r>{}</r>", "<a/>".repeat(1_500)), Default::default());
    let tree = crate::document::parse(&text, &names).unwrap();
    let all: Vec<Node<'_>> = tree.root_element().children().collect();
    let mut found = Gather::new();
    for start in (0..all.len()).rev().step_by(10).chain([0]) {
        all[start..].iter().for_each(|node| found.node(*node));
        assert!(found.several.len() <= 2 * all.len());
    }
    let set = found.node_set();
    assert!(set.items().iter().map(Value::as_node).eq(all.into_iter().map(Some)));
}

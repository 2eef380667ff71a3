//! Finds the nodes of a set by a key, so that `//a[@id = $x]` does not look at every `a` for every
//! `$x`. The predicate still decides: an index only leaves out nodes for which it is sure to be
//! false, and without a fault.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use foldhash::HashMap;

use super::{Gather, Outcome, Text, Value};
use crate::document::Node;

/// A smaller set is searched as fast as a key is hashed.
const WORTH_INDEXING: usize = 4;

type Key<'k, 'a> = &'k dyn Fn(Node<'a>) -> Outcome<'a>;

/// The items of `set` whose `key` may equal `wanted`, in their order. `number` tells this key from
/// others that the same set is searched by.
pub fn candidates<'a>(
    set: &Value<'a>,
    number: usize,
    key: Key<'_, 'a>,
    wanted: &dyn Fn() -> Outcome<'a>,
) -> Value<'a> {
    let narrowed = match set {
        Value::List(list, _) if set.items().len() >= WORTH_INDEXING => {
            list.indexes.slot(number).narrow(set.items(), key, wanted)
        }
        _ => None,
    };
    narrowed.unwrap_or_else(|| set.clone())
}

/// Those of one set, by the numbers of their keys.
#[derive(Debug, Default)]
pub(crate) struct Indexes<'a>(RefCell<Vec<(usize, Rc<Slot<'a>>)>>);

impl<'a> Indexes<'a> {
    fn slot(&self, number: usize) -> Rc<Slot<'a>> {
        let mut slots = self.0.borrow_mut();
        if let Some((_, slot)) = slots.iter().find(|(known, _)| *known == number) {
            return Rc::clone(slot);
        }
        let slot = Rc::default();
        slots.push((number, Rc::clone(&slot)));
        slot
    }
}

#[derive(Debug, Default)]
struct Slot<'a> {
    /// The index is made at the second search, since one search alone is faster without it.
    was_searched: Cell<bool>,
    index: OnceCell<Index<'a>>,
}

impl<'a> Slot<'a> {
    /// `None` if any item may be wanted.
    fn narrow(
        &self,
        items: &[Value<'a>],
        key: Key<'_, 'a>,
        wanted: &dyn Fn() -> Outcome<'a>,
    ) -> Option<Value<'a>> {
        if !self.was_searched.replace(true) {
            return None;
        }
        let wanted = wanted().ok().filter(is_all_text)?;
        let index = self.index.get_or_init(|| Index::new(items, key));
        let mut positions = index.unsure.clone();
        wanted.items().iter().for_each(|text| positions.extend(index.positions(&text.string())));
        positions.sort_unstable();
        positions.dedup();
        let found = positions.into_iter().map(|position| items[position].clone());
        Some(found.collect::<Gather<'a>>().sequence())
    }
}

#[derive(Debug, Default)]
struct Index<'a> {
    /// For each text, the last of its entries.
    last: HashMap<Text<'a>, usize>,
    /// An item's position, and the entry before this one that has the same text.
    entries: Vec<(usize, Option<usize>)>,
    /// The items whose key has a fault, or is not compared as text.
    unsure: Vec<usize>,
}

impl<'a> Index<'a> {
    fn new(items: &[Value<'a>], key: Key<'_, 'a>) -> Self {
        let mut index = Self::default();
        index.last.reserve(items.len());
        for (position, item) in items.iter().enumerate() {
            let Some(texts) = item.as_node().and_then(|node| key(node).ok()).filter(is_all_text)
            else {
                index.unsure.push(position);
                continue;
            };
            for text in texts.items() {
                let before = index.last.insert(text.string(), index.entries.len());
                index.entries.push((position, before));
            }
        }
        index
    }

    fn positions(&self, text: &str) -> impl Iterator<Item = usize> {
        let entries = std::iter::successors(self.last.get(text).copied(), |it| self.entries[*it].1);
        entries.map(|entry| self.entries[entry].0)
    }
}

fn is_all_text(value: &Value<'_>) -> bool {
    value.items().iter().all(Value::is_textual)
}

//! A run over one chunk of a large document. All the rules run, but only the statements inside a
//! loop that the plan shares out give findings, and only for the chunk's own items.

use std::cell::RefCell;

use foldhash::HashMap;

use super::Run;
use crate::document::{Node, Partial};
use crate::value::{Gather, Outcome, Value};

/// The keys that `UNIQUE` has seen, by its site, each with the offset of its first item.
pub type Keys = HashMap<usize, HashMap<Box<str>, usize>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Only the totals are wanted.
    Totals,
    Records {
        with_totals: bool,
    },
    /// Only the statements outside the shared loops give findings.
    Conclusion,
}

/// What a run knows of the chunk that it is over.
pub struct Chunk<'a> {
    pub stage: Stage,
    pub partial: &'a Partial,
    /// For each site, whether the plan shares its loop out.
    pub is_shared: &'a [bool],
    /// The keys of earlier chunks, if this one repeats any.
    pub earlier_keys: Option<&'a Keys>,
    pub gathered: RefCell<Gathered>,
}

#[derive(Default)]
pub struct Gathered {
    pub loops: Vec<LoopSlice>,
    /// The keys that `UNIQUE` met, each with its site and its item's offset.
    pub keys: Vec<(usize, Box<str>, usize)>,
}

/// One chunk's part of a `FORALL`.
pub struct LoopSlice {
    /// The site, and the offset of the enclosing loop's item.
    pub identity: (usize, Option<usize>),
    pub items: usize,
    pub is_sound: bool,
    /// The offset of its last item.
    pub last: Option<usize>,
    /// With `EXCEPTFIRST`: the offset of what it took for the item before its first.
    pub assumed: Option<Option<usize>>,
}

impl<'a> Run<'a> {
    /// `None` unless the items of the loop at `site` may lie in other chunks too.
    #[inline]
    pub(super) fn sharing(&self, site: usize) -> Option<&Chunk<'a>> {
        let chunk = self.chunk.as_ref().filter(|chunk| chunk.is_shared[site])?;
        self.context.get().node.is_none_or(|outer| chunk.partial.is_split(outer)).then_some(chunk)
    }

    /// Whether statements outside every loop give no findings here.
    pub(super) fn starts_muted(&self) -> bool {
        self.chunk.as_ref().is_some_and(|chunk| chunk.stage != Stage::Conclusion)
    }

    pub(crate) fn wants_totals(&self) -> bool {
        let stage = self.chunk.as_ref().map(|chunk| chunk.stage);
        matches!(stage, Some(Stage::Totals | Stage::Records { with_totals: true }))
    }

    pub(crate) fn preset(&self, global: usize, value: Outcome<'a>) {
        self.globals[global].get_or_init(|| value);
    }

    pub(crate) fn worked_out(&self, global: usize) -> Option<&Outcome<'a>> {
        self.globals[global].get()
    }

    /// The nodes of `set` that belong to this chunk.
    pub(crate) fn own(&self, set: &Value<'a>) -> Value<'a> {
        let is_own = |item: &&Value<'a>| {
            item.as_node()
                .zip(self.tree.partial())
                .is_some_and(|(node, partial)| partial.owns(node))
        };
        let own: Gather<'a> = set.items().iter().filter(is_own).cloned().collect();
        own.sequence().found_by(set.origin())
    }
}

impl Chunk<'_> {
    pub(super) fn runs(&self, item: Node<'_>) -> bool {
        matches!(self.stage, Stage::Records { .. }) && self.partial.owns(item)
    }

    /// The offset of an item in an earlier chunk that has the key. If none has, notes the key.
    pub(super) fn earlier(&self, site: usize, key: String, item: Node<'_>) -> Option<usize> {
        let first = self.earlier_keys.and_then(|keys| keys.get(&site)?.get(key.as_str())).copied();
        if first.is_none() {
            self.gathered.borrow_mut().keys.push((site, key.into(), item.offset()));
        }
        first
    }
}

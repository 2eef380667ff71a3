//! A tree that holds one chunk of a large document: the skeleton, some of the records, and empty
//! elements that stand in for the others. Its offsets are those of the file.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::tree::NOTHING;
use super::{Node, NodeKind, Tree};

/// How the text of a chunk was put together.
#[derive(Default)]
pub struct Layout {
    /// Where each stretch starts in the text, and in the file.
    pub stretches: Vec<(usize, usize)>,
    /// Where each stand-in starts in the text, and how many records it stands for.
    pub stand_ins: Vec<(usize, usize)>,
    /// In the file: the chunk itself, and the start of each element that no chunk has whole.
    pub own: Range<usize>,
    pub split: Vec<usize>,
}

pub struct Partial {
    layout: Layout,
    /// The length of the byte-order mark, which the layout counts and the tree does not.
    mark: usize,
    /// The node and the count of each stand-in.
    stand_ins: Vec<(u32, usize)>,
    own: Range<u32>,
    has_given_up: AtomicBool,
}

impl Partial {
    pub(super) fn file_offset(&self, offset: usize) -> usize {
        let (offset, stretches) = (offset + self.mark, &self.layout.stretches);
        let (in_text, in_file) = stretches[stretches.partition_point(|it| it.0 <= offset) - 1];
        in_file + (offset - in_text)
    }

    /// Whether findings about `node` are this chunk's to give.
    #[inline]
    pub fn owns(&self, node: Node<'_>) -> bool {
        self.own.contains(&node.id)
    }

    pub fn comes_after(&self, node: Node<'_>) -> bool {
        node.id < self.own.start
    }

    pub fn is_split(&self, node: Node<'_>) -> bool {
        node.part == 0 && self.layout.split.binary_search(&node.offset()).is_ok()
    }

    /// How many records `node` stands for, if it is a stand-in.
    #[inline]
    pub fn stands_for(&self, node: Node<'_>) -> Option<usize> {
        if self.owns(node) {
            return None;
        }
        let index = self.stand_ins.binary_search_by_key(&node.id, |(id, _)| *id).ok()?;
        Some(self.stand_ins[index].1)
    }

    /// Says that chunks cannot give the true answer, so that the document is read whole.
    pub fn give_up(&self) {
        self.has_given_up.store(true, Ordering::Relaxed);
    }

    pub fn has_given_up(&self) -> bool {
        self.has_given_up.load(Ordering::Relaxed)
    }
}

impl<'a> Tree<'a> {
    /// `None` if a stand-in is not where the layout has it.
    pub(crate) fn into_partial(mut self, layout: Layout, mark: usize) -> Option<Self> {
        let in_text = |&(offset, count): &(usize, usize)| {
            let id = self.first_node_from(offset - mark);
            let is_there = (id as usize) < self.entries.len()
                && Node::new(&self, id).kind() == NodeKind::Element
                && Node::new(&self, id).offset() == offset - mark;
            is_there.then_some((id, count))
        };
        let stand_ins = layout.stand_ins.iter().map(in_text).collect::<Option<_>>()?;
        let (own, has_given_up) = (layout.own.clone(), AtomicBool::new(false));
        self.partial = Some(Box::new(Partial { layout, mark, stand_ins, own: 0..0, has_given_up }));
        let own = self.first_node_from(own.start)..self.first_node_from(own.end);
        self.partial.as_mut()?.own = own;
        Some(self)
    }

    #[inline]
    pub(crate) fn partial(&self) -> Option<&Partial> {
        self.partial.as_deref()
    }

    /// A schema counts the stand-ins, but paths must not find them.
    pub(crate) fn hide_stand_ins(&mut self) {
        for (id, _) in self.partial.iter().flat_map(|partial| &partial.stand_ins) {
            self.entries[*id as usize].label = NOTHING;
        }
        self.by_name.take();
    }

    /// The number of the first node that starts at `offset` or later.
    pub(super) fn first_node_from(&self, offset: usize) -> u32 {
        let mut ids = 0..self.entries.len() as u32;
        while !ids.is_empty() {
            let middle = ids.start.midpoint(ids.end);
            if Node::new(self, middle).offset() < offset {
                ids.start = middle + 1;
            } else {
                ids.end = middle;
            }
        }
        ids.start
    }
}

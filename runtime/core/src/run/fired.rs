//! The nodes that the rules of a Schematron schema take. They are noted only for SVRL.

use super::Run;
use crate::document::Node;
use crate::value::Value;

#[derive(Clone, Debug, Default)]
pub struct Fired {
    /// The phase of each rule set. Empty if the rules did not run.
    pub phases: Vec<String>,
    /// Loop by loop, and chunk by chunk.
    pub firings: Vec<Firing>,
    /// Where the firings of the latest loop start.
    latest: usize,
}

/// A rule has taken a node.
#[derive(Clone, Copy, Debug)]
pub struct Firing {
    /// The rule's `FORALL`.
    pub site: usize,
    /// Sorts nodes in document order, even those of different chunks.
    pub order: (u32, usize, u32, u32),
}

impl Fired {
    /// Adds those of the next chunk, and tells by how much their numbers have grown.
    pub(super) fn take_in(&mut self, chunk: Self) -> usize {
        let before = self.firings.len();
        self.firings.extend(chunk.firings);
        self.phases = chunk.phases;
        before
    }

    /// The number of the firing that is this pass of the latest loop. Contexts do not nest.
    pub(super) fn of_iteration(&self, iteration: usize) -> usize {
        self.latest + iteration - 1
    }
}

impl<'a> Run<'a> {
    /// Notes the items that the loop at `site` is about to pass over, if it stands for a rule.
    #[cold]
    pub(super) fn fire(&self, site: usize, items: &mut dyn Iterator<Item = &Value<'a>>) {
        if self.outline().sites[site].context().is_none() {
            return;
        }
        let order = |node: Node<'a>| {
            let (tree, id, part) = node.order();
            (tree, node.offset(), id, part)
        };
        let firing =
            |it: &Value<'a>| Firing { site, order: it.as_node().map(order).unwrap_or_default() };
        let fired = &mut self.drafts.borrow_mut().fired;
        fired.latest = fired.firings.len();
        fired.firings.extend(items.map(firing));
    }

    /// Whether the nodes of a rule without assertions are wanted. The plan for chunks leaves such
    /// rules out, so that they cost other formats nothing.
    pub(crate) fn lists_empty_rules(&self) -> bool {
        let is_wanted = self.settings.options.for_svrl;
        if let Some(chunk) = self.chunk.as_ref().filter(|_| is_wanted) {
            chunk.partial.give_up();
            return false;
        }
        is_wanted
    }
}

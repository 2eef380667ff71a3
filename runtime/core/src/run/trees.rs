//! The trees that come into being during a run: those that the rules build, and those of the files
//! that they open. Nodes borrow their tree, so each lives until the run is over.

use std::cell::Cell;
use std::sync::Arc;

use typed_arena::Arena;

use super::Run;
use crate::document::{self, NameTable, Node, Top, Tree};
use crate::input::ReadError;
use crate::value::{Fault, Outcome};

/// How much memory the trees that the rules build may take for one document.
const MOST_BUILT: usize = 1 << 30;
/// About what a tree takes whatever its size, and what it takes for each byte of its text.
const BYTES_OF_A_TREE: usize = 800;
const BYTES_OF_A_BYTE: usize = 4;

#[derive(Default)]
pub(crate) struct Trees {
    all: Arena<OwnedTree>,
    built: Cell<usize>,
}

self_cell::self_cell! {
    struct OwnedTree {
        owner: (Arc<NameTable>, String),
        #[covariant]
        dependent: Tree,
    }
}

impl<'a> Run<'a> {
    /// The document node of the well-formed `xml`.
    pub fn adopt(&self, xml: String) -> Outcome<'a, Node<'a>> {
        self.build(xml, Top::Document)
    }

    /// The node of `xml` that `top` names, which has no parent.
    pub(crate) fn build(&self, xml: String, top: Top) -> Outcome<'a, Node<'a>> {
        let size =
            BYTES_OF_A_TREE + self.program.names().iter().len() + BYTES_OF_A_BYTE * xml.len();
        self.trees.built.set(self.trees.built.get().saturating_add(size));
        if self.trees.built.get() > MOST_BUILT {
            return Err(Fault::new("the nodes that the rules build take more than 1 GB of memory"));
        }
        self.keep(xml, top, document::parse)
            .map_err(|error| Fault::new(format!("this makes no XML: {}", error.message)))
    }

    /// Keeps the tree that `parse` makes of `text`.
    pub(super) fn keep(
        &self,
        text: String,
        top: Top,
        parse: impl for<'t> FnOnce(&'t str, &'t NameTable) -> Result<Tree<'t>, ReadError>,
    ) -> Result<Node<'a>, ReadError> {
        let (names, all) = (Arc::clone(&self.program.references.borrow_owner().0), &self.trees.all);
        let rank = self.program.references.borrow_dependent().len() + all.len() + 1;
        let tree = OwnedTree::try_new((names, text), |(names, text)| {
            parse(text, names).map(|tree| tree.ranked(rank as u32).below(top))
        })?;
        Ok(all.alloc(tree).borrow_dependent().root())
    }
}

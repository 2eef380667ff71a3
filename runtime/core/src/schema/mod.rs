//! Validation of a tree against a schema that the compiler has already loaded and checked.

#[cfg(feature = "dtd-validation")]
pub mod dtd;
mod ids;
#[cfg(feature = "relax-ng")]
pub mod rng;
mod wording;
#[cfg(feature = "xsd")]
pub mod xsd;

use crate::document::{NameTable, Node, Tree};

/// A schema of any language, as a validator holds it.
pub trait Schema: Send + Sync {
    /// Called once, before any tree is built: adds the schema's names to the table that every tree
    /// will be indexed with.
    fn bind(&mut self, names: &mut NameTable);

    /// A DTD whose entities, attribute defaults and attribute types apply to every document, after
    /// the document's own declarations.
    fn dtd(&self) -> Option<&crate::dtd::Dtd> {
        None
    }

    /// Whether it can validate a tree that holds only a chunk of a document.
    fn takes_chunks(&self) -> bool {
        false
    }

    /// Gives `report` each fault, with its node. A message marks what it quotes from the document
    /// with [`crate::base::content`].
    fn validate<'a>(&self, tree: &'a Tree<'a>, report: &mut dyn FnMut(Node<'a>, String));
}

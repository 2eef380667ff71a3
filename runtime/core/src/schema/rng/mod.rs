//! RELAX NG, validated from a grammar that the compiler has simplified and checked.
//!
//! A pattern says what may still come. Each attribute, text and child turns it into the pattern of
//! what may come after that, its derivative. Datatypes and their findings are XSD's.

mod attributes;
mod derivatives;
mod names;
mod patterns;
mod values;
mod walk;

use std::sync::Arc;

pub use names::NameTest;
pub use patterns::{Pattern, PatternId, Patterns};
use serde::{Deserialize, Serialize};

use super::Schema;
use super::xsd::{self, Xsd};
use crate::base::tables::{TablesError, from_bytes, to_bytes};
use crate::document::{NameTable, Node, Tree};

/// A RELAX NG schema, ready to validate with.
#[derive(Clone)]
pub struct Rng {
    grammar: Arc<Grammar>,
    /// Only simple types, one for each `data` and each set of `value`s.
    datatypes: Xsd,
}

#[derive(Serialize, Deserialize)]
pub struct Grammar {
    pub start: PatternId,
    pub patterns: Patterns<'static>,
    pub names: Vec<NameTest>,
    pub elements: Vec<Element>,
}

/// Elements stand apart from the patterns, since only they may contain themselves.
#[derive(Serialize, Deserialize)]
pub struct Element {
    pub name: NameId,
    pub content: PatternId,
}

/// An index into [`Grammar::names`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct NameId(pub u32);

/// An index into [`Grammar::elements`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ElementId(pub u32);

impl Grammar {
    pub fn name(&self, id: NameId) -> &NameTest {
        &self.names[id.0 as usize]
    }

    /// The name of an element or attribute pattern.
    pub fn name_of(&self, pattern: &Pattern) -> Option<NameId> {
        match *pattern {
            Pattern::Attribute(name, _) => Some(name),
            Pattern::Element(id) => Some(self.element(id).name),
            _ => None,
        }
    }

    pub fn element(&self, id: ElementId) -> &Element {
        &self.elements[id.0 as usize]
    }
}

impl Rng {
    pub fn new(grammar: Grammar, datatypes: Xsd) -> Self {
        Self { grammar: Arc::new(grammar), datatypes }
    }

    /// The grammar, and the types that its values have.
    pub fn tables(&self) -> (&Grammar, &xsd::Tables) {
        (&self.grammar, &self.datatypes.tables)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        to_bytes(&(&*self.grammar, &*self.datatypes.tables))
    }

    /// Reads what [`Self::to_bytes`] of the same version wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, TablesError> {
        let (grammar, datatypes): (Grammar, xsd::Tables) = from_bytes(bytes)?;
        Ok(Self::new(grammar, Xsd::embedded(datatypes)?))
    }

    /// Whether validation needs the cargo feature `regex`.
    pub fn needs_regex(&self) -> bool {
        self.datatypes.needs_regex()
    }
}

impl Schema for Rng {
    fn bind(&mut self, names: &mut NameTable) {
        for (namespace, local) in self.grammar.names.iter().flat_map(NameTest::mentioned) {
            if let Some((namespace, local)) = namespace.zip(local) {
                names.intern(namespace, local);
            }
        }
    }

    fn validate<'a>(&self, tree: &'a Tree<'a>, report: &mut dyn FnMut(Node<'a>, String)) {
        walk::validate(self, tree, report);
    }
}

impl std::fmt::Debug for Rng {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Rng({} elements)", self.grammar.elements.len())
    }
}

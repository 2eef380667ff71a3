//! W3C XML Schema 1.0 and 1.1, validated from tables that the compiler has made.
//!
//! The tables say only what the schema says. Automata, parsed facets and regular expressions are
//! made from them when a document first uses a type, so a large schema costs little at the start.

mod assertions;
mod attributes;
pub mod automaton;
mod children;
mod facets;
mod identity;
mod pattern;
mod positions;
mod queries;
mod simple;
mod subject;
mod tables;
mod walk;
mod wording;

use std::sync::{Arc, OnceLock};

pub use positions::Position;
#[cfg(feature = "relax-ng")]
pub(super) use simple::{Text, Violation};
pub use subject::{Evaluator, Lexical, Subject, Verdict};
pub use tables::*;

use self::automaton::Automaton;
use self::facets::Limits;
use super::Schema;
use crate::base::tables::{TablesError, from_bytes, to_bytes};
use crate::document::{NameTable, Node, Tree};
pub use crate::value::datatype::{Builtin, WhiteSpace};

/// A set of schema documents, ready to validate with.
#[derive(Clone)]
pub struct Xsd {
    pub tables: Arc<Tables>,
    /// For each name of the table given to `bind`, the schema's own number for it.
    symbols: Vec<Option<NameId>>,
    /// By type.
    prepared: Arc<[Prepared]>,
    /// The compiler checks a schema's own values before it has one. Assertions then hold.
    evaluator: Option<Arc<dyn Evaluator>>,
}

#[derive(Default)]
struct Prepared {
    automaton: OnceLock<Box<Automaton>>,
    limits: OnceLock<Box<Limits>>,
}

impl Xsd {
    pub fn new(tables: Tables) -> Self {
        let prepared = tables.types.iter().map(|_| Prepared::default()).collect();
        Self { tables: Arc::new(tables), symbols: Vec::new(), prepared, evaluator: None }
    }

    /// Gives it what works out [`Tables::tests`].
    pub fn with_evaluator(self, evaluator: Arc<dyn Evaluator>) -> Self {
        Self { evaluator: Some(evaluator), ..self }
    }

    /// That of a type whose content is `particle` and `open`.
    #[inline]
    pub fn automaton(
        &self,
        id: TypeId,
        particle: &Particle,
        open: Option<&OpenContent>,
    ) -> &Automaton {
        let new = || Box::new(Automaton::new(&self.tables, particle, open));
        self.prepared[id.0 as usize].automaton.get_or_init(new)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        to_bytes(&*self.tables)
    }

    /// Reads what [`Self::to_bytes`] of the same version wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, TablesError> {
        Self::embedded(from_bytes(bytes)?)
    }

    /// Refuses tables that this build of the runtime cannot validate with.
    pub(super) fn embedded(tables: Tables) -> Result<Self, TablesError> {
        let xsd = Self::new(tables);
        if !cfg!(feature = "regex") && xsd.needs_regex() {
            return Err(TablesError::NeedsRegex);
        }
        Ok(xsd)
    }

    /// Whether validation needs the cargo feature `regex`.
    pub fn needs_regex(&self) -> bool {
        self.tables
            .types
            .iter()
            .filter_map(Type::as_simple)
            .any(|it| !it.facets.patterns.is_empty())
    }

    /// The schema's number for the name of an element.
    #[inline]
    fn symbol(&self, element: Node<'_>) -> Option<NameId> {
        *self.symbols.get(element.name()?.0 as usize)?
    }
}

impl Schema for Xsd {
    fn bind(&mut self, names: &mut NameTable) {
        self.symbols.clear();
        for element in &self.tables.elements {
            let (namespace, local) = self.tables.name(element.name);
            let index = names.intern(namespace, local).0 as usize;
            if self.symbols.len() <= index {
                self.symbols.resize(index + 1, None);
            }
            self.symbols[index] = Some(element.name);
        }
    }

    fn takes_chunks(&self) -> bool {
        true
    }

    fn validate<'a>(&self, tree: &'a Tree<'a>, report: &mut dyn FnMut(Node<'a>, String)) {
        walk::validate(self, tree.root_element(), report);
    }
}

impl std::fmt::Debug for Xsd {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Tables { elements, types, .. } = &*self.tables;
        write!(formatter, "Xsd({} elements, {} types)", elements.len(), types.len())
    }
}

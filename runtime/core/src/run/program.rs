//! What every run of one rule set shares.

use std::sync::Arc;

use super::{Rules, Run};
use crate::document::{NameTable, Tree};
use crate::host::Host;
use crate::outline::{Origin, Outline};
use crate::schema::Schema;
use crate::value::Outcome;
use crate::value::members::CodeList;

pub(crate) struct Program {
    pub outline: Outline,
    pub rules: Box<dyn Rules>,
    pub schemas: Vec<Box<dyn Schema>>,
    pub code_lists: Vec<CodeList>,
    pub references: References,
    pub host: Arc<dyn Host>,
}

impl Program {
    pub fn names(&self) -> &NameTable {
        &self.references.borrow_owner().0
    }
}

/// Evaluates a path from its inputs with another engine. `None` if that engine cannot.
pub(crate) type PathEngine = for<'a> fn(&Run<'a>, &Origin, &[&Outcome<'a>]) -> Option<Outcome<'a>>;

type Trees<'a> = Vec<Tree<'a>>;

self_cell::self_cell! {
    /// The reference documents, parsed once, with the names that every tree is indexed by.
    pub(crate) struct References {
        owner: (Arc<NameTable>, Vec<String>),
        #[covariant]
        dependent: Trees,
    }
}

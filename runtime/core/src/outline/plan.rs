//! What the compiler has proved about the rules, so that a document can be read in chunks.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Plan {
    /// Elements that every chunk needs, where their parent is split.
    pub header: Vec<Pattern>,
    /// Elements that may not be split.
    pub whole: Vec<Pattern>,
    /// The sites of the `FORALL`s and `UNIQUE`s whose items are shared out among the chunks.
    pub loops: Vec<usize>,
    pub totals: Vec<Total>,
    /// Whether those loops depend on a total, so that the document is read twice.
    pub totals_first: bool,
}

/// Elements, by local names. `None` stands for any.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Pattern {
    /// The root element has depth 1.
    pub depth: Option<usize>,
    pub parent: Option<String>,
    pub name: Option<String>,
}

/// A value of the whole document, folded from what a global gives in each chunk.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Total {
    pub fold: Fold,
    /// The global that gives a chunk's items.
    pub items: usize,
    /// The global that holds the total.
    pub result: usize,
    /// Whether the first chunk in which `items` faults has the fault of the whole document.
    pub faults_in_order: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fold {
    Count,
    Exists,
    Sum,
    /// XPath's `sum`, in a strict path.
    PathSum,
    Average,
    Min,
    Max,
    Any,
    All,
    /// The set as a finding shows it.
    Shown,
    /// The details of the first item that settles an `all` or an `any`.
    Witness,
    /// No value: the first node is put back in the tree, for a finding to point to.
    First,
}

impl Pattern {
    pub(crate) fn matches(&self, depth: usize, parent: &[u8], name: &[u8]) -> bool {
        let is = |wanted: &Option<String>, name: &[u8]| {
            wanted.as_ref().is_none_or(|wanted| wanted.as_bytes() == name)
        };
        self.depth.is_none_or(|it| it == depth) && is(&self.name, name) && is(&self.parent, parent)
    }
}

//! Steps through a content model without a document, so that the compiler can compare two models
//! by exactly what they take.

use super::NameId;
use super::automaton::{Automaton, Entry, Target};
use super::children::{Counts, Progress};

/// How far some children have come.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Position {
    state: u32,
    counts: Vec<u32>,
}

impl Automaton {
    pub fn start(&self) -> Position {
        let mut counts = Counts::default();
        let state = Progress::new(self, &mut counts).state;
        Position { state, counts: counts.stack }
    }

    /// Where a child leads, and what takes it. `name` is the schema's number for `expanded`.
    pub fn after(
        &self,
        from: &Position,
        name: Option<NameId>,
        expanded: (&str, &str),
    ) -> Option<(Position, Target)> {
        let (mut progress, mut counts) = self.resume(from);
        let target = progress.step(name, expanded, &mut counts)?;
        Some((Position { state: progress.state, counts: counts.stack }, target))
    }

    /// What may come next, and whether the end may.
    pub fn next(&self, from: &Position) -> (Vec<Entry>, bool) {
        let (progress, counts) = self.resume(from);
        let expected = progress.expected(&counts);
        (expected.entries, expected.end)
    }

    fn resume(&self, from: &Position) -> (Progress<'_>, Counts) {
        let mut counts = Counts::default();
        let mut progress = Progress::new(self, &mut counts);
        progress.state = from.state;
        counts.stack.clone_from(&from.counts);
        (progress, counts)
    }
}

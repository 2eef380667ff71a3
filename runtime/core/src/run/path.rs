//! The border between the rules and a path in them.

use std::cell::Cell;

use super::steps::{Step, Take, follow, follow_as, leads_anywhere};
use super::{PathEngine, Run};
use crate::document::Node;
use crate::value::{Fault, Origin, Outcome, Value, held};

/// Where some steps led from the last two nodes, if to one node. Two serve an item and its `PREV`.
#[derive(Default)]
pub(super) struct Memo<'a>([Cell<Option<(Node<'a>, Node<'a>)>>; 2]);

impl<'a> Memo<'a> {
    #[inline]
    fn recall(
        &self,
        start: Node<'a>,
        path: Origin,
        follow: impl Fn() -> Outcome<'a>,
    ) -> Outcome<'a> {
        if let Some((_, end)) = self.0.iter().filter_map(Cell::get).find(|(it, _)| *it == start) {
            return Ok(Value::Node(end, path));
        }
        let found = follow();
        if let Ok(Value::Node(end, _)) = found {
            self.0[1].set(self.0[0].replace(Some((start, end))));
        }
        found
    }
}

impl<'a> Run<'a> {
    /// The value of the path `origin`, which `native` works out. `inputs` are the names that it
    /// reads, in the order of its entry in the outline, for the other engine.
    pub fn path(
        &self,
        origin: u32,
        inputs: &[&Outcome<'a>],
        native: &dyn Fn() -> Outcome<'a>,
    ) -> Outcome<'a> {
        let origin = Origin(origin);
        match (native(), self.settings.engine) {
            (Ok(value), None) => Ok(value.found_by(origin)),
            (Ok(value), Some(engine)) => self.second_opinion(engine, origin, inputs, value),
            (Err(fault), _) => Err(self.inside(origin, fault)),
        }
    }

    /// Likewise, for a path that is only `steps` from the name `start`.
    pub fn path_from(
        &self,
        origin: u32,
        start: &Outcome<'a>,
        steps: &[Step],
        take: Take,
    ) -> Outcome<'a> {
        match start {
            // From a node, no step has a fault to be worded.
            Ok(start @ Value::Node(node, _)) if self.settings.engine.is_none() => {
                let follow = || follow_as(Origin(origin), start, steps, take);
                match self.outline().memos.get(origin as usize) {
                    Some(Some(memo)) if take == Take::All => {
                        self.memos[*memo].recall(*node, Origin(origin), follow)
                    }
                    _ => follow(),
                }
            }
            _ => self.path(origin, &[start], &|| follow(held(start)?, steps, take)),
        }
    }

    /// Whether such a path finds anything.
    pub fn finds(&self, origin: u32, start: &Outcome<'a>, steps: &[Step]) -> Outcome<'a, bool> {
        match start {
            Ok(Value::Node(node, _)) if self.settings.engine.is_none() => {
                Ok(leads_anywhere(*node, steps))
            }
            _ => Ok(!self.path_from(origin, start, steps, Take::Nth(1))?.items().is_empty()),
        }
    }

    /// The native engine goes first even here, as only it knows what a strict path must refuse.
    #[cold]
    #[inline(never)]
    fn second_opinion(
        &self,
        engine: PathEngine,
        origin: Origin,
        inputs: &[&Outcome<'a>],
        native: Value<'a>,
    ) -> Outcome<'a> {
        let path = &self.outline().origins[origin.0 as usize];
        let outcome = engine(self, path, inputs).unwrap_or(Ok(native));
        outcome.map(|value| value.found_by(origin)).map_err(|fault| self.inside(origin, fault))
    }

    #[cold]
    fn inside(&self, origin: Origin, fault: Fault) -> Fault {
        fault.inside(origin, &self.outline().origins[origin.0 as usize].text)
    }
}

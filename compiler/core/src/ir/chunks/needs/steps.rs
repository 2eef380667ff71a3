//! What the steps of a path need of a chunk.

use checkxml_runtime_core::document::{Axis, Test};
use checkxml_runtime_core::outline::plan::Pattern;

use super::places::Place;
use super::{Found, Needs, Places};
use crate::ir::{Clause, Expr};

/// Past this the rules are taken to need everything.
const LONGEST_PLACE: usize = 24;

impl Needs<'_> {
    /// Follows a set that is spread. Its steps need nothing, since each chunk has its own nodes
    /// and all above them.
    pub(super) fn spread(&mut self, set: &Expr) -> Found {
        match set {
            Expr::Global(global) => {
                self.apart(|this| this.spread(&this.program.globals[*global].value))
            }
            Expr::Path { native, .. } => self.spread(native),
            Expr::Call(_, _, sets) => {
                sets.iter().try_fold(Places::new(), |all, it| Ok(&all | &self.spread(it)?))
            }
            Expr::Loop(walk) => {
                walk.clauses.iter().try_for_each(|clause| self.clause(clause, true))?;
                let places = self.places(&walk.result)?;
                // The texts between records are cut up by chunks.
                let ends_open = |it: &&Clause| !matches!(it, Clause::Where(_));
                if let Some(Clause::Step {
                    from,
                    axis: Axis::DescendantOrSelf | Axis::Descendant,
                    test,
                    ..
                }) = walk.clauses.iter().rfind(ends_open)
                    && !is_of_elements(test)
                {
                    self.value(from)?;
                }
                Ok(places)
            }
            start => self.places(start),
        }
    }

    pub(super) fn clause(&mut self, clause: &Clause, is_spread: bool) -> Found<()> {
        let (variable, places) = match clause {
            Clause::Where(condition) => return self.value(condition),
            Clause::Nodes { node, of, .. } if is_spread => (node, self.spread(of)?),
            Clause::Nodes { node, of, .. } | Clause::Items { item: node, of, .. } => {
                (node, self.places(of)?)
            }
            Clause::Step { node, from, axis, test } => {
                let mut reached = Places::new();
                for from in self.places(from)? {
                    reached.extend(self.step(&from, *axis, test, is_spread)?);
                }
                (node, reached)
            }
        };
        self.variables.insert(*variable, places);
        Ok(())
    }

    pub(super) fn step(
        &mut self,
        from: &Place,
        axis: Axis,
        test: &Test<String>,
        is_spread: bool,
    ) -> Found<Vec<Place>> {
        if from.length() > LONGEST_PLACE {
            return Err(self.obstacle("takes too many steps to follow"));
        }
        let name = match test {
            Test::Name(name) => Some(self.program.outline.names[name.0 as usize].1.as_str()),
            Test::Local(name) => Some(name.as_str()),
            _ => None,
        };
        let children = |of: &Place| match test {
            _ if is_of_elements(test) => vec![of.child(name)],
            Test::AnyNode => vec![of.child(None), of.leaf()],
            _ => vec![of.leaf()],
        };
        Ok(match axis {
            Axis::Itself => vec![from.clone()],
            Axis::Parent => from.parents(),
            Axis::Ancestor | Axis::AncestorOrSelf => from.lineage().collect(),
            Axis::Following | Axis::Preceding => {
                return Err(self.obstacle("looks at all that is before or after a node"));
            }
            Axis::FollowingSibling | Axis::PrecedingSibling => {
                let parents = from.parents();
                parents.iter().try_for_each(|parent| self.keep_whole(parent))?;
                parents.iter().flat_map(children).collect()
            }
            Axis::DescendantOrSelf if from.is_leaf() => vec![from.clone()],
            _ if from.is_leaf() => Vec::new(),
            Axis::Attribute | Axis::Namespace => vec![from.leaf()],
            Axis::Child => {
                if !is_of_elements(test) {
                    self.keep_whole(from)?;
                } else if !is_spread {
                    self.header.entry(from.child(name).pattern()).or_insert(self.site);
                }
                children(from)
            }
            Axis::Descendant | Axis::DescendantOrSelf => {
                if !is_spread {
                    self.keep_whole(from)?;
                }
                match (axis, test) {
                    (Axis::DescendantOrSelf, Test::AnyNode) => vec![from.self_or_below()],
                    (Axis::DescendantOrSelf, _) => {
                        [vec![from.clone()], children(&from.self_or_below())].concat()
                    }
                    _ => children(&from.self_or_below()),
                }
            }
        })
    }

    pub(super) fn read(&mut self, places: &Places) -> Found<()> {
        places.iter().filter(|it| !it.is_leaf()).try_for_each(|place| self.keep_whole(place))
    }

    pub(super) fn keep_whole(&mut self, place: &Place) -> Found<()> {
        // What is below a whole element is whole.
        if place.lineage().any(|it| it.top() == it && self.whole.contains_key(&it.pattern())) {
            return Ok(());
        }
        let pattern = place.top().pattern();
        let is_any = pattern == Pattern { depth: None, parent: None, name: None };
        if is_any || pattern.depth.is_some_and(|depth| depth <= 1) {
            return Err(self.obstacle("reads or searches the whole document"));
        }
        self.whole.entry(pattern).or_insert(self.site);
        Ok(())
    }
}

fn is_of_elements(test: &Test<String>) -> bool {
    matches!(test, Test::Name(_) | Test::AnyName | Test::Namespace(_) | Test::Local(_))
}

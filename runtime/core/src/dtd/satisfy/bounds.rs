//! What the trees made of some of a grammar's elements can be: how small, and with how many IDs.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::grammar::{Element, Grammar, Symbol};
use super::{Deadline, OutOfTime, in_time};

pub struct Trees<'g, 'd> {
    pub grammar: &'g Grammar<'d>,
    pub deadline: Deadline<'g>,
    /// For each part. `None` if it has no finite tree.
    pub smallest: Vec<Option<Smallest>>,
    /// For each part, each rise of the most IDs that are known to fit in it. A rise rests on earlier
    /// ones alone, which lets a witness retrace it.
    rises: Vec<Vec<Rise>>,
    /// For each part, the most IDs in the rest of a document that holds it. `None` if none does.
    outside: Vec<Option<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Smallest {
    pub elements: usize,
    /// The side of a choice that it takes.
    pub choice: usize,
    pub ids: usize,
}

#[derive(Clone, Copy)]
pub struct Rise {
    pub time: usize,
    pub ids: usize,
}

impl<'g, 'd> Trees<'g, 'd> {
    pub fn new(
        grammar: &'g Grammar<'d>,
        allowed: &dyn Fn(&Element<'d>) -> bool,
        deadline: Deadline<'g>,
    ) -> Result<Self, OutOfTime> {
        in_time(deadline)?;
        let size = grammar.parts.len();
        let (smallest, rises, outside) =
            (vec![None; size], vec![Vec::new(); size], vec![None; size]);
        let mut trees = Self { grammar, deadline, smallest, rises, outside };
        trees.find_smallest(allowed);
        trees.find_most_ids()?;
        trees.find_outside()?;
        Ok(trees)
    }

    /// The most IDs, as far as they matter, in a document that holds `part`. `None` if none does.
    pub fn room_around(&self, part: usize) -> Option<usize> {
        Some(self.outside[part]? + self.most_ids(part))
    }

    pub fn is_finite(&self, part: usize) -> bool {
        self.smallest[part].is_some()
    }

    fn most_ids(&self, part: usize) -> usize {
        self.rises[part].last().map_or(0, |rise| rise.ids)
    }

    pub fn most_ids_before(&self, part: usize, time: usize) -> usize {
        let rises = &self.rises[part];
        rises[..rises.partition_point(|rise| rise.time < time)].last().map_or(0, |rise| rise.ids)
    }

    pub fn first_rise_to(&self, part: usize, ids: usize) -> Option<Rise> {
        let rises = &self.rises[part];
        rises.get(rises.partition_point(|rise| rise.ids < ids)).copied()
    }

    /// Knuth's generalisation of Dijkstra's shortest paths: parts are settled by size.
    fn find_smallest(&mut self, allowed: &dyn Fn(&Element<'d>) -> bool) {
        let grammar = self.grammar;
        let nothing = Smallest { elements: 0, choice: 0, ids: 0 };
        let mut open = BinaryHeap::from([Reverse((nothing, grammar.elements.len()))]);
        while let Some(Reverse((found, part))) = open.pop() {
            if self.is_finite(part) {
                continue;
            }
            self.smallest[part] = Some(found);
            self.rises[part].push(Rise { time: 0, ids: found.ids });
            let joined = |elements: usize, ids: usize| Smallest {
                elements: found.elements.saturating_add(elements),
                choice: part,
                ids: grammar.enough_ids().min(found.ids + ids),
            };
            for user in grammar.users[part].iter().copied().filter(|it| !self.is_finite(*it)) {
                let tree = match (grammar.parts[user], grammar.elements.get(user)) {
                    (_, Some(element)) => (element.impossible.is_none() && allowed(element))
                        .then(|| joined(1, element.has_id.into())),
                    (Symbol::Both(a, b), _) => {
                        let other = self.smallest[if a == part { b } else { a }];
                        other.map(|other| joined(other.elements, other.ids))
                    }
                    _ => Some(joined(0, 0)),
                };
                open.extend(tree.map(|tree| Reverse((tree, user))));
            }
        }
    }

    fn find_most_ids(&mut self) -> Result<(), OutOfTime> {
        let grammar = self.grammar;
        let mut work = Work::new(grammar.parts.len(), self.deadline);
        (0..grammar.parts.len()).for_each(|part| work.add(part));
        while let Some(part) = work.next()? {
            let inner = grammar.parts[part].inner().map(|it| self.most_ids(it));
            let ids = grammar.enough_ids().min(match grammar.parts[part] {
                Symbol::Either(..) => inner.max().unwrap_or(0),
                _ => inner.sum::<usize>() + grammar.own_ids(part),
            });
            if self.is_finite(part) && ids > self.most_ids(part) {
                self.rises[part].push(Rise { time: work.steps, ids });
                grammar.users[part].iter().for_each(|user| work.add(*user));
            }
        }
        Ok(())
    }

    fn find_outside(&mut self) -> Result<(), OutOfTime> {
        let grammar = self.grammar;
        let mut work = Work::new(grammar.parts.len(), self.deadline);
        if self.is_finite(grammar.root) {
            self.outside[grammar.root] = Some(0);
            work.add(grammar.root);
        }
        while let Some(part) = work.next()? {
            let above = self.outside[part].unwrap_or(0) + grammar.own_ids(part);
            for inner in grammar.parts[part].inner() {
                let beside = match grammar.parts[part] {
                    Symbol::Both(a, b) => self.most_ids(if a == inner { b } else { a }),
                    _ => 0,
                };
                let ids = Some(grammar.enough_ids().min(above + beside));
                if self.is_finite(inner) && ids > self.outside[inner] {
                    self.outside[inner] = ids;
                    work.add(inner);
                }
            }
        }
        Ok(())
    }
}

/// The parts that a fixed point must look at again, oldest first.
struct Work<'g> {
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    steps: usize,
    deadline: Deadline<'g>,
}

impl<'g> Work<'g> {
    fn new(parts: usize, deadline: Deadline<'g>) -> Self {
        Self { queue: VecDeque::new(), is_queued: vec![false; parts], steps: 0, deadline }
    }

    fn add(&mut self, part: usize) {
        if !std::mem::replace(&mut self.is_queued[part], true) {
            self.queue.push_back(part);
        }
    }

    fn next(&mut self) -> Result<Option<usize>, OutOfTime> {
        self.steps += 1;
        if self.steps.is_multiple_of(4_096) {
            in_time(self.deadline)?;
        }
        Ok(self.queue.pop_front().inspect(|part| self.is_queued[*part] = false))
    }
}

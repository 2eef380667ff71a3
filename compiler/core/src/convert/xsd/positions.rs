//! The position automaton of a content model: which of its names may follow which.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use checkxml_runtime_core::dtd::{Particle, Term};

use super::deterministic::Effort;
use super::machine::{Machine, State};

/// A model that needs more states would be rewritten as one that nobody can read.
const MOST_STATES: usize = 200;

/// Position 0 stands before the first child, and each name in the model is a further one.
pub struct Positions<'m> {
    names: Vec<&'m str>,
    /// For each position, the `starts` that may come next. They are shared, so that a repeated
    /// choice of n names takes n entries and not n².
    next: Vec<Vec<usize>>,
    /// The positions at which some part of the model starts.
    starts: Vec<Vec<usize>>,
    ends: HashSet<usize>,
}

#[derive(Default)]
struct Part {
    first: Vec<usize>,
    last: Vec<usize>,
    may_be_empty: bool,
}

impl<'m> Positions<'m> {
    pub fn new(model: &'m Particle, effort: &mut Effort) -> Option<Self> {
        let (names, next) = (vec![""], vec![Vec::new()]);
        let mut positions = Self { names, next, starts: Vec::new(), ends: HashSet::new() };
        let whole = positions.add(model, effort)?;
        positions.link(&[0], &whole.first, effort)?;
        positions.ends.extend(whole.last.into_iter().chain(whole.may_be_empty.then_some(0)));
        Some(positions)
    }

    /// Whether a child's name always tells which position it takes, as XSD demands.
    pub fn are_deterministic(&self, effort: &mut Effort) -> Option<bool> {
        for starts in self.next.iter().collect::<BTreeSet<_>>() {
            let mut taken = HashMap::new();
            for position in starts.iter().flat_map(|it| &self.starts[*it]) {
                effort.spend(1)?;
                if *taken.entry(self.names[*position]).or_insert(position) != position {
                    return Some(false);
                }
            }
        }
        Some(true)
    }

    /// The subset construction.
    pub fn machine(&self, effort: &mut Effort) -> Option<Machine<'m>> {
        let mut sets = vec![self.outlook(&BTreeSet::from([0]))];
        let mut numbers = HashMap::from([(sets[0].clone(), 0)]);
        let mut states = Vec::new();
        while let Some((is_final, starts)) = sets.get(states.len()).cloned() {
            let mut targets = BTreeMap::<&str, BTreeSet<usize>>::new();
            for position in starts.iter().flat_map(|it| &self.starts[*it]) {
                effort.spend(1 + self.next[*position].len())?;
                targets.entry(self.names[*position]).or_default().insert(*position);
            }
            let mut steps = BTreeMap::new();
            for (name, positions) in targets {
                let number = numbers.entry(self.outlook(&positions)).or_insert_with_key(|set| {
                    sets.push(set.clone());
                    sets.len() - 1
                });
                steps.insert(name, *number);
            }
            states.push(State { is_final, steps });
            if sets.len() > MOST_STATES {
                return None;
            }
        }
        Some(Machine { states })
    }

    /// All that the future depends on: whether the model may end here, and what may come next.
    fn outlook(&self, positions: &BTreeSet<usize>) -> (bool, BTreeSet<usize>) {
        let starts = positions.iter().flat_map(|it| &self.next[*it]).copied().collect();
        (positions.iter().any(|it| self.ends.contains(it)), starts)
    }

    fn add(&mut self, particle: &'m Particle, effort: &mut Effort) -> Option<Part> {
        effort.spend(1)?;
        let mut whole = Part::default();
        match &particle.term {
            Term::Name(name) => {
                whole.first.push(self.names.len());
                whole.last.push(self.names.len());
                self.names.push(name);
                self.next.push(Vec::new());
            }
            Term::Choice(parts) => {
                for part in parts {
                    let part = self.add(part, effort)?;
                    whole.first.extend(part.first);
                    whole.last.extend(part.last);
                    whole.may_be_empty |= part.may_be_empty;
                }
            }
            Term::Sequence(parts) => {
                whole.may_be_empty = true;
                for part in parts {
                    let part = self.add(part, effort)?;
                    self.link(&whole.last, &part.first, effort)?;
                    if whole.may_be_empty {
                        whole.first.extend(part.first);
                    }
                    if !part.may_be_empty {
                        whole.last.clear();
                    }
                    whole.last.extend(part.last);
                    whole.may_be_empty &= part.may_be_empty;
                }
            }
        }
        if particle.occurs.repeats() {
            self.link(&whole.last, &whole.first, effort)?;
        }
        whole.may_be_empty |= particle.occurs.is_optional();
        Some(whole)
    }

    fn link(&mut self, from: &[usize], to: &[usize], effort: &mut Effort) -> Option<()> {
        effort.spend(from.len() + to.len())?;
        from.iter().for_each(|position| self.next[*position].push(self.starts.len()));
        self.starts.push(to.to_vec());
        Some(())
    }
}

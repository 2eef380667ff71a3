//! Follows the probes of the rules through the guide of the documents.

use foldhash::{HashMap, HashSet};

use crate::outline::watches::{Accepts, Along, Probe, Subject, Watch};
use crate::survey::Guide;

/// Where the steps of the rules lead in the documents, predicates aside.
pub struct Reach<'r> {
    pub guide: &'r Guide,
    pub probes: &'r [Probe],
    /// For each probe, its entries of the guide, in order.
    sets: Vec<Vec<usize>>,
    by_local: HashMap<&'r str, Vec<usize>>,
    /// For each entry, whether a step finds it by its name.
    pub is_reached: Vec<bool>,
    /// The names that steps ask for, with the number of such steps.
    pub asked: HashMap<u32, usize>,
    /// The names that some step finds.
    pub found: HashSet<u32>,
    /// How many different steps find nothing, although they have nodes to start from.
    pub fruitless: usize,
}

impl<'r> Reach<'r> {
    /// Only the `watches` count as the rules.
    pub fn new<'w>(
        guide: &'r Guide,
        probes: &'r [Probe],
        names: &[(String, String)],
        watches: impl Iterator<Item = &'w Watch>,
    ) -> Self {
        let mut reach = Self {
            guide,
            probes,
            sets: Vec::with_capacity(probes.len()),
            by_local: HashMap::default(),
            is_reached: vec![false; guide.entries.len()],
            asked: HashMap::default(),
            found: HashSet::default(),
            fruitless: 0,
        };
        for (index, entry) in guide.entries.iter().enumerate().skip(1) {
            reach.by_local.entry(&entry.local).or_default().push(index);
        }
        for probe in probes {
            let set = reach.follow(probe, names);
            let has_start =
                matches!(probe, Probe::Step { from, .. } if !reach.set(*from).is_empty());
            reach.fruitless += usize::from(has_start && set.is_empty());
            reach.sets.push(set);
        }
        for watch in watches {
            let Subject::Step { probes: own, .. } = &watch.subject else { continue };
            let entries = || own.iter().flat_map(|it| &reach.sets[*it as usize]);
            entries().for_each(|it| reach.is_reached[*it] = true);
            if let Some(Probe::Step { test: Accepts::Name(name), .. }) =
                own.first().map(|it| &probes[*it as usize])
            {
                *reach.asked.entry(*name).or_default() += 1;
                reach.found.extend(entries().next().map(|_| *name));
            }
        }
        reach
    }

    pub fn set(&self, probe: u32) -> &[usize] {
        &self.sets[probe as usize]
    }

    /// The entries with this local name, in any namespace, be they elements or attributes.
    pub fn called(&self, local: &str) -> impl Iterator<Item = usize> {
        self.by_local.get(local).into_iter().flatten().copied()
    }

    fn follow(&self, probe: &Probe, names: &[(String, String)]) -> Vec<usize> {
        let all = 0..self.guide.entries.len();
        match probe {
            Probe::Root => vec![0],
            Probe::Anywhere => all.collect(),
            Probe::Union(parts) => {
                let mut set: Vec<usize> =
                    parts.iter().flat_map(|it| self.set(*it)).copied().collect();
                set.sort_unstable();
                set.dedup();
                set
            }
            Probe::Step { from, .. } if self.set(*from).is_empty() => Vec::new(),
            Probe::Step { from, along, test } => {
                let lies_along = self.along(self.set(*from), *along);
                let is_named = |it: &usize, name: u32| {
                    self.guide.entries[*it].name.is_some_and(|it| it.0 == name)
                };
                match test {
                    Accepts::Any => all.filter(lies_along).collect(),
                    Accepts::Local(local) => self.called(local).filter(lies_along).collect(),
                    Accepts::Name(name) => {
                        let namesakes = self.called(&names[*name as usize].1);
                        namesakes.filter(|it| is_named(it, *name)).filter(lies_along).collect()
                    }
                }
            }
        }
    }

    /// Tells whether an entry lies along the axis from one of `starts`, which are in order.
    pub fn along(&self, starts: &[usize], along: Along) -> impl Fn(&usize) -> bool {
        let (guide, parent) = (self.guide, |it: &usize| self.guide.entries[*it].parent);
        let mut related: Vec<usize> = match along {
            Along::Parent | Along::Sibling => starts.iter().map(parent).collect(),
            Along::AncestorOrSelf => starts.iter().flat_map(|it| guide.lineage(*it)).collect(),
            _ => Vec::new(),
        };
        related.sort_unstable();
        move |index| {
            let (entry, is_start) =
                (&guide.entries[*index], |it: usize| starts.binary_search(&it).is_ok());
            match along {
                Along::Itself => is_start(*index),
                Along::Parent | Along::AncestorOrSelf => related.binary_search(index).is_ok(),
                Along::DescendantOrSelf if is_start(*index) => true,
                _ if *index == 0 || entry.is_attribute != (along == Along::Attribute) => false,
                Along::Child | Along::Attribute => is_start(entry.parent),
                Along::Descendant | Along::DescendantOrSelf => {
                    guide.lineage(entry.parent).any(is_start)
                }
                Along::Sibling => related.binary_search(&entry.parent).is_ok(),
                Along::Everywhere => true,
            }
        }
    }
}

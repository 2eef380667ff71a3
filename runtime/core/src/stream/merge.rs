//! Joins what the chunks found, in order, into what the whole document gives.

use foldhash::HashMap;

use super::chunk::Checked;
use crate::run::{Drafts, Gathered, Keys, Laps, LoopSlice, Observed};

pub struct Merged {
    pub drafts: Drafts,
    pub reached_a_check: bool,
    pub held: Vec<bool>,
    pub failed: Vec<bool>,
    pub observed: Observed,
    pub timings: Laps,
    pub keys: Keys,
    /// Each shared loop so far, as one slice.
    loops: HashMap<(usize, Option<usize>), LoopSlice>,
}

impl Merged {
    pub fn new(drafts: Drafts, sites: usize) -> Self {
        Self {
            drafts,
            reached_a_check: false,
            held: vec![false; sites],
            failed: vec![false; sites],
            observed: Observed::default(),
            timings: Vec::new(),
            keys: Keys::default(),
            loops: HashMap::default(),
        }
    }

    /// A chunk assumes that `PREV` is the record before it, and that its keys are new. If it was
    /// wrong, gives the offsets of the items that it must see when it is run again.
    pub fn correction(&self, Gathered { loops, keys }: &Gathered) -> Option<Vec<usize>> {
        let previous =
            |slice: &LoopSlice| self.loops.get(&slice.identity).and_then(|so_far| so_far.last);
        let is_mistaken =
            loops.iter().any(|it| it.assumed.is_some_and(|assumed| assumed != previous(it)));
        let repeats = keys
            .iter()
            .any(|(site, key, _)| self.keys.get(site).is_some_and(|it| it.contains_key(key)));
        (is_mistaken || repeats).then(|| loops.iter().filter_map(previous).collect())
    }

    pub fn add(&mut self, Checked { results, laps, .. }: Checked) {
        let Gathered { loops, keys } = results.gathered;
        let before =
            |slice: &LoopSlice| self.loops.get(&slice.identity).map_or(0, |so_far| so_far.items);
        self.drafts.take_in(results.drafts, &loops.iter().map(before).collect::<Vec<_>>());
        for slice in loops {
            let empty = LoopSlice { items: 0, ..slice };
            let so_far = self.loops.entry(slice.identity).or_insert(empty);
            so_far.items += slice.items;
            so_far.is_sound &= slice.is_sound;
            so_far.last = slice.last.or(so_far.last);
        }
        for (site, key, offset) in keys {
            self.keys.entry(site).or_default().insert(key, offset);
        }
        self.observed.merge(results.observed);
        self.reached_a_check |= results.reached_a_check;
        for (all, own) in [(&mut self.held, results.held), (&mut self.failed, results.failed)] {
            all.iter_mut().zip(own).for_each(|(all, own)| *all |= own);
        }
        self.add_time(laps);
    }

    pub fn add_time(&mut self, laps: Laps) {
        for (name, time) in laps {
            match self.timings.iter_mut().find(|(known, _)| *known == name) {
                Some((_, total)) => *total += time,
                None => self.timings.push((name, time)),
            }
        }
    }

    /// Marks each shared loop as having matched something or nothing.
    pub fn close_loops(&mut self) {
        for ((site, _), slice) in self.loops.drain() {
            let is_empty = slice.items == 0 && slice.is_sound;
            (if is_empty { &mut self.failed } else { &mut self.held })[site] = true;
        }
    }
}

//! Branch and bound over the fixed values that a document may use.
//!
//! The upper bound is the most IDs in any tree. The lower one counts *cuts*: disjoint sets of values
//! of which every document uses at least one. In a DTD that encodes 3-SAT, the cuts are the
//! variables, and the search is DPLL.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bounds::Trees;
use super::grammar::{Element, Grammar, Symbol};
use super::{Deadline, OutOfTime, in_time};

pub struct Search<'g, 'd> {
    pub grammar: &'g Grammar<'d>,
    pub deadline: Deadline<'g>,
}

/// Any of these trees that has `ids_needed` IDs can be made a valid document.
pub struct Solution<'g, 'd> {
    pub trees: Trees<'g, 'd>,
    pub ids_needed: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    Open,
    Used,
    Barred,
}

#[derive(Clone)]
struct Branch {
    /// For each value.
    choices: Vec<Choice>,
    /// Of open values. They are handed down, since found afresh they may be fewer.
    cuts: Vec<Vec<usize>>,
}

impl<'g, 'd> Search<'g, 'd> {
    /// Looks for a valid document that holds the element `wanted`.
    pub fn holding(&self, wanted: usize) -> Result<Option<Solution<'g, 'd>>, OutOfTime> {
        let trees = Trees::new(self.grammar, &|element| !element.refers, self.deadline)?;
        if trees.room_around(wanted).is_some() {
            return Ok(Some(Solution { trees, ids_needed: 0 }));
        }
        let mut first = self.first_branch();
        self.grammar.elements[wanted].fixed.iter().for_each(|it| first.choose(*it, Choice::Used));
        let mut branches = vec![first];
        while let Some(mut branch) = branches.pop() {
            let trees = Trees::new(self.grammar, &|it| branch.allows(it), self.deadline)?;
            let Some(room) = trees.room_around(wanted) else { continue };
            branch.bar_all_but(values_in(&trees));
            let ids_needed = (branch.count(Choice::Used) + branch.count(Choice::Open)).max(1);
            if room >= ids_needed {
                return Ok(Some(Solution { trees, ids_needed }));
            }
            branches.extend(branch.split(&trees, room)?);
        }
        Ok(None)
    }

    /// How many IDs every one of these trees needs, at the least, for its fixed references.
    pub fn fewest_ids(&self, trees: &Trees<'_, '_>) -> Result<usize, OutOfTime> {
        let mut branch = self.first_branch();
        branch.add_cuts(trees, usize::MAX)?;
        Ok(branch.fewest_ids())
    }

    fn first_branch(&self) -> Branch {
        Branch { choices: vec![Choice::Open; self.grammar.values.len()], cuts: Vec::new() }
    }
}

fn values_in<'t>(trees: &'t Trees<'_, '_>) -> impl Iterator<Item = usize> + 't {
    let elements = trees.grammar.elements.iter().enumerate();
    let held = elements.filter(|(number, _)| trees.room_around(*number).is_some());
    held.flat_map(|(_, element)| element.fixed.iter().copied())
}

impl Branch {
    /// The branches that share out what is left of this one. The last is to be tried first.
    fn split(mut self, trees: &Trees<'_, '_>, room: usize) -> Result<Vec<Self>, OutOfTime> {
        self.add_cuts(trees, room)?;
        let fewest = self.fewest_ids();
        if fewest.max(1) > room {
            return Ok(Vec::new());
        }
        let in_cuts = self.cuts.concat();
        if fewest == room && in_cuts.len() < self.count(Choice::Open) {
            self.bar_all_but(in_cuts.into_iter());
            return Ok(vec![self]);
        }
        let is_open: Vec<bool> = self.choices.iter().map(|it| *it == Choice::Open).collect();
        let (value, order) = match smallest_cut(trees, &is_open) {
            Some(cut) => (cut.first().copied(), [Choice::Barred, Choice::Used]),
            None => (is_open.iter().position(|it| *it), [Choice::Used, Choice::Barred]),
        };
        let with = |value: usize, choice: Choice| {
            let mut branch = self.clone();
            branch.choose(value, choice);
            branch
        };
        Ok(value.into_iter().flat_map(|value| order.map(|choice| with(value, choice))).collect())
    }

    /// Stops when they need more than `room` IDs.
    fn add_cuts(&mut self, trees: &Trees<'_, '_>, room: usize) -> Result<(), OutOfTime> {
        let mut is_free: Vec<bool> = self.choices.iter().map(|it| *it == Choice::Open).collect();
        self.cuts.iter().flatten().for_each(|value| is_free[*value] = false);
        while self.fewest_ids() <= room
            && let Some(cut) = smallest_cut(trees, &is_free)
        {
            in_time(trees.deadline)?;
            cut.iter().for_each(|value| is_free[*value] = false);
            match cut[..] {
                [only] => self.choices[only] = Choice::Used,
                _ => self.cuts.push(cut),
            }
        }
        Ok(())
    }

    fn fewest_ids(&self) -> usize {
        self.count(Choice::Used) + self.cuts.len()
    }

    fn choose(&mut self, value: usize, choice: Choice) {
        self.choices[value] = choice;
        match choice {
            Choice::Used => self.cuts.retain(|cut| !cut.contains(&value)),
            _ => self.cuts.iter_mut().for_each(|cut| cut.retain(|it| *it != value)),
        }
    }

    fn bar_all_but(&mut self, kept: impl Iterator<Item = usize>) {
        let mut is_kept = vec![false; self.choices.len()];
        kept.for_each(|value| is_kept[value] = true);
        for value in (0..is_kept.len()).filter(|value| !is_kept[*value]) {
            if self.choices[value] == Choice::Open {
                self.choose(value, Choice::Barred);
            }
        }
    }

    fn count(&self, choice: Choice) -> usize {
        self.choices.iter().filter(|it| **it == choice).count()
    }

    fn allows(&self, element: &Element<'_>) -> bool {
        element.fixed.iter().all(|value| self.choices[*value] != Choice::Barred)
    }
}

/// A small set of free values, of which every one of the trees uses at least one. A sequence has the
/// cut of either side, and a choice those of both.
fn smallest_cut(trees: &Trees<'_, '_>, is_free: &[bool]) -> Option<Vec<usize>> {
    let grammar = trees.grammar;
    let mut cuts: Vec<Option<Vec<usize>>> = vec![None; grammar.parts.len()];
    let own = grammar.elements.iter().enumerate().filter_map(|(number, element)| {
        let value = element.fixed.iter().find(|value| is_free[**value])?;
        Some((Reverse(1), number, vec![*value]))
    });
    let mut open: BinaryHeap<_> = own.collect();
    while let Some((_, part, cut)) = open.pop() {
        if part == grammar.root {
            return Some(cut);
        }
        if cuts[part].is_some() || !trees.is_finite(part) {
            continue;
        }
        for user in &grammar.users[part] {
            let mut joined = cut.clone();
            if let Symbol::Either(a, b) = grammar.parts[*user]
                && let other = if a == part { b } else { a }
                && other != part
                && trees.is_finite(other)
            {
                let Some(others) = &cuts[other] else { continue };
                joined.extend(others);
                joined.sort_unstable();
                joined.dedup();
            }
            open.push((Reverse(joined.len()), *user, joined));
        }
        cuts[part] = Some(cut);
    }
    None
}

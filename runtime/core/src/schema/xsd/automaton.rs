//! A content model as an automaton with one state for each element or wildcard that it names.
//!
//! Repeats are counted rather than unrolled, and states share their lists of what may follow, so
//! its size is that of the model times its depth, whatever `maxOccurs` says.

use std::ops::Range;

use super::{ElementId, NameId, Particle, Tables, Term, Wildcard};
use crate::document::Node;

/// The state before the first child.
pub const START: u32 = 0;
/// The name of a wildcard's entries.
const ANY_NAME: NameId = NameId(u32::MAX);
/// A longer run of entries is searched through the index.
const SHORT_RUN: usize = 16;

#[derive(Default)]
pub struct Automaton {
    pub states: Vec<State>,
    pub entries: Vec<Entry>,
    /// The name and place of every entry, sorted.
    index: Vec<(NameId, usize)>,
    pub wildcards: Vec<Wildcard>,
    /// The most counters that a state has.
    pub counters: usize,
    /// For `xs:all`: whether it may be left out, and for each state whether it must be reached.
    pub all: Option<(bool, Vec<bool>)>,
}

#[derive(Default)]
pub struct State {
    pub moves: Vec<Move>,
    /// Whether the content may end here, if every counter has reached its minimum.
    pub is_last: bool,
    /// The least and most repeats of each counted particle around this state, outermost first.
    pub counters: Vec<(u32, Option<u32>)>,
}

pub struct Move {
    pub entries: Range<usize>,
    /// How many of the state's counters stay in force. The others must have reached their minimum.
    pub kept: usize,
    /// Whether it starts another round of the last counter that is kept.
    pub repeats: bool,
}

/// A child that leads to a state.
#[derive(Clone, Copy)]
pub struct Entry {
    pub name: NameId,
    pub state: u32,
    pub target: Target,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Element(ElementId),
    /// An index into [`Automaton::wildcards`].
    Wildcard(u32),
}

/// How a particle joins its neighbours.
struct Ends {
    first: Vec<Entry>,
    last: Vec<u32>,
    may_be_empty: bool,
}

impl Automaton {
    pub fn new(tables: &Tables, particle: &Particle) -> Self {
        let mut automaton = Self { states: vec![State::default()], ..Self::default() };
        let ends = automaton.add(tables, particle, &mut Vec::new());
        let entries = automaton.store(&ends.first);
        automaton.link(&[START], entries, 0, false);
        for state in ends.last.into_iter().chain(ends.may_be_empty.then_some(START)) {
            automaton.states[state as usize].is_last = true;
        }
        if let Term::All(members) = &particle.term {
            let required = [false].into_iter().chain(members.iter().map(|member| member.min > 0));
            automaton.all = Some((particle.min == 0, required.collect()));
        }
        automaton.index = automaton.entries.iter().map(|entry| entry.name).zip(0..).collect();
        automaton.index.sort_unstable();
        automaton
    }

    /// The entry of `run` that takes `child`. A schema that has been checked never has two.
    #[inline]
    pub fn find(&self, run: &Range<usize>, name: Option<NameId>, child: Node<'_>) -> Option<Entry> {
        let named = name.and_then(|name| match run.len() {
            ..=SHORT_RUN => self.entries[run.clone()].iter().find(|it| it.name == name).copied(),
            _ => self.named(run, name).next(),
        });
        named
            .or_else(|| if self.wildcards.is_empty() { None } else { self.wild(run, child).next() })
    }

    /// Every entry that takes `child`, in whichever state.
    pub fn anywhere(&self, name: Option<NameId>, child: Node<'_>) -> Vec<Entry> {
        let run = 0..self.entries.len();
        let named = name.into_iter().flat_map(|name| self.named(&run, name));
        named.chain(self.wild(&run, child)).collect()
    }

    fn named(&self, run: &Range<usize>, name: NameId) -> impl Iterator<Item = Entry> {
        let from = &self.index[self.index.partition_point(|it| *it < (name, run.start))..];
        from.iter().take_while(move |it| **it < (name, run.end)).map(|it| self.entries[it.1])
    }

    fn wild(&self, run: &Range<usize>, child: Node<'_>) -> impl Iterator<Item = Entry> {
        self.named(run, ANY_NAME).filter(move |entry| {
            matches!(entry.target, Target::Wildcard(index)
                if self.wildcards[index as usize].admits(child.namespace()))
        })
    }

    fn add(
        &mut self,
        tables: &Tables,
        particle: &Particle,
        around: &mut Vec<(u32, Option<u32>)>,
    ) -> Ends {
        // Rounds that are empty make up any minimum.
        let min = if term_may_be_empty(&particle.term) { 0 } else { particle.min };
        let is_counted = min > 1 || particle.max.is_some_and(|max| max > 1);
        around.extend(is_counted.then_some((min, particle.max)));
        let mut ends = Ends { first: Vec::new(), last: Vec::new(), may_be_empty: min == 0 };
        match &particle.term {
            Term::Element(id) => {
                let state = self.add_state(around, &mut ends);
                ends.first.extend([id].into_iter().chain(&tables[*id].substitutes).map(|id| {
                    Entry { name: tables[*id].name, state, target: Target::Element(*id) }
                }));
            }
            Term::Wildcard(wildcard) => {
                let state = self.add_state(around, &mut ends);
                let target = Target::Wildcard(self.wildcards.len() as u32);
                self.wildcards.push(wildcard.clone());
                ends.first.push(Entry { name: ANY_NAME, state, target });
            }
            Term::Choice(members) | Term::All(members) => {
                for member in members {
                    let Ends { first, last, .. } = self.add(tables, member, around);
                    ends.first.extend(first);
                    ends.last.extend(last);
                }
            }
            Term::Sequence(members) => {
                let members: Vec<_> =
                    members.iter().map(|it| self.add(tables, it, around)).collect();
                self.chain(&members, around.len(), &mut ends);
            }
        }
        if particle.max != Some(1) {
            let entries = self.store(&ends.first);
            self.link(&ends.last, entries, around.len(), is_counted);
        }
        around.truncate(around.len() - usize::from(is_counted));
        ends
    }

    /// Joins the members of a sequence. Their first entries are stored side by side, so that what
    /// may follow a member is one run: up to the end of the next member that cannot be left out.
    fn chain(&mut self, members: &[Ends], kept: usize, ends: &mut Ends) {
        let runs: Vec<_> = members.iter().map(|member| self.store(&member.first)).collect();
        let mut following = self.entries.len()..self.entries.len();
        let mut may_end = true;
        for (member, run) in members.iter().zip(runs).rev() {
            self.link(&member.last, following.clone(), kept, false);
            if may_end {
                ends.last.extend(&member.last);
            }
            may_end &= member.may_be_empty;
            following = run.start..if member.may_be_empty { following.end } else { run.end };
        }
        ends.first = self.entries[following].to_vec();
    }

    fn add_state(&mut self, around: &[(u32, Option<u32>)], ends: &mut Ends) -> u32 {
        let state = self.states.len() as u32;
        self.counters = self.counters.max(around.len());
        self.states.push(State { counters: around.to_vec(), ..State::default() });
        ends.last.push(state);
        state
    }

    fn store(&mut self, entries: &[Entry]) -> Range<usize> {
        self.entries.extend(entries);
        self.entries.len() - entries.len()..self.entries.len()
    }

    fn link(&mut self, from: &[u32], entries: Range<usize>, kept: usize, repeats: bool) {
        for state in from.iter().filter(|_| !entries.is_empty()) {
            self.states[*state as usize].moves.push(Move {
                entries: entries.clone(),
                kept,
                repeats,
            });
        }
    }
}

fn term_may_be_empty(term: &Term) -> bool {
    let may_be_empty = |particle: &Particle| particle.min == 0 || term_may_be_empty(&particle.term);
    match term {
        Term::Element(_) | Term::Wildcard(_) => false,
        Term::Sequence(members) | Term::All(members) => members.iter().all(may_be_empty),
        Term::Choice(members) => members.iter().any(may_be_empty),
    }
}

impl State {
    /// Whether the counters from `kept` on have reached their minimum.
    pub fn may_leave(&self, counts: &[u32], kept: usize) -> bool {
        self.counters.iter().zip(counts).skip(kept).all(|((min, _), count)| count >= min)
    }

    pub fn allows(&self, counts: &[u32], step: &Move) -> bool {
        let has_room = |index: usize| self.counters[index].1.is_none_or(|max| counts[index] < max);
        self.may_leave(counts, step.kept) && (!step.repeats || has_room(step.kept - 1))
    }
}

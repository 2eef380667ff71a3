//! A content model as an automaton with one state for each element or wildcard that it names.
//!
//! Repeats are counted rather than unrolled, and states share their lists of what may follow, so
//! its size is that of the model times its depth, whatever `maxOccurs` says.

use std::ops::Range;

use super::{ElementId, NameId, OpenContent, Particle, Tables, Term, Wildcard};
use crate::document::Node;

/// The state before the first child.
pub const START: u32 = 0;
/// The name of a wildcard's entries.
pub const ANY_NAME: NameId = NameId(u32::MAX);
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
    /// For `xs:all`: whether it may be left out, and how often each state is to be reached.
    pub all: Option<(bool, Vec<Repeats>)>,
    /// The wildcard of open content. Its state is [`START`] if it may come anywhere.
    pub open: Option<Entry>,
    /// The names of the global elements, sorted, if a wildcard leaves them out.
    defined: Vec<NameId>,
}

/// The least and the most.
pub type Repeats = (u32, Option<u32>);

/// An element, or the name of one.
pub trait Child: Copy {
    /// The namespace and the local name.
    fn expanded(&self) -> (&str, &str);
}

impl Child for Node<'_> {
    fn expanded(&self) -> (&str, &str) {
        (self.namespace(), self.local_name())
    }
}

impl Child for (&str, &str) {
    fn expanded(&self) -> (&str, &str) {
        *self
    }
}

#[derive(Default)]
pub struct State {
    pub moves: Vec<Move>,
    /// Whether the content may end here, if every counter has reached its minimum.
    pub is_last: bool,
    /// The least and most repeats of each counted particle around this state, outermost first.
    pub counters: Vec<Repeats>,
}

#[derive(PartialEq, Eq, Hash)]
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

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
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
    pub fn new(tables: &Tables, particle: &Particle, open: Option<&OpenContent>) -> Self {
        let mut automaton = Self { states: vec![State::default()], ..Self::default() };
        let ends = automaton.add(tables, particle, &mut Vec::new());
        let entries = automaton.store(&ends.first);
        automaton.link(&[START], entries, 0, false);
        for state in ends.last.into_iter().chain(ends.may_be_empty.then_some(START)) {
            automaton.states[state as usize].is_last = true;
        }
        if let Term::All(members) = &particle.term {
            let repeats = [(0, None)].into_iter().chain(members.iter().map(|it| (it.min, it.max)));
            automaton.all = Some((particle.min == 0, repeats.collect()));
        }
        if let Some(OpenContent { wildcard, is_suffix }) = open {
            let state = if *is_suffix { automaton.states.len() as u32 } else { START };
            automaton.states.extend(is_suffix.then(|| State { is_last: true, ..State::default() }));
            automaton.open = Some(automaton.add_wildcard(wildcard, state));
        }
        if automaton.wildcards.iter().any(|it| it.not_defined) {
            let names = (0..).map(NameId).zip(&tables.names);
            automaton.defined = names.filter(|it| it.1.element.is_some()).map(|it| it.0).collect();
        }
        automaton.index = automaton.entries.iter().map(|entry| entry.name).zip(0..).collect();
        automaton.index.sort_unstable();
        automaton
    }

    /// The entry of `run` for an element of this name. A schema that has been checked never has two.
    #[inline]
    pub fn find(&self, run: &Range<usize>, name: NameId) -> Option<Entry> {
        match run.len() {
            ..=SHORT_RUN => self.entries[run.clone()].iter().find(|it| it.name == name).copied(),
            _ => self.named(run, name).next(),
        }
    }

    /// The entry of `run` whose wildcard takes `child`.
    pub fn find_wild(
        &self,
        run: &Range<usize>,
        name: Option<NameId>,
        child: impl Child,
    ) -> Option<Entry> {
        self.named(run, ANY_NAME).find(|entry| self.admits(entry, name, child))
    }

    /// Every entry that takes `child`, in whichever state.
    pub fn anywhere(&self, name: Option<NameId>, child: impl Child) -> Vec<Entry> {
        let run = 0..self.entries.len();
        let named = name.into_iter().flat_map(|name| self.named(&run, name));
        named.chain(self.named(&run, ANY_NAME).filter(|it| self.admits(it, name, child))).collect()
    }

    /// The declaration that the model has for this name, wherever that is.
    pub fn declaration(&self, name: NameId) -> Option<ElementId> {
        match self.named(&(0..self.entries.len()), name).next()?.target {
            Target::Element(id) => Some(id),
            Target::Wildcard(_) => None,
        }
    }

    /// Whether `entry` is of a wildcard that takes `child`.
    pub fn admits(&self, entry: &Entry, name: Option<NameId>, child: impl Child) -> bool {
        let Target::Wildcard(index) = entry.target else { return false };
        let wildcard = &self.wildcards[index as usize];
        let is_left_out = |name| {
            wildcard.not_defined && self.defined.binary_search(&name).is_ok()
                || wildcard.not_siblings && self.declaration(name).is_some()
        };
        wildcard.admits_name(child.expanded()) && !name.is_some_and(is_left_out)
    }

    fn named(&self, run: &Range<usize>, name: NameId) -> impl Iterator<Item = Entry> {
        let from = &self.index[self.index.partition_point(|it| *it < (name, run.start))..];
        from.iter().take_while(move |it| **it < (name, run.end)).map(|it| self.entries[it.1])
    }

    fn add(&mut self, tables: &Tables, particle: &Particle, around: &mut Vec<Repeats>) -> Ends {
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
                ends.first.push(self.add_wildcard(wildcard, state));
            }
            Term::Choice(members) | Term::All(members) => {
                for member in members {
                    // The members of `all` are counted apart from the automaton.
                    let once = matches!(particle.term, Term::All(_)).then(|| Particle {
                        min: 1,
                        max: Some(1),
                        term: member.term.clone(),
                    });
                    let Ends { first, last, .. } =
                        self.add(tables, once.as_ref().unwrap_or(member), around);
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

    fn add_wildcard(&mut self, wildcard: &Wildcard, state: u32) -> Entry {
        self.wildcards.push(wildcard.clone());
        Entry { name: ANY_NAME, state, target: Target::Wildcard(self.wildcards.len() as u32 - 1) }
    }

    fn add_state(&mut self, around: &[Repeats], ends: &mut Ends) -> u32 {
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

pub fn may_be_empty(particle: &Particle) -> bool {
    particle.min == 0 || term_may_be_empty(&particle.term)
}

fn term_may_be_empty(term: &Term) -> bool {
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

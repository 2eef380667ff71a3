//! Follows an element's children through its automaton, and finds the way back after a fault.

use std::ops::Range;

use super::NameId;
use super::automaton::{Automaton, Child, Entry, START, Target};
use crate::document::Node;

/// How many readings of the counters a new one is compared with, to see whether it adds anything.
const RIVALS: usize = 8;

/// How far the children of one element have come.
pub struct Progress<'s> {
    pub automaton: &'s Automaton,
    /// Where this element's part of [`Counts`] starts. It runs to the end while the element is the
    /// innermost one open.
    base: usize,
    /// Only for an automaton without counters.
    pub(super) state: u32,
    fault: Option<Box<Fault>>,
}

/// What the open elements have counted, on one stack, so that an element allocates nothing.
///
/// For `xs:all` that is a count for each state. For a model with counters it is rows of a state
/// followed by its counts. There may be several, since `(a{1,2}){2}` can count `a a` in two ways.
#[derive(Default)]
pub struct Counts {
    pub(super) stack: Vec<u32>,
    next: Vec<u32>,
    order: Vec<usize>,
}

/// The last fault, kept so that its echoes are not reported.
struct Fault {
    culprit: Option<NameId>,
    expected: Vec<Entry>,
    /// Whether the place in the model is unknown.
    is_lost: bool,
}

/// What could have come next.
#[derive(Default)]
pub struct Expected {
    pub entries: Vec<Entry>,
    pub end: bool,
}

/// A child that did not simply follow from the last.
pub struct Stray {
    /// What to validate it as, if the model has it elsewhere.
    pub target: Option<Target>,
    /// `None` if it is only the echo of an earlier fault.
    pub complaint: Option<Complaint>,
}

pub enum Complaint {
    Expected(Expected),
    /// It has already come as often as it may.
    TooMany(u32),
    /// The model has no place for it at all.
    Unknown,
}

impl<'s> Progress<'s> {
    #[inline]
    pub fn new(automaton: &'s Automaton, counts: &mut Counts) -> Self {
        let base = counts.stack.len();
        if automaton.all.is_some() {
            counts.stack.resize(base + automaton.states.len(), 0);
        } else if automaton.counters > 0 {
            counts.stack.resize(base + 1 + automaton.counters, START);
        }
        Self { automaton, base, state: START, fault: None }
    }

    /// Takes `child` if it may come next. Otherwise [`Self::recover`] must follow.
    #[inline]
    pub fn step(
        &mut self,
        name: Option<NameId>,
        child: impl Child,
        counts: &mut Counts,
    ) -> Option<Target> {
        let automaton = self.automaton;
        if self.is_lost() {
            return None;
        }
        // A declaration goes before a wildcard, and both go before open content.
        name.and_then(|name| self.take(|run| automaton.find(run, name), counts))
            .or_else(|| self.take(|run| automaton.find_wild(run, name, child), counts))
            .or_else(|| self.step_open(name, child, counts))
    }

    /// Takes the entry that `find` picks among those that may come next.
    #[inline]
    fn take(
        &mut self,
        find: impl Fn(&Range<usize>) -> Option<Entry>,
        counts: &mut Counts,
    ) -> Option<Target> {
        let automaton = self.automaton;
        if automaton.counters > 0 {
            return self.step_counted(find, counts);
        }
        let moves = &automaton.states[self.state as usize].moves;
        let entry = moves.iter().find_map(|step| find(&step.entries))?;
        match &automaton.all {
            None => self.state = entry.state,
            Some((_, repeats)) => {
                self.has_room(&entry, counts).then_some(())?;
                let (least, most) = repeats[entry.state as usize];
                let seen = &mut counts.stack[self.base + entry.state as usize];
                *seen = seen.saturating_add(1).min(most.unwrap_or(least.max(1)));
            }
        }
        Some(entry.target)
    }

    #[cold]
    fn step_open(
        &mut self,
        name: Option<NameId>,
        child: impl Child,
        counts: &mut Counts,
    ) -> Option<Target> {
        let automaton = self.automaton;
        let open = automaton.open.filter(|it| automaton.admits(it, name, child))?;
        if open.state != START {
            self.may_end(counts).then_some(())?;
            self.state = open.state;
            if automaton.counters > 0 {
                counts.stack.truncate(self.base);
                counts.stack.resize(self.base + 1 + automaton.counters, open.state);
            }
        }
        Some(open.target)
    }

    /// Takes `count` children like `child`, and reports nothing. False if that takes too long.
    pub fn pass(
        &mut self,
        name: Option<NameId>,
        child: Node<'_>,
        count: usize,
        counts: &mut Counts,
    ) -> bool {
        const MOST_STEPS: usize = 20_000;
        let mut rows = Vec::new();
        for _ in 0..count.min(MOST_STEPS) {
            let state = self.state;
            counts.stack[self.base..].clone_into(&mut rows);
            if self.step(name, child, counts).is_none() {
                self.recover(name, child, counts);
            } else if state == self.state && rows == counts.stack[self.base..] {
                return true;
            }
        }
        count <= MOST_STEPS
    }

    fn step_counted(
        &self,
        find: impl Fn(&Range<usize>) -> Option<Entry>,
        counts: &mut Counts,
    ) -> Option<Target> {
        let (automaton, Counts { stack, next, order }) = (self.automaton, counts);
        let width = 1 + automaton.counters;
        let mut target = None;
        next.clear();
        for row in stack[self.base..].chunks(width) {
            let state = &automaton.states[row[0] as usize];
            for step in state.moves.iter().filter(|step| state.allows(&row[1..], step)) {
                let Some(entry) = find(&step.entries) else { continue };
                target = Some(entry.target);
                let start = next.len();
                next.push(entry.state);
                next.extend(&row[1..=step.kept]);
                if step.repeats {
                    // Without a maximum, all counts from the minimum on are alike.
                    let (min, max) = state.counters[step.kept - 1];
                    next[start + step.kept] =
                        row[step.kept].saturating_add(1).min(max.unwrap_or(min));
                }
                next.resize(start + width, 1);
            }
        }
        target?;
        stack.truncate(self.base);
        if next.len() == width {
            stack.extend(&*next);
        } else {
            self.keep_best(next, order, stack);
        }
        target
    }

    /// Pushes the rows, but not one that has merely less room left than another.
    fn keep_best(&self, rows: &[u32], order: &mut Vec<usize>, stack: &mut Vec<u32>) {
        let width = 1 + self.automaton.counters;
        let row_at = |start: &usize| &rows[*start..start + width];
        order.clear();
        order.extend((0..rows.len()).step_by(width));
        order.sort_unstable_by_key(row_at);
        for row in order.iter().map(row_at) {
            let counters = &self.automaton.states[row[0] as usize].counters;
            let beats = |rival: &[u32]| {
                let mut pairs = rival[1..].iter().zip(&row[1..]).zip(counters);
                rival[0] == row[0] && pairs.all(|((a, b), (min, _))| a == b || min <= a && a < b)
            };
            if !stack[self.base..].rchunks(width).take(RIVALS).any(beats) {
                stack.extend(row);
            }
        }
    }

    /// After a fault the next child that has only one place in the model says where we are. A
    /// further fault counts unless it concerns a name that the last one did.
    #[cold]
    pub fn recover(&mut self, name: Option<NameId>, child: Node<'_>, counts: &Counts) -> Stray {
        let automaton = self.automaton;
        let places = automaton.anywhere(name, child);
        let open = automaton.open.filter(|it| automaton.admits(it, name, child));
        let target = places.first().or(open.as_ref()).map(|entry| entry.target);
        if let Some(fault) = self.fault.as_mut().filter(|fault| fault.is_lost) {
            if let Some(place) = places.first()
                && automaton.counters == 0
                && places.iter().all(|other| other.state == place.state)
            {
                (self.state, fault.is_lost) = (place.state, false);
            }
            return Stray { target, complaint: target.is_none().then_some(Complaint::Unknown) };
        }
        let expected = self.expected(counts);
        let is_echo = target.is_some()
            && self.fault.as_ref().is_some_and(|fault| {
                fault.culprit == name
                    || fault.expected.iter().any(|entry| Some(entry.name) == name)
                    || fault.explains(&expected)
            });
        let is_lost = automaton.all.is_none();
        if !is_echo {
            self.fault = Some(Box::new(Fault {
                culprit: name,
                expected: expected.entries.clone(),
                is_lost,
            }));
        } else if let Some(fault) = &mut self.fault {
            fault.is_lost = is_lost;
        }
        let complaint = match self.used_up(&places, counts) {
            Some(most) => Complaint::TooMany(most),
            None => Complaint::Expected(expected),
        };
        Stray { target, complaint: (!is_echo).then_some(complaint) }
    }

    /// How often the child with these places may come, if that is why it cannot come again.
    fn used_up(&self, places: &[Entry], counts: &Counts) -> Option<u32> {
        let place = places.first()?.state;
        if let Some((_, repeats)) = &self.automaton.all {
            return repeats[place as usize].1.filter(|_| self.state == START);
        }
        let (state, _) = self.rows(counts).next()?;
        let state_moves = &self.automaton.states[state as usize].moves;
        let is_only_place = state == place && places.iter().all(|other| other.state == place);
        let may_return = |entry: &Entry| entry.state == place;
        let mut returns = state_moves
            .iter()
            .filter(|step| self.automaton.entries[step.entries.clone()].iter().any(may_return));
        let step = returns.next().filter(|step| is_only_place && step.repeats)?;
        let most = self.automaton.states[state as usize].counters[step.kept - 1].1;
        most.filter(|_| step.entries.len() == 1 && returns.next().is_none())
    }

    /// Ends the element. The error says what is missing.
    #[inline]
    pub fn finish(self, counts: &mut Counts) -> Result<(), Expected> {
        let missing = (!self.is_lost() && !self.may_end(counts)).then(|| self.missing(counts));
        counts.stack.truncate(self.base);
        missing.flatten().map_or(Ok(()), Err)
    }

    #[cold]
    fn missing(&self, counts: &Counts) -> Option<Expected> {
        let mut expected = self.expected(counts);
        expected.entries.retain(|entry| entry.state != START);
        if let Some((_, repeats)) = &self.automaton.all {
            let seen = &counts.stack[self.base..];
            expected.entries.retain(|it| seen[it.state as usize] < repeats[it.state as usize].0);
        }
        let is_echo = self.fault.as_ref().is_some_and(|fault| {
            fault.explains(&expected) || self.automaton.all.is_some() && fault.culprit.is_none()
        });
        (!is_echo).then_some(expected)
    }

    #[inline]
    fn is_lost(&self) -> bool {
        self.fault.as_ref().is_some_and(|fault| fault.is_lost)
    }

    #[inline]
    fn may_end(&self, counts: &Counts) -> bool {
        let automaton = self.automaton;
        if let Some((is_optional, repeats)) = &automaton.all {
            let seen = &counts.stack[self.base..];
            return *is_optional && seen.iter().all(|it| *it == 0)
                || repeats.iter().zip(seen).all(|((least, _), seen)| seen >= least);
        }
        if automaton.counters == 0 {
            return automaton.states[self.state as usize].is_last;
        }
        self.rows(counts).any(|(state, counts)| {
            let state = &automaton.states[state as usize];
            state.is_last && state.may_leave(counts, 0)
        })
    }

    /// Each state that we may be in, with its counts.
    fn rows<'c>(&self, counts: &'c Counts) -> impl Iterator<Item = (u32, &'c [u32])> {
        let is_counted = self.automaton.counters > 0;
        let rows = if is_counted { &counts.stack[self.base..] } else { &[] };
        let rows = rows.chunks(1 + self.automaton.counters).map(|row| (row[0], &row[1..]));
        rows.chain((!is_counted).then_some((self.state, &[][..])))
    }

    pub(super) fn expected(&self, counts: &Counts) -> Expected {
        let automaton = self.automaton;
        let mut entries: Vec<Entry> = Vec::new();
        for (state, counts) in self.rows(counts) {
            let state = &automaton.states[state as usize];
            for step in state.moves.iter().filter(|step| state.allows(counts, step)) {
                entries.extend(&automaton.entries[step.entries.clone()]);
            }
        }
        if automaton.all.is_some() {
            entries.retain(|entry| self.has_room(entry, counts));
        }
        entries.sort_by_key(|entry| entry.state);
        let end = self.may_end(counts);
        entries.extend(automaton.open.filter(|it| it.state == START || end));
        Expected { entries, end }
    }

    /// Whether a member of `xs:all` may come again.
    fn has_room(&self, entry: &Entry, counts: &Counts) -> bool {
        let state = entry.state as usize;
        let most = self.automaton.all.as_ref().and_then(|all| all.1[state].1);
        most.is_none_or(|most| counts.stack[self.base + state] < most)
    }
}

impl Fault {
    /// Whether what is wanted now is the child that came in the wrong place before.
    fn explains(&self, expected: &Expected) -> bool {
        !expected.end && expected.entries.iter().any(|entry| Some(entry.name) == self.culprit)
    }
}

//! Matches by trying each way in turn, for the patterns that an automaton cannot decide.
//!
//! A memo keeps the search from entering a state twice. A count that the rest of the text is too
//! short to reach is taken for unbounded, so states that differ only in such counts are one.

use foldhash::HashMap;
use regex_automata::util::look::{Look, LookMatcher};
use regex_syntax::hir::ClassUnicode;

use super::classes::{self, holds};
use super::program::{Instruction, Program};
use super::tree::{Anchor, LookAround, UNBOUNDED};
use super::{LimitReached, Slots};
use crate::base::stack::with_stack;

/// The searches of one text may take this many steps, and [`STEPS_PER_PAIR`] more for each pair of
/// a byte and an instruction.
const STEPS: usize = 10_000_000;
const STEPS_PER_PAIR: usize = 10;
/// How many ways may wait to be tried, and how many lists there may be.
const MOST_KEPT: usize = 5_000_000;
/// A memo of this size is emptied, which only costs steps.
const MOST_MEMO: usize = 1_000_000;

pub struct Backtracker<'r, 't> {
    program: &'r Program,
    text: &'t str,
    slots: Slots,
    lists: Lists,
    steps_left: usize,
}

/// All that decides whether the rest of the pattern matches.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    instruction: usize,
    at: usize,
    /// For each loop around this place, how many more passes it needs, and how many it allows.
    counts: ListId,
    /// The slots that were set for back-references, each with its value.
    captures: ListId,
    /// How many of the innermost loops have taken nothing yet in their present pass.
    empty_passes: u32,
}

/// What to do when the present way fails.
enum Alternative {
    Resume(State),
    /// A greedy repeat that started in this state, and has been tried as far as this place.
    Shorter(State, usize),
    /// A reluctant repeat that has got to this state, and may take this many more.
    Longer(State, usize),
    Restore(usize, Option<usize>),
}

/// One search: of the whole pattern, or of a look-around.
#[derive(Default)]
struct Search {
    alternatives: Vec<Alternative>,
    /// The states that were entered. Those of 64 neighbouring places share an entry, a bit each.
    memo: HashMap<State, u64>,
    /// Where a match must end, in a look-behind.
    end: Option<usize>,
}

type Limited<T> = Result<T, LimitReached>;

impl<'r, 't> Backtracker<'r, 't> {
    pub fn new(program: &'r Program, text: &'t str) -> Self {
        let pairs = text.len().saturating_mul(program.instructions.len());
        let steps_left = pairs.saturating_mul(STEPS_PER_PAIR).saturating_add(STEPS);
        Self { program, text, slots: Vec::new(), lists: Lists::default(), steps_left }
    }

    /// The first match that starts at `from` or later.
    pub fn find(&mut self, from: usize) -> Limited<Option<Slots>> {
        self.slots = vec![None; self.program.is_read.len() * 2];
        let mut search = Search::default();
        self.lists = Lists::default();
        for at in (from..=self.text.len()).filter(|at| self.text.is_char_boundary(*at)) {
            // A long text would otherwise fill them with what earlier starts have captured.
            if self.lists.entries.len() > MOST_MEMO {
                (self.lists, search) = Default::default();
            }
            if self.run(State { at, ..State::default() }, &mut search)?.is_some() {
                return Ok(Some(std::mem::take(&mut self.slots)));
            }
        }
        Ok(None)
    }

    /// The state in which the first way from `start` is accepted.
    fn run(&mut self, start: State, search: &mut Search) -> Limited<Option<State>> {
        let mut next = Some(start);
        loop {
            self.spend(1)?;
            if search.alternatives.len().max(self.lists.entries.len()) > MOST_KEPT {
                return Err(LimitReached);
            }
            next = match next {
                Some(state) => match &self.program.instructions[state.instruction] {
                    Instruction::Accept if search.end.is_none_or(|end| end == state.at) => {
                        return Ok(next);
                    }
                    instruction => self.step(instruction, state, search)?,
                },
                None => match search.alternatives.pop() {
                    Some(alternative) => self.resume(alternative, search),
                    None => return Ok(None),
                },
            };
        }
    }

    /// The state after `instruction`, or `None` if this way fails.
    fn step(
        &mut self,
        instruction: &Instruction,
        state: State,
        search: &mut Search,
    ) -> Limited<Option<State>> {
        let (next, rest) = (state.next(), &self.text[state.at..]);
        Ok(match *instruction {
            Instruction::Exactly { count, .. } if count > rest.len() => None,
            Instruction::Exactly { ref class, count } => {
                let (taken, length) = prefix(rest, class, count, |_| true);
                self.spend(taken)?;
                (taken == count).then(|| next.at(state.at + length))
            }
            Instruction::UpTo { .. } | Instruction::Split(_) | Instruction::Head { .. }
                if !search.is_new(state) =>
            {
                None
            }
            Instruction::UpTo { ref class, count, is_greedy: true } => {
                // Without a bound, all that follows a place that was reached before has been tried.
                let is_new =
                    |length| count < rest.len() || search.is_new(state.at(state.at + length));
                let (taken, length) = prefix(rest, class, count, is_new);
                self.spend(taken)?;
                search.alternatives.push(Alternative::Shorter(next, state.at + length));
                Some(next.at(state.at + length))
            }
            Instruction::UpTo { count, .. } => {
                search.alternatives.push(Alternative::Longer(state, count));
                Some(next)
            }
            Instruction::Anchor(anchor) => holds_at(anchor, self.text, state.at).then_some(next),
            Instruction::Split(other) => Some(search.either(next, state.jump(other))),
            Instruction::Jump(target) => Some(state.jump(target)),
            Instruction::Save { slot } => {
                let old = self.slots[slot].replace(state.at);
                search.alternatives.push(Alternative::Restore(slot, old));
                Some(match self.program.is_read[slot / 2] {
                    true => {
                        State { captures: self.lists.push(state.captures, slot, state.at), ..next }
                    }
                    false => next,
                })
            }
            Instruction::BackReference { group, ignores_case } => {
                // A group that has taken no part has captured the empty text.
                let range = self.slots[group * 2].zip(self.slots[group * 2 + 1]);
                let captured = range.and_then(|(start, end)| self.text.get(start..end));
                let (is_repeated, length) = repeats(captured.unwrap_or(""), rest, ignores_case);
                self.spend(length)?;
                is_repeated.then(|| next.at(state.at + length))
            }
            Instruction::LookAround { look, longest, after } => {
                with_stack(|| self.look_around(look, longest, state, search))?
                    .map(|captures| State { captures, ..state.jump(after) })
            }
            Instruction::Enter(repeat) => {
                Some(self.counted(next, state.counts, repeat.min, repeat.max))
            }
            Instruction::Head { is_greedy, leave } => Some(match self.lists.top(state.counts) {
                (_, _, 0) => state.jump(leave),
                (_, 0, _) if is_greedy => search.either(next, state.jump(leave)),
                (_, 0, _) => search.either(state.jump(leave), next),
                _ => next,
            }),
            Instruction::Begin => Some(State { empty_passes: state.empty_passes + 1, ..next }),
            Instruction::Tail { head } => Some(self.after_pass(state, head)),
            Instruction::Leave => Some(State { counts: self.lists.top(state.counts).0, ..next }),
            Instruction::Accept => None,
        })
    }

    fn resume(&mut self, alternative: Alternative, search: &mut Search) -> Option<State> {
        match alternative {
            Alternative::Resume(state) => Some(state),
            Alternative::Shorter(start, end) => {
                let end = end - self.text[start.at..end].chars().next_back()?.len_utf8();
                search.alternatives.push(Alternative::Shorter(start, end));
                Some(start.at(end))
            }
            Alternative::Longer(state, count) => {
                let Instruction::UpTo { class, .. } = &self.program.instructions[state.instruction]
                else {
                    return None;
                };
                let rest = &self.text[state.at..];
                let taken = rest.chars().next().filter(|it| count > 0 && holds(class, *it))?;
                let state = state.at(state.at + taken.len_utf8());
                (count < rest.len() || search.is_new(state)).then(|| {
                    search.alternatives.push(Alternative::Longer(state, count - 1));
                    state.next()
                })
            }
            Alternative::Restore(slot, old) => {
                self.slots[slot] = old;
                None
            }
        }
    }

    fn after_pass(&mut self, state: State, head: usize) -> State {
        let (outer, needed, allowed) = self.lists.top(state.counts);
        let was_empty = state.empty_passes > 0;
        let state = State { empty_passes: state.empty_passes.saturating_sub(1), ..state };
        let fewer = |count: usize| if count == UNBOUNDED { count } else { count.saturating_sub(1) };
        match was_empty {
            true if needed == 0 => state.next(),
            // An empty pass can be made as often as is needed.
            true => self.counted(state.jump(head), outer, 0, fewer(allowed)),
            false => self.counted(state.jump(head), outer, fewer(needed), fewer(allowed)),
        }
    }

    /// `state` in a loop with these counts, inside the `outer` loops.
    fn counted(&mut self, state: State, outer: ListId, needed: usize, allowed: usize) -> State {
        // Every pass but two takes a byte at least.
        let most_passes = self.text.len() - state.at + 2;
        let [needed, allowed] =
            [needed, allowed].map(|count| if count > most_passes { UNBOUNDED } else { count });
        State { counts: self.lists.push(outer, needed, allowed), ..state }
    }

    /// The captures to go on with, if the look-around at `state` holds.
    fn look_around(
        &mut self,
        look: LookAround,
        longest: usize,
        state: State,
        outer: &mut Search,
    ) -> Limited<Option<ListId>> {
        let mut search = Search { end: look.is_behind.then_some(state.at), ..Search::default() };
        let earlier = self.text[..state.at].char_indices().rev().map(|(at, _)| at);
        let mut found = None;
        for at in
            [state.at].into_iter().chain(earlier.take(if look.is_behind { longest } else { 0 }))
        {
            found = self.run(State { at, ..state.next() }, &mut search)?;
            if found.is_some() {
                break;
            }
        }
        // Its groups keep what they have captured until the search backs out of here.
        let restores = search.alternatives.into_iter();
        outer.alternatives.extend(restores.filter(|it| matches!(it, Alternative::Restore(..))));
        Ok((found.is_some() != look.is_negated).then(|| found.unwrap_or(state).captures))
    }

    fn spend(&mut self, steps: usize) -> Limited<()> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(LimitReached)?;
        Ok(())
    }
}

impl State {
    fn next(self) -> Self {
        self.jump(self.instruction + 1)
    }

    fn jump(self, instruction: usize) -> Self {
        Self { instruction, ..self }
    }

    /// After it has taken the text up to `at`.
    fn at(self, at: usize) -> Self {
        if at == self.at { self } else { Self { at, empty_passes: 0, ..self } }
    }
}

impl Search {
    /// Takes note of `state` too.
    fn is_new(&mut self, state: State) -> bool {
        if self.memo.len() > MOST_MEMO {
            self.memo.clear();
        }
        let bit = 1 << (state.at % 64);
        let entered = self.memo.entry(State { at: state.at / 64, ..state }).or_default();
        std::mem::replace(entered, *entered | bit) & bit == 0
    }

    fn either(&mut self, first: State, second: State) -> State {
        self.alternatives.push(Alternative::Resume(second));
        first
    }
}

/// Linked lists of pairs. Equal lists have the same id, so a state is small and quick to compare.
#[derive(Default)]
struct Lists {
    entries: Vec<(ListId, usize, usize)>,
    ids: HashMap<(ListId, usize, usize), ListId>,
}

/// The default is the empty list.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct ListId(u32);

impl Lists {
    fn push(&mut self, rest: ListId, first: usize, second: usize) -> ListId {
        *self.ids.entry((rest, first, second)).or_insert_with_key(|entry| {
            self.entries.push(*entry);
            ListId(self.entries.len() as u32)
        })
    }

    /// The rest of a list that is not empty, and its first pair.
    fn top(&self, list: ListId) -> (ListId, usize, usize) {
        self.entries[list.0 as usize - 1]
    }
}

/// How many characters of `class` start `text`, up to `most`, and their length. It stops before a
/// length that `may_reach` refuses.
fn prefix(
    text: &str,
    class: &ClassUnicode,
    most: usize,
    mut may_reach: impl FnMut(usize) -> bool,
) -> (usize, usize) {
    let (mut count, mut length) = (0, 0);
    for character in text.chars().take(most) {
        if !holds(class, character) || !may_reach(length + character.len_utf8()) {
            break;
        }
        (count, length) = (count + 1, length + character.len_utf8());
    }
    (count, length)
}

/// Whether `text` starts with `captured`, and the length of what does agree.
fn repeats(captured: &str, text: &str, ignores_case: bool) -> (bool, usize) {
    let mut length = 0;
    let is_repeated = captured.chars().all(|wanted| {
        let is_same = |it: &char| {
            *it == wanted || ignores_case && holds(&classes::range(wanted, wanted, true), *it)
        };
        text[length..].chars().next().filter(is_same).map(|it| length += it.len_utf8()).is_some()
    });
    (is_repeated, length)
}

fn holds_at(anchor: Anchor, text: &str, at: usize) -> bool {
    let (before, after) = text.split_at(at);
    match anchor {
        // The two crates number their anchors alike.
        Anchor::Plain(look) => Look::from_repr(look.as_repr())
            .is_some_and(|look| LookMatcher::new().matches(look, text.as_bytes(), at)),
        Anchor::LineStart => before.is_empty() || before.ends_with('\n') && !after.is_empty(),
        Anchor::LineEnd => after.starts_with('\n') || after.is_empty() && !before.ends_with('\n'),
        Anchor::LastLineEnd => matches!(after, "" | "\n"),
    }
}

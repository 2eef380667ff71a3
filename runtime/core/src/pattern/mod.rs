//! Regular expressions: those of `MATCHES`, of XPath and of schemas.
//!
//! Each dialect is parsed into one [`Tree`]. An automaton matches that in linear time if it can.
//! If the pattern has back-references, look-around or large counts, the automaton only rules texts
//! out, and a backtracking search with a limit decides.

mod alphabet;
mod automaton;
mod backtrack;
mod classes;
mod error;
mod java;
mod program;
mod rust;
mod tree;
mod xsd;

use std::ops::Range;
use std::sync::OnceLock;

use self::automaton::{Automaton, Scan};
use self::backtrack::Backtracker;
pub use self::error::{LimitReached, PatternError};
use self::program::Program;
use self::tree::Tree;
pub use self::xsd::Flags;
use crate::base::stack::with_big_stack;

/// Making one only parses the pattern. Each engine is built when it is first needed.
pub struct Regex {
    tree: Tree,
    automaton: OnceLock<Option<Automaton>>,
    program: OnceLock<Program>,
    matches_empty: OnceLock<bool>,
}

impl Regex {
    /// A pattern of `matches`, `replace`, `tokenize` or `analyze-string`.
    pub fn xpath(pattern: &str, flags: Flags) -> Result<Self, PatternError> {
        Self::parsed(|| match flags.is_java && !flags.is_literal {
            true => java::parse(pattern, flags),
            false => xsd::parse_xpath(pattern, flags),
        })
    }

    /// The pattern facets of one restriction. The whole text must match one of them.
    pub fn schema(patterns: &[impl AsRef<str>]) -> Result<Self, PatternError> {
        Self::parsed(|| xsd::parse_facets(patterns.iter().map(AsRef::as_ref), true))
    }

    /// Refuses what XSD's grammar forbids. [`Self::schema`] takes some of that, for RELAX NG's sake.
    pub fn check_xsd(pattern: &str) -> Result<(), PatternError> {
        Self::parsed(|| xsd::parse_facets([pattern].into_iter(), false)).map(drop)
    }

    /// A pattern of `MATCHES`, which the whole text must match.
    pub fn whole_text(pattern: &str) -> Result<Self, PatternError> {
        Self::parsed(|| rust::parse_whole_text(pattern))
    }

    fn parsed(parse: impl FnOnce() -> Result<Tree, PatternError>) -> Result<Self, PatternError> {
        let (automaton, program, matches_empty) = Default::default();
        Ok(Self { tree: with_big_stack(parse)?, automaton, program, matches_empty })
    }

    pub fn is_match(&self, text: &str) -> Result<bool, LimitReached> {
        match self.automaton() {
            Some(automaton) if !automaton.is_match(text) => Ok(false),
            Some(automaton) if automaton.is_exact_for(text) => Ok(true),
            _ => Ok(self.backtracker(text).find(0)?.is_some()),
        }
    }

    /// Whether it matches the empty text.
    pub fn matches_empty(&self) -> bool {
        *self.matches_empty.get_or_init(|| matches!(self.backtracker("").find(0), Ok(Some(_))))
    }

    /// The matches that do not overlap, from the left. After an empty one, the search moves on by
    /// a character.
    pub fn matches<'r, 't>(&'r self, text: &'t str) -> Matches<'r, 't> {
        let engine = match self.automaton() {
            Some(automaton) if automaton.is_exact_for(text) || !automaton.is_match(text) => {
                Engine::Automaton(automaton.scan(text, self.groups()))
            }
            _ => Engine::Backtracker(self.backtracker(text)),
        };
        Matches { engine, text, from: Some(0) }
    }

    /// How many groups capture, with the whole match as group 0.
    pub fn groups(&self) -> usize {
        self.tree.parents.len()
    }

    /// The innermost capturing group around `group`, or 0 for none.
    pub fn parent_of(&self, group: usize) -> usize {
        self.tree.parents.get(group).copied().unwrap_or(0)
    }

    fn automaton(&self) -> Option<&Automaton> {
        self.automaton.get_or_init(|| with_big_stack(|| Automaton::new(&self.tree))).as_ref()
    }

    fn backtracker<'r, 't>(&'r self, text: &'t str) -> Backtracker<'r, 't> {
        let program = self.program.get_or_init(|| with_big_stack(|| Program::new(&self.tree)));
        Backtracker::new(program, text)
    }
}

/// See [`Regex::matches`]. It ends after an error.
pub struct Matches<'r, 't> {
    engine: Engine<'r, 't>,
    text: &'t str,
    from: Option<usize>,
}

enum Engine<'r, 't> {
    Automaton(Scan<'r, 't>),
    Backtracker(Backtracker<'r, 't>),
}

/// Where each group starts and ends, in bytes: those of group `n` are at `2n` and `2n + 1`.
type Slots = Vec<Option<usize>>;

impl<'t> Iterator for Matches<'_, 't> {
    type Item = Result<Match<'t>, LimitReached>;

    fn next(&mut self) -> Option<Self::Item> {
        let (from, text) = (self.from.take()?, self.text);
        let slots = match &mut self.engine {
            Engine::Automaton(scan) => Ok(scan.find(from)),
            Engine::Backtracker(backtracker) => backtracker.find(from),
        };
        let found = slots.transpose()?.map(|slots| Match { text, slots });
        self.from =
            found.as_ref().ok().map(Match::range).and_then(|range| match range.is_empty() {
                true => text[range.end..].chars().next().map(|next| range.end + next.len_utf8()),
                false => Some(range.end),
            });
        Some(found)
    }
}

/// One match, with what its groups have captured.
pub struct Match<'t> {
    text: &'t str,
    slots: Slots,
}

impl<'t> Match<'t> {
    /// In bytes of the text.
    pub fn range(&self) -> Range<usize> {
        self.group_range(0).unwrap_or_default()
    }

    /// `None` if there is no such group, or it took no part in the match.
    pub fn group_range(&self, group: usize) -> Option<Range<usize>> {
        let [start, end] = self.slots.chunks(2).nth(group)? else { return None };
        Some((*start)?..(*end)?)
    }

    pub fn group(&self, group: usize) -> Option<&'t str> {
        self.text.get(self.group_range(group)?)
    }
}

//! Matches in linear time, with the engines of the regex crate.
//!
//! What those cannot do is loosened: a large count becomes `+` or `*`, a back-reference any text,
//! and look-around nothing. Such an automaton matches all that the pattern does, and more.

use std::borrow::Cow;

use regex_automata::util::primitives::NonMaxUsize;
use regex_automata::{Input, meta};
use regex_syntax::hir::{Capture, Class, ClassUnicode, Hir, Look, LookSet, Repetition};

use super::alphabet::Alphabet;
use super::tree::{Anchor, Node, NodeId, Repeat, Tree, UNBOUNDED};
use super::{Slots, classes};

/// An automaton writes its counts out. They may add this many characters and classes to it.
const MOST_COPIES: usize = 10_000;
/// Up to about this many states, searching UTF-8 is cheaper than replacing the text's characters.
const FEW_STATES: usize = 200;
const MOST_STATES: usize = 50_000;

pub struct Automaton {
    regex: meta::Regex,
    /// If it searches stand-ins and not UTF-8.
    alphabet: Option<Alphabet>,
    is_loosened: bool,
    has_line_anchors: bool,
}

impl Automaton {
    /// `None` if even a loosened one would be too large.
    pub fn new(tree: &Tree) -> Option<Self> {
        let root = tree.root();
        let copies = |it: Repeat| if it.max == UNBOUNDED { it.min } else { it.max }.max(1);
        let written = tree.sum(root, &|_| 1, &|_| 1);
        let are_counts_small = tree.sum(root, &|_| 1, &copies) <= written + MOST_COPIES;
        let states =
            tree.sum(root, &utf8_states, &|it| if are_counts_small { copies(it) } else { 1 });
        let alphabet = (states > FEW_STATES && !tree.nodes.iter().any(needs_unicode))
            .then(|| Alphabet::new(tree))
            .flatten();
        let keeps_counts = are_counts_small && (alphabet.is_some() || states <= MOST_STATES);

        let hir = Translator { tree, alphabet: alphabet.as_ref(), keeps_counts }.hir(root);
        let config = meta::Config::new().utf8_empty(alphabet.is_none());
        let regex = meta::Builder::new().configure(config).build_from_hir(&hir).ok()?;
        let is_irregular =
            |it: &Node| matches!(it, Node::BackReference { .. } | Node::LookAround(..));
        let is_line_anchor =
            |it: &Node| matches!(it, Node::Anchor(anchor) if !matches!(anchor, Anchor::Plain(_)));
        let is_loosened = !keeps_counts || tree.nodes.iter().any(is_irregular);
        let has_line_anchors = tree.nodes.iter().any(is_line_anchor);
        Some(Self { regex, alphabet, is_loosened, has_line_anchors })
    }

    /// Whether its matches in `text` are the pattern's.
    pub fn is_exact_for(&self, text: &str) -> bool {
        !(self.is_loosened || self.has_line_anchors && text.contains('\n'))
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.regex.is_match(&*self.haystack(text))
    }

    pub fn scan<'r, 't>(&'r self, text: &'t str, groups: usize) -> Scan<'r, 't> {
        let (haystack, slots) = (self.haystack(text), vec![None; groups * 2]);
        Scan { regex: &self.regex, text, haystack, slots, from: 0, characters: 0 }
    }

    fn haystack<'t>(&self, text: &'t str) -> Cow<'t, [u8]> {
        self.alphabet.as_ref().map_or(text.as_bytes().into(), |alphabet| alphabet.text(text))
    }
}

/// Roughly. A plain character costs nothing that stand-ins would save.
fn utf8_states(node: &Node) -> usize {
    match node {
        Node::Class(class) if !class.is_ascii() && class.literal().is_none() => {
            8 + class.ranges().len()
        }
        _ => 0,
    }
}

/// Whether it looks at the text's own characters, as `\b` does.
fn needs_unicode(node: &Node) -> bool {
    matches!(node, Node::Anchor(Anchor::Plain(it)) if LookSet::singleton(*it).contains_word_unicode())
}

/// The searches of one text, from left to right.
pub struct Scan<'r, 't> {
    regex: &'r meta::Regex,
    text: &'t str,
    haystack: Cow<'t, [u8]>,
    slots: Vec<Option<NonMaxUsize>>,
    /// Where the last search started, in bytes, and in characters if the haystack is stand-ins.
    from: usize,
    characters: usize,
}

impl Scan<'_, '_> {
    pub fn find(&mut self, from: usize) -> Option<Slots> {
        let has_stand_ins = matches!(self.haystack, Cow::Owned(_));
        if has_stand_ins {
            self.characters += self.text[self.from..from].chars().count();
            self.from = from;
        }
        let start = if has_stand_ins { self.characters } else { from };
        self.slots.fill(None);
        self.regex.search_slots(&Input::new(&*self.haystack).range(start..), &mut self.slots)?;
        let in_text = |slot: NonMaxUsize| match has_stand_ins {
            true => (self.text[from..].char_indices().nth(slot.get() - start))
                .map_or(self.text.len(), |(offset, _)| from + offset),
            false => slot.get(),
        };
        Some(self.slots.iter().map(|slot| slot.map(in_text)).collect())
    }
}

struct Translator<'t> {
    tree: &'t Tree,
    alphabet: Option<&'t Alphabet>,
    keeps_counts: bool,
}

impl Translator<'_> {
    fn hir(&self, node: NodeId) -> Hir {
        let all = |nodes: &[NodeId]| nodes.iter().map(|it| self.hir(*it)).collect();
        let repeated = |min, max, greedy, sub| {
            Hir::repetition(Repetition { min, max, greedy, sub: Box::new(sub) })
        };
        match &self.tree[node] {
            Node::Class(class) => self.class(class),
            Node::Anchor(Anchor::Plain(look)) => Hir::look(*look),
            Node::Anchor(Anchor::LineStart) => Hir::look(Look::StartLF),
            Node::Anchor(Anchor::LineEnd | Anchor::LastLineEnd) => Hir::look(Look::EndLF),
            Node::Sequence(nodes) => Hir::concat(all(nodes)),
            Node::Choice(nodes) => Hir::alternation(all(nodes)),
            Node::Repeat(Repeat { min, max, is_greedy }, inner) => {
                let (min, max) = match self.keeps_counts || *max <= 1 {
                    true => (*min, Some(*max).filter(|max| *max != UNBOUNDED)),
                    false => (usize::from(*min > 0), None),
                };
                repeated(min as u32, max.map(|max| max as u32), *is_greedy, self.hir(*inner))
            }
            Node::Group(group, inner) => {
                let sub = Box::new(self.hir(*inner));
                Hir::capture(Capture { index: *group as u32, name: None, sub })
            }
            Node::BackReference { .. } => {
                repeated(0, None, true, self.class(&classes::all_but("")))
            }
            Node::LookAround(..) => Hir::empty(),
        }
    }

    fn class(&self, class: &ClassUnicode) -> Hir {
        Hir::class(match self.alphabet {
            Some(alphabet) => Class::Bytes(alphabet.class(class)),
            None => Class::Unicode(class.clone()),
        })
    }
}

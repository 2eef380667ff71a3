//! Shrinks a pattern's alphabet to bytes, so that repeating a large class is cheap.
//!
//! An automaton over UTF-8 has hundreds of states for `\w`, and again for each repeat of
//! `\w{1,2000}`. But a pattern tells only a few kinds of character apart. So beyond ASCII each kind
//! gets one byte as its stand-in, and a text's characters are replaced by theirs before a search.

use std::borrow::Cow;

use foldhash::HashMap;
use regex_syntax::hir::{ClassBytes, ClassBytesRange, ClassUnicode};

use super::classes::holds;
use super::tree::{Node, Tree};

const BEYOND_ASCII: u8 = 0x80;

pub struct Alphabet {
    /// Where each run of characters beyond ASCII starts, in order, with the stand-in of that run.
    runs: Vec<(char, u8)>,
    /// One character of each kind, in the order of the stand-ins.
    kinds: Vec<char>,
}

impl Alphabet {
    /// `None` if the pattern tells more kinds apart than there are bytes.
    pub fn new(tree: &Tree) -> Option<Self> {
        let mut classes = Vec::new();
        for node in &tree.nodes {
            match node {
                Node::Class(it) if !it.is_ascii() && !classes.contains(&it) => classes.push(it),
                _ if classes.len() > u8::MAX.into() => return None,
                _ => {}
            }
        }
        let ranges = classes.iter().flat_map(|class| class.iter());
        let edges = ranges.flat_map(|it| [Some(it.start()), (it.end()..=char::MAX).nth(1)]);
        let mut starts: Vec<_> =
            edges.flatten().filter(|it| !it.is_ascii()).chain([BEYOND_ASCII.into()]).collect();
        starts.sort_unstable();
        starts.dedup();

        // A kind is the classes that hold it.
        let mut numbers: HashMap<Vec<bool>, usize> = HashMap::default();
        let (mut runs, mut kinds) = (Vec::new(), Vec::new());
        for start in starts {
            let holders = classes.iter().map(|class| holds(class, start)).collect();
            let number = *numbers.entry(holders).or_insert_with(|| {
                kinds.push(start);
                kinds.len() - 1
            });
            runs.push((start, BEYOND_ASCII.checked_add(number.try_into().ok()?)?));
        }
        Some(Self { runs, kinds })
    }

    pub fn class(&self, class: &ClassUnicode) -> ClassBytes {
        let ascii = class.iter().take_while(|it| it.start().is_ascii());
        let ascii = ascii.map(|it| (it.start() as u8, it.end().min('\x7F') as u8));
        let held = (self.kinds.iter().zip(BEYOND_ASCII..=u8::MAX)).filter(|it| holds(class, *it.0));
        let ranges = ascii.chain(held.map(|(_, stand_in)| (stand_in, stand_in)));
        ClassBytes::new(ranges.map(|(first, last)| ClassBytesRange::new(first, last)))
    }

    /// A byte for each character. An ASCII text is borrowed.
    pub fn text<'t>(&self, text: &'t str) -> Cow<'t, [u8]> {
        let stand_in = |character: char| match character.is_ascii() {
            true => character as u8,
            false => self.runs[self.runs.partition_point(|run| run.0 <= character) - 1].1,
        };
        if text.is_ascii() { text.as_bytes().into() } else { text.chars().map(stand_in).collect() }
    }
}

//! Cuts a document into its skeleton and its records.
//!
//! An element that is larger than the grain is *split*: its tags belong to the skeleton. Its other
//! children are *records*, unless the plan needs them as the header.

use super::markup;
use super::skeleton::{Content, Segment, Skeleton};
use super::source::{Source, Window};
use crate::outline::plan::{Pattern, Plan};

/// Past these, chunks would gain little, and the document is read whole.
const MOST_KEPT: usize = 1 << 20;
const MOST_STAND_INS: usize = 20_000;
const LARGEST_RECORD: usize = 16 << 20;
const MOST_SPLIT_LEVELS: usize = 32;

pub fn scan(source: &Source<'_>, plan: &Plan, grain: usize) -> Option<Skeleton> {
    let mut scanner = Scanner {
        window: Window::new(source),
        plan,
        grain,
        skeleton: Skeleton::default(),
        at: 0,
        open: Vec::new(),
        stand_in: Vec::new(),
        stand_ins: 0,
        has_root: false,
    };
    // UTF-16 has a zero among its first bytes, with or without a mark.
    if scanner.window.read(0, 4)?.contains(&0) {
        return None;
    }
    while !scanner.has_root || !scanner.open.is_empty() {
        scanner.next()?;
    }
    scanner.at = source.len();
    scanner.keep()?;
    Some(scanner.skeleton)
}

/// One of the functions of [`markup`].
type Measure = fn(&[u8]) -> Option<usize>;

struct Scanner<'s> {
    window: Window<'s>,
    plan: &'s Plan,
    grain: usize,
    skeleton: Skeleton,
    /// What lies between the last segment and this is white space, comments and instructions.
    at: usize,
    /// The local names of the split elements that are open.
    open: Vec<Vec<u8>>,
    stand_in: Vec<u8>,
    stand_ins: usize,
    has_root: bool,
}

impl Scanner<'_> {
    /// Takes the text at hand, and the markup after it.
    fn next(&mut self) -> Option<()> {
        let (text, start) = (self.measure(markup::text)?, self.at);
        self.at += text;
        if !self.window.read(start, text)?.trim_ascii().is_empty() {
            self.keep()?;
        }
        let (measure, is_kept): (Measure, bool) = match self.window.read(self.at, 3)? {
            [_, b'/', ..] => {
                self.open.pop()?;
                (markup::tag, true)
            }
            b"<!D" => (markup::doctype, true),
            b"<![" => (markup::aside, true),
            [_, b'!' | b'?', ..] => (markup::aside, false),
            _ => return self.element(),
        };
        self.at += self.measure(measure)?;
        if is_kept { self.keep() } else { Some(()) }
    }

    /// The length of what stands here. A short look comes first, which spares the window.
    #[inline]
    fn measure(&mut self, length: Measure) -> Option<usize> {
        let near = length(self.window.read(self.at, 4_096)?);
        near.or_else(|| length(self.window.read(self.at, MOST_KEPT)?))
    }

    fn element(&mut self) -> Option<()> {
        let tag_length = self.measure(markup::tag)?;
        let tag = self.window.read(self.at, tag_length)?;
        let (name, is_empty) = (markup::local_name(tag), tag.ends_with(b"/>"));
        let (depth, parent) =
            (self.open.len() + 1, self.open.last().map_or(&[][..], Vec::as_slice));
        let is_among = |all: &[Pattern]| all.iter().any(|it| it.matches(depth, parent, name));
        let is_header = depth == 1 || is_among(&self.plan.header);
        let is_whole = is_empty || is_among(&self.plan.whole);
        self.stand_in.clear();
        markup::write_stand_in(tag, &mut self.stand_in);
        self.has_root = true;

        let small = markup::element(self.window.read(self.at, self.grain)?);
        let length = match small {
            Some(length) => length,
            None if is_whole => markup::element(self.window.read(self.at, LARGEST_RECORD)?)?,
            None if depth > MOST_SPLIT_LEVELS => return None,
            None => {
                self.open.push(markup::local_name(&self.stand_in).to_vec());
                self.skeleton.split.push(self.at);
                self.at += tag_length;
                return self.keep();
            }
        };
        self.at += length;
        if is_header { self.keep() } else { self.record(self.at - length) }
    }

    /// Adds all up to here to the skeleton.
    fn keep(&mut self) -> Option<()> {
        let Skeleton { segments, kept, .. } = &mut self.skeleton;
        let start = segments.last().map_or(0, |last| last.range.end);
        if kept.len() + (self.at - start) > MOST_KEPT {
            return None;
        }
        match segments.last_mut() {
            Some(Segment { range, content: Content::Kept { .. } }) => range.end = self.at,
            _ => {
                let content = Content::Kept { at: kept.len() };
                segments.push(Segment { range: start..self.at, content });
            }
        }
        kept.extend(self.window.read(start, self.at - start)?);
        Some(())
    }

    /// Adds all up to here to the records. The last one starts at `start`.
    fn record(&mut self, start: usize) -> Option<()> {
        let before = self.skeleton.segments.last_mut()?;
        match &mut before.content {
            Content::Records { count, last, stand_in } if *stand_in == self.stand_in => {
                if before.range.len() < self.grain {
                    (*count, *last, before.range.end) = (*count + 1, start, self.at);
                    return Some(());
                }
            }
            _ => self.stand_ins += 1,
        }
        let content = Content::Records { count: 1, last: start, stand_in: self.stand_in.clone() };
        let range = before.range.end..self.at;
        self.skeleton.segments.push(Segment { range, content });
        (self.stand_ins <= MOST_STAND_INS).then_some(())
    }
}

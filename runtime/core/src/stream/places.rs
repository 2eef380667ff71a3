//! Lines, columns and excerpts of a file that is not in memory, found in one pass over it.

use std::collections::BTreeMap;

use memchr::{memchr_iter, memchr2, memchr2_iter};

use super::source::{Source, Window};
use crate::input::{Excerpt, Lines, Places};

/// More bytes of a line than an excerpt shows.
const SHOWN: usize = 1_000;
const BLOCK: usize = 1 << 18;

#[derive(Default)]
pub struct Found(BTreeMap<usize, (usize, usize, Option<Excerpt>)>);

impl Found {
    /// `offsets` are in order. `mark` is the length of the byte-order mark.
    pub fn new(
        source: &Source<'_>,
        mark: usize,
        offsets: &[usize],
        excerpts: bool,
    ) -> Option<Self> {
        let mut cursor = Cursor {
            window: Window::new(source),
            at: mark,
            line: 1,
            column: 1,
            starts: (None, mark),
            around: None,
        };
        let mut found = Self::default();
        for offset in offsets {
            cursor.advance(mark.max(*offset))?;
            let excerpt = if excerpts { Some(cursor.excerpt()?) } else { None };
            found.0.insert(*offset, (cursor.line, cursor.column, excerpt));
        }
        Some(found)
    }
}

impl Places for Found {
    fn line(&self, offset: usize) -> usize {
        self.0.get(&offset).map_or(1, |place| place.0)
    }

    fn column(&mut self, offset: usize) -> usize {
        self.0.get(&offset).map_or(1, |place| place.1)
    }

    fn excerpt(&self, offset: usize) -> Option<Excerpt> {
        self.0.get(&offset)?.2.clone()
    }
}

struct Cursor<'s> {
    window: Window<'s>,
    at: usize,
    line: usize,
    column: usize,
    /// Of the line before, and of this one.
    starts: (Option<usize>, usize),
    /// Kept while the cursor is on one line, since that line may be the whole file.
    around: Option<Around>,
}

/// The starts of the lines before and after this one, with line feeds, and where this one ends.
struct Around {
    before: String,
    end: usize,
    after: String,
}

impl Cursor<'_> {
    fn advance(&mut self, offset: usize) -> Option<()> {
        while self.at < offset {
            let length = BLOCK.min(offset - self.at);
            // One more byte tells whether a last carriage return ends its line.
            let seen = self.window.read(self.at, length + 1)?;
            let block = seen.get(..length)?;
            let ends_line = |at: &usize| block[*at] == b'\n' || seen.get(at + 1) != Some(&b'\n');
            self.line += memchr_iter(b'\n', block).count();
            self.line += memchr_iter(b'\r', block).filter(ends_line).count();
            let mut ends = memchr2_iter(b'\n', b'\r', block).rev().filter(ends_line);
            let mut last_line = block;
            if let Some(end) = ends.next() {
                let before = ends.next().map_or(self.starts.1, |end| self.at + end + 1);
                (self.starts, self.around) = ((Some(before), self.at + end + 1), None);
                (last_line, self.column) = (&block[end + 1..], 1);
            }
            self.column += last_line.iter().filter(|byte| **byte & 0xC0 != 0x80).count();
            self.at += length;
        }
        Some(())
    }

    /// Made by [`Lines`], from as much of each line as it can show.
    fn excerpt(&mut self) -> Option<Excerpt> {
        let around = match self.around.take() {
            Some(around) => around,
            None => self.look_around()?,
        };
        let lead = self.text(self.starts.1.max(self.at.saturating_sub(SHOWN)), self.at)?;
        let rest = self.text(self.at, around.end)?;
        let Around { before, after, .. } = self.around.insert(around);
        let excerpt =
            Lines::new(&format!("{before}{lead}{rest}{after}")).excerpt(before.len() + lead.len());
        Some(Excerpt { first_line: (self.line - 1).max(1), ..excerpt })
    }

    fn look_around(&mut self) -> Option<Around> {
        let before = match self.starts {
            (Some(start), end) => {
                self.text(start, end)?.trim_end_matches(['\r', '\n']).to_owned() + "\n"
            }
            (None, _) => String::new(),
        };
        let end = self.end_of_line(self.at)?;
        let (mut after, mut last_end) = (String::new(), end);
        for _ in 0..2 {
            let start = last_end + if self.window.read(last_end, 2)? == b"\r\n" { 2 } else { 1 };
            if start > self.window.source.len() {
                break;
            }
            last_end = self.end_of_line(start)?;
            after += &format!("\n{}", self.text(start, last_end)?);
        }
        Some(Around { before, end, after })
    }

    fn end_of_line(&mut self, mut at: usize) -> Option<usize> {
        loop {
            let block = self.window.read(at, SHOWN)?;
            match memchr2(b'\n', b'\r', block) {
                Some(end) => return Some(at + end),
                None if block.is_empty() => return Some(at),
                None => at += block.len(),
            }
        }
    }

    fn text(&mut self, start: usize, end: usize) -> Option<String> {
        Some(String::from_utf8_lossy(self.window.read(start, SHOWN.min(end - start))?).into_owned())
    }
}

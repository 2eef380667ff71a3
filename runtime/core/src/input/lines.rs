//! Turns offsets into lines, columns and excerpts. Asked in order, that takes linear time in all.

use crate::base::content::clipped;

/// Tells where offsets are.
pub trait Places {
    fn line(&self, offset: usize) -> usize;
    fn column(&mut self, offset: usize) -> usize;
    fn excerpt(&self, offset: usize) -> Option<Excerpt>;
}

impl Places for Lines<'_> {
    fn line(&self, offset: usize) -> usize {
        self.line(offset)
    }

    fn column(&mut self, offset: usize) -> usize {
        self.column(offset)
    }

    fn excerpt(&self, offset: usize) -> Option<Excerpt> {
        Some(self.excerpt(offset))
    }
}

/// The lines of a text, whichever of LF, CR LF and CR ends them.
pub struct Lines<'t> {
    text: &'t str,
    starts: Vec<usize>,
    /// The offset and column last asked for, so that a very long line is counted only once.
    last: (usize, usize),
}

/// How many characters of a long line an excerpt shows before the finding, and in all.
const BEFORE: usize = 60;
const WIDTH: usize = 160;

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|end| bytes[*end] == b'\n' || bytes.get(end + 1) != Some(&b'\n'));
        Self {
            text,
            starts: std::iter::once(0).chain(ends.map(|end| end + 1)).collect(),
            last: (0, 1),
        }
    }

    /// The line of `offset`, from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|start| *start <= offset)
    }

    /// The same, but quicker if `offset` is on line `near` or just below it.
    #[inline]
    pub fn line_near(&self, offset: usize, near: usize) -> usize {
        let mut line = near;
        while line < near + 8 && self.starts.get(line).is_some_and(|next| *next <= offset) {
            line += 1;
        }
        let is_found = line < near + 8 && self.starts[line - 1] <= offset;
        if is_found { line } else { self.line(offset) }
    }

    /// The column of `offset`, from 1, in characters.
    pub fn column(&mut self, offset: usize) -> usize {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line(offset);
        let start = self.starts[line - 1];
        let (from, column) = if self.line(self.last.0) == line { self.last } else { (start, 1) };
        let between = self.text[from.min(offset)..from.max(offset)].chars().count();
        self.last = (offset, if from <= offset { column + between } else { column - between });
        self.last.1
    }

    /// The text of a line, without its end.
    pub fn text(&self, line: usize) -> Option<&'t str> {
        let start = *self.starts.get(line.checked_sub(1)?)?;
        let end = self.starts.get(line).copied().unwrap_or(self.text.len());
        Some(self.text[start..end].trim_end_matches(['\n', '\r']))
    }

    /// The lines around `offset`, with the tag or attribute that starts there underlined.
    pub fn excerpt(&self, offset: usize) -> Excerpt {
        let line = self.line(offset);
        let text = self.text(line).unwrap_or_default();
        let at = text.floor_char_boundary(offset - self.starts[line - 1]);
        let cut = text[..at].char_indices().nth_back(BEFORE).filter(|_| text.len() > WIDTH);
        let from = cut.map_or(0, |(index, _)| index);
        let lead = if from > 0 { "…" } else { "" };
        let start = lead.chars().count() + text[from..at].chars().count();
        let clip = |text: &str| clipped(text, WIDTH).into_owned();
        let shown = format!("{lead}{}", clip(&text[from..]));
        let length = token_length(shown.chars().skip(start));
        let first_line = (line - 1).max(1);
        let mut lines: Vec<String> = (first_line..=line + 2)
            .filter_map(|other| {
                if other == line { Some(shown.clone()) } else { self.text(other).map(clip) }
            })
            .collect();
        while lines.len() > line - first_line + 1 && lines.pop_if(|it| it.is_empty()).is_some() {}
        Excerpt { first_line, lines, underline: start..start + length }
    }
}

/// The length of the tag, attribute or text that `rest` starts with; at least 1.
fn token_length(mut rest: impl Iterator<Item = char>) -> usize {
    let is_tag = rest.next() == Some('<');
    let (mut length, mut quote) = (1, None);
    for character in rest {
        match (quote, character) {
            (None, '<') => break,
            (None, '>') => return length + usize::from(is_tag),
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character && !is_tag => return length + 1,
            (Some(open), _) if open == character => quote = None,
            _ => {}
        }
        length += 1;
    }
    length
}

/// The document's lines around a finding. Very long lines are cut to the part near the finding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    /// The number of `lines[0]`.
    pub first_line: usize,
    /// The finding's line, with up to one before it and two after.
    pub lines: Vec<String>,
    /// The characters to underline in the finding's line, as it stands in `lines`.
    pub underline: std::ops::Range<usize>,
}

//! The texts that the parser reads, one within another, and the places in them.

use std::borrow::Cow;
use std::ops::Deref;
use std::rc::Rc;

use crate::base::characters::with_line_feeds;

/// The text that the parser was given, a file, or the value of a parameter entity.
#[derive(Clone)]
pub enum Text<'t> {
    Given(&'t str),
    Shared(Rc<str>),
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Given(text) => text,
            Self::Shared(text) => text,
        }
    }
}

/// A text that is being read.
pub struct Frame<'t> {
    pub text: Text<'t>,
    /// How far it has been read.
    pub at: Spot,
    /// The parameter entity whose text it is.
    pub entity: Option<String>,
    /// Its reference stands within a declaration, so its end need not be the end of one.
    pub partial: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Spot {
    /// Differs for each frame, even between two references to one entity.
    pub frame: usize,
    pub offset: usize,
    /// The innermost file.
    pub file: usize,
    /// Within an internal entity, the offset in that file of the reference that led to it.
    pub reference: Option<usize>,
    /// Outside the given text, the offset in it of the reference that led here.
    pub entry: Option<usize>,
    /// In an external subset or an external parameter entity.
    pub external: bool,
}

impl Spot {
    pub fn plus(self, bytes: usize) -> Self {
        Self { offset: self.offset + bytes, ..self }
    }

    pub fn offset_in_file(self) -> usize {
        self.reference.unwrap_or(self.offset)
    }

    pub fn offset_in_given(self) -> usize {
        self.entry.unwrap_or(self.offset)
    }

    /// `text`, which stands here, with its line ends as line feeds. Other files than the given one
    /// have them already, and a carriage return in an entity was written as a reference.
    pub fn with_line_feeds(self, text: &str) -> Cow<'_, str> {
        if self.entry.is_none() { with_line_feeds(text) } else { text.into() }
    }
}

/// A declaration with its references to parameter entities replaced.
#[derive(Default)]
pub struct Joined {
    pub text: String,
    /// Where each stretch starts in `text`, and where it came from.
    stretches: Vec<(usize, Spot)>,
    /// The first reference whose entity is undeclared or unread.
    pub gap: Option<(Spot, String)>,
}

impl Joined {
    pub fn push(&mut self, text: &str, from: Spot) {
        self.stretches.push((self.text.len(), from));
        self.text.push_str(text);
    }

    pub fn spot(&self, offset: usize) -> Spot {
        let index = self.stretches.partition_point(|(start, _)| *start <= offset);
        let stretch = self.stretches.get(index.saturating_sub(1));
        stretch.map_or_else(Spot::default, |(start, spot)| spot.plus(offset - start))
    }

    /// Where the first character of `pair` came from.
    pub fn spot_of(&self, pair: &super::grammar::Pair<'_>) -> Spot {
        self.spot(pair.as_span().start())
    }
}

/// Counts lines onward from the last declaration, so that a DOCTYPE costs nothing for the length
/// of the document after it.
#[derive(Clone, Copy)]
pub struct Cursor {
    offset: usize,
    pub line: usize,
    pub column: usize,
}

impl Cursor {
    pub const START: Self = Self { offset: 0, line: 1, column: 1 };

    pub fn moved_to(self, offset: usize, text: &str) -> Self {
        let offset = text.floor_char_boundary(offset);
        let Self { offset: from, mut line, mut column } =
            if offset < self.offset { Self::START } else { self };
        let mut after_return = text[..from].ends_with('\r');
        for character in text[from..offset].chars() {
            match character {
                '\n' if after_return => {}
                '\n' | '\r' => (line, column) = (line + 1, 1),
                _ => column += 1,
            }
            after_return = character == '\r';
        }
        Self { offset, line, column }
    }
}

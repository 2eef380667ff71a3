//! The text that roxmltree is given, and the way back from it to the user's file.

use std::borrow::Cow;
use std::ops::Range;

pub(super) struct Rewritten<'t> {
    pub text: Cow<'t, str>,
    pub origins: Origins,
}

impl<'t> From<&'t str> for Rewritten<'t> {
    fn from(source: &'t str) -> Self {
        Self { text: source.into(), origins: Origins::default() }
    }
}

/// How a node came into the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It stands in the document.
    Written,
    /// From an entity. Its place is that of the reference.
    Entity,
    /// An attribute that a DTD supplies. Its place is that of the element.
    Default,
    /// An attribute whose value lost spaces because of its type in a DTD.
    Normalised,
}

/// In the order of the rewritten text. It is empty if that is the user's own.
#[derive(Default)]
pub(in crate::document) struct Origins(Vec<Stretch>);

struct Stretch {
    start: usize,
    source: usize,
    origin: Origin,
}

impl Origins {
    /// The offset in the user's text that `offset` stems from, and how.
    #[inline]
    pub fn of(&self, offset: usize) -> (usize, Origin) {
        match self.0[..self.0.partition_point(|it| it.start <= offset)].last() {
            None => (offset, Origin::Written),
            Some(stretch) => stretch.trace(offset),
        }
    }
}

impl Stretch {
    fn trace(&self, offset: usize) -> (usize, Origin) {
        let further = if self.origin == Origin::Written { offset - self.start } else { 0 };
        (self.source + further, self.origin)
    }
}

/// The document, or the text of an entity, on its way to the [`Output`].
pub(super) struct Input<'t> {
    pub text: &'t str,
    /// For an entity, the offset in the document of the reference that led to it.
    pub reference: Option<usize>,
    /// How far it has been written out. Text is copied only when an edit follows it.
    pub done: usize,
}

impl Input<'_> {
    /// The offset in the document that stands for `offset`.
    pub fn place(&self, offset: usize) -> usize {
        self.reference.unwrap_or(offset)
    }

    fn origin(&self) -> Origin {
        if self.reference.is_some() { Origin::Entity } else { Origin::Written }
    }
}

#[derive(Default)]
pub(super) struct Output {
    text: String,
    origins: Origins,
}

impl Output {
    /// Writes `input` up to `range`, and then `with` in the place of that.
    pub fn replace(&mut self, input: &mut Input<'_>, range: Range<usize>, with: &str) {
        let (place, origin) = (input.place(range.start), input.origin());
        self.supply(input, range, with, (place, origin));
    }

    /// Likewise, with the place and origin that `with` is to have.
    pub fn supply(
        &mut self,
        input: &mut Input<'_>,
        range: Range<usize>,
        with: &str,
        from: (usize, Origin),
    ) {
        self.push(&input.text[input.done..range.start], (input.place(input.done), input.origin()));
        self.push(with, from);
        input.done = range.end;
    }

    /// Writes the rest of `input`.
    pub fn flush(&mut self, input: &mut Input<'_>) {
        self.replace(input, input.text.len()..input.text.len(), "");
    }

    /// Keeps what has been written from forming `]]>` with the text of another entity.
    pub fn separate(&mut self, reference: usize) {
        if self.text.ends_with(']') {
            self.push("<![CDATA[]]>", (reference, Origin::Entity));
        }
    }

    fn push(&mut self, piece: &str, (source, origin): (usize, Origin)) {
        let start = self.text.len();
        let continues = self.origins.0.last().is_some_and(|it| it.trace(start) == (source, origin));
        if !piece.is_empty() && !continues {
            self.origins.0.push(Stretch { start, source, origin });
        }
        self.text.push_str(piece);
    }

    pub fn finish(mut self, mut document: Input<'_>) -> Rewritten<'_> {
        if document.done == 0 {
            return document.text.into();
        }
        self.flush(&mut document);
        Rewritten { text: self.text.into(), origins: self.origins }
    }
}

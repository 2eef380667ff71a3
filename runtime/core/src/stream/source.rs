//! A document's bytes, read a part at a time.

use std::ops::Range;

pub enum Source<'s> {
    Bytes(&'s [u8]),
    /// With its length.
    File(&'s dyn ReadAt, usize),
}

/// Bytes that are not in memory. Several threads may read them at once.
pub trait ReadAt: Sync {
    /// `None` unless all of `range` could be read.
    fn append(&self, range: Range<usize>, to: &mut Vec<u8>) -> Option<()>;
}

impl Source<'_> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::File(_, length) => *length,
        }
    }

    pub(super) fn append(&self, range: Range<usize>, to: &mut Vec<u8>) -> Option<()> {
        match self {
            Self::Bytes(bytes) => bytes.get(range).map(|bytes| to.extend(bytes)),
            Self::File(file, _) => file.append(range, to),
        }
    }
}

/// Serves reads that mostly go forward from a buffer.
pub(super) struct Window<'s> {
    pub source: &'s Source<'s>,
    start: usize,
    bytes: Vec<u8>,
}

/// How much more a window reads than it is asked for.
const AHEAD: usize = 1 << 20;
const BEHIND: usize = 4_096;

impl<'s> Window<'s> {
    pub fn new(source: &'s Source<'s>) -> Self {
        Self { source, start: 0, bytes: Vec::new() }
    }

    /// `length` bytes from `start` on, or as many as there are.
    #[inline]
    pub fn read(&mut self, start: usize, length: usize) -> Option<&[u8]> {
        let end = self.source.len().min(start + length);
        if let Source::Bytes(bytes) = self.source {
            return bytes.get(start..end);
        }
        if start < self.start || end > self.start + self.bytes.len() {
            self.bytes.clear();
            self.start = start.saturating_sub(BEHIND);
            let range = self.start..self.source.len().min(end + AHEAD);
            self.source.append(range, &mut self.bytes)?;
        }
        self.bytes.get(start - self.start..end.checked_sub(self.start)?)
    }
}

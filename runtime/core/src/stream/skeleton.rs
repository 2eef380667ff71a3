//! What is left of a document without its records, and the texts of chunks that are made from it.

use std::ops::Range;

use super::source::Source;
use crate::document::Layout;

#[derive(Default)]
pub struct Skeleton {
    /// They cover the file, in order.
    pub segments: Vec<Segment>,
    pub kept: Vec<u8>,
    /// Where each split element starts.
    pub split: Vec<usize>,
}

pub struct Segment {
    pub range: Range<usize>,
    pub content: Content,
}

pub enum Content {
    /// Its bytes are in [`Skeleton::kept`].
    Kept { at: usize },
    /// Elements of one name, with only white space, comments and instructions between them.
    Records { count: usize, last: usize, stand_in: Vec<u8> },
}

impl Skeleton {
    /// Ranges that cover the file. Each is several times the skeleton, which is parsed with each.
    pub fn chunks(&self, grain: usize, weight: usize) -> Vec<Range<usize>> {
        let size = grain.max(weight * self.kept.len());
        let mut chunks: Vec<Range<usize>> = Vec::new();
        for Segment { range, .. } in &self.segments {
            match chunks.last_mut() {
                Some(last) if last.len() < size => last.end = range.end,
                _ => chunks.push(range.clone()),
            }
        }
        chunks
    }

    /// The skeleton with the records of `own` put back, and the one before them for `PREV`, and the
    /// segments that hold the offsets in `also`. One stand-in takes the place of other neighbours.
    pub fn text(
        &self,
        source: &Source<'_>,
        own: &Range<usize>,
        also: &[usize],
    ) -> Option<(Vec<u8>, Layout)> {
        let mut text = Text {
            bytes: Vec::with_capacity(own.len() + self.kept.len() + 4_096),
            layout: Layout { own: own.clone(), ..Layout::default() },
            open_stand_in: None,
        };
        let earlier = self.segments.iter().take_while(|it| it.range.start < own.start);
        let previous = earlier.filter(|it| matches!(it.content, Content::Records { .. })).last();
        for Segment { range, content } in &self.segments {
            match content {
                Content::Kept { at } => {
                    text.at(range.start).extend(&self.kept[*at..][..range.len()])
                }
                _ if own.contains(&range.start) || also.iter().any(|it| range.contains(it)) => {
                    source.append(range.clone(), text.at(range.start))?;
                }
                Content::Records { count, last, stand_in } => {
                    let has_previous = previous.is_some_and(|it| it.range == *range);
                    text.stand_in(range.start, stand_in, count - usize::from(has_previous));
                    if has_previous {
                        source.append(*last..range.end, text.at(*last))?;
                    }
                }
            }
        }
        text.layout.split.clone_from(&self.split);
        Some((text.bytes, text.layout))
    }
}

struct Text<'s> {
    bytes: Vec<u8>,
    layout: Layout,
    /// The stand-in that the text ends with.
    open_stand_in: Option<&'s [u8]>,
}

impl<'s> Text<'s> {
    /// The bytes, to be continued with what stands at `offset` in the file.
    fn at(&mut self, offset: usize) -> &mut Vec<u8> {
        self.open_stand_in = None;
        self.layout.stretches.push((self.bytes.len(), offset));
        &mut self.bytes
    }

    fn stand_in(&mut self, offset: usize, stand_in: &'s [u8], count: usize) {
        match self.layout.stand_ins.last_mut() {
            Some((_, total)) if self.open_stand_in == Some(stand_in) => *total += count,
            _ if count == 0 => {}
            _ => {
                self.layout.stand_ins.push((self.bytes.len(), count));
                self.at(offset).extend(stand_in);
                self.open_stand_in = Some(stand_in);
            }
        }
    }
}

//! Finds where a piece of markup ends, and checks nothing: every byte is parsed properly later.
//! Each function takes bytes that start with the markup, and gives `None` if it does not end in them.

use memchr::{memchr, memmem};

/// The length of an element.
pub fn element(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        let rest = &bytes[at..];
        match rest.get(1)? {
            b'/' => {
                at += find(rest, [b'>'])? + 1;
                depth = depth.checked_sub(1)?;
            }
            b'!' | b'?' => at += aside(rest)?,
            _ => {
                let length = tag(rest)?;
                at += length;
                depth += usize::from(rest[length - 2] != b'/');
            }
        }
        if depth == 0 {
            return Some(at);
        }
        at += text(&bytes[at..])?;
    }
}

/// The place of the first of `marks`. Markup is too short for `memchr` to pay, so this tries a word
/// at a time: subtracting one from each byte sets the top bit of the first that is zero.
#[inline(always)]
fn find<const MARKS: usize>(bytes: &[u8], marks: [u8; MARKS]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 0xFF;
    let mut at = 0;
    while let Some(word) = bytes[at..].first_chunk().copied().map(u64::from_le_bytes) {
        let differences = marks.map(|mark| word ^ (ONES * u64::from(mark)));
        let zeros = differences.iter().fold(0, |all, it| all | it.wrapping_sub(ONES) & !it);
        match zeros & ONES << 7 {
            0 => at += size_of::<u64>(),
            hits => return Some(at + hits.trailing_zeros() as usize / 8),
        }
    }
    Some(at + bytes[at..].iter().position(|byte| marks.contains(byte))?)
}

/// The length of a text.
#[inline]
pub fn text(bytes: &[u8]) -> Option<usize> {
    find(bytes, [b'<'])
}

/// The length of a start or end tag.
#[inline]
pub fn tag(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += find(bytes.get(at..)?, [b'>', b'"', b'\''])?;
        match bytes[at] {
            b'>' => return Some(at + 1),
            quote => at += find(&bytes[at + 1..], [quote])? + 2,
        }
    }
}

/// The length of a comment, a processing instruction or a CDATA section.
pub fn aside(bytes: &[u8]) -> Option<usize> {
    let kinds: [(&[u8], &[u8]); 3] = [(b"<!--", b"-->"), (b"<?", b"?>"), (b"<![CDATA[", b"]]>")];
    let (open, close) = kinds.into_iter().find(|(open, _)| bytes.starts_with(open))?;
    Some(open.len() + memmem::find(&bytes[open.len()..], close)? + close.len())
}

/// The length of a DOCTYPE.
pub fn doctype(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut in_subset) = (2, false);
    loop {
        let rest = bytes.get(at..)?;
        at += match *rest.first()? {
            b'>' if !in_subset => return Some(at + 1),
            quote @ (b'"' | b'\'') => memchr(quote, &rest[1..])? + 2,
            b'<' => aside(rest).unwrap_or(1),
            byte => {
                in_subset = byte == b'[' || (in_subset && byte != b']');
                1
            }
        };
    }
}

/// A start tag's name, with its prefix.
pub fn name(tag: &[u8]) -> &[u8] {
    let ends = |byte: &u8| byte.is_ascii_whitespace() || matches!(byte, b'/' | b'>');
    &tag[1..tag.iter().position(ends).unwrap_or(tag.len())]
}

pub fn local_name(tag: &[u8]) -> &[u8] {
    let name = name(tag);
    name.iter().position(|byte| *byte == b':').map_or(name, |colon| &name[colon + 1..])
}

/// Writes an empty element with the name and the namespace declarations of a start tag.
pub fn write_stand_in(tag: &[u8], to: &mut Vec<u8>) {
    let (opening, mut rest) = tag.split_at(1 + name(tag).len());
    to.extend(opening);
    while let Some(open) = rest.iter().position(|byte| matches!(byte, b'"' | b'\''))
        && let Some(length) = memchr(rest[open], &rest[open + 1..])
    {
        let (attribute, after) = rest.split_at(open + length + 2);
        if attribute.trim_ascii_start().starts_with(b"xmlns") {
            to.extend(attribute);
        }
        rest = after;
    }
    to.extend(b"/>");
}

//! Tells, at the speed of a search, that roxmltree can be trusted with a text: that it is within the
//! limits, and holds nothing that roxmltree would misread. A doubt only costs the slower reading.

use foldhash::HashSet;
use memchr::{memchr2_iter, memmem};

use super::markup::Scanner;
use crate::base::characters::continues_name;
use crate::input::Limits;

/// Few enough bytes for their counts to fit a byte, which lets the compiler count many at once.
const BLOCK: usize = 192;

/// Looks at `text` from `start`, which is after the XML declaration.
pub(super) fn is_plain(text: &str, start: usize, limits: &Limits) -> bool {
    let bytes = text.as_bytes();
    let (mut bounds, mut from) = (Bounds::default(), start);
    // Comments, CDATA sections and processing instructions can hold what looks like tags.
    for mark in memchr2_iter(b'!', b'?', bytes) {
        if mark > from && bytes[mark - 1] == b'<' {
            let mut scanner = Scanner::new(text, mark - 1);
            if !bounds.allow(&bytes[from..mark], limits) || scanner.token().is_err() {
                return false;
            }
            from = scanner.at;
        }
    }
    !text.starts_with('\u{FEFF}')
        && bounds.allow(&bytes[from..], limits)
        && has_plain_namespaces(text, limits)
}

/// Upper bounds, at the place that has been reached.
#[derive(Default)]
struct Bounds {
    depth: usize,
    attributes: usize,
}

impl Bounds {
    fn allow(&mut self, bytes: &[u8], limits: &Limits) -> bool {
        let seconds = bytes.get(1..).unwrap_or_default();
        bytes.chunks(BLOCK).zip(seconds.chunks(BLOCK)).all(|(firsts, seconds)| {
            let counts = Counts::of(firsts, seconds);
            let deepest = self.depth + usize::from(counts.tag_ends);
            // An end tag has a `>` too, so it counts twice.
            self.depth = deepest.saturating_sub(2 * usize::from(counts.end_tags));
            let attributes = self.attributes + usize::from(counts.equals);
            self.attributes = if counts.has_tag { counts.equals.into() } else { attributes };
            !counts.is_odd && deepest < limits.depth && attributes <= limits.attributes
        })
    }
}

#[derive(Default)]
struct Counts {
    /// `>`, but not `/>`.
    tag_ends: u8,
    /// `</`
    end_tags: u8,
    equals: u8,
    has_tag: bool,
    /// A name that starts with a colon, or a CR by itself, which roxmltree keeps beside a reference.
    is_odd: bool,
}

impl Counts {
    /// Counts pairs of neighbouring bytes, without a branch.
    fn of(firsts: &[u8], seconds: &[u8]) -> Self {
        let mut counts = Self::default();
        for (&first, &second) in firsts.iter().zip(seconds) {
            counts.tag_ends += u8::from((second == b'>') & (first != b'/'));
            counts.end_tags += u8::from((first == b'<') & (second == b'/'));
            counts.equals += u8::from(second == b'=');
            counts.has_tag |= second == b'<';
            counts.is_odd |= (first == b'\r') & (second != b'\n');
            counts.is_odd |=
                (second == b':') & ((first <= b' ') | (first == b'<') | (first == b'/'));
        }
        counts
    }
}

/// Whether few prefixes are declared, and none in a way that roxmltree wrongly takes.
fn has_plain_namespaces(text: &str, limits: &Limits) -> bool {
    let mut declared = HashSet::default();
    memmem::find_iter(text.as_bytes(), b"xmlns").all(|start| {
        match text[..start].chars().next_back() {
            Some(':') => return false,
            Some(before) if continues_name(before) => return true,
            _ => {}
        }
        let Ok(attribute) = Scanner::new(text, start).attribute() else { return false };
        declared.insert(attribute.name);
        let is_doubtful = attribute.name.starts_with("xmlns:xml")
            || attribute.name != "xmlns" && attribute.value.is_empty();
        !is_doubtful && declared.len() <= limits.namespaces
    })
}

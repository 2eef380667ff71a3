//! Replaces each `\x{…}` by its character, which the syntax does before it reads anything else.

use checkxml_runtime_core::base::characters::is_allowed;

use super::error::{Cause, Parsed, SyntaxError};

/// Stands for the end of a line. An escaped line feed is none, so a short literal may hold that.
pub const LINE_END: char = '\0';

pub struct Unescaped {
    pub text: String,
    /// Where each escape ends, in `text` and in the source.
    ends: Vec<(usize, usize)>,
}

impl Unescaped {
    pub fn new(source: &str) -> Parsed<Self> {
        let (mut text, mut ends, mut rest) = (String::new(), Vec::new(), source);
        while let Some(first) = rest.chars().next() {
            let error = |cause| SyntaxError { offset: source.len() - rest.len(), cause };
            let Some(escape) = after_opening(rest) else {
                if !is_allowed(first) {
                    return Err(error(Cause::ForbiddenCharacter(first)));
                }
                text.push(if first == '\n' { LINE_END } else { first });
                rest = &rest[first.len_utf8()..];
                continue;
            };
            let after = escape.trim_start_matches(|it: char| it.is_ascii_hexdigit());
            let code = u32::from_str_radix(&escape[..escape.len() - after.len()], 16).ok();
            let character = code.and_then(char::from_u32).filter(|it| is_allowed(*it));
            let (character, after) =
                character.zip(after.strip_prefix('}')).ok_or_else(|| error(Cause::BadEscape))?;
            text.push(character);
            rest = after;
            ends.push((text.len(), source.len() - rest.len()));
        }
        Ok(Self { text, ends })
    }

    pub fn source_offset(&self, offset: usize) -> usize {
        let before = &self.ends[..self.ends.partition_point(|end| end.0 <= offset)];
        before.last().map_or(offset, |(own, source)| source + (offset - own))
    }
}

/// What follows `\x{`, in which the `x` may be repeated.
fn after_opening(text: &str) -> Option<&str> {
    text.strip_prefix("\\x")?.trim_start_matches('x').strip_prefix('{')
}

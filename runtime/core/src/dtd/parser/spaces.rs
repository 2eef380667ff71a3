//! No-break spaces, which a DTD picks up when it is copied from a page. To XML they are not
//! white space, so only lenient reading takes them.

use super::Parser;
use super::input::{Joined, Spot};
use crate::dtd::{Error, ErrorKind};

pub const NO_BREAK: char = '\u{A0}';

/// As long in bytes, so that every offset stays true.
const PLAIN: &str = "  ";

const MESSAGE: &str = "a no-break space is not white space to XML: \
                       replace it, and any others, with ordinary spaces";

impl Parser<'_> {
    /// Replaces those in a declaration, but not those in its quoted values.
    pub(super) fn plain_spaces(&mut self, joined: &mut Joined) -> Result<(), Error> {
        if !joined.text.contains(NO_BREAK) {
            return Ok(());
        }
        let (mut plain, mut quote) = (String::with_capacity(joined.text.len()), None);
        for (offset, character) in joined.text.char_indices() {
            match (quote, character) {
                (None, NO_BREAK) => {
                    self.no_break_space(joined.spot(offset))?;
                    plain.push_str(PLAIN);
                    continue;
                }
                (None, '"' | '\'') => quote = Some(character),
                _ if quote == Some(character) => quote = None,
                _ => {}
            }
            plain.push(character);
        }
        joined.text = plain;
        Ok(())
    }

    /// One warning stands for all of them.
    pub(super) fn no_break_space(&mut self, at: Spot) -> Result<(), Error> {
        if !self.reading.lenient {
            return Err(self.malformed(at, MESSAGE));
        }
        if self.parsed.warnings.iter().all(|warning| warning.message != MESSAGE) {
            let warning = self.error(ErrorKind::Malformed, at, MESSAGE);
            self.parsed.warnings.push(warning);
        }
        Ok(())
    }
}

//! Splits XPath 1.0 into tokens. What a name or `*` means is left to the place where it stands.

use super::error::PathError;
use crate::base::characters::is_space;

/// Longer ones first.
const SYMBOLS: [&str; 22] = [
    "//", "::", "..", "!=", "<=", ">=", "/", ".", "(", ")", "[", "]", "@", ",", "|", "+", "-", "=",
    "<", ">", "*", "$",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A number, or text with its quotes.
    Literal,
    /// `name`, `prefix:name` or `prefix:*`.
    Name,
    Symbol,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
}

pub(super) fn tokens(text: &str) -> impl Iterator<Item = Result<Token<'_>, PathError>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let here = std::mem::take(&mut rest).trim_start_matches(is_space);
        Some(measure(here, here.chars().next()?).map(|(kind, length)| {
            rest = &here[length..];
            Token { kind, text: &here[..length] }
        }))
    })
}

/// The kind and length of the token that `text` starts with.
fn measure(text: &str, first: char) -> Result<(Kind, usize), PathError> {
    if matches!(first, '"' | '\'') {
        let inside = text[1..].find(first).ok_or(PathError::UnclosedQuote)?;
        return Ok((Kind::Literal, inside + 2));
    }
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    let fraction = text[whole..].strip_prefix('.').map(digits);
    if whole + fraction.unwrap_or(0) > 0 {
        return Ok((Kind::Literal, whole + fraction.map_or(0, |digits| digits + 1)));
    }
    if let Some(symbol) = SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)) {
        return Ok((Kind::Symbol, symbol.len()));
    }
    let name = name_length(text);
    if name == 0 {
        return Err(PathError::StrayCharacter(first));
    }
    let local = match text[name..].strip_prefix(':') {
        Some(local) if local.starts_with('*') => 1,
        Some(local) => name_length(local),
        None => 0,
    };
    Ok((Kind::Name, if local == 0 { name } else { name + 1 + local }))
}

/// Which characters beyond ASCII may stand in a name is for sxd-xpath to say.
fn name_length(text: &str) -> usize {
    let starts = |c: char| c.is_ascii_alphabetic() || c == '_' || !c.is_ascii();
    let continues = |c: char| starts(c) || c.is_ascii_digit() || matches!(c, '-' | '.');
    if text.starts_with(starts) { text.find(|c| !continues(c)).unwrap_or(text.len()) } else { 0 }
}

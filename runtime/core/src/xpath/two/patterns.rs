//! `matches`, `replace` and `tokenize`, and `normalize-unicode`, which needs Unicode's tables too.

use std::rc::Rc;

use unicode_normalization::UnicodeNormalization;

use super::{required_text, text};
use crate::library::patterns::{Flags, Match, Regex, compiled, limit_fault};
use crate::library::texts::bounded;
use crate::value::{Fault, Gather, Outcome, Value};

const NO_FLAGS: &str = "";

pub fn matches<'a>(input: &Value<'a>, pattern: &Value<'a>) -> Outcome<'a, bool> {
    matches_with(input, pattern, &NO_FLAGS.into())
}

pub fn matches_with<'a>(
    input: &Value<'a>,
    pattern: &Value<'a>,
    flags: &Value<'a>,
) -> Outcome<'a, bool> {
    regex(pattern, flags)?.is_match(&text(input)?).map_err(limit_fault)
}

pub fn replace<'a>(input: &Value<'a>, pattern: &Value<'a>, new: &Value<'a>) -> Outcome<'a> {
    replace_with(input, pattern, new, &NO_FLAGS.into())
}

pub fn replace_with<'a>(
    input: &Value<'a>,
    pattern: &Value<'a>,
    new: &Value<'a>,
    flags: &Value<'a>,
) -> Outcome<'a> {
    let (input, regex, written) = (text(input)?, consuming(pattern, flags)?, required_text(new)?);
    let pieces = if flags.string().contains('q') {
        vec![Piece::Plain(&written)]
    } else {
        let wanted = r"a replacement: write `\$` for `$` and `\\` for `\`";
        pieces(&written, regex.groups()).ok_or_else(|| Fault::wrong(new, wanted))?
    };
    let (mut result, mut done) = (String::new(), 0);
    for found in regex.matches(&input) {
        let found = found.map_err(limit_fault)?;
        result.push_str(&input[done..found.range().start]);
        for piece in &pieces {
            result.push_str(piece.text(&found));
            bounded(result.len())?;
        }
        done = found.range().end;
    }
    Ok(if done == 0 { input.into() } else { (result + &input[done..]).into() })
}

/// A part of a replacement.
enum Piece<'t> {
    Plain(&'t str),
    Group(usize),
}

impl<'t> Piece<'t> {
    fn text(&self, found: &Match<'t>) -> &'t str {
        match self {
            Self::Plain(text) => text,
            Self::Group(index) => found.group(*index).unwrap_or_default(),
        }
    }
}

/// `None` if a `$` or `\` stands alone. `groups` counts the whole match too.
fn pieces(mut rest: &str, groups: usize) -> Option<Vec<Piece<'_>>> {
    let mut pieces = Vec::new();
    while let Some(start) = rest.find(['$', '\\']) {
        let (mark, after) = rest[start..].split_at(1);
        let (piece, length) = if mark == "$" {
            // `$12` is group 1 and then a 2, unless there are twelve groups.
            let digits = after.bytes().take_while(u8::is_ascii_digit).count();
            (1..=digits.min(9)).rev().find_map(|length| {
                let index: usize = after[..length].parse().ok()?;
                (index < groups.max(10)).then_some((Piece::Group(index), length))
            })?
        } else {
            (Piece::Plain(after.get(..1).filter(|it| matches!(*it, "$" | "\\"))?), 1)
        };
        pieces.extend([Piece::Plain(&rest[..start]), piece]);
        rest = &after[length..];
    }
    pieces.push(Piece::Plain(rest));
    Some(pieces)
}

pub fn tokenize<'a>(input: &Value<'a>, pattern: &Value<'a>) -> Outcome<'a> {
    tokenize_with(input, pattern, &NO_FLAGS.into())
}

pub fn tokenize_with<'a>(input: &Value<'a>, pattern: &Value<'a>, flags: &Value<'a>) -> Outcome<'a> {
    let (input, regex) = (text(input)?, consuming(pattern, flags)?);
    let (mut tokens, mut done) = (Vec::new(), 0);
    for found in regex.matches(&input) {
        let range = found.map_err(limit_fault)?.range();
        tokens.push(&input[done..range.start]);
        done = range.end;
    }
    tokens.extend((!input.is_empty()).then(|| &input[done..]));
    Ok(tokens.into_iter().map(|token| input.sharing(token)).collect::<Gather<'a>>().sequence())
}

pub(crate) fn regex<'a>(pattern: &Value<'a>, flags: &Value<'a>) -> Outcome<'a, Rc<Regex>> {
    let letters = required_text(flags)?;
    let flags = Flags::parse(&letters).ok_or_else(|| Fault::wrong(flags, FLAGS))?;
    let pattern = required_text(pattern)?;
    compiled(&pattern, &letters, || Regex::xpath(&pattern, flags))
}

/// An expression to replace or to split at.
pub(crate) fn consuming<'a>(pattern: &Value<'a>, flags: &Value<'a>) -> Outcome<'a, Rc<Regex>> {
    let regex = regex(pattern, flags)?;
    if regex.matches_empty() { Err(Fault::wrong(pattern, CONSUMING)) } else { Ok(regex) }
}

pub const FLAGS: &str = "a choice of the flags s, m, i, x and q";
pub const CONSUMING: &str = "a pattern that needs at least one character to match";

pub fn normalize_unicode<'a>(input: &Value<'a>) -> Outcome<'a> {
    normalize_unicode_to(input, &"NFC".into())
}

pub fn normalize_unicode_to<'a>(input: &Value<'a>, form: &Value<'a>) -> Outcome<'a> {
    let input = text(input)?;
    let normal: String = match required_text(form)?.trim().to_ascii_uppercase().as_str() {
        "" => return Ok(input.into()),
        "NFC" => input.nfc().collect(),
        "NFD" => input.nfd().collect(),
        "NFKC" => input.nfkc().collect(),
        "NFKD" => input.nfkd().collect(),
        _ => return Err(Fault::wrong(form, "one of NFC, NFD, NFKC and NFKD")),
    };
    Ok(normal.into())
}

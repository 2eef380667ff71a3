//! `matches`, `replace` and `tokenize`, and `normalize-unicode`, which needs Unicode's tables too.

use std::rc::Rc;

use regex::{Captures, Regex, RegexBuilder};
use unicode_normalization::UnicodeNormalization;

use super::{required_text, text};
use crate::base::characters::is_space;
use crate::library::patterns::xsd::{Flavour, translate};
use crate::library::patterns::{PatternError, compiled};
use crate::library::texts::bounded;
use crate::value::{Fault, Gather, Outcome, Value};

const NO_FLAGS: &str = "";
/// XSD's classes are large, so a pattern as plain as `\w{1,200}` is beyond the crate's own limit.
const SIZE_LIMIT: usize = 1 << 26;

pub fn matches<'a>(input: &Value<'a>, pattern: &Value<'a>) -> Outcome<'a, bool> {
    matches_with(input, pattern, &NO_FLAGS.into())
}

pub fn matches_with<'a>(
    input: &Value<'a>,
    pattern: &Value<'a>,
    flags: &Value<'a>,
) -> Outcome<'a, bool> {
    Ok(regex(pattern, flags)?.is_match(&text(input)?))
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
        pieces(&written, regex.captures_len()).ok_or_else(|| Fault::wrong(new, wanted))?
    };
    let (mut result, mut done) = (String::new(), 0);
    for groups in regex.captures_iter(&input) {
        let found = groups.get_match();
        result.push_str(&input[done..found.start()]);
        for piece in &pieces {
            result.push_str(piece.text(&groups));
            bounded(result.len())?;
        }
        done = found.end();
    }
    Ok(if done == 0 { input.into() } else { (result + &input[done..]).into() })
}

/// A part of a replacement.
enum Piece<'t> {
    Plain(&'t str),
    Group(usize),
}

impl<'t> Piece<'t> {
    fn text(&self, groups: &Captures<'t>) -> &'t str {
        match self {
            Self::Plain(text) => text,
            Self::Group(index) => groups.get(*index).map_or("", |it| it.as_str()),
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
    let tokens = regex.split(&input).filter(|_| !input.is_empty());
    Ok(tokens.map(|token| input.sharing(token)).collect::<Gather<'a>>().sequence())
}

fn regex<'a>(pattern: &Value<'a>, flags: &Value<'a>) -> Outcome<'a, Rc<Regex>> {
    let letters = required_text(flags)?;
    if !are_flags(&letters) {
        return Err(Fault::wrong(flags, FLAGS));
    }
    compiled(&required_text(pattern)?, &letters, compile)
}

/// An expression to replace or to split at.
fn consuming<'a>(pattern: &Value<'a>, flags: &Value<'a>) -> Outcome<'a, Rc<Regex>> {
    let regex = regex(pattern, flags)?;
    if regex.is_match("") { Err(Fault::wrong(pattern, CONSUMING)) } else { Ok(regex) }
}

pub const FLAGS: &str = "a choice of the flags s, m, i, x and q";
pub const CONSUMING: &str = "a pattern that needs at least one character to match";

pub fn are_flags(letters: &str) -> bool {
    letters.chars().all(|letter| "smixq".contains(letter))
}

pub fn compile(pattern: &str, flags: &str) -> Result<Regex, PatternError> {
    let flavour = Flavour::Path { dot_matches_all: flags.contains('s') };
    let translated = if flags.contains('q') {
        regex::escape(pattern)
    } else if flags.contains('x') {
        translate(&without_spaces(pattern), flavour)?
    } else {
        translate(pattern, flavour)?
    };
    let mut builder = RegexBuilder::new(&translated);
    builder.multi_line(flags.contains('m')).case_insensitive(flags.contains('i'));
    builder.size_limit(SIZE_LIMIT).build().map_err(PatternError::Regex)
}

/// The flag `x` drops white space, but not between brackets.
fn without_spaces(pattern: &str) -> String {
    let (mut kept, mut depth, mut is_escaped) = (String::new(), 0_usize, false);
    for character in pattern.chars() {
        match character {
            _ if depth == 0 && is_space(character) => continue,
            '[' if !is_escaped => depth += 1,
            ']' if !is_escaped => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = character == '\\' && !is_escaped;
        kept.push(character);
    }
    kept
}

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

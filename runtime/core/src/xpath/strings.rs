//! The string functions inside paths.

use super::numbers::operand;
use super::{Dialect, two};
use crate::base::characters::is_space;
use crate::library::texts::{characters, joined};
use crate::value::{Outcome, Rounding, Text, Value};

/// An argument as text. XPath 1.0 converts whatever it is given.
#[inline]
fn read<'a>(dialect: Dialect, value: &Value<'a>) -> Outcome<'a, Text<'a>> {
    if dialect == Dialect::Two { two::text(value) } else { Ok(value.string()) }
}

pub fn string<'a>(dialect: Dialect, value: &Value<'a>) -> Outcome<'a> {
    Ok(if dialect == Dialect::Two { two::string(value)? } else { value.string() }.into())
}

pub fn concat<'a>(parts: &[&Value<'a>]) -> Outcome<'a> {
    joined(parts.iter().map(|part| part.string()), "")
}

pub fn starts_with<'a>(dialect: Dialect, text: &Value<'a>, part: &Value<'a>) -> Outcome<'a, bool> {
    Ok(read(dialect, text)?.starts_with(&*read(dialect, part)?))
}

pub fn contains<'a>(dialect: Dialect, text: &Value<'a>, part: &Value<'a>) -> Outcome<'a, bool> {
    Ok(read(dialect, text)?.contains(&*read(dialect, part)?))
}

pub fn substring_before<'a>(dialect: Dialect, text: &Value<'a>, mark: &Value<'a>) -> Outcome<'a> {
    let (text, mark) = (read(dialect, text)?, read(dialect, mark)?);
    Ok(text.part(|text| text.split_once(&*mark).map_or("", |parts| parts.0)).into())
}

pub fn substring_after<'a>(dialect: Dialect, text: &Value<'a>, mark: &Value<'a>) -> Outcome<'a> {
    let (text, mark) = (read(dialect, text)?, read(dialect, mark)?);
    Ok(text.part(|text| text.split_once(&*mark).map_or("", |parts| parts.1)).into())
}

pub fn substring_from<'a>(dialect: Dialect, text: &Value<'a>, start: &Value<'a>) -> Outcome<'a> {
    Ok(between(&read(dialect, text)?, position(dialect, start)?, f64::INFINITY))
}

pub fn substring<'a>(
    dialect: Dialect,
    text: &Value<'a>,
    start: &Value<'a>,
    length: &Value<'a>,
) -> Outcome<'a> {
    let start = position(dialect, start)?;
    Ok(between(&read(dialect, text)?, start, start + position(dialect, length)?))
}

pub(super) fn position<'a>(dialect: Dialect, value: &Value<'a>) -> Outcome<'a, f64> {
    let number = match dialect {
        Dialect::Two => two::number(two::required(value)?)?,
        _ => operand(dialect, value)?,
    };
    Ok(number.rounded(0, Rounding::HalfCeiling).to_float())
}

fn between<'a>(text: &Text<'a>, start: f64, end: f64) -> Value<'a> {
    let (skipped, taken) = window(start, end);
    characters(text, skipped, taken).into()
}

/// How many to skip and to take, for the positions from `start` up to, but without, `end`. None
/// are taken if either is NaN.
pub(super) fn window(start: f64, end: f64) -> (usize, usize) {
    let start = if start < 1.0 { 1.0 } else { start };
    // The casts saturate, and take NaN to zero.
    ((start - 1.0) as usize, (end - start) as usize)
}

pub fn string_length<'a>(dialect: Dialect, text: &Value<'a>) -> Outcome<'a> {
    Ok(read(dialect, text)?.chars().count().into())
}

pub fn normalize_space<'a>(dialect: Dialect, text: &Value<'a>) -> Outcome<'a> {
    let text = read(dialect, text)?.trimmed();
    let mut after_space = false;
    let is_normal = text.bytes().all(|byte| {
        let doubled = std::mem::replace(&mut after_space, byte == b' ') && byte == b' ';
        byte >= b' ' && !doubled
    });
    if is_normal {
        return Ok(text.into());
    }
    Ok(text.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").into())
}

pub fn translate<'a>(
    dialect: Dialect,
    text: &Value<'a>,
    from: &Value<'a>,
    to: &Value<'a>,
) -> Outcome<'a> {
    let (from, to) = match dialect {
        Dialect::Two => (two::required_text(from)?, two::required_text(to)?),
        _ => (from.string(), to.string()),
    };
    let translated = |character: char| match from.chars().position(|it| it == character) {
        Some(index) => to.chars().nth(index),
        None => Some(character),
    };
    Ok(read(dialect, text)?.chars().filter_map(translated).collect::<String>().into())
}

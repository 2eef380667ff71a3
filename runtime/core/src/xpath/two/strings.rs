//! The string functions that XPath 2.0 adds.

use super::{if_any, integer, optional, required_text, string, text};
use crate::base::characters::{is_allowed, is_space};
use crate::library::texts::joined;
use crate::value::{Fault, Gather, Number, Outcome, Text, Value};

pub fn concat<'a>(parts: &[&Value<'a>]) -> Outcome<'a> {
    join(parts.iter().copied(), "")
}

pub fn string_join<'a>(items: &Value<'a>) -> Outcome<'a> {
    join(items.items().iter(), "")
}

pub fn string_join_with<'a>(items: &Value<'a>, separator: &Value<'a>) -> Outcome<'a> {
    join(items.items().iter(), &required_text(separator)?)
}

fn join<'v, 'a: 'v>(parts: impl Iterator<Item = &'v Value<'a>>, separator: &str) -> Outcome<'a> {
    let parts: Vec<Text<'a>> = parts.map(string).collect::<Result<_, _>>()?;
    joined(parts.into_iter(), separator)
}

pub fn ends_with<'a>(whole: &Value<'a>, part: &Value<'a>) -> Outcome<'a, bool> {
    let (whole, part) = (text(whole)?, text(part)?);
    // Most texts differ in their last byte, which is found sooner than `memcmp` starts.
    Ok(whole.len() >= part.len()
        && whole.bytes().rev().zip(part.bytes().rev()).all(|(a, b)| a == b))
}

pub fn upper_case<'a>(input: &Value<'a>) -> Outcome<'a> {
    let input = text(input)?;
    let is_upper = input.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_lowercase());
    Ok(if is_upper { input.into() } else { input.to_uppercase().into() })
}

pub fn lower_case<'a>(input: &Value<'a>) -> Outcome<'a> {
    let input = text(input)?;
    let is_lower = input.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase());
    Ok(if is_lower { input.into() } else { input.to_lowercase().into() })
}

/// `tokenize` without a pattern.
pub fn words<'a>(input: &Value<'a>) -> Outcome<'a> {
    let input = text(input)?;
    let words = input.split(is_space).filter(|word| !word.is_empty());
    Ok(words.map(|word| input.sharing(word)).collect::<Gather<'a>>().sequence())
}

pub fn compare<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    let Some(b) = optional(b)? else { return Ok(Value::EMPTY) };
    if_any(a, |a| Ok(Number::whole(str::cmp(&text(a)?, &text(b)?) as i64)))
}

pub fn codepoint_equal<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a> {
    if_any(&compare(a, b)?, |order| Ok(order.number()?.is_zero()))
}

pub fn string_to_codepoints<'a>(input: &Value<'a>) -> Outcome<'a> {
    Ok(text(input)?.chars().map(|it| it as usize).collect::<Gather<'a>>().sequence())
}

pub fn codepoints_to_string<'a>(codes: &Value<'a>) -> Outcome<'a> {
    let character = |item| {
        let code = integer(item)?.to_whole().and_then(|it| u32::try_from(it).ok());
        let character = code.and_then(char::from_u32).filter(|it| is_allowed(*it));
        character.ok_or_else(|| Fault::wrong(item, "the number of a character that XML allows"))
    };
    codes.items().iter().map(character).collect::<Result<String, _>>().map(Value::from)
}

//! EXSLT's module `strings`.

use std::cmp::Reverse;

use super::elements;
use super::math::read;
use crate::base::uri;
use crate::library::texts::{bounded, joined};
use crate::run::Run;
use crate::value::{Outcome, Value};

pub fn words<'a>(run: &Run<'a>, text: &Value<'a>) -> Outcome<'a> {
    tokenize(run, text, &" \t\r\n".into())
}

/// Splits at each character of `marks`.
pub fn tokenize<'a>(run: &Run<'a>, text: &Value<'a>, marks: &Value<'a>) -> Outcome<'a> {
    let (whole, characters) = (text.string(), marks.string());
    if characters.is_empty() {
        return split(run, text, marks);
    }
    elements(run, "token", whole.split(|it| characters.contains(it)).filter(|it| !it.is_empty()))
}

pub fn split_at_spaces<'a>(run: &Run<'a>, text: &Value<'a>) -> Outcome<'a> {
    split(run, text, &" ".into())
}

/// Splits at the whole of `mark`. As in libxslt, no token is empty.
pub fn split<'a>(run: &Run<'a>, text: &Value<'a>, mark: &Value<'a>) -> Outcome<'a> {
    elements(run, "token", text.string().split(&*mark.string()).filter(|it| !it.is_empty()))
}

pub fn concat<'a>(nodes: &Value<'a>) -> Outcome<'a> {
    joined(nodes.items().iter().map(Value::string), "")
}

pub fn spaces<'a>(length: &Value<'a>) -> Outcome<'a> {
    padding(length, &" ".into())
}

pub fn padding<'a>(length: &Value<'a>, filler: &Value<'a>) -> Outcome<'a> {
    let length = read(length)?.to_float() as usize;
    bounded(length.saturating_mul(4))?;
    Ok(filler.string().chars().cycle().take(length).collect::<String>().into())
}

pub fn align_left<'a>(text: &Value<'a>, padding: &Value<'a>) -> Outcome<'a> {
    align(text, padding, &"left".into())
}

pub fn align<'a>(text: &Value<'a>, padding: &Value<'a>, side: &Value<'a>) -> Outcome<'a> {
    let (text, mut all) = (text.string(), Vec::from_iter(padding.string().chars()));
    let room = all.len().saturating_sub(text.chars().count());
    let start = match &*side.string() {
        "right" => room,
        "center" => room / 2,
        _ => 0,
    };
    all[start..].iter_mut().zip(text.chars()).for_each(|(place, new)| *place = new);
    Ok(String::from_iter(all).into())
}

/// Each of `old` gives way to the one of `new` in the same place, and the longest goes first.
pub fn replace<'a>(text: &Value<'a>, old: &Value<'a>, new: &Value<'a>) -> Outcome<'a> {
    let new = new.items().iter().map(Value::string).chain(std::iter::repeat("".into()));
    let mut pairs = Vec::from_iter(old.items().iter().map(Value::string).zip(new));
    pairs.retain(|it| !it.0.is_empty());
    pairs.sort_by_key(|it| Reverse(it.0.len()));
    let (text, mut result) = (text.string(), String::new());
    let mut rest = &*text;
    while let Some(next) = rest.chars().next() {
        let found = pairs.iter().find(|it| rest.starts_with(&*it.0));
        let length = found.map_or(next.len_utf8(), |it| it.0.len());
        result += found.map_or(&rest[..length], |it| &it.1);
        bounded(result.len())?;
        rest = &rest[length..];
    }
    Ok(result.into())
}

pub fn encode_uri<'a>(text: &Value<'a>, escapes_reserved: &Value<'a>) -> Outcome<'a> {
    let is_kept: fn(char) -> bool = match crate::xpath::truth(escapes_reserved)? {
        true => |it| uri::is_unreserved(it) || "!*'()".contains(it),
        false => |it| uri::is_unreserved(it) || "!*'();/?:@&=+$,[]".contains(it),
    };
    Ok(uri::encoded(&text.string(), is_kept).into())
}

pub fn decode_uri<'a>(text: &Value<'a>) -> Outcome<'a> {
    Ok(uri::unescaped(&text.string()).into())
}

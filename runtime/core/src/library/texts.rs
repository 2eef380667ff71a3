//! The functions on text. Positions and lengths count characters, from 1.

use super::arithmetic::whole;
use crate::value::{Fault, Gather, Outcome, Text, Value};

/// The longest text that a function will build, in bytes. Rules that feed a result back into
/// `replace` or `join` would otherwise grow it without end.
const LONGEST: usize = 1 << 30;

pub fn text<'a>(x: &Value<'a>) -> Outcome<'a> {
    Ok(x.one()?.as_text().into())
}

pub fn length<'a>(text: &Value<'a>) -> Outcome<'a> {
    Ok(text.text()?.chars().count().into())
}

pub fn contains<'a>(text: &Value<'a>, part: &Value<'a>) -> Outcome<'a, bool> {
    Ok(text.text()?.contains(&*part.text()?))
}

pub fn starts_with<'a>(text: &Value<'a>, part: &Value<'a>) -> Outcome<'a, bool> {
    Ok(text.text()?.starts_with(&*part.text()?))
}

pub fn ends_with<'a>(text: &Value<'a>, part: &Value<'a>) -> Outcome<'a, bool> {
    Ok(text.text()?.ends_with(&*part.text()?))
}

pub fn upper<'a>(text: &Value<'a>) -> Outcome<'a> {
    Ok(text.text()?.to_uppercase().into())
}

pub fn lower<'a>(text: &Value<'a>) -> Outcome<'a> {
    Ok(text.text()?.to_lowercase().into())
}

pub fn substring_from<'a>(text: &Value<'a>, start: &Value<'a>) -> Outcome<'a> {
    substring(text, start, &Value::decimal(i32::MAX.into(), 0))
}

pub fn substring<'a>(text: &Value<'a>, start: &Value<'a>, length: &Value<'a>) -> Outcome<'a> {
    let text = text.text()?;
    let skipped = usize::try_from(i64::from(whole(start)?) - 1)
        .map_err(|_| Fault::wrong(start, "a position in a text: the first is 1"))?;
    let taken = usize::try_from(whole(length)?).map_err(|_| Fault::wrong(length, "a length"))?;
    Ok(characters(&text, skipped, taken).into())
}

pub(crate) fn characters<'a>(text: &Text<'a>, skipped: usize, taken: usize) -> Text<'a> {
    let index =
        |text: &str, count: usize| text.char_indices().nth(count).map_or(text.len(), |it| it.0);
    text.part(|text| {
        let rest = &text[index(text, skipped)..];
        &rest[..index(rest, taken)]
    })
}

pub(crate) fn bounded(bytes: usize) -> Result<(), Fault> {
    if bytes > LONGEST { Err(Fault::new("the text would be longer than 1 GB")) } else { Ok(()) }
}

/// Every occurrence of the plain text `old`.
pub fn replace<'a>(text: &Value<'a>, old: &Value<'a>, new: &Value<'a>) -> Outcome<'a> {
    let (text, old, new) = (text.text()?, old.text()?, new.text()?);
    if old.is_empty() {
        return Ok(text.into());
    }
    bounded(text.matches(&*old).count().saturating_mul(new.len()))?;
    Ok(text.replace(&*old, &new).into())
}

/// An empty separator gives the characters; an empty text has no parts.
pub fn split<'a>(text: &Value<'a>, separator: &Value<'a>) -> Outcome<'a> {
    let (text, separator) = (text.text()?, separator.text()?);
    let parts = text.split(&*separator).filter(|part| !(part.is_empty() && separator.is_empty()));
    let parts = parts.filter(|_| !text.is_empty()).map(|part| text.sharing(part));
    Ok(parts.collect::<Gather<'a>>().list())
}

pub fn join<'a>(list: &Value<'a>, separator: &Value<'a>) -> Outcome<'a> {
    joined(list.items().iter().map(Value::as_text), &separator.text()?)
}

pub(crate) fn joined<'a>(parts: impl Iterator<Item = Text<'a>>, separator: &str) -> Outcome<'a> {
    let mut text = String::new();
    for (index, part) in parts.enumerate() {
        text.push_str(if index == 0 { "" } else { separator });
        text.push_str(&part);
        bounded(text.len())?;
    }
    Ok(text.into())
}

/// The name of the encoding that the document was read in.
pub fn encoding<'a>(run: &crate::run::Run<'a>) -> Outcome<'a> {
    Ok(run.encoding().into())
}

/// `rule_set` is the number of the caller's.
pub fn phase<'a>(run: &crate::run::Run<'a>, rule_set: &Value<'a>) -> Outcome<'a> {
    Ok(run.phase(rule_set.string().parse().unwrap_or(0)).into())
}

//! EXSLT's module `regular-expressions`. Its patterns are JavaScript's, which Java's include.

use std::rc::Rc;

use super::elements;
use crate::library::patterns::{Match, Regex, limit_fault};
use crate::library::texts::bounded;
use crate::run::Run;
use crate::value::{Outcome, Value};
use crate::xpath::two::patterns;

/// Letters that are no flags are ignored.
fn regex<'a>(pattern: &Value<'a>, flags: &Value<'a>) -> Outcome<'a, Rc<Regex>> {
    let kept = flags.string().replace(|it| !"ims".contains(it), "");
    patterns::regex(&pattern.string().into(), &(kept + ";j").into())
}

/// All of them with the flag `g`, and else the first.
fn matches<'a, 't>(regex: &Regex, text: &'t str, flags: &Value<'a>) -> Outcome<'a, Vec<Match<'t>>> {
    let most = if flags.string().contains('g') { usize::MAX } else { 1 };
    regex.matches(text).take(most).map(|it| it.map_err(limit_fault)).collect()
}

pub fn test<'a>(input: &Value<'a>, pattern: &Value<'a>) -> Outcome<'a, bool> {
    test_with(input, pattern, &Value::EMPTY)
}

pub fn test_with<'a>(
    input: &Value<'a>,
    pattern: &Value<'a>,
    flags: &Value<'a>,
) -> Outcome<'a, bool> {
    regex(pattern, flags)?.is_match(&input.string()).map_err(limit_fault)
}

pub fn find<'a>(run: &Run<'a>, input: &Value<'a>, pattern: &Value<'a>) -> Outcome<'a> {
    find_with(run, input, pattern, &Value::EMPTY)
}

/// `match`: each match with the flag `g`, and else the first and its groups.
pub fn find_with<'a>(
    run: &Run<'a>,
    input: &Value<'a>,
    pattern: &Value<'a>,
    flags: &Value<'a>,
) -> Outcome<'a> {
    let (input, regex) = (input.string(), regex(pattern, flags)?);
    let groups = if flags.string().contains('g') { 1 } else { regex.groups() };
    let all = matches(&regex, &input, flags)?;
    let texts =
        all.iter().flat_map(|found| (0..groups).map(|it| found.group(it).unwrap_or_default()));
    elements(run, "match", texts)
}

/// `new` names a group as JavaScript does, by `$1`, or as lxml does, by `\1`.
pub fn replace<'a>(
    input: &Value<'a>,
    pattern: &Value<'a>,
    flags: &Value<'a>,
    new: &Value<'a>,
) -> Outcome<'a> {
    let (input, regex, new) = (input.string(), regex(pattern, flags)?, new.string());
    let (mut result, mut done) = (String::new(), 0);
    for found in matches(&regex, &input, flags)? {
        result += &input[done..found.range().start];
        let mut rest = &*new;
        while let Some(start) = rest.find(['$', '\\']) {
            result += &rest[..start];
            let (piece, length) = match rest.as_bytes()[start..] {
                [_, digit @ b'1'..=b'9', ..] if usize::from(digit - b'0') < regex.groups() => {
                    (found.group(usize::from(digit - b'0')).unwrap_or_default(), 2)
                }
                [b'$', b'&', ..] => (&input[found.range()], 2),
                [b'$', b'$', ..] => ("$", 2),
                _ => (&rest[start..=start], 1),
            };
            result += piece;
            bounded(result.len())?;
            rest = &rest[start + length..];
        }
        result += rest;
        bounded(result.len())?;
        done = found.range().end;
    }
    Ok((result + &input[done..]).into())
}

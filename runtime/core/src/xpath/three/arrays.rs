//! Arrays. A member is a whole sequence, and positions count from 1.

use super::functions::{self, Callee};
use crate::base::content;
use crate::run::Run;
use crate::value::{Fault, FunctionKind, Gather, Outcome, Value};
use crate::xpath::two::sequences::{atomised, flatten_into};
use crate::xpath::two::{count, required};

/// `[a, b]`
pub fn construct<'a>(members: &[&Value<'a>]) -> Outcome<'a> {
    array(members.iter().copied())
}

/// `array { items }`
pub fn of_items<'a>(items: &Value<'a>) -> Outcome<'a> {
    array(items.items())
}

fn array<'v, 'a: 'v>(members: impl IntoIterator<Item = &'v Value<'a>>) -> Outcome<'a> {
    FunctionKind::Array(members.into_iter().cloned().collect()).into_value()
}

fn of_results<'a>(members: impl Iterator<Item = Outcome<'a>>) -> Outcome<'a> {
    FunctionKind::Array(members.collect::<Result<_, _>>()?).into_value()
}

pub(super) fn members<'v, 'a>(value: &'v Value<'a>) -> Outcome<'a, &'v [Value<'a>]> {
    let item = required(value)?;
    item.as_array().ok_or_else(|| Fault::wrong(item, "an array"))
}

/// The index of `position`, which may be at most `last`.
fn index<'a>(position: &Value<'a>, last: usize) -> Outcome<'a, usize> {
    let index = usize::try_from(i64::from(count(&atomised(position)?)?) - 1).ok();
    index.filter(|it| *it < last).ok_or_else(|| {
        let position = content::marked(&position.shown());
        Fault::new(match last {
            0 => format!("there is no position {position} in an empty array"),
            _ => format!("{position} is no position in this array: those run from 1 to {last}"),
        })
    })
}

pub(super) fn member_at<'a>(members: &[Value<'a>], position: &Value<'a>) -> Outcome<'a> {
    Ok(members[index(position, members.len())?].clone())
}

pub fn size<'a>(of: &Value<'a>) -> Outcome<'a> {
    Ok(members(of)?.len().into())
}

pub fn get<'a>(of: &Value<'a>, position: &Value<'a>) -> Outcome<'a> {
    member_at(members(of)?, position)
}

pub fn put<'a>(of: &Value<'a>, position: &Value<'a>, new: &Value<'a>) -> Outcome<'a> {
    let all = members(of)?;
    let at = index(position, all.len())?;
    array(all[..at].iter().chain([new]).chain(&all[at + 1..]))
}

pub fn append<'a>(of: &Value<'a>, new: &Value<'a>) -> Outcome<'a> {
    array(members(of)?.iter().chain([new]))
}

pub fn insert_before<'a>(of: &Value<'a>, position: &Value<'a>, new: &Value<'a>) -> Outcome<'a> {
    let all = members(of)?;
    let (before, after) = all.split_at(index(position, all.len() + 1)?);
    array(before.iter().chain([new]).chain(after))
}

pub fn subarray_from<'a>(of: &Value<'a>, start: &Value<'a>) -> Outcome<'a> {
    let all = members(of)?;
    array(&all[index(start, all.len() + 1)?..])
}

pub fn subarray<'a>(of: &Value<'a>, start: &Value<'a>, length: &Value<'a>) -> Outcome<'a> {
    let all = members(of)?;
    let rest = &all[index(start, all.len() + 1)?..];
    let part = usize::try_from(count(&atomised(length)?)?).ok().and_then(|it| rest.get(..it));
    array(part.ok_or_else(|| Fault::wrong(length, "a length that the rest of the array has"))?)
}

pub fn remove<'a>(of: &Value<'a>, positions: &Value<'a>) -> Outcome<'a> {
    let mut kept = Vec::from_iter(members(of)?.iter().map(Some));
    for position in atomised(positions)?.items() {
        let at = index(position, kept.len())?;
        kept[at] = None;
    }
    array(kept.into_iter().flatten())
}

pub fn head<'a>(of: &Value<'a>) -> Outcome<'a> {
    get(of, &1.into())
}

pub fn tail<'a>(of: &Value<'a>) -> Outcome<'a> {
    remove(of, &1.into())
}

pub fn reverse<'a>(of: &Value<'a>) -> Outcome<'a> {
    array(members(of)?.iter().rev())
}

pub fn join<'a>(arrays: &Value<'a>) -> Outcome<'a> {
    let all: Vec<&[Value<'a>]> = arrays.items().iter().map(members).collect::<Result<_, _>>()?;
    array(all.into_iter().flatten())
}

pub fn flatten<'a>(items: &Value<'a>) -> Outcome<'a> {
    let mut all = Gather::new();
    flatten_into(items, &mut all);
    Ok(all.sequence())
}

pub fn for_each<'a>(run: &Run<'a>, of: &Value<'a>, action: &Value<'a>) -> Outcome<'a> {
    let action = Callee::new(run, action, 1)?;
    of_results(members(of)?.iter().map(|member| action.call(&[member])))
}

pub fn for_each_pair<'a>(
    run: &Run<'a>,
    a: &Value<'a>,
    b: &Value<'a>,
    action: &Value<'a>,
) -> Outcome<'a> {
    let action = Callee::new(run, action, 2)?;
    of_results(members(a)?.iter().zip(members(b)?).map(|(a, b)| action.call(&[a, b])))
}

pub fn filter<'a>(run: &Run<'a>, of: &Value<'a>, test: &Value<'a>) -> Outcome<'a> {
    FunctionKind::Array(functions::kept(run, members(of)?, test)?).into_value()
}

pub fn fold_left<'a>(
    run: &Run<'a>,
    of: &Value<'a>,
    zero: &Value<'a>,
    step: &Value<'a>,
) -> Outcome<'a> {
    functions::from_left(Callee::new(run, step, 2)?, members(of)?, zero)
}

pub fn fold_right<'a>(
    run: &Run<'a>,
    of: &Value<'a>,
    zero: &Value<'a>,
    step: &Value<'a>,
) -> Outcome<'a> {
    functions::from_right(Callee::new(run, step, 2)?, members(of)?, zero)
}

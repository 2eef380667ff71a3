//! XPath 3.1's function items, which include maps and arrays.

use std::fmt;
use std::rc::Rc;

use foldhash::HashMap;

use super::{Atom, Fault, Key, MOST_SHOWN, Outcome, Text, Value};
use crate::base::content::clipped;

/// How deep function items may hold each other. Comparing and dropping them recurses that deep.
pub(crate) const MAX_DEPTH: usize = 1_000;

#[derive(Debug)]
pub struct Function<'a> {
    pub(crate) kind: FunctionKind<'a>,
    depth: usize,
}

#[derive(Debug)]
pub(crate) enum FunctionKind<'a> {
    Map(Map<'a>),
    /// Each member is a sequence.
    Array(Vec<Value<'a>>),
    Closure(Closure<'a>),
    /// A function that was passed as one of this type, which its calls are then held to.
    Coerced(Rc<Function<'a>>, Text<'a>),
}

#[derive(Debug)]
pub(crate) struct Closure<'a> {
    pub code: Code<'a>,
    /// The definition takes these before the call's own arguments.
    pub captured: Vec<Outcome<'a>>,
    /// What runs in place of a definition, in a function that the runtime itself has made.
    pub native: Option<Native<'a>>,
}

pub(crate) type Native<'a> = fn(&[&Outcome<'a>]) -> Outcome<'a>;

/// What the compiler knows of an inline function or a named one.
#[derive(Clone, Copy, Debug)]
pub struct Code<'a> {
    /// The number by which the compiled rules call it.
    pub definition: usize,
    pub arity: usize,
    /// A namespace, and a name as it is written.
    pub name: Option<(&'a str, &'a str)>,
    /// As a sequence type. A built-in function has none, and passes for any of its arity.
    pub signature: Option<&'a str>,
}

/// Its entries stay in the order in which their keys first came.
#[derive(Clone, Debug, Default)]
pub(crate) struct Map<'a> {
    entries: Vec<(Value<'a>, Value<'a>)>,
    positions: HashMap<(Key<'a>, bool), usize>,
}

impl<'a> FunctionKind<'a> {
    pub fn into_value(self) -> Outcome<'a> {
        let depth_of = |value: &Value<'a>| {
            let functions = value.items().iter().filter_map(Value::as_function);
            functions.map(|it| it.depth).max()
        };
        let inner = match &self {
            Self::Map(map) => map.entries.iter().filter_map(|it| depth_of(&it.1)).max(),
            Self::Array(members) => members.iter().filter_map(depth_of).max(),
            Self::Closure(it) => it.captured.iter().flatten().filter_map(depth_of).max(),
            Self::Coerced(inner, _) => Some(inner.depth),
        };
        match inner.unwrap_or(0) + 1 {
            depth @ ..=MAX_DEPTH => Ok(Value::Function(Rc::new(Function { kind: self, depth }))),
            _ => Err(too_deep()),
        }
    }
}

#[cold]
pub(crate) fn too_deep() -> Fault {
    Fault::new(format!("maps, arrays and functions may hold each other at most {MAX_DEPTH} deep"))
}

impl Function<'_> {
    pub(crate) fn arity(&self) -> usize {
        match &self.kind {
            FunctionKind::Map(_) | FunctionKind::Array(_) => 1,
            FunctionKind::Closure(closure) => closure.code.arity,
            FunctionKind::Coerced(inner, _) => inner.arity(),
        }
    }

    /// As findings show it: the first entries, and those only `levels` deep.
    fn write(&self, out: &mut fmt::Formatter<'_>, levels: usize) -> fmt::Result {
        let (brackets, count) = match &self.kind {
            FunctionKind::Map(map) => (["map{", "}"], map.entries.len()),
            FunctionKind::Array(members) => (["[", "]"], members.len()),
            FunctionKind::Coerced(inner, _) => return inner.write(out, levels),
            FunctionKind::Closure(Closure { code, .. }) => {
                return write!(out, "{}#{}", code.name.map_or("function", |it| it.1), code.arity);
            }
        };
        out.write_str(brackets[0])?;
        write_some(out, count, levels, |out, index| match &self.kind {
            FunctionKind::Map(map) => {
                write_member(out, &map.entries[index].0, levels)?;
                out.write_str(": ")?;
                write_member(out, &map.entries[index].1, levels)
            }
            FunctionKind::Array(members) => write_member(out, &members[index], levels),
            _ => Ok(()),
        })?;
        out.write_str(brackets[1])
    }
}

fn write_some(
    out: &mut fmt::Formatter<'_>,
    count: usize,
    levels: usize,
    write: impl Fn(&mut fmt::Formatter<'_>, usize) -> fmt::Result,
) -> fmt::Result {
    let shown = if levels == 0 { 0 } else { MOST_SHOWN };
    (0..count.min(shown + 1)).try_for_each(|index| {
        out.write_str(if index == 0 { "" } else { ", " })?;
        if index == shown { out.write_str("…") } else { write(out, index) }
    })
}

fn write_member(out: &mut fmt::Formatter<'_>, member: &Value<'_>, levels: usize) -> fmt::Result {
    match member.items() {
        [Value::Function(inner)] => inner.write(out, levels - 1),
        [item] if item.is_textual() => write!(out, "'{}'", clipped(&item.shown(), 60)),
        [item] => out.write_str(&clipped(&item.shown(), 60)),
        items => {
            out.write_str("(")?;
            let item = |out: &mut fmt::Formatter<'_>, at: usize| write_member(out, &items[at], 1);
            write_some(out, items.len(), levels, item)?;
            out.write_str(")")
        }
    }
}

impl fmt::Display for Function<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out, 3)
    }
}

impl<'a> Map<'a> {
    pub fn entries(&self) -> &[(Value<'a>, Value<'a>)] {
        &self.entries
    }

    pub fn get(&self, key: &Atom<'a>) -> Option<&Value<'a>> {
        self.positions.get(&same_key(key)).map(|position| &self.entries[*position].1)
    }

    /// Gives the value that the key had before.
    pub fn insert(&mut self, key: Atom<'a>, value: Value<'a>) -> Option<Value<'a>> {
        let next = self.entries.len();
        let position = *self.positions.entry(same_key(&key)).or_insert(next);
        let entry = (key.into(), value);
        if position < next {
            return Some(std::mem::replace(&mut self.entries[position], entry).1);
        }
        self.entries.push(entry);
        None
    }
}

/// A date with a time zone is never the same key as one without.
fn same_key<'a>(key: &Atom<'a>) -> (Key<'a>, bool) {
    (Key::of(key), matches!(key, Atom::Moment(_, date) if date.zone().is_some()))
}

impl<'a> Value<'a> {
    #[inline]
    pub fn as_function(&self) -> Option<&Rc<Function<'a>>> {
        if let Self::Function(function) = self { Some(function) } else { None }
    }

    pub(crate) fn as_map(&self) -> Option<&Map<'a>> {
        if let FunctionKind::Map(map) = &self.as_function()?.kind { Some(map) } else { None }
    }

    pub(crate) fn as_array(&self) -> Option<&[Self]> {
        if let FunctionKind::Array(all) = &self.as_function()?.kind { Some(all) } else { None }
    }
}

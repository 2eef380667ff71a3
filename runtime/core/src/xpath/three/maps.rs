//! Maps, and the operator `?`, which looks into maps and arrays.

use super::functions::Callee;
use super::{arrays, atom, joined};
use crate::base::content;
use crate::run::Run;
use crate::value::{Atom, Fault, FunctionKind, Map, Outcome, Value};
use crate::xpath::two::sequences::{atomised, sequence};
use crate::xpath::two::{required, required_text};

/// `map { … }`, from each key followed by its value.
pub fn construct<'a>(parts: &[&Value<'a>]) -> Outcome<'a> {
    let mut map = Map::default();
    for entry in parts.chunks_exact(2) {
        if map.insert(atom(entry[0])?, entry[1].clone()).is_some() {
            return Err(repeated(entry[0]));
        }
    }
    FunctionKind::Map(map).into_value()
}

#[cold]
pub(super) fn repeated(key: &Value<'_>) -> Fault {
    Fault::new(format!("the key {} comes twice in one map", content::quoted(&key.shown())))
}

/// `of?key`
pub fn lookup<'a>(of: &Value<'a>, keys: &Value<'a>) -> Outcome<'a> {
    let keys = atomised(keys)?;
    let found = |item: &Value<'a>, key| match (item.as_map(), item.as_array()) {
        (Some(map), _) => value_in(map, key),
        (_, Some(members)) => arrays::member_at(members, key),
        _ => Err(no_container(item)),
    };
    match (of.items(), keys.items()) {
        // A sequence that is passed on as it is keeps its index.
        ([item], [key]) => found(item, key),
        (items, keys) => {
            joined(items.iter().flat_map(|it| keys.iter().map(move |key| found(it, key))))
        }
    }
}

/// `of?*`
pub fn lookup_all<'a>(of: &Value<'a>) -> Outcome<'a> {
    joined(of.items().iter().map(|item| match (item.as_map(), item.as_array()) {
        (Some(map), _) => joined(map.entries().iter().map(|it| Ok(it.1.clone()))),
        (_, Some(members)) => joined(members.iter().cloned().map(Ok)),
        _ => Err(no_container(item)),
    }))
}

#[cold]
fn no_container(item: &Value<'_>) -> Fault {
    Fault::wrong(item, "a map or an array, as `?` needs")
}

pub(super) fn map<'v, 'a>(value: &'v Value<'a>) -> Outcome<'a, &'v Map<'a>> {
    let item = required(value)?;
    item.as_map().ok_or_else(|| Fault::wrong(item, "a map"))
}

pub(super) fn value_in<'a>(map: &Map<'a>, key: &Value<'a>) -> Outcome<'a> {
    Ok(map.get(&atom(key)?).cloned().unwrap_or(Value::EMPTY))
}

/// The map of options that a function is given.
pub(super) struct Options<'v, 'a>(&'v Map<'a>);

impl<'v, 'a> Options<'v, 'a> {
    pub fn of(value: &'v Value<'a>) -> Outcome<'a, Self> {
        map(value).map(Self)
    }

    pub fn get(&self, name: &'static str) -> Option<&'v Value<'a>> {
        self.0.get(&Atom::of(&name.into()))
    }

    pub fn flag(&self, name: &'static str) -> Outcome<'a, Option<bool>> {
        self.get(name).map(|it| atomised(it)?.truth()).transpose()
    }

    /// The first of `words` is the default.
    pub fn choice(&self, name: &'static str, words: &[&'static str]) -> Outcome<'a, &'static str> {
        let given =
            self.get(name).map_or(Ok(words[0].into()), |it| required_text(&atomised(it)?))?;
        words.iter().copied().find(|it| **it == *given).ok_or_else(|| {
            let (given, words) = (content::quoted(&given), words.join(", "));
            Fault::new(format!("the option `{name}` is {given}, which is none of {words}"))
        })
    }
}

pub fn get<'a>(of: &Value<'a>, key: &Value<'a>) -> Outcome<'a> {
    value_in(map(of)?, key)
}

pub fn contains<'a>(of: &Value<'a>, key: &Value<'a>) -> Outcome<'a, bool> {
    Ok(map(of)?.get(&atom(key)?).is_some())
}

pub fn size<'a>(of: &Value<'a>) -> Outcome<'a> {
    Ok(map(of)?.entries().len().into())
}

pub fn keys<'a>(of: &Value<'a>) -> Outcome<'a> {
    joined(map(of)?.entries().iter().map(|it| Ok(it.0.clone())))
}

pub fn entry<'a>(key: &Value<'a>, value: &Value<'a>) -> Outcome<'a> {
    construct(&[key, value])
}

pub fn put<'a>(of: &Value<'a>, key: &Value<'a>, value: &Value<'a>) -> Outcome<'a> {
    let mut map = map(of)?.clone();
    map.insert(atom(key)?, value.clone());
    FunctionKind::Map(map).into_value()
}

pub fn remove<'a>(of: &Value<'a>, keys: &Value<'a>) -> Outcome<'a> {
    let (mut unwanted, mut rest) = (Map::default(), Map::default());
    for key in atomised(keys)?.items() {
        unwanted.insert(Atom::of(key), Value::EMPTY);
    }
    for (key, value) in map(of)?.entries() {
        if unwanted.get(&Atom::of(key)).is_none() {
            rest.insert(Atom::of(key), value.clone());
        }
    }
    FunctionKind::Map(rest).into_value()
}

pub fn merge<'a>(maps: &Value<'a>) -> Outcome<'a> {
    merge_with(maps, &construct(&[])?)
}

pub fn merge_with<'a>(maps: &Value<'a>, options: &Value<'a>) -> Outcome<'a> {
    let policies = ["use-first", "use-last", "use-any", "combine", "reject"];
    let policy = Options::of(options)?.choice("duplicates", &policies)?;
    let mut all = Map::default();
    for item in maps.items() {
        for (key, value) in map(item)?.entries() {
            let atom = Atom::of(key);
            let value = match (all.get(&atom), policy) {
                (None, _) | (_, "use-last") => value.clone(),
                (Some(old), "combine") => sequence(&[old, value])?,
                (_, "reject") => return Err(repeated(key)),
                _ => continue,
            };
            all.insert(atom, value);
        }
    }
    FunctionKind::Map(all).into_value()
}

pub fn for_each<'a>(run: &Run<'a>, of: &Value<'a>, action: &Value<'a>) -> Outcome<'a> {
    let action = Callee::new(run, action, 2)?;
    joined(map(of)?.entries().iter().map(|(key, value)| action.call(&[key, value])))
}

pub fn find<'a>(within: &Value<'a>, key: &Value<'a>) -> Outcome<'a> {
    fn search<'a>(within: &Value<'a>, key: &Atom<'a>, found: &mut Vec<Value<'a>>) {
        for item in within.items() {
            if let Some(map) = item.as_map() {
                found.extend(map.get(key).cloned());
                map.entries().iter().for_each(|it| search(&it.1, key, found));
            }
            item.as_array().unwrap_or_default().iter().for_each(|it| search(it, key, found));
        }
    }
    let mut found = Vec::new();
    search(within, &atom(key)?, &mut found);
    FunctionKind::Array(found).into_value()
}

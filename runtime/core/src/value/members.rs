//! `IN`: whether a value is among others. The others are hashed once.

use std::cell::OnceCell;
use std::sync::OnceLock;

use foldhash::HashSet;
use jiff::civil;

use super::{Date, Fault, Gather, Outcome, Text, Value};

/// Items compare as text, unless one side is a number or a date rather than a node that holds one.
pub fn is_in<'a>(x: &Value<'a>, set: &Value<'a>) -> Outcome<'a, bool> {
    let x = x.one()?;
    match (set, x) {
        (Value::List(list, _), _) => list
            .members
            .get_or_init(|| Box::new(Members::new(set.items())))
            .contains(x, set.items()),
        (Value::Node(..) | Value::Text(_), Value::Node(..) | Value::Text(_)) => {
            Ok(x.as_text() == set.as_text())
        }
        _ => Members::new(set.items()).contains(x, set.items()),
    }
}

#[derive(Debug, Default)]
pub struct Members<'a> {
    texts: Texts<'a>,
    /// The items that are numbers or dates.
    typed: Typed,
    /// The texts that can be read as numbers, and the first that cannot.
    texts_as_numbers: OnceCell<(Typed, Option<Fault>)>,
    texts_as_dates: OnceCell<(Typed, Option<Fault>)>,
}

/// A short text, as most keys are, lies in the table itself, so that finding it reads no more memory.
#[derive(Debug, Default)]
struct Texts<'a> {
    short: HashSet<u128>,
    long: HashSet<Text<'a>>,
}

impl<'a> Texts<'a> {
    /// `most` is how many there may be in all.
    fn insert(&mut self, text: Text<'a>, most: usize) {
        if let Some(packed) = packed(&text) {
            self.short.reserve(most - self.short.len());
            self.short.insert(packed);
        } else {
            self.long.reserve(most - self.long.len());
            self.long.insert(text);
        }
    }

    fn contains(&self, text: &str) -> bool {
        packed(text).map_or_else(|| self.long.contains(text), |it| self.short.contains(&it))
    }

    fn is_empty(&self) -> bool {
        self.short.is_empty() && self.long.is_empty()
    }
}

/// Its bytes after a leading 1, which keeps texts of different lengths apart.
fn packed(text: &str) -> Option<u128> {
    let fits = text.len() < size_of::<u128>();
    fits.then(|| text.bytes().fold(1, |packed, byte| packed << 8 | u128::from(byte)))
}

#[derive(Debug, Default)]
struct Typed {
    /// As they print, which is alike for equal numbers.
    numbers: HashSet<String>,
    /// Of the dates that have a time.
    instants: HashSet<i128>,
    /// With whether each has a time, since that decides how two dates compare.
    days: HashSet<(bool, civil::Date)>,
}

impl Typed {
    fn add(&mut self, item: &Value<'_>) {
        match item {
            Value::Date(date) => {
                self.instants.extend(date.has_time().then(|| date.instant()));
                self.days.insert((date.has_time(), date.day()));
            }
            number => drop(self.numbers.insert(number.string().to_string())),
        }
    }

    fn has_date(&self, date: Date) -> bool {
        self.days.contains(&(false, date.day()))
            || match date.has_time() {
                true => self.instants.contains(&date.instant()),
                false => self.days.contains(&(true, date.day())),
            }
    }

    fn has(&self, item: &Value<'_>) -> bool {
        match item {
            Value::Date(date) => self.has_date(*date),
            number => self.numbers.contains(&*number.string()),
        }
    }
}

fn is_typed(item: &Value<'_>) -> bool {
    matches!(item, Value::Number(_) | Value::Date(_))
}

type Reading<'a> = fn(&Value<'a>) -> Outcome<'a>;

impl<'a> Members<'a> {
    fn new(items: &[Value<'a>]) -> Self {
        let mut members = Self::default();
        for item in items {
            if is_typed(item) {
                members.typed.add(item);
            } else {
                members.texts.insert(item.as_text(), items.len());
            }
        }
        members
    }

    /// A miss is a fault when the values could not all be compared, so that `NOT IN` does not pass
    /// by accident.
    fn contains(&self, x: &Value<'a>, items: &[Value<'a>]) -> Outcome<'a, bool> {
        let (number, date): (Reading<'a>, Reading<'a>) =
            (|it| it.written_number().map(Value::from), |it| it.written_date().map(Value::from));
        let (cell, read) = match x {
            Value::Number(_) => (&self.texts_as_numbers, number),
            Value::Date(_) => (&self.texts_as_dates, date),
            _ if self.texts.contains(&x.as_text()) => return Ok(true),
            _ => {
                let kinds =
                    [(self.typed.numbers.is_empty(), number), (self.typed.days.is_empty(), date)];
                let readings =
                    || kinds.iter().filter(|(absent, _)| !absent).map(|(_, read)| read(x));
                let found = readings().flatten().any(|x| self.typed.has(&x));
                let comparable =
                    !self.texts.is_empty() || readings().any(|reading| reading.is_ok());
                return readings()
                    .find_map(Result::err)
                    .filter(|_| !comparable)
                    .map_or(Ok(found), Err);
            }
        };
        let (read_texts, fault) = cell.get_or_init(|| {
            let (mut typed, mut first_fault) = (Typed::default(), None);
            for item in items {
                match read(item) {
                    Ok(value) => typed.add(&value),
                    Err(fault) => drop(first_fault.get_or_insert(fault)),
                }
            }
            (typed, first_fault)
        });
        if read_texts.has(x) { Ok(true) } else { fault.clone().map_or(Ok(false), Err) }
    }
}

/// A list of texts that the rules fix. It is hashed once for all documents.
#[derive(Debug)]
pub struct CodeList {
    codes: Vec<String>,
    hashed: OnceLock<HashSet<String>>,
}

impl CodeList {
    pub fn new(codes: Vec<String>) -> Self {
        Self { codes, hashed: OnceLock::new() }
    }

    pub fn value(&self) -> Value<'_> {
        self.codes.iter().map(String::as_str).collect::<Gather<'_>>().list()
    }

    pub fn contains<'a>(&'a self, x: &Value<'a>) -> Outcome<'a, bool> {
        if is_typed(x.one()?) {
            return is_in(x, &self.value());
        }
        Ok(self.hashed.get_or_init(|| self.codes.iter().cloned().collect()).contains(&*x.as_text()))
    }
}

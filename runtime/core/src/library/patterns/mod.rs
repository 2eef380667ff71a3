//! Regular expressions. Each thread compiles a pattern once, so matching takes no lock.

mod error;
pub mod xsd;

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;
use regex::Regex;

pub use self::error::PatternError;
use crate::base::content;
use crate::base::stack::with_big_stack;
use crate::value::{Fault, Outcome, Value};

/// Patterns can come from documents, so the store is emptied when it holds this many.
const MOST_KEPT: usize = 1_024;

/// A way of reading a pattern and its flags.
pub type Compile = fn(&str, &str) -> Result<Regex, PatternError>;

/// Compiled patterns, by pattern and then by flags.
type Store = HashMap<String, Vec<(String, Rc<Regex>)>>;

thread_local! {
    static STORE: RefCell<Store> = RefCell::default();
}

/// `MATCHES`
pub fn matches<'a>(text: &Value<'a>, pattern: &Value<'a>) -> Outcome<'a, bool> {
    let text = text.one()?.as_text();
    Ok(compiled(&pattern.text()?, "whole", |pattern, _| whole_text(pattern))?.is_match(&text))
}

/// The expression that `MATCHES` makes of a pattern: the whole text, with `.` matching line breaks.
pub fn whole_text(pattern: &str) -> Result<Regex, PatternError> {
    let build =
        |pattern: &str| regex::RegexBuilder::new(pattern).dot_matches_new_line(true).build();
    // Alone first, so that a stray `)` cannot close the group below. A pattern in verbose mode may
    // end in a comment, which only a line break closes.
    let anchored = build(pattern).and_then(|_| build(&format!("\\A(?:{pattern}(?x)\n)\\z")));
    anchored.map_err(PatternError::Regex)
}

/// `flags` tell apart the ways in which one pattern may be compiled.
pub(crate) fn compiled<'a>(pattern: &str, flags: &str, compile: Compile) -> Outcome<'a, Rc<Regex>> {
    STORE.with_borrow_mut(|store| {
        if let Some((_, regex)) =
            store.get(pattern).and_then(|all| all.iter().find(|it| it.0 == flags))
        {
            return Ok(Rc::clone(regex));
        }
        let regex = Rc::new(with_big_stack(|| compile(pattern, flags)).map_err(|cause| {
            Fault::new(format!(
                "{} is not a regular expression: {}",
                content::quoted(pattern),
                content::marked(&cause.to_string())
            ))
        })?);
        if store.len() >= MOST_KEPT {
            store.clear();
        }
        store.entry(pattern.to_owned()).or_default().push((flags.to_owned(), Rc::clone(&regex)));
        Ok(regex)
    })
}

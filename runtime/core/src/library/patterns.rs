//! `MATCHES`, and the store of parsed patterns. Each thread has its own, so matching takes no lock.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;

use crate::base::content;
pub use crate::pattern::{Flags, LimitReached, Match, PatternError, Regex};
use crate::value::{Fault, Outcome, Value};

/// Patterns can come from documents, so the store is emptied when it holds this many.
const MOST_KEPT: usize = 1_024;

/// By pattern, and then by flags.
type Store = HashMap<String, Vec<(String, Rc<Regex>)>>;

thread_local! {
    static STORE: RefCell<Store> = RefCell::default();
}

/// `MATCHES`
pub fn matches<'a>(text: &Value<'a>, pattern: &Value<'a>) -> Outcome<'a, bool> {
    let (text, pattern) = (text.one()?.as_text(), pattern.text()?);
    compiled(&pattern, "whole", || Regex::whole_text(&pattern))?
        .is_match(&text)
        .map_err(limit_fault)
}

/// `flags` tell apart the ways in which one pattern may be compiled.
pub(crate) fn compiled<'a>(
    pattern: &str,
    flags: &str,
    compile: impl FnOnce() -> Result<Regex, PatternError>,
) -> Outcome<'a, Rc<Regex>> {
    STORE.with_borrow_mut(|store| {
        if let Some((_, regex)) =
            store.get(pattern).and_then(|all| all.iter().find(|it| it.0 == flags))
        {
            return Ok(Rc::clone(regex));
        }
        let regex = Rc::new(compile().map_err(|cause| {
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

/// For `map_err`. With a second `From` for `Fault`, rustc could not infer a closure's error type.
pub(crate) fn limit_fault(error: LimitReached) -> Fault {
    Fault::new(error.to_string())
}

//! Whether any document satisfies a DTD, and which elements such documents can hold.
//!
//! Content models alone are a fixed point. A `#FIXED` reference needs an element to carry its value
//! as an ID, and that makes it a search over which of those values a document uses.

mod bounds;
mod grammar;
mod reasons;
mod search;
mod witness;

pub use witness::MOST_ELEMENTS;

use self::bounds::Trees;
use self::grammar::Grammar;
use self::search::{Search, Solution};
use super::Dtd;

/// Tells whether the time for an analysis is up. With `None` it never is.
pub type Deadline<'d> = Option<&'d dyn Fn() -> bool>;

/// The deadline passed before the answer was known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfTime;

pub enum Verdict {
    /// With a small valid document, unless that would have more than [`MOST_ELEMENTS`].
    Satisfiable(Option<String>),
    /// With the reason, a sentence a line.
    Unsatisfiable(Vec<String>),
}

/// A declared element that no valid document holds.
pub struct Unusable {
    pub element: String,
    /// Words that follow the element's name.
    pub reason: String,
}

/// The documents of one DTD that have one root element.
pub struct Documents<'d> {
    grammar: Grammar<'d>,
    deadline: Deadline<'d>,
}

impl<'d> Documents<'d> {
    pub fn new(dtd: &'d Dtd, root: &'d str, deadline: Deadline<'d>) -> Self {
        Self { grammar: Grammar::new(dtd, root), deadline }
    }

    pub fn exist(&self) -> Result<bool, OutOfTime> {
        Ok(self.search().holding(self.grammar.root)?.is_some())
    }

    pub fn verdict(&self) -> Result<Verdict, OutOfTime> {
        Ok(match self.search().holding(self.grammar.root)? {
            Some(solution) => Verdict::Satisfiable(witness::write(&solution.trees)?),
            None => Verdict::Unsatisfiable(reasons::no_document(&self.search())?),
        })
    }

    /// In the order of their declarations.
    pub fn unusable(&self) -> Result<Vec<Unusable>, OutOfTime> {
        let (grammar, search) = (&self.grammar, self.search());
        let all = Trees::new(grammar, &|_| true, self.deadline)?;
        let mut usable = vec![false; grammar.elements.len()];
        let mut unusable = Vec::new();
        for (number, element) in grammar.elements.iter().enumerate() {
            if usable[number] || !element.is_declared {
                continue;
            }
            let solution = match all.room_around(number) {
                Some(_) => search.holding(number)?,
                None => None,
            };
            if let Some(Solution { trees, ids_needed }) = solution {
                // One solution serves every element that it has room for.
                for (other, usable) in usable.iter_mut().enumerate() {
                    *usable |= trees.room_around(other) >= Some(ids_needed);
                }
            } else {
                let reason = reasons::no_place(&all, number);
                unusable.push(Unusable { element: element.name.to_owned(), reason });
            }
        }
        Ok(unusable)
    }

    fn search(&self) -> Search<'_, 'd> {
        Search { grammar: &self.grammar, deadline: self.deadline }
    }
}

fn in_time(deadline: Deadline<'_>) -> Result<(), OutOfTime> {
    if deadline.is_some_and(|has_passed| has_passed()) { Err(OutOfTime) } else { Ok(()) }
}

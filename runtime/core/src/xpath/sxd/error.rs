//! Why sxd-xpath cannot evaluate a path.

use std::fmt;

use crate::base::content::{clipped, marked, quoted};

pub(super) const MAX_TOKENS: usize = 10_000;
pub(super) const MAX_NESTING: usize = 100;

/// It displays as a clause about the path, with what it quotes of the path marked.
#[derive(Debug)]
pub(super) enum PathError {
    UnclosedQuote,
    StrayCharacter(char),
    TooLong,
    TooDeep,
    /// `found` is empty at the end of the path.
    Unexpected {
        found: String,
        wanted: String,
    },
    UnknownAxis(String),
    UnknownPrefix(String),
    UnknownVariable(String),
    UnknownFunction(String),
    TooFewArguments(String),
    TooManyArguments(String),
    InvalidName,
    TooManyVisits,
    NeedsNodes,
    NotANumber(String),
}

impl fmt::Display for PathError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnclosedQuote => write!(out, "a quote is never closed"),
            Self::StrayCharacter(it) => {
                write!(out, "{} has no meaning in a path", quoted(&it.to_string()))
            }
            Self::TooLong => write!(out, "it has more than {MAX_TOKENS} names and symbols"),
            Self::TooDeep => write!(out, "its brackets are nested more than {MAX_NESTING} deep"),
            Self::Unexpected { found, wanted } if found.is_empty() => {
                write!(out, "it ends where {wanted} is needed")
            }
            Self::Unexpected { found, wanted } => {
                write!(out, "it has {} where {wanted} is needed", quoted(found))
            }
            Self::UnknownAxis(axis) => write!(out, "there is no axis {}", quoted(axis)),
            Self::UnknownPrefix(prefix) => {
                write!(out, "the rules declare no NAMESPACE for the prefix `{}`", marked(prefix))
            }
            Self::UnknownVariable(name) => {
                write!(out, "it cannot read `${}`, nor any name of the rules", marked(name))
            }
            Self::UnknownFunction(name) => {
                write!(out, "XPath 1.0 has no function {}", quoted(name))
            }
            Self::TooFewArguments(name) => write!(out, "`{}` has too few arguments", marked(name)),
            Self::TooManyArguments(name) => {
                write!(out, "`{}` has too many arguments", marked(name))
            }
            Self::InvalidName => write!(out, "it has a name that XML does not allow"),
            Self::TooManyVisits => {
                write!(out, "it visits too many nodes: write it with fewer `//` inside predicates")
            }
            Self::NeedsNodes => {
                write!(out, "it has text, a number or a truth value where nodes are needed")
            }
            Self::NotANumber(text) => write!(out, "{} is not a number", quoted(&clipped(text, 80))),
        }
    }
}

impl std::error::Error for PathError {}

//! What can be wrong with a regular expression, or with a search by one.

use std::fmt;

use super::rust::MOST_MARKERS;
use super::tree::MAX_NESTING;

#[derive(Debug)]
pub enum PatternError {
    UnclosedGroup,
    UnopenedGroup,
    UnclosedClass,
    TooDeep,
    NoSuchGroup(usize),
    BackReferenceInBrackets,
    TooManyMarkers,
    SubtractionNotLast,
    BackwardRange(char, char),
    RangeToClass,
    UnescapedBracket(char),
    NothingToRepeat(char),
    RepeatedRepeat,
    Possessive,
    MalformedCount,
    BackwardCount,
    /// `(?` in a path, without `:` after it.
    GroupFlagInPath,
    GroupFlagInSchema,
    TrailingBackslash,
    MalformedCategory,
    UnknownBlock(String),
    UnknownCategory(String),
    UnknownEscape {
        letter: char,
        is_xpath: bool,
    },
    /// In the words of regex-syntax.
    Rust(String),
}

impl PatternError {
    /// Whether an XPath pattern seems to be written for Java, which the flag `;j` would accept.
    pub fn suggests_java(&self) -> bool {
        match self {
            Self::UnknownEscape { letter, is_xpath } => *is_xpath && "bBAZzQxuh".contains(*letter),
            other => matches!(other, Self::GroupFlagInPath),
        }
    }
}

impl fmt::Display for PatternError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnclosedGroup => write!(out, "unclosed group"),
            Self::UnopenedGroup => write!(out, "unopened group"),
            Self::UnclosedClass => write!(out, "unclosed character class"),
            Self::TooDeep => {
                write!(out, "its brackets and repeats are nested more than {MAX_NESTING} deep")
            }
            Self::NoSuchGroup(group) => {
                write!(out, "`\\{group}` repeats group {group}, but no such group ends before it")
            }
            Self::BackReferenceInBrackets => {
                write!(out, "a back-reference or a backward range stands between `[` and `]`")
            }
            Self::TooManyMarkers => {
                write!(out, "it has more than {MOST_MARKERS} back-references and look-arounds")
            }
            Self::SubtractionNotLast => write!(out, "a subtraction must come last in its brackets"),
            Self::BackwardRange(first, last) => {
                write!(out, "the range `{first}-{last}` runs backward: write `\\-` to match `-`")
            }
            Self::RangeToClass => {
                write!(out, "a range must end in one character: write `\\-` to match `-`")
            }
            Self::UnescapedBracket(it) => write!(out, "write `\\{it}` to match `{it}`"),
            Self::NothingToRepeat(it) => write!(out, "`{it}` follows nothing that it could repeat"),
            Self::RepeatedRepeat => {
                write!(out, "one repeat follows another: put the first in parentheses")
            }
            Self::Possessive => {
                write!(out, "a possessive repeat such as `*+` is not supported: remove the `+`")
            }
            Self::MalformedCount => {
                write!(out, "a count is written like `{{3}}`, `{{3,}}` or `{{3,5}}`")
            }
            Self::BackwardCount => write!(out, "of two counts, the smaller must come first"),
            Self::GroupFlagInPath => write!(out, "in XPath, only `:` can follow `(?`"),
            Self::GroupFlagInSchema => {
                write!(out, "`(?` has no meaning in a schema's pattern: remove the `?`")
            }
            Self::TrailingBackslash => write!(out, "write `\\\\` to match `\\`"),
            Self::MalformedCategory => write!(out, "a category is written like `\\p{{Lu}}`"),
            Self::UnknownBlock(name) => write!(out, "Unicode has no block `{name}`"),
            Self::UnknownCategory(name) => write!(out, "Unicode has no category `{name}`"),
            Self::UnknownEscape { letter, .. } => {
                write!(out, "`\\{letter}` has no meaning in the patterns of schemas and paths")
            }
            Self::Rust(cause) => write!(out, "{cause}"),
        }
    }
}

impl std::error::Error for PatternError {}

/// A search has backtracked too much, so it is not known whether the text matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitReached;

impl fmt::Display for LimitReached {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "the pattern has too many ways to match this text: the limit on backtracking is reached"
        )
    }
}

impl std::error::Error for LimitReached {}

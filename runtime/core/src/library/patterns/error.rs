//! What can be wrong with a regular expression.

use std::fmt;

/// The regex crate's own limit.
const MAX_NESTING: usize = 250;

#[derive(Debug)]
pub enum PatternError {
    BackReference,
    SubtractionNotLast,
    UnescapedBracket(char),
    RepeatedRepeat,
    /// `(?` in a path, without `:` after it.
    GroupFlagInPath,
    GroupFlagInSchema,
    TrailingBackslash,
    MalformedCategory,
    UnknownBlock(String),
    UnknownCategory(String),
    UnknownEscape(char),
    Regex(regex::Error),
}

impl fmt::Display for PatternError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BackReference => write!(
                out,
                "a back-reference such as `\\1` is not supported; take the parts with `replace` and \
                 compare them"
            ),
            Self::SubtractionNotLast => write!(out, "a subtraction must come last in its brackets"),
            Self::UnescapedBracket(it) => write!(out, "write `\\{it}` to match `{it}`"),
            Self::RepeatedRepeat => {
                write!(out, "one repeat follows another: put the first in parentheses")
            }
            Self::GroupFlagInPath => write!(out, "in XPath, only `:` can follow `(?`"),
            Self::GroupFlagInSchema => {
                write!(out, "`(?` has no meaning in a schema's pattern: remove the `?`")
            }
            Self::TrailingBackslash => write!(out, "write `\\\\` to match `\\`"),
            Self::MalformedCategory => write!(out, "a category is written like `\\p{{Lu}}`"),
            Self::UnknownBlock(name) => write!(out, "Unicode has no block `{name}`"),
            Self::UnknownCategory(name) => write!(out, "Unicode has no category `{name}`"),
            Self::UnknownEscape(it) => {
                write!(out, "`\\{it}` has no meaning in the patterns of schemas and paths")
            }
            Self::Regex(error) => write!(out, "{}", cause(error)),
        }
    }
}

impl std::error::Error for PatternError {}

impl From<PatternError> for String {
    fn from(error: PatternError) -> Self {
        error.to_string()
    }
}

/// The regex crate's message without its drawing of the pattern.
fn cause(error: &regex::Error) -> String {
    let message = error.to_string();
    if message.contains("maximum number of nested") {
        return format!("its brackets and repeats are nested more than {MAX_NESTING} deep");
    }
    message.lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned()
}

//! The bytes in which a built validator embeds its outline and its schemas.

use std::fmt;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) fn to_bytes(tables: &impl Serialize) -> Vec<u8> {
    // Postcard fails only on a sequence of unknown length, and the tables have none.
    postcard::to_allocvec(tables).unwrap_or_default()
}

pub(crate) fn from_bytes<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, TablesError> {
    postcard::from_bytes(bytes).map_err(TablesError::Damaged)
}

/// Why embedded tables cannot be used.
#[derive(Debug)]
pub enum TablesError {
    Damaged(postcard::Error),
    /// A schema has pattern facets, and the feature `regex` is off.
    NeedsRegex,
}

impl fmt::Display for TablesError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Damaged(error) => write!(
                formatter,
                "a file beside the generated rules is damaged ({error}): generate them again"
            ),
            Self::NeedsRegex => {
                write!(formatter, "the schema has patterns: turn on the runtime's feature `regex`")
            }
        }
    }
}

impl std::error::Error for TablesError {}

/// For `?` in the generated `validator()`, whose error is a `String`.
impl From<TablesError> for String {
    fn from(error: TablesError) -> Self {
        error.to_string()
    }
}

//! Matches a text against a pattern facet.

use super::Pattern;

#[cfg(feature = "regex")]
pub struct Matcher(crate::pattern::Regex);

#[cfg(feature = "regex")]
impl Matcher {
    pub fn new(pattern: &Pattern) -> Option<Self> {
        crate::pattern::Regex::schema(&pattern.written).ok().map(Self)
    }

    /// `None` at the limit on backtracking.
    pub fn is_match(&self, text: &str) -> Option<bool> {
        self.0.is_match(text).ok()
    }
}

/// Without the feature there is no such thing, and `Xsd::from_bytes` refuses a schema with patterns.
#[cfg(not(feature = "regex"))]
pub enum Matcher {}

#[cfg(not(feature = "regex"))]
impl Matcher {
    pub fn new(_: &Pattern) -> Option<Self> {
        None
    }

    pub fn is_match(&self, _: &str) -> Option<bool> {
        match *self {}
    }
}

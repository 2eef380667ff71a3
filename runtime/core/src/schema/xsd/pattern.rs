//! Matches a text against a pattern facet.

use super::Pattern;

#[cfg(feature = "regex")]
pub struct Matcher {
    regex: regex::Regex,
    stand_ins: Vec<(char, char)>,
}

#[cfg(feature = "regex")]
impl Matcher {
    pub fn new(pattern: &Pattern) -> Option<Self> {
        // The compiler has already limited the pattern's size and depth.
        let mut builder = regex::RegexBuilder::new(&pattern.regex);
        let regex = builder.size_limit(1 << 30).nest_limit(1000).build().ok()?;
        Some(Self { regex, stand_ins: pattern.stand_ins.clone() })
    }

    pub fn is_match(&self, text: &str) -> bool {
        thread_local!(static NARROWED: std::cell::RefCell<String> = const { std::cell::RefCell::new(String::new()) });
        if text.is_ascii() {
            return self.regex.is_match(text);
        }
        let stand_in = |character| {
            let started = self.stand_ins.partition_point(|run| run.0 <= character);
            self.stand_ins[..started].last().map_or(character, |run| run.1)
        };
        NARROWED.with_borrow_mut(|narrowed| {
            narrowed.clear();
            narrowed.extend(text.chars().map(stand_in));
            self.regex.is_match(narrowed)
        })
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

    pub fn is_match(&self, _: &str) -> bool {
        match *self {}
    }
}

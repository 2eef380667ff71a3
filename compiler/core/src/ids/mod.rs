//! Writes the keys and references that were found in documents: as text, JSON, attribute
//! declarations, rules, or a graph.

pub mod dot;
pub mod dtd;
pub mod json;
mod prefixes;
pub mod rules;
pub mod text;

use checkxml_runtime_core::base::content;
use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::ids::{Defect, Discovery, Survey};

/// What each format is written from.
pub struct Report<'s> {
    pub survey: &'s Survey,
    pub found: Discovery<'s>,
    /// The documents that were searched.
    pub files: Vec<String>,
    pub hides_values: bool,
}

impl Report<'_> {
    /// `None` if a key was found.
    pub fn why_empty(&self) -> Option<String> {
        let subject = match &self.files[..] {
            [file] if file != "-" => format!("{} has", terminal(file)),
            [_] => "the document has".to_owned(),
            _ => "the documents have".to_owned(),
        };
        if !self.survey.has_attributes() {
            return Some(format!(
                "{subject} no attributes, and keys and references are looked for only in attributes"
            ));
        }
        self.found.keys.is_empty().then(|| {
            format!(
                "{subject} no attribute that is clearly a key. If you know of one, name it with \
                 --require element/@attribute"
            )
        })
    }

    fn value<'f>(&self, defect: &Defect<'f>) -> &'f str {
        if self.hides_values { content::HIDDEN } else { defect.value }
    }
}

//! Reads a schema file as any document is read, for the libraries that parse XML by themselves.

use checkxml_runtime_core::base::characters;
use checkxml_runtime_core::base::characters::with_line_feeds;
use checkxml_runtime_core::base::content;
use checkxml_runtime_core::document::{self, NameTable};
use checkxml_runtime_core::input::Lines;

use super::{SchemaError, Source};
use crate::source::Sources;

impl Source {
    /// The text with its entities and defaults written out, and neither declaration nor DOCTYPE.
    pub fn expanded(&self) -> Result<String, SchemaError> {
        let (text, names) = (self.without_declaration(), NameTable::default());
        let tree = document::parse(&text, &names).map_err(|refusal| SchemaError {
            file: self.path.clone(),
            line: refusal.place.map(|(line, _)| line),
            column: refusal.place.map(|(_, column)| column),
            message: content::resolved(&refusal.message, false),
            help: None,
        })?;
        Ok(tree.expanded().to_owned())
    }

    /// The line and column in this file of a line and column in [`Self::expanded`].
    pub fn place_of(&self, line: usize, column: usize) -> Option<(usize, usize)> {
        let (text, names) = (self.without_declaration(), NameTable::default());
        let tree = document::parse(&text, &names).ok()?;
        let mut expanded = Sources::default();
        let file = expanded.add(self.path.clone(), tree.expanded());
        let offset = tree.source_offset(expanded.files[file].offset(line, column));
        let mut lines = Lines::new(&text);
        Some((lines.line(offset), lines.column(offset)))
    }

    /// The text is already decoded, so its declared encoding does not hold. Blanks keep the places.
    fn without_declaration(&self) -> String {
        let text = with_line_feeds(&self.text).into_owned();
        let is_declaration = |head: &&str| {
            head.trim_start()
                .strip_prefix("<?xml")
                .is_some_and(|it| it.starts_with(characters::is_space))
        };
        match text.split_inclusive("?>").next().filter(is_declaration) {
            Some(head) => head.replace(|c| c != '\n', " ") + &text[head.len()..],
            None => text,
        }
    }
}

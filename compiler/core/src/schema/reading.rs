//! Reads a schema file as any document is read, for the libraries that parse XML by themselves.

use checkxml_runtime_core::base::characters;
use checkxml_runtime_core::base::characters::with_line_feeds;
use checkxml_runtime_core::base::content;
use checkxml_runtime_core::document::{self, NameTable};

use super::{SchemaError, Source};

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

    /// The text is already decoded, so its declared encoding does not hold. Blanks keep the places.
    pub(super) fn without_declaration(&self) -> String {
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

//! Opens a schema's files: the first, and those that `include` and `externalRef` name.

use std::cell::RefCell;
use std::path::PathBuf;

use checkxml_runtime_core::base::characters::with_line_feeds;
use checkxml_runtime_core::base::content;
use checkxml_runtime_core::document::{self, NameTable};
use checkxml_runtime_core::input::Lines;

use super::compact::{self, Translation};
use super::syntax::Reader;
use super::tag::{File, RELAX_NG, Tag};
use super::{Checked, Place};
use crate::locator::Locator;
use crate::schema::{Read, Source};

const MAX_NESTING: usize = 100;
/// A file counts each time that it is referred to, since it may mean something else each time.
const MOST_FILES: usize = 10_000;
const MOST_BYTES: usize = 100_000_000;

pub struct Files<'r> {
    read: Read<'r>,
    locator: &'r Locator<'r>,
    pub paths: Vec<PathBuf>,
    /// The chain of references that leads to the file being read.
    open: Vec<usize>,
    bytes: usize,
}

impl<'r> Files<'r> {
    pub fn new(read: Read<'r>, locator: &'r Locator<'r>) -> Self {
        Self { read, locator, paths: Vec::new(), open: Vec::new(), bytes: 0 }
    }

    /// The file that the `href` of `tag` names.
    fn referred(&self, tag: Tag<'_>) -> Checked<Source> {
        let href = tag.required("href")?;
        if href.contains('#') {
            let help = "remove the `#` and what follows it";
            return Err(tag.error(format!("`{href}` names only a part of a file"), help));
        }
        let bases = Vec::from_iter(tag.inherited((roxmltree::NS_XML_URI, "base")));
        let own = &self.paths[tag.file.index];
        let path = (self.locator.locate_with_bases(href, bases.into_iter().rev(), own))
            .map_err(|error| tag.error(error.to_string(), error.help()))?;
        if self.open.iter().any(|open| self.paths[*open] == path) {
            let help = "move what the files share to a file of its own";
            return Err(tag.error(format!("`{href}` leads back to this file"), help));
        }
        let excess = if self.open.len() > MAX_NESTING {
            format!("files refer to each other in a circle, or more than {MAX_NESTING} deep")
        } else if self.paths.len() > MOST_FILES || self.bytes > MOST_BYTES {
            let megabytes = MOST_BYTES / 1_000_000;
            format!("the references add up to more than {MOST_FILES} files or {megabytes} MB")
        } else {
            let text = (self.read)(&path).map_err(|cause| {
                let help = "put the file there, or correct its name";
                tag.error(format!("cannot read `{href}`: {cause}"), help)
            })?;
            return Ok(Source { path, text });
        };
        Err(tag.error(excess, "refer to each file once, in a definition, and use that"))
    }
}

impl Reader<'_> {
    /// Gives `visit` the root element of the file that `tag` refers to.
    pub fn referred<T>(
        &mut self,
        tag: Tag<'_>,
        visit: impl FnOnce(&mut Self, Tag<'_>) -> Checked<T>,
    ) -> Checked<T> {
        self.file(&self.files.referred(tag)?, tag.namespace(), visit)
    }

    /// Gives `visit` the root element of `source`, which inherits `namespace`.
    pub fn file<T>(
        &mut self,
        source: &Source,
        namespace: &str,
        visit: impl FnOnce(&mut Self, Tag<'_>) -> Checked<T>,
    ) -> Checked<T> {
        let index = self.files.paths.len();
        self.files.paths.push(source.path.clone());
        self.files.bytes += source.text.len();
        let text = with_line_feeds(source.text.trim_start_matches('\u{FEFF}'));
        let (mut lines, names) = (Lines::new(&text), NameTable::default());
        let translation =
            compact::is_compact(&source.path, &text).then(|| compact::translate(&text));
        let translated = translation.transpose().map_err(|error| {
            let (message, help) = error.words();
            Place::new(index, &mut lines, error.offset, true).error(message, help)
        })?;
        let (xml, origins) = match &translated {
            Some(Translation { schema, .. }) => (schema.text.as_str(), Some(&schema.origins)),
            None => (&*text, None),
        };
        let tree = document::parse(xml, &names).map_err(|refusal| {
            let (line, column) = refusal.place.filter(|_| origins.is_none()).unwrap_or((1, 1));
            Place { file: index, line, column, is_compact: false }
                .error(content::resolved(&refusal.message, false), "correct the XML here")
        })?;
        let file = File { index, namespace, lines: RefCell::new(lines), origins };
        let root = Tag { node: tree.root_element(), file: &file };
        if root.node.namespace() != RELAX_NG {
            let message = format!("`{}` is not in the namespace of RELAX NG", root.name());
            return Err(root.error(message, format!("write xmlns=\"{RELAX_NG}\" on it")));
        }
        self.files.open.push(index);
        let result = visit(self, root);
        self.files.open.pop();
        result
    }
}

//! Makes the names of files in a query mean in the rules what they mean to Schematron's engines.

use std::path::{Path, PathBuf};

use checkxml_runtime_core::base::uri::{self, local_path};

use super::Writer;
use super::spelling::literal;
use crate::source::Span;

impl Writer<'_> {
    /// How the rules name a file.
    pub(super) fn file_name(&self, path: &Path) -> String {
        self.sources.relative(path)
    }

    /// The file that names at `place` are relative to. The engines put a schema's includes into it,
    /// and leave stylesheets where they are.
    fn base(&self, place: Span) -> &Path {
        let file = if self.schema.in_place.contains(&place.file) { place.file } else { 1 };
        &self.sources.files[file].path
    }

    /// The literal for the fixed `name`. `None` if that is on the network.
    pub(super) fn fixed_file(&mut self, name: &str, place: Span) -> Option<String> {
        let own = &self.sources.files[place.file].path;
        if name.is_empty() {
            return Some(literal(&self.file_name(own)));
        }
        let [usual, beside]: [PathBuf; 2] =
            [local_path(name, self.base(place))?, local_path(name, own)?];
        let is_same = self.sources.identity(&usual) == self.sources.identity(&beside);
        let path = if is_same || (self.read)(&usual).is_ok() { usual } else { beside };
        Some(literal(&self.file_name(&path)))
    }

    /// The XPath for the base URI at `place`. `None` if the rule file's own serves as well.
    pub(super) fn other_base(&self, place: Span) -> Option<String> {
        let name = self.file_name(self.base(place));
        name.contains('/').then(|| format!("resolve-uri({})", literal(&uri::of_file(&name))))
    }
}

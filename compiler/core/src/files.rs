//! The files that one compilation reads, its fingerprint, and the diagnostics found so far.

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};

use checkxml_runtime_core::base::characters::with_line_feeds;
use checkxml_runtime_core::base::uri::local_path;
use checkxml_runtime_core::catalog::Catalog;
use checkxml_runtime_core::input::decode;
use sha2::{Digest, Sha256};

use crate::diagnostic::Diagnostic;
pub use crate::locator::Read;
use crate::locator::{Locator, NotLocal};
use crate::source::{Sources, Word};

pub struct Files<'r> {
    pub locator: Locator<'r>,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    pub inputs: Vec<PathBuf>,
    /// Each file is read once, by its absolute path.
    texts: HashMap<PathBuf, Result<String, Unreadable>>,
    digest: Sha256,
}

impl<'r> Files<'r> {
    pub fn new(read: Read<'r>, folder: &Path) -> Self {
        Self::with_locator(Locator::new(Catalog::default(), folder, read))
    }

    pub fn with_locator(locator: Locator<'r>) -> Self {
        let (sources, digest) = (Sources::new(&locator.folder), Sha256::new());
        let (diagnostics, inputs, texts) = Default::default();
        Self { locator, sources, diagnostics, inputs, texts, digest }
    }

    /// The decoded text of a file.
    pub fn text(&mut self, path: &Path) -> Result<String, Unreadable> {
        let identity = self.sources.identity(path);
        if let Some(known) = self.texts.get(&identity) {
            return known.clone();
        }
        self.inputs.push(path.to_owned());
        let text = read_text(self.locator.read, path);
        if let Ok(text) = &text {
            self.absorb(text);
        }
        self.texts.insert(identity, text.clone());
        text
    }

    /// A file as it is, for a reader that decodes it itself.
    pub fn bytes(&mut self, path: &Path) -> std::io::Result<Vec<u8>> {
        // This makes it one of the inputs, and part of the fingerprint.
        drop(self.text(path));
        (self.locator.read)(path)
    }

    /// Makes `text` part of the fingerprint. Line ends do not count, so
    /// that a checkout on any system has the same fingerprint.
    pub fn absorb(&mut self, text: &str) {
        let text = with_line_feeds(text).into_owned();
        self.digest.update((text.len() as u64).to_le_bytes());
        self.digest.update(text);
    }

    pub fn fingerprint(&self) -> String {
        self.digest.clone().finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// The file that `name` names, from the folder of the file that it stands in.
    pub fn path_of(&self, name: &Word) -> Result<PathBuf, NotLocal> {
        // As a URI, the empty name would be the rule file itself.
        let text = if name.text.is_empty() { "." } else { &name.text };
        self.locator.locate(text, &self.sources.files[name.span.file].path)
    }

    /// What a run knows the file `name` by: its path from the main file's folder, or its URL.
    pub fn address(&self, name: &Word) -> String {
        let path = local_path(&name.text, &self.sources.files[name.span.file].path);
        path.map_or_else(|| name.text.clone(), |it| self.sources.relative(&it))
    }

    /// Reads the file that `name` names, or reports why that cannot be done.
    pub fn named(&mut self, name: &Word) -> Option<(PathBuf, String)> {
        if name.text.is_empty() && self.sources.text(name.span) != "\"\"" {
            return None;
        }
        let path = match self.path_of(name) {
            Ok(path) => path,
            Err(error) => {
                let diagnostic = Diagnostic::error(name.span, error.to_string());
                self.diagnostics.push(diagnostic.help(error.help()));
                return None;
            }
        };
        let (cause, help) = match self.text(&path) {
            Ok(text) => return Some((path, text)),
            Err(Unreadable::Encoding(cause)) => (cause, None),
            Err(Unreadable::Absent(cause)) => {
                (cause, Some("a file's name is relative to the file that names it"))
            }
        };
        let message = format!("cannot read `{}`: {cause}", path.display());
        let help = help.map(str::to_owned);
        self.diagnostics.push(Diagnostic { help, ..Diagnostic::error(name.span, message) });
        None
    }
}

/// The decoded text of a file.
pub fn read_text(read: Read<'_>, path: &Path) -> Result<String, Unreadable> {
    let bytes = read(path).map_err(|error| Unreadable::Absent(error.to_string()))?;
    let (text, _) = decode(&bytes).map_err(|error| Unreadable::Encoding(error.to_string()))?;
    Ok(text.into_owned())
}

/// Why a file gives no text, with the reason to show a user.
#[derive(Clone, Debug)]
pub enum Unreadable {
    /// It is not there, or cannot be opened.
    Absent(String),
    Encoding(String),
}

/// The reader for a caller that has no files.
pub fn no_files(_: &Path) -> Result<String, Unreadable> {
    Err(Unreadable::Absent("no file can be read here".to_owned()))
}

impl fmt::Display for Unreadable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Absent(reason) | Self::Encoding(reason)) = self;
        formatter.write_str(reason)
    }
}

impl std::error::Error for Unreadable {}

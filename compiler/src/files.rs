//! The files that one compilation reads, its fingerprint, and the diagnostics found so far.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use checkxml_runtime::document::{self, with_line_feeds};
use sha2::{Digest, Sha256};

use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Word, identity};

/// The only way in which the compiler reaches a file.
pub type Read<'r> = &'r dyn Fn(&Path) -> io::Result<Vec<u8>>;

pub struct Files<'r> {
    read: Read<'r>,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    pub inputs: Vec<PathBuf>,
    /// Each file is read once, by its absolute path.
    texts: HashMap<PathBuf, Result<String, String>>,
    digest: Sha256,
}

impl<'r> Files<'r> {
    pub fn new(read: Read<'r>) -> Self {
        let (sources, texts, digest) = (Sources::default(), HashMap::new(), Sha256::new());
        let (diagnostics, inputs) = (Vec::new(), Vec::new());
        Self { read, sources, diagnostics, inputs, texts, digest }
    }

    /// The decoded text of a file, or why there is none.
    pub fn text(&mut self, path: &Path) -> Result<String, String> {
        let identity = identity(path);
        if let Some(known) = self.texts.get(&identity) {
            return known.clone();
        }
        self.inputs.push(path.to_owned());
        let text = (self.read)(path).map_err(|error| error.to_string()).and_then(|bytes| {
            document::decode(&bytes)
                .map(|(text, _)| text.into_owned())
                .map_err(|refusal| refusal.to_string())
        });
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
        (self.read)(path)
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
    pub fn path_of(&self, name: &Word) -> PathBuf {
        let from = &self.sources.files[name.span.file].path;
        from.parent().unwrap_or(Path::new("")).join(&name.text)
    }

    /// Reads the file that `name` names, or reports why that cannot be done.
    pub fn named(&mut self, name: &Word) -> Option<(PathBuf, String)> {
        if name.text.is_empty() && self.sources.text(name.span) != "\"\"" {
            return None;
        }
        let path = self.path_of(name);
        let (cause, help) = match self.text(&path) {
            Ok(text) => return Some((path, text)),
            Err(_) if name.text.contains("://") => (
                "nothing is fetched from the network".to_owned(),
                Some("save the file beside the rules, and name that"),
            ),
            // The file is there, so the cause is its encoding, and has its own cure.
            Err(cause) if (self.read)(&path).is_ok() => (cause, None),
            Err(cause) => (cause, Some("a file's name is relative to the file that names it")),
        };
        let message = format!("cannot read `{}`: {cause}", path.display());
        let cure = help.map(str::to_owned);
        self.diagnostics.push(Diagnostic { cure, ..Diagnostic::error(name.span, message) });
        None
    }
}

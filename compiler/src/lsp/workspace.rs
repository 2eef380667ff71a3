//! The documents that the editor has open, which hide the files on disk, and their analyses.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use gen_lsp_types::{Location, TextEdit, Uri};
use regex::Regex;

use super::positions::range;
use super::uri;
use crate::system::{self, identity};
use checkxml_core::driver::{Analysis, Driver};
use checkxml_core::source::{SourceFile, Sources, Span, line_end};
use checkxml_core::syntax;

#[derive(Default)]
pub struct Workspace {
    /// By [`identity`].
    documents: BTreeMap<PathBuf, Document>,
    /// The addresses of the edited documents. `None` if no diagnostic can have changed.
    changes: Option<HashSet<Uri>>,
}

pub struct Document {
    pub uri: Uri,
    pub version: Option<i32>,
    pub source: SourceFile,
    line_end: &'static str,
    analysis: OnceCell<Analysis>,
}

impl Workspace {
    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.at(&path_of(uri))
    }

    pub fn at(&self, path: &Path) -> Option<&Document> {
        self.documents.get(&identity(path))
    }

    pub fn documents(&self) -> impl Iterator<Item = &Document> {
        self.documents.values()
    }

    /// Opens a document, or replaces all its text.
    pub fn set(&mut self, uri: &Uri, version: Option<i32>, text: &str) {
        let (path, mut sources) = (path_of(uri), Sources::default());
        self.forget_readers_of(&path);
        self.changes.get_or_insert_default().insert(uri.to_owned());
        sources.add(path.clone(), text);
        let document = sources.files.pop().map(|source| Document {
            uri: uri.to_owned(),
            version,
            source,
            line_end: line_end(text),
            analysis: OnceCell::new(),
        });
        self.documents.extend(document.map(|it| (path, it)));
    }

    pub fn close(&mut self, uri: &Uri) {
        let path = path_of(uri);
        self.documents.remove(&path);
        self.forget_readers_of(&path);
    }

    /// Any file on disk may have changed.
    pub fn forget(&mut self) {
        self.changes.get_or_insert_default();
        self.documents.values_mut().for_each(|it| drop(it.analysis.take()));
    }

    fn forget_readers_of(&mut self, path: &Path) {
        self.changes.get_or_insert_default();
        for document in self.documents.values_mut() {
            if document.analysis.get().is_some_and(|it| reads(it, path)) {
                document.analysis.take();
            }
        }
    }

    pub fn take_changes(&mut self) -> Option<HashSet<Uri>> {
        self.changes.take()
    }

    /// With the document as the main file.
    pub fn analysis<'w>(&self, document: &'w Document) -> &'w Analysis {
        document.analysis.get_or_init(|| self.analyse_as(document, &document.source.text))
    }

    /// As if the document held `text`.
    pub fn analyse_as(&self, document: &Document, text: &str) -> Analysis {
        let read = |path: &Path| match self.at(path) {
            Some(open) if open.uri == document.uri => Ok(as_file(text)),
            Some(open) => Ok(as_file(&open.source.text)),
            None => fs::read(path),
        };
        Driver { read: &read, ..system::driver() }.analyse(&document.source.path)
    }

    /// An open document keeps the editor's spelling of its address.
    pub fn uri(&self, path: &Path) -> Uri {
        let spelt = || uri::from_path(&identity(path).to_string_lossy(), cfg!(windows)).into();
        self.at(path).map_or_else(spelt, |open| open.uri.clone())
    }

    /// `None` in a built-in library, which is no file.
    pub fn location(&self, analysis: &Analysis, span: Span) -> Option<Location> {
        let span = analysis.imports.origin(span);
        let is_library = analysis.hir.modules.get(span.file).is_some_and(|it| it.library.is_some());
        let source = analysis.sources.files.get(span.file).filter(|_| !is_library)?;
        Some(Location { uri: self.uri(&source.path), range: range(source, span.start..span.end) })
    }
}

impl Document {
    /// One edit of the lines that differ, or `None` if there is a syntax error.
    pub fn formatting(&self) -> Option<Vec<TextEdit>> {
        let (old, new) = (&self.source.text, syntax::format(&self.source.text).ok()?);
        if *old == new {
            return Some(Vec::new());
        }
        let lines = |text| str::split_inclusive(text, '\n');
        let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
        let start: usize = lines(old).zip(lines(&new)).map_while(same).sum();
        let ends = lines(&old[start..]).rev().zip(lines(&new[start..]).rev());
        let kept: usize = ends.map_while(same).sum();
        Some(vec![TextEdit {
            range: range(&self.source, start..old.len() - kept),
            new_text: new[start..new.len() - kept].replace('\n', self.line_end),
        }])
    }
}

pub fn reads(analysis: &Analysis, path: &Path) -> bool {
    analysis.inputs.iter().any(|input| identity(input) == path)
}

/// The editor has decoded the text, so the encoding that it declares must not be applied again.
fn as_file(text: &str) -> Vec<u8> {
    static DECLARED: LazyLock<Result<Regex, regex::Error>> =
        LazyLock::new(|| Regex::new(r#"^\s*<\?xml[^>]*(encoding *= *["'][-_.:[:alnum:]]*["'])"#));
    let mut bytes = Vec::from(text);
    if let Some(declared) = DECLARED.as_ref().ok().and_then(|it| it.captures(text)?.get(1)) {
        bytes[declared.range()].fill(b' ');
    }
    bytes
}

/// A document that was never saved is given a name in the server's own folder.
fn path_of(Uri(uri): &Uri) -> PathBuf {
    let path = uri::to_path(uri, cfg!(windows));
    identity(path.unwrap_or_else(|| uri.replace(['/', '\\'], "_")).as_ref())
}

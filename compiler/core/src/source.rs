//! The texts that a program is made of, and places in them.

use checkxml_runtime_core::base::characters::with_line_feeds;
pub use checkxml_runtime_core::base::uri::without_detours;
use std::path::{Component, Path, PathBuf};

/// The most characters of the rules that a message or a finding quotes.
pub const QUOTED: usize = 200;

/// A range of bytes in one of the [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

/// A name, an id or a text (without its quotes and escapes), and where it stands. Empty if it was
/// missing.
#[derive(Clone, Debug, Default)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end.max(self.start), ..self }
    }

    /// Whether `inner` lies within this span.
    pub fn holds(self, inner: Self) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// As the user would name it from where they stand.
    pub path: PathBuf,
    /// Decoded, with every line ending in a line feed.
    pub text: String,
    line_starts: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// The folder that relative paths start from.
    pub folder: PathBuf,
    pub files: Vec<SourceFile>,
}

impl Sources {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), files: Vec::new() }
    }

    /// Adds a file, and gives its number.
    pub fn add(&mut self, path: PathBuf, text: &str) -> usize {
        let text = with_line_feeds(text.trim_start_matches('\u{FEFF}')).into_owned();
        let line_starts =
            [0].into_iter().chain(text.match_indices('\n').map(|(end, _)| end + 1)).collect();
        self.files.push(SourceFile { path, text, line_starts });
        self.files.len() - 1
    }

    pub fn text(&self, span: Span) -> &str {
        self.files[span.file].text.get(span.start..span.end).unwrap_or_default()
    }

    /// Up to `most` characters of `span`, with each line break and its indentation as one space.
    pub fn clipped(&self, span: Span, most: usize) -> String {
        let lines = self.text(span).lines().map(str::trim).filter(|line| !line.is_empty());
        let text: String = lines
            .flat_map(|line| [' '].into_iter().chain(line.chars()))
            .skip(1)
            .take(most + 1)
            .collect();
        checkxml_runtime_core::base::content::clipped(&text, most).into_owned()
    }

    /// The same for every name of a file, links aside.
    pub fn identity(&self, path: &Path) -> PathBuf {
        without_detours(&self.folder.join(path))
    }

    /// How the main file names the file `path`.
    pub fn relative(&self, path: &Path) -> String {
        let (path, main) = (self.identity(path), self.identity(&self.files[0].path));
        let folder = main.parent().unwrap_or(&main);
        let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
        let upward = folder.components().skip(shared).map(|_| Component::ParentDir);
        let way: PathBuf = upward.chain(path.components().skip(shared)).collect();
        way.to_string_lossy().replace('\\', "/")
    }
}

impl SourceFile {
    /// The line and column of `offset`, both from 1.
    pub fn place(&self, offset: usize) -> (usize, usize) {
        let line = self.line_of(offset);
        let before = self.text.get(self.line_starts[line - 1]..offset).unwrap_or_default();
        (line, before.chars().count() + 1)
    }

    /// The line of `offset`, from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }

    /// The offset of a line and column, or of the nearest place that exists.
    pub fn offset(&self, line: usize, column: usize) -> usize {
        let Some(start) = self.line_starts.get(line.saturating_sub(1)) else {
            return self.text.len();
        };
        start
            + self
                .line(line)
                .chars()
                .take(column.saturating_sub(1))
                .map(char::len_utf8)
                .sum::<usize>()
    }

    /// The text of a line, without its end.
    pub fn line(&self, line: usize) -> &str {
        let start =
            self.line_starts.get(line.saturating_sub(1)).copied().unwrap_or(self.text.len());
        &self.text
            [start..self.line_starts.get(line.max(1)).map_or(self.text.len(), |next| next - 1)]
    }
}

/// How the first line of `text` ends.
pub fn line_end(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|end| &text.as_bytes()[end..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

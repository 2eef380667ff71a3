//! Why a document cannot be read into a tree.

use std::fmt;
use std::path::Path;

use crate::base::{Kind, content};
use crate::input::{Excerpt, Lines};

#[derive(Debug)]
pub struct ReadError {
    pub kind: Kind,
    /// With the marks of [`content`].
    pub message: String,
    /// Line and column.
    pub place: Option<(usize, usize)>,
    pub excerpt: Option<Excerpt>,
}

impl ReadError {
    /// An error in the file as a whole.
    pub fn whole(kind: Kind, message: String) -> Self {
        Self { kind, message, place: None, excerpt: None }
    }

    pub fn unreadable(error: &std::io::Error) -> Self {
        Self::whole(Kind::Unreadable, format!("the file cannot be read: {error}"))
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.place {
            write!(formatter, "line {line}, column {column}: ")?;
        }
        formatter.write_str(&content::resolved(&self.message, false))
    }
}

impl std::error::Error for ReadError {}

/// A [`ReadError`] whose place is still an offset.
#[derive(Debug)]
pub(crate) struct ParseError {
    pub kind: Kind,
    pub message: String,
    pub offset: usize,
    /// The flag that raises the limit which was passed.
    pub flag: Option<&'static str>,
}

impl ParseError {
    #[cold]
    pub fn malformed(offset: usize, message: impl Into<String>) -> Self {
        Self { kind: Kind::Malformed, message: message.into(), offset, flag: None }
    }

    #[cold]
    pub fn limit(offset: usize, fault: &str, flag: Option<&'static str>) -> Self {
        Self { kind: Kind::Limit, message: format!("{fault}, which is the limit"), offset, flag }
    }

    /// Says that the error lies in another file than the document.
    pub fn in_file(self, file: &Path, (line, column): (usize, usize)) -> Self {
        let file = content::marked(&file.to_string_lossy());
        Self {
            message: format!("in {file}, line {line}, column {column}: {}", self.message),
            ..self
        }
    }

    /// The message, with the way to raise its limit.
    pub fn advice(&self) -> String {
        match self.flag {
            Some(flag) => {
                format!("{}. If you trust the document, raise it with {flag}", self.message)
            }
            None => self.message.clone(),
        }
    }

    pub fn located(self, text: &str) -> ReadError {
        let (message, Self { kind, offset, .. }) = (self.advice(), self);
        let (mut lines, offset) = (Lines::new(text), text.floor_char_boundary(offset));
        let place = Some((lines.line(offset), lines.column(offset)));
        ReadError { kind, message, place, excerpt: Some(lines.excerpt(offset)) }
    }
}

/// A piece of the document, for a message to put in backticks.
pub(crate) fn shown(piece: &str) -> String {
    content::marked(&content::clipped(piece, 80))
}

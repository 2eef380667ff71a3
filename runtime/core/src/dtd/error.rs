//! What can be wrong with a DTD, and where.

use std::fmt;
use std::path::PathBuf;

use crate::base::content;

#[derive(Clone, Debug)]
pub struct Error {
    pub kind: ErrorKind,
    /// The fault and what to do about it, with the marks of [`content`].
    pub message: String,
    pub file: PathBuf,
    pub line: usize,
    pub column: usize,
    /// The offset in the text that the parser was given: of the fault itself, or of the reference
    /// that led to the file with the fault.
    pub offset: usize,
    /// Whether `file` is another than the one that the parser was given.
    pub elsewhere: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// Breaks the grammar or a well-formedness constraint.
    Malformed,
    /// Breaks a validity constraint, which matters only to validation.
    Invalid,
    /// Nests too deep, or has too long a declaration.
    Limit,
    /// Goes past [`super::Reading::max_expansion`].
    Expansion,
    /// Names a file that the resolver tried and failed to read.
    Unreadable,
    /// Is SGML, which lenient reading takes.
    Sgml,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, line, column, .. } = self;
        let message = content::resolved(&self.message, false);
        write!(formatter, "{}:{line}:{column}: {message}", file.display())
    }
}

impl std::error::Error for Error {}

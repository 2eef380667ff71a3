//! What the schema front ends take in, and how they report a faulty schema.

pub mod dtd;
pub mod foreign;
mod reading;
pub mod rng;
pub mod xsd;

use std::path::{Path, PathBuf};

use crate::files::Unreadable;

/// A schema of any language, checked and ready to validate with.
#[derive(Clone, Debug)]
pub enum Loaded {
    Dtd(checkxml_runtime_core::schema::dtd::DtdSchema),
    Xsd(checkxml_runtime_core::schema::xsd::Xsd),
    Rng(checkxml_runtime_core::schema::rng::Rng),
}

/// Gives the decoded text of a file. The loaders reach files in no other way.
pub type Read<'r> = &'r dyn Fn(&Path) -> Result<String, Unreadable>;

/// A schema document, already decoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// For an inline schema, the rules file that holds it.
    pub path: PathBuf,
    /// For an inline schema, padded so that lines and columns are those of the rules file.
    pub text: String,
}

/// A reason why a schema cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SchemaError {
    pub file: PathBuf,
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub message: String,
    pub help: Option<String>,
}

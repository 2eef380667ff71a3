//! How much a document may ask of the reader.

use std::io::Read;

use super::error::{ParseError, ReadError};
use crate::base::Kind;

const MEBIBYTE: usize = 1 << 20;

/// A document past one of these gets a finding of kind [`Kind::Limit`], and is not checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The bytes of a document. The default is 768 MiB.
    pub size: usize,
    /// How deep elements may nest, and entities. The default is 1,024.
    pub depth: usize,
    /// The bytes that entities and attribute defaults may add to a document. `None`, the default,
    /// allows 32 MiB more than the document's own size.
    pub expansion: Option<usize>,
    /// The attributes of one element. The default is 10,000.
    pub attributes: usize,
    /// The namespace prefixes in force at one element. The default is 1,024.
    pub namespaces: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            size: 768 * MEBIBYTE,
            depth: 1024,
            expansion: None,
            attributes: 10_000,
            namespaces: 1024,
        }
    }
}

impl Limits {
    /// The bytes of a stream, which is left as soon as it proves too long.
    #[doc(hidden)]
    pub fn read(&self, stream: impl Read) -> Result<Vec<u8>, ReadError> {
        self.read_expecting(stream, 0)
    }

    /// Likewise, for a stream that should have `length` bytes. If that is too many, none is read.
    #[doc(hidden)]
    pub fn read_expecting(&self, stream: impl Read, length: usize) -> Result<Vec<u8>, ReadError> {
        self.admit(length)?;
        let mut bytes = Vec::new();
        let mut stream = stream.take((self.size as u64).saturating_add(1));
        (bytes.try_reserve_exact(length).map_err(Into::into))
            .and_then(|()| stream.read_to_end(&mut bytes))
            .map_err(|error| ReadError::unreadable(&error))?;
        self.admit(bytes.len()).map(|()| bytes)
    }

    pub(crate) fn admit(&self, length: usize) -> Result<(), ReadError> {
        if length <= self.size {
            return Ok(());
        }
        let fault = format!("the file is larger than {}", amount(self.size));
        Err(ReadError::whole(
            Kind::Limit,
            ParseError::limit(0, &fault, Some("--max-size")).advice(),
        ))
    }

    pub(crate) fn expansion_for(&self, length: usize) -> usize {
        self.expansion.unwrap_or(length.saturating_add(32 * MEBIBYTE))
    }

    /// `what` is elements or entities.
    pub(crate) fn too_deep(&self, what: &str, offset: usize) -> ParseError {
        let fault = format!("{what} are nested more than {} deep", self.depth);
        ParseError::limit(offset, &fault, Some("--max-depth"))
    }

    pub(crate) fn too_many_attributes(&self, offset: usize) -> ParseError {
        let fault = format!("this element has more than {} attributes", self.attributes);
        ParseError::limit(offset, &fault, Some("--max-attributes"))
    }

    pub(crate) fn too_many_namespaces(&self, offset: usize) -> ParseError {
        let fault = format!("more than {} namespace prefixes are in force here", self.namespaces);
        ParseError::limit(offset, &fault, Some("--max-namespaces"))
    }
}

pub(crate) fn too_much_expansion(allowed: usize, offset: usize) -> ParseError {
    let fault = format!("entities and attribute defaults add more than {}", amount(allowed));
    ParseError::limit(offset, &fault, Some("--max-expansion"))
}

fn amount(bytes: usize) -> String {
    if bytes >= 10 * MEBIBYTE || bytes > 0 && bytes.is_multiple_of(MEBIBYTE) {
        format!("{} MiB", bytes / MEBIBYTE)
    } else {
        format!("{bytes} bytes")
    }
}

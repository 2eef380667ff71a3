//! How a DTD is to be read, and what comes of it.

use std::path::Path;

use super::{Dtd, Error, ExternalId, Resolver};

#[derive(Clone, Copy)]
pub struct Reading<'a> {
    /// The file that the text is from: for messages, and the base of the names in it.
    pub file: &'a Path,
    pub resolver: &'a dyn Resolver,
    /// How many bytes all references to entities may bring in together.
    pub max_expansion: usize,
    /// Whether the document says `standalone="yes"`.
    pub standalone: bool,
    /// Take the habits of SGML, with warnings.
    pub lenient: bool,
}

impl<'a> Reading<'a> {
    pub fn new(file: &'a Path, resolver: &'a dyn Resolver) -> Self {
        Self { file, resolver, max_expansion: 32 << 20, standalone: false, lenient: false }
    }
}

/// A well-formed DTD.
#[derive(Debug, Default)]
pub struct Parsed {
    pub dtd: Dtd,
    /// The offset after the DOCTYPE's `>`, or the length of a DTD file's text.
    pub end: usize,
    /// The external subset and parameter entities that the resolver left unread. As XML demands,
    /// the entities and attributes declared after one of them are left out, unless standalone.
    pub unread: Vec<ExternalId>,
    /// It has no external subset and uses no parameter entity.
    pub self_contained: bool,
    /// How much of [`Reading::max_expansion`] is spent.
    pub expansion: usize,
    /// The validity constraints that the declarations break.
    pub invalid: Vec<Error>,
    /// What lenient reading took.
    pub warnings: Vec<Error>,
}

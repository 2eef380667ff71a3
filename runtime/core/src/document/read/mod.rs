//! From text to a tree, or to the reason why there is none.
//!
//! roxmltree builds the tree. An ordinary document goes straight to it, after a quick [`screen`].
//! Any other is first taken through [`rewrite`], which enforces the limits, checks what roxmltree
//! lets pass, and writes out what a DTD supplies.

mod declaration;
mod entities;
mod markup;
mod references;
mod rewrite;
mod screen;
mod tags;
mod text;
mod wording;

use std::path::Path;

pub use text::Origin;
pub(super) use text::Origins;

use self::declaration::Declaration;
use self::entities::Entities;
use self::markup::{Scanner, Token};
use self::text::Rewritten;
use super::tree::{Provenance, Xml};
use super::{NameTable, Tree};
use crate::base::Kind;
use crate::base::characters::is_space;
use crate::dtd::{self, Dtd, Parsed, Resolver};
use crate::input::{Limits, ParseError, ReadError, foreign, too_much_expansion};

/// How documents are read.
#[derive(Clone, Copy, Default)]
pub struct Reader<'r> {
    pub limits: Limits,
    /// The way to the files that a document names. There is none for a file that is part of the
    /// rules, so its messages suggest no flags.
    pub resolver: Option<&'r dyn Resolver>,
    /// The document's own file, which those names are relative to.
    pub file: Option<&'r Path>,
    /// The DTDs among the schemas. A document's own declarations come before theirs.
    pub dtds: &'r [&'r Dtd],
}

/// The tree of a text that stands by itself, within the default limits.
pub fn parse<'a>(text: &'a str, names: &'a NameTable) -> Result<Tree<'a>, ReadError> {
    Reader::default().parse(text, names)
}

impl Reader<'_> {
    /// The tree of `text`, which is from [`crate::input::decode`].
    pub fn parse<'a>(&self, text: &'a str, names: &'a NameTable) -> Result<Tree<'a>, ReadError> {
        self.build(text, names).map_err(|error| {
            let flag = error.flag.filter(|_| self.resolver.is_some());
            foreign::explain(ParseError { flag, ..error }, text).located(text)
        })
    }

    fn build<'a>(&self, source: &'a str, names: &'a NameTable) -> Result<Tree<'a>, ParseError> {
        let prolog = self.prolog(source)?;
        let is_plain = prolog.doctype.is_none()
            && !prolog.declaration.confuses_roxmltree
            && !self.dtds.iter().copied().any(entities::supplies_anything)
            && screen::is_plain(source, prolog.declaration.end, &self.limits);
        let rewrite = || rewrite::rewrite(source, &prolog, Entities::new(self, &prolog, source));
        let Rewritten { text, origins } = if is_plain { source.into() } else { rewrite()? };
        let xml = Xml::try_new(text, |text| {
            roxmltree::Document::parse(text).map_err(|error| {
                // Our own scanner knows more of what was meant, so it words the faults of syntax.
                let closer = || if is_plain { rewrite().err() } else { None };
                wording::explain(&error, text, &origins, closer)
            })
        })?;
        let is_standalone = prolog.declaration.is_standalone;
        let dtd = prolog.doctype.map(|(_, dtd)| dtd);
        Ok(Tree::new(xml, names, Provenance { source, origins, dtd, is_standalone }))
    }

    fn prolog(&self, text: &str) -> Result<Prolog, ParseError> {
        let declaration = Declaration::of_document(text)?;
        let mut scanner = Scanner::new(text, declaration.end);
        loop {
            let start = scanner.at;
            match scanner.token()? {
                Some(Token::Aside) => {}
                Some(Token::Text(text)) if text.chars().all(is_space) => {}
                Some(Token::Doctype) => {
                    let dtd = self.doctype(text, start, declaration.is_standalone)?;
                    return Ok(Prolog { declaration, doctype: Some((start, dtd)) });
                }
                _ => return Ok(Prolog { declaration, doctype: None }),
            }
        }
    }

    fn doctype(&self, text: &str, start: usize, standalone: bool) -> Result<Parsed, ParseError> {
        let reading = dtd::Reading {
            max_expansion: self.limits.expansion_for(text.len()),
            standalone,
            ..dtd::Reading::new(self.file.unwrap_or(Path::new("")), self.resolver())
        };
        dtd::parse_doctype(text, start, &reading).map_err(|error| {
            let kind = match error.kind {
                dtd::ErrorKind::Expansion => {
                    return too_much_expansion(reading.max_expansion, error.offset);
                }
                dtd::ErrorKind::Limit => Kind::Limit,
                _ => Kind::Malformed,
            };
            let converted =
                ParseError { kind, message: error.message, offset: error.offset, flag: None };
            if error.elsewhere {
                converted.in_file(&error.file, (error.line, error.column))
            } else {
                converted
            }
        })
    }

    fn resolver(&self) -> &dyn Resolver {
        self.resolver.unwrap_or(&dtd::NoFiles)
    }
}

/// What stands before the root element.
struct Prolog {
    declaration: Declaration,
    /// Where the DOCTYPE starts, and what it declares.
    doctype: Option<(usize, Parsed)>,
}

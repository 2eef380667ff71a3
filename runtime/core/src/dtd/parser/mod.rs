//! Reads a DTD into its model, and checks what XML demands of declarations.

mod content;
mod declarations;
mod entities;
mod grammar;
mod input;
mod literals;
mod spaces;
mod subset;
mod wording;

use foldhash::{HashMap, HashSet};

use self::entities::Parameter;
pub use self::entities::entity_text;
use self::grammar::Rule;
use self::input::{Cursor, Frame, Spot, Text};
use super::{
    Declaration, Dtd, Error, ErrorKind, ExternalId, Item, Parsed, Place, Reading, constraints,
};

/// How deep the groups of a content model may nest, and the entities within a value.
pub const MAX_NESTING: usize = 256;

/// Room for that nesting, even in a build that is not optimised.
const STACK: usize = 4 << 20;

/// Further faults of validity and warnings are not listed.
const MOST_LISTED: usize = 100;

/// Reads the DOCTYPE that starts at `offset` in a document, and the files that it names.
///
/// # Errors
/// At the first fault that is not one of validity.
pub fn parse_doctype(text: &str, offset: usize, reading: &Reading<'_>) -> Result<Parsed, Error> {
    Parser::new(text, reading).run(|parser| parser.doctype(offset))
}

/// Reads a DTD file, or else the DOCTYPE that the text starts with.
///
/// # Errors
/// As for [`parse_doctype`].
pub fn parse(text: &str, reading: &Reading<'_>) -> Result<Parsed, Error> {
    match grammar::token(Rule::prolog, text) {
        Some(prolog) => parse_doctype(text, prolog.as_str().len(), reading),
        None => Parser::new(text, reading).run(Parser::file),
    }
}

/// Whether `text` starts with a reference to a general entity.
pub(super) fn starts_with_reference(text: &str) -> bool {
    grammar::token(Rule::general_reference, text).is_some()
}

struct Parser<'t> {
    reading: &'t Reading<'t>,
    parsed: Parsed,
    /// For each of the DTD's files, its text and how far its lines are counted.
    files: Vec<(Text<'t>, Cursor)>,
    /// For an identifier and the file that declares it, the start of what it names.
    loaded: HashMap<(ExternalId, usize), Option<Spot>>,
    /// For each of the DTD's items, its offset in the given text.
    entries: Vec<usize>,
    parameters: HashMap<String, Parameter>,
    frame: Frame<'t>,
    /// The frames that wait for `frame` to end.
    outer: Vec<Frame<'t>>,
    /// The entities of all the frames.
    open: HashSet<String>,
    /// How many of those must hold whole declarations and sections.
    whole: usize,
    frames_made: usize,
    /// The first default value that uses an undeclared entity, which is a fault of form only if
    /// the DTD proves to be self-contained.
    undeclared: Option<Error>,
}

impl<'t> Parser<'t> {
    fn new(text: &'t str, reading: &'t Reading<'t>) -> Self {
        let mut dtd = Dtd::default();
        dtd.files.push(reading.file.to_owned());
        Self {
            reading,
            parsed: Parsed { dtd, self_contained: true, ..Parsed::default() },
            files: vec![(Text::Given(text), Cursor::START)],
            loaded: HashMap::default(),
            entries: Vec::new(),
            parameters: HashMap::default(),
            frame: Frame {
                text: Text::Given(text),
                at: Spot::default(),
                entity: None,
                partial: false,
            },
            outer: Vec::new(),
            open: HashSet::default(),
            whole: 0,
            frames_made: 0,
            undeclared: None,
        }
    }

    fn run(mut self, read: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<Parsed, Error> {
        stacker::maybe_grow(STACK, STACK, || read(&mut self))?;
        if let Some(error) = self.undeclared.filter(|_| self.parsed.self_contained) {
            return Err(error);
        }
        let Parsed { dtd, invalid, .. } = &mut self.parsed;
        for (item, message) in constraints::broken(dtd).take(MOST_LISTED) {
            let place @ Place { line, column, .. } = dtd.items()[item].place;
            invalid.push(Error {
                kind: ErrorKind::Invalid,
                message,
                file: dtd.file(place).to_owned(),
                line,
                column,
                offset: self.entries[item],
                elsewhere: place.file != 0,
            });
        }
        Ok(self.parsed)
    }

    fn declare(&mut self, declaration: Declaration, at: Spot) {
        let (text, cursor) = &mut self.files[at.file];
        *cursor = cursor.moved_to(at.offset_in_file(), text);
        let external = at.external || at.entry.is_some();
        let place = Place { file: at.file, line: cursor.line, column: cursor.column, external };
        self.parsed.dtd.push(Item { declaration, place });
        self.entries.push(at.offset_in_given());
    }

    /// Whether a part was left unread that might have declared any entity or attribute first.
    fn is_in_doubt(&self) -> bool {
        !self.parsed.unread.is_empty() && !self.reading.standalone
    }

    fn error(&self, kind: ErrorKind, at: Spot, message: impl Into<String>) -> Error {
        let (text, cursor) = &self.files[at.file];
        let Cursor { line, column, .. } = cursor.moved_to(at.offset_in_file(), text);
        Error {
            kind,
            message: message.into(),
            file: self.parsed.dtd.files[at.file].clone(),
            line,
            column,
            offset: at.offset_in_given(),
            elsewhere: at.file != 0,
        }
    }

    fn malformed(&self, at: Spot, message: impl Into<String>) -> Error {
        self.error(ErrorKind::Malformed, at, message)
    }

    fn invalid(&mut self, at: Spot, message: impl Into<String>) {
        if self.parsed.invalid.len() < MOST_LISTED {
            let error = self.error(ErrorKind::Invalid, at, message);
            self.parsed.invalid.push(error);
        }
    }

    /// A habit of SGML: a warning in lenient reading, and else an error.
    fn sgml(&mut self, at: Spot, habit: &str, help: &str) -> Result<(), Error> {
        let message = format!("{habit} is SGML, not XML: {help}");
        if !self.reading.lenient {
            return Err(self.malformed(at, message));
        }
        if self.parsed.warnings.len() < MOST_LISTED {
            let warning = self.error(ErrorKind::Sgml, at, message);
            self.parsed.warnings.push(warning);
        }
        Ok(())
    }

    /// Counts `cost` against the limit on expansion.
    fn spend(&mut self, cost: usize, at: Spot) -> Result<(), Error> {
        self.parsed.expansion = self.parsed.expansion.saturating_add(cost);
        let limit = self.reading.max_expansion;
        if self.parsed.expansion <= limit {
            return Ok(());
        }
        let message = format!("the entities of the DTD expand to more than {limit} bytes");
        Err(self.error(ErrorKind::Expansion, at, message))
    }
}

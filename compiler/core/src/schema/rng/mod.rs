//! RELAX NG in either syntax: read, simplified to the runtime's patterns, and checked against
//! the restrictions of the specification.

pub mod compact;
mod datatypes;
mod files;
mod grammars;
mod names;
mod restrictions;
mod simplify;
mod syntax;
mod tag;

use checkxml_runtime_core::base::stack::with_big_stack;
use checkxml_runtime_core::input::Lines;
pub use checkxml_runtime_core::schema::rng::Rng;

use self::syntax::Reader;
use super::{Read, SchemaError, Source};
use crate::locator::Locator;

/// A run reports no more errors of one schema than this.
const MOST_ERRORS: usize = 100;

/// What `source` includes or refers to comes from `read`, which is never given a URL.
pub fn load(
    source: &Source,
    read: Read<'_>,
    locator: &Locator<'_>,
) -> Result<Rng, Vec<SchemaError>> {
    let mut reader = Reader::new(read, locator);
    match with_big_stack(|| compile(&mut reader, source)) {
        Ok(rng) if reader.errors.is_empty() => return Ok(rng),
        Ok(_) => {}
        Err(fatal) => reader.errors.push(fatal),
    }
    reader.errors.sort_by_key(|it| it.place);
    let mut errors = Vec::new();
    for Error { place, message, help, compact_help } in reader.errors {
        let file = reader.files.paths[place.file].clone();
        let help = compact_help.filter(|_| place.is_compact).unwrap_or(help);
        let (line, column) = (Some(place.line), Some(place.column));
        let error = SchemaError { file, line, column, message, help: Some(help) };
        // A file is read again at each reference to it.
        if errors.len() < MOST_ERRORS && !errors.contains(&error) {
            errors.push(error);
        }
    }
    Err(errors)
}

/// Each stage adds its errors to the reader's and leaves out what is wrong, so that the next can
/// still run. Only an error after which nothing can be checked is returned.
fn compile(reader: &mut Reader<'_>, source: &Source) -> Checked<Rng> {
    let start = reader.file(source, "", |reader, root| Ok(reader.pattern(root, None)))?;
    reader.check_references();
    let datatypes = std::mem::take(&mut reader.datatypes).finish(&mut reader.errors);
    let mut errors = Vec::new();
    let simplified = simplify::simplify(reader, start, &mut errors);
    reader.errors.extend(errors);
    let simplified = simplified?;
    reader.errors.extend(restrictions::check(&simplified));
    Ok(Rng::new(simplified.grammar, datatypes))
}

type Checked<T> = Result<T, Error>;

struct Error {
    place: Place,
    message: String,
    help: String,
    /// Replaces a help that speaks of XML, in a file that is in the compact syntax.
    compact_help: Option<String>,
}

impl Error {
    fn or_compact(self, help: impl Into<String>) -> Self {
        Self { compact_help: Some(help.into()), ..self }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    /// An index into the files that were read.
    file: usize,
    line: usize,
    column: usize,
    is_compact: bool,
}

impl Place {
    fn new(file: usize, lines: &mut Lines<'_>, offset: usize, is_compact: bool) -> Self {
        Self { file, line: lines.line(offset), column: lines.column(offset), is_compact }
    }

    fn error(self, message: impl Into<String>, help: impl Into<String>) -> Error {
        Error { place: self, message: message.into(), help: help.into(), compact_help: None }
    }
}

//! Loads W3C XML Schema 1.0 and 1.1 into the runtime's tables.
//!
//! [`documents`] reads the files as [`tag`]s, whose [`syntax`] is checked on the way. [`index`] finds
//! the definition of each name, [`components`] builds the tables, and [`constraints`] checks what
//! only the finished tables can tell. A stage runs only if those before it found no error.

mod components;
mod constraints;
mod documents;
mod error;
mod index;
pub mod pattern;
mod stand_ins;
mod syntax;
mod tag;

use std::path::{Path, PathBuf};

use checkxml_runtime_core::base::stack::with_big_stack;
pub use checkxml_runtime_core::schema::xsd::{Version, Xsd};

pub(super) use self::components::BUILTIN_LISTS;
use self::documents::Set;
use self::error::Problems;
use self::index::Index;
use super::{Read, SchemaError, Source};
use crate::locator::Locator;
use crate::source::without_detours;

const XSD: &str = "http://www.w3.org/2001/XMLSchema";
const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// How a set of schemas is read.
pub struct Loader<'r> {
    /// Gives what the schemas include or import. It is never given a URL.
    pub read: Read<'r>,
    pub locator: Locator<'r>,
    /// Gives the same path for every path of one file. A file is loaded once, and what it includes
    /// is looked for beside its real path.
    pub real_path: &'r dyn Fn(&Path) -> PathBuf,
    /// `None` is XSD 1.0, unless the set needs 1.1.
    pub version: Option<Version>,
}

/// A set that has no errors.
pub struct Loaded {
    /// It still needs an evaluator, if there are `tests`.
    pub xsd: Xsd,
    /// In the order of the tables' own.
    pub tests: Vec<TestSource>,
    /// Of what is read in another way than the schemas ask for.
    pub warnings: Vec<SchemaError>,
}

/// The XPath of an assertion or an alternative, with its static context.
pub struct TestSource {
    pub xpath: String,
    pub kind: TestKind,
    /// The empty prefix is that of unprefixed names of elements and types.
    pub prefixes: Vec<(String, String)>,
    pub file: PathBuf,
    /// The line and the column of its element.
    pub place: (usize, usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TestKind {
    /// It has an element in focus, and `$value`.
    Assertion,
    /// It has only `$value`.
    Facet,
    /// It has only an element in focus.
    Alternative,
}

impl<'r> Loader<'r> {
    /// One that knows of no catalog and no links.
    pub fn new(read: Read<'r>) -> Self {
        Self { read, locator: Locator::default(), real_path: &without_detours, version: None }
    }

    /// Makes one set of `sources`, in which a document's root element picks its declaration.
    pub fn load(&self, sources: &[Source]) -> Result<Loaded, Vec<SchemaError>> {
        with_big_stack(|| {
            let read = |version| Set::read(sources, self, version);
            if let Some(version) = self.version {
                return compile(read(version));
            }
            let (earlier, problems) = read(Version::V1_0);
            if earlier.has_left_out {
                return compile(read(Version::V1_1));
            }
            compile((earlier, problems)).or_else(|errors| match read(Version::V1_1) {
                // A document that is only for 1.0 would hide its errors by being left out.
                (later, _) if later.has_left_out => Err(errors),
                later => compile(later),
            })
        })
    }
}

fn compile((set, mut problems): (Set, Problems)) -> Result<Loaded, Vec<SchemaError>> {
    let stages = |problems: &mut Problems| {
        problems.is_empty().then_some(())?;
        let index = Index::new(&set, problems);
        problems.is_empty().then_some(())?;
        let components = components::build(&index, problems);
        problems.is_empty().then_some(())?;
        let finished = constraints::check(components, problems);
        problems.is_empty().then_some(finished)
    };
    match stages(&mut problems) {
        Some((xsd, tests)) => Ok(Loaded { xsd, tests, warnings: set.placed(problems.warnings) }),
        None => Err(set.placed(problems.errors)),
    }
}

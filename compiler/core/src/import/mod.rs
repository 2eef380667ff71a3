//! Schematron to `.chk`. [`read`] resolves includes and all that is abstract, [`write`] words the
//! result as rules, and [`Imports`] leads from those rules back to the schema.

mod model;
mod origins;
mod places;
mod read;
mod write;
mod xslt;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use checkxml_runtime_core::base::stack::with_big_stack;
pub use origins::Imports;
pub use places::Places;
pub use read::holders;

use self::read::Input;
use crate::diagnostic::Diagnostic;
use crate::files::Unreadable;
use crate::locator::Locator;
use crate::schema::Source;
use crate::schema::rng::compact::Origins;
use crate::source::{Sources, Span};

/// Gives the decoded text of a file.
pub type ReadText<'r> = &'r mut dyn FnMut(&Path) -> Result<String, Unreadable>;

type Checked<T> = Result<T, Diagnostic>;

/// Looking for what was meant takes time in the number of names, so it stops after so many errors.
const MOST_HINTS: usize = 300;

/// The warning about a pattern that a phase names. A run of that phase makes it an error.
const MISSING_PATTERN: &str = "missing-pattern";

/// What became of a schema.
#[derive(Default)]
pub struct Import {
    /// The rules, before the formatter has broken their long lines. Where the schema has an error,
    /// they hold a harmless stand-in, so that the analysis can find the other errors.
    pub rules: String,
    pub places: Places,
    /// File 0 is kept free for the rules, and the schema's own files follow.
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// Of all its rules, whatever the phase.
    pub ids: Vec<String>,
    /// By file, for those whose places are in XML that was made from the compact syntax of RELAX NG.
    pub translated: HashMap<usize, Origins>,
}

/// What the rules are wanted for.
pub struct Request<'a> {
    /// The rule file to be, from which the rules name other files.
    pub home: &'a Path,
    pub locator: &'a Locator<'a>,
    /// If set, the rules are only fit for a run with this `--phase`.
    pub phase: Option<&'a str>,
    /// If not, that phase may be another file's.
    pub is_alone: bool,
    /// Of other files of the run. An id that is made up avoids them.
    pub taken_ids: &'a HashSet<String>,
    /// If not, people will read the rules, and are spared the empty loops that only SVRL needs.
    pub is_for_run: bool,
}

impl<'a> Request<'a> {
    /// For all of the rules.
    pub fn new(home: &'a Path, locator: &'a Locator<'a>, taken_ids: &'a HashSet<String>) -> Self {
        Self { home, locator, phase: None, is_alone: true, taken_ids, is_for_run: true }
    }
}

/// Imports the schema at `path`.
pub fn import(path: &Path, request: &Request<'_>, read: ReadText<'_>) -> Import {
    import_from(Input::File(path), request, read)
}

/// Imports what is embedded in one group of [`holders`], which become the first of its sources. A
/// part is left out if one of the `faulty` places is in it.
pub fn embedded(
    holders: &[Source],
    faulty: &[Span],
    request: &Request<'_>,
    read: ReadText<'_>,
) -> Import {
    import_from(Input::Embedded { holders, faulty }, request, read)
}

fn import_from(input: Input<'_>, request: &Request<'_>, read: ReadText<'_>) -> Import {
    with_big_stack(|| {
        let (mut sources, mut diagnostics) = (Sources::new(&request.locator.folder), Vec::new());
        sources.add(request.home.to_owned(), "");
        let schema = read::schema(input, read, request.locator, &mut sources, &mut diagnostics);
        let written = schema.map(|it| write::rules(&it, request, read, &sources, &mut diagnostics));
        let (draft, ids) = written.unwrap_or_default();
        let (rules, places) = draft.finish();
        // What is abstract or included twice has its errors twice.
        let mut seen = HashSet::new();
        diagnostics.retain(|it| seen.insert((it.span, it.message.clone())));
        Import { rules, places, sources, diagnostics, ids, translated: HashMap::new() }
    })
}

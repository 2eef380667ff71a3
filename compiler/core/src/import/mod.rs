//! Schematron to `.chk`. [`read`] resolves includes and all that is abstract, [`write`] words the
//! result as rules, and [`Places`] leads from those rules back to the schema.

mod model;
mod places;
mod read;
mod write;

use std::collections::HashSet;
use std::path::Path;

use checkxml_runtime_core::base::stack::with_big_stack;
pub use places::Places;

use crate::diagnostic::Diagnostic;
use crate::files::Unreadable;
use crate::source::Sources;

/// Gives the decoded text of a file.
pub type ReadText<'r> = &'r mut dyn FnMut(&Path) -> Result<String, Unreadable>;

type Checked<T> = Result<T, Diagnostic>;

/// Looking for what was meant takes time in the number of names, so it stops after so many errors.
const MOST_HINTS: usize = 300;

/// What became of a schema.
pub struct Import {
    /// The rules, before the formatter has broken their long lines. Where the schema has an error,
    /// they hold a harmless stand-in, so that the analysis can find the other errors.
    pub rules: String,
    pub places: Places,
    /// File 0 is kept free for the rules, and the schema's own files follow.
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn is_schematron(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("sch"))
}

/// Imports the schema at `path` as the rule file `home`, from which the rules name other files.
/// Relative paths start from `folder`.
/// With a `phase`, which is named as for `--phase`, the rules are only fit to run that phase.
pub fn import(
    path: &Path,
    home: &Path,
    folder: &Path,
    phase: Option<&str>,
    read: ReadText<'_>,
) -> Import {
    with_big_stack(|| {
        let (mut sources, mut diagnostics) = (Sources::new(folder), Vec::new());
        sources.add(home.to_owned(), "");
        let schema = read::schema(path, read, &mut sources, &mut diagnostics);
        let draft = schema.map(|it| write::rules(&it, phase, &sources, &mut diagnostics));
        let (rules, places) = draft.unwrap_or_default().finish();
        // What is abstract or included twice has its errors twice.
        let mut seen = HashSet::new();
        diagnostics.retain(|it| seen.insert((it.span, it.message.clone())));
        Import { rules, places, sources, diagnostics }
    })
}

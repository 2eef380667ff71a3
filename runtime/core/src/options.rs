//! The choices that a caller can make about a run: the API's side of the command line's flags.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::input::Limits;
use crate::survey::Survey;

/// How to validate. Start from `Options::default()` and set the fields that matter.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Run only the rules of this `PHASE`, and the checks that stand outside every rule.
    pub phase: Option<String>,
    /// The ids of rules to leave out.
    pub skip: Vec<String>,
    /// Values for `PARAMETER`s, as (name, value).
    pub parameters: Vec<(String, String)>,
    /// The ISO 8601 time that `now()` and `today()` see, instead of the clock's.
    pub now: Option<String>,
    /// List at most this many findings for a document. The verdict and the counts stay true.
    pub max_findings: Option<usize>,
    /// Keep the document's text and attribute values out of the report.
    pub hide_values: bool,
    /// The language of messages, such as `de`, where Schematron gives them in several.
    pub language: Option<String>,
    /// Which engine evaluates paths.
    pub engine: Engine,
    /// Also validate each document against its own DOCTYPE.
    pub check_doctype: bool,
    /// Open the local files that a document names: its external DTD and external entities.
    pub load_dtd: bool,
    /// OASIS XML catalogs. A file that one of them gives for a document's identifier is opened.
    pub catalogs: Vec<PathBuf>,
    /// The folders in which `doc()`, `document()` and `unparsed-text()` may open a file whose name
    /// is only known at run time.
    pub allow_read: Vec<PathBuf>,
    /// How large and how deep a document may be.
    pub limits: Limits,
    /// How many threads may share one large document. With 0, the default, the caller's does it all.
    pub threads: usize,
    /// Read every document in chunks of about this many bytes, where the rules allow it.
    #[doc(hidden)]
    pub chunk_size: Option<usize>,
    /// Time each rule.
    #[doc(hidden)]
    pub profile: bool,
    /// Quote the document's lines in each finding.
    #[doc(hidden)]
    pub excerpts: bool,
    /// Gather what SVRL needs: the rules that fire, the passages of messages, and paths that need no
    /// prefixes.
    #[doc(hidden)]
    pub for_svrl: bool,
    /// Keep the values of the first few times that each check holds. Only the interpreter does.
    #[doc(hidden)]
    pub worked: bool,
    /// What the documents of a run have shown so far. With it, a report has what its document adds.
    #[doc(hidden)]
    pub survey: Option<Arc<Survey>>,
}

/// An engine for paths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The paths as the compiler lowered them.
    #[default]
    Native,
    /// The crate sxd-xpath: a slow, independent second opinion on XPath 1.0 paths.
    Sxd,
}

/// Options that do not fit the rules, such as a phase that they do not declare.
#[derive(Clone, Debug)]
pub struct OptionsError(pub(crate) String);

impl fmt::Display for OptionsError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for OptionsError {}

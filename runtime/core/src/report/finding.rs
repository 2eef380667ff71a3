//! The result of validating one document.

use std::time::Duration;

use crate::base::{Kind, Severity};
use crate::input::Excerpt;
use crate::run::{Fired, Observed};

/// The findings of one document, sorted by position in the document, then in the rules.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The findings, up to the most that the options allow.
    pub findings: Vec<Finding>,
    /// How many findings the document has, listed or not.
    pub finding_count: usize,
    /// All the findings, listed or not, counted by rule, kind and severity.
    #[doc(hidden)]
    pub tallies: Vec<Tally>,
    /// The lenient rules that could not be worked out, also those that another rule's finding names.
    #[doc(hidden)]
    pub stopped: Vec<String>,
    /// For each site of the outline: a check held, or a FORALL matched something. Empty when the
    /// rules did not run.
    #[doc(hidden)]
    pub held: Vec<bool>,
    /// For each site of the outline: a check failed, or a FORALL matched nothing. Likewise.
    #[doc(hidden)]
    pub failed: Vec<bool>,
    /// What else doubts are drawn from.
    #[doc(hidden)]
    pub observed: Observed,
    /// With the option `worked`: checks that held, with their places and values, and no message.
    #[doc(hidden)]
    pub worked: Vec<Finding>,
    /// With the option `profile`: the time taken by each rule id and each stage, such as `(parse)`.
    #[doc(hidden)]
    pub timings: Vec<(String, Duration)>,
    /// How many chunks the document was read in; 0 if it was read whole.
    #[doc(hidden)]
    pub chunks: usize,
    /// With the option `for_svrl`.
    #[doc(hidden)]
    pub fired: Fired,
    /// How long the document took, if the caller has measured that.
    #[doc(hidden)]
    pub time: Duration,
}

impl Report {
    /// Whether the document has no finding of severity [`Severity::Error`].
    pub fn is_valid(&self) -> bool {
        self.tallies.iter().all(|tally| tally.severity != Severity::Error)
    }

    /// Whether the file could not be read, so that nothing is known of the document.
    #[doc(hidden)]
    pub fn is_unreadable(&self) -> bool {
        self.tallies.iter().any(|tally| tally.kind == Kind::Unreadable)
    }

    /// How many findings the options leave out, and the severity of an entry that stands for them.
    pub(super) fn unlisted(&self) -> Option<(usize, Severity)> {
        let count = self.finding_count.checked_sub(self.findings.len()).filter(|it| *it > 0)?;
        Some((count, if self.is_valid() { Severity::Note } else { Severity::Error }))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tally {
    pub rule: Option<String>,
    pub kind: Kind,
    pub severity: Severity,
    pub count: usize,
}

/// One thing that is wrong with a document, or worth knowing about it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What sort of finding this is.
    pub kind: Kind,
    /// Only an error makes the document invalid.
    pub severity: Severity,
    /// The id of the enclosing `RULE`.
    pub rule: Option<String>,
    /// What was found, in a sentence.
    pub message: String,
    /// The rule file that holds the statement, relative to the main rule file's folder.
    pub rule_file: Option<String>,
    /// The statement's line in that file, from 1.
    pub rule_line: Option<usize>,
    /// The line in the document, from 1.
    pub line: Option<usize>,
    /// The column in the document, from 1, in characters.
    pub column: Option<usize>,
    /// The node's place in the tree, such as `/Route[1]/Stop[4]`.
    pub path: Option<String>,
    /// The pass of the innermost `FORALL`, from 1.
    pub iteration: Option<usize>,
    /// Each operand that is not a literal, as (source text, value).
    pub values: Vec<(String, String)>,
    /// Where to read more: the `see` of a Schematron assertion.
    pub see: Option<String>,
    /// The other rules that the same fault has stopped.
    #[doc(hidden)]
    pub also_stopped: Vec<String>,
    /// With the option `for_svrl`: an assertion's passages, each with its number among them.
    #[doc(hidden)]
    pub passages: Vec<(usize, String)>,
    /// Likewise: an index into the report's firings.
    #[doc(hidden)]
    pub firing: Option<usize>,
    /// The statement, as an index into the outline's sites.
    #[doc(hidden)]
    pub site: Option<usize>,
    /// With the option `excerpts`, unless values are hidden.
    #[doc(hidden)]
    pub excerpt: Option<Excerpt>,
}

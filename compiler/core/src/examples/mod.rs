//! Runs the `EXAMPLE`s of a rule set, for `checkxml test` and for the review page.

mod coverage;
mod document;
pub mod report;
mod verdict;

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use checkxml_runtime_core::validator::AssemblyError;
use checkxml_runtime_core::{Finding, Host, Kind, Options, Report, Validator};
pub use coverage::{Coverage, Seen};

use crate::driver::{Analysis, Driver};
use crate::hir::{Document, Example};
use crate::interpret;
use crate::source::Span;

/// With the option `worked`, how many examples keep the values of a rule that holds in them. A
/// thousand rules that hold in a thousand examples would otherwise keep a million.
const WORKED_FOR_A_RULE: usize = 2;

/// What examples are run with.
pub struct Harness<'r> {
    /// For the used files that have examples of their own.
    pub driver: &'r Driver<'r>,
    pub host: Arc<dyn Host>,
    /// For an example that names its document.
    pub validate_file: fn(&Validator, &Path) -> Report,
}

/// Why no example can be run.
#[derive(Debug)]
pub enum Error {
    FaultyRules,
    /// As when the options do not fit the rules.
    Validator(AssemblyError),
}

/// What came of all the examples of a rule set.
pub struct Suite {
    /// The main rule file.
    pub path: PathBuf,
    /// In the order of the text, those of the main file first.
    pub trials: Vec<Trial>,
    pub coverage: Coverage,
}

/// What came of one example.
pub struct Trial {
    pub name: String,
    /// The rule file and line at which it stands.
    pub place: (PathBuf, usize),
    /// The ids after `FAILS`. `None` for `PASSES`.
    pub failing: Option<Vec<String>>,
    /// The file that holds the document, in which the findings have their places.
    pub document: PathBuf,
    /// Where the document stands, if that is in the rule file.
    pub inline: Option<Span>,
    pub report: Report,
    /// Each way in which the findings are not what the example says, as a sentence.
    pub faults: Vec<String>,
    /// What the example gets away with, although its author may not have meant it.
    pub remarks: Vec<String>,
    validator: Validator,
}

impl Harness<'_> {
    pub fn run(&self, analysis: &Analysis, options: &Options) -> Result<Suite, Error> {
        let program = analysis.program.as_ref().ok_or(Error::FaultyRules)?;
        let whole = self.validator(analysis, options.clone())?;
        let mut coverage = Coverage::new(analysis, &program.outline);
        let (mut trials, mut shown) = (Vec::new(), HashMap::new());
        for (file, module) in analysis.hir.modules.iter().enumerate() {
            if module.examples.is_empty() {
                continue;
            }
            let alone = if file == 0 { None } else { self.alone(analysis, file, options)? };
            let (rules, validator) = match &alone {
                Some((rules, validator)) => (rules, validator),
                None => (analysis, &whole),
            };
            let checks = coverage.numbering(rules, validator.outline());
            for example in &module.examples {
                let mut trial = Trial::run(example, analysis, validator, self);
                if trial.is_as_stated() {
                    coverage.add(&checks, &trial.report);
                }
                trial.thin_out(&mut shown);
                trials.push(trial);
            }
        }
        let path = analysis.sources.files.first().map(|it| it.path.clone()).unwrap_or_default();
        Ok(Suite { path, trials, coverage })
    }

    fn validator(&self, analysis: &Analysis, options: Options) -> Result<Validator, Error> {
        let program = analysis.program.clone().ok_or(Error::FaultyRules)?;
        let validator = interpret::validator(program, Arc::clone(&self.host));
        validator
            .and_then(|it| it.with_options(options).map_err(AssemblyError::Options))
            .map_err(Error::Validator)
    }

    /// The examples of a used file know nothing of the rules that use it, so they are for that file by
    /// itself. `None` if it cannot stand alone, or checks nothing: they are then for the whole.
    fn alone(
        &self,
        whole: &Analysis,
        file: usize,
        options: &Options,
    ) -> Result<Option<(Analysis, Validator)>, Error> {
        let path = &whole.sources.files[file].path;
        let rules = Driver { with: Vec::new(), ..self.driver.clone() }.analyse(path);
        let Some(program) = &rules.program else { return Ok(None) };
        if program.schemas.is_empty() && Coverage::new(&rules, &program.outline).checks.is_empty() {
            return Ok(None);
        }
        let mut options = options.clone();
        options
            .parameters
            .retain(|(name, _)| program.outline.parameters.iter().any(|it| it.name == *name));
        let validator = self.validator(&rules, options)?;
        Ok(Some((rules, validator)))
    }
}

/// The files that the examples name.
pub fn files(analysis: &Analysis) -> impl Iterator<Item = PathBuf> {
    analysis.hir.modules.iter().flat_map(|it| &it.examples).filter_map(|example| {
        match &example.document {
            Document::File(name) => {
                Some(document::path(name, &analysis.sources.files[name.span.file]))
            }
            Document::Inline(_) => None,
        }
    })
}

impl Suite {
    pub fn failures(&self) -> usize {
        self.trials.iter().filter(|trial| !trial.is_as_stated()).count()
    }
}

impl Trial {
    fn run(
        example: &Example,
        analysis: &Analysis,
        validator: &Validator,
        harness: &Harness<'_>,
    ) -> Self {
        let file = &analysis.sources.files[example.name.span.file];
        let failing: Option<Vec<String>> =
            example.failing.as_ref().map(|ids| ids.iter().map(|id| id.text.clone()).collect());
        let (document, inline, report) =
            document::validate(&example.document, file, validator, harness);
        Self {
            name: example.name.text.clone(),
            place: (file.path.clone(), file.place(example.name.span.start).0),
            faults: verdict::faults(failing.as_deref(), &report),
            remarks: verdict::remarks(failing.as_deref(), &report),
            failing,
            document,
            inline,
            report,
            validator: validator.clone(),
        }
    }

    pub fn is_as_stated(&self) -> bool {
        self.faults.is_empty()
    }

    pub fn is_unreadable(&self) -> bool {
        self.report.tallies.iter().any(|tally| tally.kind == Kind::Unreadable)
    }

    /// Whether the example says that this rule has a finding.
    pub fn names(&self, id: &str) -> bool {
        self.failing.iter().flatten().any(|named| named == id)
    }

    /// The condition that one of this example's findings is about, as it is written.
    pub fn condition(&self, finding: &Finding) -> Option<&str> {
        Some(&self.validator.outline().sites.get(finding.site?)?.text)
    }

    /// `shown` counts the examples that have kept a rule's values, those that pass apart.
    fn thin_out(&mut self, shown: &mut HashMap<(Option<String>, bool), usize>) {
        let (mut kept, passes) = (HashMap::new(), self.failing.is_none());
        self.report.worked.retain(|check| {
            *kept.entry(check.rule.clone()).or_insert_with(|| {
                let count = shown.entry((check.rule.clone(), passes)).or_default();
                *count += 1;
                *count <= WORKED_FOR_A_RULE
            })
        });
        self.report.worked.shrink_to_fit();
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FaultyRules => formatter.write_str("the rules have errors"),
            Self::Validator(error) => error.fmt(formatter),
        }
    }
}

impl std::error::Error for Error {}

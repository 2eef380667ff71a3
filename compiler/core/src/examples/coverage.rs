//! Which checks the examples have seen to pass, and which to fail.

use std::collections::HashMap;
use std::path::PathBuf;

use checkxml_runtime_core::Report;
use checkxml_runtime_core::outline::{Outline, Site, SiteKind};

use crate::driver::Analysis;

pub struct Coverage {
    /// In the order of the text. Those of the built-in libraries are left out.
    pub checks: Vec<Seen>,
    /// A used file has other numbers when it runs alone, so a check is known by its place.
    numbers: HashMap<Place, usize>,
}

/// A file, a line and a column, and how many earlier sites are there: an assertion of an abstract
/// pattern gives one for each use.
type Place = (PathBuf, usize, usize, usize);

/// One `CHECK`.
pub struct Seen {
    pub path: PathBuf,
    /// The number of that file among the sources.
    pub file: usize,
    pub line: usize,
    pub column: usize,
    pub condition: String,
    pub passed: bool,
    /// It was false. That it could not be worked out does not count.
    pub failed: bool,
}

impl Coverage {
    pub(super) fn new(analysis: &Analysis, outline: &Outline) -> Self {
        let (mut checks, mut numbers) = (Vec::new(), HashMap::new());
        for (site, place) in outline.sites.iter().zip(places(analysis, outline)) {
            // The files of a Schematron schema are sources, but no modules.
            let is_library =
                analysis.hir.modules.get(site.file).is_some_and(|it| it.library.is_some());
            if site.kind == SiteKind::Check && !is_library {
                numbers.insert(place, checks.len());
                checks.push(Seen {
                    path: analysis.sources.files[site.file].path.clone(),
                    file: site.file,
                    column: site.column,
                    line: site.line,
                    condition: site.text.clone(),
                    passed: false,
                    failed: false,
                });
            }
        }
        Self { checks, numbers }
    }

    /// For each site of `outline`, the check that it is.
    pub(super) fn numbering(&self, analysis: &Analysis, outline: &Outline) -> Vec<Option<usize>> {
        let number = |(site, place): (&Site, Place)| {
            self.numbers.get(&place).copied().filter(|_| site.kind == SiteKind::Check)
        };
        outline.sites.iter().zip(places(analysis, outline)).map(number).collect()
    }

    pub(super) fn add(&mut self, numbering: &[Option<usize>], report: &Report) {
        for ((number, held), failed) in numbering.iter().zip(&report.held).zip(&report.failed) {
            if let Some(check) = number.and_then(|number| self.checks.get_mut(number)) {
                check.passed |= held;
                check.failed |= failed;
            }
        }
    }

    /// Each check that was not seen both to pass and to fail, with what is lacking.
    pub fn gaps(&self) -> impl Iterator<Item = (&Seen, &'static str)> {
        self.checks.iter().filter_map(|check| Some((check, check.gap()?)))
    }
}

impl Seen {
    pub fn gap(&self) -> Option<&'static str> {
        match (self.passed, self.failed) {
            (true, true) => None,
            (true, false) => Some("never seen to fail"),
            (false, true) => Some("never seen to pass"),
            (false, false) => Some("never seen to pass or to fail"),
        }
    }
}

fn places<'o>(analysis: &Analysis, outline: &'o Outline) -> impl Iterator<Item = Place> + use<'o> {
    let files: Vec<PathBuf> =
        analysis.sources.files.iter().map(|it| analysis.sources.identity(&it.path)).collect();
    let mut counts: HashMap<_, usize> = HashMap::new();
    outline.sites.iter().map(move |site| {
        let count = counts.entry((files[site.file].clone(), site.line, site.column)).or_default();
        *count += 1;
        (files[site.file].clone(), site.line, site.column, *count - 1)
    })
}

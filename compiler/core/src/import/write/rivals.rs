//! Finds the earlier rules of a pattern that take nodes away from a rule. An index picks the few
//! that are worth comparing, so that a long pattern does not cost the square of its length.

use std::collections::HashMap;
use std::ops::Range;

use super::Writer;
use super::overlap::{Branch, Requirement, Subject};
use super::queries::Parsed;
use crate::diagnostic::Diagnostic;

/// A rule names the earlier ones that it yields to, up to this many. Then it yields to them all.
pub const MOST_RIVALS: usize = 12;

impl Writer<'_> {
    /// For each context, the first of the earlier ones that may match the same node: at most one
    /// more than [`MOST_RIVALS`]. Warns of a context that they leave nothing to.
    pub(super) fn rivals(&mut self, parsed: &[Parsed]) -> Vec<Vec<usize>> {
        let contexts = Vec::from_iter(parsed.iter().map(Branch::all));
        let (mut earlier, mut all) = (Index::default(), Vec::new());
        for (rule, context) in contexts.iter().enumerate() {
            let mut rivals = Vec::from_iter(context.iter().flat_map(|it| earlier.overlapping(it)));
            rivals.sort_unstable();
            rivals.dedup();
            rivals.truncate(MOST_RIVALS + 1);
            all.push(rivals);

            let takes_all = |rival: &usize| {
                context.iter().all(|own| contexts[*rival].iter().any(|it| it.covers(own)))
            };
            if let Some(first) = context.first()
                && context.iter().all(|it| earlier.covering(it, &|_| true).is_some())
            {
                let message =
                    "this rule never applies: earlier rules of its pattern take all its nodes";
                let mut warning = Diagnostic::error(parsed[rule].query.span, message);
                if let Some(only) = earlier.covering(first, &takes_all) {
                    warning =
                        warning.related(parsed[only].query.span, "this one matches them first");
                }
                let warning = warning.help("move it above them, or to a pattern of its own");
                self.diagnostics.push(Diagnostic { warning: Some("shadowed-rule"), ..warning });
            }
            context.iter().for_each(|branch| earlier.add(rule, branch));
        }
        all
    }
}

#[derive(Default)]
struct Index<'p> {
    /// Each with the number of its rule. The other fields hold positions in this list.
    branches: Vec<(usize, &'p Branch<'p>)>,
    subjects: HashMap<Subject<'p>, Fixed<'p>>,
    /// Each branch is filed under just one of its requirements.
    by_requirement: HashMap<Requirement<'p>, Vec<usize>>,
}

/// The branches that fix the value of one subject.
#[derive(Default)]
struct Fixed<'p> {
    by_value: HashMap<&'p str, Vec<usize>>,
    /// All of them, as runs of neighbours, so that the others are quick to list.
    runs: Vec<Range<usize>>,
    count: usize,
}

impl<'p> Index<'p> {
    fn add(&mut self, rule: usize, branch: &'p Branch<'p>) {
        let position = self.branches.len();
        self.branches.push((rule, branch));
        for (subject, value) in branch.fixed_values() {
            let fixed = self.subjects.entry(subject).or_default();
            match fixed.runs.last_mut() {
                Some(run) if run.end > position => continue,
                Some(run) if run.end == position => run.end += 1,
                _ => fixed.runs.push(position..position + 1),
            }
            fixed.by_value.entry(value).or_default().push(position);
            fixed.count += 1;
        }
        let rarest =
            branch.requirements().min_by_key(|it| self.by_requirement.get(it).map_or(0, Vec::len));
        let key = match branch.is_complete {
            true => rarest.unwrap_or(Requirement::None),
            false => Requirement::Source(branch.source),
        };
        self.by_requirement.entry(key).or_default().push(position);
    }

    /// Rules that may overlap with `own`, among them the first [`MOST_RIVALS`] and one more.
    fn overlapping(&self, own: &Branch<'p>) -> Vec<usize> {
        let total = self.branches.len();
        let choices = own.fixed_values().filter_map(|(subject, value)| {
            let fixed = self.subjects.get(&subject)?;
            Some((fixed, fixed.by_value.get(value).map_or(&[][..], Vec::as_slice)))
        });
        // A branch that gives a subject another value cannot overlap.
        let (runs, agreeing) = choices
            .min_by_key(|(fixed, agreeing)| total - fixed.count + agreeing.len())
            .map_or((&[][..], &[][..]), |(fixed, agreeing)| (&fixed.runs[..], agreeing));
        let starts = [0].into_iter().chain(runs.iter().map(|it| it.end));
        let ends = runs.iter().map(|it| it.start).chain([total]);
        let silent = starts.zip(ends).flat_map(|(start, end)| start..end);
        [self.first_rivals(own, agreeing.iter().copied()), self.first_rivals(own, silent)].concat()
    }

    fn first_rivals(&self, own: &Branch<'_>, positions: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut last = None;
        let rules = positions
            .map(|it| self.branches[it])
            .filter(|(rule, it)| it.may_overlap(own) && last.replace(*rule) != Some(*rule));
        rules.map(|(rule, _)| rule).take(MOST_RIVALS + 1).collect()
    }

    /// The first rule that `is_wanted`, and has a branch that matches all that `own` does.
    fn covering(&self, own: &Branch<'p>, is_wanted: &dyn Fn(&usize) -> bool) -> Option<usize> {
        let keys = own.requirements().chain([Requirement::None, Requirement::Source(own.source)]);
        let first = |key| {
            let candidates = self.by_requirement.get(&key)?.iter().map(|it| self.branches[*it]);
            candidates.filter(|(_, it)| it.covers(own)).map(|(rule, _)| rule).find(is_wanted)
        };
        keys.filter_map(first).min()
    }
}

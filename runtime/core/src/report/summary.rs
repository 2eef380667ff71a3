//! The totals of a run: findings by rule, doubts, and time by rule.

use std::collections::BTreeMap;
use std::time::Duration;

use super::subject::Subject;
use super::{Doubt, Report};
use crate::base::escape::terminal;
use crate::base::{Severity, content};
use crate::base::{counted, grouped};
use crate::options::Options;
use crate::outline::Outline;
use crate::outline::watches::DoubtKind;

/// Of each kind of doubt.
const MOST_LISTED: usize = 20;

pub struct Summary<'a> {
    pub documents: usize,
    pub invalid: usize,
    outline: &'a Outline,
    counts: BTreeMap<(Subject, Severity), usize>,
    /// The first doubts of each kind, and how many there are of it.
    doubts: BTreeMap<DoubtKind, (Vec<Doubt>, usize)>,
    skipped: &'a [String],
    timings: BTreeMap<String, Duration>,
}

impl<'a> Summary<'a> {
    pub fn new(outline: &'a Outline, options: &'a Options) -> Self {
        Self {
            documents: 0,
            invalid: 0,
            outline,
            counts: BTreeMap::new(),
            doubts: BTreeMap::new(),
            skipped: &options.skip,
            timings: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, report: &Report) {
        self.documents += 1;
        self.invalid += usize::from(!report.is_valid());
        for tally in &report.tallies {
            let subject = Subject::of(tally.rule.as_deref(), tally.kind, self.outline);
            *self.counts.entry((subject, tally.severity)).or_default() += tally.count;
        }
        for (name, time) in &report.timings {
            *self.timings.entry(name.clone()).or_default() += *time;
        }
    }

    pub fn add_doubt(&mut self, doubt: &Doubt) {
        let (listed, count) = self.doubts.entry(doubt.kind).or_default();
        *count += 1;
        listed.extend((*count <= MOST_LISTED).then(|| doubt.clone()));
    }

    /// Whether a finding or a doubt is a warning.
    pub fn has_warnings(&self) -> bool {
        self.counts.keys().any(|(_, severity)| *severity == Severity::Warning)
            || self
                .doubts
                .values()
                .flat_map(|it| &it.0)
                .any(|it| it.severity() == Severity::Warning)
    }

    /// The first warnings of lint, in the form of [`Self::remarks`].
    pub fn of_lint(&self) -> Vec<(String, String)> {
        let all = &self.outline.warnings;
        let listed = all.iter().take(MOST_LISTED);
        let listed = listed.map(|(name, sentence)| (format!("warning[{name}]"), sentence.clone()));
        let more = all.len().checked_sub(MOST_LISTED).filter(|it| *it > 0);
        let more = more.map(|it| ("note".to_owned(), format!("`checkxml lint` lists {it} more")));
        listed.chain(more).collect()
    }

    /// The doubts and the skipped rules, each with its label, such as `warning[near-miss]`.
    pub fn remarks(&self) -> Vec<(String, String)> {
        let mut remarks = Vec::new();
        for (kind, (listed, count)) in &self.doubts {
            remarks.extend(listed.iter().map(|it| (it.label(), it.sentence())));
            let more =
                format!("{} more of the kind `{}`", grouped(count - listed.len()), kind.as_str());
            remarks.extend((*count > listed.len()).then(|| ("note".to_owned(), more)));
        }
        if !self.skipped.is_empty() {
            remarks.push((
                "note".to_owned(),
                format!("skipped, as --skip asks: {}", self.skipped.join(", ")),
            ));
        }
        remarks
    }

    pub fn text(&self) -> String {
        let mut text = format!(
            "{}: {} valid, {} invalid\n",
            counted(grouped(self.documents), "document"),
            grouped(self.documents - self.invalid),
            grouped(self.invalid)
        );
        text += &self.table();
        text.extend(
            self.remarks().iter().map(|(label, it)| format!("{label}: {}\n", terminal(it))),
        );
        text
    }

    /// A line for each rule and severity that has findings, in the order of the rules.
    fn table(&self) -> String {
        let row = |((subject, severity), &count): (&(Subject, Severity), &usize)| {
            let (name, requirement) = subject.heading(self.outline);
            let requirement = content::clipped(requirement, 100);
            (terminal(name), counted(grouped(count), severity.as_str()), terminal(&requirement))
        };
        let rows: Vec<_> = self.counts.iter().map(row).collect();
        let names = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0).min(40);
        let counts = rows.iter().map(|row| row.1.len()).max().unwrap_or(0);
        let line = |(name, count, requirement): &(String, String, String)| {
            format!("  {name:names$}  {count:counts$}  {requirement}").trim_end().to_owned() + "\n"
        };
        rows.iter().map(line).collect()
    }

    /// The time of each rule, slowest first. Empty unless the run was profiled.
    pub fn profile(&self) -> String {
        let mut rows: Vec<_> = self.timings.iter().collect();
        rows.sort_by_key(|row| std::cmp::Reverse(row.1));
        rows.iter()
            .map(|(name, time)| {
                format!("{:>12.3} ms  {}\n", time.as_secs_f64() * 1e3, terminal(name))
            })
            .collect()
    }
}

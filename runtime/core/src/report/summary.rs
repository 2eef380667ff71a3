//! The totals of a run: findings by rule, FORALLs that never matched, and time by rule.

use std::collections::BTreeMap;
use std::time::Duration;

use super::Report;
use super::subject::Subject;
use crate::base::escape::terminal;
use crate::base::{Severity, content};
use crate::base::{counted, grouped};
use crate::outline::{Outline, SiteKind};

pub struct Summary<'a> {
    pub documents: usize,
    pub invalid: usize,
    outline: &'a Outline,
    counts: BTreeMap<(Subject, Severity), usize>,
    /// For each site: whether it ever held, and whether it ever failed.
    seen: Vec<(bool, bool)>,
    timings: BTreeMap<String, Duration>,
}

impl<'a> Summary<'a> {
    pub fn new(outline: &'a Outline) -> Self {
        let seen = vec![(false, false); outline.sites.len()];
        Self {
            documents: 0,
            invalid: 0,
            outline,
            counts: BTreeMap::new(),
            seen,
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
        for (seen, (held, failed)) in
            self.seen.iter_mut().zip(report.held.iter().zip(&report.failed))
        {
            *seen = (seen.0 | held, seen.1 | failed);
        }
        for (name, time) in &report.timings {
            *self.timings.entry(name.clone()).or_default() += *time;
        }
    }

    /// A sentence for each FORALL or UNIQUE that ran, but matched nothing in any document. Lenient
    /// rules, as Schematron gives them, have many for what is rare: those are named only if none
    /// matched.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let sites = self.outline.sites.iter().zip(&self.seen);
        let loops =
            sites.filter(|(site, _)| matches!(site.kind, SiteKind::Forall | SiteKind::Keys));
        let some_matched = loops.clone().any(|(_, (matched, _))| *matched);
        let unmatched = loops
            .filter(move |(site, seen)| **seen == (false, true) && !(site.lenient && some_matched));
        unmatched.map(|(site, _)| {
            let file = self.outline.files.get(site.file).map_or("", String::as_str);
            let (line, text) = (site.line, &site.text);
            let what = if site.kind == SiteKind::Keys { "CHECK UNIQUE" } else { "FORALL" };
            terminal(&format!(
                "the {what} at {file}:{line} matched nothing in any document: {text}"
            ))
        })
    }

    pub fn text(&self) -> String {
        let mut text = format!(
            "{}: {} valid, {} invalid\n",
            counted(grouped(self.documents), "document"),
            grouped(self.documents - self.invalid),
            grouped(self.invalid)
        );
        text += &self.table();
        text.extend(self.notes().map(|note| format!("note: {note}\n")));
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

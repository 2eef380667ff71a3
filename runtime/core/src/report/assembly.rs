//! Makes a document's report from the drafts of its findings, or from the error in reading it.

use std::collections::{BTreeMap, BTreeSet};

use super::{Finding, Report, Tally};
use crate::base::{Severity, content};
use crate::document::Tree;
use crate::input::{Lines, Places, ReadError};
use crate::options::Options;
use crate::outline::Outline;
use crate::run::Drafts;

impl Drafts {
    pub fn into_report<'a>(
        mut self,
        tree: &'a Tree<'a>,
        outline: &Outline,
        options: &Options,
    ) -> Report {
        self.place(tree);
        let source = if self.kept.is_empty() { "" } else { tree.source() };
        self.report(&mut Lines::new(source), outline, options)
    }

    /// The drafts are placed, and in order.
    pub(crate) fn report(
        mut self,
        lines: &mut dyn Places,
        outline: &Outline,
        options: &Options,
    ) -> Report {
        let mut report = Report { fired: std::mem::take(&mut self.fired), ..Report::default() };
        let id = |rule: usize| &outline.rules[rule].id;
        report.stopped = self.repeats.stopped().into_iter().map(id).cloned().collect();
        for (rule, kind) in self.repeats.reported() {
            *self.counts.entry((rule, kind, Severity::Error)).or_default() += 1;
        }
        // The blocks that share an id share a tally.
        let mut numbers = BTreeMap::new();
        for ((rule, kind, severity), count) in std::mem::take(&mut self.counts) {
            let id = rule.map(|rule| &outline.rules[rule].id);
            let number = *numbers.entry((id, kind, severity)).or_insert_with(|| {
                report.tallies.push(Tally { rule: id.cloned(), kind, severity, count: 0 });
                report.tallies.len() - 1
            });
            report.tallies[number].count += count;
            report.finding_count += count;
        }
        for mut draft in self.kept {
            let mut seen = BTreeSet::from_iter(draft.rule.map(id));
            let others = self.repeats.stopped_by(&draft).map(id).filter(|it| seen.insert(it));
            let also_stopped = Vec::from_iter(others.cloned());
            if !also_stopped.is_empty() {
                let others = also_stopped.join(", ");
                draft.message +=
                    &format!(". For the same reason, these were not checked: {others}");
            }
            let shown = |text: &str| {
                content::with_lines(&content::resolved(text, options.hide_values), |at| {
                    lines.line(at)
                })
            };
            let message = shown(&draft.message);
            let values = draft.values.into_iter().map(|(source, value)| (source, shown(&value)));
            let values = values.collect();
            let passages = draft.passages.iter().map(|(number, text)| (*number, shown(text)));
            let passages = passages.collect();
            let site = draft.site.map(|site| &outline.sites[site]);
            report.findings.push(Finding {
                kind: draft.kind,
                severity: draft.severity,
                rule: draft.rule.map(|rule| outline.rules[rule].id.clone()),
                message,
                rule_file: site.map(|site| outline.files[site.file].clone()),
                rule_line: site.map(|site| site.line),
                line: Some(lines.line(draft.offset)),
                column: Some(lines.column(draft.offset)),
                path: Some(draft.path),
                iteration: draft.iteration,
                values,
                see: site.and_then(|site| site.assertion()?.see.clone()),
                also_stopped,
                passages,
                firing: draft.firing,
                site: draft.site,
                excerpt: (options.excerpts && !options.hide_values)
                    .then(|| lines.excerpt(draft.offset))
                    .flatten(),
            });
        }
        report
    }
}

impl Report {
    /// The report on a document that has no tree.
    #[doc(hidden)]
    pub fn unread(error: ReadError, options: &Options) -> Self {
        let tally = Tally { rule: None, kind: error.kind, severity: Severity::Error, count: 1 };
        let mut report = Self { finding_count: 1, tallies: vec![tally], ..Self::default() };
        let finding = Finding {
            kind: error.kind,
            severity: Severity::Error,
            rule: None,
            message: content::resolved(&error.message, options.hide_values),
            rule_file: None,
            rule_line: None,
            line: error.place.map(|(line, _)| line),
            column: error.place.map(|(_, column)| column),
            path: None,
            iteration: None,
            values: Vec::new(),
            see: None,
            also_stopped: Vec::new(),
            passages: Vec::new(),
            firing: None,
            site: None,
            excerpt: error.excerpt.filter(|_| options.excerpts && !options.hide_values),
        };
        report.findings.extend((options.max_findings != Some(0)).then_some(finding));
        report
    }
}

//! The HTML page's view by document: each one's verdict, and its findings in the order of its lines.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::{MOST_LISTED, Text, UNFOLDED, badges, left_out};
use crate::base::{Severity, counted, grouped};
use crate::report::Report;

/// A document with more findings than this starts folded.
const MOST_UNFOLDED_ROWS: usize = 100;

/// The documents that have findings.
#[derive(Default)]
pub(super) struct Documents {
    listed: Vec<Entry>,
    total: usize,
}

struct Entry {
    heading: Markup,
    table: Markup,
    rows: usize,
}

impl Documents {
    /// The anchor of the document that is added next, unless the list is full.
    pub fn next_id(&self) -> Option<String> {
        (self.listed.len() < MOST_LISTED).then(|| format!("document-{}", self.listed.len() + 1))
    }

    /// `rows` are those of its findings that the page lists.
    pub fn add(
        &mut self,
        file: &str,
        report: &Report,
        counts: &BTreeMap<Severity, usize>,
        rows: &[Markup],
    ) {
        self.total += 1;
        let Some(id) = self.next_id() else { return };
        let (mood, verdict) =
            if report.is_valid() { ("valid", "valid") } else { ("error", "invalid") };
        let heading = html! { b { (Text(file)) } " is " span class=(mood) { (verdict) } " " (badges(counts)) };
        // A browser unfolds the entry for a link only if the link's target is inside it.
        let table = html! {
            div id=(id) {
                @if !rows.is_empty() {
                    table {
                        tr { th { "Line" } th { "Severity" } th { "Rule" } th { "Finding" } } "\n"
                        @for row in rows { (row) }
                    }
                }
                (left_out(report.finding_count.saturating_sub(rows.len())))
            }
        };
        self.listed.push(Entry { heading, table, rows: rows.len() });
    }

    /// `checked` is how many documents the run had.
    pub fn render(&self, checked: usize) -> Markup {
        let is_open = |entry: &Entry| self.total <= UNFOLDED && entry.rows <= MOST_UNFOLDED_ROWS;
        let others = checked.saturating_sub(self.total);
        html! {
            @for entry in &self.listed {
                // As XML, the page needs a value for every attribute.
                details.document open=[is_open(entry).then_some("open")] {
                    summary { (entry.heading) } (entry.table)
                } "\n"
            }
            (left_out(self.total - self.listed.len()))
            @if others > 0 {
                p.remark { (counted(grouped(others), "other document")) " had no findings." } "\n"
            }
        }
    }
}

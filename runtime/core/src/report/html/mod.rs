//! The HTML report: one page with no script and nothing to fetch, with the findings grouped by rule.

mod finding;

use std::collections::BTreeMap;

use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

use super::Report;
use super::subject::Subject;
use super::summary::Summary;
use crate::base::escape::{markup, terminal};
use crate::base::{Severity, counted, grouped};
use crate::options::Options;
use crate::outline::Outline;

/// The most findings of one rule, and the most documents, that a page lists. Grouping holds them in
/// memory, and a browser would not cope with many more.
const MOST_LISTED: usize = 10_000;
/// The rest are folded away in batches, which the browser lays out only when they are opened.
const UNFOLDED: usize = 5;
const BATCH: usize = 500;

/// The page is also XML, and maud does not close an empty element as XML needs.
const METADATA: PreEscaped<&str> = PreEscaped(
    "<meta charset=\"utf-8\"/>\n\
     <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n\
     <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n",
);

#[derive(Default)]
pub struct Page {
    groups: BTreeMap<Subject, Group>,
    /// Table rows for the documents that have findings, and how many those are.
    documents: (Vec<Markup>, usize),
    first_file: Option<String>,
    /// The flags that bear on the verdict, which a reader of the page did not see typed.
    flags: Vec<String>,
}

#[derive(Default)]
struct Group {
    counts: BTreeMap<Severity, usize>,
    documents: usize,
    listed: Vec<Markup>,
}

impl Page {
    pub fn new(options: &Options) -> Self {
        let phase = options.phase.iter().map(|name| format!("--phase {name}"));
        let set = options.parameters.iter().map(|(name, value)| format!("--set {name}={value}"));
        let now = options.now.iter().map(|time| format!("--now {time}"));
        Self { flags: phase.chain(set).chain(now).collect(), ..Self::default() }
    }

    pub fn add(&mut self, file: &str, report: &Report, outline: &Outline) {
        self.first_file.get_or_insert_with(|| file.to_owned());
        let subject = |rule: &Option<String>, kind| Subject::of(rule.as_deref(), kind, outline);
        let (mut counts, mut subjects) = (BTreeMap::new(), Vec::new());
        for tally in &report.tallies {
            let subject = subject(&tally.rule, tally.kind);
            let group = self.groups.entry(subject).or_default();
            *group.counts.entry(tally.severity).or_default() += tally.count;
            *counts.entry(tally.severity).or_default() += tally.count;
            group.documents += usize::from(!subjects.contains(&subject));
            subjects.push(subject);
        }
        for found in &report.findings {
            let group = self.groups.entry(subject(&found.rule, found.kind)).or_default();
            if group.listed.len() < MOST_LISTED {
                group.listed.push(finding::card(file, found, outline));
            }
        }
        let (rows, total) = &mut self.documents;
        *total += usize::from(!counts.is_empty());
        if !counts.is_empty() && rows.len() < MOST_LISTED {
            let verdict = if report.is_valid() { "Valid" } else { "Invalid" };
            rows.push(
                html! { tr { td { (Text(file)) } td { (verdict) } td { (badges(&counts)) } } "\n" },
            );
        }
    }

    pub fn render(&self, summary: &Summary, outline: &Outline) -> Markup {
        let rules = outline.files.first().map(String::as_str);
        let title = Text(outline.title.as_deref().or(rules).unwrap_or("Validation report"));
        let (mood, verdict) = verdict(summary, self.first_file.as_deref().unwrap_or_default());
        html! {
            (DOCTYPE) "\n"
            html lang="en" { "\n"
                head { "\n"
                    (METADATA)
                    title { (title) ": " (Text(&verdict)) } "\n"
                    style { "\n" (PreEscaped(include_str!("page.css"))) } "\n"
                } "\n"
                body id="top" { "\n"
                    header { h1 { (title) } p class={ "verdict " (mood) } { (Text(&verdict)) } } "\n"
                    main { "\n" (self.content(summary, outline)) } "\n"
                    footer {
                        "checkxml " (env!("CARGO_PKG_VERSION"))
                        " with the rules " (Text(rules.unwrap_or_default()))
                        " (SHA-256 " (Text(&outline.fingerprint)) ")"
                    } "\n"
                } "\n"
            } "\n"
        }
    }

    fn content(&self, summary: &Summary, outline: &Outline) -> Markup {
        let (rows, total) = &self.documents;
        html! {
            @if !self.flags.is_empty() {
                p.remark { "Checked with " code { (Text(&self.flags.join(" "))) } } "\n"
            }
            @for note in summary.notes() { p.remark { "Note: " (Text(&note)) } "\n" }
            @if self.groups.is_empty() { p { "There are no findings." } } @else { (self.overview(outline)) }
            "\n"
            @if summary.documents > 1 && !rows.is_empty() {
                details {
                    summary { (counted(grouped(*total), "document")) " with findings" }
                    table {
                        tr { th { "Document" } th { "Verdict" } th { "Findings" } } "\n"
                        @for row in rows { (row) }
                    }
                    (left_out(total - rows.len()))
                } "\n"
            }
            @for (index, (subject, group)) in self.groups.iter().enumerate() {
                (group.section(index, subject.heading(outline)))
            }
        }
    }

    fn overview(&self, outline: &Outline) -> Markup {
        html! {
            table.rules {
                tr { th { "Rule" } th { "Requirement" } th { "Findings" } th { "Documents" } } "\n"
                @for (index, (subject, group)) in self.groups.iter().enumerate() {
                    @let (name, meaning) = subject.heading(outline);
                    tr {
                        td { a href={ "#group-" (index) } { (Text(name)) } }
                        td { (Text(meaning)) }
                        td { (badges(&group.counts)) }
                        td { (grouped(group.documents)) }
                    } "\n"
                }
            }
        }
    }
}

impl Group {
    fn section(&self, index: usize, (name, meaning): (&str, &str)) -> Markup {
        let (listed, total) = (self.listed.len(), self.counts.values().sum::<usize>());
        // The first batch is short by the unfolded ones, so that the others start at round numbers.
        let batches = (0..listed).step_by(BATCH).map(|it| it.max(UNFOLDED)..listed.min(it + BATCH));
        html! {
            section id={ "group-" (index) } {
                div.heading {
                    h2 { b { (Text(name)) } " " (Text(meaning)) }
                    (badges(&self.counts))
                    a href="#top" { "Top" }
                } "\n"
                @for card in self.listed.iter().take(UNFOLDED) { (card) }
                @for batch in batches.filter(|batch| !batch.is_empty()) {
                    details.batch {
                        summary {
                            @if batch.len() == 1 { "Finding " } @else { "Findings " (grouped(batch.start + 1)) " to " }
                            (grouped(batch.end))
                        } "\n"
                        @for card in &self.listed[batch] { (card) }
                    } "\n"
                }
                (left_out(total.saturating_sub(listed)))
            } "\n"
        }
    }
}

/// The class and the words of the banner.
fn verdict(summary: &Summary, first_file: &str) -> (&'static str, String) {
    let all = grouped(summary.documents);
    let words = match (summary.documents, summary.invalid) {
        (1, 0) => format!("{first_file} is valid"),
        (1, _) => format!("{first_file} is invalid"),
        (_, 0) => format!("All {all} documents are valid"),
        (documents, invalid) if documents == invalid => format!("All {all} documents are invalid"),
        (_, 1) => format!("1 of {all} documents is invalid"),
        (_, invalid) => format!("{} of {all} documents are invalid", grouped(invalid)),
    };
    (if summary.invalid == 0 { "valid" } else { "error" }, words)
}

fn badges(counts: &BTreeMap<Severity, usize>) -> Markup {
    html! {
        @for (severity, count) in counts {
            @let name = severity.as_str();
            span class={ "badge " (name) } { (counted(grouped(*count), name)) } " "
        }
    }
}

fn left_out(count: usize) -> Markup {
    html! {
        @if count > 0 {
            p.remark {
                (grouped(count)) " more not shown. " code { "--format json" } " without "
                code { "--max-findings" } " lists them all."
            }
        }
    }
}

/// A user's text. maud alone would let control and bidirectional characters through.
struct Text<'t>(&'t str);

impl Render for Text<'_> {
    fn render_to(&self, page: &mut String) {
        page.push_str(&markup(&terminal(self.0)));
    }
}

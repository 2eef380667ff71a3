//! The HTML report: one page with no script and nothing to fetch, which can be read by rule or by
//! document.

mod documents;
mod finding;

use std::collections::BTreeMap;

use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

use self::documents::Documents;
use super::Report;
use super::subject::Subject;
use super::summary::Summary;
use crate::base::escape::{markup, terminal};
use crate::base::{Severity, counted, grouped};
use crate::host::Host;
use crate::options::Options;
use crate::outline::Outline;
use crate::value::Date;

/// The most findings of one rule, and the most documents, that a page lists. Grouping holds them in
/// memory, and a browser would not cope with many more.
const MOST_LISTED: usize = 10_000;
/// The rest are folded away in batches, which the browser lays out only when they are opened.
const UNFOLDED: usize = 5;
const BATCH: usize = 500;

/// The page is also XML, and maud does not close an empty element as XML needs.
pub(super) const METADATA: PreEscaped<&str> = PreEscaped(
    "<meta charset=\"utf-8\"/>\n\
     <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n\
     <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n",
);

pub struct Page {
    groups: BTreeMap<Subject, Group>,
    documents: Documents,
    /// How many findings the groups list.
    cards: usize,
    /// The day that `today()` gives as the run starts.
    date: Date,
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
    pub fn new(options: &Options, host: &dyn Host) -> Self {
        let phase = options.phase.iter().map(|name| format!("--phase {name}"));
        let set = options.parameters.iter().map(|(name, value)| format!("--set {name}={value}"));
        let now = options.now.iter().map(|time| format!("--now {time}"));
        let given = options.now.as_deref().and_then(Date::parse);
        Self {
            groups: BTreeMap::new(),
            documents: Documents::default(),
            cards: 0,
            date: given.unwrap_or_else(|| Date::from_unix_time(host.unix_time())).without_time(),
            first_file: None,
            flags: phase.chain(set).chain(now).collect(),
        }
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
        let (document, mut rows) = (self.documents.next_id(), Vec::new());
        for found in &report.findings {
            let group = self.groups.entry(subject(&found.rule, found.kind)).or_default();
            if group.listed.len() < MOST_LISTED {
                self.cards += 1;
                let id = format!("finding-{}", self.cards);
                group.listed.push(finding::card(&id, file, document.as_deref(), found, outline));
                rows.push(finding::row(&id, found));
            }
        }
        if !counts.is_empty() {
            self.documents.add(file, report, &counts, &rows);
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
        html! {
            p.remark {
                "Checked on " time { (self.date) }
                @if !self.flags.is_empty() { " with " code { (Text(&self.flags.join(" "))) } }
            } "\n"
            @for (label, it) in summary.of_lint().into_iter().chain(summary.remarks()) {
                p.remark { b { (label) } ": " (Text(&it)) } "\n"
            }
            @if self.groups.is_empty() { p { "There are no findings." } } @else { (self.findings(summary, outline)) }
            "\n"
        }
    }

    fn findings(&self, summary: &Summary, outline: &Outline) -> Markup {
        html! {
            (views("by-rule"))
            (self.overview(outline)) "\n"
            @for (index, (subject, group)) in self.groups.iter().enumerate() {
                (group.section(index, subject.heading(outline)))
            }
            (views("by-document"))
            (self.documents.render(summary.documents))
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

/// The tabs above the view `current`, which lead to both views.
fn views(current: &str) -> Markup {
    html! {
        nav id=(current) {
            @for (id, name) in [("by-rule", "By rule"), ("by-document", "By document")] {
                a href={ "#" (id) } aria-current=[(id == current).then_some("true")] { (name) }
            }
        } "\n"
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

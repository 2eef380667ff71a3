//! The top of the page: which rules these are, what needs attention, and the contents.

use maud::{Markup, html};

use super::rule::{requirement, severity};
use super::{Page, anchor, prose};
use crate::diagnostic::counted;
use crate::hir::Module;
use crate::html::{joined, text, void};
use crate::review::Rule;

/// More rules than this are listed in batches, which open on request.
const BATCH: usize = 50;

impl Page<'_> {
    pub(super) fn header(&self) -> Markup {
        let review = self.review;
        let rules = counted(review.rules.iter().filter(|it| it.id.is_some()).count(), "rule");
        let size = match review.since {
            Some(_) => format!("{rules} changed"),
            None => format!("{rules}, {}", counted(self.suite.coverage.checks.len(), "check")),
        };
        let kind = if review.since.is_some() { "Changes for review" } else { "Rules for review" };
        html! {
            header {
                p.kind { (kind) }
                h1 { (text(&review.title)) }
                dl {
                    dt { "Rules" } dd { (text(&review.version.file)) ": " (size) }
                    dt { "Examples" } dd { (self.tested()) }
                    dt { "Fingerprint" }
                    dd {
                        code.fingerprint { (review.version.fingerprint) }
                        small {
                            "It covers the rules and all that they include. A validator that is \
                             built from them prints it for " code { "--version" } "."
                        }
                    }
                    @if let Some(older) = &review.since {
                        dt { "Compared with" }
                        dd {
                            (text(&older.file)) (void(html! { br; }))
                            code.fingerprint { (older.fingerprint) }
                        }
                    }
                    dt { "Made by" }
                    dd { "checkxml " (env!("CARGO_PKG_VERSION")) ", from the rules themselves" }
                }
                (self.notices())
            }
        }
    }

    fn tested(&self) -> String {
        let (total, checks) = (self.suite.trials.len(), &self.suite.coverage.checks);
        if total == 0 {
            return "None".to_owned();
        }
        let covered = checks.len() - self.suite.coverage.gaps().count();
        format!(
            "{} of {total} behave as stated. They show {covered} of {} both passing and failing.",
            total - self.suite.failures(),
            counted(checks.len(), "check")
        )
    }

    /// What a reader must not sign without having seen.
    fn notices(&self) -> Markup {
        let files = |wanted: &dyn Fn(&Module) -> bool| {
            let mut modules = self.analysis.hir.modules.iter().filter(|it| wanted(it)).peekable();
            modules.peek().is_some().then(|| joined(modules.map(|it| text(&it.name)), ", "))
        };
        let (failures, warnings) = (self.suite.failures(), self.analysis.diagnostics.len());
        html! {
            @for xpath_two in [false, true] {
                @if let Some(files) = files(&|it| it.lenient.is_some() && it.xpath_two.is_some() == xpath_two) {
                    p.notice.warning {
                        b { "Some safeguards are off." } " "
                        code { "LENIENT PATHS" } " stands in " (files) ". There, "
                        @if !xpath_two { "text that is no number may go unreported, and " }
                        "the wrong kind of document may pass unchecked."
                    }
                }
            }
            @if let Some(files) = files(&|it| it.xpath_two.is_some()) {
                p.notice.warning {
                    b { "Paths follow XPath 2.0." } " " code { "XPATH 2" } " stands in " (files)
                    ". There, a calculation with a missing value has no result, and two parts of \
                     the document are compared as text."
                }
            }
            @if failures > 0 {
                p.notice.error {
                    b { "The rules disagree with " (counted(failures, "example")) "." }
                    " See " a href="#examples" { "Examples" } "."
                }
            }
            @if warnings > 0 {
                p.notice.warning {
                    b { "checkxml has " (counted(warnings, "warning")) " about these rules." }
                    " See " a href="#warnings" { "Warnings" } "."
                }
            }
        }
    }

    pub(super) fn contents(&self, headings: &[&str]) -> Markup {
        let rules: Vec<(usize, &Rule)> = self.review.rules.iter().enumerate().collect();
        html! {
            nav #contents {
                h2 { "Contents" }
                ol { @for it in headings { li { a href={ "#" (anchor(it)) } { (it) } } } }
                @for batch in rules.chunks(BATCH) {
                    @if rules.len() > BATCH {
                        details.batch {
                            summary { (label(batch[0].1)) " to " (label(batch[batch.len() - 1].1)) }
                            (index(batch))
                        }
                    } @else {
                        (index(batch))
                    }
                }
            }
        }
    }
}

fn index(rules: &[(usize, &Rule)]) -> Markup {
    html! {
        table {
            thead { tr { th { "Rule" } th { "Requirement" } th { "If broken" } } }
            @for (number, rule) in rules {
                tr {
                    td { a href={ "#rule-" (number) } { (label(rule)) } }
                    td { (requirement(rule)) (prose::change(rule.change)) }
                    td { (severity(rule.severity)) }
                }
            }
        }
    }
}

pub(super) fn label(rule: &Rule) -> Markup {
    text(rule.id.as_deref().unwrap_or("No rule"))
}

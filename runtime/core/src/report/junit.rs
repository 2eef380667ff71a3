//! The JUnit report: a suite of one test for each document.

use super::{Doubt, Report, text};
use crate::base::escape::{markup, terminal};
use crate::base::grouped;
use crate::base::{Severity, counted};
use crate::outline::Outline;

pub const OPENING: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n";
pub const CLOSING: &str = "</testsuites>\n";

/// Up to its [`ending`].
pub fn suite(file: &str, report: &Report, outline: &Outline) -> String {
    let findings = markup(&text::findings(file, report, outline, false));
    let body = if report.is_valid() {
        format!("<system-out>{findings}</system-out>")
    } else {
        let first = report.findings.iter().find(|finding| finding.severity == Severity::Error);
        let count = counted(grouped(report.finding_count), "finding");
        let message =
            markup(&first.map_or(count.clone(), |first| format!("{} ({count})", first.message)));
        format!("<failure type=\"invalid\" message=\"{message}\">{findings}</failure>")
    };
    let (name, failures) = (markup(file), u8::from(!report.is_valid()));
    format!(
        "<testsuite name=\"{name}\" tests=\"1\" failures=\"{failures}\" errors=\"0\"><testcase name=\"{name}\" classname=\"checkxml\">{body}</testcase>"
    )
}

pub fn ending(doubts: &[Doubt]) -> String {
    let line = |doubt: &Doubt| {
        markup(&terminal(&format!("{}: {}", doubt.label(), doubt.sentence()))) + "\n"
    };
    match doubts {
        [] => "</testsuite>\n".to_owned(),
        _ => format!(
            "<system-err>{}</system-err></testsuite>\n",
            String::from_iter(doubts.iter().map(line))
        ),
    }
}

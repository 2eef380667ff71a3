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
        // JUnit keeps `error` for a test that could not be run.
        let (tag, kind) =
            if report.is_unreadable() { ("error", "unreadable") } else { ("failure", "invalid") };
        format!("<{tag} type=\"{kind}\" message=\"{message}\">{findings}</{tag}>")
    };
    let errors = u8::from(report.is_unreadable());
    let failures = u8::from(!report.is_valid()) - errors;
    let shared = format!(
        "name=\"{0}\" file=\"{0}\" time=\"{1:.3}\"",
        markup(file),
        report.time.as_secs_f64()
    );
    format!(
        "<testsuite {shared} tests=\"1\" failures=\"{failures}\" errors=\"{errors}\">\
         <testcase {shared} classname=\"checkxml\">{body}</testcase>"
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

//! What `checkxml test` prints: text, or JUnit's XML.

use std::path::Path;

use checkxml_runtime_core::base::escape::{markup, terminal};
use checkxml_runtime_core::report::format::Format;

use super::{Suite, Trial};
use crate::diagnostic::counted;

/// Of the findings that an example should not have. One wrong rule can give thousands.
const MOST_FINDINGS: usize = 10;

pub fn text(suite: &Suite, color: bool) -> String {
    let paint = |hue: u8, word: &str| match color {
        true => format!("\x1b[1;{hue}m{word}\x1b[0m"),
        false => word.to_owned(),
    };
    let mut text = String::new();
    for trial in &suite.trials {
        let (name, place) = (terminal(&trial.name), place(&trial.place.0, trial.place.1));
        text += &match trial.is_as_stated() {
            true => format!("{}      {name}\n", paint(32, "ok")),
            false => format!("{}  {name} ({place})\n", paint(31, "FAILED")),
        };
        text.extend(sentences(trial).map(|sentence| format!("        {sentence}\n")));
        let findings = surprises(trial, color);
        if !findings.is_empty() {
            text += &format!("\n{findings}");
        }
    }
    let (total, failures) = (suite.trials.len(), suite.failures());
    format!(
        "{}\n\n{}: {}: {} ok, {failures} failed\n{}",
        text.trim_end(),
        terminal(&suite.path.to_string_lossy()),
        counted(total, "example"),
        total - failures,
        coverage(suite)
    )
}

/// A suite for each rule set, and a test for each example. If `needs_coverage`, that is a test too.
/// So is each of `unusable`, the rule sets that could not be tried, each with the reason.
pub fn junit(suites: &[Suite], unusable: &[(&Path, String)], needs_coverage: bool) -> String {
    let mut xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n".to_owned();
    for suite in suites {
        let class = markup(&suite.path.to_string_lossy());
        let mut cases: Vec<String> = suite.trials.iter().map(|it| case(it, &class)).collect();
        let errors = suite.trials.iter().filter(|it| it.is_unreadable()).count();
        let mut failures = suite.failures() - errors;
        let (gaps, coverage) = (suite.coverage.gaps().count(), markup(&coverage(suite)));
        if needs_coverage {
            failures += usize::from(gaps > 0);
            let message = format!("{} not seen both to pass and to fail", counted(gaps, "check"));
            let failure =
                format!("<failure type=\"coverage\" message=\"{message}\">{coverage}</failure>");
            let body = if gaps > 0 { &failure } else { "" };
            cases.push(format!(
                "<testcase name=\"(coverage)\" classname=\"{class}\">{body}</testcase>\n"
            ));
        }
        xml += &format!(
            "<testsuite name=\"{class}\" tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\">\n\
             {}<system-out>{coverage}</system-out>\n</testsuite>\n",
            cases.len(),
            cases.concat()
        );
    }
    for (path, reason) in unusable {
        let (name, reason) = (markup(&path.to_string_lossy()), markup(reason));
        xml += &format!(
            "<testsuite name=\"{name}\" tests=\"1\" failures=\"0\" errors=\"1\">\n\
             <testcase name=\"(rules)\" classname=\"{name}\"><error type=\"rules\" message=\"{reason}\"/></testcase>\n\
             </testsuite>\n"
        );
    }
    xml + "</testsuites>\n"
}

fn case(trial: &Trial, class: &str) -> String {
    let lines: String = sentences(trial).map(|sentence| sentence + "\n").collect();
    let details = markup(&(lines + &surprises(trial, false)));
    let tag = if trial.is_unreadable() { "error" } else { "failure" };
    let body = if !trial.is_as_stated() {
        let message = markup(&trial.faults.join("; "));
        format!("<{tag} type=\"example\" message=\"{message}\">{details}</{tag}>")
    } else if details.is_empty() {
        details
    } else {
        format!("<system-out>{details}</system-out>")
    };
    let (name, file, line) =
        (markup(&trial.name), markup(&trial.place.0.to_string_lossy()), trial.place.1);
    format!(
        "<testcase name=\"{name}\" classname=\"{class}\" file=\"{file}\" line=\"{line}\">{body}</testcase>\n"
    )
}

fn sentences(trial: &Trial) -> impl Iterator<Item = String> {
    let remarks = trial.remarks.iter().map(|remark| format!("note: {remark}"));
    trial.faults.iter().cloned().chain(remarks).map(|sentence| terminal(&sentence))
}

/// The findings that a failed example does not expect, as `check` shows them.
fn surprises(trial: &Trial, color: bool) -> String {
    if trial.is_as_stated() {
        return String::new();
    }
    let mut report = trial.report.clone();
    report.findings.retain(|it| it.rule.as_ref().is_none_or(|id| !trial.names(id)));
    report.finding_count = report.findings.len();
    report.findings.truncate(MOST_FINDINGS);
    let file = trial.document.to_string_lossy().into_owned();
    Format::Text { color }.part(file, report, trial.validator.outline()).text
}

fn coverage(suite: &Suite) -> String {
    let checks = &suite.coverage.checks;
    if checks.is_empty() {
        return String::new();
    }
    let passed = checks.iter().filter(|it| it.passed).count();
    let failed = checks.iter().filter(|it| it.failed).count();
    let total = counted(checks.len(), "check");
    let mut text = format!("{total}: {passed} seen to pass, {failed} seen to fail\n");
    for (check, gap) in suite.coverage.gaps() {
        text += &format!(
            "  {}: {gap}: {}\n",
            place(&check.path, check.line),
            terminal(&check.condition)
        );
    }
    text
}

fn place(path: &Path, line: usize) -> String {
    format!("{}:{line}", terminal(&path.to_string_lossy()))
}

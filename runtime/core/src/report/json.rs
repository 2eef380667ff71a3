//! The JSON report: one line for each document.

use serde_json::{Value, json};

use super::{Finding, Report};
use crate::base::escape;

/// The document's line, with its line feed.
pub fn line(file: &str, report: &Report) -> String {
    let findings: Vec<String> = report.findings.iter().map(object).collect();
    escape::json(format!(
        "{{\"file\":{},\"valid\":{},\"finding_count\":{},\"findings\":[{}]}}\n",
        json!(file),
        report.is_valid(),
        report.finding_count,
        findings.join(",")
    ))
}

fn object(finding: &Finding) -> String {
    let values: Vec<String> =
        finding.values.iter().map(|(name, value)| member(name, &json!(value))).collect();
    let members = [
        ("kind", json!(finding.kind.as_str())),
        ("severity", json!(finding.severity.as_str())),
        ("rule", json!(finding.rule)),
        ("message", json!(finding.message)),
        ("rule_file", json!(finding.rule_file)),
        ("rule_line", json!(finding.rule_line)),
        ("line", json!(finding.line)),
        ("column", json!(finding.column)),
        ("path", json!(finding.path)),
        ("iteration", json!(finding.iteration)),
    ]
    .map(|(name, value)| member(name, &value));
    format!("{{{},\"values\":{{{}}}}}", members.join(","), values.join(","))
}

/// Members are joined by hand because serde_json's objects would sort them.
fn member(name: &str, value: &Value) -> String {
    format!("{}:{value}", json!(name))
}

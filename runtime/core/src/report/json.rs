//! The JSON report: one line for each document.

use serde_json::{Value, json};

use super::{Doubt, Finding, Report};
use crate::base::escape;

/// The document's line, up to its [`ending`].
pub fn line(file: &str, report: &Report) -> String {
    let findings: Vec<String> = report.findings.iter().map(object).collect();
    escape::json(format!(
        "{{\"file\":{},\"valid\":{},\"finding_count\":{},\"findings\":[{}]",
        json!(file),
        report.is_valid(),
        report.finding_count,
        findings.join(",")
    ))
}

pub fn ending(doubts: &[Doubt]) -> String {
    let object = |doubt: &Doubt| {
        let members = [
            ("kind", json!(doubt.kind.as_str())),
            ("severity", json!(doubt.severity().as_str())),
            ("message", json!(doubt.message)),
            ("rule_file", json!(doubt.rule_file)),
            ("rule_line", json!(doubt.rule_line)),
        ];
        format!("{{{}}}", members.map(|(name, value)| member(name, &value)).join(","))
    };
    escape::json(format!(
        ",\"doubts\":[{}]}}\n",
        Vec::from_iter(doubts.iter().map(object)).join(",")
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
    let see = finding.see.as_ref().map(|it| format!(",{}", member("see", &json!(it))));
    format!(
        "{{{},\"values\":{{{}}}{}}}",
        members.join(","),
        values.join(","),
        see.unwrap_or_default()
    )
}

/// Members are joined by hand because serde_json's objects would sort them.
fn member(name: &str, value: &Value) -> String {
    format!("{}:{value}", json!(name))
}

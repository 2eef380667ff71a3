//! The SARIF 2.1.0 report: one run, with a result for each finding.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::{Value, json};

use super::{Doubt, Finding, Report};
use crate::base::{escape, uri};
use crate::outline::Outline;

pub const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub fn opening(outline: &Outline) -> String {
    let by_id: BTreeMap<_, _> =
        outline.rules.iter().rev().map(|rule| (&rule.id, &rule.requirement)).collect();
    let rules: Vec<Value> = by_id
        .iter()
        .map(|(id, text)| json!({"id": id, "shortDescription": {"text": plain(text)}}))
        .collect();
    let tool = json!({"driver": {"name": "checkxml", "version": env!("CARGO_PKG_VERSION"), "rules": rules}});
    let tool = escape::json(tool.to_string());
    format!(
        "{{\"$schema\":\"{SCHEMA}\",\"version\":\"2.1.0\",\"runs\":[{{\"tool\":{tool},\"columnKind\":\"unicodeCodePoints\",\"results\":[\n"
    )
}

pub fn results(file: &str, report: &Report) -> String {
    let uri = uri::of_file(file);
    let mut results: Vec<String> =
        report.findings.iter().map(|finding| result(&uri, finding).to_string()).collect();
    // SARIF has no verdict, so findings that --max-findings leaves out must still weigh.
    let unlisted = report.finding_count.saturating_sub(report.findings.len());
    if unlisted > 0 {
        results.push(
            json!({
                "ruleId": "unlisted",
                "level": if report.is_valid() { "note" } else { "error" },
                "message": {"text": format!("{unlisted} more not shown")},
                "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri}}}],
            })
            .to_string(),
        );
    }
    escape::json(results.join(",\n"))
}

/// Doubts are about the rules, which are the tool's configuration, and so are no results.
pub fn closing(doubts: &[Doubt]) -> String {
    let notification = |doubt: &Doubt| {
        let place = |(_, file): &(usize, Arc<str>)| json!({"physicalLocation": {"artifactLocation": {"uri": uri::of_file(file)}}});
        json!({
            "descriptor": {"id": doubt.kind.as_str()},
            "level": doubt.severity().as_str(),
            "message": {"text": plain(&doubt.message)},
            "locations": Vec::from_iter(doubt.document.iter().map(place)),
            "properties": {"ruleFile": doubt.rule_file, "ruleLine": doubt.rule_line},
        })
    };
    let all = Vec::from_iter(doubts.iter().map(notification));
    let invocation = json!({"executionSuccessful": true, "toolConfigurationNotifications": all});
    format!("\n],\"invocations\":[{}]}}]}}\n", escape::json(invocation.to_string()))
}

fn result(uri: &str, finding: &Finding) -> Value {
    let mut place = json!({"artifactLocation": {"uri": uri}});
    if let Some(line) = finding.line {
        place["region"] = json!({"startLine": line, "startColumn": finding.column.unwrap_or(1)});
    }
    let values: BTreeMap<_, _> = finding.values.iter().cloned().collect();
    json!({
        "ruleId": finding.rule.as_deref().unwrap_or(finding.kind.as_str()),
        "level": finding.severity.as_str(),
        "message": {"text": plain(&finding.message)},
        "locations": [{"physicalLocation": place}],
        "properties": {
            "kind": finding.kind.as_str(), "path": finding.path, "iteration": finding.iteration,
            "ruleFile": finding.rule_file, "ruleLine": finding.rule_line, "values": values,
        },
    })
}

/// SARIF reads `{0}` in a message as a placeholder, and `[text](target)` as a link.
fn plain(message: &str) -> String {
    let message = message.replace('{', "{{").replace('}', "}}");
    if !message.contains("](") {
        return message;
    }
    message.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]")
}

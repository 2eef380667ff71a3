//! A finding as a result of SARIF.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{artifact, plain};
use crate::base::{Kind, Severity, content, escape};
use crate::report::{Finding, Report};

/// The rule of the result that stands for the findings which `--max-findings` leaves out.
pub(super) const UNLISTED: &str = "unlisted";
/// In characters: GitHub's limit on the name of a rule.
const LONGEST_ID: usize = 255;

/// A result, with what its run needs to know of it.
pub struct Entry {
    pub(super) json: String,
    pub(super) severity: Severity,
    /// The bytes that compression cannot be relied on to remove.
    pub(super) weight: usize,
    pub(super) rule: String,
    /// `None` for the rule [`UNLISTED`].
    pub(super) kind: Option<Kind>,
    pub(super) see: Option<String>,
}

pub fn entries(file: &str, report: &Report) -> Vec<Entry> {
    let (uri, mut seen) = (artifact(file), BTreeMap::<u64, usize>::new());
    let mut fingerprint = |hash: u64| {
        let count = seen.entry(hash).and_modify(|it| *it += 1).or_insert(1);
        json!({"primaryLocationLineHash": format!("{hash:016x}:{count}")})
    };
    let mut entries = Vec::new();
    for finding in &report.findings {
        let rule = finding.rule.as_deref().unwrap_or(finding.kind.as_str());
        let mut result = result(rule, finding.severity, &finding.message, &uri, region(finding));
        let values: BTreeMap<_, _> = finding.values.iter().cloned().collect();
        result["partialFingerprints"] = fingerprint(identity(rule, finding));
        result["properties"] = json!({
            "kind": finding.kind.as_str(), "path": finding.path, "iteration": finding.iteration,
            "ruleFile": finding.rule_file, "ruleLine": finding.rule_line, "values": values,
        });
        let (kind, see) = (Some(finding.kind), finding.see.clone());
        entries.push(Entry { kind, see, ..Entry::new(rule, finding.severity, &result) });
    }
    // SARIF has no verdict, so findings that --max-findings leaves out must still weigh.
    if let Some((count, severity)) = report.unlisted() {
        let message = format!("{count} more not shown");
        let mut result = result(UNLISTED, severity, &message, &uri, (1, 1, 1));
        result["partialFingerprints"] = fingerprint(hash(UNLISTED.bytes()));
        entries.push(Entry::new(UNLISTED, severity, &result));
    }
    entries
}

impl Entry {
    fn new(rule: &str, severity: Severity, result: &Value) -> Self {
        let (json, weight) = (escape::json(result.to_string()), weight(result));
        Self { json, severity, weight, rule: rule.to_owned(), kind: None, see: None }
    }
}

/// Counts the texts and numbers in `value`, and a little for what every result repeats around them.
pub(super) fn weight(value: &Value) -> usize {
    match value {
        Value::String(text) => text.len() + 1,
        Value::Array(items) => items.iter().map(weight).sum(),
        Value::Object(members) => members.values().map(weight).sum::<usize>() + 2,
        _ => 4,
    }
}

pub(super) fn rule_id(rule: &str) -> String {
    content::clipped(rule, LONGEST_ID - 1).into_owned()
}

fn result(
    rule: &str,
    severity: Severity,
    message: &str,
    uri: &str,
    (line, column, length): (usize, usize, usize),
) -> Value {
    let region = json!({"startLine": line, "startColumn": column, "endLine": line, "endColumn": column + length});
    json!({
        "ruleId": rule_id(rule),
        "level": severity.as_str(),
        "message": {"text": plain(if message.is_empty() { rule } else { message })},
        "locations": [{"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}],
    })
}

/// The line, column and length of what the text report underlines.
fn region(finding: &Finding) -> (usize, usize, usize) {
    let length = finding.excerpt.as_ref().map_or(1, |it| it.underline.len());
    (finding.line.unwrap_or(1), finding.column.unwrap_or(1), length)
}

/// Tells a finding from others by what stays when lines or siblings are added: its rule, the names on
/// its path, and how its line goes on from its node.
fn identity(rule: &str, finding: &Finding) -> u64 {
    const MOST_CHARACTERS: usize = 80;
    let steps = finding.path.iter().flat_map(|it| it.split('/'));
    let names = steps.filter_map(|it| it.split('[').next());
    let quoted = finding.excerpt.as_ref().zip(finding.line).and_then(|(excerpt, line)| {
        let line = excerpt.lines.get(line.checked_sub(excerpt.first_line)?)?;
        Some(String::from_iter(line.chars().skip(excerpt.underline.start).take(MOST_CHARACTERS)))
    });
    let parts = [rule].into_iter().chain(names).chain(quoted.as_deref().map(str::trim_end));
    hash(parts.flat_map(|it| it.bytes().chain([0])))
}

/// FNV-1a. Unlike the hashers of maps, it is the same in every run and release.
fn hash(bytes: impl Iterator<Item = u8>) -> u64 {
    bytes.fold(0xCBF2_9CE4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
    })
}

//! The SVRL report: one output, with an active pattern for each document.

use super::{Doubt, Finding, Report};
use crate::base::escape::{markup, terminal};
use crate::outline::Outline;

pub const CLOSING: &str = "</svrl:schematron-output>\n";

pub fn opening(outline: &Outline) -> String {
    let title = outline.title.as_ref().map(|title| format!(" title=\"{}\"", markup(title)));
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <svrl:schematron-output xmlns:svrl=\"http://purl.oclc.org/dsdl/svrl\"{}>\n",
        title.unwrap_or_default()
    )
}

pub fn pattern(file: &str, report: &Report, outline: &Outline) -> String {
    let mut text = format!(
        "<svrl:active-pattern documents=\"{}\"/>\n<svrl:fired-rule context=\"/\"/>\n",
        crate::base::uri::of_file(file)
    );
    text.extend(report.findings.iter().map(|finding| failure(finding, outline)));
    // SVRL has no verdict, so findings that --max-findings leaves out must still weigh.
    let unlisted = report.finding_count.saturating_sub(report.findings.len());
    if unlisted > 0 {
        let role = if report.is_valid() { "note" } else { "error" };
        text += &format!(
            "<svrl:failed-assert location=\"/\" test=\"unlisted\" role=\"{role}\">\
             <svrl:text>{unlisted} more not shown</svrl:text></svrl:failed-assert>\n"
        );
    }
    text
}

/// Doubts are processing instructions, since a reader of SVRL takes its elements for findings.
pub fn ending(doubts: &[Doubt]) -> String {
    let text =
        |doubt: &Doubt| markup(&terminal(&format!("{}: {}", doubt.label(), doubt.sentence())));
    doubts.iter().map(|it| format!("<?checkxml-doubt {}?>\n", text(it))).collect()
}

fn failure(finding: &Finding, outline: &Outline) -> String {
    let site = finding.site.and_then(|site| outline.sites.get(site));
    let test = markup(site.map_or(finding.kind.as_str(), |site| &site.text));
    let location = markup(finding.path.as_deref().unwrap_or("/"));
    let id = finding.rule.as_ref().filter(|id| is_name(id)).map(|id| format!(" id=\"{id}\""));
    let diagnostics: String = diagnostics(finding)
        .map(|(name, text)| {
            format!(
                "<svrl:diagnostic-reference diagnostic=\"{name}\"><svrl:text>{}</svrl:text></svrl:diagnostic-reference>",
                markup(&text)
            )
        })
        .collect();
    format!(
        "<svrl:failed-assert{} location=\"{location}\" test=\"{test}\" role=\"{}\">\
         {diagnostics}<svrl:text>{}</svrl:text></svrl:failed-assert>\n",
        id.unwrap_or_default(),
        finding.severity.as_str(),
        markup(&finding.message)
    )
}

/// What SVRL has no attribute for.
fn diagnostics(finding: &Finding) -> impl Iterator<Item = (&'static str, String)> {
    let statement = finding.rule_file.as_ref().zip(finding.rule_line);
    let facts = [
        ("rule", finding.rule.clone().filter(|id| !is_name(id))),
        (
            "position",
            finding.line.zip(finding.column).map(|(line, column)| format!("{line}:{column}")),
        ),
        ("statement", statement.map(|(file, line)| format!("{file}:{line}"))),
    ];
    let values = finding.values.iter().map(|(name, value)| ("value", format!("{name} is {value}")));
    facts.into_iter().filter_map(|(name, text)| Some((name, text?))).chain(values)
}

/// Whether every edition of XML takes `id` as a name.
fn is_name(id: &str) -> bool {
    id.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte))
}

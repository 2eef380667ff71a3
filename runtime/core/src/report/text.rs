//! The text report, in the manner of rustc.

use unicode_width::UnicodeWidthStr;

use super::{Finding, Report};
use crate::base::Severity;
use crate::base::escape::terminal;
use crate::outline::Outline;

/// The document's findings, each followed by an empty line.
pub fn findings(file: &str, report: &Report, outline: &Outline, color: bool) -> String {
    let mut text: String =
        report.findings.iter().map(|it| block(file, it, outline, color)).collect();
    if let Some((unlisted, _)) = report.unlisted() {
        text += &format!("{}: {unlisted} more not shown\n\n", terminal(file));
    }
    text
}

fn block(file: &str, finding: &Finding, outline: &Outline, color: bool) -> String {
    let hue = match finding.severity {
        Severity::Error => 31,
        Severity::Warning => 33,
        Severity::Note => 36,
    };
    let paint = |text: String| if color { format!("\x1b[1;{hue}m{text}\x1b[0m") } else { text };
    let quote = |text: &str| terminal(&text.replace('\t', "    "));
    let width = finding.line.max(finding.rule_line).unwrap_or(0).to_string().len();
    let gap = " ".repeat(width);
    let label = paint(format!(
        "{}[{}]",
        finding.severity.as_str(),
        terminal(finding.rule.as_deref().unwrap_or(finding.kind.as_str()))
    ));
    let place: String =
        [finding.line, finding.column].iter().flatten().map(|n| format!(":{n}")).collect();
    let mut text =
        format!("{label}: {}\n{gap}--> {}{place}\n", terminal(&finding.message), terminal(file));
    if let (Some(excerpt), Some(number)) = (&finding.excerpt, finding.line)
        && let Some(line) = excerpt.lines.get(number.saturating_sub(excerpt.first_line))
    {
        let columns = |end| quote(&line.chars().take(end).collect::<String>()).width();
        let start = columns(excerpt.underline.start);
        let marks = paint("^".repeat(columns(excerpt.underline.end).saturating_sub(start).max(1)));
        text += &format!(
            "{gap} |\n{number:>width$} | {}\n{gap} | {}{marks}\n",
            quote(line),
            " ".repeat(start)
        );
    }
    if let (Some(rules), Some(number)) = (&finding.rule_file, finding.rule_line) {
        text += &format!("{gap}::: {}:{number}\n", terminal(rules));
        if let Some(site) = finding.site.and_then(|site| outline.sites.get(site)) {
            text += &format!("{gap} |\n{number:>width$} | {}\n{gap} |\n", quote(&site.source));
        }
    }
    let values = finding.values.iter().map(|(name, value)| format!("{name} is {}", visible(value)));
    let path = finding.path.iter().map(|path| format!("at {path}"));
    let iteration = finding.iteration.map(|n| format!("iteration {n}"));
    let see = finding.see.iter().map(|address| format!("see {address}"));
    for note in values.chain(path).chain(iteration).chain(see) {
        text += &format!("{gap} = {}\n", terminal(&note));
    }
    text + "\n"
}

/// An empty value would leave its sentence unfinished.
pub(super) fn visible(value: &str) -> &str {
    if value.is_empty() { "\"\"" } else { value }
}

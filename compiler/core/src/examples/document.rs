//! Validates an example's document, which is a file or stands among the rules.

use std::path::{Path, PathBuf};

use checkxml_runtime_core::{Finding, Report, Validator};

use super::Harness;
use crate::hir::Document;
use crate::source::{SourceFile, Span, Word};

/// The file in which the findings have their places, the document's span if it is inline, and the
/// report.
pub fn validate(
    document: &Document,
    rules: &SourceFile,
    validator: &Validator,
    harness: &Harness<'_>,
) -> (PathBuf, Option<Span>, Report) {
    match document {
        Document::File(name) => {
            let path = path(name, rules);
            let report = (harness.validate_file)(validator, &path);
            (path, None, report)
        }
        Document::Inline(span) => {
            let text = in_place(rules, *span);
            let mut report = validator.validate_from(text.as_bytes(), Some(&rules.path));
            report.findings.iter_mut().for_each(|finding| quote_the_rules(finding, rules));
            (rules.path.clone(), Some(*span), report)
        }
    }
}

pub fn path(name: &Word, rules: &SourceFile) -> PathBuf {
    rules.path.parent().unwrap_or(Path::new("")).join(&name.text)
}

/// The document, padded so that its lines and columns are those of the rule file. That way the
/// lines that messages mention are right too.
fn in_place(rules: &SourceFile, span: Span) -> String {
    let text = rules.text.get(span.start..span.end).unwrap_or_default();
    // Nothing may stand before an XML declaration, so the padding follows it.
    let is_declared =
        text.strip_prefix("<?xml").is_some_and(|it| it.starts_with([' ', '\t', '\n']));
    let end = text.find("?>").filter(|_| is_declared).map_or(0, |at| at + 2);
    let (declaration, body) = text.split_at(end);
    let declaration = declared_afresh(declaration, body);
    let (line, column) = rules.place(span.start + end);
    let taken = if line == 1 { declaration.chars().count() } else { 0 };
    let padding = "\n".repeat(line - 1) + &" ".repeat((column - 1).saturating_sub(taken));
    declaration + &padding + body
}

/// The declaration on one line. The text is UTF-8 whatever that says, so another encoding stays only
/// where it reads the same.
fn declared_afresh(declaration: &str, body: &str) -> String {
    let mut declaration = declaration.replace('\n', " ");
    let is_wide = ["16", "32", "UCS"].iter().any(|it| declaration.to_uppercase().contains(it));
    if (is_wide || !body.is_ascii())
        && let Some(start) = declaration.find("encoding")
        && let Some((end, _)) = declaration[start..].match_indices(['"', '\'']).nth(1)
    {
        declaration.replace_range(start..=start + end, "");
    }
    declaration
}

/// Shows the rule file's own line, in the place of the padded one.
fn quote_the_rules(finding: &mut Finding, rules: &SourceFile) {
    let (Some(excerpt), Some(line)) = (&mut finding.excerpt, finding.line) else { return };
    let Some(shown) = excerpt.lines.get_mut(line.saturating_sub(excerpt.first_line)) else {
        return;
    };
    // A very long line is cut to the part near the finding, and stays so.
    if !shown.starts_with('…') && !shown.ends_with('…') {
        *shown = checkxml_runtime_core::base::content::clipped(rules.line(line), 300).into_owned();
    }
}

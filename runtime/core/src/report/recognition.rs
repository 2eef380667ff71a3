//! Tells a report that checkxml wrote from a document, so that a run can pass over an earlier run's.

use super::{html, junit, sarif, svrl};

/// How many bytes from the start of a file [`is_report`] needs.
pub const HEAD: usize = 4096;

/// Whether a file that starts with `head` is a report of ours. JUnit, SVRL, SARIF and HTML that
/// another program wrote are not: each format is known by what only our writer puts in it.
pub fn is_report(head: &[u8]) -> bool {
    let starts = |text: &str| head.starts_with(text.as_bytes());
    let has = |text: &str| memchr::memmem::find(head, text.as_bytes()).is_some();
    if starts(junit::OPENING) {
        // `checkxml test` names each suite after its rule file.
        return has("\" classname=\"checkxml\">") || has(".chk\" tests=\"");
    }
    if starts("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svrl:schematron-output ") {
        // The first release wrote no mark.
        return has(svrl::MARK)
            || has("\n<svrl:active-pattern documents=\"")
                && has("\n<svrl:fired-rule context=\"/\"/>\n");
    }
    if starts("<") {
        return starts("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n") && has(html::METADATA.0);
    }
    if starts("{") {
        return starts("{\"file\":\"") && has(",\"finding_count\":")
            || has(sarif::SCHEMA) && (has(sarif::MARK) || has("\"name\":\"checkxml\""));
    }
    is_text_report(&String::from_utf8_lossy(head))
}

/// It starts with a finding, with a count of unlisted findings, or with the summary.
fn is_text_report(head: &str) -> bool {
    let mut lines = head.lines();
    let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    let plain =
        first.strip_prefix("\x1b[1;").and_then(|it| it.split_once('m')).map_or(first, |it| it.1);
    let is_finding = ["error[", "warning[", "note["].iter().any(|label| plain.starts_with(label))
        && second.trim_start().starts_with("--> ");
    let is_summary = first.starts_with(|c: char| c.is_ascii_digit())
        && first.contains(" valid, ")
        && first.ends_with(" invalid");
    is_finding || is_summary || first.ends_with(" more not shown") && !first.contains('<')
}

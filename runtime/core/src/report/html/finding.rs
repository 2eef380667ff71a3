//! One finding on the HTML page: its message, the document's lines, the rule's line and the values.

use maud::{Markup, Render, html};

use super::Text;
use crate::base::{Kind, uri};
use crate::input::Excerpt;
use crate::outline::Outline;
use crate::report::Finding;
use crate::report::text::visible;

/// All that is known of a finding. `id` is its anchor, and `document` that of its file's entry.
pub(super) fn card(
    id: &str,
    file: &str,
    document: Option<&str>,
    finding: &Finding,
    outline: &Outline,
) -> Markup {
    let severity = finding.severity.as_str();
    let site = finding.site.and_then(|site| outline.sites.get(site));
    html! {
        article class=(severity) id=(id) {
            h3 {
                b { (severity) @if finding.kind == Kind::Unevaluable { ", unevaluable" } }
                " " (Text(&finding.message))
            }
            p {
                a href=[document.map(|id| format!("#{id}"))] {
                    (Text(file)) @for number in finding.line.iter().chain(&finding.column) { ":" (number) }
                }
                @if let Some(path) = &finding.path { " · " (Text(path)) }
                @if let Some(iteration) = finding.iteration { " · iteration " (iteration) }
            }
            @if let (Some(excerpt), Some(line)) = (&finding.excerpt, finding.line) {
                (lines(excerpt, line))
            }
            @if site.is_some() || !finding.values.is_empty() {
                dl {
                    @if let Some(site) = site {
                        dt.rule { (Text(finding.rule_file.as_deref().unwrap_or_default())) ":" (site.line) }
                        dd { (code(site.source.trim())) }
                    }
                    @for (name, value) in &finding.values {
                        dt { (Text(name)) } dd { (Text(visible(value))) }
                    }
                    @if let Some(see) = &finding.see {
                        dt { "see" }
                        dd {
                            @match uri::web_link(see) {
                                Some(link) => a href=(link) rel="noreferrer" { (Text(see)) },
                                None => (Text(see)),
                            }
                        }
                    }
                }
            }
        } "\n"
    }
}

/// A finding in its document's table, with a link to the card `id`.
pub(super) fn row(id: &str, finding: &Finding) -> Markup {
    let severity = finding.severity.as_str();
    let rule = finding.rule.as_deref().unwrap_or(finding.kind.as_str());
    html! {
        tr {
            td { @if let Some(line) = finding.line { (line) } }
            td { span class=(severity) { (severity) } }
            td { a href={ "#" (id) } { (Text(rule)) } }
            td {
                (Text(&finding.message))
                @for (name, value) in &finding.values {
                    small { (Text(name)) " is " (Text(visible(value))) }
                }
            }
        } "\n"
    }
}

fn lines(excerpt: &Excerpt, found: usize) -> Markup {
    let (start, end) = (excerpt.underline.start, excerpt.underline.end);
    html! {
        pre {
            @for (line, number) in excerpt.lines.iter().zip(excerpt.first_line..) {
                @let piece = |from, to| code(&line.chars().take(to).skip(from).collect::<String>());
                @if number == found {
                    span.here {
                        i { (number) } (piece(0, start)) mark { (piece(start, end)) } (piece(end, usize::MAX))
                    }
                } @else {
                    span { i { (number) } (code(line)) }
                }
            }
        }
    }
}

fn code(line: &str) -> Markup {
    Text(&line.replace('\t', "    ")).render()
}

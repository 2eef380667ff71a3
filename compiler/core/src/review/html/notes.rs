//! What the page says besides the rules: the examples, the warnings, and the source text.

use checkxml_runtime_core::base::content::clipped;
use maud::{Markup, html};

use super::{Page, badge};
use crate::diagnostic::Diagnostic;
use crate::examples::Trial;
use crate::html::{joined, text};
use crate::source::QUOTED;
use crate::source::Span;

impl Page<'_> {
    pub(super) fn examples(&self) -> Option<Markup> {
        let trials = &self.suite.trials;
        (!trials.is_empty()).then(|| html! {
            p.aside {
                "Documents that the author of the rules chose, each with what the rules should say \
                 about it. They were run when this page was made."
            }
            table {
                thead { tr { th { "Example" } th { "Should break" } th { "Result" } } }
                @for (number, trial) in trials.iter().enumerate() { (self.example(number, trial)) }
            }
        })
    }

    fn example(&self, number: usize, trial: &Trial) -> Markup {
        let file = trial.document.file_name().unwrap_or_default().to_string_lossy();
        let (tone, result) =
            if trial.is_as_stated() { ("valid", "As stated") } else { ("error", "Not as stated") };
        html! {
            tr id={ "example-" (number) } {
                td {
                    (text(&trial.name))
                    @match trial.inline {
                        Some(span) => (self.source("Document", &[span])),
                        None => small { (text(&file)) },
                    }
                }
                td {
                    @match trial.failing.as_deref() {
                        None => "Nothing",
                        Some([]) => "The schema, or a check outside the rules",
                        Some(ids) => (joined(ids.iter().map(|id| html! { span.id { (text(id)) } }), ", ")),
                    }
                    @for reason in trial.faults.iter().chain(&trial.remarks) {
                        small { (sentence(reason)) }
                    }
                }
                td { (badge(tone, result)) }
            }
        }
    }

    pub(super) fn warnings(&self) -> Option<Markup> {
        let warnings = &self.analysis.diagnostics;
        (!warnings.is_empty()).then(|| {
            html! {
                p.aside { "What looks like a slip in the rules. Ask their author about each." }
                @for warning in warnings { (self.warning(warning)) }
            }
        })
    }

    fn warning(&self, warning: &Diagnostic) -> Markup {
        let sources = &self.analysis.sources;
        let place = |span: Span| {
            html! {
                (self.file_name(span)) ", line " (sources.files[span.file].place(span.start).0) ": "
                code { (text(&sources.clipped(span, QUOTED))) }
            }
        };
        html! {
            div.notice.warning {
                (sentence(&warning.message))
                @if let Some(span) = warning.span { small { (place(span)) } }
                @if let Some((span, why)) = warning.related.as_deref() {
                    small { (place(*span)) " (" (with_code(why)) ")" }
                }
                @if let Some(help) = &warning.help { small { (sentence(help)) } }
            }
        }
    }

    /// The text of `spans` with its line numbers, shown on request.
    pub(super) fn source(&self, summary: &str, spans: &[Span]) -> Markup {
        html! {
            @if !spans.is_empty() {
                details.source {
                    summary { (summary) }
                    @for span in spans.iter().map(|it| self.as_written(*it)) {
                        small { (self.file_name(span)) } pre { (self.listing(span)) }
                    }
                }
            }
        }
    }

    /// For an imported rule, the whole of its `assert` or `report`.
    fn as_written(&self, span: Span) -> Span {
        let origin = self.analysis.imports.origin(span);
        let rest = &self.analysis.sources.files[origin.file].text[origin.start..];
        let name = self.analysis.sources.text(origin).strip_prefix('<').filter(|_| origin != span);
        let length = name.and_then(|name| element_length(rest, name));
        Span { end: length.map_or(origin.end, |it| origin.start + it), ..origin }
    }

    fn listing(&self, span: Span) -> Markup {
        let sources = &self.analysis.sources;
        let (first, column) = sources.files[span.file].place(span.start);
        html! {
            @for (line, number) in sources.text(span).lines().zip(first..) {
                @let line = line.replace('\t', " ");
                // The first line has lost its indentation, so the others lose as much.
                @let indent = (line.len() - line.trim_start_matches(' ').len()).min(column - 1);
                i { (number) } (text(&clipped(&line[indent..], 2000))) "\n"
            }
        }
    }

    /// From the folder of the rules, so that the page is the same wherever it is made.
    fn file_name(&self, span: Span) -> Markup {
        match self.analysis.hir.modules.get(span.file) {
            Some(module) => text(&module.name),
            None => {
                let sources = &self.analysis.sources;
                text(&sources.relative(&sources.files[span.file].path))
            }
        }
    }
}

/// Of the element that `xml` starts with, which holds no other of this `name`.
fn element_length(xml: &str, name: &str) -> Option<usize> {
    // No attribute holds a `<`, so an empty element ends before the next one.
    let start_tag = xml[..1 + xml[1..].find('<')?].trim_end();
    if start_tag.ends_with("/>") {
        return Some(start_tag.len());
    }
    let end_tag = xml.find(&format!("</{name}"))?;
    Some(end_tag + xml[end_tag..].find('>')? + 1)
}

/// With a capital, unless it starts with code.
fn sentence(message: &str) -> Markup {
    let mut message = message.to_owned();
    if let Some(first) = message.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    with_code(&message)
}

/// A message in which backquotes set code apart.
pub(super) fn with_code(message: &str) -> Markup {
    if message.matches('`').count() % 2 == 1 {
        return text(message);
    }
    html! {
        @for (index, piece) in message.split('`').enumerate() {
            @if index % 2 == 0 { (text(piece)) } @else { code { (text(piece)) } }
        }
    }
}

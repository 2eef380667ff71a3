//! One rule: its requirement beside what its checks do, then its examples and its source.

use checkxml_runtime_core::Severity;
use maud::{Markup, html};

use super::front::label;
use super::{Page, badge, prose};
use crate::html::text;
use crate::review::{Change, Rule};
use crate::source::Span;

impl Page<'_> {
    pub(super) fn card(&self, number: usize, rule: &Rule) -> Markup {
        let is_lenient = |span: &Span| {
            self.analysis.hir.modules.get(span.file).is_some_and(|it| it.lenient.is_some())
        };
        let effect = match rule.severity {
            Severity::Error => "The document is rejected.",
            Severity::Warning | Severity::Note => "The document is still accepted.",
        };
        html! {
            article id={ "rule-" (number) } {
                div.head {
                    h3 { (label(rule)) }
                    (prose::change(rule.change))
                    @if rule.spans.iter().any(is_lenient) { (badge("warning", "Lenient paths")) }
                    span.boxes { span { "Agreed" } span { "Queried" } }
                }
                div.sides {
                    div {
                        h4 { "Requirement" } p.requirement { (requirement(rule)) }
                        h4 { "If broken" } p.aside { (severity(rule.severity)) " " (effect) }
                    }
                    div {
                        h4 { "What the checks do" }
                        (self.prose.list_within(&rule.sentences, rule.change))
                    }
                }
                @if rule.change != Some(Change::Removed) { (self.worked.of(rule, self)) }
                (self.source("Source", &rule.spans))
            }
        }
    }
}

pub(super) fn requirement(rule: &Rule) -> Markup {
    text(match rule.id {
        Some(_) if rule.requirement.is_empty() => "None is stated.",
        Some(_) => &rule.requirement,
        None => "These checks belong to no rule, so no requirement is stated.",
    })
}

pub(super) fn severity(severity: Severity) -> Markup {
    let word = match severity {
        Severity::Error => "Error",
        Severity::Warning => "Warning",
        Severity::Note => "Note",
    };
    // In red, it would seem to say that something is wrong with the rule.
    let tone = if severity == Severity::Error { "binding" } else { severity.as_str() };
    badge(tone, word)
}

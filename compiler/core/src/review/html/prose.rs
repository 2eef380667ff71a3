//! Sentences as nested lists, with a link from each name to the entry that explains it.

use std::collections::HashMap;

use maud::{Markup, html};

use super::badge;
use crate::driver::Analysis;
use crate::examples::Suite;
use crate::html::text;
use crate::review::{Change, Entry, Mark, Phrase, Review, Role, Sentence};
use crate::source::Span;

pub struct Prose<'p> {
    analysis: &'p Analysis,
    /// The numbers of the entries, by where they are declared.
    names: HashMap<Span, usize>,
    /// Those of the schema's entries, by name.
    parts: HashMap<&'p str, usize>,
    /// What the examples have not shown of a check, by its file, line and column.
    gaps: HashMap<(usize, usize, usize), &'static str>,
}

impl<'p> Prose<'p> {
    pub fn new(review: &'p Review, analysis: &'p Analysis, suite: &Suite) -> Self {
        // What has been removed has its places in the older rules.
        let is_present = |entry: &&Entry| entry.change != Some(Change::Removed);
        let entries = review.sections().into_iter().flat_map(|it| it.entries).filter(is_present);
        let parts = review.schema.iter().filter(is_present).map(|it| it.name.as_str());
        let gaps = suite.coverage.gaps().filter(|_| !suite.trials.is_empty());
        Self {
            analysis,
            names: entries.filter_map(|it| it.declared).zip(0..).collect(),
            parts: parts.zip(0..).collect(),
            gaps: gaps.map(|(check, gap)| ((check.file, check.line, check.column), gap)).collect(),
        }
    }

    pub fn anchor(&self, entry: &Entry, is_schema: bool) -> Option<String> {
        match entry.declared {
            _ if entry.change == Some(Change::Removed) => None,
            _ if is_schema => Some(format!("part-{}", self.parts.get(entry.name.as_str())?)),
            declared => Some(format!("name-{}", self.names.get(&declared?)?)),
        }
    }

    pub fn list(&self, sentences: &[Sentence]) -> Markup {
        self.list_within(sentences, None)
    }

    /// `outer` is the change of what the sentences belong to.
    pub fn list_within(&self, sentences: &[Sentence], outer: Option<Change>) -> Markup {
        html! { @if !sentences.is_empty() { ul { @for it in sentences { (self.item(it, outer)) } } } }
    }

    fn item(&self, sentence: &Sentence, outer: Option<Change>) -> Markup {
        let inner = sentence.change.or(outer);
        let is_present = inner != Some(Change::Removed);
        let words = self.phrase(&sentence.phrase, is_present);
        let (role, words) = match sentence.role {
            Role::Plain => ("", words),
            Role::Remark => ("aside", words),
            Role::Check(_, span) => {
                let gap = self.gap(span).filter(|_| is_present).unwrap_or_default();
                ("check", html! { p { (words) (gap) } })
            }
        };
        let class = format!("{role} {}", sentence.change.map_or("", Change::label));
        html! {
            li class=[Some(class.trim()).filter(|it| !it.is_empty())] {
                (change(sentence.change)) (words) (self.list_within(&sentence.children, inner))
            }
        }
    }

    fn gap(&self, check: Span) -> Option<Markup> {
        let check = self.analysis.imports.origin(check);
        let (line, column) = self.analysis.sources.files.get(check.file)?.place(check.start);
        let gap = self.gaps.get(&(check.file, line, column))?;
        Some(html! { " " span.badge.untried { "In the examples, " (gap) } })
    }

    pub fn phrase(&self, phrase: &Phrase, has_links: bool) -> Markup {
        let link = |class: &str, number: Option<&usize>, shown| match number.filter(|_| has_links) {
            Some(number) => html! { a class=(class) href={ "#" (class) "-" (number) } { (shown) } },
            None => html! { span class=(class) { (shown) } },
        };
        html! {
            @for (mark, words) in &phrase.0 {
                @let shown = text(words);
                @match mark {
                    Mark::Words => (shown),
                    Mark::Name(span) => (link("name", self.names.get(span), shown)),
                    Mark::Part => (link("part", self.parts.get(words.as_str()), shown)),
                    Mark::Term => span.term { (shown) },
                    Mark::Value => span.value { (shown) },
                    Mark::Code => code { (shown) },
                }
            }
        }
    }
}

pub fn change(change: Option<Change>) -> Markup {
    html! {
        @if let Some(label) = change.map(Change::label) {
            " " (badge(&format!("change {label}"), label)) " "
        }
    }
}

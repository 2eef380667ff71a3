//! The texts of an assertion: its requirement, and the message of a finding.

use checkxml_runtime_core::Severity;
use checkxml_runtime_core::base::characters::is_space;
use checkxml_runtime_core::document::NodeKind;
use checkxml_runtime_core::outline::schematron::PassageKind;

use super::Writer;
use super::queries::{External, Parsed, operand_type};
use super::spelling::{escaped, literal, one_line, operand};
use crate::hir::{ExprKind, NodeTest};
use crate::import::model::{Assertion, Phrase, Query};
use crate::import::places::Draft;
use crate::types::Item;

/// The assertion's own text, with an ellipsis for each value.
pub fn requirement(assertion: &Assertion) -> String {
    let text = |phrases: &[Phrase]| {
        String::from_iter(phrases.iter().map(|phrase| match phrase {
            Phrase::Words(words) => words.as_str(),
            Phrase::Value(_) | Phrase::Computed(..) => "…",
        }))
    };
    one_line(&Vec::from_iter(assertion.texts().map(text)).join(" "))
}

impl Writer<'_> {
    /// Writes `OTHERWISE …`, unless the requirement says it all. Each passage is a text of its own.
    pub(super) fn otherwise(&mut self, assertion: &Assertion, draft: &mut Draft) {
        let severity = match assertion.severity {
            Severity::Error => "",
            Severity::Warning => " WARN",
            Severity::Note => " NOTE",
        };
        // A finding can only point into the document under validation.
        let elsewhere = Vec::from_iter(
            self.scope.focus.is_foreign.then(|| location(assertion)).into_iter().flatten(),
        );
        let is_plain = elsewhere.is_empty()
            && matches!(&assertion.passages[..], [(_, text)]
            if text.iter().all(|it| matches!(it, Phrase::Words(_))));
        if !is_plain || !severity.is_empty() {
            draft.push(" OTHERWISE").push(severity);
        }
        for (passage, phrases) in assertion.passages.iter().filter(|_| !is_plain) {
            let ending = elsewhere.iter().filter(|_| passage.kind == PassageKind::Text);
            self.passage(phrases.iter().chain(ending), draft);
        }
    }

    fn passage<'p>(&mut self, phrases: impl Iterator<Item = &'p Phrase>, draft: &mut Draft) {
        draft.push(" \"");
        let (mut words, mut is_first) = (String::new(), true);
        for phrase in phrases {
            let (value, place) = match phrase {
                Phrase::Words(more) => {
                    words.push_str(more);
                    continue;
                }
                Phrase::Value(query) => {
                    let parsed = self.parse(query);
                    (self.shown(&parsed), query.span)
                }
                Phrase::Computed(instructions, place) => {
                    let text = self.text_of_content(instructions);
                    (self.computed_path(&text), *place)
                }
            };
            let before = spaced(&std::mem::take(&mut words));
            draft.push(if std::mem::take(&mut is_first) {
                before.trim_start_matches(' ')
            } else {
                &before
            });
            draft.mark(place).push(&format!("{{{value}}}"));
        }
        // Trimmed before it is escaped, since a backslash at its end must be doubled.
        let rest = spaced(words.trim_end_matches(is_space));
        draft.push(if is_first { rest.trim_start_matches(' ') } else { &rest }).push("\"");
    }

    fn shown(&mut self, parsed: &Parsed) -> String {
        if matches!(operand_type(&parsed.tree).item, Item::Text | Item::Integer) {
            return self.value(parsed, &parsed.tree);
        }
        let xpath = self.value_of(parsed, None);
        self.enclosed(parsed, &parsed.tree, &xpath)
    }

    /// The XPath for the text that `value-of` makes: of the first item in 1.0, and of all in 2.0.
    pub(super) fn value_of(&mut self, parsed: &Parsed, separator: Option<&str>) -> String {
        let (tree, xpath) = (&parsed.tree, self.xpath(parsed, &parsed.tree));
        if operand_type(tree).item == Item::Text {
            return xpath;
        }
        if !self.schema.is_xpath2 || !tree.ty.count.may_repeat() {
            return format!("string({xpath})");
        }
        // XSLT merges text nodes that follow each other before it puts in separators.
        let is_text = match (&tree.kind, parsed.external(tree)) {
            (ExprKind::Steps(_, steps), _) => {
                steps.last().is_some_and(|it| matches!(it.test, NodeTest::Kind(NodeKind::Text)))
            }
            (_, Some(External::Function(callable))) => callable.gives_texts,
            _ => false,
        };
        let separator = literal(if is_text { "" } else { separator.unwrap_or(" ") });
        let is_steps =
            matches!(tree.kind, ExprKind::Steps(..)) && !xpath.starts_with("let ") && xpath != "/";
        let items = if is_steps { xpath } else { operand(&xpath) };
        format!("string-join({items} ! string(), {separator})")
    }
}

/// Words that tell the file and the place of the context node.
fn location(assertion: &Assertion) -> [Phrase; 5] {
    let value =
        |xpath: &str| Phrase::Value(Query { text: xpath.to_owned(), ..assertion.test.clone() });
    let words = |text: &str| Phrase::Words(text.to_owned());
    let file = "tokenize(document-uri(root()), '/')[last()]";
    [words(" (in "), value(file), words(" at "), value("path()"), words(")")]
}

/// Words of a message, with each run of white space as one space.
fn spaced(words: &str) -> String {
    let mut text = String::new();
    for character in words.chars() {
        match character {
            '{' | '}' => text.extend([character, character]),
            _ if !is_space(character) => text.push(character),
            _ if !text.ends_with(' ') => text.push(' '),
            _ => {}
        }
    }
    escaped(&text)
}

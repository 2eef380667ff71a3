//! Completion: all that can stand at the cursor. The editor narrows it down to what was typed.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::cursor::Cursor;
use super::declarations::{Declaration, Meaning, declarations, expressions_at, main_items};
use super::hover;
use super::keywords::KEYWORDS;
use super::positions::range;
use super::workspace::{Document, Workspace};
use crate::analysis::{Analysis, LIBRARIES};
use crate::catalogue;
use crate::lint::{NextName, next_names};
use crate::source::Span;
use crate::syntax::tree::ExprKind;

pub fn at(workspace: &Workspace, document: &Document, offset: usize) -> Option<Value> {
    let source = &document.source;
    let cursor = Cursor::new(&source.text, offset, main_items(workspace.analysis(document)))?;
    let (start, typed) = (cursor.before.len(), &source.text[cursor.before.len()..offset]);
    if typed.starts_with(|it: char| it.is_ascii_digit() || it == '.') {
        return None;
    }
    let analysis = workspace.analyse_as(document, &cursor.mended());
    let mut offers = if cursor.before.ends_with('$') {
        names(&analysis, start).filter(|it| it.sort == Sort::Name).collect()
    } else if cursor.is_in_path() {
        steps(&analysis, start).unwrap_or_default()
    } else if cursor.before.ends_with('#') {
        // The editor asks at each `#`, and this one closed a path.
        Vec::new()
    } else {
        outside_paths(&analysis, &cursor)
    };
    let mut seen = HashSet::new();
    offers.retain(|it| seen.insert((it.label.clone(), it.sort)));
    let range = range(source, start..offset);
    Some(offers.iter().map(|it| it.shown(&range)).collect())
}

fn outside_paths(analysis: &Analysis, cursor: &Cursor<'_>) -> Vec<Offer> {
    if cursor.before.split_whitespace().next_back() == Some("USE") {
        return LIBRARIES.iter().map(|(name, _)| Offer::new(name, Sort::Library)).collect();
    }
    if cursor.wants_rule_id() {
        let offer = |it: Declaration<'_>| match it.meaning {
            Meaning::Rule { requirement, .. } => {
                Some(Offer::new(&it.name.text, Sort::Rule).detail(&requirement.text))
            }
            _ => None,
        };
        return declarations(analysis).into_iter().filter_map(offer).collect();
    }
    let functions = catalogue::functions().iter().map(|it| Offer {
        documentation: hover::describe(it),
        ..Offer::new(it.name, Sort::Function).detail(format!("{}: {}", it.heading(), it.result))
    });
    let keywords = KEYWORDS.iter().map(|(keyword, meaning)| Offer {
        documentation: meaning.to_string(),
        ..Offer::new(keyword, Sort::Keyword)
    });
    names(analysis, cursor.before.len()).chain(functions).chain(keywords).collect()
}

/// The values and definitions that can be seen from `offset`.
fn names(analysis: &Analysis, offset: usize) -> impl Iterator<Item = Offer> {
    let is_visible = move |it: &Declaration<'_>| {
        let place = it.name.span;
        let is_library = analysis.modules[place.file].library.is_some();
        match (&it.scope, it.meaning) {
            (Some(scope), _) => place.file == 0 && scope.contains(&offset),
            (None, Meaning::Definition(_)) => !(is_library && it.name.text.starts_with('_')),
            (None, Meaning::Value(value) | Meaning::Parameter(value)) => {
                !is_library && (place.file != 0 || value.span.end < offset)
            }
            (None, _) => false,
        }
    };
    declarations(analysis).into_iter().filter(is_visible).map(|it| {
        let (sort, detail) = match it.meaning {
            Meaning::Definition(_) => (Sort::Function, it.heading(analysis)),
            _ => (Sort::Name, it.kind(analysis).map(|kind| kind.to_string()).unwrap_or_default()),
        };
        let offer = Offer::new(&it.written(analysis), sort).detail(detail);
        Offer { documentation: hover::comment(analysis, &it), ..offer }
    })
}

/// The elements and attributes that the schema allows at `offset` in a path.
fn steps(analysis: &Analysis, offset: usize) -> Option<Vec<Offer>> {
    let path = expressions_at(main_items(analysis), offset).pop()?;
    let ExprKind::Path { source, .. } = &path.kind else { return None };
    let written = analysis.sources.text(Span { end: offset, ..*source });
    let has_axis = written.ends_with('@') || written.ends_with("::");
    let offer = |next: NextName| match next.is_attribute {
        true if has_axis => Offer::new(&next.name, Sort::Attribute).detail(next.detail),
        true => Offer::new(&format!("@{}", next.name), Sort::Attribute).detail(next.detail),
        false => Offer::new(&next.name, Sort::Element).detail(next.detail),
    };
    let place = Span { file: 0, start: offset, end: offset };
    Some(next_names(analysis.into(), place).into_iter().map(offer).collect())
}

struct Offer {
    label: String,
    sort: Sort,
    detail: String,
    /// In Markdown.
    documentation: String,
}

/// With the protocol's numbers for the nearest kinds that it has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sort {
    Function = 3,
    Element = 5,
    Name = 6,
    Library = 9,
    Attribute = 10,
    Keyword = 14,
    Rule = 18,
}

impl Offer {
    fn new(label: &str, sort: Sort) -> Self {
        Self { label: label.to_owned(), sort, detail: String::new(), documentation: String::new() }
    }

    fn detail(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), ..self }
    }

    /// Editors disagree on where a word starts, so each offer says what it replaces.
    fn shown(&self, range: &Value) -> Value {
        let mut item = json!({
            "label": self.label,
            "kind": self.sort as u8,
            "detail": self.detail,
            "textEdit": { "range": range, "newText": self.label },
        });
        if !self.documentation.is_empty() {
            item["documentation"] = json!({ "kind": "markdown", "value": self.documentation });
        }
        item
    }
}

//! Completion: all that can stand at the cursor. The editor narrows it down to what was typed.

use std::collections::HashSet;

use gen_lsp_types::{CompletionItem, CompletionItemKind as Kind, TextEdit};

use super::cursor::Cursor;
use super::hover::{self, forms, markup, typed, words};
use super::keywords::KEYWORDS;
use super::lookup::{heading, set_of, written};
use super::positions::{range, touches};
use super::workspace::{Document, Workspace};
use checkxml_core::driver::Analysis;
use checkxml_core::hir::{Declaration, DeclarationId, DeclarationKind, Program};
use checkxml_core::libraries::LIBRARIES;
use checkxml_core::lint::{NextName, next_names};
use checkxml_core::source::Span;

pub fn at(
    workspace: &Workspace,
    document: &Document,
    offset: usize,
) -> Option<Vec<CompletionItem>> {
    let (source, hir) = (&document.source, &workspace.analysis(document).hir);
    let cursor = Cursor::new(&source.text, offset, hir.modules.first()?)?;
    let start = cursor.before.len();
    if source.text[start..offset].starts_with(|it: char| it.is_ascii_digit() || it == '.') {
        return None;
    }
    let mut offers = offers(&workspace.analyse_as(document, &cursor.mended()), &cursor);
    let mut seen = HashSet::new();
    offers.retain(|it| seen.insert((it.label.clone(), it.kind)));
    // Editors disagree on where a word starts, so each offer says what it replaces.
    let range = range(source, start..offset);
    for offer in &mut offers {
        offer.text_edit = Some(TextEdit { range, new_text: offer.label.clone() }.into());
    }
    Some(offers)
}

fn offers(analysis: &Analysis, cursor: &Cursor<'_>) -> Vec<CompletionItem> {
    let (before, in_path) = (cursor.before, cursor.is_in_path());
    let names = |kind| names(analysis, before.len()).filter(move |it| it.kind == Some(kind));
    let built_in = hover::functions(in_path).into_iter().map(|it| {
        let detail = format!("{}: {}", it.heading(), it.result);
        offer(it.name, Kind::Function, detail, forms(it.name, in_path))
    });
    let functions = names(Kind::Function).chain(built_in);
    if before.ends_with('$') {
        names(Kind::Variable).collect()
    } else if in_path {
        let is_step = before.trim_end().ends_with(['/', '@', ':']);
        steps(analysis, before).into_iter().chain(functions.filter(|_| !is_step)).collect()
    } else if before.ends_with('#') {
        // The editor asks at each `#`, and this one closed a path.
        Vec::new()
    } else if before.split_whitespace().next_back() == Some("USE") {
        LIBRARIES.iter().map(|(name, _)| offer(name, Kind::Module, "", [])).collect()
    } else if cursor.wants_rule_id() {
        let rules = analysis.hir.rules.iter().filter(|it| !it.id.text.is_empty());
        rules.map(|it| offer(&it.id.text, Kind::Reference, &it.requirement.text, [])).collect()
    } else {
        let keywords = KEYWORDS.map(|(it, meaning)| offer(it, Kind::Keyword, "", [meaning.into()]));
        names(Kind::Variable).chain(functions).chain(keywords).collect()
    }
}

/// The values and definitions that can be seen from `offset`.
fn names(analysis: &Analysis, offset: usize) -> impl Iterator<Item = CompletionItem> {
    let hir = &analysis.hir;
    hir.declared().filter(move |(id, _)| is_visible(hir, *id, offset)).map(move |(_, it)| {
        let (kind, detail) = match it.definition() {
            Some(_) => (Kind::Function, heading(hir, it)),
            None => (Kind::Variable, typed(it.ty)),
        };
        offer(&written(hir, it), kind, detail, [words(&comment(analysis, it))])
    })
}

fn is_visible(hir: &Program, id: DeclarationId, offset: usize) -> bool {
    let Declaration { name, kind, scope, .. } = &hir[id];
    let in_scope = scope.is_none_or(|it| it.file == 0 && (it.start..it.end).contains(&offset));
    let in_library = hir.module(name.span).library.is_some();
    match kind {
        _ if !in_scope || name.text.is_empty() => false,
        DeclarationKind::Definition(_) => !(in_library && name.text.starts_with('_')),
        DeclarationKind::Value(value) | DeclarationKind::Parameter(value) => {
            !in_library && (name.span.file != 0 || value.span.end < offset)
        }
        DeclarationKind::Item => set_of(hir, id).is_some_and(|set| !touches(set.span, offset)),
        DeclarationKind::Argument | DeclarationKind::External => true,
    }
}

/// The comment on the lines right above a name, if it is what its line declares.
fn comment(analysis: &Analysis, declared: &Declaration) -> String {
    let source = &analysis.sources.files[declared.name.span.file];
    let line = match declared.kind {
        DeclarationKind::Item | DeclarationKind::Argument => 0,
        _ => source.place(declared.name.span.start).0,
    };
    let above = (1..line).rev().map_while(|line| source.line(line).trim().strip_prefix("//"));
    let mut lines: Vec<&str> = above.map(str::trim).collect();
    lines.reverse();
    lines.join(" ")
}

/// The elements and attributes that the schema allows after `before`, in a path.
fn steps(analysis: &Analysis, before: &str) -> Vec<CompletionItem> {
    let at_sign = if before.ends_with('@') || before.ends_with("::") { "" } else { "@" };
    let shown = |next: NextName| match next.is_attribute {
        true => offer(&format!("{at_sign}{}", next.name), Kind::Property, next.detail, []),
        false => offer(&next.name, Kind::Field, next.detail, []),
    };
    let place = Span { file: 0, start: before.len(), end: before.len() };
    next_names(analysis.into(), place).into_iter().map(shown).collect()
}

/// `documentation` is paragraphs of Markdown.
fn offer(
    label: &str,
    kind: Kind,
    detail: impl Into<String>,
    documentation: impl Into<Vec<String>>,
) -> CompletionItem {
    CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        detail: Some(detail.into()),
        documentation: markup(documentation.into()).map(Into::into),
        ..CompletionItem::default()
    }
}

//! Finds what stands at a place of the main file, in the typed tree.

use std::path::PathBuf;

use super::positions::touches;
use crate::system::identity;
use checkxml_core::driver::Analysis;
use checkxml_core::hir::{
    Declaration, DeclarationId, Document, Expr, ExprKind, Module, Program, Rule, Statement,
    StatementKind,
};
use checkxml_core::source::Span;

/// The declaration that the name at `offset` makes or refers to, and that name's place.
pub fn name_at(hir: &Program, offset: usize) -> Option<(Span, DeclarationId)> {
    let named = hir.declared().filter(|(_, it)| !it.name.text.is_empty());
    let names = named.map(|(id, it)| (it.name.span, id)).chain(hir.references.iter().copied());
    names.filter(|(span, _)| touches(*span, offset)).max()
}

/// The `RULE` blocks that have the id at `offset`, and that id's place.
pub fn rules_at(hir: &Program, offset: usize) -> Option<(Span, impl Iterator<Item = &Rule>)> {
    let in_phases = hir.phases.iter().flat_map(|it| &it.rules).map(|(id, _)| id);
    let in_examples = hir.modules.first()?.examples.iter().flat_map(|it| &it.failing).flatten();
    let mut ids = hir.rules.iter().map(|it| &it.id).chain(in_phases).chain(in_examples);
    let id = ids.find(|id| touches(id.span, offset) && !id.text.is_empty())?;
    Some((id.span, hir.rules.iter().filter(|it| it.id.text == id.text)))
}

/// The smallest expression around `offset`.
pub fn expression_at(hir: &Program, offset: usize) -> Option<&Expr> {
    let around = expressions(hir).into_iter().filter(|it| touches(it.span, offset));
    // Of two with one span, as in `empty()`, the outer comes first and has the whole meaning.
    around.min_by_key(|it| it.span.end.saturating_sub(it.span.start))
}

/// The set whose items a loop or a path's variable stands for.
pub fn set_of(hir: &Program, item: DeclarationId) -> Option<&Expr> {
    let of_statements = statements(hir).into_iter().filter_map(|it| match &it.kind {
        StatementKind::Forall { over, .. } | StatementKind::Unique { over: Some(over), .. } => {
            Some((over.item, &over.set))
        }
        _ => None,
    });
    let of_expressions = expressions(hir).into_iter().filter_map(|it| match &it.kind {
        ExprKind::For { over, .. } => Some((over.item, &over.set)),
        ExprKind::Bind { variable, value, .. } => Some((*variable, &**value)),
        _ => None,
    });
    of_statements.chain(of_expressions).find_map(|(id, set)| (id == item).then_some(set))
}

/// Each file that the main file names, and where.
pub fn named_files(analysis: &Analysis) -> Vec<(Span, PathBuf)> {
    let hir = &analysis.hir;
    let Some(main) = hir.modules.first() else { return Vec::new() };
    let is_file = |used: &Option<usize>| used.is_none_or(|it| hir.modules[it].library.is_none());
    let used = main.imports.iter().filter(|it| is_file(&it.1)).map(|it| &it.0);
    let xml = documents(main).filter_map(|it| match it {
        Document::File(name) => Some(name),
        Document::Inline(_) => None,
    });
    let data = expressions(hir).into_iter().filter_map(|it| match it.kind {
        ExprKind::Document(id) | ExprKind::CodeList(id) => Some((it.span, &hir[id].name)),
        _ => None,
    });
    let folder = analysis.sources.files[0].path.with_file_name("");
    let names = used.chain(xml).map(|name| (name.span, name)).chain(data);
    names.map(|(span, name)| (span, identity(&folder.join(&name.text)))).collect()
}

/// Those of its schemas and examples.
pub fn documents(module: &Module) -> impl Iterator<Item = &Document> {
    module.schemas.iter().chain(module.examples.iter().map(|it| &it.document))
}

/// Of the main file, at any depth.
pub fn statements(hir: &Program) -> Vec<&Statement> {
    let mut all = Vec::new();
    let items = hir.modules.iter().take(1).flat_map(|it| &it.items);
    items.for_each(|item| item.visit_statements(&mut |it| all.push(it)));
    all
}

fn expressions(hir: &Program) -> Vec<&Expr> {
    let mut all = Vec::new();
    let items = hir.modules.iter().take(1).flat_map(|it| &it.items);
    items.for_each(|item| item.visit_expressions(&mut |it| all.push(it)));
    all
}

/// As the main file writes it: a library's definition has the library's name before it.
pub fn written(hir: &Program, declared: &Declaration) -> String {
    match hir.module(declared.name.span).library {
        Some(library) => format!("{library}.{}", declared.name.text),
        None => declared.name.text.clone(),
    }
}

/// With the parameters of a definition.
pub fn heading(hir: &Program, declared: &Declaration) -> String {
    let Some(definition) = declared.definition() else { return declared.name.text.clone() };
    let parameters: Vec<&str> =
        definition.parameters.iter().map(|it| &*hir[*it].name.text).collect();
    format!("{}({})", written(hir, declared), parameters.join(", "))
}

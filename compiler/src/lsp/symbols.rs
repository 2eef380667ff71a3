//! The outline of a file: its rules, definitions, top-level names, phases and examples.

use gen_lsp_types::{DocumentSymbol, SymbolKind};

use super::lookup::{heading, statements};
use super::positions::range;
use checkxml_core::driver::Analysis;
use checkxml_core::hir::{DeclarationKind, StatementKind};
use checkxml_core::source::{Span, Word};

pub fn of(analysis: &Analysis) -> Option<Vec<DocumentSymbol>> {
    let (hir, source) = (&analysis.hir, analysis.sources.files.first()?);
    let mut symbols = Vec::new();
    let mut add = |Word { text, span }: &Word, kind, extent: Span, detail: &str| {
        // Editors refuse a whole outline for one blank name.
        if span.file == 0 && !text.trim().is_empty() {
            let whole = range(source, span.start.min(extent.start)..span.end.max(extent.end));
            let (name, detail) = (text.clone(), Some(detail.to_owned()));
            let word = range(source, span.start..span.end);
            symbols.push(DocumentSymbol::new(name, detail, kind, None, None, whole, word, None));
        }
    };
    for it in hir.declarations.iter().filter(|it| it.scope.is_none()) {
        match &it.kind {
            DeclarationKind::Definition(definition) => {
                add(&it.name, SymbolKind::Function, definition.body.span, &heading(hir, it));
            }
            DeclarationKind::Parameter(default) => {
                let detail = analysis.sources.clipped(default.span, 60);
                add(&it.name, SymbolKind::Constant, default.span, &detail);
            }
            DeclarationKind::Value(value) => add(&it.name, SymbolKind::Variable, value.span, ""),
            _ => {}
        }
    }
    for statement in statements(hir) {
        if let StatementKind::Rule { rule, .. } = statement.kind {
            add(&hir[rule].id, SymbolKind::Class, statement.span, &hir[rule].requirement.text);
        }
    }
    hir.phases.iter().for_each(|it| add(&it.name, SymbolKind::Package, it.name.span, "PHASE"));
    let examples = &hir.modules.first()?.examples;
    examples.iter().for_each(|it| add(&it.name, SymbolKind::Event, it.name.span, "EXAMPLE"));
    symbols.sort_by_key(|it| it.selection_range);
    Some(symbols)
}

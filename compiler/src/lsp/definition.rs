//! Go to definition.

use gen_lsp_types::{Location, Range};

use super::lookup::{expression_at, name_at, named_files, rules_at};
use super::positions::touches;
use super::workspace::{Document, Workspace};
use checkxml_core::driver::Analysis;
use checkxml_core::hir::{Dialect, Program};
use checkxml_core::source::Span;
use checkxml_core::syntax::xpath::is_in_xml_name;

pub fn at(workspace: &Workspace, document: &Document, offset: usize) -> Option<Vec<Location>> {
    let analysis = workspace.analysis(document);
    if let Some((_, path)) = named_files(analysis).iter().find(|(span, _)| touches(*span, offset)) {
        let start = Location { uri: workspace.uri(path), range: Range::default() };
        return (path.is_file() || workspace.at(path).is_some()).then(|| vec![start]);
    }
    let hir = &analysis.hir;
    let places = match (rules_at(hir, offset), name_at(hir, offset)) {
        (Some((_, rules)), _) => rules.map(|it| it.id.span).collect(),
        (_, Some((_, id))) => vec![visible(hir, hir[id].name.span)],
        _ => vec![prefix_at(analysis, offset)?],
    };
    Some(places.into_iter().filter_map(|span| workspace.location(analysis, span)).collect())
}

/// A built-in library has no file to show, so the `USE` that brings it in stands for it.
fn visible(hir: &Program, span: Span) -> Span {
    let mut imports = hir.modules.iter().flat_map(|it| &it.imports);
    let import = imports.find(|it| it.1 == Some(span.file) && hir.module(span).library.is_some());
    import.map_or(span, |(name, _)| name.span)
}

/// Where the prefix at `offset` in a path is declared.
fn prefix_at(analysis: &Analysis, offset: usize) -> Option<Span> {
    let path = expression_at(&analysis.hir, offset).filter(|it| it.dialect != Dialect::Rules)?.span;
    let text = &analysis.sources.files.first()?.text;
    let start = text.get(..offset)?.trim_end_matches(is_in_xml_name).len();
    let (name, after) = text.get(start..path.end)?.split_once(':')?;
    let mut prefixes = analysis.hir.module(path).namespaces.iter().flat_map(|it| &it.prefix);
    prefixes.find(|it| it.text == name && !after.starts_with(':')).map(|it| it.span)
}

//! Keeps the editor's errors and warnings up to date, in open files and in those that they name.

use std::collections::{HashMap, HashSet};

use gen_lsp_types::{
    self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, Location,
    PublishDiagnosticsParams, Range, Uri,
};

use super::lookup::named_files;
use super::workspace::{Document, Workspace, reads};
use crate::system::identity;
use checkxml_core::diagnostic::Diagnostic;
use checkxml_core::driver::Analysis;
use checkxml_core::source::Span;

/// Of one analysis. Past this many, an editor only slows down.
const MOST_SHOWN: usize = 500;

/// What the editor shows, by address.
#[derive(Default)]
pub struct Published(HashMap<Uri, Vec<lsp::Diagnostic>>);

impl Published {
    /// An `edited` document always gets an answer; another only if its diagnostics have changed.
    pub fn update(
        &mut self,
        workspace: &Workspace,
        edited: &HashSet<Uri>,
    ) -> Vec<PublishDiagnosticsParams> {
        let before = std::mem::replace(&mut self.0, current(workspace));
        let mut due: Vec<&Uri> = before.keys().chain(self.0.keys()).chain(edited).collect();
        due.retain(|uri| edited.contains(uri) || before.get(uri) != self.0.get(uri));
        due.sort_by_key(|uri| &uri.0);
        due.dedup();
        let update = |uri: &Uri| PublishDiagnosticsParams {
            uri: uri.clone(),
            version: workspace.document(uri).and_then(|it| it.version),
            diagnostics: self.0.get(uri).cloned().unwrap_or_default(),
        };
        due.into_iter().map(update).collect()
    }
}

fn current(workspace: &Workspace) -> HashMap<Uri, Vec<lsp::Diagnostic>> {
    let uses =
        |user: &Document, used: &Document| reads(workspace.analysis(user), &used.source.path);
    // By itself, a used file would lack the schema and the users of its names.
    let is_main =
        |it: &&Document| !workspace.documents().any(|other| uses(other, it) && !uses(it, other));
    let mut all: HashMap<Uri, Vec<_>> = HashMap::new();
    for document in workspace.documents().filter(is_main) {
        let analysis = workspace.analysis(document);
        let mut ranked: Vec<&Diagnostic> = analysis.diagnostics.iter().collect();
        ranked.sort_by_key(|it| !it.is_error());
        let echo = echo(workspace, analysis);
        for diagnostic in ranked.into_iter().take(MOST_SHOWN).chain(&echo) {
            let (uri, shown) = placed(workspace, document, diagnostic);
            let of_file = all.entry(uri).or_default();
            if !of_file.contains(&shown) {
                of_file.push(shown);
            }
        }
    }
    all
}

/// An error in a file that is not open would go unseen, so the first is repeated in the main file.
fn echo(workspace: &Workspace, analysis: &Analysis) -> Option<Diagnostic> {
    let errors = analysis.diagnostics.iter().filter(|it| it.is_error());
    let (error, span, path) = errors
        .filter_map(|it| Some((it, it.span?, &analysis.sources.files.get(it.span?.file)?.path)))
        .find(|(.., path)| workspace.at(path).is_none())?;
    let naming = named_files(analysis).into_iter().find(|(_, named)| *named == identity(path));
    let message = format!("{} has an error: {}", path.file_name()?.display(), error.message);
    Some(Diagnostic::error(naming.map(|(span, _)| span), message).related(span, "the error"))
}

/// What has no place of its own stands at the start of the main file.
fn placed(
    workspace: &Workspace,
    main: &Document,
    diagnostic: &Diagnostic,
) -> (Uri, lsp::Diagnostic) {
    let locate = |span: Span| workspace.location(workspace.analysis(main), span);
    let start = || Location { uri: main.uri.clone(), range: Range::default() };
    let Location { uri, range } = diagnostic.span.and_then(locate).unwrap_or_else(start);
    let help = diagnostic.help.as_ref().map(|it| format!("\nhelp: {it}")).unwrap_or_default();
    let severity =
        if diagnostic.is_error() { DiagnosticSeverity::Error } else { DiagnosticSeverity::Warning };
    let related = diagnostic.related.as_deref().and_then(|(span, why)| {
        Some(DiagnosticRelatedInformation { location: locate(*span)?, message: why.to_string() })
    });
    let shown = lsp::Diagnostic {
        range,
        severity: Some(severity),
        code: diagnostic.warning.map(|name| name.to_string().into()),
        source: Some("checkxml".to_owned()),
        message: format!("{}{help}", diagnostic.message).into(),
        related_information: related.map(|it| vec![it]),
        ..lsp::Diagnostic::default()
    };
    (uri, shown)
}

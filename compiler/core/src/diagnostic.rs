//! Errors and warnings about rules: what was found, where, and what to do.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
pub use checkxml_runtime_core::base::counted;
use checkxml_runtime_core::base::escape::terminal;

pub use checkxml_runtime_core::base::nearest::nearest;

use crate::source::{Sources, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The name of the warning, by which a comment can allow it. `None` for an error.
    pub warning: Option<&'static str>,
    pub message: String,
    /// `None` when no file could be read.
    pub span: Option<Span>,
    pub help: Option<String>,
    /// Another place that matters, and why.
    pub related: Option<Box<(Span, String)>>,
}

/// Past this many, more errors are of no use to anyone.
const MOST_SHOWN: usize = 100;

impl Diagnostic {
    pub fn error(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        Self {
            warning: None,
            message: message.into(),
            span: span.into(),
            help: None,
            related: None,
        }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn related(self, span: Span, why: impl Into<String>) -> Self {
        Self { related: Some(Box::new((span, why.into()))), ..self }
    }

    /// Puts each place that it points at through `moved`.
    pub fn move_spans(&mut self, moved: impl Fn(Span) -> Span) {
        let related = self.related.as_deref_mut().map(|it| &mut it.0);
        self.span.iter_mut().chain(related).for_each(|span| *span = moved(*span));
    }

    pub fn is_error(&self) -> bool {
        self.warning.is_none()
    }

    /// In the manner of rustc, and followed by an empty line.
    pub fn render(&self, sources: &Sources, color: bool) -> String {
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[self.group(sources)]) + "\n\n"
    }

    fn group<'s>(&self, sources: &'s Sources) -> Group<'s> {
        let mut group = Group::with_title(match self.warning {
            Some(name) => Level::WARNING.primary_title(terminal(&self.message)).id(name),
            None => Level::ERROR.primary_title(terminal(&self.message)),
        });
        let primary = self.span.map(|span| (span, None));
        let related = self.related.as_deref().map(|(span, why)| (*span, Some(why.as_str())));
        let places = Vec::from_iter(primary.into_iter().chain(related));
        let by_file = places.chunk_by(|a, b| a.0.file == b.0.file);
        group = group.elements(by_file.map(|places| snippet(places, sources)));
        group.elements(self.help.iter().map(|help| Level::HELP.message(terminal(help))))
    }
}

/// Places in one file, of which the primary one has no label. The renderer takes time in the length
/// of its text, so it is given only the lines that matter.
fn snippet<'s>(
    places: &[(Span, Option<&str>)],
    sources: &'s Sources,
) -> Snippet<'s, Annotation<'s>> {
    let (first, last) = (places[0].0, places[places.len() - 1].0);
    let file = &sources.files[first.file];
    // From the line before, at which the renderer points for a place at the very end of the file.
    let line = (file.place(first.start.min(last.start)).0 - 1).max(1);
    let start = file.offset(line, 1);
    let end = file.offset(file.place(first.end.max(last.end)).0 + 1, 1);
    let annotation = |(span, label): &(Span, Option<&str>)| {
        let range = span.start - start..span.end - start;
        match label {
            Some(label) => AnnotationKind::Context.span(range).label(terminal(label)),
            None => AnnotationKind::Primary.span(range),
        }
    };
    let snippet = Snippet::source(&file.text[start..end]).line_start(line);
    snippet.path(terminal(&file.path.to_string_lossy())).annotations(places.iter().map(annotation))
}

/// The first hundred diagnostics, and how many more there are.
pub fn render(diagnostics: &[Diagnostic], sources: &Sources, color: bool) -> String {
    let shown = diagnostics.iter().take(MOST_SHOWN);
    let mut text: String = shown.map(|it| it.render(sources, color)).collect();
    if diagnostics.len() > MOST_SHOWN {
        text += &format!("… and {} more\n\n", diagnostics.len() - MOST_SHOWN);
    }
    text
}

//! The border between the rules and a `#path#`: where it starts, and what it gives the rules.

use super::scope::Role;
use super::xpath::{PathAnalyser, kind_for_rules};
use super::{Analyser, Error, typed};
use crate::hir::{Dialect, Expr, ExprKind, Path};
use crate::source::Span;
use crate::syntax::{tree, xpath};
use crate::types::{Kind, Type};

impl<'m> Analyser<'m, '_> {
    /// `source` is what stands between the `#`s, and `span` is the whole, with its start.
    pub(super) fn path(
        &mut self,
        written_start: Option<&'m tree::Expr>,
        xpath: &xpath::Expr,
        source: Span,
        span: Span,
    ) -> Expr {
        let start = written_start.map(|it| self.expecting(it, Kind::Nodes, "a path"));
        let starts_at_item = written_start.is_some_and(|start| match &start.kind {
            tree::ExprKind::Name(name) => self.local(name).is_some_and(|it| it.role != Role::Value),
            kind => matches!(kind, tree::ExprKind::Previous(_)),
        });
        let (dialect, prefixes) =
            (self.module().dialect(), self.prefixes[self.frame.module].clone());
        let mut analyser = PathAnalyser::new(self, dialect, prefixes);
        let body = analyser.expression(xpath, Type::NODE);
        let is_xpath1 = dialect != Dialect::Two
            && analyser.later_parts == 0
            && !xpath::has_later_spelling(self.files.sources.text(source), xpath);
        self.check_start(written_start, &body, source, span);

        let ty = match &start {
            Some(start) if !starts_at_item => {
                let kind = if body.ty.kind.item() == Kind::Nodes { Kind::Nodes } else { Kind::Any };
                Type::new(kind, body.ty.item, start.ty.count.times(body.ty.count))
            }
            _ => body.ty.with_kind(kind_for_rules(&body)),
        };
        typed(
            ExprKind::Path(Box::new(Path { start, starts_at_item, body, source, is_xpath1 })),
            ty,
            span,
        )
    }

    /// Refuses a start that the path ignores, and a relative path that lacks one.
    fn check_start(&mut self, start: Option<&tree::Expr>, body: &Expr, source: Span, span: Span) {
        let is_absolute = self.files.sources.text(source).trim_start().starts_with('/');
        let path = || self.quoted(source);
        let error = match start.map(|start| || self.quoted(start.span)) {
            Some(start) if is_absolute && !body.is_relative() => {
                Error::StartIgnored { start: &start(), path: &path() }.at(span)
            }
            Some(start) if body.reads_position() => Error::NoPosition { start: &start() }.at(span),
            None if body.is_relative() => {
                let parameter = || self.frame.locals.first().map_or("name", |it| &it.name.text);
                let in_definition = self.frame.parameters.as_ref().map(|_| parameter());
                let Some(name) = self.frame.item().or(in_definition) else { return };
                Error::NoStart { name, path: &path() }.at(span)
            }
            _ => return,
        };
        self.files.diagnostics.push(error);
    }
}

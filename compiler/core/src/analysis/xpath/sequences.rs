//! What makes a sequence or passes over one: `,`, `if`, `for`, `let`, `some`, `every`, `!` and a `/`
//! before a value.

use std::sync::Arc;

use super::{Node, PathAnalyser};
use crate::analysis::Error;
use crate::analysis::expressions::joined;
use crate::hir::{DeclarationKind, Dialect, Expr, ExprKind, Start};
use crate::operators::Binder;
use crate::source::{Span, Word};
use crate::syntax::xpath;
use crate::types::{Kind, Type};

impl PathAnalyser<'_, '_, '_> {
    pub(super) fn sequence(&mut self, sources: &[xpath::Expr], focus: Type) -> Node {
        let parts: Vec<Expr> = sources.iter().map(|it| self.expression(it, focus)).collect();
        let ty = joined(&parts).with_kind(common_kind(&parts).several());
        (ExprKind::Sequence(parts), ty)
    }

    pub(super) fn choice(
        &mut self,
        condition: &xpath::Expr,
        sources: [&xpath::Expr; 2],
        focus: Type,
    ) -> Node {
        let condition = Box::new(self.expression(condition, focus));
        let branches = sources.map(|it| self.conditional(it, focus));
        let ty = branches[0].ty.or(branches[1].ty).with_kind(common_kind(&branches));
        let [then, otherwise] = branches.map(Box::new);
        (ExprKind::If { condition, then, otherwise }, ty)
    }

    pub(super) fn bind(
        &mut self,
        binder: Binder,
        name: &Word,
        [value, body]: [&xpath::Expr; 2],
        focus: Type,
        span: Span,
    ) -> Node {
        let value = Arc::new(self.expression(value, focus));
        let (kind, ty) = match binder {
            Binder::Let => (DeclarationKind::Value(value.clone()), value.ty),
            _ => (DeclarationKind::Item, value.ty.each()),
        };
        let variable = self.analyser.declaration(name.clone(), kind, ty, Some(span));
        self.bound.push(variable);
        let body = match binder {
            Binder::Let => self.expression(body, focus),
            _ => self.conditional(body, focus),
        };
        self.bound.pop();
        let ty = match binder {
            Binder::Let => body.ty,
            Binder::For => for_each(&value, &body),
            Binder::Some | Binder::Every => Type::TRUTH,
        };
        (ExprKind::Bind { binder, variable, value, body: body.into() }, ty)
    }

    /// `of ! each`
    pub(super) fn map(&mut self, of: &xpath::Expr, each: &xpath::Expr, focus: Type) -> Node {
        let of = self.expression(of, focus);
        let each = self.conditional(each, of.ty.each());
        let ty = for_each(&of, &each);
        (ExprKind::Map { of: of.into(), each: each.into() }, ty)
    }

    /// `of/each`
    pub(super) fn apply(&mut self, of: &xpath::Expr, each: &xpath::Expr, focus: Type) -> Node {
        // XPath 2.0 takes `a / 2` for the number 2, and imported rules keep that meaning.
        let is_imported = self.dialect == Dialect::Two && self.analyser.module().lenient.is_some();
        if matches!(each.kind, xpath::ExprKind::Number(_)) && !is_imported {
            self.analyser.report(each.span, Error::NumberAsStep);
        }
        let of = self.nodes(of, focus, "`/`");
        let each = self.conditional(each, Type::NODE);
        let mut ty = for_each(&of, &each);
        if self.is_plainly_one_node(&of) && each.ty.kind.item() != Kind::Nodes {
            ty.kind = each.ty.kind;
        }
        (ExprKind::Apply { of: of.into(), each: each.into() }, ty)
    }

    /// Whether it is `.`, `/`, a reference document, or the node of a `for`, `some` or `every`.
    fn is_plainly_one_node(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Focus | ExprKind::Document(_) => expr.ty.kind == Kind::Nodes,
            ExprKind::Steps(Start::Root, steps) => steps.is_empty(),
            ExprKind::Name(id) => {
                let is_item = matches!(self.analyser.program[*id].kind, DeclarationKind::Item);
                is_item && expr.ty.kind == Kind::Nodes && self.bound.contains(id)
            }
            _ => false,
        }
    }
}

/// The type of all that `each` gives for the items of `of`.
fn for_each(of: &Expr, each: &Expr) -> Type {
    Type::new(each.ty.kind.several(), each.ty.item, of.ty.count.times(each.ty.count))
}

/// The kind of what may be any of these. `()` fits every kind.
fn common_kind(all: &[Expr]) -> Kind {
    let others =
        all.iter().filter(|it| !matches!(&it.kind, ExprKind::Sequence(it) if it.is_empty()));
    let join =
        |a: Kind, b: Kind| if a.item() == b.item() && a != b { a.several() } else { a.or(b) };
    others.map(|it| it.ty.kind).reduce(join).unwrap_or(Kind::Nodes)
}

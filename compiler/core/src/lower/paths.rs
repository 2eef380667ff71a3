//! The border between the rules and a `#path#`: its start, its inputs, and the guard on its result.

use checkxml_runtime_core::outline::Origin;

use super::Lowerer;
use super::xpath::{Focus, PathLowerer};
use crate::catalogue;
use crate::hir::{self, Dialect};
use crate::ir::Expr;
use crate::source::Span;
use crate::types::Kind;

impl Lowerer<'_> {
    /// `whole` is the expression that `path` is.
    pub(super) fn path(&mut self, path: &hir::Path, whole: &hir::Expr) -> Expr {
        self.reading_first(whole.ty.kind, |this| {
            let mut bindings = Vec::new();
            let start = path.start.as_ref().map(|start| match this.expression(start) {
                name @ (Expr::Local(_) | Expr::Global(_)) => name,
                value => {
                    let variable = this.holder("start", &value);
                    bindings.push((variable, value));
                    Expr::Local(variable)
                }
            });
            let mut lowerer = PathLowerer::new(this, path.body.dialect);
            let mut native = match start.clone() {
                Some(start) => lowerer.starting_at(start, path.starts_at_item, &path.body),
                None => lowerer.expression(&path.body, &Focus::on(Expr::Root, true)),
            };
            // No NaN or infinity leaves a strict path.
            let kind = if start.is_none() || path.starts_at_item {
                path.body.ty.kind
            } else {
                whole.ty.kind
            };
            if path.body.dialect == Dialect::Strict
                && matches!(kind.item(), Kind::Number | Kind::Any)
            {
                native = Expr::call(&catalogue::FINITE, [native]);
            }
            let PathLowerer { inputs, first_set, .. } = lowerer;
            let (variables, values): (Vec<String>, Vec<Expr>) = inputs.into_iter().unzip();
            let origin = this.origin(path, whole.span, variables);
            let inputs = start.into_iter().chain(values).collect();
            let lowered = Expr::Path { origin, inputs, native: Box::new(native) };
            match bindings.is_empty() {
                true => (lowered, first_set.into_iter().collect()),
                false => (Expr::Let(bindings, Box::new(lowered)), Vec::new()),
            }
        })
    }

    /// Paths that are written alike share an origin, so that they can share their value too.
    fn origin(&mut self, path: &hir::Path, span: Span, variables: Vec<String>) -> u32 {
        let (sources, origins) = (self.sources, &mut self.program.outline.origins);
        *self.origins.entry((span.file, sources.text(span))).or_insert_with(|| {
            origins.push(Origin {
                text: sources.clipped(span, crate::source::QUOTED),
                xpath: path.is_xpath1.then(|| sources.text(path.source).to_owned()),
                file: span.file,
                has_start: path.start.is_some(),
                variables,
                lenient: self.hir.module(span).lenient.is_some(),
            });
            origins.len() as u32 - 1
        })
    }
}

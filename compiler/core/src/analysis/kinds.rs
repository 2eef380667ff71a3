//! Holds an expression to the kind that its user needs.

use std::fmt::Display;

use super::{Analyser, Error};
use crate::hir::{Expr, ExprKind};
use crate::source::Span;
use crate::syntax::tree;
use crate::types::Kind;

impl<'m> Analyser<'m, '_> {
    /// Analyses `source`, which `user` needs to be of the kind `wanted`.
    pub(super) fn expecting(&mut self, source: &'m tree::Expr, wanted: Kind, user: &str) -> Expr {
        let expr = self.expression(source);
        self.fit(expr, source.span, wanted, &user)
    }

    /// Where `expr` is a definition's parameter, and is sure to be worked out, this also tells what
    /// the definition's callers must give it.
    pub(super) fn fit(&mut self, expr: Expr, span: Span, wanted: Kind, user: &dyn Display) -> Expr {
        if let (ExprKind::Name(id), Some(parameters)) = (&expr.kind, &mut self.frame.parameters)
            && let Some((_, kind @ Kind::Any)) = parameters.iter_mut().find(|it| it.0 == *id)
            && !self.frame.is_conditional
            && !matches!(wanted, Kind::List(_))
        {
            *kind = wanted;
        }
        match expr.ty.kind {
            found if found.fits(wanted) => expr,
            found => self.refuse(span, Error::Mismatch { user, wanted, found }, [expr]),
        }
    }

    /// Analyses `source`, which must not be a list.
    pub(super) fn single(&mut self, source: &'m tree::Expr, user: &str) -> Expr {
        let expr = self.expression(source);
        match expr.ty.kind {
            found @ Kind::List(_) => {
                self.refuse(source.span, Error::NotSingle { user, found }, [expr])
            }
            _ => expr,
        }
    }
}

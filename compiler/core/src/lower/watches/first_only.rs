//! Where XPath 1.0 reads only the first node of a set, the run looks whether there are more.

use checkxml_runtime_core::document::Axis;

use crate::hir::{self, Compared, DeclarationKind, Expr, ExprKind, Start};

/// Whether `set` may have several nodes, and finding them all costs no more than a pass over what
/// it starts from, and can give no fault that stopping at the first would have spared.
pub fn can_count(set: &Expr, hir: &hir::Program) -> bool {
    let is_plain = |it: &Expr| matches!(it.kind, ExprKind::Name(_)) || is_harmless(it, hir);
    set.ty.count.may_repeat()
        && match &set.kind {
            ExprKind::Steps(Start::Value(start), _) => {
                is_plain(start)
                    && is_harmless_itself(set, hir)
                    && set.children()[1..].iter().all(|it| is_harmless(it, hir))
            }
            ExprKind::Name(_) => true,
            _ => is_harmless(set, hir),
        }
}

fn is_harmless(expr: &Expr, hir: &hir::Program) -> bool {
    !expr.any(&|it| !is_harmless_itself(it, hir))
}

fn is_harmless_itself(expr: &Expr, hir: &hir::Program) -> bool {
    match &expr.kind {
        ExprKind::Steps(start, steps) => {
            use Axis::{Attribute, Child, Descendant, DescendantOrSelf, Itself};
            let starts_at_nodes = !matches!(start, Start::Value(it) if !it.ty.is_nodes() && !matches!(it.kind, ExprKind::Name(_)));
            starts_at_nodes
                && steps.iter().all(|it| {
                    matches!(it.axis, Child | Attribute | Itself | Descendant | DescendantOrSelf)
                })
        }
        ExprKind::Compare(..) => expr
            .comparisons()
            .all(|(_, it, _)| it.compares == Compared::Texts && !expr.ty.count.may_be_empty()),
        ExprKind::Name(id) => matches!(hir[*id].kind, DeclarationKind::Item) && expr.ty.is_nodes(),
        ExprKind::Union(sets) => sets.iter().all(|it| it.ty.is_nodes()),
        ExprKind::Number { .. }
        | ExprKind::Text(_)
        | ExprKind::Focus
        | ExprKind::Not(_)
        | ExprKind::And(_)
        | ExprKind::Or(_)
        | ExprKind::Exists(_) => true,
        _ => false,
    }
}

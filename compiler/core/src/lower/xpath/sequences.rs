//! What passes over a sequence: `for`, `let`, `some`, `every`, `!` and a `/` before a value.

use super::walk::Walk;
use super::{Focus, PathLowerer, as_truth};
use crate::catalogue;
use crate::hir::{self, DeclarationId};
use crate::ir::{Clause, Expr, Gather, Variable};
use crate::operators::Binder;
use crate::types::Kind;

impl PathLowerer<'_, '_> {
    pub(super) fn bind(
        &mut self,
        binder: Binder,
        variable: DeclarationId,
        [source, body]: [&hir::Expr; 2],
        focus: &Focus,
    ) -> Expr {
        let inner = Focus { is_outermost: false, ..focus.clone() };
        if binder == Binder::Let {
            let binding = self.hold(variable, source, focus);
            return Expr::Let(vec![binding], Box::new(self.expression(body, &inner)));
        }
        let mut walk = self.each(variable, source, binder == Binder::For, focus);
        let body = self.expression(body, &inner);
        if binder == Binder::For {
            return walk.gather(body, Gather::Sequence);
        }
        // Each looks for the first item that settles it.
        let opposed = |it: Expr| if binder == Binder::Every { it.negated() } else { it };
        walk.clauses.push(Clause::Where(opposed(as_truth(body))));
        opposed(Expr::call(&catalogue::EXISTS, [walk.into_items(Gather::Nth(1))]))
    }

    /// Binds the variable of a `let` to the value of `source`.
    pub fn hold(
        &mut self,
        id: DeclarationId,
        source: &hir::Expr,
        focus: &Focus,
    ) -> (Variable, Expr) {
        let value = self.expression(source, focus);
        let holder = self.lowerer.holder(&self.lowerer.hir[id].name.text, &value);
        self.bound.insert(id, Expr::Local(holder));
        (holder, value)
    }

    /// Binds the variable of a `for`, `some` or `every` to each item of `source`.
    pub fn each(
        &mut self,
        id: DeclarationId,
        source: &hir::Expr,
        in_order: bool,
        focus: &Focus,
    ) -> Walk {
        let (name, value) = (&self.lowerer.hir[id].name.text, self.expression(source, focus));
        let walk = Walk::through(value, source.ty.kind, name, in_order, self.lowerer);
        self.bound.insert(id, walk.item.clone());
        walk
    }

    /// `of ! each`
    pub(super) fn map(&mut self, of: &hir::Expr, each: &hir::Expr, focus: &Focus) -> Expr {
        let walk =
            Walk::through(self.expression(of, focus), of.ty.kind, "item", true, self.lowerer);
        let (walk, each) = self.at_each(walk, each);
        walk.gather(each, Gather::Sequence)
    }

    /// `of/each`
    pub(super) fn apply(&mut self, of: &hir::Expr, each: &hir::Expr, focus: &Focus) -> Expr {
        let needs_order = each.ty.kind != Kind::Nodes
            || each.reads_position()
            || self.lowerer.hir.makes_checks(each);
        let walk = Walk::through(
            self.expression(of, focus),
            Kind::Nodes,
            "node",
            needs_order,
            self.lowerer,
        );
        let (walk, results) = self.at_each(walk, each);
        self.joined(walk, results, each.ty.kind)
    }

    /// Lowers `source` with each item of `walk` as its focus.
    fn at_each(&mut self, walk: Walk, source: &hir::Expr) -> (Walk, Expr) {
        let (focus, counters) = walk.focus(self.lowerer);
        let each = self.expression(source, &focus);
        (walk.counting(counters, &each), each)
    }

    /// What `each` gives at all the nodes of `walk`: nodes as a set, and other items as they come.
    pub(super) fn joined(&mut self, mut walk: Walk, each: Expr, kind: Kind) -> Expr {
        match kind.item() {
            Kind::Nodes => {
                walk.go_on_to(each, self.lowerer);
                walk.into_set()
            }
            Kind::Any => Expr::call(&catalogue::STEP_RESULT, [walk.gather(each, Gather::Sequence)]),
            _ => walk.gather(each, Gather::Sequence),
        }
    }
}

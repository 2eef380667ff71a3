//! Steps along the axes, and predicates.

use checkxml_runtime_core::document::{Axis, Test};
use checkxml_runtime_core::library::comparison::Relation;

use super::walk::{Order, Walk};
use super::{Focus, PathLowerer, as_truth};
use crate::catalogue;
use crate::hir::{self, NameTest, NodeTest, Predicate, Selects, Start, Step};
use crate::ir::{Clause, Expr, Gather};
use crate::types::Kind;

impl PathLowerer<'_, '_> {
    /// `whole` is the expression that has this start and these steps.
    pub(super) fn location(
        &mut self,
        start: &Start,
        steps: &[Step],
        whole: &hir::Expr,
        focus: &Focus,
    ) -> Expr {
        let walk = match start {
            Start::Focus if focus.kind == Kind::Nodes => Walk::at(focus.item.clone()),
            Start::Focus => Walk::over(focus.item.clone(), true, self.lowerer),
            Start::Root
                if focus.kind.fits(Kind::Nodes) && self.lowerer.may_be_foreign(&focus.item) =>
            {
                Walk::over(Expr::call(&catalogue::ROOT, [focus.item.clone()]), true, self.lowerer)
            }
            Start::Root => Walk::at(Expr::Root),
            Start::Value(value) => Walk::over(self.expression(value, focus), false, self.lowerer),
        };
        let is_lenient = self.lowerer.hir.module(whole.span).lenient.is_some();
        let is_guarded = !is_lenient && !self.lowerer.may_be_foreign(&walk.item);
        let found = self.walk(walk, steps, is_guarded);
        if focus.is_outermost && self.first_set.is_none() {
            self.first_set = Some(found.clone().first_hit(false));
        }
        found
    }

    /// With `is_guarded`, a document that has none of the names is the wrong document.
    fn walk(&mut self, mut walk: Walk, steps: &[Step], is_guarded: bool) -> Expr {
        let mut at_root = matches!(walk.item, Expr::Root);
        let mut steps = steps.iter().peekable();
        while let Some(mut step) = steps.next() {
            let mut axis = step.axis;
            // `//a` is one search for `a`, unless a predicate counts the `a`s of each parent.
            if step.is_bare(Axis::DescendantOrSelf)
                && let Some(next) = steps.next_if(|it| it.axis == Axis::Child && !it.counts())
            {
                (step, axis) = (next, Axis::Descendant);
            }
            let (test, expected) = (self.test(step, is_guarded), &mut self.lowerer.expected);
            match (std::mem::take(&mut at_root), axis, &test) {
                (true, Axis::Child, Test::Name(name)) if is_guarded => {
                    expected.roots.extend([name.0])
                }
                (from_root, ..) => expected.any_root |= from_root,
            }
            walk = self.step(walk, axis, test, step);
        }
        self.lowerer.expected.any_root |= at_root;
        walk.into_set()
    }

    fn step(&mut self, walk: Walk, axis: Axis, test: Test<String>, source: &Step) -> Walk {
        let mut walk = if axis == Axis::Itself { walk } else { walk.without_repeats(self.lowerer) };
        let is_one_attribute = axis == Axis::Attribute && matches!(test, Test::Name(_));
        let mut along = Walk::at(walk.item.clone());
        along.step(axis, test, source.local_name().unwrap_or("node"), self.lowerer);
        along.order = Order::SET;
        if matches!(source.test, NodeTest::Named(..)) {
            let arguments = [along.item.clone(), Expr::Text(source.test.to_string())];
            along.clauses.push(Clause::Where(Expr::call(&catalogue::INSTANCE_OF, arguments)));
        }
        along = source.predicates.iter().fold(along, |along, it| self.predicate(along, it));
        walk.order = walk.order.after(axis, is_one_attribute || along.is_single());
        walk.clauses.extend(along.clauses);
        walk.item = along.item;
        walk
    }

    /// Of a kind with a name, this is only the kind.
    fn test(&mut self, step: &Step, is_guarded: bool) -> Test<String> {
        let NameTest { namespace, local, .. } = match &step.test {
            NodeTest::Name(name) => name,
            NodeTest::AnyNode => return Test::AnyNode,
            NodeTest::Kind(kind) | NodeTest::Named(kind, _) => return Test::Kind(*kind),
            NodeTest::Instruction(target) => return Test::Instruction(target.clone()),
        };
        let (uri, local) = match (namespace, local) {
            (None, None) => return Test::AnyName,
            (None, Some(local)) => return Test::Local(local.clone()),
            (Some(uri), None) => return Test::Namespace(uri.to_string()),
            (Some(uri), Some(local)) => (&**uri, local),
        };
        let (name, expected) = (self.lowerer.names.intern(uri, local), &mut self.lowerer.expected);
        if !matches!(step.axis, Axis::Attribute | Axis::Namespace) {
            expected.elements.extend(is_guarded.then_some(name.0));
            if !expected.namespaces.contains(uri) {
                expected.namespaces.insert(uri.to_owned());
            }
        }
        Test::Name(name)
    }

    /// The items keep their order. The loops of a set go on, so that `(//a)[1]` stops at the first.
    pub(super) fn filter(
        &mut self,
        of: &hir::Expr,
        predicates: &[Predicate],
        focus: &Focus,
    ) -> Expr {
        let walk =
            Walk::through(self.expression(of, focus), of.ty.kind, "item", true, self.lowerer);
        predicates.iter().fold(walk, |walk, it| self.predicate(walk, it)).into_sequence()
    }

    /// Positions count in the order in which `walk` meets its items.
    fn predicate(&mut self, walk: Walk, Predicate { test: source, selects }: &Predicate) -> Walk {
        let kind = walk.kind;
        let picked = match selects {
            Selects::Nth(position) => walk.into_items(Gather::Nth(*position)),
            Selects::Last => Expr::call(&catalogue::LAST, [walk.into_items(Gather::Sequence)]),
            _ => {
                let (focus, counters) = walk.focus(self.lowerer);
                let test = self.expression(source, &focus);
                let varies = |it: &Expr| {
                    it.variable().is_some_and(|it| {
                        counters.contains(&it) || walk.item.variable() == Some(it)
                    })
                };
                if source.ty.kind == Kind::Number && !test.any(&varies) {
                    Expr::call(&catalogue::NTH, [walk.into_items(Gather::Sequence), test])
                } else {
                    let condition = match (selects, source.ty.kind) {
                        (Selects::Condition, _) => as_truth(test),
                        (_, Kind::Number) => Expr::Compare(
                            Some(self.dialect),
                            test.into(),
                            Relation::Equal,
                            focus.position.into(),
                        ),
                        _ => Expr::call(&catalogue::SELECTS, [test, focus.position]),
                    };
                    let mut walk = walk.counting(counters, &condition);
                    walk.clauses.push(Clause::Where(condition));
                    return walk;
                }
            }
        };
        Walk::at_most_one(picked, kind, self.lowerer)
    }
}

//! Steps along the axes, and predicates.

use checkxml_runtime_core::document::{Axis, NodeKind};

use super::{Node, PathAnalyser, invalid};
use crate::analysis::Error;
use crate::catalogue::Form;
use crate::hir::{Expr, ExprKind, NodeTest, Predicate, Selects, Start, Step};
use crate::syntax::xpath;
use crate::types::{Cardinality, Item, Kind, Type};

impl PathAnalyser<'_, '_, '_> {
    pub(super) fn location(
        &mut self,
        start: &xpath::Start,
        mut sources: &[xpath::Step],
        focus: Type,
    ) -> Node {
        let (start, mut count) = match (start, sources) {
            (xpath::Start::Root, _) => (Start::Root, Cardinality::One),
            (xpath::Start::Value(value), _) => started(self.nodes(value, focus, "`/`")),
            (xpath::Start::Context, [first, rest @ ..]) if focus.kind != Kind::Nodes => {
                // Where the focus may be a value, `.` is that item, and no step.
                if first.axis == Axis::Itself && first.test == xpath::Test::AnyNode {
                    let mut item = (ExprKind::Focus, focus);
                    if !first.predicates.is_empty() {
                        item = self.filter(self.typed(item, first.span), &first.predicates);
                    }
                    if rest.is_empty() {
                        return item;
                    }
                    sources = rest;
                    let item = self.typed(item, first.span);
                    started(self.analyser.fit(item, first.span, Kind::Nodes, &"`/`"))
                } else if focus.kind.fits(Kind::Nodes) {
                    (Start::Focus, Cardinality::One)
                } else {
                    self.analyser.report(first.span, Error::StepFromValue(focus.kind));
                    return invalid([]);
                }
            }
            (xpath::Start::Context, _) if sources.iter().all(|it| it.is_bare(Axis::Itself)) => {
                return (ExprKind::Focus, Type::NODE);
            }
            (xpath::Start::Context, _) => (Start::Focus, Cardinality::One),
        };
        let sources = sources.iter().filter(|it| !it.is_bare(Axis::Itself));
        let steps: Vec<Step> = sources.map(|it| self.step(it)).collect();
        count = steps.iter().map(Step::count).fold(count, Cardinality::times);
        (ExprKind::Steps(start, steps), Type::NODE.counted(count))
    }

    fn step(&mut self, source: &xpath::Step) -> Step {
        let principal = match source.axis {
            Axis::Attribute => NodeKind::Attribute,
            Axis::Namespace => NodeKind::Namespace,
            _ => NodeKind::Element,
        };
        self.later_parts += usize::from(!source.test.is_of_version_one());
        let test = match self.node_test(&source.test, principal, source.span) {
            NodeTest::Named(kind, name) if kind == principal => NodeTest::Name(name),
            test => test,
        };
        let predicates =
            source.predicates.iter().map(|it| self.predicate(it, Type::NODE)).collect();
        Step { axis: source.axis, test, predicates, span: source.span }
    }

    pub(super) fn filter(&mut self, of: Expr, sources: &[xpath::Expr]) -> Node {
        let Type { kind, item, count } = of.ty;
        self.later_parts += usize::from(kind.item() != Kind::Nodes);
        let predicates: Vec<Predicate> =
            sources.iter().map(|it| self.predicate(it, of.ty.each())).collect();
        let is_one = predicates.iter().any(Predicate::picks_one);
        let is_fixed_position = |it: &Predicate| {
            it.selects == Selects::Last
                || (it.test.ty.kind == Kind::Number && !it.test.is_relative())
        };
        let has_item_kind = kind.item() == Kind::Nodes || predicates.iter().any(is_fixed_position);
        let ty = Type::new(
            if has_item_kind { kind.item() } else { kind },
            item,
            if is_one { count.capped() } else { count }.filtered(),
        );
        (ExprKind::Filter(of.into(), predicates), ty)
    }

    fn predicate(&mut self, source: &xpath::Expr, focus: Type) -> Predicate {
        let test = self.expression(source, focus);
        let Type { kind, item, count } = test.ty;
        let selects = match &test.kind {
            ExprKind::Number { digits, .. } if let Ok(nth @ 1..) = digits.parse() => {
                Selects::Nth(nth)
            }
            ExprKind::Call { function, .. } if matches!(function.form, Form::Size) => Selects::Last,
            _ if kind == Kind::Number || (item.is_number() && !count.may_repeat()) => {
                Selects::Position
            }
            _ if item.is_number() || item == Item::Any => Selects::ByValue,
            _ => Selects::Condition,
        };
        Predicate { test, selects }
    }
}

/// The start of steps from `value`, and the number of its nodes.
fn started(value: Expr) -> (Start, Cardinality) {
    let count = value.ty.count;
    match value.kind {
        ExprKind::Focus => (Start::Focus, count),
        _ => (Start::Value(value.into()), count),
    }
}

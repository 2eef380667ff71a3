//! Traces steps and predicates through the schema.

use std::rc::Rc;

use checkxml_runtime_core::document::Axis;
use checkxml_runtime_core::library::comparison::Relation;

use super::sets::Evidence;
use super::value::{Form, Nodes, Value};
use super::{Prefixes, Role, Tracer};
use crate::hir::{Expr, ExprKind, Label, NodeTest, Path, Predicate, Start, Step, ValueId};
use crate::lint::reading::conjuncts;
use crate::lint::reads::{Gap, GapKind};
use crate::lint::references::Place;
use crate::lint::ruled_out::Miss;
use crate::source::Span;
use crate::structure::{Absence, Arrival, NameTest, Occurs, ReachId, Verdict};

/// A set keeps this many gaps, and this many of the names that its predicates ask about.
const MOST_GAPS: usize = 16;
const MOST_ASKED: usize = 64;

impl<'a> Tracer<'a> {
    pub(super) fn path(&mut self, path: &'a Path) -> Value {
        let focus = match &path.start {
            Some(start) => self.expression(start),
            None => self.document(),
        };
        let value = self.at(focus.clone(), |this| this.expression(&path.body));
        let is_one = focus.nodes().is_some_and(|it| it.count == Occurs::ONCE);
        if is_one || matches!(path.body.kind, ExprKind::Focus | ExprKind::Steps(Start::Focus, _)) {
            return value;
        }
        // It is worked out at each of the nodes, and the results are joined.
        let (form, is_obscure) = match value.nodes() {
            Some(nodes) => (nodes.recounted(Occurs::ANY).into(), value.is_obscure),
            None => (Form::Unknown, true),
        };
        Value { form, is_obscure, ..self.applied("each", &[focus, value]) }
    }

    pub(super) fn focus(&mut self) -> Value {
        self.foci.last().cloned().unwrap_or_else(|| self.document())
    }

    fn at(&mut self, focus: Value, trace: impl FnOnce(&mut Self) -> Value) -> Value {
        self.foci.push(focus);
        let value = trace(self);
        self.foci.pop();
        value
    }

    /// Runs `trace` with any one item of `set` in focus.
    pub(super) fn at_item_of(
        &mut self,
        set: &Value,
        trace: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        // The depth keeps it apart from an item of the same set that is in focus further out.
        let label = Label::new("focus", self.foci.len().to_string());
        let item = set.item(self.lineage.numbering.intern(label, [set.id]));
        self.at(item, trace)
    }

    pub(super) fn filter(&mut self, of: &'a Expr, predicates: &'a [Predicate]) -> Value {
        let set = self.expression(of);
        // Positions count in the whole set here, and among siblings in a step.
        let set = self.marked(set, "()");
        self.filtered(set, predicates)
    }

    /// The same nodes under another value number, since predicates will count them differently.
    fn marked(&mut self, set: Value, mark: &'static str) -> Value {
        let mark = self.lineage.numbering.intern(mark, []);
        Value { id: self.lineage.filter(set.id, mark), ..set }
    }

    pub(super) fn steps(&mut self, start: &'a Start, steps: &'a [Step]) -> Value {
        let mut set = match start {
            Start::Focus => self.focus(),
            Start::Value(value) => self.expression(value),
            Start::Root => match (self.focus(), self.document()) {
                (focus, document)
                    if self.input.program.has_references
                        && focus.reach().is_none()
                        && focus.id != document.id =>
                {
                    let top = focus.place().and_then(|it| self.references.root_of(it));
                    self.applied("root", &[focus]).at_top(top)
                }
                (_, document) => document,
            },
        };
        let mut steps = steps.iter().peekable();
        while let Some(mut step) = steps.next() {
            let mut axis = step.axis;
            // `//a` is one search, whose predicates count among siblings.
            if step.is_bare(Axis::DescendantOrSelf)
                && let Some(next) = steps.next_if(|it| it.axis == Axis::Child)
            {
                (set, step, axis) = (self.marked(set, "//"), next, Axis::Descendant);
            }
            let found = self.step(set, axis, step);
            set = self.filtered(found, &step.predicates);
        }
        set
    }

    fn step(&mut self, from: Value, axis: Axis, step: &Step) -> Value {
        let unknown = Nodes::new(None, Occurs::ANY);
        let start = from.nodes().unwrap_or(&unknown);
        let id = self.lineage.step(from.id, Label::new("step", format!("{axis:?} {}", step.test)));
        let arrival = self.arrival(start.reach, axis, step);
        let is_single = arrival.occurs == Occurs::ANY && !step.count().may_repeat();
        let each = if is_single { Occurs::OPTIONAL } else { arrival.occurs };
        if axis == Axis::Child && step.local_name().is_some() {
            self.sets.note(Evidence::HasChildren(self.lineage.plain(from.id)));
        }
        let mut nodes = Nodes {
            reach: arrival.reach,
            place: self.in_reference(start.place, axis, step),
            count: start.count.times(each),
            is_counted_by_schema: start.is_counted_by_schema || arrival.occurs != Occurs::ANY,
            step: Some(step.span),
            ..start.clone()
        };
        // On any other axis, several starts may well lead to one node.
        let is_direct = matches!(axis, Axis::Child | Axis::Attribute);
        if !is_direct {
            nodes.gaps.clear();
        }
        if step.local_name().is_some_and(|name| nodes.asked.iter().all(|it| **it != *name)) {
            let holders = start.reach.filter(|_| is_direct);
            nodes.gaps.extend(self.gap(holders, &arrival, id, step.span));
            nodes.gaps.truncate(MOST_GAPS);
        }
        Value { id, form: nodes.into(), radians: None, ..from }
    }

    fn in_reference(&mut self, from: Option<Place>, axis: Axis, step: &Step) -> Option<Place> {
        // What a definition is really given shows at its calls.
        let is_real = !matches!(self.frame.role, Role::Supposed { .. });
        if from.is_none() && is_real && self.input.program.has_references {
            self.references.excuse(step.span);
        }
        self.references.step(from?, axis, step, self.allows_absence)
    }

    /// `rate[@currency = 'EUX']` in a reference document, once `predicate` has been traced.
    fn selects_in_reference(&mut self, predicate: &'a Expr) {
        for (a, comparison, b) in conjuncts(predicate).into_iter().flat_map(Expr::comparisons) {
            for (nodes, literal) in [(a, b), (b, a)] {
                if let Some(among) = self.sets.compared.get(&nodes.span).and_then(Value::place)
                    && let Some(text) = literal.as_text()
                    && comparison.relation == Relation::Equal
                    && !self.allows_absence
                {
                    self.references.select(among, text, literal.span);
                }
            }
        }
    }

    fn arrival(&mut self, from: Option<ReachId>, axis: Axis, step: &Step) -> Arrival {
        let Some(navigator) = &mut self.navigator else { return Arrival::UNKNOWN };
        let NodeTest::Name(name) = &step.test else {
            let known = from.filter(|_| matches!(step.test, NodeTest::AnyNode));
            return Arrival {
                reach: known.and_then(|it| navigator.any_node(it, axis)),
                ..Arrival::UNKNOWN
            };
        };
        let span = step.span;
        let Some(from) = from else {
            // What a definition is really given shows at its calls.
            if !matches!(self.frame.role, Role::Supposed { .. }) {
                self.steps.found(span);
            }
            return Arrival::UNKNOWN;
        };
        // An earlier step has found nothing, and only that one is at fault.
        if navigator.is_empty(from) {
            return Arrival { reach: Some(from), ..Arrival::UNKNOWN };
        }
        if self.probe.is_some_and(|it| span.holds(it)) {
            self.probed = Some((from, axis));
        }
        let namespace = name.namespace.as_deref().map(str::to_owned);
        let test = NameTest { namespace, local: name.local.clone() };
        let arrival = navigator.step(from, axis, &test);
        match arrival.verdict {
            Verdict::Possible => self.steps.found(span),
            verdict => self.steps.missed(span, Miss { from, axis, test, verdict }),
        }
        arrival
    }

    fn gap(
        &self,
        holders: Option<ReachId>,
        arrival: &Arrival,
        id: ValueId,
        span: Span,
    ) -> Option<Rc<Gap>> {
        let (navigator, found) = (self.navigator.as_ref()?, arrival.reach?);
        let declared = |reach| navigator.declarations(reach).map(|it| &navigator.structure[it]);
        // What repeats is better served by a loop than by a guard.
        let kind = match arrival.absence {
            _ if arrival.repeats => GapKind::Repeats,
            Absence::Unsure => return None,
            absence => GapKind::Absent {
                with_siblings: absence == Absence::WithSiblings,
                default: declared(found).find_map(|it| it.attribute_default().map(Rc::from)),
            },
        };
        let mut holders = holders.into_iter().flat_map(declared);
        let holder = holders.next().filter(|_| holders.next().is_none());
        let holder =
            holder.map(|it| Prefixes::of(self.input.program.module(span)).shown(it).into());
        Some(Rc::new(Gap { kind, id, span, holder }))
    }

    /// An author who picks among nodes is trusted to pick one, and to know what it holds.
    fn filtered(&mut self, mut set: Value, predicates: &'a [Predicate]) -> Value {
        for Predicate { test: source, .. } in predicates {
            let test = self.at_item_of(&set, |this| this.expression(source));
            if set.place().is_some() {
                self.selects_in_reference(source);
            }
            set.add_reads(test.reads);
            set.id = self.lineage.filter(set.id, test.id);
            // A sequence of XPath 2.0 may hold other things than nodes.
            set.form = set.nodes().cloned().map_or(Form::Unknown, |mut nodes| {
                nodes.count.least = 0;
                nodes.gaps.clear();
                // Only a schema gives gaps for these names to excuse.
                if self.navigator.is_some() {
                    add_asked(source, &mut nodes.asked);
                }
                nodes.into()
            });
        }
        set
    }
}

/// Adds the names in `predicate`, unless it only asks that they are absent.
fn add_asked(predicate: &Expr, asked: &mut Vec<Rc<str>>) {
    match &predicate.kind {
        ExprKind::Not(operand)
            if let ExprKind::Steps(_, steps) = &operand.kind
                && steps.iter().all(|it| it.predicates.is_empty()) =>
        {
            return;
        }
        ExprKind::Steps(_, steps) => {
            let room = MOST_ASKED.saturating_sub(asked.len());
            asked.extend(steps.iter().filter_map(Step::local_name).map(Rc::from).take(room));
        }
        _ => {}
    }
    predicate.children().into_iter().for_each(|it| add_asked(it, asked));
}

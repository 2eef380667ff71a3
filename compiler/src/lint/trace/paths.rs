//! Traces what stands between two `#`, as far as XPath 1.0 has it.

use std::rc::Rc;

use checkxml_runtime::document::Axis;
use checkxml_runtime::library::comparison::Relation;
use checkxml_runtime::value::Number;

use super::conditions::{Junction, fixed_comparison, is_fixed};
use super::value::{Form, Nodes, Value};
use super::{Role, Tracer};
use crate::lint::Warning;
use crate::lint::knowledge::{Condition, Reading};
use crate::lint::reads::{Gap, GapKind};
use crate::lint::ruled_out::Miss;
use crate::lint::terms::{Shape, Term};
use crate::source::Span;
use crate::structure::ranges::Ranges;
use crate::structure::{Absence, Arrival, NameTest, Occurs, ReachId, Verdict};
use crate::syntax::tree;
use crate::syntax::xpath::{Expr, ExprKind, Start, Step, Test};

/// A set keeps this many gaps, and this many of the names that its predicates ask about.
const MOST_GAPS: usize = 16;
const MOST_ASKED: usize = 64;

impl<'a> Tracer<'a> {
    pub(super) fn path(&mut self, start: Option<&'a tree::Expr>, xpath: &Expr) -> Value {
        let focus = match start {
            Some(start) => self.expression(start),
            None => self.document(),
        };
        let value = self.xpath(xpath, &focus);
        let is_one = focus.nodes().is_some_and(|it| it.count == Occurs::ONCE);
        if is_one || matches!(xpath.kind, ExprKind::Path { start: Start::Context, .. }) {
            return value;
        }
        // It is worked out at each of the nodes, and the results are joined.
        let (form, is_obscure) = match value.nodes() {
            Some(nodes) => (nodes.recounted(Occurs::ANY).into(), value.is_obscure),
            None => (Form::Unknown, true),
        };
        Value { form, is_obscure, ..self.applied("each", &[focus, value]) }
    }

    pub(super) fn xpath(&mut self, source: &Expr, focus: &Value) -> Value {
        match &source.kind {
            ExprKind::Number(digits) => self.number(Number::parse(digits)),
            ExprKind::Text(text) => self.text(text),
            ExprKind::Variable(_) => self.named(source.span),
            ExprKind::Call { function, arguments } => match self.definition_called(function) {
                Some(definition) => {
                    let arguments = arguments.iter().map(|it| self.xpath(it, focus)).collect();
                    Value { is_obscure: true, radians: None, ..self.follow(definition, arguments) }
                }
                None => {
                    let name = self.analysis.facts.built_in(source).unwrap_or(&function.text);
                    self.path_call(name, function.span, arguments, focus)
                }
            },
            ExprKind::Filter { of, predicates } => {
                let set = self.xpath(of, focus);
                // Positions count in the whole set here, and among siblings in a step.
                let whole = self.terms.applied("()", []);
                let term = self.terms.of(Shape::Filter(set.term, whole));
                self.filtered(Value { term, ..set }, predicates)
            }
            ExprKind::Path { start, steps } => {
                let start = match start {
                    Start::Context => focus.clone(),
                    Start::Root if self.has_references && focus.reach().is_none() => {
                        self.applied("/", std::slice::from_ref(focus))
                    }
                    Start::Root => self.document(),
                    Start::Value(value) => self.xpath(value, focus),
                };
                self.steps(start, steps)
            }
            ExprKind::Union(sets) => {
                let sets: Vec<Value> = sets.iter().map(|it| self.xpath(it, focus)).collect();
                let form = self.together(&sets);
                self.applied("|", &sets).with_form(form)
            }
            ExprKind::Negate(operand) => {
                let operand = self.path_number(operand, focus);
                let operand = self.in_path(operand);
                self.negative(operand)
            }
            ExprKind::Arithmetic(first, links) => {
                let first = self.path_number(first, focus);
                let links =
                    links.iter().map(|(it, next)| (*it, self.path_number(next, focus))).collect();
                Value { is_obscure: true, ..self.arithmetic("#", first, links) }
            }
            ExprKind::Compare(a, relation, b) => {
                let sides = [a, b].map(|it| (self.xpath(it, focus), it.span));
                self.path_comparison(sides, *relation)
            }
            ExprKind::And(all) | ExprKind::Or(all) => {
                let operands = all.iter().map(|it| self.path_truth(it, focus)).collect();
                let is_and = matches!(source.kind, ExprKind::And(_));
                self.junction(if is_and { Junction::And } else { Junction::Or }, operands)
            }
            _ => self.later_form(source, focus),
        }
    }

    /// A path reads the first node of a set, where the rules need the only one.
    fn in_path(&mut self, value: Value) -> Value {
        if is_fixed(&value) { value } else { self.applied("#", &[value]) }
    }

    fn path_number(&mut self, source: &Expr, focus: &Value) -> Value {
        let value = self.xpath(source, focus);
        self.numeric(value, source.span)
    }

    fn path_truth(&mut self, source: &Expr, focus: &Value) -> Value {
        let value = self.xpath(source, focus);
        match value.form {
            Form::Nodes(_) => self.existence(&value),
            Form::Truth(_) | Form::Condition(_) => value,
            _ => Value { is_obscure: true, ..self.applied("#boolean", &[value]) },
        }
    }

    fn path_call(&mut self, name: &str, span: Span, sources: &[Expr], focus: &Value) -> Value {
        if name == "round" && !self.analysis.modules[span.file].lenient {
            let message = "inside a path, `round` takes -2.5 to -2, and not to -3";
            let cure = "round outside the path, as in `round(#…#)`, where halves go away from zero";
            self.warnings.push(Warning::PathRound.at(span, message).cure(cure));
        }
        let arguments = match (name, sources) {
            ("true" | "false", []) => return self.truth(name == "true"),
            ("current", []) => return self.obscure(),
            ("boolean", [condition]) => return self.path_truth(condition, focus),
            ("not", [condition]) => {
                let condition = self.path_truth(condition, focus);
                return self.opposite(&condition);
            }
            ("exists" | "empty", [set]) => {
                let set = self.xpath(set, focus);
                let exists =
                    if set.nodes().is_some() { self.existence(&set) } else { self.obscure() };
                return if name == "empty" { self.opposite(&exists) } else { exists };
            }
            ("count", [set]) => {
                let set = self.xpath(set, focus);
                let count = Form::Measured(Rc::new(self.count(&set)));
                return self.applied("count", &[set]).with_form(count);
            }
            ("sum" | "round" | "floor" | "ceiling", [number]) => {
                vec![self.path_number(number, focus)]
            }
            _ => sources.iter().map(|it| self.xpath(it, focus)).collect(),
        };
        let operands = [arguments, vec![Value::new(focus.term)]].concat();
        Value { is_obscure: true, ..self.applied(&format!("#{name}"), &operands) }
    }

    /// It holds if it does for any node, so only its truth tells of a value, and only of a single one.
    fn path_comparison(&mut self, mut sides: [(Value, Span); 2], mut relation: Relation) -> Value {
        if let Some(truth) = fixed_comparison(&sides[0].0, relation, &sides[1].0) {
            return self.truth(truth);
        }
        if is_fixed(&sides[0].0) {
            sides.reverse();
            relation = relation.mirrored();
        }
        let [(mut a, span), (b, _)] = sides;
        let limit = if let Form::Number(limit) = &b.form { Some(limit.clone()) } else { None };
        if limit.is_some() && relation.needs_order() {
            a = self.numeric(a, span);
        }
        let measure = limit.and_then(|limit| {
            Some((self.measure(&a, Reading::Number)?, Ranges::related(relation, limit)))
        });
        let operands = [a, b];
        let value = self.applied(&format!("#{relation:?}"), &operands);
        let mut condition = Condition::opaque(value.term);
        match (&operands[0].form, measure) {
            (Form::Measured(_), Some((measure, wanted))) if measure.subject.1 == Reading::Count => {
                condition = self.among(&measure, &wanted);
            }
            (Form::Nodes(nodes), Some((measure, wanted))) if !nodes.count.repeats() => {
                let of_value = self.among(&measure, &wanted);
                condition.holds = condition.holds.and(&of_value.holds);
                condition.by_schema = of_value.by_schema;
            }
            _ => {}
        }
        // Beside a truth value, a set stands for whether it is empty.
        if operands
            .iter()
            .all(|it| matches!(it.form, Form::Nodes(_) | Form::Number(_) | Form::Text(_)))
        {
            for set in operands.iter().filter(|it| it.nodes().is_some()) {
                condition.holds = condition.holds.and(&self.presence(set.term));
            }
        } else if operands.iter().any(|it| it.nodes().is_some()) {
            return Value { is_obscure: true, ..value.with_form(condition.into()) };
        }
        value.with_form(condition.into())
    }

    fn steps(&mut self, start: Value, steps: &[Step]) -> Value {
        let mut set = start;
        let mut steps = steps.iter().filter(|it| !it.is_bare(Axis::Itself)).peekable();
        while let Some(mut step) = steps.next() {
            let mut axis = step.axis;
            // `//a` is one search. Its predicates count among siblings, so its term is its own.
            if step.is_bare(Axis::DescendantOrSelf)
                && let Some(next) = steps.next_if(|it| it.axis == Axis::Child)
            {
                let search = self.terms.applied("//", []);
                set.term = self.terms.of(Shape::Filter(set.term, search));
                (step, axis) = (next, Axis::Descendant);
            }
            let found = self.step(&set, axis, step);
            set = self.filtered(found, &step.predicates);
        }
        if set.nodes().is_none() {
            set.form = Nodes::new(None, Occurs::ANY).into();
        }
        set
    }

    fn step(&mut self, from: &Value, axis: Axis, step: &Step) -> Value {
        let unknown = Nodes::new(None, Occurs::ANY);
        let start = from.nodes().unwrap_or(&unknown);
        let (term, arrival, name) = match self.name_test(step) {
            Some(test) => {
                let arrival = self.arrival(start.reach, axis, &test, step.span);
                let name = test.local.clone();
                (self.terms.of(Shape::Step(from.term, axis, test)), arrival, name)
            }
            None => {
                let known = start.reach.filter(|_| step.test == Test::AnyNode);
                let reach = known.and_then(|it| self.navigator.as_mut()?.any_node(it, axis));
                let test = NameTest { namespace: None, local: Some(format!("{:?}()", step.test)) };
                let term = self.terms.of(Shape::Step(from.term, axis, test));
                (term, Arrival { reach, ..Arrival::UNKNOWN }, None)
            }
        };
        let is_single = matches!(axis, Axis::Parent | Axis::Itself)
            || (axis == Axis::Attribute && name.is_some());
        let each = if is_single && arrival.occurs == Occurs::ANY {
            Occurs::OPTIONAL
        } else {
            arrival.occurs
        };
        let mut nodes = Nodes {
            reach: arrival.reach,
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
        if name.is_some_and(|name| nodes.asked.iter().all(|it| **it != *name)) {
            let holders = start.reach.filter(|_| is_direct);
            nodes.gaps.extend(self.gap(holders, &arrival, term, step.span));
            nodes.gaps.truncate(MOST_GAPS);
        }
        Value { term, form: nodes.into(), radians: None, ..from.clone() }
    }

    fn name_test(&self, step: &Step) -> Option<NameTest> {
        let Test::Name { prefix, local } = &step.test else { return None };
        let namespace = match prefix {
            None if local.is_none() => None,
            None if step.axis == Axis::Attribute => Some(""),
            _ => Some(
                self.prefixes[step.span.file].namespace(prefix.as_deref().unwrap_or_default())?,
            ),
        };
        Some(NameTest { namespace: namespace.map(str::to_owned), local: local.clone() })
    }

    fn arrival(
        &mut self,
        from: Option<ReachId>,
        axis: Axis,
        test: &NameTest,
        span: Span,
    ) -> Arrival {
        let Some(navigator) = &mut self.navigator else { return Arrival::UNKNOWN };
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
        if let Some(watch) = self.watch.as_mut().filter(|it| test.local.as_deref() == Some(it.step))
        {
            watch.seen = Some((from, axis));
        }
        let arrival = navigator.step(from, axis, test);
        match arrival.verdict {
            Verdict::Possible => self.steps.found(span),
            verdict => self.steps.missed(span, Miss { from, axis, test: test.clone(), verdict }),
        }
        arrival
    }

    fn gap(
        &self,
        holders: Option<ReachId>,
        arrival: &Arrival,
        term: Term,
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
        let holder = holder.map(|it| self.prefixes[span.file].shown(it).into());
        Some(Rc::new(Gap { kind, term, span, holder }))
    }

    /// An author who picks among nodes is trusted to pick one, and to know what it holds.
    fn filtered(&mut self, mut set: Value, predicates: &[Expr]) -> Value {
        for predicate in predicates {
            let mut nodes = set.nodes().cloned().unwrap_or_else(|| Nodes::new(None, Occurs::ANY));
            let candidate = self.terms.applied("candidate", [set.term]);
            let focus = Value::of(candidate, nodes.recounted(Occurs::ONCE).into());
            let test = self.xpath(predicate, &focus);
            set.add_reads(test.reads);
            set.term = self.terms.of(Shape::Filter(set.term, test.term));
            nodes.count.least = 0;
            nodes.gaps.clear();
            add_asked(predicate, &mut nodes.asked);
            // A sequence of XPath 2.0 may hold other things than nodes.
            set.form = set.nodes().map_or(Form::Unknown, |_| nodes.into());
        }
        set
    }
}

/// Adds the names in `predicate`, unless it only asks that they are absent.
fn add_asked(predicate: &Expr, asked: &mut Vec<Rc<str>>) {
    match &predicate.kind {
        ExprKind::Call { function, arguments } if function.text == "not" => {
            let is_plain = |step: &Step| step.predicates.is_empty();
            if let [Expr { kind: ExprKind::Path { steps, .. }, .. }] = &arguments[..]
                && steps.iter().all(is_plain)
            {
                return;
            }
        }
        ExprKind::Path { steps, .. } => {
            for step in steps {
                if let Test::Name { local: Some(local), .. } = &step.test
                    && asked.len() < MOST_ASKED
                {
                    asked.push(local.as_str().into());
                }
                step.predicates.iter().for_each(|it| add_asked(it, asked));
            }
        }
        _ => {}
    }
    predicate.operands().into_iter().for_each(|it| add_asked(it, asked));
}

//! Follows nodes through expressions, as far as their names tell, and watches the steps that find
//! them and the texts that they are compared with.

use checkxml_runtime_core::document::{Axis, NodeKind};
use checkxml_runtime_core::library::comparison::Relation;
use checkxml_runtime_core::outline::watches::{Accepts, Along, Probe, Subject};

use super::Tracer;
use crate::catalogue::{Function, Known, NodeUse};
use crate::hir::{Dialect, Expr, ExprKind, NameTest, NodeTest, Start, Step};
use crate::types::Item;

/// A longer code list is not held against the documents' values.
const MOST_TEXTS: usize = 2_000;

/// The nodes of the document that a value is, or is the text of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Flow {
    probe: u32,
    is_trimmed: bool,
}

/// When the truth of an expression leads to a finding. A mismatch that does needs no doubt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Loud {
    WhenFalse,
    WhenTrue,
    Unsure,
}

impl Loud {
    fn negated_if(self, is_negated: bool) -> Self {
        match self {
            Self::WhenFalse if is_negated => Self::WhenTrue,
            Self::WhenTrue if is_negated => Self::WhenFalse,
            _ => self,
        }
    }
}

impl Tracer<'_> {
    /// Of an expression of the rules that is no check's condition.
    pub(super) fn value(&mut self, expr: &Expr) -> Option<Flow> {
        self.flow(expr, None, Loud::Unsure)
    }

    /// `None` if it has nothing of the document under validation.
    pub(super) fn flow(&mut self, expr: &Expr, focus: Option<Flow>, loud: Loud) -> Option<Flow> {
        match &expr.kind {
            ExprKind::Name(id) | ExprKind::Previous(id) => self.name(*id),
            ExprKind::Focus => focus,
            ExprKind::Function(_) => None,
            ExprKind::Path(path) => {
                let start = path.start.as_ref().map(|it| self.value(it));
                let focus = start.unwrap_or_else(|| Some(self.nodes(Probe::Root)));
                self.flow(&path.body, focus, loud)
            }
            ExprKind::Steps(start, steps) => {
                let start = match start {
                    Start::Focus => focus,
                    Start::Root => focus.map(|_| self.nodes(Probe::Root)),
                    Start::Value(value) => self.flow(value, focus, loud),
                };
                self.steps(start, steps, loud)
            }
            ExprKind::Filter(of, predicates) => {
                let items = self.flow(of, focus, loud);
                predicates.iter().for_each(|it| _ = self.flow(&it.test, items, loud));
                items
            }
            ExprKind::Apply { of, each } | ExprKind::Map { of, each } => {
                let items = self.flow(of, focus, Loud::Unsure);
                self.flow(each, items, Loud::Unsure)
            }
            ExprKind::Bind { variable, value, body, .. } => {
                let value = self.flow(value, focus, Loud::Unsure);
                self.flows.insert(*variable, value);
                self.flow(body, focus, loud)
            }
            ExprKind::For { value, over } => {
                self.over(over);
                self.value(value)
            }
            ExprKind::If { condition, then, otherwise } => {
                self.flow(condition, focus, Loud::Unsure);
                let branches = [then, otherwise].map(|it| self.flow(it, focus, loud));
                self.joined(branches)
            }
            ExprKind::Invoke { definition, arguments, .. } => {
                let arguments =
                    arguments.iter().map(|it| self.flow(it, focus, Loud::Unsure)).collect();
                self.invoke(*definition, arguments)
            }
            ExprKind::Compare(..) | ExprKind::In { .. } => {
                self.comparison(expr, focus, loud);
                None
            }
            kind => {
                let loud = match kind {
                    ExprKind::Not(_) => loud.negated_if(true),
                    ExprKind::And(_)
                    | ExprKind::Or(_)
                    | ExprKind::Exists(_)
                    | ExprKind::Boolean(_)
                    | ExprKind::Union(_) => loud,
                    _ => Loud::Unsure,
                };
                let operands = Vec::from_iter(
                    expr.operands().into_iter().map(|it| self.flow(it, focus, loud)),
                );
                match expr.as_call() {
                    Some((function, _)) => self.call(function, expr, operands, focus),
                    None if may_hold_nodes(expr) => self.joined(operands),
                    None => None,
                }
            }
        }
    }

    fn call(
        &mut self,
        function: &Function,
        call: &Expr,
        arguments: Vec<Option<Flow>>,
        focus: Option<Flow>,
    ) -> Option<Flow> {
        let first = arguments.first().copied().unwrap_or(focus);
        match (function.known, function.operation().map(|it| it.nodes)) {
            (Some(Known::String), _) if call.dialect != Dialect::Rules => first,
            (Some(Known::String | Known::NormalizeSpace), _) => {
                first.map(|it| Flow { is_trimmed: true, ..it })
            }
            // What comes out of a map or a function need not be what went in.
            _ if !may_hold_nodes(call) || function.takes_items => None,
            (_, Some(NodeUse::Anywhere)) => Some(self.nodes(Probe::Anywhere)),
            (_, Some(NodeUse::Root)) => first.map(|_| self.nodes(Probe::Root)),
            _ => self.joined(arguments),
        }
    }

    pub(super) fn nodes(&mut self, probe: Probe) -> Flow {
        let probes = &mut self.watches.probes;
        let probe = *self.probes.entry(probe).or_insert_with_key(|probe| {
            probes.push(probe.clone());
            probes.len() as u32 - 1
        });
        Flow { probe, is_trimmed: false }
    }

    pub(super) fn joined(&mut self, flows: impl IntoIterator<Item = Option<Flow>>) -> Option<Flow> {
        let flows: Vec<Flow> = flows.into_iter().flatten().collect();
        let mut probes: Vec<u32> = flows.iter().map(|it| it.probe).collect();
        probes.sort_unstable();
        probes.dedup();
        let probe = if probes.len() > 1 {
            self.nodes(Probe::Union(probes)).probe
        } else {
            *probes.first()?
        };
        Some(Flow { probe, is_trimmed: flows.iter().any(|it| it.is_trimmed) })
    }

    fn steps(&mut self, mut at: Option<Flow>, steps: &[Step], loud: Loud) -> Option<Flow> {
        let mut steps = steps.iter().peekable();
        while let Some(mut step) = steps.next() {
            let mut axis = step.axis;
            if step.is_bare(Axis::DescendantOrSelf)
                && let Some(next) = steps.next_if(|it| it.axis == Axis::Child)
            {
                (step, axis) = (next, Axis::Descendant);
            }
            at = at.and_then(|from| self.step(from, axis, step, steps.peek().copied()));
            step.predicates.iter().for_each(|it| _ = self.flow(&it.test, at, loud));
        }
        at
    }

    fn step(&mut self, from: Flow, axis: Axis, step: &Step, next: Option<&Step>) -> Option<Flow> {
        let along = match (axis, &step.test) {
            // The guide has no text nodes, but it has the values of their elements.
            (Axis::Child, NodeTest::Kind(NodeKind::Text)) if next.is_none() => return Some(from),
            (Axis::Namespace, _) | (_, NodeTest::Instruction(_)) => {
                return Some(self.nodes(Probe::Anywhere));
            }
            (_, NodeTest::Kind(NodeKind::Text | NodeKind::Comment | NodeKind::Instruction)) => {
                return Some(self.nodes(Probe::Anywhere));
            }
            (Axis::Child, _) => Along::Child,
            (Axis::Attribute, _) => Along::Attribute,
            (Axis::Descendant, _) => Along::Descendant,
            (Axis::DescendantOrSelf, _) => Along::DescendantOrSelf,
            (Axis::Itself, _) => Along::Itself,
            (Axis::Parent, _) => Along::Parent,
            (Axis::Ancestor | Axis::AncestorOrSelf, _) => Along::AncestorOrSelf,
            (Axis::FollowingSibling | Axis::PrecedingSibling, _) => Along::Sibling,
            (Axis::Following | Axis::Preceding, _) => Along::Everywhere,
        };
        let test = match (self.name_of(step), step.local_name()) {
            (Some(name), _) => Accepts::Name(name),
            (None, Some(local)) => Accepts::Local(local.to_owned()),
            (None, None) => Accepts::Any,
        };
        let found = self.nodes(Probe::Step { from: from.probe, along, test });
        if let NodeTest::Name(NameTest { local: Some(_), prefix, .. }) = &step.test {
            let watch = self.steps.get(&step.span).copied().unwrap_or_else(|| {
                let next = next.filter(|it| it.axis == Axis::Child).and_then(|it| self.name_of(it));
                self.watch(
                    Subject::Step { probes: Vec::new(), prefix: prefix.clone(), next },
                    step.span,
                )
            });
            self.steps.insert(step.span, watch);
            if let Subject::Step { probes, .. } = &mut self.watches.all[watch].subject {
                probes.extend((!probes.contains(&found.probe)).then_some(found.probe));
            }
        }
        Some(found)
    }

    fn name_of(&self, step: &Step) -> Option<u32> {
        let NodeTest::Name(NameTest { namespace: Some(uri), local: Some(local), .. }) = &step.test
        else {
            return None;
        };
        self.names.find(uri, local).map(|it| it.0)
    }

    fn comparison(&mut self, expr: &Expr, focus: Option<Flow>, loud: Loud) {
        let sides = expr.operands();
        let flows = Vec::from_iter(sides.iter().map(|it| self.flow(it, focus, Loud::Unsure)));
        let is_negated = match &expr.kind {
            ExprKind::In { negated, .. } => *negated,
            ExprKind::Compare(_, links)
                if let [(it, _)] = links[..]
                    && !it.relation.needs_order() =>
            {
                it.relation == Relation::Unequal
            }
            _ => return,
        };
        for (own, other) in [(0, 1), (1, 0)] {
            let Some(Flow { probe, is_trimmed }) = flows[own] else { continue };
            let trims = is_trimmed || expr.dialect == Dialect::Rules;
            let (texts, step) = match &sides[other].kind {
                ExprKind::Steps(Start::Focus, steps)
                    if let [step] = &steps[..]
                        && step.axis == Axis::Child =>
                {
                    (
                        step.local_name().map(|it| vec![it.to_owned()]),
                        flows[other].map(|it| it.probe),
                    )
                }
                _ => (self.texts(sides[other]), None),
            };
            if let Some(texts) = texts.filter(|it| (1..=MOST_TEXTS).contains(&it.len())) {
                let subject = Subject::Texts { probe, texts, trims, step };
                let watch = self.watch_once(subject, sides[other].span, Some(probe));
                // It draws no doubt, but it shows that the rules know these texts.
                if let Some(watch) = watch
                    && step.is_none()
                    && loud.negated_if(is_negated) == Loud::WhenFalse
                {
                    self.watches.all[watch].place = None;
                }
            }
        }
    }

    /// The texts that it is, whatever the document.
    fn texts<'e>(&'e self, mut expr: &'e Expr) -> Option<Vec<String>> {
        // Bounded, as names may lead from one to the next any number of times.
        for _ in 0..8 {
            expr = match &expr.kind {
                ExprKind::Name(id) => self.hir[*id].value()?,
                ExprKind::Path(path) => &path.body,
                ExprKind::Text(text) => return Some(vec![text.clone()]),
                ExprKind::CodeList(file) => {
                    return Some(self.hir[*file].codes().map(str::to_owned).collect());
                }
                ExprKind::List(all) | ExprKind::Sequence(all) => {
                    return Some(all.iter().filter_map(Expr::as_text).map(str::to_owned).collect());
                }
                _ => break,
            };
        }
        None
    }
}

fn may_hold_nodes(expr: &Expr) -> bool {
    matches!(expr.ty.item, Item::Node | Item::Any)
}

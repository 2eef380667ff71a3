//! Lowers XPath to loops over axes and calls of the runtime's functions.

mod functions;
mod sequences;
mod steps;
mod walk;

use std::collections::HashMap;

use checkxml_runtime_core::xpath::Dialect;

pub(super) use self::walk::Walk;
use super::Lowerer;
use super::watches::can_count;
use crate::catalogue::{self, Form, Function, Known, Operation, Takes};
use crate::hir::{self, AtomicType, DeclarationId, ExprKind, Operator, Start};
use crate::ir::{DefinitionId, Expr, Gather};
use crate::operators::NodeRelation;
use crate::types::{Item, Kind};

/// The lowering of one `#path#`.
pub(super) struct PathLowerer<'p, 'h> {
    pub lowerer: &'p mut Lowerer<'h>,
    dialect: Dialect,
    /// The `$names` of the rules that it reads.
    pub inputs: Vec<(String, Expr)>,
    /// The first nodes that it reads from the document's root, for a finding to point to.
    pub first_set: Option<Expr>,
    /// The variables of its own `for`, `let`, `some` and `every`.
    bound: HashMap<DeclarationId, Expr>,
}

/// What `.`, `position()` and `last()` stand for.
#[derive(Clone)]
pub(super) struct Focus {
    item: Expr,
    /// If it is nodes, steps can start at `item` without a check.
    kind: Kind,
    position: Expr,
    size: Expr,
    /// Whether what is lowered here uses none of the path's own variables.
    is_outermost: bool,
}

impl Focus {
    pub fn on(item: Expr, is_outermost: bool) -> Self {
        Self {
            item,
            kind: Kind::Nodes,
            position: Expr::whole(1),
            size: Expr::whole(1),
            is_outermost,
        }
    }
}

impl<'p, 'h> PathLowerer<'p, 'h> {
    pub fn new(lowerer: &'p mut Lowerer<'h>, dialect: hir::Dialect) -> Self {
        let dialect = dialect.of_path().unwrap_or(Dialect::Strict);
        Self { lowerer, dialect, inputs: Vec::new(), first_set: None, bound: HashMap::new() }
    }

    /// Works out `source` at each of the nodes of `start`, and joins the results.
    pub fn starting_at(&mut self, start: Expr, is_one: bool, source: &hir::Expr) -> Expr {
        let starts = Walk::over(start, is_one, self.lowerer);
        let each = self.expression(source, &Focus::on(starts.item.clone(), false));
        match starts.is_single() && !walk::is_set(&each) {
            true => starts.gather(each, Gather::Sequence),
            false => self.joined(starts, each, source.ty.kind),
        }
    }

    pub fn expression(&mut self, source: &hir::Expr, focus: &Focus) -> Expr {
        let dialect = self.dialect;
        match &source.kind {
            // In XPath 2.0, a number with an exponent is an `xs:double`.
            ExprKind::Number { value, digits }
                if dialect == Dialect::Two && digits.contains(['e', 'E']) =>
            {
                Expr::call(
                    &catalogue::CAST,
                    [Expr::Number(value.clone()), Expr::Text("double".into())],
                )
            }
            ExprKind::Number { value, .. } => Expr::Number(value.clone()),
            ExprKind::Text(text) => Expr::Text(text.clone()),
            ExprKind::Truth(truth) | ExprKind::Available { is_available: truth, .. } => {
                Expr::Truth(*truth)
            }
            ExprKind::QName { namespace, written } => Expr::call(
                &catalogue::QNAME,
                [&**namespace, written].map(|it| Expr::Text(it.into())),
            ),
            ExprKind::Name(id) => self.variable(*id, source),
            ExprKind::Call { function, arguments, .. } => {
                let mut call = self.call(function, arguments, focus);
                if let (Form::WithFile(_), Expr::Call(_, _, given)) = (function.form, &mut call) {
                    given.push(Expr::Text(self.lowerer.hir.module(source.span).name.clone()));
                    self.lowerer.needs_addresses = true;
                }
                call
            }
            ExprKind::Invoke { definition, arguments, .. } => Expr::Invoke(
                DefinitionId(self.lowerer.top_level(*definition)),
                self.all(arguments, focus),
            ),
            ExprKind::Function(function) => self.closure(function, source),
            ExprKind::Document(file) => self.lowerer.reference(*file),
            ExprKind::MissingDocument(name) => {
                Expr::call(&catalogue::UNAVAILABLE, [Expr::Text(name.clone())])
            }

            ExprKind::Focus if focus.kind != Kind::Nodes => focus.item.clone(),
            ExprKind::Focus => self.location(&Start::Focus, &[], source, focus),
            ExprKind::Steps(start, steps) => self.location(start, steps, source, focus),
            ExprKind::Filter(of, predicates) => self.filter(of, predicates, focus),
            ExprKind::Apply { of, each } => self.apply(of, each, focus),
            ExprKind::Map { of, each } => self.map(of, each, focus),
            ExprKind::Bind { binder, variable, value, body } => {
                self.bind(*binder, *variable, [value, body], focus)
            }
            ExprKind::If { condition, then, otherwise } => Expr::If(
                self.truth(condition, focus).into(),
                self.expression(then, focus).into(),
                self.expression(otherwise, focus).into(),
            ),
            ExprKind::Sequence(parts) if parts.is_empty() => Expr::Empty,
            ExprKind::Sequence(parts) => Expr::call(&catalogue::SEQUENCE, self.all(parts, focus)),
            ExprKind::Union(sets) => Expr::call(&catalogue::UNION, self.all(sets, focus)),
            ExprKind::Intersect(..) => self.operator(&catalogue::INTERSECT, source, focus),
            ExprKind::Except(..) => self.operator(&catalogue::EXCEPT, source, focus),
            ExprKind::Range(..) => self.operator(&catalogue::RANGE, source, focus),

            ExprKind::Negate(it) => {
                Expr::Call(&catalogue::PATH_NEGATE, dialect, vec![self.single(it, focus)])
            }
            ExprKind::Plus(_) => self.operator(&catalogue::PATH_PLUS, source, focus),
            ExprKind::IntegerDivide(..) => self.operator(&catalogue::INTEGER_DIVIDE, source, focus),
            ExprKind::Arithmetic(first, links) => {
                let first = self.single(first, focus);
                let links = links
                    .iter()
                    .map(|(it, next)| (catalogue::arithmetic(*it, true), self.single(next, focus)));
                let links = links.collect();
                self.lowerer.run_of(first, links, dialect)
            }

            ExprKind::Compare(first, links) => {
                links.iter().fold(self.atomised(first, focus), |left, (comparison, right)| {
                    let (relation, right) = (comparison.relation, self.atomised(right, focus));
                    match comparison.operator {
                        Operator::Value => {
                            Expr::call(catalogue::value_comparison(relation), [left, right])
                        }
                        _ => Expr::Compare(Some(dialect), left.into(), relation, right.into()),
                    }
                })
            }
            ExprKind::CompareNodes(_, NodeRelation::Same, _) => {
                self.operator(&catalogue::IS, source, focus)
            }
            ExprKind::CompareNodes(_, NodeRelation::Before, _) => {
                self.operator(&catalogue::PRECEDES, source, focus)
            }
            ExprKind::CompareNodes(_, NodeRelation::After, _) => {
                self.operator(&catalogue::FOLLOWS, source, focus)
            }
            ExprKind::Boolean(operand) => self.truth(operand, focus),
            ExprKind::Not(operand) => self.truth(operand, focus).negated(),
            ExprKind::Exists(set) => self.exists(set, focus),
            ExprKind::And(all) => Expr::And(all.iter().map(|it| self.truth(it, focus)).collect()),
            ExprKind::Or(all) => Expr::Or(all.iter().map(|it| self.truth(it, focus)).collect()),

            // The runtime is told a type as text.
            ExprKind::Cast { value, to, optional } => {
                Expr::call(&catalogue::CAST, [self.atomised(value, focus), target(*to, *optional)])
            }
            ExprKind::Castable { value, to, optional } => Expr::call(
                &catalogue::CASTABLE,
                [self.atomised(value, focus), target(*to, *optional)],
            ),
            ExprKind::InstanceOf(value, of) => Expr::call(
                &catalogue::INSTANCE_OF,
                [self.expression(value, focus), Expr::Text(of.to_string())],
            ),
            ExprKind::TreatAs(value, of) => Expr::call(
                &catalogue::TREAT,
                [self.expression(value, focus), Expr::Text(of.to_string())],
            ),

            ExprKind::Invalid(_)
            | ExprKind::Previous(_)
            | ExprKind::Path(_)
            | ExprKind::CodeList(_)
            | ExprKind::List(_)
            | ExprKind::For { .. }
            | ExprKind::In { .. }
            | ExprKind::Matches { .. } => {
                unreachable!("the rules have no errors, and a path has no such form")
            }
        }
    }

    fn all(&mut self, sources: &[hir::Expr], focus: &Focus) -> Vec<Expr> {
        sources.iter().map(|it| self.expression(it, focus)).collect()
    }

    /// A call of `operation` with the whole of each operand of `source`.
    fn operator(
        &mut self,
        operation: &'static Operation,
        source: &hir::Expr,
        focus: &Focus,
    ) -> Expr {
        let takes_values = matches!(
            source.kind,
            ExprKind::Range(..) | ExprKind::Plus(_) | ExprKind::IntegerDivide(..)
        );
        let lower = if takes_values { Self::atomised } else { Self::expression };
        Expr::call(
            operation,
            Vec::from_iter(source.operands().into_iter().map(|it| lower(self, it, focus))),
        )
    }

    /// For a use that takes atomic values. Rules that can make no array pay nothing for it.
    fn atomised(&mut self, source: &hir::Expr, focus: &Focus) -> Expr {
        let value = self.expression(source, focus);
        match self.lowerer.hir.has_functions && source.ty.item == Item::Any {
            true => Expr::call(&catalogue::ATOMISED, [value]),
            false => value,
        }
    }

    /// For a use that takes one item. XPath 1.0 reads the first node, and 2.0 must see a second.
    fn single(&mut self, source: &hir::Expr, focus: &Focus) -> Expr {
        let expr = self.atomised(source, focus);
        let lowerer = &mut *self.lowerer;
        if !source.dialect.takes_first() {
            expr
        } else if can_count(source, lowerer.hir) && !lowerer.frame.is_in_message {
            let next = lowerer.first_only.len();
            let watch = *lowerer.first_only.entry(source.span).or_insert(next);
            Expr::call(&catalogue::FIRST_ONLY, [expr, Expr::whole(watch)])
        } else {
            expr.first_hit(false)
        }
    }

    pub fn truth(&mut self, source: &hir::Expr, focus: &Focus) -> Expr {
        as_truth(self.expression(source, focus))
    }

    fn variable(&mut self, id: DeclarationId, source: &hir::Expr) -> Expr {
        if let Some(value) = self.bound.get(&id) {
            return value.clone();
        }
        let (name, value) = (&self.lowerer.hir[id].name.text, self.lowerer.name(id, source));
        if self.inputs.iter().all(|(known, _)| known != name) {
            self.inputs.push((name.clone(), value.clone()));
        }
        value
    }

    fn call(&mut self, function: &'static Function, sources: &[hir::Expr], focus: &Focus) -> Expr {
        let operation = match (function.operation(), function.form) {
            (Some(operation), _) => operation,
            (None, Form::Position) => return focus.position.clone(),
            (None, Form::Size) => return focus.size.clone(),
            (None, _) => return self.count(&sources[0], focus),
        };
        let argument = |(index, source): (usize, &hir::Expr)| match function
            .takes(index, source.dialect.takes_first())
        {
            Takes::First => self.single(source, focus),
            _ if function.atomises() => self.atomised(source, focus),
            Takes::Only | Takes::All => self.expression(source, focus),
        };
        let mut arguments: Vec<Expr> = sources.iter().enumerate().map(argument).collect();
        if function.reads_focus(sources.len()) {
            self.lowerer.expected.any_root |= matches!(focus.item, Expr::Root);
            // `string-length()` is `string-length(string(.))`, whatever `.` is.
            let needs_text = sources.is_empty()
                && function.parameter(0).1 == Kind::Text
                && focus.kind != Kind::Nodes;
            let string =
                catalogue::path_functions().filter(|_| needs_text).find(|it| it.is(Known::String));
            arguments.push(match string.and_then(Function::operation) {
                Some(string) => Expr::Call(string, self.dialect, vec![focus.item.clone()]),
                None if function.atomises()
                    && self.lowerer.hir.has_functions
                    && focus.kind == Kind::Any =>
                {
                    Expr::call(&catalogue::ATOMISED, [focus.item.clone()])
                }
                None => focus.item.clone(),
            });
        }
        Expr::Call(operation, self.dialect, arguments)
    }

    fn count(&mut self, source: &hir::Expr, focus: &Focus) -> Expr {
        match self.expression(source, focus) {
            Expr::Loop(mut walk)
                if matches!(
                    walk.gather,
                    Gather::NodeSet { distinct: true, .. } | Gather::Sequence
                ) =>
            {
                walk.gather = Gather::Count;
                Expr::Loop(walk)
            }
            set => Expr::call(&catalogue::COUNT, [set]),
        }
    }

    fn exists(&mut self, source: &hir::Expr, focus: &Focus) -> Expr {
        let mut value = self.expression(source, focus);
        if let Expr::Loop(walk) = &mut value
            && walk.gather == Gather::Sequence
        {
            walk.gather = Gather::Nth(1);
        }
        of_any_node(&catalogue::EXISTS, value)
    }
}

fn target(to: AtomicType, optional: bool) -> Expr {
    Expr::Text(format!("{}{}", to.name, if optional { "?" } else { "" }))
}

/// XPath's `boolean()`.
fn as_truth(value: Expr) -> Expr {
    if value.is_truth() { value } else { of_any_node(&catalogue::PATH_TRUTH, value) }
}

/// Calls a test that holds as soon as a set has a node, and so need not see the rest.
fn of_any_node(test: &'static Operation, value: Expr) -> Expr {
    match value {
        Expr::Call(union, _, sets)
            if union.is(&catalogue::UNION) && sets.iter().all(walk::is_set) =>
        {
            Expr::Or(sets.into_iter().map(|set| of_any_node(test, set)).collect())
        }
        value => Expr::call(test, [value.first_hit(true)]),
    }
}

//! What stands between two `#`. Each method takes the type of the item in focus.

mod calls;
mod functions;
mod lookup;
mod names;
pub(super) mod schema_tests;
mod sequences;
mod steps;
mod types;

use std::fmt::Display;

use checkxml_runtime_core::library::comparison::Relation;

use self::functions::{Callee, has_placeholder};
use super::comparisons::comparison;
use super::expressions::joined;
use super::{Analyser, Error, Prefixes};
use crate::catalogue::{self, CONCATENATION};
use crate::diagnostic::Diagnostic;
use crate::hir::{DeclarationId, Dialect, Expr, ExprKind, Operator};
use crate::operators::{Arithmetic, NodeRelation};
use crate::source::Span;
use crate::syntax::xpath::{self, ExprKind as Syntax};
use crate::types::{Cardinality, Item, Kind, Type};

pub(super) struct PathAnalyser<'p, 'm, 'r> {
    analyser: &'p mut Analyser<'m, 'r>,
    dialect: Dialect,
    prefixes: Prefixes,
    /// The variables of its own `for`, `let`, `some` and `every` that are in scope, the innermost last.
    bound: Vec<DeclarationId>,
    /// The files that a `doc-available` has not found.
    unavailable: Vec<String>,
    /// How many parts it has so far that XPath 1.0 lacks.
    pub later_parts: usize,
}

impl<'p, 'm, 'r> PathAnalyser<'p, 'm, 'r> {
    pub fn new(analyser: &'p mut Analyser<'m, 'r>, dialect: Dialect, prefixes: Prefixes) -> Self {
        Self {
            analyser,
            dialect,
            prefixes,
            bound: Vec::new(),
            unavailable: Vec::new(),
            later_parts: 0,
        }
    }

    pub fn expression(&mut self, source: &xpath::Expr, focus: Type) -> Expr {
        self.later_parts += usize::from(!source.kind.is_of_version_one());
        let (kind, ty) = self.node(source, focus);
        self.typed((kind, ty), source.span)
    }

    fn typed(&self, (kind, ty): Node, span: Span) -> Expr {
        Expr { kind, ty, dialect: self.dialect, span }
    }

    fn node(&mut self, source: &xpath::Expr, focus: Type) -> Node {
        let span = source.span;
        match &source.kind {
            Syntax::Number(digits) => unwrapped(self.analyser.number(digits, span)),
            Syntax::Text(text) => (ExprKind::Text(text.clone()), Type::TEXT),
            Syntax::Variable(name) => self.variable(name, span),
            Syntax::Call { function, arguments } if has_placeholder(arguments) => {
                self.partial(Callee::Named(function), arguments, focus, span)
            }
            Syntax::Call { function, arguments } => self.call(function, arguments, focus, span),
            Syntax::Filter { of, predicates } => {
                let of = self.expression(of, focus);
                self.filter(of, predicates)
            }
            Syntax::Path { start: xpath::Start::Root, steps } if self.analyser.is_in_schema => {
                // The steps can still have errors.
                self.location(&xpath::Start::Root, steps, focus);
                (schema_tests::call(&catalogue::NO_DOCUMENT, Vec::new(), span).0, Type::NODES)
            }
            Syntax::Path { start, steps } => self.location(start, steps, focus),
            Syntax::Apply { of, each } => self.apply(of, each, focus),
            Syntax::Map { of, each } => self.map(of, each, focus),
            Syntax::Sequence(parts) => self.sequence(parts, focus),
            Syntax::Bind { binder, variable, value, body } => {
                self.bind(*binder, variable, [value, body], focus, span)
            }
            Syntax::If { condition, then, otherwise } => {
                self.choice(condition, [then, otherwise], focus)
            }
            Syntax::Union(sets) => {
                let sets: Vec<Expr> = sets.iter().map(|it| self.nodes(it, focus, "`|`")).collect();
                let ty = Type::NODE.counted(joined(&sets).count);
                (ExprKind::Union(sets), ty)
            }
            Syntax::Intersect(a, b) => {
                let [a, b] = [a, b].map(|it| Box::new(self.nodes(it, focus, "`intersect`")));
                (ExprKind::Intersect(a, b), Type::NODES)
            }
            Syntax::Except(a, b) => {
                let [a, b] = [a, b].map(|it| Box::new(self.nodes(it, focus, "`except`")));
                (ExprKind::Except(a, b), Type::NODES)
            }
            Syntax::Negate(operand) => {
                let operand = self.atomised(operand, focus);
                let ty = self.calculated(Type::NUMBER, [operand.ty]);
                (ExprKind::Negate(operand.into()), ty)
            }
            Syntax::Plus(operand) => {
                let [operand] = self.operands([operand], focus);
                let ty = Type::NUMBER.counted(operand.ty.values().capped());
                (ExprKind::Plus(operand), ty)
            }
            Syntax::WholeDivide(a, b) => {
                let [a, b] = self.operands([a, b], focus);
                let ty = Type::new(Kind::Number, Item::Integer, if_both(&a, &b));
                (ExprKind::IntegerDivide(a, b), ty)
            }
            Syntax::Arithmetic(first, links) => self.arithmetic(first, links, focus),
            Syntax::Range(a, b) => {
                let [a, b] = self.operands([a, b], focus);
                (
                    ExprKind::Range(a, b),
                    Type::new(Kind::Number.listed(), Item::Integer, Cardinality::Any),
                )
            }
            Syntax::Concatenate(parts) => {
                let arguments = parts.iter().map(|it| self.atomised(it, focus)).collect();
                (ExprKind::Call { function: &CONCATENATION, name: span, arguments }, Type::TEXT)
            }
            Syntax::Compare(a, relation, b) => {
                self.compare(Operator::General, [a, b], *relation, focus)
            }
            Syntax::CompareValues(a, relation, b) => {
                self.compare(Operator::Value, [a, b], *relation, focus)
            }
            Syntax::CompareNodes(a, relation, b) => {
                let user = match relation {
                    NodeRelation::Same => "`is`",
                    NodeRelation::Before => "`<<`",
                    NodeRelation::After => "`>>`",
                };
                let [a, b] = [a, b].map(|it| Box::new(self.nodes(it, focus, user)));
                let ty = Type::TRUTH.counted(if_both(&a, &b));
                (ExprKind::CompareNodes(a, *relation, b), ty)
            }
            Syntax::And(all) => (ExprKind::And(self.conditions(all, focus)), Type::TRUTH),
            Syntax::Or(all) => (ExprKind::Or(self.conditions(all, focus)), Type::TRUTH),
            Syntax::Cast { value, to, optional } => self.cast(value, to, *optional, focus),
            Syntax::Castable { value, to, optional } => self.castable(value, to, *optional, focus),
            Syntax::InstanceOf(value, of) => self.type_test(value, of, false, focus),
            Syntax::TreatAs(value, of) => self.type_test(value, of, true, focus),
            Syntax::Function(function) => self.inline_function(function, span),
            Syntax::Named { function, arity } => self.named_function(function, *arity, focus, span),
            Syntax::DynamicCall { function, arguments } => {
                self.dynamic_call(function, arguments, focus, span)
            }
            Syntax::MapOf(parts) => self.operation(&catalogue::MAP, parts, focus, span),
            Syntax::ArrayOf(members) => self.operation(&catalogue::ARRAY, members, focus, span),
            Syntax::ArrayOfItems(items) => {
                self.operation(&catalogue::ARRAY_OF_ITEMS, [&**items], focus, span)
            }
            Syntax::Lookup { of, key } => self.lookup(of, key.as_deref(), focus, span),
            // Its call has made a parameter of it.
            Syntax::Placeholder => invalid([]),
        }
    }

    fn variable(&mut self, name: &str, span: Span) -> Node {
        let program = &self.analyser.program;
        match self.bound.iter().copied().rfind(|it| program[*it].name.text == name) {
            Some(id) => {
                self.later_parts += 1;
                (ExprKind::Name(id), self.analyser.refer(id, span))
            }
            None => unwrapped(self.analyser.name(name, span)),
        }
    }

    fn operands<const N: usize>(
        &mut self,
        sources: [&xpath::Expr; N],
        focus: Type,
    ) -> [Box<Expr>; N] {
        sources.map(|it| Box::new(self.atomised(it, focus)))
    }

    /// Analyses `source`, which `user` needs to be nodes.
    fn nodes(&mut self, source: &xpath::Expr, focus: Type, user: &str) -> Expr {
        let expr = self.expression(source, focus);
        self.fit(expr, source.span, Kind::Nodes, &user)
    }

    /// What may be empty can be of any kind, so Schematron's engines leave it to the run. Lenient
    /// rules do so too, with a warning.
    fn fit(&mut self, expr: Expr, span: Span, wanted: Kind, user: &dyn Display) -> Expr {
        let is_left_to_run =
            self.analyser.module().lenient.is_some() && expr.ty.count.may_be_empty();
        if expr.ty.kind.fits(wanted) || !is_left_to_run {
            return self.analyser.fit(expr, span, wanted, user);
        }
        let mismatch = Error::Mismatch { user, wanted, found: expr.ty.kind }.at(span);
        let warning = mismatch.help("it cannot be worked out unless it is empty");
        self.analyser.files.diagnostics.push(Diagnostic { warning: Some("wrong-kind"), ..warning });
        Expr { ty: Type::ANY, ..expr }
    }

    /// For what is not always worked out, and so says nothing sure of a definition's parameters.
    fn conditional(&mut self, source: &xpath::Expr, focus: Type) -> Expr {
        let outer = std::mem::replace(&mut self.analyser.frame.is_conditional, true);
        let expr = self.expression(source, focus);
        self.analyser.frame.is_conditional = outer;
        expr
    }

    /// The operands of `and` or `or`.
    fn conditions(&mut self, all: &[xpath::Expr], focus: Type) -> Vec<Expr> {
        let operand = |(index, source)| match index {
            0 => self.expression(source, focus),
            _ => self.conditional(source, focus),
        };
        all.iter().enumerate().map(operand).collect()
    }

    fn compare(
        &mut self,
        operator: Operator,
        sides: [&xpath::Expr; 2],
        relation: Relation,
        focus: Type,
    ) -> Node {
        let [a, b] = self.operands(sides, focus);
        let count = if operator == Operator::Value { if_both(&a, &b) } else { Cardinality::One };
        let has_arrays = self.analyser.program.has_functions;
        let sides = [a.ty, b.ty].map(|it| if has_arrays { it.counted(it.values()) } else { it });
        let link = (comparison(self.dialect, operator, sides, relation), *b);
        (ExprKind::Compare(a, vec![link]), Type::TRUTH.counted(count))
    }

    fn arithmetic(
        &mut self,
        first: &xpath::Expr,
        sources: &[(Arithmetic, xpath::Expr)],
        focus: Type,
    ) -> Node {
        let first = self.atomised(first, focus);
        let (mut ty, mut links) = (first.ty, Vec::new());
        for (operator, source) in sources {
            let operand = self.atomised(source, focus);
            ty = self.calculated(arithmetic_result(ty, *operator, operand.ty), [ty, operand.ty]);
            links.push((*operator, operand));
        }
        (ExprKind::Arithmetic(first.into(), links), ty)
    }

    /// `result`, or nothing if an operand may be nothing. XPath 1.0 has NaN for that, except beside
    /// a date or a duration.
    fn calculated<const N: usize>(&self, result: Type, operands: [Type; N]) -> Type {
        let gives_nan =
            self.dialect != Dialect::Two && operands.iter().all(|it| !may_be_temporal(it.item));
        let may_be_empty = !gives_nan && operands.iter().any(|it| it.values().may_be_empty());
        result.counted(if may_be_empty { Cardinality::AtMostOne } else { Cardinality::One })
    }
}

/// An expression without its place and its dialect.
type Node = (ExprKind, Type);

fn unwrapped(expr: Expr) -> Node {
    (expr.kind, expr.ty)
}

fn invalid(parts: impl Into<Vec<Expr>>) -> Node {
    (ExprKind::Invalid(parts.into()), Type::ANY)
}

/// The count of an operator's result that is nothing if an operand is.
fn if_both(a: &Expr, b: &Expr) -> Cardinality {
    a.ty.values().times(b.ty.values()).capped()
}

fn may_be_temporal(item: Item) -> bool {
    matches!(item, Item::Date | Item::Time | Item::Duration | Item::Other | Item::Any)
}

/// A number, unless dates or durations can give something else.
fn arithmetic_result(a: Type, operator: Arithmetic, b: Type) -> Type {
    let is_number = |[a, b]: [bool; 2]| match operator {
        Arithmetic::Add | Arithmetic::Subtract => a || b,
        Arithmetic::Multiply => a && b,
        Arithmetic::Divide => a,
        Arithmetic::Remainder => true,
    };
    if is_number([a, b].map(|it| !matches!(it.kind.item(), Kind::Date | Kind::Any))) {
        return Type::NUMBER;
    }
    let item = match (a.item, operator, b.item) {
        _ if is_number([a, b].map(|it| !may_be_temporal(it.item))) => Item::Number,
        (Item::Date, Arithmetic::Subtract, Item::Date) => Item::Duration,
        (Item::Date, _, Item::Duration) | (Item::Duration, Arithmetic::Add, Item::Date) => {
            Item::Date
        }
        _ => Item::Any,
    };
    Type::new(Kind::Any, item, Cardinality::One)
}

/// The rules refuse a list where they need one value, but a sequence that a path makes may be one.
pub(super) fn kind_for_rules(expr: &Expr) -> Kind {
    match expr.ty.kind {
        Kind::List(_) if !matches!(expr.kind, ExprKind::Name(_)) => Kind::Any,
        kind => kind,
    }
}

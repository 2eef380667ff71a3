//! Traces statements, and the scopes that they open.

use std::rc::Rc;

use checkxml_runtime::Severity;

use super::value::{Form, Nodes, Value};
use super::{Role, Tracer};
use crate::lint::checks::{Demand, Placed};
use crate::lint::knowledge::{Condition, Knowledge};
use crate::lint::scopes::Entrance;
use crate::lint::terms::{Shape, Term};
use crate::source::Span;
use crate::structure::Occurs;
use crate::syntax::tree::{Block, Expr, ExprKind, Message, Over, Piece, Statement, StatementKind};

impl<'a> Tracer<'a> {
    pub(super) fn statement(&mut self, statement: &'a Statement) {
        let results = self.frame.results.len();
        let mut goes_on = (Knowledge::NOTHING, false);
        match &statement.kind {
            StatementKind::Binding { name, value } => {
                let value = self.expression(value);
                self.bind(name, value);
            }
            StatementKind::Check { condition, otherwise } => {
                self.check(condition, otherwise.as_ref())
            }
            StatementKind::Unique { key, over, otherwise } => self.scoped(|this| {
                let value = match over {
                    Some(over) => {
                        this.select(over, false);
                        this.key(key)
                    }
                    None => this.expression(key),
                };
                this.need(&value, statement.span);
                this.message(otherwise.as_ref());
            }),
            StatementKind::Forall { over, sorted_by, except_first, body } => self.scoped(|this| {
                this.select(over, *except_first);
                if let Some(key) = sorted_by {
                    let value = this.single(key);
                    this.need(&value, key.span);
                }
                this.block(body);
            }),
            StatementKind::If { branches, otherwise } => {
                goes_on = self.scoped(|this| this.decision(branches, otherwise.as_ref()));
            }
            StatementKind::Rule { id, body, .. } => {
                let outer = self.frame.rule.replace(&id.text);
                self.block(body);
                self.frame.rule = outer;
            }
            StatementKind::Return(value) => {
                let mut value = self.expression(value);
                self.drop_guarded(&mut value);
                self.frame.results.push(value);
            }
        }
        // What follows a statement that may return does not always run.
        if self.frame.results.len() > results {
            let (term, (known, is_obscure)) = (self.terms.fresh(), goes_on);
            let span = statement.expressions().first().map_or(statement.span, |it| it.span);
            self.enter(Entrance { term, span, known, is_obscure });
        }
    }

    pub(super) fn block(&mut self, block: &'a Block) {
        self.scoped(|this| block.statements.iter().for_each(|it| this.statement(it)));
    }

    /// Runs `trace`, and leaves the scopes that it enters.
    pub(super) fn scoped<T>(&mut self, trace: impl FnOnce(&mut Self) -> T) -> T {
        let (scope, items) = (self.frame.scope, self.frame.items.len());
        let traced = trace(self);
        self.frame.scope = scope;
        self.frame.items.truncate(items);
        traced
    }

    fn enter(&mut self, entrance: Entrance) {
        self.frame.scope = self.scopes.enter(Some(self.frame.scope), entrance, &self.terms);
    }

    fn check(&mut self, source: &'a Expr, message: Option<&'a Message>) {
        let (value, condition) = self.condition(source);
        let is_at_risk = self.need(&value, source.span);
        self.message(message);
        self.reads.demand(&condition.holds, &self.terms);
        if !self.frame.is_general() {
            return;
        }
        let is_error = message.is_none_or(|it| it.severity == Severity::Error);
        let scope = self.frame.scope;
        // This is how a finding is given for whatever gets this far.
        let is_report = matches!(value.form, Form::Truth(false))
            && !matches!(source.bare().kind, ExprKind::Compare(..))
            && (!is_error || self.frame.role != Role::TopLevel || self.scopes.depth(scope) > 0);
        if is_report {
            return;
        }
        let placed =
            Placed { condition: &condition, span: source.span, scope, scopes: &self.scopes };
        // A check that reads an optional value does at least demand it.
        let always_holds = || placed.always_holds().filter(|_| !is_at_risk);
        match placed.never_holds("check").or_else(always_holds) {
            Some(warning) => self.warnings.push(warning),
            None if is_error => {
                let (span, rule) = (source.span, self.frame.rule);
                self.demands.push(Demand { condition, span, scope, rule });
            }
            None => {}
        }
    }

    /// A value that is missing from a message only leaves a gap in it.
    fn message(&mut self, message: Option<&'a Message>) {
        for piece in message.iter().flat_map(|it| &it.pieces) {
            if let Piece::Value(value) = piece {
                self.expression(value);
            }
        }
    }

    /// Each part of a compound key must be one value.
    fn key(&mut self, key: &'a Expr) -> Value {
        let ExprKind::List(parts) = &key.bare().kind else { return self.single(key) };
        let parts: Vec<Value> = parts.iter().map(|it| self.single(it)).collect();
        self.applied("key", &parts)
    }

    /// Gives what is known after it if no branch has returned, and whether that is obscure.
    fn decision(
        &mut self,
        branches: &'a [(Expr, Block)],
        otherwise: Option<&'a Block>,
    ) -> (Knowledge, bool) {
        let (mut goes_on, mut is_obscure) = (Knowledge::IMPOSSIBLE, false);
        let mut so_far = Knowledge::NOTHING;
        for (source, body) in branches {
            let (value, condition) = self.choosing(source);
            self.need(&value, source.span);
            self.scoped(|this| {
                this.suppose(value.term, &value, condition.holds.clone(), source.span);
                this.block(body);
            });
            if !body.always_returns() {
                goes_on = goes_on.or(&so_far.clone().and(&condition.holds));
            }
            so_far = so_far.and(&condition.fails);
            is_obscure |= value.is_obscure;
            let opposite = self.terms.applied("NOT", [value.term]);
            self.suppose(opposite, &value, condition.fails.clone(), source.span);
        }
        if let Some(body) = otherwise {
            self.block(body);
        }
        if !otherwise.is_some_and(Block::always_returns) {
            goes_on = goes_on.or(&so_far);
        }
        (goes_on, is_obscure)
    }

    /// The condition of an `IF` or a `WHERE`.
    fn choosing(&mut self, source: &'a Expr) -> (Value, Rc<Condition>) {
        let (value, condition) = self.condition(source);
        // A condition made of fixed values is a switch, and is off on purpose.
        if self.frame.is_general() && !matches!(value.form, Form::Truth(_)) {
            let (span, scope) = (source.span, self.frame.scope);
            let placed = Placed { condition: &condition, span, scope, scopes: &self.scopes };
            self.warnings.extend(placed.never_holds("condition"));
        }
        (value, condition)
    }

    fn suppose(&mut self, term: Term, value: &Value, known: Knowledge, span: Span) {
        self.enter(Entrance { term, span, known, is_obscure: value.is_obscure });
    }

    /// Enters the loop of a `FORALL` or a `CHECK UNIQUE`.
    fn select(&mut self, over: &'a Over, except_first: bool) {
        let outer = self.frame.scope;
        let (chosen, item) = self.enter_loop(over);
        // The filter is no guard for what it reads itself.
        let inner = std::mem::replace(&mut self.frame.scope, outer);
        self.need(&chosen, over.set.span);
        self.frame.scope = inner;
        if !except_first {
            return;
        }
        let previous = Value { term: self.terms.of(Shape::Previous(item.term)), ..item.clone() };
        // The item before has passed the filter too.
        self.frame.names.insert(over.item.span, previous.clone());
        let filter = over.filter.as_ref().map(|it| self.condition(it).1);
        let known = filter.map_or(Knowledge::NOTHING, |it| it.holds.clone());
        self.frame.names.insert(over.item.span, item);
        self.frame.previous.insert(over.item.span, previous);
        let (term, span) = (self.terms.fresh(), over.last().span);
        self.enter(Entrance { term, span, known, is_obscure: false });
    }

    /// Gives a value that stands for choosing the items, and the item.
    pub(super) fn enter_loop(&mut self, over: &'a Over) -> (Value, Value) {
        let set = self.expression(&over.set);
        let mut term = self.terms.of(Shape::Item(set.term));
        if self.frame.items.contains(&term) {
            let copy = self.terms.fresh();
            let copy = self.terms.of(Shape::Filter(set.term, copy));
            term = self.terms.of(Shape::Item(copy));
        }
        self.frame.items.push(term);
        let nodes = set.nodes().map(|it| it.recounted(Occurs::ONCE));
        let item = Value {
            radians: set.radians,
            ..Value::of(term, nodes.map_or(Form::Unknown, Nodes::into))
        };
        self.bind(&over.item, item.clone());
        let (span, known) = (over.set.span, self.presence(set.term));
        self.enter(Entrance { term, span, known, is_obscure: false });

        let mut chosen = Value { reads: set.reads, ..Value::new(term) };
        if let Some(source) = &over.filter {
            let (mut value, condition) = self.choosing(source);
            self.drop_guarded(&mut value);
            chosen.depends_on(&value);
            self.suppose(value.term, &value, condition.holds.clone(), source.span);
        }
        (chosen, item)
    }

    /// Forgets the risks that the conditions around make safe.
    pub(super) fn drop_guarded(&self, value: &mut Value) {
        value.reads.retain(|it| !self.scopes.may_guard(self.frame.scope, &it.cures));
    }

    /// Notes that the statement at `span` cannot do without `value`. Tells whether that is a risk.
    fn need(&mut self, value: &Value, span: Span) -> bool {
        let mut value = value.clone();
        self.drop_guarded(&mut value);
        let is_at_risk = !value.reads.is_empty();
        match self.frame.role {
            Role::TopLevel => value.reads.into_iter().for_each(|it| self.reads.add(it, span)),
            Role::Call => self.frame.reads.extend(value.reads),
            Role::Supposed { .. } => {}
        }
        is_at_risk
    }
}

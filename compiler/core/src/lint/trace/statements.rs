//! Traces statements, and the scopes that they open.

use std::collections::HashMap;
use std::rc::Rc;

use checkxml_runtime_core::Severity;

use super::value::{Form, Value};
use super::{Role, Tracer};
use crate::hir::{
    Block, Branch, Expr, ExprKind, Message, Over, Piece, Statement, StatementKind, ValueId,
};
use crate::lint::checks::{Demand, Placed};
use crate::lint::knowledge::{Condition, Knowledge};
use crate::lint::scopes::Entrance;
use crate::source::Span;

impl<'a> Tracer<'a> {
    pub(super) fn statement(&mut self, statement: &'a Statement) {
        let results = self.frame.results.len();
        let mut goes_on = (Knowledge::NOTHING, false);
        match &statement.kind {
            StatementKind::Let(binding) => {
                let value = self.expression(&binding.value);
                self.frame.names.insert(binding.name, value);
            }
            StatementKind::Check { condition, heading, subject, otherwise } => {
                self.subject(subject.as_ref());
                self.check(condition, *heading, otherwise.as_ref())
            }
            StatementKind::Unique { key, over, subject, otherwise, .. } => self.scoped(|this| {
                let value = match over {
                    Some(over) => {
                        this.select(over, false);
                        this.key(key)
                    }
                    None => {
                        let set = this.expression(key);
                        this.note_several(&set, key);
                        this.unique_of_one(&set, key);
                        set
                    }
                };
                this.unique_records(&value, key);
                this.need(&value, statement.span);
                this.subject(subject.as_ref());
                this.message(otherwise.as_ref());
            }),
            StatementKind::Forall { over, sorted_by, except_first, body, .. } => {
                self.scoped(|this| {
                    this.select(over, *except_first);
                    if let Some(key) = sorted_by {
                        let value = this.single(key);
                        this.need(&value, key.span);
                    }
                    this.block(body);
                })
            }
            StatementKind::If { branches, otherwise } => {
                goes_on = self.scoped(|this| this.decision(branches, otherwise.as_ref()));
            }
            StatementKind::Rule { rule, body } => {
                let outer = self.frame.rule.replace(*rule);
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
            let (id, (known, is_obscure)) = (self.lineage.numbering.fresh(), goes_on);
            let span = statement.expressions().first().map_or(statement.span, |it| it.span);
            self.enter(Entrance { id, span, known, is_obscure });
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
        self.frame.scope = self.scopes.enter(Some(self.frame.scope), entrance, &self.lineage);
    }

    fn check(&mut self, source: &'a Expr, span: Span, message: Option<&'a Message>) {
        self.sets.compared = HashMap::new();
        let (value, condition) = self.condition(source);
        self.satisfied_by_any(source);
        let is_at_risk = self.need(&value, source.span);
        self.message(message);
        self.reads.demand(&condition.holds, &self.lineage);
        if !self.frame.is_general() {
            return;
        }
        let is_error = message.is_none_or(|it| it.severity == Severity::Error);
        let scope = self.frame.scope;
        // This is how a finding is given for whatever gets this far.
        let is_report = matches!(value.form, Form::Truth(false))
            && !matches!(source.kind, ExprKind::Compare(..))
            && (!is_error || self.frame.role != Role::TopLevel || self.scopes.depth(scope) > 0);
        if is_report {
            return;
        }
        let placed = self.placed(&condition, span);
        // A check that reads an optional value does at least demand it.
        let always_holds = || placed.always_holds().filter(|_| !is_at_risk);
        match placed.check_never_holds().or_else(always_holds) {
            Some(warning) => self.warnings.push(warning),
            None if is_error => {
                let rule = self.frame.rule;
                self.demands.push(Demand { condition, span, scope, rule });
            }
            None => {}
        }
    }

    fn placed<'p>(&'p self, condition: &'p Condition, span: Span) -> Placed<'p> {
        Placed { condition, span, scope: self.frame.scope, scopes: &self.scopes, input: self.input }
    }

    /// If it finds no node, the finding keeps its usual place.
    fn subject(&mut self, nodes: Option<&'a Expr>) {
        if let Some(nodes) = nodes {
            self.expression(nodes);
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
        let ExprKind::List(parts) = &key.kind else { return self.single(key) };
        let parts: Vec<Value> = parts.iter().map(|it| self.single(it)).collect();
        self.applied("key", &parts)
    }

    /// Gives what is known after it if no branch has returned, and whether that is obscure.
    fn decision(
        &mut self,
        branches: &'a [Branch],
        otherwise: Option<&'a Block>,
    ) -> (Knowledge, bool) {
        let (mut goes_on, mut is_obscure) = (Knowledge::IMPOSSIBLE, false);
        let mut so_far = Knowledge::NOTHING;
        for Branch { condition: source, body, .. } in branches {
            let (value, condition) = self.choosing(source);
            self.need(&value, source.span);
            self.scoped(|this| {
                this.suppose(value.id, &value, condition.holds.clone(), source.span);
                this.block(body);
            });
            if !body.always_returns() {
                goes_on = goes_on.or(&so_far.clone().and(&condition.holds));
            }
            so_far = so_far.and(&condition.fails);
            is_obscure |= value.is_obscure;
            let opposite = self.lineage.numbering.intern("not", [value.id]);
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
            let warning = self.placed(&condition, source.span).condition_never_holds();
            self.warnings.extend(warning);
        }
        (value, condition)
    }

    fn suppose(&mut self, id: ValueId, value: &Value, known: Knowledge, span: Span) {
        self.enter(Entrance { id, span, known, is_obscure: value.is_obscure });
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
        let previous = Value { id: self.lineage.previous(item.id), ..item.clone() };
        // The item before has passed the filter too.
        self.frame.names.insert(over.item, previous.clone());
        let filter = over.filter.as_ref().map(|it| self.condition(it).1);
        let known = filter.map_or(Knowledge::NOTHING, |it| it.holds.clone());
        self.frame.names.insert(over.item, item);
        self.frame.previous.insert(over.item, previous);
        let (id, span) =
            (self.lineage.numbering.fresh(), over.filter.as_ref().unwrap_or(&over.set).span);
        self.enter(Entrance { id, span, known, is_obscure: false });
    }

    /// Gives a value that stands for choosing the items, and the item.
    pub(super) fn enter_loop(&mut self, over: &'a Over) -> (Value, Value) {
        let set = self.expression(&over.set);
        self.note_several(&set, &over.set);
        let mut id = self.lineage.item(set.id);
        // A loop inside another over the same set has an item of its own.
        if self.frame.items.contains(&id) {
            let copy = self.lineage.numbering.fresh();
            let copy = self.lineage.filter(set.id, copy);
            id = self.lineage.item(copy);
        }
        self.frame.items.push(id);
        let item = set.item(id);
        self.frame.names.insert(over.item, item.clone());
        let (span, known) = (over.set.span, self.presence(set.id));
        self.enter(Entrance { id, span, known, is_obscure: false });

        let mut chosen = Value { reads: set.reads, ..Value::new(id) };
        if let Some(source) = &over.filter {
            let (mut value, condition) = self.choosing(source);
            self.drop_guarded(&mut value);
            chosen.depends_on(&value);
            self.suppose(value.id, &value, condition.holds.clone(), source.span);
        }
        (chosen, item)
    }

    /// Forgets the reads that the conditions around make safe.
    pub(super) fn drop_guarded(&self, value: &mut Value) {
        value.reads.retain(|it| !self.scopes.may_guard(self.frame.scope, &it.guards));
    }

    /// Notes that the statement at `span` cannot do without `value`. Tells whether a read
    /// of it is unguarded.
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

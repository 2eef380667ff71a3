//! Statements.

use checkxml_runtime_core::outline::SiteKind;

use super::Lowerer;
use crate::catalogue;
use crate::hir::{self, Block, Branch, Message, Over, StatementKind};
use crate::ir::{Condition, Expr, Selection, Statement};
use crate::source::Span;
use crate::types::Kind;

impl Lowerer<'_> {
    pub(super) fn block(&mut self, block: &Block) -> Vec<Statement> {
        block.statements.iter().map(|it| self.statement(it)).collect()
    }

    pub(super) fn statement(&mut self, statement: &hir::Statement) -> Statement {
        let (span, subject) = (statement.span, statement.subject());
        self.expected.some_check |= statement.is_check() && self.hir.module(span).lenient.is_none();
        match &statement.kind {
            StatementKind::Let(binding) => {
                let (value, reads) = self.with_reads(&binding.value);
                Statement::Let(self.bind(binding.name, &value, reads), value)
            }
            StatementKind::Check { condition, otherwise, .. } => {
                Statement::Check(self.judged(span, condition, subject, otherwise.as_ref(), true))
            }
            StatementKind::Unique { key, over: Some(over), otherwise, .. } => {
                self.looping(span, over, None, |this, items| {
                    let (key, mut evidence) =
                        this.with_evidence(subject, otherwise.as_ref(), |it| it.operand(key));
                    evidence.reads.truncate(1);
                    Statement::Unique { items, key, evidence }
                })
            }
            StatementKind::Unique { key, key_span, over: None, otherwise, .. } => {
                let set = self.expression(key);
                let item = self.holder("item", &set);
                let (key, evidence) = self.with_evidence(subject, otherwise.as_ref(), |this| {
                    this.note_value(*key_span, &Expr::Local(item));
                    Expr::Local(item)
                });
                let (site, hoisted) = (self.sites[&span], Vec::new());
                let items = Selection { site, item, set, filter: None, sorted_by: None, hoisted };
                Statement::Unique { items, key, evidence }
            }
            StatementKind::Forall { over, sorted_by, except_first, body, .. } => {
                self.looping(span, over, sorted_by.as_ref(), |this, items| {
                    let name = format!("previous_{}", this.hir[over.item].name.text);
                    let previous = except_first.then(|| this.holder(&name, &items.set));
                    this.frame.previous.extend(previous.map(|it| (over.item, it)));
                    Statement::Forall { items, previous, body: this.block(body) }
                })
            }
            StatementKind::If { branches, otherwise } => {
                let branch = |it: &Branch| {
                    (
                        self.judged(it.heading, &it.condition, None, None, false),
                        self.block(&it.body),
                    )
                };
                let branches = branches.iter().map(branch).collect();
                let otherwise = otherwise.as_ref().map(|it| self.block(it)).unwrap_or_default();
                Statement::If { branches, otherwise }
            }
            StatementKind::Rule { rule, body } => {
                Statement::Rule { rule: rule.0, body: self.block(body) }
            }
            StatementKind::Return(value) => Statement::Return(self.expression(value)),
        }
    }

    fn judged(
        &mut self,
        site: Span,
        source: &hir::Expr,
        subject: Option<&hir::Expr>,
        message: Option<&Message>,
        is_check: bool,
    ) -> Condition {
        let (truth, mut evidence) =
            self.with_evidence(subject, message, |this| this.condition(source));
        // An `IF` gives a finding only for a fault, whose message names the value.
        if is_check {
            evidence.details.extend(self.details(source, &evidence.values));
        }
        Condition { site: self.sites[&site], truth, evidence }
    }

    /// The statement that `inside` makes of the items, while it is inside their loop.
    fn looping(
        &mut self,
        site: Span,
        over: &Over,
        sorted_by: Option<&hir::Expr>,
        inside: impl FnOnce(&mut Self, Selection) -> Statement,
    ) -> Statement {
        let mut set = self.expression(&over.set);
        if self.program.outline.sites[self.sites[&site]].kind == SiteKind::EmptyRule {
            let is_wanted = Expr::call(&catalogue::LISTS_EMPTY_RULES, []);
            set = Expr::If(is_wanted.into(), set.into(), Box::default());
        }
        let item = self.bind(over.item, &set, Vec::new());
        let filter = over.filter.as_ref().map(|it| self.condition(it));
        let sorted_by = sorted_by.map(|it| self.expression(it));
        let items = Selection {
            site: self.sites[&site],
            item,
            set,
            filter,
            sorted_by,
            hoisted: Vec::new(),
        };
        self.frame.items.push(self.hir[over.item].ty.kind);
        let outer_keys = self.frame.keys.len();
        self.frame.keys.extend((over.set.ty.kind != Kind::Nodes).then_some(over.item));
        let statement = inside(self, items);
        self.frame.keys.truncate(outer_keys);
        self.frame.items.pop();
        statement
    }
}

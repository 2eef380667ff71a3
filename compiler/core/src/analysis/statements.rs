//! Statements.

use std::sync::Arc;

use super::scope::Role;
use super::{Analyser, Error};
use crate::hir::{
    Binding, Block, Branch, DeclarationKind, Expr, Message, Over, Piece, Statement, StatementKind,
};
use crate::source::Span;
use crate::syntax::tree::{self, StatementKind as Syntax};
use crate::types::Kind;

impl<'m> Analyser<'m, '_> {
    pub(super) fn statements(&mut self, block: &'m tree::Block) -> Block {
        let statements: Vec<Statement> = self.scoped(block.span, |this| {
            block.statements.iter().map(|it| this.statement(it)).collect()
        });
        if let Some([returns, next]) = statements.windows(2).find(|pair| pair[0].always_returns())
            && self.frame.parameters.is_some()
        {
            let after = self.first_word(returns.span);
            self.report(self.first_word(next.span), Error::Unreachable { after });
        }
        Block { statements, span: block.span }
    }

    fn first_word(&self, span: Span) -> Span {
        let text = self.files.sources.text(span);
        let length = text.find(|it: char| !it.is_alphanumeric()).unwrap_or(text.len());
        Span { end: span.start + length, ..span }
    }

    /// A block that is not sure to run.
    fn block(&mut self, source: &'m tree::Block) -> Block {
        let block = self.conditionally(|this| this.statements(source));
        // Nor is what follows a block that may return.
        self.frame.is_conditional |= block.statements.iter().any(Statement::may_return);
        block
    }

    pub(super) fn statement(&mut self, statement: &'m tree::Statement) -> Statement {
        let span = statement.span;
        let kind = match &statement.kind {
            Syntax::Binding { name, value } => {
                let value = Arc::new(self.expression(value));
                let name = self.bind(name, DeclarationKind::Value(value.clone()), value.ty);
                StatementKind::Let(Binding { name, value })
            }
            Syntax::Check { condition, subject, otherwise } => StatementKind::Check {
                condition: self.expecting(condition, Kind::Truth, "CHECK"),
                heading: condition.span,
                subject: subject.as_ref().map(|it| self.subject(it)),
                otherwise: otherwise.as_ref().map(|it| self.message(it)),
            },
            Syntax::Unique { key, over, subject, otherwise } => self.scoped(span, |this| {
                let heading = span.to(over.as_ref().map_or(key, tree::Over::last).span);
                let (over, key_span) = (over.as_ref().map(|it| this.over(it, "FOR")), key.span);
                let key = match over {
                    Some(_) => this.conditionally(|this| this.expression(key)),
                    None => this.expecting(key, Kind::LIST, "CHECK UNIQUE"),
                };
                let subject = subject.as_ref().map(|it| this.subject(it));
                let otherwise = otherwise.as_ref().map(|it| this.message(it));
                StatementKind::Unique { key, key_span, over, heading, subject, otherwise }
            }),
            Syntax::Forall { over, sorted_by, except_first, body } => self.scoped(span, |this| {
                let heading = span.to(sorted_by.as_ref().unwrap_or(over.last()).span);
                let (over, except_first) = (this.over(over, "FORALL"), *except_first);
                let sorted_by = sorted_by
                    .as_ref()
                    .map(|key| this.conditionally(|it| it.single(key, "SORTED BY")));
                if let Some(item) = this.frame.locals.last_mut() {
                    item.role = Role::Item { has_previous: except_first };
                }
                StatementKind::Forall {
                    over,
                    sorted_by,
                    except_first,
                    heading,
                    body: this.block(body),
                }
            }),
            Syntax::If { branches, otherwise } => {
                return self.choice(branches, otherwise.as_ref(), span);
            }
            Syntax::Rule { id, body, .. } => {
                let outer = self.frame.rule.replace(id.span);
                if let Some(outer) = outer {
                    self.report(id.span, Error::NestedRule { outer });
                }
                let body = self.block(body);
                self.frame.rule = outer;
                StatementKind::Rule { rule: self.rules[&span], body }
            }
            Syntax::Return(value) => {
                if self.frame.parameters.is_none() {
                    self.report(self.first_word(span), Error::ReturnOutsideDefinition);
                } else if self.frame.rule.is_some() {
                    self.report(self.first_word(span), Error::ReturnInRule);
                }
                let value = self.expression(value);
                self.frame.result = Some(self.frame.result.map_or(value.ty, |it| it.or(value.ty)));
                StatementKind::Return(value)
            }
        };
        Statement { kind, span }
    }

    fn choice(
        &mut self,
        sources: &'m [(tree::Expr, tree::Block)],
        otherwise: Option<&'m tree::Block>,
        span: Span,
    ) -> Statement {
        let (outer, mut branches) = (self.frame.is_conditional, Vec::new());
        for (source, body) in sources {
            let condition = self.expecting(source, Kind::Truth, "IF");
            branches.push(Branch { condition, heading: source.span, body: self.block(body) });
            self.frame.is_conditional = true;
        }
        let otherwise = otherwise.map(|it| self.block(it));
        let choice = Statement { kind: StatementKind::If { branches, otherwise }, span };
        self.frame.is_conditional = outer || choice.may_return();
        choice
    }

    /// Leaves the item in scope.
    pub(super) fn over(&mut self, source: &'m tree::Over, user: &str) -> Over {
        let set = self.expecting(&source.set, Kind::LIST, user);
        let item = self.bind(&source.item, DeclarationKind::Item, set.ty.each());
        let condition = |it| self.conditionally(|this| this.expecting(it, Kind::Truth, "WHERE"));
        Over { item, set, filter: source.filter.as_ref().map(condition) }
    }

    fn subject(&mut self, source: &'m tree::Expr) -> Expr {
        self.conditionally(|this| this.expecting(source, Kind::Nodes, "AT"))
    }

    fn message(&mut self, source: &'m tree::Message) -> Message {
        let piece = |piece: &'m tree::Piece| match piece {
            tree::Piece::Words(words) => Piece::Words(words.clone()),
            tree::Piece::Break => Piece::Break,
            tree::Piece::Value(value) => {
                Piece::Value(self.conditionally(|this| this.expression(value)))
            }
        };
        Message { severity: source.severity, pieces: source.pieces.iter().map(piece).collect() }
    }
}

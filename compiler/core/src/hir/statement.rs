//! Statements.

use std::sync::Arc;

use checkxml_runtime_core::Severity;

use super::{DeclarationId, Expr, RuleId};
use crate::source::Span;

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

/// A `heading` is the text by which a finding quotes the statement.
#[derive(Debug)]
pub enum StatementKind {
    Let(Binding),
    Check {
        condition: Expr,
        heading: Span,
        /// The nodes after `AT`, to which a finding points.
        subject: Option<Expr>,
        otherwise: Option<Message>,
    },
    /// Without `over`, the key is the set itself.
    Unique {
        key: Expr,
        /// With any parentheses around it.
        key_span: Span,
        over: Option<Over>,
        heading: Span,
        subject: Option<Expr>,
        otherwise: Option<Message>,
    },
    Forall {
        over: Over,
        sorted_by: Option<Expr>,
        except_first: bool,
        heading: Span,
        body: Block,
    },
    If {
        branches: Vec<Branch>,
        otherwise: Option<Block>,
    },
    Rule {
        rule: RuleId,
        body: Block,
    },
    Return(Expr),
}

#[derive(Debug, Default)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

/// A name and its value, which its declaration shares.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: DeclarationId,
    pub value: Arc<Expr>,
}

#[derive(Debug)]
pub struct Branch {
    pub condition: Expr,
    pub heading: Span,
    pub body: Block,
}

/// `item IN set WHERE filter`
#[derive(Clone, Debug)]
pub struct Over {
    pub item: DeclarationId,
    pub set: Expr,
    pub filter: Option<Expr>,
}

#[derive(Debug)]
pub struct Message {
    pub severity: Severity,
    pub pieces: Vec<Piece>,
}

#[derive(Debug)]
pub enum Piece {
    Words(String),
    Value(Expr),
    /// Between two texts of the message.
    Break,
}

impl Statement {
    /// What follows the `AT` of a check.
    pub fn subject(&self) -> Option<&Expr> {
        match &self.kind {
            StatementKind::Check { subject, .. } | StatementKind::Unique { subject, .. } => {
                subject.as_ref()
            }
            _ => None,
        }
    }

    pub fn is_check(&self) -> bool {
        matches!(self.kind, StatementKind::Check { .. } | StatementKind::Unique { .. })
    }

    /// Whether a `RETURN` stands in it.
    pub fn may_return(&self) -> bool {
        matches!(self.kind, StatementKind::Return(_)) || self.inner().any(Self::may_return)
    }

    pub fn always_returns(&self) -> bool {
        match &self.kind {
            StatementKind::Return(_) => true,
            StatementKind::If { otherwise: Some(_), .. } => {
                self.blocks().into_iter().all(Block::always_returns)
            }
            _ => false,
        }
    }
}

impl Block {
    pub fn always_returns(&self) -> bool {
        self.statements.iter().any(Statement::always_returns)
    }
}

//! A rule file as it is written: nothing in it is resolved or checked yet.

use checkxml_runtime_core::Severity;
use checkxml_runtime_core::library::comparison::Relation;

use super::xpath;
pub use crate::operators::Arithmetic;
use crate::source::Span;
pub use crate::source::Word;

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "most items are statements, the large kind")]
pub enum Item {
    InlineSchema(Span),
    Schema(Word),
    Lenient(Span),
    /// `XPATH 2`
    XPathTwo(Span),
    Title(Word),
    Namespace {
        prefix: Option<Word>,
        uri: Word,
    },
    UseLibrary(Word),
    UseFile(Word),
    Parameter {
        name: Word,
        default: Expr,
    },
    Definition(Definition),
    Phase {
        name: Word,
        rules: Vec<Word>,
        is_default: bool,
    },
    Example(Example),
    Statement(Statement),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Word,
    pub parameters: Vec<Word>,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct Example {
    pub name: Word,
    /// `None` for `PASSES`.
    pub failing: Option<Vec<Word>>,
    pub document: ExampleDocument,
}

#[derive(Clone, Debug)]
pub enum ExampleDocument {
    File(Word),
    Inline(Span),
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Binding {
        name: Word,
        value: Expr,
    },
    Check {
        condition: Expr,
        /// What follows `AT`.
        subject: Option<Expr>,
        otherwise: Option<Message>,
    },
    /// Without `over`, the key is the set itself.
    Unique {
        key: Expr,
        over: Option<Over>,
        subject: Option<Expr>,
        otherwise: Option<Message>,
    },
    Forall {
        over: Over,
        sorted_by: Option<Expr>,
        except_first: bool,
        body: Block,
    },
    If {
        branches: Vec<(Expr, Block)>,
        otherwise: Option<Block>,
    },
    Rule {
        id: Word,
        requirement: Word,
        body: Block,
    },
    Return(Expr),
}

/// `item IN set WHERE filter`
#[derive(Clone, Debug)]
pub struct Over {
    pub item: Word,
    pub set: Expr,
    pub filter: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Message {
    pub severity: Severity,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Words(String),
    Value(Expr),
    /// Between two texts that follow each other.
    Break,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// Runs of one operator's precedence are flat, so that a long sum is not a deep tree.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(String),
    Text(String),
    Truth(bool),
    Name(String),
    Previous(Word),
    /// `xpath` is `None` if it could not be read; `source` is what stands between the `#`s.
    Path {
        start: Option<Box<Expr>>,
        xpath: Option<xpath::Expr>,
        source: Span,
    },
    Call {
        function: Word,
        arguments: Vec<Expr>,
    },
    List(Vec<Expr>),
    For {
        value: Box<Expr>,
        over: Box<Over>,
    },
    Group(Box<Expr>),
    Negate(Box<Expr>),
    Arithmetic(Box<Expr>, Vec<(Arithmetic, Expr)>),
    Compare(Box<Expr>, Vec<(Relation, Expr)>),
    In {
        value: Box<Expr>,
        set: Box<Expr>,
        negated: bool,
    },
    Matches {
        text: Box<Expr>,
        pattern: Box<Expr>,
    },
    Exists(Box<Expr>),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    /// An error has been reported here.
    Invalid,
}

impl Expr {
    /// The expression inside any parentheses.
    pub fn bare(&self) -> &Self {
        match &self.kind {
            ExprKind::Group(inner) => inner.bare(),
            _ => self,
        }
    }

    /// The expressions directly inside, apart from those of a path's XPath.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Path { start, .. } => start.as_deref().into_iter().collect(),
            ExprKind::Call { arguments: all, .. }
            | ExprKind::List(all)
            | ExprKind::And(all)
            | ExprKind::Or(all) => all.iter().collect(),
            ExprKind::For { value, over } => {
                [&**value, &over.set].into_iter().chain(&over.filter).collect()
            }
            ExprKind::Group(it)
            | ExprKind::Negate(it)
            | ExprKind::Exists(it)
            | ExprKind::Not(it) => vec![it],
            ExprKind::Arithmetic(first, links) => {
                [&**first].into_iter().chain(links.iter().map(|it| &it.1)).collect()
            }
            ExprKind::Compare(first, links) => {
                [&**first].into_iter().chain(links.iter().map(|it| &it.1)).collect()
            }
            ExprKind::In { value: a, set: b, .. } | ExprKind::Matches { text: a, pattern: b } => {
                vec![a, b]
            }
            _ => Vec::new(),
        }
    }

    /// Visits this expression and all inside it.
    pub fn visit<'t>(&'t self, visitor: &mut impl FnMut(&'t Self)) {
        visitor(self);
        self.children().into_iter().for_each(|child| child.visit(visitor));
    }
}

impl Over {
    /// The expression that ends it.
    pub fn last(&self) -> &Expr {
        self.filter.as_ref().unwrap_or(&self.set)
    }
}

impl Block {
    pub fn always_returns(&self) -> bool {
        self.statements.iter().any(Statement::always_returns)
    }
}

impl Statement {
    pub fn always_returns(&self) -> bool {
        match &self.kind {
            StatementKind::Return(_) => true,
            StatementKind::If { otherwise: Some(_), .. } => {
                self.blocks().into_iter().all(Block::always_returns)
            }
            _ => false,
        }
    }

    /// The blocks directly inside.
    pub fn blocks(&self) -> Vec<&Block> {
        match &self.kind {
            StatementKind::Forall { body, .. } | StatementKind::Rule { body, .. } => vec![body],
            StatementKind::If { branches, otherwise } => {
                branches.iter().map(|it| &it.1).chain(otherwise).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The expressions of this statement, but not of its blocks.
    pub fn expressions(&self) -> Vec<&Expr> {
        let (mut all, over, message) = match &self.kind {
            StatementKind::Binding { value, .. } | StatementKind::Return(value) => {
                (vec![value], None, &None)
            }
            StatementKind::Check { condition, subject, otherwise } => {
                ([condition].into_iter().chain(subject).collect(), None, otherwise)
            }
            StatementKind::Unique { key, over, subject, otherwise } => {
                ([key].into_iter().chain(subject).collect(), over.as_ref(), otherwise)
            }
            StatementKind::Forall { over, sorted_by, .. } => {
                (sorted_by.iter().collect(), Some(over), &None)
            }
            StatementKind::If { branches, .. } => {
                (branches.iter().map(|it| &it.0).collect(), None, &None)
            }
            StatementKind::Rule { .. } => (Vec::new(), None, &None),
        };
        all.extend(over.into_iter().flat_map(|over| [&over.set].into_iter().chain(&over.filter)));
        let pieces = message.iter().flat_map(|it| &it.pieces);
        all.extend(
            pieces.filter_map(
                |piece| if let Piece::Value(value) = piece { Some(value) } else { None },
            ),
        );
        all
    }

    /// Visits every expression in it, at any depth.
    pub fn visit<'t>(&'t self, visitor: &mut impl FnMut(&'t Expr)) {
        self.expressions().into_iter().for_each(|it| it.visit(visitor));
        self.blocks().into_iter().flat_map(|it| &it.statements).for_each(|it| it.visit(visitor));
    }
}

impl Item {
    /// Visits every expression in it, at any depth.
    pub fn visit<'t>(&'t self, visitor: &mut impl FnMut(&'t Expr)) {
        match self {
            Self::Parameter { default, .. } => default.visit(visitor),
            Self::Definition(definition) => {
                definition.body.statements.iter().for_each(|it| it.visit(visitor))
            }
            Self::Statement(statement) => statement.visit(visitor),
            _ => {}
        }
    }
}

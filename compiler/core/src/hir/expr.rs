//! Expressions. Those of the rules and those inside paths are one type, told apart by [`Dialect`].

use std::sync::Arc;

use checkxml_runtime_core::library::comparison::Relation;
use checkxml_runtime_core::value::Number;
use checkxml_runtime_core::xpath;

use super::{
    AtomicType, DataId, DeclarationId, FunctionValue, Over, Path, Predicate, SequenceType, Start,
    Step,
};
use crate::catalogue::{Function, Known};
use crate::operators::{Arithmetic, Binder, NodeRelation};
use crate::source::Span;
use crate::types::Type;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub dialect: Dialect,
    /// Without any parentheses around it.
    pub span: Span,
}

/// The language whose meaning an expression has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// Outside paths. An operand must be exactly one value, and a node's text is trimmed.
    Rules,
    /// XPath 1.0, except that a text which is no number cannot be used as one.
    Strict,
    /// XPath 1.0, in which such a text is NaN.
    Lenient,
    /// XPath 2.0.
    Two,
}

/// Runs of operators of one precedence are flat, so that a long sum is not a deep tree.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// An error has been reported here. It keeps the parts that could be analysed.
    Invalid(Vec<Expr>),

    // In the rules and in paths.
    Number {
        value: Number,
        /// As written, since `1.50` has two decimals, and XPath 2.0 tells `1` from `1.0` and `1e0`.
        digits: String,
    },
    Text(String),
    /// `TRUE`, or `true()`.
    Truth(bool),
    /// `name`, or `$name`.
    Name(DeclarationId),
    /// Of a built-in function. `a || b` is a call of `concat`.
    Call {
        function: &'static Function,
        /// Where the function is named.
        name: Span,
        arguments: Vec<Expr>,
    },
    /// A call of a definition.
    Invoke {
        definition: DeclarationId,
        name: Span,
        arguments: Vec<Expr>,
    },
    /// `document("file")`, or `doc('file')`.
    Document(DataId),
    Negate(Box<Expr>),
    Arithmetic(Box<Expr>, Vec<(Arithmetic, Expr)>),
    /// Only the rules have chains such as `a < b < c`. See [`Expr::comparisons`].
    Compare(Box<Expr>, Vec<(Comparison, Expr)>),
    /// `EXISTS`, or `exists()`. `empty()` is the `Not` of it.
    Exists(Box<Expr>),
    /// In a path, the operands of these three count by their effective boolean value.
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),

    // Only in the rules.
    /// `PREV item`
    Previous(DeclarationId),
    /// `start#body#`
    Path(Box<Path>),
    /// `lines("file")`
    CodeList(DataId),
    List(Vec<Expr>),
    /// `value FOR item IN set`
    For {
        value: Box<Expr>,
        over: Box<Over>,
    },
    In {
        value: Box<Expr>,
        set: Box<Expr>,
        negated: bool,
    },
    Matches {
        text: Box<Expr>,
        pattern: Box<Expr>,
    },

    // Only in paths.
    /// `.`
    Focus,
    /// A location path. `//` is spelt out as the step `descendant-or-self::node()`, and steps that
    /// are only `.` are left out, so `/` has no steps at all.
    Steps(Start, Vec<Step>),
    Filter(Box<Expr>, Vec<Predicate>),
    /// `of/each`, where `each` is no step along an axis, but a call or the like.
    Apply {
        of: Box<Expr>,
        each: Box<Expr>,
    },
    /// `of ! each`
    Map {
        of: Box<Expr>,
        each: Box<Expr>,
    },
    Union(Vec<Expr>),
    Intersect(Box<Expr>, Box<Expr>),
    Except(Box<Expr>, Box<Expr>),
    /// `()` or `a, b`.
    Sequence(Vec<Expr>),
    /// `a to b`
    Range(Box<Expr>, Box<Expr>),
    /// `for $a in x, $b in y return z` is one of these inside another.
    Bind {
        binder: Binder,
        variable: DeclarationId,
        value: Arc<Expr>,
        body: Box<Expr>,
    },
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// `boolean()`
    Boolean(Box<Expr>),
    CompareNodes(Box<Expr>, NodeRelation, Box<Expr>),
    /// `idiv`
    IntegerDivide(Box<Expr>, Box<Expr>),
    Plus(Box<Expr>),
    /// `value cast as to`, or a constructor such as `xs:date(value)`, which is optional.
    Cast {
        value: Box<Expr>,
        to: AtomicType,
        /// Whether the value may be empty.
        optional: bool,
    },
    Castable {
        value: Box<Expr>,
        to: AtomicType,
        optional: bool,
    },
    InstanceOf(Box<Expr>, Box<SequenceType>),
    TreatAs(Box<Expr>, Box<SequenceType>),
    /// Maps, arrays, lookups and calls of a function value are each a [`Self::Call`].
    Function(Box<FunctionValue>),
    /// A text that is cast to `xs:QName`, with the namespace of its prefix.
    QName {
        namespace: Arc<str>,
        written: String,
    },
    /// `doc-available('file')`, which is settled when the rules are compiled.
    Available {
        file: String,
        is_available: bool,
    },
    /// `doc('file')` after a `doc-available` that is false. It cannot be worked out.
    MissingDocument(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub relation: Relation,
    pub operator: Operator,
    pub compares: Compared,
    /// Whether a side may have several items, of which any one is enough.
    pub is_existential: bool,
}

/// How a comparison treats a side that is not exactly one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// The rules' `==`: it cannot be worked out.
    Single,
    /// XPath's `=`: it holds if it does for any pair of items, and so not if a side is empty.
    General,
    /// XPath's `eq`: an empty side gives nothing, and several items cannot be worked out.
    Value,
}

/// What the two sides of a comparison are read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compared {
    Numbers,
    Texts,
    Dates,
    /// A node's text is read as true or false.
    Truths,
    /// XPath 1.0 beside a truth value: a set stands for whether it has a node, and a text for
    /// whether it has a character.
    EffectiveTruths,
    /// Times, durations or qualified names.
    Others,
    /// The values decide. Two nodes in the rules are numbers if both are, else dates, else texts.
    ByValue,
}

impl Dialect {
    /// As the runtime knows it. `None` for the rules.
    pub fn of_path(self) -> Option<xpath::Dialect> {
        match self {
            Self::Rules => None,
            Self::Strict => Some(xpath::Dialect::Strict),
            Self::Lenient => Some(xpath::Dialect::Lenient),
            Self::Two => Some(xpath::Dialect::Two),
        }
    }

    /// Whether it is XPath 1.0, which reads the first of several items where it needs one.
    pub fn takes_first(self) -> bool {
        matches!(self, Self::Strict | Self::Lenient)
    }
}

impl Expr {
    /// Each comparison that this expression itself makes, between its two sides.
    pub fn comparisons(&self) -> impl Iterator<Item = (&Self, Comparison, &Self)> {
        let (mut left, links) = match &self.kind {
            ExprKind::Compare(first, links) => (&**first, &links[..]),
            _ => (self, &[][..]),
        };
        links.iter().map(move |(it, right)| (std::mem::replace(&mut left, right), *it, right))
    }

    /// The function that it calls and the arguments, if that is a built-in one.
    pub fn as_call(&self) -> Option<(&'static Function, &[Self])> {
        let ExprKind::Call { function, arguments, .. } = &self.kind else { return None };
        Some((function, arguments))
    }

    /// Its arguments, if it is a call of `known`.
    pub fn arguments_of(&self, known: Known) -> Option<&[Self]> {
        self.as_call().filter(|(function, _)| function.is(known)).map(|(_, arguments)| arguments)
    }

    pub fn as_text(&self) -> Option<&str> {
        if let ExprKind::Text(text) = &self.kind { Some(text) } else { None }
    }

    /// Whether a reader can see its value in the source.
    pub fn is_literal(&self) -> bool {
        match &self.kind {
            ExprKind::Number { .. } | ExprKind::Text(_) | ExprKind::Truth(_) => true,
            ExprKind::Negate(inner) => inner.is_literal(),
            ExprKind::List(items) | ExprKind::Sequence(items) => items.iter().all(Self::is_literal),
            _ => false,
        }
    }

    /// Whether it depends on the item in focus or on its position. `/` and `id()` count, since
    /// they depend on which document that item is in.
    pub fn reads_focus(&self) -> bool {
        self.at_this_focus(&|it| match &it.kind {
            ExprKind::Focus | ExprKind::Steps(Start::Focus | Start::Root, _) => true,
            ExprKind::Call { function, arguments, .. } => function.reads_focus(arguments.len()),
            _ => false,
        })
    }

    /// Whether it depends on which node of one document is in focus, or on its position.
    pub fn is_relative(&self) -> bool {
        self.at_this_focus(&|it| match &it.kind {
            ExprKind::Focus | ExprKind::Steps(Start::Focus, _) => true,
            ExprKind::Call { function, arguments, .. } => {
                let searches_document = it.ty.is_nodes() && !arguments.is_empty();
                function.reads_focus(arguments.len()) && !searches_document
            }
            _ => false,
        })
    }

    /// Whether it calls `position()` or `last()` for the present focus.
    pub fn reads_position(&self) -> bool {
        self.at_this_focus(&|it| it.as_call().is_some_and(|it| it.0.reads_position()))
    }

    fn at_this_focus(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.operands().into_iter().any(|it| it.at_this_focus(test))
    }
}

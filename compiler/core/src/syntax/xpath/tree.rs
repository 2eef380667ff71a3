//! A path as it is written, with its prefixes and function names still unresolved.

use checkxml_runtime_core::document::{Axis, NodeKind};
use checkxml_runtime_core::library::comparison::Relation;

pub use crate::operators::{Binder, NodeRelation};
use crate::source::Span;
use crate::syntax::tree::{Arithmetic, Word};
use crate::types::Cardinality;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Number(String),
    Text(String),
    Variable(String),
    /// `a => f(b)` is the call `f(a, b)`. The name is as written, with its prefix or `Q{uri}`.
    Call {
        function: Word,
        arguments: Vec<Expr>,
    },
    Filter {
        of: Box<Expr>,
        predicates: Vec<Expr>,
    },
    /// `//` is spelt out as the step `descendant-or-self::node()`.
    Path {
        start: Start,
        steps: Vec<Step>,
    },
    Union(Vec<Expr>),
    Negate(Box<Expr>),
    Arithmetic(Box<Expr>, Vec<(Arithmetic, Expr)>),
    Compare(Box<Expr>, Relation, Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),

    /// `()` or `a, b`.
    Sequence(Vec<Expr>),
    /// `a to b`
    Range(Box<Expr>, Box<Expr>),
    /// `for $a in x, $b in y return z` is one of these inside another.
    Bind {
        binder: Binder,
        /// Its text is without the `$`, and its span with it.
        variable: Word,
        value: Box<Expr>,
        body: Box<Expr>,
    },
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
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
    /// `eq`, `lt` and so on.
    CompareValues(Box<Expr>, Relation, Box<Expr>),
    CompareNodes(Box<Expr>, NodeRelation, Box<Expr>),
    Intersect(Box<Expr>, Box<Expr>),
    Except(Box<Expr>, Box<Expr>),
    /// `idiv`
    WholeDivide(Box<Expr>, Box<Expr>),
    Plus(Box<Expr>),
    /// `||`
    Concatenate(Vec<Expr>),
    Cast {
        value: Box<Expr>,
        to: Word,
        /// Whether a `?` lets the value be empty.
        optional: bool,
    },
    Castable {
        value: Box<Expr>,
        to: Word,
        optional: bool,
    },
    InstanceOf(Box<Expr>, Box<SequenceType>),
    TreatAs(Box<Expr>, Box<SequenceType>),

    Function(Box<InlineFunction>),
    /// `f#2`
    Named {
        function: Word,
        arity: usize,
    },
    /// `$f(a, b)`
    DynamicCall {
        function: Box<Expr>,
        arguments: Vec<Expr>,
    },
    /// The argument `?`, which makes a call a partial application.
    Placeholder,
    /// `map { … }`. Each key is followed by its value.
    MapOf(Vec<Expr>),
    /// `[a, b]`
    ArrayOf(Vec<Expr>),
    /// `array { … }`
    ArrayOfItems(Box<Expr>),
    /// `of?key`, or without a key `of?*`.
    Lookup {
        of: Box<Expr>,
        key: Option<Box<Expr>>,
    },
}

#[derive(Clone, Debug)]
pub struct InlineFunction {
    pub parameters: Vec<(Word, Option<SequenceType>)>,
    pub result: Option<SequenceType>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct SequenceType {
    pub item: ItemType,
    pub occurrence: Cardinality,
    /// Of the item's type.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ItemType {
    Any,
    Node(Test),
    Atomic(Word),
    /// `map(…)`, `array(…)` or `function(…)`, with no types for `*`. A result's type comes last.
    Compound(&'static str, Vec<SequenceType>),
}

#[derive(Clone, Debug)]
pub enum Start {
    Root,
    Context,
    Value(Box<Expr>),
}

#[derive(Clone, Debug)]
pub struct Step {
    pub axis: Axis,
    pub test: Test,
    pub predicates: Vec<Expr>,
    /// Of the axis and the test.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Test {
    /// `local` is `None` for `*`.
    Name {
        prefix: Option<String>,
        local: Option<String>,
    },
    /// `*:name`
    Local(String),
    /// `Q{uri}name`
    Expanded {
        uri: String,
        local: Option<String>,
    },
    AnyNode,
    Kind(NodeKind),
    /// `element(a)` or `attribute(a)` with the test of the name, or `document-node(element(a))` with
    /// the test of the element.
    Named(NodeKind, Box<Test>),
    Instruction(String),
}

impl Expr {
    /// `.`
    pub fn focus(span: Span) -> Self {
        let step = Step { axis: Axis::Itself, test: Test::AnyNode, predicates: Vec::new(), span };
        Self { kind: ExprKind::Path { start: Start::Context, steps: vec![step] }, span }
    }
}

impl ExprKind {
    /// Whether XPath 1.0 has this form, whatever its parts are.
    pub fn is_of_version_one(&self) -> bool {
        matches!(
            self,
            Self::Number(_)
                | Self::Text(_)
                | Self::Variable(_)
                | Self::Call { .. }
                | Self::Filter { .. }
                | Self::Path { .. }
                | Self::Union(_)
                | Self::Negate(_)
                | Self::Arithmetic(..)
                | Self::Compare(..)
                | Self::And(_)
                | Self::Or(_)
        )
    }
}

impl Test {
    pub fn is_of_version_one(&self) -> bool {
        matches!(
            self,
            Self::Name { .. }
                | Self::AnyNode
                | Self::Instruction(_)
                | Self::Kind(NodeKind::Text | NodeKind::Comment | NodeKind::Instruction)
        )
    }
}

impl Step {
    /// Whether it is just `axis::node()`.
    pub fn is_bare(&self, axis: Axis) -> bool {
        self.axis == axis && self.test == Test::AnyNode && self.predicates.is_empty()
    }
}

pub const AXES: [(&str, Axis); 13] = [
    ("ancestor", Axis::Ancestor),
    ("ancestor-or-self", Axis::AncestorOrSelf),
    ("attribute", Axis::Attribute),
    ("child", Axis::Child),
    ("descendant", Axis::Descendant),
    ("descendant-or-self", Axis::DescendantOrSelf),
    ("following", Axis::Following),
    ("following-sibling", Axis::FollowingSibling),
    ("namespace", Axis::Namespace),
    ("parent", Axis::Parent),
    ("preceding", Axis::Preceding),
    ("preceding-sibling", Axis::PrecedingSibling),
    ("self", Axis::Itself),
];

//! The parts of paths: steps, predicates, node tests and types.

use std::fmt;
use std::sync::Arc;

use checkxml_runtime_core::document::{Axis, NodeKind};
use checkxml_runtime_core::value;

use super::{DeclarationId, Expr};
use crate::source::Span;
use crate::types::Cardinality;

/// The border between the rules and XPath: `start#body#`.
#[derive(Clone, Debug)]
pub struct Path {
    /// Without one, the focus is the document.
    pub start: Option<Expr>,
    /// Whether the start is the item of a loop, or its `PREV`. Any other start is taken for a set:
    /// the body is worked out at each of its nodes, and the results are joined.
    pub starts_at_item: bool,
    pub body: Expr,
    /// What stands between the two `#`.
    pub source: Span,
    /// Whether it is written in XPath 1.0 and has that meaning, so that the second engine reads it.
    pub is_xpath1: bool,
}

#[derive(Clone, Debug)]
pub enum Start {
    /// The top of the document that holds the focus.
    Root,
    Focus,
    Value(Box<Expr>),
}

#[derive(Clone, Debug)]
pub struct Step {
    pub axis: Axis,
    pub test: NodeTest,
    pub predicates: Vec<Predicate>,
    /// Of the axis and the test.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub test: Expr,
    pub selects: Selects,
}

/// How a predicate chooses among items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Selects {
    /// `[2]`, counted from 1.
    Nth(usize),
    /// `[last()]`
    Last,
    /// The items whose position is the number that the test gives.
    Position,
    /// The items for which the test's effective boolean value is true.
    Condition,
    /// Like `Position` where the test gives a number, and else like `Condition`.
    ByValue,
}

#[derive(Clone, Debug)]
pub enum NodeTest {
    /// Of the axis's own kind of node: attributes, namespaces, or else elements.
    Name(NameTest),
    /// `node()`
    AnyNode,
    Kind(NodeKind),
    /// A kind with a name, such as `element(a)` in a type. For a document, the name is that of its
    /// top element.
    Named(NodeKind, NameTest),
    /// `processing-instruction('target')`
    Instruction(String),
}

/// A part that is `None` matches anything.
#[derive(Clone, Debug, Default)]
pub struct NameTest {
    /// The empty text stands for no namespace.
    pub namespace: Option<Arc<str>>,
    pub local: Option<String>,
    /// As written. It is no part of the meaning.
    pub prefix: Option<String>,
}

/// An inline function. `f#2` and `f(?, 1)` are ones whose body is a call.
#[derive(Clone, Debug)]
pub struct FunctionValue {
    pub parameters: Vec<(DeclarationId, Option<SequenceType>)>,
    pub result: Option<SequenceType>,
    /// It has no focus, but `/` is the document under validation.
    pub body: Expr,
    /// Of the function that `f#2` names: a namespace, and a name with its prefix.
    pub name: Option<(Arc<str>, String)>,
    /// Whether its author has written it as one.
    pub is_inline: bool,
}

/// A built-in type of XML Schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AtomicType {
    /// Without a prefix.
    pub name: &'static str,
    pub of: value::Type,
}

#[derive(Clone, Debug)]
pub struct SequenceType {
    pub item: ItemType,
    pub count: Cardinality,
    /// Of the item's type.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ItemType {
    Any,
    Node(NodeTest),
    Atomic(AtomicType),
    /// `map(…)`, `array(…)` or `function(…)`, with no types for `*`. A result's type comes last.
    Compound(&'static str, Vec<SequenceType>),
}

impl FunctionValue {
    /// Its type as the runtime reads it, if it is written with one.
    pub fn signature(&self) -> Option<String> {
        let types = self.parameters.iter().map(|it| &it.1).chain([&self.result]);
        let types = types.map(|it| it.as_ref().map_or("item()*".to_owned(), ToString::to_string));
        self.is_inline.then(|| format!("function({})", Vec::from_iter(types).join(",")))
    }
}

impl Step {
    /// Whether it is just `axis::node()`.
    pub fn is_bare(&self, axis: Axis) -> bool {
        self.axis == axis && matches!(self.test, NodeTest::AnyNode) && self.predicates.is_empty()
    }

    /// The name that it asks for, if it asks for one.
    pub fn local_name(&self) -> Option<&str> {
        if let NodeTest::Name(name) = &self.test { name.local.as_deref() } else { None }
    }

    /// Whether a predicate may depend on positions. `//a[1]` is then not one search for `a`.
    pub fn counts(&self) -> bool {
        self.predicates.iter().any(Predicate::counts)
    }

    /// How many nodes it finds from one.
    pub fn count(&self) -> Cardinality {
        match self.axis {
            Axis::Itself | Axis::Parent => Cardinality::AtMostOne,
            Axis::Attribute
                if let NodeTest::Name(NameTest { namespace: Some(_), local: Some(_), .. }) =
                    self.test =>
            {
                Cardinality::AtMostOne
            }
            _ if self.predicates.iter().any(Predicate::picks_one) => Cardinality::AtMostOne,
            _ => Cardinality::Any,
        }
    }
}

impl Predicate {
    /// Whether it may depend on the item's position.
    pub fn counts(&self) -> bool {
        self.selects != Selects::Condition || self.test.reads_position()
    }

    /// Whether it keeps one item at most.
    pub fn picks_one(&self) -> bool {
        match self.selects {
            Selects::Nth(_) | Selects::Last => true,
            Selects::Position => !self.test.reads_focus(),
            Selects::Condition | Selects::ByValue => false,
        }
    }
}

/// As the runtime reads it, such as `element({uri}name)`. Tests that mean the same print alike.
impl fmt::Display for NodeTest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => name.fmt(formatter),
            Self::AnyNode => formatter.write_str("node()"),
            Self::Kind(kind) | Self::Named(kind, NameTest { local: None, .. }) => {
                write!(formatter, "{}()", kind.test_name())
            }
            Self::Named(kind, name) => write!(formatter, "{}({name})", kind.test_name()),
            Self::Instruction(target) => {
                write!(formatter, "{}({target})", NodeKind::Instruction.test_name())
            }
        }
    }
}

impl fmt::Display for NameTest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let local = self.local.as_deref().unwrap_or("*");
        match &self.namespace {
            Some(uri) => write!(formatter, "{{{uri}}}{local}"),
            None => write!(formatter, "*:{local}"),
        }
    }
}

/// As the runtime reads it, such as `integer+`.
impl fmt::Display for SequenceType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = match self.count {
            Cardinality::Zero => return formatter.write_str("empty-sequence()"),
            Cardinality::One => "",
            Cardinality::AtMostOne => "?",
            Cardinality::AtLeastOne => "+",
            Cardinality::Any => "*",
        };
        write!(formatter, "{}{sign}", self.item)
    }
}

impl fmt::Display for ItemType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => formatter.write_str("item()"),
            Self::Node(test) => test.fmt(formatter),
            Self::Atomic(atomic) => formatter.write_str(atomic.name),
            Self::Compound(word, types) if types.is_empty() => write!(formatter, "{word}(*)"),
            Self::Compound(word, types) => {
                let types = Vec::from_iter(types.iter().map(ToString::to_string));
                write!(formatter, "{word}({})", types.join(","))
            }
        }
    }
}

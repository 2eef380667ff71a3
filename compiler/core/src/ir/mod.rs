//! The checked program: the one form that the interpreter and the code generator both read.
//!
//! Every name is resolved. A path has become loops over axes and calls of the
//! runtime's functions. An expression gives either a value or, if [`Expr::is_truth`], a plain truth.

pub mod chunks;
pub mod effects;
mod hoist;
mod ids;
mod paths;
mod variables;
mod walk;

use std::sync::Arc;

use checkxml_runtime_core::Severity;
use checkxml_runtime_core::document::{Axis, Test};
use checkxml_runtime_core::library::comparison::Relation;
use checkxml_runtime_core::outline::Outline;
use checkxml_runtime_core::value::Number;
use checkxml_runtime_core::xpath::Dialect;
use checkxml_runtime_core::xpath::steps::{Step, Take};

pub use ids::{CodeListId, DefinitionId, GlobalId, ReferenceId};
pub use walk::{visit_expressions, visit_statements};

use crate::catalogue::Operation;
use crate::schema::Loaded;
use crate::source::{Sources, Span};

#[derive(Clone, Default)]
pub struct Program {
    pub outline: Outline,
    /// One for each top-level statement, in order.
    pub statements: Vec<Routine>,
    pub definitions: Vec<Routine>,
    pub globals: Vec<Global>,
    pub schemas: Vec<Loaded>,
    /// Those of the XSD among them.
    pub schema_tests: Option<Arc<SchemaTests>>,
    pub code_lists: Vec<Vec<String>>,
    pub references: Vec<String>,
    /// What keeps a large document from being read in chunks.
    pub obstacles: Vec<chunks::Obstacle>,
}

/// An XSD's assertions and alternatives, which are the first `count` definitions of `program`.
pub struct SchemaTests {
    pub program: Program,
    pub sources: Sources,
    pub count: usize,
}

/// Statements with variables of their own: a definition, or a top-level statement.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    pub name: String,
    pub span: Span,
    /// The first `parameters` variables are the parameters.
    pub parameters: usize,
    pub variables: Vec<String>,
    pub body: Vec<Statement>,
    /// Whether running it can give findings. If not, a fault in its `IF`s and `FORALL`s is its result.
    pub reports: bool,
    /// Whether calls must be counted, because they can go deep.
    pub guarded: bool,
}

/// A value that is worked out at most once for a document, when first needed.
#[derive(Clone, Debug, Default)]
pub struct Global {
    pub name: String,
    pub span: Span,
    pub variables: Vec<String>,
    pub value: Expr,
    /// The parameter that can override it.
    pub parameter: Option<usize>,
}

/// An index into the variables of a [`Routine`] or [`Global`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub usize);

#[derive(Clone, Debug)]
pub enum Statement {
    Let(Variable, Expr),
    /// Works out a global that gives findings, whether or not it is used.
    Force(GlobalId),
    Check(Condition),
    Unique {
        items: Selection,
        key: Expr,
        evidence: Evidence,
    },
    Forall {
        items: Selection,
        previous: Option<Variable>,
        body: Vec<Statement>,
    },
    If {
        branches: Vec<(Condition, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Rule {
        rule: usize,
        body: Vec<Statement>,
    },
    /// Skipped when the phase has none of these rules.
    ForRules {
        rules: Vec<usize>,
        body: Vec<Statement>,
    },
    Return(Expr),
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub site: usize,
    pub truth: Expr,
    pub evidence: Evidence,
}

/// The items that a `FORALL` or a `CHECK UNIQUE` passes over.
#[derive(Clone, Debug)]
pub struct Selection {
    pub site: usize,
    pub item: Variable,
    pub set: Expr,
    pub filter: Option<Expr>,
    pub sorted_by: Option<Expr>,
    /// The variables of the [`Expr::Hoisted`] values that stay the same for all the items.
    pub hoisted: Vec<Variable>,
}

/// What a finding shows. None of it is worked out for a check that holds.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    pub values: Vec<(String, Expr)>,
    /// Each gives further values, in the form of the runtime's `library::details`.
    pub details: Vec<Expr>,
    pub reads: Vec<Expr>,
    /// The nodes after `AT`.
    pub subject: Option<Expr>,
    pub message: Option<(Severity, Vec<Piece>)>,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Words(String),
    Value(Expr),
    /// Between two texts of the message.
    Break,
}

#[derive(Clone, Debug, Default)]
pub enum Expr {
    #[default]
    Empty,
    Number(Number),
    Text(String),
    Truth(bool),
    /// A variable that holds a value or a fault.
    Local(Variable),
    /// A variable that a [`Clause`] binds to a node.
    Node(Variable),
    Global(GlobalId),
    /// The document node of the document under validation.
    Root,
    Reference(ReferenceId),
    Codes(CodeListId),
    InCodes(Box<Expr>, CodeListId),
    Call(&'static Operation, Dialect, Vec<Expr>),
    /// Calls a definition. A faulty argument only matters if the definition uses it.
    Invoke(DefinitionId, Vec<Expr>),
    Closure(Box<Closure>),
    /// With a dialect, XPath's comparison of sets; without, the rules' comparison of single values.
    Compare(Option<Dialect>, Box<Expr>, Relation, Box<Expr>),
    /// Gives nothing in place of a fault.
    OrNothing(Box<Expr>),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Let(Vec<(Variable, Expr)>, Box<Expr>),
    Loop(Box<Loop>),
    /// Loops that only take steps, from each node of a value.
    Steps(Box<Expr>, Vec<Step>, Take),
    Candidates(Box<Join>),
    /// A `#path#`. Each input is a [`Expr::Local`] or a [`Expr::Global`].
    Path {
        origin: u32,
        inputs: Vec<Expr>,
        native: Box<Expr>,
    },
    /// Worked out at most once for a run of the loop that lists its variable.
    Hoisted(Variable, Box<Expr>),
}

/// A function value. A call runs `definition` with `captured` and then the call's own arguments.
#[derive(Clone, Debug)]
pub struct Closure {
    pub definition: DefinitionId,
    pub arity: usize,
    /// A namespace, and a name with its prefix.
    pub name: Option<(String, String)>,
    pub signature: Option<String>,
    /// Each is a variable, and keeps its fault.
    pub captured: Vec<Expr>,
}

/// Nested loops, the first outermost, that gather `result` each time they get to the middle.
#[derive(Clone, Debug)]
pub struct Loop {
    pub clauses: Vec<Clause>,
    pub result: Expr,
    pub gather: Gather,
    pub hoisted: Vec<Variable>,
    /// If it is set, a fault in a [`Clause::Where`] is a finding at its node, and the loops go on.
    pub context: Option<Context>,
}

/// The `FORALL` of a Schematron context, and the rules inside it.
#[derive(Clone, Debug)]
pub struct Context {
    pub site: usize,
    pub rules: Vec<usize>,
}

/// The items of `set`, but for some whose `key` is sure not to equal `wanted`.
#[derive(Clone, Debug)]
pub struct Join {
    pub set: Expr,
    /// The only variable that `key` reads.
    pub node: Variable,
    pub key: Expr,
    /// Joins whose keys are alike have the same number, and so share the index of a set.
    pub number: usize,
    pub wanted: Expr,
}

#[derive(Clone, Debug)]
pub enum Clause {
    /// `from` is a [`Expr::Node`], [`Expr::Root`] or [`Expr::Reference`].
    Step {
        node: Variable,
        from: Expr,
        axis: Axis,
        test: Test<String>,
    },
    /// Each item of a value, which must be a node.
    Nodes {
        node: Variable,
        of: Expr,
        position: Option<Variable>,
        size: Option<Variable>,
    },
    Items {
        item: Variable,
        of: Expr,
        position: Option<Variable>,
        size: Option<Variable>,
    },
    Where(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gather {
    /// Nodes in document order, each once. The flags say what the loops already ensure.
    NodeSet {
        ordered: bool,
        distinct: bool,
    },
    /// The results as they come.
    Sequence,
    /// A list of the rules.
    List,
    /// Stops at this result, counted from 1.
    Nth(usize),
    Count,
}

impl Program {
    /// Makes it faster, and changes nothing that it gives.
    pub fn optimise(&mut self) {
        paths::simplify(self);
        hoist::hoist(self);
    }
}

impl Expr {
    pub fn is_truth(&self) -> bool {
        match self {
            Self::Truth(_)
            | Self::InCodes(..)
            | Self::Compare(..)
            | Self::Not(_)
            | Self::And(_)
            | Self::Or(_) => true,
            Self::Call(operation, ..) => operation.gives_truth,
            Self::Let(_, body) => body.is_truth(),
            _ => false,
        }
    }

    /// Its parts, if it only takes steps from the name `start`.
    #[inline]
    pub fn as_steps_from(&self, start: &Self) -> Option<(&[Step], Take)> {
        let Self::Steps(from, steps, take) = self else { return None };
        let is_start = match (&**from, start) {
            (Self::Local(from), Self::Local(start)) => from == start,
            (Self::Global(from), Self::Global(start)) => from == start,
            _ => false,
        };
        is_start.then_some((steps, *take))
    }

    /// The origin, start and steps of a path, if this asks whether steps from a name find anything.
    #[inline]
    pub fn as_search(&self) -> Option<(u32, &Self, &[Step])> {
        if let Self::Call(operation, _, arguments) = self
            && operation.is(&crate::catalogue::EXISTS)
            && let [Self::Path { origin, inputs, native }] = &arguments[..]
            && let [start] = &inputs[..]
            && let Some((steps, Take::Nth(1))) = native.as_steps_from(start)
        {
            return Some((*origin, start, steps));
        }
        None
    }

    /// A call of an operation that is the same in every dialect.
    pub fn call(operation: &'static Operation, arguments: impl Into<Vec<Self>>) -> Self {
        Self::Call(operation, Dialect::Strict, arguments.into())
    }

    pub fn whole(number: usize) -> Self {
        Self::Number(number.into())
    }

    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    /// The same set, cut short at the first node found. Unless `any` will do, that is only done
    /// where the first found is the first in the document.
    pub fn first_hit(mut self, any: bool) -> Self {
        match &mut self {
            Self::Loop(walk) if matches!(walk.gather, Gather::NodeSet { ordered, .. } if ordered || any) =>
            {
                walk.gather = Gather::Nth(1);
            }
            Self::Loop(walk)
                if walk.gather == Gather::Sequence && matches!(walk.result, Self::Node(_)) =>
            {
                walk.gather = Gather::Nth(1);
            }
            Self::Path { native, .. } => **native = std::mem::take(&mut **native).first_hit(any),
            _ => {}
        }
        self
    }
}

impl Loop {
    /// For the [`Clause::Where`] that `following` clauses come after: where its fault is reported.
    pub fn blame(&self, following: usize) -> Option<(&Context, Variable)> {
        let before = &self.clauses[..self.clauses.len() - following];
        match before.iter().rfind(|it| !matches!(it, Clause::Where(_)))? {
            Clause::Step { node, .. } | Clause::Nodes { node, .. } => {
                Some((self.context.as_ref()?, *node))
            }
            Clause::Items { .. } | Clause::Where(_) => None,
        }
    }
}

impl Clause {
    /// What it passes over, starts from or tests.
    pub fn source(&self) -> &Expr {
        match self {
            Self::Step { from: it, .. }
            | Self::Nodes { of: it, .. }
            | Self::Items { of: it, .. }
            | Self::Where(it) => it,
        }
    }
}

impl Statement {
    /// Whether a `RETURN` stands in it.
    pub fn may_return(&self) -> bool {
        matches!(self, Self::Return(_)) || self.blocks().into_iter().flatten().any(Self::may_return)
    }
}

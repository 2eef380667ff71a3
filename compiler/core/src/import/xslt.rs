//! The XSLT that a schema holds: its functions, templates and keys, and the instructions in those,
//! in variables and in messages.

use super::model::{Query, Value, Variable};
use crate::diagnostic::Diagnostic;
use crate::source::{Span, Word};

pub enum Instruction {
    Variable(Variable),
    Sequence(Query),
    ValueOf {
        select: Query,
        separator: Option<String>,
    },
    Text(String),
    /// One text, made of what the parts give.
    Join {
        parts: Vec<Instruction>,
        separator: Option<Box<Instruction>>,
    },
    Choose {
        branches: Vec<(Query, Vec<Instruction>)>,
        otherwise: Vec<Instruction>,
    },
    /// Without a body, it gives the items themselves.
    ForEach {
        items: Vec<Instruction>,
        sorts: Vec<Sort>,
        body: Option<Vec<Instruction>>,
    },
    ForEachGroup {
        select: Query,
        grouping: Grouping,
        sorts: Vec<Sort>,
        body: Vec<Instruction>,
    },
    AnalyzeString(Box<AnalyzeString>),
    /// What a function of paths does, such as building an element. Each argument is a sequence.
    Call {
        function: &'static str,
        arguments: Vec<Vec<Instruction>>,
    },
    /// A text as the name of an element or an attribute, with the prefixes in force at `place`.
    Name {
        text: Box<Instruction>,
        place: Query,
        is_element: bool,
    },
    /// The place of the node in focus among the nodes that it is counted with.
    Number {
        count: Option<Query>,
        is_any_level: bool,
    },
    CallTemplate {
        name: Word,
        arguments: Vec<Parameter>,
    },
    ApplyTemplates {
        select: Query,
        sorts: Vec<Sort>,
        mode: String,
        arguments: Vec<Parameter>,
    },
    /// It is an error only in code that the rules can reach.
    Unsupported(Diagnostic),
}

pub struct Sort {
    pub key: Query,
    pub order: Order,
    pub is_descending: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    OfType,
    Texts,
    /// That of a language, which is taken to be that of texts without regard to letter case.
    Words,
    Numbers,
}

pub enum Grouping {
    By(Query),
    Adjacent(Query),
    StartingWith(Query),
    EndingWith(Query),
}

pub struct AnalyzeString {
    pub select: Query,
    pub regex: Instruction,
    pub flags: Instruction,
    pub matching: Vec<Instruction>,
    pub other: Vec<Instruction>,
}

/// An `xsl:with-param`, or an `xsl:param` of a template.
pub struct Parameter {
    pub variable: Variable,
    pub is_tunnel: bool,
    pub is_required: bool,
}

pub struct Function {
    pub name: Query,
    /// Each with its `as`.
    pub parameters: Vec<(Word, Option<Query>)>,
    pub kind: Option<Query>,
    pub body: Vec<Instruction>,
    /// How many `xsl:import`s lead to it. Of two declarations, that with fewer counts.
    pub imports: usize,
}

pub struct Template {
    pub span: Span,
    pub name: Option<String>,
    pub pattern: Option<Query>,
    pub modes: Vec<String>,
    pub priority: Option<f64>,
    pub parameters: Vec<Parameter>,
    pub kind: Option<Query>,
    pub body: Vec<Instruction>,
    /// As that of a function.
    pub imports: usize,
}

pub struct Key {
    pub name: Word,
    pub pattern: Query,
    pub value: Value,
}

pub const XSLT: &str = "http://www.w3.org/1999/XSL/Transform";

/// The name of the mode that has none.
pub const DEFAULT_MODE: &str = "#default";

impl Instruction {
    /// Whether it gives one text node.
    pub fn is_text(&self) -> bool {
        matches!(self, Self::ValueOf { .. } | Self::Text(_) | Self::Join { .. })
    }

    /// The sequences whose items it gives as its own.
    fn branches(&self) -> Option<Vec<&[Self]>> {
        Some(match self {
            Self::Variable(_) | Self::Unsupported(_) => Vec::new(),
            Self::Choose { branches, otherwise } => {
                branches.iter().map(|it| &it.1[..]).chain([&otherwise[..]]).collect()
            }
            Self::ForEach { body: Some(body), .. } | Self::ForEachGroup { body, .. } => vec![body],
            Self::AnalyzeString(it) => vec![&it.matching, &it.other],
            _ => return None,
        })
    }

    /// Whether `test` holds of it, or of one of the instructions whose items it gives.
    fn gives(&self, test: fn(&Self) -> bool) -> bool {
        match self.branches() {
            Some(branches) => branches.into_iter().flatten().any(|it| it.gives(test)),
            None => test(self),
        }
    }
}

/// Whether they give nothing but text nodes.
pub fn are_texts(instructions: &[Instruction]) -> bool {
    !instructions.iter().any(|it| it.gives(|it| !it.is_text()))
}

/// Whether they may give a text node.
pub fn may_give_text(instructions: &[Instruction]) -> bool {
    use Instruction::{ApplyTemplates, CallTemplate};
    let test = |it: &Instruction| {
        it.is_text() || matches!(it, ApplyTemplates { .. } | CallTemplate { .. })
    };
    instructions.iter().any(|it| it.gives(test))
}

/// Whether they may give a node that they build, other than a text node.
pub fn may_build(instructions: &[Instruction]) -> bool {
    use Instruction::{ApplyTemplates, Call};
    instructions.iter().any(|it| it.gives(|it| matches!(it, Call { .. } | ApplyTemplates { .. })))
}

/// All the XPath in `instructions`.
pub fn queries(instructions: &[Instruction]) -> Vec<&Query> {
    instructions.iter().flat_map(own_queries).collect()
}

fn own_queries(instruction: &Instruction) -> Vec<&Query> {
    fn keys(sorts: &[Sort]) -> Vec<&Query> {
        sorts.iter().map(|it| &it.key).collect()
    }
    match instruction {
        Instruction::Variable(variable) => variable.value.queries(),
        Instruction::Sequence(select) | Instruction::ValueOf { select, .. } => vec![select],
        Instruction::Text(_) | Instruction::Unsupported(_) => Vec::new(),
        Instruction::Join { parts, separator } => {
            parts.iter().chain(separator.as_deref()).flat_map(own_queries).collect()
        }
        Instruction::Choose { branches, otherwise } => {
            let branches = branches.iter().flat_map(|(test, body)| [vec![test], queries(body)]);
            branches.flatten().chain(queries(otherwise)).collect()
        }
        Instruction::ForEach { items, sorts, body } => {
            [queries(items), keys(sorts), queries(body.as_deref().unwrap_or_default())].concat()
        }
        Instruction::ForEachGroup { select, grouping, sorts, body } => {
            let (Grouping::By(key)
            | Grouping::Adjacent(key)
            | Grouping::StartingWith(key)
            | Grouping::EndingWith(key)) = grouping;
            [vec![select, key], keys(sorts), queries(body)].concat()
        }
        Instruction::AnalyzeString(it) => {
            let parts = [&it.regex, &it.flags].into_iter().chain(&it.matching).chain(&it.other);
            parts.flat_map(own_queries).chain([&it.select]).collect()
        }
        Instruction::Call { arguments, .. } => {
            arguments.iter().flat_map(|it| queries(it)).collect()
        }
        Instruction::Name { text, .. } => own_queries(text),
        Instruction::Number { count, .. } => count.iter().collect(),
        Instruction::CallTemplate { arguments, .. } => of_parameters(arguments),
        Instruction::ApplyTemplates { select, sorts, arguments, .. } => {
            [vec![select], keys(sorts), of_parameters(arguments)].concat()
        }
    }
}

fn of_parameters(parameters: &[Parameter]) -> Vec<&Query> {
    parameters.iter().flat_map(|it| it.variable.value.queries()).collect()
}

impl Template {
    pub fn queries(&self) -> Vec<&Query> {
        [of_parameters(&self.parameters), queries(&self.body)].concat()
    }
}

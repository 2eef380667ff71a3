//! A Schematron schema with its includes, abstract patterns and abstract rules written out.

use std::collections::HashSet;
use std::rc::Rc;

use checkxml_runtime_core::Severity;
use checkxml_runtime_core::outline::schematron::{Labels, Passage, PassageKind};

use crate::source::Span;
use crate::syntax::tree::Word;

#[derive(Default)]
pub struct Schema {
    pub title: Option<String>,
    pub version: Option<String>,
    pub remarks: Vec<String>,
    /// Whether the query binding has the meaning of XPath 2.0.
    pub is_xpath2: bool,
    /// The `ns` elements, as (prefix, URI).
    pub prefixes: Vec<(Word, String)>,
    pub variables: Vec<Variable>,
    pub phases: Vec<Phase>,
    pub default_phase: Option<String>,
    pub patterns: Vec<Pattern>,
    pub keys: Vec<Key>,
    pub functions: Vec<Function>,
    pub lost: Lost,
}

/// What was left out because of an error. A use of it is no further error.
#[derive(Default)]
pub struct Lost {
    /// Of variables, functions, keys, prefixes, patterns and phases.
    pub names: HashSet<String>,
    /// Whether an include is missing, which may have declared anything.
    pub include: bool,
}

impl Lost {
    pub fn has(&self, name: &str) -> bool {
        self.include || self.names.contains(name)
    }
}

pub struct Phase {
    pub id: Word,
    pub variables: Vec<Variable>,
    /// The ids of its patterns.
    pub active: Vec<Word>,
}

#[derive(Default)]
pub struct Pattern {
    pub labels: Labels,
    pub title: Option<String>,
    /// Its title and paragraphs.
    pub remarks: Vec<String>,
    pub variables: Vec<Variable>,
    pub rules: Vec<Rule>,
    /// In a `group`, no rule takes a node away from a later one.
    pub is_group: bool,
}

pub struct Rule {
    pub labels: Labels,
    pub context: Query,
    pub body: Vec<Part>,
    /// Whether an `extends` failed, so that variables may be missing.
    pub is_incomplete: bool,
}

pub enum Part {
    Variable(Variable),
    Assertion(Assertion),
}

pub struct Assertion {
    pub labels: Labels,
    pub see: Option<String>,
    pub subject: Option<Query>,
    pub span: Span,
    pub test: Query,
    /// A `report` gives a finding when its test is true.
    pub is_report: bool,
    pub severity: Severity,
    /// What its message is made of: its own text or the translations of that, its diagnostics and its properties.
    pub passages: Vec<(Passage, Vec<Phrase>)>,
}

pub enum Phrase {
    Words(String),
    Value(Query),
}

/// A `let`, an `xsl:variable` or an `xsl:param`.
pub struct Variable {
    pub name: Word,
    pub value: Value,
    /// Its `as`.
    pub kind: Option<Query>,
    /// Whether the user may give it another value.
    pub is_parameter: bool,
}

pub enum Value {
    Select(Query),
    Content(Vec<Instruction>),
    /// Literal XML: the path, in its own file, of the element that holds it.
    Elements(String),
}

/// The part of XSLT that only works out a value.
pub enum Instruction {
    Variable(Variable),
    Sequence(Query),
    ValueOf { select: Query, separator: Option<String> },
    Text(String),
    Choose { branches: Vec<(Query, Vec<Instruction>)>, otherwise: Vec<Instruction> },
}

pub struct Function {
    pub name: Query,
    /// Each with its `as`.
    pub parameters: Vec<(Word, Option<Query>)>,
    pub kind: Option<Query>,
    pub body: Vec<Instruction>,
}

pub struct Key {
    pub name: Word,
    pub pattern: Query,
    pub value: Value,
}

/// The value of an attribute that holds XPath, or a name with a prefix.
#[derive(Clone)]
pub struct Query {
    pub text: String,
    pub span: Span,
    pub scope: XmlPrefixes,
    /// On an XSLT element, XML's own prefixes come before those of the `ns` elements.
    pub is_xslt: bool,
}

/// The `xmlns` declarations that an element sees, as (prefix, URI).
pub type XmlPrefixes = Rc<[(String, String)]>;

impl Schema {
    /// The queries of its functions and keys.
    pub fn definitions(&self) -> impl Iterator<Item = &Query> {
        let keys =
            self.keys.iter().flat_map(|it| it.value.queries().into_iter().chain([&it.pattern]));
        self.functions.iter().flat_map(|it| queries(&it.body)).chain(keys)
    }
}

impl Rule {
    pub fn queries(&self) -> impl Iterator<Item = &Query> {
        [&self.context].into_iter().chain(self.body.iter().flat_map(Part::queries))
    }
}

impl Assertion {
    /// Its own text, in each language that it has.
    pub fn texts(&self) -> impl Iterator<Item = &[Phrase]> {
        self.passages.iter().filter(|(it, _)| it.kind == PassageKind::Text).map(|(_, it)| &it[..])
    }
}

impl Part {
    pub fn queries(&self) -> Vec<&Query> {
        match self {
            Self::Variable(variable) => variable.value.queries(),
            Self::Assertion(Assertion { test, subject, passages, .. }) => {
                let phrases = passages.iter().flat_map(|(_, phrases)| phrases);
                let values = phrases.filter_map(|it| match it {
                    Phrase::Value(query) => Some(query),
                    Phrase::Words(_) => None,
                });
                [test].into_iter().chain(subject).chain(values).collect()
            }
        }
    }
}

impl Value {
    fn queries(&self) -> Vec<&Query> {
        match self {
            Self::Select(query) => vec![query],
            Self::Content(instructions) => queries(instructions),
            Self::Elements(_) => Vec::new(),
        }
    }
}

fn queries(instructions: &[Instruction]) -> Vec<&Query> {
    let all = instructions.iter().flat_map(|instruction| match instruction {
        Instruction::Variable(variable) => variable.value.queries(),
        Instruction::Sequence(select) | Instruction::ValueOf { select, .. } => vec![select],
        Instruction::Text(_) => Vec::new(),
        Instruction::Choose { branches, otherwise } => {
            let branches = branches.iter().flat_map(|(test, body)| [vec![test], queries(body)]);
            branches.flatten().chain(queries(otherwise)).collect()
        }
    });
    all.collect()
}

//! A Schematron schema with its includes, abstract patterns and abstract rules written out.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use checkxml_runtime_core::Severity;
use checkxml_runtime_core::outline::schematron::{Labels, Passage, PassageKind};

use super::xslt::{Function, Instruction, Key, Template, are_texts, queries};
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
    pub templates: Vec<Template>,
    /// The `on-no-match` of each mode that has one.
    pub modes: HashMap<String, String>,
    /// The files that no engine puts into the main one: stylesheets, and those that embed Schematron.
    pub in_place: HashSet<usize>,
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
    /// The names of the files that it checks in place of the document.
    pub documents: Option<Query>,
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
    /// The text of what XSLT gives, and where that starts.
    Computed(Vec<Instruction>, Span),
}

/// A `let`, an `xsl:variable` or an `xsl:param`.
pub struct Variable {
    pub name: Word,
    pub value: Value,
    /// Its `as`.
    pub kind: Option<Query>,
    /// Whether the user may give it another value.
    pub is_parameter: bool,
    pub is_xslt: bool,
}

pub enum Value {
    Select(Query),
    Content(Vec<Instruction>),
    /// Literal XML: the path, in its own file, of the element that holds it.
    Elements(String),
}

/// The value of an attribute that holds XPath, or a name with a prefix.
#[derive(Clone)]
pub struct Query {
    pub text: String,
    pub span: Span,
    pub scope: XmlPrefixes,
    /// On an XSLT element, XML's own prefixes come before those of the `ns` elements.
    pub is_xslt: bool,
    /// What `xpath-default-namespace` gives the element names that have no prefix.
    pub default_namespace: Option<Rc<str>>,
}

/// The `xmlns` declarations that an element sees, as (prefix, URI). The default has no prefix.
pub type XmlPrefixes = Rc<[(String, String)]>;

impl Schema {
    /// The queries of its functions, templates and keys.
    pub fn definitions(&self) -> impl Iterator<Item = &Query> {
        let keys =
            self.keys.iter().flat_map(|it| it.value.queries().into_iter().chain([&it.pattern]));
        let templates = self.templates.iter().flat_map(Template::queries);
        self.functions.iter().flat_map(|it| queries(&it.body)).chain(keys).chain(templates)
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
                let values = phrases.flat_map(|it| match it {
                    Phrase::Value(query) => vec![query],
                    Phrase::Computed(instructions, _) => queries(instructions),
                    Phrase::Words(_) => Vec::new(),
                });
                [test].into_iter().chain(subject).chain(values).collect()
            }
        }
    }
}

impl Variable {
    /// Whether XSLT makes it a document that holds nothing but text.
    pub fn is_text_tree(&self) -> bool {
        matches!((&self.value, &self.kind), (Value::Content(it), None) if !it.is_empty() && are_texts(it))
    }
}

impl Value {
    pub fn queries(&self) -> Vec<&Query> {
        match self {
            Self::Select(query) => vec![query],
            Self::Content(instructions) => queries(instructions),
            Self::Elements(_) => Vec::new(),
        }
    }
}

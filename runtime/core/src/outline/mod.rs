//! What a validator knows about its rules besides running them: the names, places and wordings
//! that reports quote. The compiler writes it; rules refer to its entries by index.

mod expectation;
pub mod plan;
pub mod schematron;
pub mod watches;

use serde::{Deserialize, Serialize};

use crate::base::tables::{TablesError, from_bytes, to_bytes};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outline {
    pub title: Option<String>,
    /// SHA-256, in hex, of the rules and all that they include.
    pub fingerprint: String,
    /// The rule files: the main one's name first, the others relative to its folder.
    pub files: Vec<String>,
    /// The main rule file's folder. Empty unless the rules ask where a file is, or work out its name.
    pub folder: String,
    /// For such rules, the files that were read with them.
    pub embedded: Vec<EmbeddedFile>,
    /// One entry for each `RULE` block. Several blocks may share an id.
    pub rules: Vec<Rule>,
    pub sites: Vec<Site>,
    pub phases: Vec<Phase>,
    /// For each rule file that heads a rule set, the rules that its phases choose among. Empty for
    /// the other rule files.
    pub rule_sets: Vec<Vec<usize>>,
    pub parameters: Vec<Parameter>,
    pub origins: Vec<Origin>,
    /// By origin, as far as any has one: the memo that it shares with paths of the same steps.
    pub memos: Vec<Option<usize>>,
    pub memo_count: usize,
    /// The `NAMESPACE` declarations of each rule file, as (prefix, URI). The empty prefix is that
    /// of unprefixed element names.
    pub prefixes: Vec<Vec<(String, String)>>,
    /// The names that paths test for, as (namespace, local name), in the order of their numbers.
    pub names: Vec<(String, String)>,
    pub expectation: Expectation,
    /// The namespaces of schema languages that the rules name in a step or a text.
    pub languages: Vec<String>,
    /// How many values are worked out at most once for a document.
    pub globals: usize,
    /// `None` if the rules need the whole of a document at once.
    pub plan: Option<plan::Plan>,
    pub watches: watches::Watches,
    /// Those of lint: the name of each, and its message after its place.
    pub warnings: Vec<(String, String)>,
    /// The Schematron schemas among the rules.
    pub schemas: Vec<schematron::Schema>,
}

impl Outline {
    /// As a built validator embeds it.
    pub fn to_bytes(&self) -> Vec<u8> {
        to_bytes(self)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, TablesError> {
        from_bytes(bytes)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EmbeddedFile {
    /// A path from [`Outline::folder`], or a URL that a catalog has mapped.
    pub name: String,
    pub content: FileContent,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum FileContent {
    /// The number of a reference document.
    Document(usize),
    /// For `unparsed-text`.
    Bytes(Vec<u8>),
    Missing,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rule {
    pub id: String,
    pub requirement: String,
}

/// A statement that can give a finding.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Site {
    pub kind: SiteKind,
    /// An index into [`Outline::files`].
    pub file: usize,
    pub line: usize,
    pub column: usize,
    /// The statement's condition or heading, on one line and clipped: `speed <= 120`.
    pub text: String,
    /// The line of the rule file on which the statement starts, clipped.
    pub source: String,
    /// Whether its file says `LENIENT PATHS`.
    pub lenient: bool,
    pub schematron: Option<schematron::Element>,
}

impl Site {
    /// The Schematron rule that this `FORALL` was imported from.
    pub fn context(&self) -> Option<&schematron::Rule> {
        if let Some(schematron::Element::Rule(it)) = &self.schematron { Some(it) } else { None }
    }

    /// The `assert` or `report` that this `CHECK` was imported from.
    pub fn assertion(&self) -> Option<&schematron::Assertion> {
        match &self.schematron {
            Some(schematron::Element::Assertion(it)) => Some(it),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SiteKind {
    Check,
    If,
    Forall,
    /// The items of the `CHECK UNIQUE` whose site is the one before.
    Keys,
    /// The loop of a Schematron rule that has no assertions. Only SVRL tells of it.
    EmptyRule,
}

/// A path of the rules.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Origin {
    /// As written, on one line and clipped, for messages about what it found: `PREV stop#Lat#`.
    pub text: String,
    /// What stands between the `#`s, if that is XPath 1.0.
    pub xpath: Option<String>,
    /// An index into [`Outline::prefixes`].
    pub file: usize,
    /// Whether the path's first input is the name before it.
    pub has_start: bool,
    /// The `$names` that are its other inputs.
    pub variables: Vec<String>,
    pub lenient: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Phase {
    pub name: String,
    /// Indexes into [`Outline::rules`].
    pub rules: Vec<usize>,
    /// Whether it applies when none is chosen.
    pub is_default: bool,
    /// An index into [`Outline::rule_sets`].
    pub rule_set: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parameter {
    pub name: String,
    pub kind: ParameterKind,
    /// The default, as its source text.
    pub default: String,
}

/// How the text of `--set name=value` is read: as the default's kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ParameterKind {
    Number,
    Text,
    Truth,
    Date,
    Numbers,
    Texts,
}

/// What the paths take for granted about a document. One that differs is the wrong document.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Expectation {
    /// The root elements that paths name, as indexes into [`Outline::names`]. Empty when some path
    /// accepts any root.
    pub roots: Vec<u32>,
    /// The elements that paths name, likewise.
    pub elements: Vec<u32>,
    /// Every namespace that the program mentions; the empty text stands for none.
    pub namespaces: Vec<String>,
    /// Whether a document must reach at least one check.
    pub some_check: bool,
}

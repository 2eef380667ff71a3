//! An element of a schema, apart from its file's tree, so that includes can be put in their place.

use std::rc::Rc;

use checkxml_runtime_core::base::characters::trim;
use checkxml_runtime_core::document::language::{ISO_SCHEMATRON, SCHEMATRON_1_5};

use crate::diagnostic::Diagnostic;
use crate::import::Checked;
use crate::import::model::{Query, XmlPrefixes};
use crate::import::xslt::XSLT;
use crate::source::Span;
use crate::syntax::tree::Word;

pub struct Tag {
    pub vocabulary: Vocabulary,
    pub name: String,
    /// With its prefix.
    pub written: String,
    /// Of the `<` and the name.
    pub span: Span,
    /// By their names as written. Each word's span covers the whole attribute.
    pub attributes: Vec<(String, Word)>,
    pub content: Vec<Content>,
    pub prefixes: XmlPrefixes,
    /// For a variable that holds elements: its path in its file.
    pub address: Option<String>,
    /// The `xpath-default-namespace` and the `expand-text` that are in force.
    pub default_namespace: Option<Rc<str>>,
    pub expands_text: bool,
    /// How many `xsl:import`s lead to it.
    pub imports: usize,
}

pub enum Content {
    Text(String),
    Tag(Tag),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Vocabulary {
    Schematron,
    Xslt,
    XInclude,
    Foreign,
}

impl Vocabulary {
    pub fn of(namespace: &str) -> Self {
        match namespace {
            ISO_SCHEMATRON | SCHEMATRON_1_5 => Self::Schematron,
            XSLT => Self::Xslt,
            "http://www.w3.org/2001/XInclude" => Self::XInclude,
            _ => Self::Foreign,
        }
    }
}

impl Tag {
    /// An empty Schematron element that its file does not spell out.
    pub fn holder(name: &str, span: Span) -> Self {
        let (attributes, content, prefixes, address) = Default::default();
        let (default_namespace, expands_text, imports) = Default::default();
        let (vocabulary, written, name) =
            (Vocabulary::Schematron, name.to_owned(), name.to_owned());
        Self {
            vocabulary,
            name,
            written,
            span,
            attributes,
            content,
            prefixes,
            address,
            default_namespace,
            expands_text,
            imports,
        }
    }

    pub fn kind(&self) -> (Vocabulary, &str) {
        (self.vocabulary, &self.name)
    }

    pub fn is(&self, name: &str) -> bool {
        self.kind() == (Vocabulary::Schematron, name)
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        self.content.iter().filter_map(|it| match it {
            Content::Tag(tag) => Some(tag),
            Content::Text(_) => None,
        })
    }

    pub fn called(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children().filter(move |it| it.is(name))
    }

    pub fn of_xslt(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children().filter(move |it| it.kind() == (Vocabulary::Xslt, name))
    }

    /// A name with the URI of its prefix, so that it is the same wherever it is written.
    pub fn expanded(&self, name: &str) -> String {
        let known = name.split_once(':').and_then(|(prefix, local)| {
            let (_, uri) = self.prefixes.iter().find(|it| it.0 == prefix)?;
            Some(format!("Q{{{uri}}}{local}"))
        });
        known.unwrap_or_else(|| name.to_owned())
    }

    /// Whether the prefix of `name` stands for XSLT's namespace.
    pub fn is_in_xslt(&self, name: &str) -> bool {
        self.expanded(name).starts_with(&format!("Q{{{XSLT}}}"))
    }

    pub fn says_yes(&self, name: &str) -> bool {
        matches!(self.token(name), Some("yes" | "true" | "1"))
    }

    /// These would change the meaning of all that is inside it.
    pub fn refuse_settings(&self) -> Checked<()> {
        self.refuse_attribute("use-when", "remove it, or say it with `xsl:if`")?;
        let is_usual = |name: &&str| self.token(name).is_none_or(|it| it.ends_with("/codepoint"));
        let other = ["collation", "default-collation"].into_iter().find(|it| !is_usual(it));
        let other = other.filter(|_| self.vocabulary == Vocabulary::Xslt);
        other.map_or(Ok(()), |name| {
            self.refuse_attribute(name, "compare with `lower-case`, or remove it")
        })
    }

    pub fn attribute(&self, name: &str) -> Option<&Word> {
        self.attributes.iter().find(|(known, _)| known == name).map(|(_, value)| value)
    }

    /// An attribute in which outer white space means nothing. An empty one is as good as none.
    pub fn token(&self, name: &str) -> Option<&str> {
        self.attribute(name).map(|it| trim(&it.text)).filter(|it| !it.is_empty())
    }

    pub fn required(&self, name: &str) -> Checked<&Word> {
        self.attribute(name).ok_or_else(|| self.lacks(name))
    }

    pub fn required_token(&self, name: &str) -> Checked<Word> {
        let text = self.token(name).ok_or_else(|| self.lacks(name))?.to_owned();
        Ok(Word { text, span: self.required(name)?.span })
    }

    fn lacks(&self, name: &str) -> Diagnostic {
        Diagnostic::error(self.span, format!("this `{}` has no `{name}`", self.shown()))
            .help(format!("add the attribute {name}=\"…\""))
    }

    pub fn query(&self, text: String, span: Span) -> Query {
        let (is_xslt, scope) = (self.vocabulary != Vocabulary::Schematron, self.prefixes.clone());
        Query { text, span, scope, is_xslt, default_namespace: self.default_namespace.clone() }
    }

    pub fn is_abstract(&self) -> bool {
        matches!(self.token("abstract"), Some("true" | "1"))
    }

    /// All the text below it.
    pub fn text(&self) -> String {
        let text = |content: &Content| match content {
            Content::Text(text) => text.clone(),
            Content::Tag(tag) => tag.text(),
        };
        self.content.iter().map(text).collect()
    }

    pub fn shown(&self) -> String {
        let prefix = if self.vocabulary == Vocabulary::Xslt { "xsl:" } else { "" };
        format!("{prefix}{}", self.name)
    }

    /// Refuses an attribute that would change what is checked.
    pub fn refuse_attribute(&self, name: &str, help: &str) -> Checked<()> {
        self.attribute(name).map_or(Ok(()), |found| {
            let message = format!("the attribute `{name}` of `{}` is not supported", self.shown());
            Err(Diagnostic::error(found.span, message).help(help))
        })
    }

    /// For a child of `parent` that its reader has no use for. Documentation and other
    /// vocabularies are passed over, unless an assertion would be lost with them.
    pub fn pass_over(&self, parent: &Self) -> Checked<()> {
        let (name, parent) = (self.shown(), parent.shown());
        let (message, help) = match self.kind() {
            (Vocabulary::Schematron, "p" | "title") => return Ok(()),
            (Vocabulary::Foreign, _) if !self.holds_assertions() => return Ok(()),
            (Vocabulary::Foreign, _) => (
                format!("`{name}` is no part of Schematron, but has assertions in it"),
                "move them out of it, or correct its namespace",
            ),
            (Vocabulary::Xslt, _) => (
                format!("`{name}` is not supported in `{parent}`"),
                "move it into a variable, a function or a message",
            ),
            _ => (
                format!("`{name}` cannot stand in `{parent}`"),
                "correct its name, or move it: a schema holds patterns, a pattern rules, and a rule assertions",
            ),
        };
        Err(Diagnostic::error(self.span, message).help(help))
    }

    /// An included file that forgets the namespace still means its assertions.
    fn holds_assertions(&self) -> bool {
        matches!(self.name.as_str(), "assert" | "report") && self.attribute("test").is_some()
            || self.children().any(Self::holds_assertions)
    }
}

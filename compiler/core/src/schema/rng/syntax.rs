//! Reads the patterns of a schema into one tree, with all the files that it refers to in place.

use checkxml_runtime_core::base::stack::with_stack;
use checkxml_runtime_core::schema::rng::{NameTest, PatternId};
use checkxml_runtime_core::schema::xsd::TypeId;

use super::datatypes::Datatypes;
use super::files::Files;
use super::grammars::{Scope, ScopeId};
use super::tag::Tag;
use super::{Checked, Error, Place, names};
use crate::locator::Locator;
use crate::schema::Read;

#[rustfmt::skip]
const PATTERNS: [&str; 19] = [
    "element", "attribute", "group", "interleave", "choice", "optional", "zeroOrMore", "oneOrMore",
    "list", "mixed", "ref", "parentRef", "empty", "text", "value", "data", "notAllowed",
    "externalRef", "grammar",
];

pub struct Reader<'r> {
    pub files: Files<'r>,
    pub nodes: Vec<(Syntax, Place)>,
    pub scopes: Vec<Scope>,
    pub datatypes: Datatypes,
    pub errors: Vec<Error>,
}

/// An index into [`Reader::nodes`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct NodeId(pub usize);

pub enum Syntax {
    /// `empty`, `text` or `notAllowed`.
    Constant(PatternId),
    Element(Vec<NameTest>, NodeId),
    Attribute(Vec<NameTest>, NodeId),
    Combined(Operator, Vec<NodeId>),
    OneOrMore(NodeId),
    List(NodeId),
    /// With what it excepts.
    Data(TypeId, NodeId),
    Reference(ScopeId, String),
    /// Stands for a pattern whose error has been reported.
    Invalid,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Choice,
    Group,
    Interleave,
}

impl<'r> Reader<'r> {
    pub fn new(read: Read<'r>, locator: &'r Locator<'r>) -> Self {
        let (files, datatypes) = (Files::new(read, locator), Datatypes::default());
        Self { files, nodes: Vec::new(), scopes: Vec::new(), datatypes, errors: Vec::new() }
    }

    /// `scope` is the grammar that `tag` stands in.
    pub fn pattern(&mut self, tag: Tag<'_>, scope: Option<ScopeId>) -> NodeId {
        // Columns are counted fastest in the order of the text.
        let place = tag.place();
        let syntax = with_stack(|| self.syntax(tag, scope, place));
        self.add_checked(syntax, place)
    }

    /// Records an error, so that reading can go on.
    pub fn report<T>(&mut self, result: Checked<T>) -> Option<T> {
        result.map_err(|error| self.errors.push(error)).ok()
    }

    pub fn add(&mut self, syntax: Syntax, place: Place) -> NodeId {
        self.nodes.push((syntax, place));
        NodeId(self.nodes.len() - 1)
    }

    /// The children of `tag` as a group.
    pub fn group(&mut self, tag: Tag<'_>, scope: Option<ScopeId>) -> Checked<NodeId> {
        self.combined(Operator::Group, tag, &tag.children()?, scope)
    }

    fn add_checked(&mut self, syntax: Checked<Syntax>, place: Place) -> NodeId {
        let syntax = self.report(syntax).unwrap_or(Syntax::Invalid);
        self.add(syntax, place)
    }

    fn syntax(&mut self, tag: Tag<'_>, scope: Option<ScopeId>, place: Place) -> Checked<Syntax> {
        tag.allow(match tag.name() {
            "element" | "attribute" | "ref" | "parentRef" => &["name"],
            "data" | "value" => &["type"],
            "externalRef" => &["href"],
            name if PATTERNS.contains(&name) => &[],
            _ => return Err(tag.misplaced("a pattern", &PATTERNS)),
        })?;
        let alone = |node| Syntax::Combined(Operator::Group, vec![node]);
        let leaf = |syntax| tag.ends(&tag.children()?).map(|()| syntax);
        let beside = |reader: &mut Self, operator, node, constant| {
            Syntax::Combined(operator, vec![node, reader.add(Syntax::Constant(constant), place)])
        };
        Ok(match tag.name() {
            "element" => {
                let (names, content) = names::of(tag)?;
                Syntax::Element(names, self.combined(Operator::Group, tag, &content, scope)?)
            }
            "attribute" => self.attribute(tag, scope, place)?,
            "group" => alone(self.group(tag, scope)?),
            "choice" => alone(self.combined(Operator::Choice, tag, &tag.children()?, scope)?),
            "interleave" => {
                alone(self.combined(Operator::Interleave, tag, &tag.children()?, scope)?)
            }
            "optional" => {
                let inner = self.group(tag, scope)?;
                beside(self, Operator::Choice, inner, PatternId::EMPTY)
            }
            "zeroOrMore" => {
                let inner = self.group(tag, scope)?;
                let repeated = self.add(Syntax::OneOrMore(inner), place);
                beside(self, Operator::Choice, repeated, PatternId::EMPTY)
            }
            "mixed" => {
                let inner = self.group(tag, scope)?;
                beside(self, Operator::Interleave, inner, PatternId::TEXT)
            }
            "oneOrMore" => Syntax::OneOrMore(self.group(tag, scope)?),
            "list" => Syntax::List(self.group(tag, scope)?),
            "ref" | "parentRef" => leaf(self.reference(tag, scope)?)?,
            "empty" => leaf(Syntax::Constant(PatternId::EMPTY))?,
            "text" => leaf(Syntax::Constant(PatternId::TEXT))?,
            "notAllowed" => leaf(Syntax::Constant(PatternId::NOT_ALLOWED))?,
            "value" => self.values(&[tag], place)?,
            "data" => self.data(tag, scope, place)?,
            "externalRef" => {
                leaf(alone(self.referred(tag, |reader, root| Ok(reader.pattern(root, scope)))?))?
            }
            _ => alone(self.grammar(tag, scope)?),
        })
    }

    fn combined(
        &mut self,
        operator: Operator,
        parent: Tag<'_>,
        tags: &[Tag<'_>],
        scope: Option<ScopeId>,
    ) -> Checked<NodeId> {
        if tags.is_empty() {
            return Err(parent.error(
                format!("`{}` holds no pattern", parent.name()),
                "put a pattern in it, such as <text/> or <empty/>",
            ));
        }
        let place = parent.place();
        // A choice among values is one enumeration, so that a long one costs only a look-up.
        let belong_together = |a: &Tag<'_>, b: &Tag<'_>| {
            let kind = |it: Tag<'_>| {
                ["type", "datatypeLibrary"].map(|name| it.attribute(name).map(str::to_owned))
            };
            operator == Operator::Choice
                && [a.name(), b.name()] == ["value"; 2]
                && kind(*a) == kind(*b)
        };
        let mut parts = Vec::new();
        for run in tags.chunk_by(belong_together) {
            parts.push(match run {
                [tag] => self.pattern(*tag, scope),
                values => {
                    let syntax = self.values(values, place);
                    self.add_checked(syntax, place)
                }
            });
        }
        Ok(self.add(Syntax::Combined(operator, parts), place))
    }

    fn attribute(&mut self, tag: Tag<'_>, scope: Option<ScopeId>, place: Place) -> Checked<Syntax> {
        let (names, content) = names::of(tag)?;
        let value = match content.split_first() {
            Some((value, rest)) => tag.ends(rest).map(|()| self.pattern(*value, scope))?,
            None => self.add(Syntax::Constant(PatternId::TEXT), place),
        };
        Ok(Syntax::Attribute(names, value))
    }

    /// `tags` have the same type.
    fn values(&mut self, tags: &[Tag<'_>], place: Place) -> Checked<Syntax> {
        let nothing = self.add(Syntax::Constant(PatternId::NOT_ALLOWED), place);
        Ok(Syntax::Data(self.datatypes.enumeration(tags)?, nothing))
    }

    fn data(&mut self, tag: Tag<'_>, scope: Option<ScopeId>, place: Place) -> Checked<Syntax> {
        let children = tag.children()?;
        let count = children.iter().take_while(|child| child.name() == "param").count();
        let (parameters, rest) = children.split_at(count);
        let type_id = self.datatypes.restricted(tag, parameters)?;
        let except = match names::except(tag, rest)? {
            Some(except) => self.combined(Operator::Choice, except, &except.children()?, scope)?,
            None => self.add(Syntax::Constant(PatternId::NOT_ALLOWED), place),
        };
        Ok(Syntax::Data(type_id, except))
    }
}

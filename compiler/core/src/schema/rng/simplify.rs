//! Turns the tree of a schema into the runtime's patterns, with every reference replaced by what
//! it refers to.

use std::collections::HashMap;

use checkxml_runtime_core::base::stack::with_stack;
use checkxml_runtime_core::schema::rng::{
    Element, ElementId, Grammar, NameId, NameTest, Pattern, PatternId, Patterns,
};

use super::syntax::{NodeId, Operator, Reader, Syntax};
use super::{Checked, Error, Place};

/// How deep patterns may nest within one element, through references too.
const MAX_NESTING: usize = 1024;
/// How many patterns and alternatives a schema may have.
const MOST_PATTERNS: usize = 5_000_000;

pub struct Simplified {
    pub grammar: Grammar,
    pub start: Place,
    /// Where each pattern is first written.
    pub places: HashMap<PatternId, Place>,
}

/// Fails only at a limit. Other errors are added to `errors`.
pub fn simplify(
    reader: &Reader<'_>,
    start: NodeId,
    errors: &mut Vec<Error>,
) -> Checked<Simplified> {
    let (patterns, names, elements) = (Patterns::default(), Vec::new(), Vec::new());
    let grammar = Grammar { start: PatternId::NOT_ALLOWED, patterns, names, elements };
    let mut simplifier = Simplifier {
        reader,
        errors,
        result: Simplified { grammar, start: reader.nodes[start.0].1, places: HashMap::new() },
        names: HashMap::new(),
        definitions: HashMap::new(),
        contents: Vec::new(),
    };
    simplifier.result.grammar.start = simplifier.pattern(start)?.id;
    let mut done = 0;
    while let Some(content) = simplifier.contents.get(done).copied() {
        simplifier.result.grammar.elements[done].content = simplifier.shared(content)?.id;
        done += 1;
    }
    Ok(simplifier.result)
}

struct Simplifier<'s, 'r> {
    reader: &'s Reader<'r>,
    errors: &'s mut Vec<Error>,
    result: Simplified,
    names: HashMap<&'s NameTest, NameId>,
    /// `None` while it is being simplified.
    definitions: HashMap<NodeId, Option<Nested>>,
    /// Of each element. They are simplified later, since they may lead back to it.
    contents: Vec<NodeId>,
}

#[derive(Clone, Copy, PartialEq)]
struct Nested {
    id: PatternId,
    depth: usize,
    /// Whether an error, which has been reported, is in it.
    has_error: bool,
}

impl Nested {
    const INVALID: Self = Self { id: PatternId::NOT_ALLOWED, depth: 0, has_error: true };

    fn leaf(id: PatternId) -> Self {
        Self { id, depth: 0, has_error: false }
    }

    /// The pattern `id`, which holds this one.
    fn within(self, id: PatternId) -> Self {
        Self { id, depth: self.depth + 1, ..self }
    }
}

impl<'s> Simplifier<'s, '_> {
    fn pattern(&mut self, node: NodeId) -> Checked<Nested> {
        let (syntax, place) = &self.reader.nodes[node.0];
        let nested = with_stack(|| self.simplified(syntax, *place))?;
        if nested.depth > MAX_NESTING {
            let message = format!("patterns are nested more than {MAX_NESTING} deep here");
            return Err(place.error(message, "put them side by side in one `choice` or `group`"));
        }
        if self.result.grammar.patterns.size() > MOST_PATTERNS {
            let message = format!("the schema has more than {MOST_PATTERNS} patterns and choices");
            return Err(place.error(message, "split it, or give its large choices fewer forms"));
        }
        self.result.places.entry(nested.id).or_insert(*place);
        Ok(nested)
    }

    fn simplified(&mut self, syntax: &'s Syntax, place: Place) -> Checked<Nested> {
        match syntax {
            Syntax::Constant(id) => Ok(Nested::leaf(*id)),
            Syntax::Invalid => Ok(Nested::INVALID),
            Syntax::Element(names, content) => {
                let elements = names.iter().map(|name| self.element(name, *content, place));
                let elements = Vec::from_iter(elements);
                Ok(Nested::leaf(self.result.grammar.patterns.choice(elements)))
            }
            Syntax::Attribute(names, value) => {
                let value = self.pattern(*value)?;
                let names = Vec::from_iter(names.iter().map(|name| self.name(name)));
                let each =
                    names.into_iter().map(|it| self.add(Pattern::Attribute(it, value.id), place));
                let each = Vec::from_iter(each);
                Ok(value.within(self.result.grammar.patterns.choice(each)))
            }
            Syntax::Combined(operator, parts) => {
                let all: Vec<_> =
                    parts.iter().map(|it| self.pattern(*it)).collect::<Checked<_>>()?;
                // As `notAllowed`, an invalid part would hide the errors of those beside it.
                let valid =
                    all.iter().filter(|it| !it.has_error || it.id != PatternId::NOT_ALLOWED);
                let parts = Vec::from_iter(valid.map(|it| it.id));
                if parts.is_empty() {
                    return Ok(Nested::INVALID);
                }
                let id = match operator {
                    Operator::Choice => self.result.grammar.patterns.choice(parts.iter().copied()),
                    Operator::Group => self.balanced(&parts, Pattern::Group, place),
                    Operator::Interleave => self.balanced(&parts, Pattern::Interleave, place),
                };
                let deepest = all.iter().map(|it| it.depth).max().unwrap_or(0);
                let has_error = all.iter().any(|it| it.has_error);
                Ok(Nested { id, depth: deepest + usize::from(parts.len() > 1), has_error })
            }
            Syntax::OneOrMore(inner) => self.around(*inner, Pattern::OneOrMore, place),
            Syntax::List(inner) => self.around(*inner, Pattern::List, place),
            Syntax::Data(id, except) => self.around(*except, |it| Pattern::Data(*id, it), place),
            Syntax::Reference(scope, name) => {
                let definition = self.reader.definition(*scope, name);
                if self.definitions.get(&definition) == Some(&None) {
                    self.errors.push(circle(name, place));
                    return Ok(Nested::INVALID);
                }
                self.shared(definition)
            }
        }
    }

    /// Simplifies `node` only the first time.
    fn shared(&mut self, node: NodeId) -> Checked<Nested> {
        if let Some(Some(known)) = self.definitions.get(&node) {
            return Ok(*known);
        }
        self.definitions.insert(node, None);
        let nested = self.pattern(node)?;
        self.definitions.insert(node, Some(nested));
        Ok(nested)
    }

    fn around(
        &mut self,
        inner: NodeId,
        pattern: impl Fn(PatternId) -> Pattern,
        place: Place,
    ) -> Checked<Nested> {
        let inner = self.pattern(inner)?;
        Ok(inner.within(self.add(pattern(inner.id), place)))
    }

    /// Pairs the parts as a balanced tree, so that a step in a long group changes few patterns.
    fn balanced(
        &mut self,
        parts: &[PatternId],
        pair: fn(PatternId, PatternId) -> Pattern,
        place: Place,
    ) -> PatternId {
        if parts.len() < 2 {
            return parts.first().copied().unwrap_or(PatternId::EMPTY);
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        let pair = pair(self.balanced(left, pair, place), self.balanced(right, pair, place));
        self.add(pair, place)
    }

    fn element(&mut self, name: &'s NameTest, content: NodeId, place: Place) -> PatternId {
        let element = Element { name: self.name(name), content: PatternId::NOT_ALLOWED };
        let id = ElementId(self.contents.len() as u32);
        self.result.grammar.elements.push(element);
        self.contents.push(content);
        self.add(Pattern::Element(id), place)
    }

    fn name(&mut self, name: &'s NameTest) -> NameId {
        let names = &mut self.result.grammar.names;
        *self.names.entry(name).or_insert_with(|| {
            names.push(name.clone());
            NameId(names.len() as u32 - 1)
        })
    }

    fn add(&mut self, pattern: Pattern, place: Place) -> PatternId {
        let id = self.result.grammar.patterns.simplified(pattern);
        self.result.places.entry(id).or_insert(place);
        id
    }
}

fn circle(name: &str, place: Place) -> Error {
    place
        .error(
            format!("`{name}` refers to itself, with no element in between"),
            "write a repeat with `oneOrMore` or `zeroOrMore`",
        )
        .or_compact("write a repeat with `+` or `*`")
}

//! The structure of a simplified RELAX NG grammar. Each `element` pattern has a type of its own.

use std::collections::HashMap;

use checkxml_runtime_core::schema::rng::{ElementId, Grammar, NameId, Pattern, PatternId, Rng};

use super::value_type::SimpleTypes;
use super::{
    Content, Declaration, DeclarationId, DeclarationKind, Language, Occurs, Order, Particle,
    Structure, Term, Type, TypeId, ValueType, Wildcard,
};

/// Patterns share their parts, so to write one out as a tree can take exponential room. This many
/// are written out for each element.
const MOST_PATTERNS: usize = 2000;

pub fn structure(rng: &Rng) -> Structure {
    let (grammar, tables) = rng.tables();
    let mut builder = Builder {
        grammar,
        structure: Structure::new(Language::RelaxNg),
        simple_types: SimpleTypes::new(tables),
        attributes: HashMap::new(),
        sizes: HashMap::new(),
    };
    for (index, element) in grammar.elements.iter().enumerate() {
        builder.declare(DeclarationKind::Element, element.name, TypeId(index));
        builder.structure.types.push(Type::default());
    }
    for (index, element) in grammar.elements.iter().enumerate() {
        builder.structure.types[index] = builder.element_type(element.content);
    }
    for root in grammar.patterns.alternatives(grammar.start).iter() {
        if let Pattern::Element(id) = grammar.patterns[*root] {
            builder.structure.roots.push(declaration_id(id));
        }
    }
    builder.structure
}

fn declaration_id(id: ElementId) -> DeclarationId {
    DeclarationId::of_element(id.0 as usize)
}

struct Builder<'g> {
    grammar: &'g Grammar,
    structure: Structure,
    simple_types: SimpleTypes<'g>,
    /// Many elements share one attribute.
    attributes: HashMap<PatternId, DeclarationId>,
    /// By pattern, and whether it is read as a value.
    sizes: HashMap<(PatternId, bool), usize>,
}

impl Builder<'_> {
    fn declare(&mut self, kind: DeclarationKind, name: NameId, type_id: TypeId) -> DeclarationId {
        let class = self.grammar.name(name);
        let named = match class.exact() {
            Some((namespace, local)) => Declaration::new(kind, Some(namespace), local),
            None => Declaration::of_any_name(kind, Wildcard::NameClass(class.clone())),
        };
        self.structure.declare(Declaration { type_id: Some(type_id), ..named })
    }

    fn element_type(&mut self, content: PatternId) -> Type {
        if self.size(content, false) > MOST_PATTERNS {
            return Type { content: Content::Unknown, ..Type::default() };
        }
        let mut attributes = Vec::new();
        let content = match without_attributes(self.particle(content), &mut attributes) {
            None => Content::Empty,
            Some(Particle { occurs: Occurs::ONCE, term: Term::Value(value) }) => {
                Content::Value(value)
            }
            Some(particle) => Content::Model { particle, is_mixed: false },
        };
        Type { attributes, content, ..Type::default() }
    }

    /// How many particles and value types the pattern is written out as.
    fn size(&mut self, id: PatternId, is_value: bool) -> usize {
        if let Some(known) = self.sizes.get(&(id, is_value)) {
            return *known;
        }
        let pattern = &self.grammar.patterns[id];
        let inner = match *pattern {
            Pattern::Text | Pattern::Data(..) | Pattern::List(_) if !is_value => {
                self.size(id, true)
            }
            Pattern::Data(_, PatternId::NOT_ALLOWED) => 0,
            Pattern::Data(_, inner) | Pattern::List(inner) | Pattern::Attribute(_, inner) => {
                self.size(inner, true)
            }
            _ => {
                let parts = pattern.parts();
                let parts = parts.iter().filter(|it| is_value || **it != PatternId::EMPTY);
                parts.map(|it| self.size(*it, is_value)).fold(0, usize::saturating_add)
            }
        };
        self.sizes.insert((id, is_value), inner.saturating_add(1));
        inner.saturating_add(1)
    }

    fn particle(&mut self, id: PatternId) -> Particle {
        let grammar = self.grammar;
        let mut group = |order, members: &[PatternId]| {
            Particle::group(order, members.iter().map(|it| self.particle(*it)))
        };
        match grammar.patterns[id] {
            Pattern::Empty | Pattern::End(_) => group(Order::Sequence, &[]),
            Pattern::NotAllowed => group(Order::Choice, &[]),
            Pattern::Choice(ref members) => match members.strip_prefix(&[PatternId::EMPTY]) {
                Some(others) => group(Order::Choice, others).repeated(Occurs::OPTIONAL),
                None => group(Order::Choice, members),
            },
            Pattern::Group(first, second) => group(Order::Sequence, &[first, second]),
            Pattern::Interleave(first, second) => group(Order::Interleave, &[first, second]),
            Pattern::OneOrMore(inner) => self.particle(inner).repeated(Occurs::SOME),
            Pattern::Text | Pattern::Data(..) | Pattern::List(_) => {
                Particle::once(Term::Value(self.value(id)))
            }
            Pattern::Element(element) => Particle::once(Term::Element(declaration_id(element))),
            Pattern::Attribute(name, value) => {
                let declared = self.attributes.get(&id).copied().unwrap_or_else(|| {
                    let value = self.value(value);
                    let type_id = self.structure.define(value);
                    self.declare(DeclarationKind::Attribute, name, type_id)
                });
                self.attributes.insert(id, declared);
                Particle::attribute(declared, true)
            }
        }
    }

    fn value(&mut self, id: PatternId) -> ValueType {
        match self.grammar.patterns[id] {
            Pattern::Empty => ValueType::Empty,
            Pattern::Data(id, PatternId::NOT_ALLOWED) => {
                ValueType::Simple(self.simple_types.get(id))
            }
            Pattern::Data(id, except) => {
                ValueType::Except(self.simple_types.get(id), self.value(except).into())
            }
            Pattern::List(items) => ValueType::List(self.value(items).into()),
            Pattern::OneOrMore(item) => ValueType::OneOrMore(self.value(item).into()),
            Pattern::Group(first, second) => {
                ValueType::Sequence([self.value(first), self.value(second)].into())
            }
            Pattern::Choice(ref members) => {
                ValueType::Choice(members.iter().map(|it| self.value(*it)).collect())
            }
            // Besides `text`, the restrictions leave only an interleave of texts.
            _ => ValueType::Text,
        }
    }
}

/// Takes out the attributes that depend on nothing else. One that is an alternative to an element
/// stays where it is.
fn without_attributes(particle: Particle, attributes: &mut Vec<Particle>) -> Option<Particle> {
    match particle {
        Particle { occurs: Occurs::ONCE, term: Term::Group(order, members) }
            if order != Order::Choice =>
        {
            let rest = members.into_iter().filter_map(|it| without_attributes(it, attributes));
            let rest: Vec<Particle> = rest.collect();
            (!rest.is_empty()).then(|| Particle::group(order, rest))
        }
        particle if has_only_attributes(&particle) => {
            attributes.push(unordered(particle));
            None
        }
        particle => Some(particle),
    }
}

fn has_only_attributes(particle: &Particle) -> bool {
    let mut leaves = particle.leaves().peekable();
    leaves.peek().is_some() && leaves.all(|it| matches!(it, Term::Attribute(_)))
}

/// Attributes have no order, even in a `group`.
fn unordered(particle: Particle) -> Particle {
    let Term::Group(order, members) = particle.term else { return particle };
    let order = if order == Order::Choice { order } else { Order::All };
    Particle { term: Term::Group(order, members.into_iter().map(unordered).collect()), ..particle }
}

//! A DTD as an and/or graph in which a repeat is a cycle, with what each element means for IDs.

use foldhash::HashMap;

use crate::dtd::{
    Attribute, AttributeDefault, AttributeType, Content, Declaration, Dtd, EntityValue, Occurs,
    Particle, Term,
};

pub struct Grammar<'d> {
    pub dtd: &'d Dtd,
    /// The elements come first, under their own numbers.
    pub parts: Vec<Symbol>,
    /// For each part, the parts that hold it.
    pub users: Vec<Vec<usize>>,
    /// Undeclared ones too.
    pub elements: Vec<Element<'d>>,
    /// The distinct values of the `#FIXED` references.
    pub values: Vec<&'d str>,
    pub root: usize,
}

#[derive(Clone, Copy)]
pub enum Symbol {
    Nothing,
    /// With its content. `None` if it is not declared.
    Element(Option<usize>),
    Both(usize, usize),
    Either(usize, usize),
}

#[derive(Default)]
pub struct Element<'d> {
    pub name: &'d str,
    pub is_declared: bool,
    pub has_id: bool,
    /// Whether it cannot do without a reference, fixed or not.
    pub refers: bool,
    /// Indexes into [`Grammar::values`].
    pub fixed: Vec<usize>,
    /// An attribute that it cannot do without, and for which no value is valid.
    pub impossible: Option<&'d Attribute>,
}

impl Symbol {
    pub fn inner(self) -> impl Iterator<Item = usize> {
        let inner = match self {
            Self::Nothing => [None, None],
            Self::Element(content) => [content, None],
            Self::Both(a, b) | Self::Either(a, b) => [Some(a), Some(b)],
        };
        inner.into_iter().flatten()
    }
}

impl<'d> Grammar<'d> {
    pub fn new(dtd: &'d Dtd, root: &'d str) -> Self {
        let mut names = Numbering::default();
        dtd.elements().for_each(|element| _ = names.number(&element.name));
        let declared = names.all.len();
        for element in dtd.elements() {
            match &element.content {
                Content::Children(model) => names.number_all_in(model),
                Content::Mixed { names: all, .. } => all.iter().for_each(|it| _ = names.number(it)),
                Content::Empty | Content::Any => {}
            }
        }
        let root = names.number(root);
        let mut values = Numbering::default();
        let elements = names.all.iter().map(|name| Element::new(dtd, name, &mut values)).collect();

        let mut parts = vec![Symbol::Element(None); names.all.len()];
        parts.push(Symbol::Nothing);
        let mut builder = Builder { nothing: parts.len() - 1, parts, numbers: names.numbers };
        let anything = builder.any_of((0..declared).collect());
        for (number, element) in dtd.elements().enumerate() {
            builder.parts[number] = Symbol::Element(Some(match &element.content {
                Content::Empty => builder.nothing,
                Content::Any => anything,
                Content::Mixed { names, .. } => {
                    builder.any_of(names.iter().map(|name| builder.numbers[&**name]).collect())
                }
                Content::Children(model) => builder.particle(model),
            }));
        }
        let parts = builder.parts;
        let mut users = vec![Vec::new(); parts.len()];
        for (user, part) in parts.iter().enumerate() {
            part.inner().for_each(|inner| users[inner].push(user));
        }
        Self { dtd, parts, users, elements, values: values.all, root }
    }

    /// No document needs more IDs than this.
    pub fn enough_ids(&self) -> usize {
        self.values.len().max(1)
    }

    /// 1 if the part is an element that can carry an ID.
    pub fn own_ids(&self, part: usize) -> usize {
        self.elements.get(part).map_or(0, |element| element.has_id.into())
    }
}

impl<'d> Element<'d> {
    fn new(dtd: &'d Dtd, name: &'d str, values: &mut Numbering<'d>) -> Self {
        let mut element =
            Self { name, is_declared: dtd.element(name).is_some(), ..Self::default() };
        for (attribute, _) in dtd.attributes(name) {
            match (&attribute.kind, &attribute.default) {
                (AttributeType::Id, _) => element.has_id = true,
                (_, AttributeDefault::Implied) => {}
                (AttributeType::Idref | AttributeType::Idrefs, default) => {
                    element.refers = true;
                    if let AttributeDefault::Fixed(list) = default {
                        element.fixed.extend(list.split(' ').map(|value| values.number(value)));
                    }
                }
                _ if valid_value(dtd, attribute).is_none() => element.impossible = Some(attribute),
                _ => {}
            }
        }
        element
    }
}

/// A value for an attribute that is neither an ID nor a reference to one.
pub fn valid_value<'d>(dtd: &'d Dtd, attribute: &'d Attribute) -> Option<&'d str> {
    let is_unparsed = |name: &str| {
        dtd.entity(name).is_some_and(|(it, _)| matches!(it.value, EntityValue::Unparsed { .. }))
    };
    let is_valid = |value: &&str| match attribute.kind {
        AttributeType::Entity | AttributeType::Entities => value.split(' ').all(is_unparsed),
        AttributeType::Notation(_) => dtd.notation(value).is_some(),
        _ => true,
    };
    let default = attribute.default.value().filter(is_valid);
    if default.is_some() || matches!(attribute.default, AttributeDefault::Fixed(_)) {
        return default;
    }
    match &attribute.kind {
        AttributeType::Notation(names) | AttributeType::Enumeration(names) => {
            names.iter().map(String::as_str).find(is_valid)
        }
        AttributeType::Entity | AttributeType::Entities => {
            dtd.items().iter().find_map(|item| match &item.declaration {
                Declaration::Entity(entity) => Some(entity.name.as_str()).filter(is_valid),
                _ => None,
            })
        }
        _ if attribute.name.split(':').next() == Some("xmlns") => Some("urn:example"),
        _ if attribute.name == "xml:space" => Some("default"),
        _ => Some("text"),
    }
}

#[derive(Default)]
struct Numbering<'d> {
    all: Vec<&'d str>,
    numbers: HashMap<&'d str, usize>,
}

impl<'d> Numbering<'d> {
    fn number(&mut self, name: &'d str) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.all.push(name);
            self.all.len() - 1
        })
    }

    fn number_all_in(&mut self, particle: &'d Particle) {
        match &particle.term {
            Term::Name(name) => _ = self.number(name),
            Term::Sequence(all) | Term::Choice(all) => {
                all.iter().for_each(|it| self.number_all_in(it));
            }
        }
    }
}

struct Builder<'d> {
    parts: Vec<Symbol>,
    nothing: usize,
    numbers: HashMap<&'d str, usize>,
}

impl Builder<'_> {
    fn add(&mut self, part: Symbol) -> usize {
        self.parts.push(part);
        self.parts.len() - 1
    }

    fn particle(&mut self, particle: &Particle) -> usize {
        let (all, join): (_, fn(usize, usize) -> Symbol) = match &particle.term {
            Term::Name(name) => return self.repeated(self.numbers[&**name], particle.occurs),
            Term::Sequence(all) => (all, Symbol::Both),
            Term::Choice(all) => (all, Symbol::Either),
        };
        let all: Vec<usize> = all.iter().map(|it| self.particle(it)).collect();
        let group = self.joined(&all, join);
        self.repeated(group, particle.occurs)
    }

    fn any_of(&mut self, elements: Vec<usize>) -> usize {
        let choice = self.joined(&elements, Symbol::Either);
        self.repeated(choice, Occurs::ZeroOrMore)
    }

    /// A balanced tree, so that a change in one member reaches the top in few steps.
    fn joined(&mut self, all: &[usize], join: fn(usize, usize) -> Symbol) -> usize {
        match all {
            [] => self.nothing,
            [only] => *only,
            _ => {
                let (left, right) = all.split_at(all.len() / 2);
                let pair = join(self.joined(left, join), self.joined(right, join));
                self.add(pair)
            }
        }
    }

    fn repeated(&mut self, mut part: usize, occurs: Occurs) -> usize {
        if occurs.repeats() {
            let again = self.add(Symbol::Both(part, self.parts.len() + 1));
            part = self.add(Symbol::Either(part, again));
        }
        if occurs.is_optional() { self.add(Symbol::Either(self.nothing, part)) } else { part }
    }
}

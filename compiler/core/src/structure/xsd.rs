//! The structure of an XSD. Its types keep the numbers that they have in the tables.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use checkxml_runtime_core::schema::xsd::{self, ElementId, NameId, Tables};

use super::value_type::SimpleTypes;
use super::{
    Alternative, Content, Declaration, DeclarationId, DeclarationKind, Language, Occurs, Order,
    Particle, Structure, Term, Type, TypeId, ValueType, Wildcard,
};

pub fn structure(tables: &Arc<Tables>) -> Structure {
    let mut structure = Structure { tables: Arc::clone(tables), ..Structure::new(Language::Xsd) };
    let globals = tables.names.iter().filter_map(|it| it.element);
    structure.roots.extend(globals.filter(|it| !tables[*it].is_abstract).map(declaration_id));
    structure.roots.sort_unstable();
    structure.types.resize_with(tables.types.len(), Type::default);

    let mut derivations = Derivations::new(tables);
    let mut used = Vec::new();
    let alternative = |it: &xsd::Alternative| Alternative {
        test: it.test.map(|test| tables[test].written.clone()),
        type_id: (!tables.is_error(it.type_id)).then(|| type_id(it.type_id)),
    };
    for element in &tables.elements {
        let (namespace, local) = tables.name(element.name);
        structure.declare(Declaration {
            type_id: Some(type_id(element.type_id)),
            variants: derivations.variants(element, &mut used),
            alternatives: element.alternatives.iter().map(alternative).collect(),
            preset: element.preset.as_deref().cloned(),
            is_nillable: element.nillable,
            constraints: element.constraints.clone(),
            ..Declaration::new(DeclarationKind::Element, Some(namespace), local)
        });
    }
    let simple_types = SimpleTypes::new(tables);
    let mut builder = Builder { tables, structure, simple_types, attributes: HashMap::new() };
    // Attributes are declared, and so listed to users, in the order of the elements that have them.
    let mut done = HashSet::new();
    for id in used.into_iter().chain(type_ids(tables)).filter(|it| done.insert(*it)) {
        builder.structure.types[type_id(id).0] = builder.converted(id);
    }
    builder.structure
}

fn declaration_id(id: ElementId) -> DeclarationId {
    DeclarationId::of_element(id.0 as usize)
}

fn type_id(id: xsd::TypeId) -> TypeId {
    TypeId(id.0 as usize)
}

fn type_ids(tables: &Tables) -> impl Iterator<Item = xsd::TypeId> + use<> {
    (0..).map(xsd::TypeId).take(tables.types.len())
}

/// Finds the types that `xsi:type` may name.
struct Derivations<'t> {
    tables: &'t Tables,
    globals: HashSet<xsd::TypeId>,
    /// By type: those that are derived directly from it.
    derived: HashMap<xsd::TypeId, Vec<xsd::TypeId>>,
    /// By an element's type, and whether the element blocks extension and restriction.
    memo: HashMap<(xsd::TypeId, bool, bool), Rc<[TypeId]>>,
}

impl<'t> Derivations<'t> {
    fn new(tables: &'t Tables) -> Self {
        let by_name = || tables.global_types.iter().map(|it| it.1);
        let globals: HashSet<xsd::TypeId> = by_name().collect();
        let mut derived: HashMap<_, Vec<_>> = HashMap::new();
        for id in by_name().chain(type_ids(tables).filter(|it| !globals.contains(it))) {
            // `xs:anyType` admits whatever the types derived from it do.
            if let Some(base) = tables[id].base.filter(|it| *it != xsd::TypeId::ANY) {
                derived.entry(base).or_default().push(id);
            }
        }
        Self { tables, globals, derived, memo: HashMap::new() }
    }

    /// Adds the element's type and its variants to `used`, the first time.
    fn variants(&mut self, element: &xsd::Element, used: &mut Vec<xsd::TypeId>) -> Rc<[TypeId]> {
        let key = (element.type_id, element.block.extension, element.block.restriction);
        let is_allowed = |id: &xsd::TypeId| {
            self.globals.contains(id)
                && self.tables[*id].as_complex().is_some_and(|it| !it.is_abstract)
                && self.tables.may_replace(*id, element.type_id, element)
        };
        let named = self.memo.entry(key).or_insert_with(|| {
            let (mut variants, mut waiting) = (Vec::new(), vec![element.type_id]);
            while let Some(base) = waiting.pop() {
                let derived = self.derived.get(&base).map_or(&[][..], Vec::as_slice);
                waiting.extend(derived);
                variants.extend(derived.iter().copied().filter(is_allowed));
            }
            used.push(element.type_id);
            used.extend(&variants);
            variants.into_iter().map(type_id).collect()
        });
        if element.alternatives.is_empty() {
            return Rc::clone(named);
        }
        let given = element.alternatives.iter().map(|it| it.type_id);
        let anonymous = given.filter(|it| self.tables[*it].name.is_none()).map(type_id);
        named.iter().copied().chain(anonymous).collect()
    }
}

/// A name, a type, and any preset value with whether it is fixed.
type AttributeKey<'t> = (NameId, xsd::TypeId, Option<(&'t str, bool)>);

struct Builder<'t> {
    tables: &'t Tables,
    structure: Structure,
    simple_types: SimpleTypes<'t>,
    /// Many types inherit one attribute.
    attributes: HashMap<AttributeKey<'t>, DeclarationId>,
}

impl<'t> Builder<'t> {
    fn converted(&mut self, id: xsd::TypeId) -> Type {
        let (tables, source) = (self.tables, &self.tables[id]);
        let complex = source.as_complex();
        let content = match (tables.text_type(id), complex.map(|it| &it.content)) {
            _ if id == xsd::TypeId::ANY => Content::Any,
            (Some(text), _) => Content::Value(ValueType::Simple(self.simple_types.get(text))),
            (_, Some(xsd::Content::Elements { particle, mixed, open })) => {
                let mut particle = self.particle(particle);
                if let Some(open) = open {
                    let term =
                        Term::Element(self.wildcard(DeclarationKind::Element, &open.wildcard));
                    let order = if open.is_suffix { Order::Sequence } else { Order::Interleave };
                    particle =
                        Particle::group(order, [particle, Particle { occurs: Occurs::ANY, term }]);
                }
                Content::Model { particle, is_mixed: *mixed }
            }
            _ => Content::Empty,
        };
        let mut attributes = Vec::new();
        if let Some(complex) = complex.filter(|_| id != xsd::TypeId::ANY) {
            attributes.extend(complex.attributes.iter().map(|it| self.attribute(it)));
            attributes.extend(complex.any_attribute.iter().map(|any| {
                let term = Term::Attribute(self.wildcard(DeclarationKind::Attribute, any));
                Particle { occurs: Occurs::ANY, term }
            }));
        }
        Type {
            name: source.name.map(|name| tables[name].local.clone()),
            base: source.base.map(type_id),
            is_complex: complex.is_some(),
            is_abstract: complex.is_some_and(|it| it.is_abstract),
            attributes,
            content,
            assertions: (complex.iter().flat_map(|it| &it.assertions))
                .map(|it| tables[*it].written.clone())
                .collect(),
        }
    }

    fn particle(&mut self, source: &xsd::Particle) -> Particle {
        let mut group = |order, members: &[xsd::Particle]| {
            Particle::group(order, members.iter().map(|it| self.particle(it)))
        };
        let particle = match &source.term {
            xsd::Term::Sequence(members) => group(Order::Sequence, members),
            xsd::Term::Choice(members) => group(Order::Choice, members),
            xsd::Term::All(members) => group(Order::All, members),
            xsd::Term::Element(head) => {
                let substitutes = [head].into_iter().chain(&self.tables[*head].substitutes);
                let concrete = substitutes.filter(|it| !self.tables[**it].is_abstract);
                let each = concrete.map(|it| Particle::once(Term::Element(declaration_id(*it))));
                Particle::group(Order::Choice, each)
            }
            xsd::Term::Wildcard(any) => {
                Particle::once(Term::Element(self.wildcard(DeclarationKind::Element, any)))
            }
        };
        let (least, most) = (source.min as usize, source.max.map(|it| it as usize));
        particle.repeated(Occurs { least, most })
    }

    fn attribute(&mut self, attribute: &'t xsd::Attribute) -> Particle {
        let preset = attribute.preset.as_deref();
        let key = (attribute.name, attribute.type_id, preset.map(|it| (&*it.value.text, it.fixed)));
        let id = self.attributes.entry(key).or_insert_with(|| {
            let (namespace, local) = self.tables.name(attribute.name);
            self.structure.declare(Declaration {
                type_id: Some(type_id(attribute.type_id)),
                preset: preset.cloned(),
                ..Declaration::new(DeclarationKind::Attribute, Some(namespace), local)
            })
        });
        Particle::attribute(*id, attribute.required)
    }

    fn wildcard(&mut self, kind: DeclarationKind, any: &xsd::Wildcard) -> DeclarationId {
        self.structure.declare(Declaration::of_any_name(kind, Wildcard::Namespaces(any.clone())))
    }
}

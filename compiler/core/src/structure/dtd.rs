//! The structure of a DTD. Each element has a type of its own.

use std::collections::HashMap;
use std::rc::Rc;

use checkxml_runtime_core::dtd::{self, Attribute, AttributeDefault, AttributeType, Dtd};
use checkxml_runtime_core::schema::xsd::{Builtin, Facets, Literal, Preset};

use super::{
    Content, Declaration, DeclarationId, DeclarationKind, Language, Occurs, Order, Particle,
    SimpleType, Structure, Term, Type, TypeId, ValueType, Variety,
};

pub fn structure(dtd: &Dtd) -> Structure {
    let mut builder = Builder {
        dtd,
        structure: Structure::new(Language::Dtd),
        elements: HashMap::new(),
        has_default_namespace: dtd.elements().any(|it| dtd.attribute(&it.name, "xmlns").is_some()),
    };
    let declared: Vec<_> = dtd.elements().map(|it| builder.element(&it.name)).collect();
    for (element, id) in dtd.elements().zip(&declared) {
        let attributes = dtd.attributes(&element.name);
        let attributes = attributes.map(|it| builder.attribute(it.0, &element.name)).collect();
        let content = builder.content(&element.content);
        let Structure { declarations, types, .. } = &mut builder.structure;
        declarations[id.0].type_id = Some(TypeId(types.len()));
        types.push(Type { attributes, content, ..Type::default() });
    }
    builder.structure.roots =
        dtd.doctype.as_ref().map_or(declared, |it| vec![builder.element(&it.name)]);
    builder.structure
}

struct Builder<'d> {
    dtd: &'d Dtd,
    structure: Structure,
    elements: HashMap<&'d str, DeclarationId>,
    /// Whether any element may declare a namespace for names with no prefix.
    has_default_namespace: bool,
}

impl<'d> Builder<'d> {
    fn element(&mut self, name: &'d str) -> DeclarationId {
        if let Some(known) = self.elements.get(name) {
            return *known;
        }
        let id = self.structure.declare(self.declaration(DeclarationKind::Element, name, name));
        self.elements.insert(name, id);
        id
    }

    fn attribute(&mut self, attribute: &Attribute, element: &str) -> Particle {
        let fixed = matches!(attribute.default, AttributeDefault::Fixed(_));
        let declaration = Declaration {
            type_id: Some(self.structure.define(value_type(&attribute.kind))),
            preset: attribute.default.value().map(|it| Preset { value: literal(it), fixed }),
            ..self.declaration(DeclarationKind::Attribute, &attribute.name, element)
        };
        let is_required = attribute.default == AttributeDefault::Required;
        Particle::attribute(self.structure.declare(declaration), is_required)
    }

    /// The namespace is known where the DTD leaves a document no choice.
    fn declaration(&self, kind: DeclarationKind, written: &str, element: &str) -> Declaration {
        let fixed = |attribute: &str| match &self.dtd.attribute(element, attribute)?.0.default {
            AttributeDefault::Fixed(uri) => Some(uri.as_str()),
            _ => None,
        };
        let (namespace, local) = match written.split_once(':') {
            Some(("xml", local)) => (Some(roxmltree::NS_XML_URI), local),
            Some((prefix, local)) => (fixed(&format!("xmlns:{prefix}")), local),
            None if kind == DeclarationKind::Element && self.has_default_namespace => {
                (fixed("xmlns"), written)
            }
            None => (Some(""), written),
        };
        Declaration { name: written.into(), ..Declaration::new(kind, namespace, local) }
    }

    fn content(&mut self, content: &'d dtd::Content) -> Content {
        match content {
            dtd::Content::Empty => Content::Empty,
            dtd::Content::Any => Content::Any,
            dtd::Content::Mixed { names, .. } if names.is_empty() => {
                Content::Value(ValueType::Text)
            }
            dtd::Content::Mixed { names, .. } => {
                let each = names.iter().map(|it| Particle::once(Term::Element(self.element(it))));
                let particle = Particle::group(Order::Choice, each).repeated(Occurs::ANY);
                Content::Model { particle, is_mixed: true }
            }
            dtd::Content::Children(particle) => {
                Content::Model { particle: self.particle(particle), is_mixed: false }
            }
        }
    }

    fn particle(&mut self, source: &'d dtd::Particle) -> Particle {
        let members = source.term.parts().iter().map(|it| self.particle(it));
        let particle = match &source.term {
            dtd::Term::Name(name) => Particle::once(Term::Element(self.element(name))),
            dtd::Term::Sequence(_) => Particle::group(Order::Sequence, members),
            dtd::Term::Choice(_) => Particle::group(Order::Choice, members),
        };
        let least = usize::from(!source.occurs.is_optional());
        particle.repeated(Occurs { least, most: (!source.occurs.repeats()).then_some(1) })
    }
}

fn value_type(kind: &AttributeType) -> ValueType {
    let atomic = |builtin| SimpleType::unrestricted(Variety::Atomic(builtin));
    let list = |builtin| SimpleType::unrestricted(Variety::List(atomic(builtin)));
    ValueType::Simple(match kind {
        AttributeType::Cdata => return ValueType::Text,
        AttributeType::Id => atomic(Builtin::Id),
        AttributeType::Idref => atomic(Builtin::IdRef),
        AttributeType::Idrefs => list(Builtin::IdRef),
        AttributeType::Entity => atomic(Builtin::Entity),
        AttributeType::Entities => list(Builtin::Entity),
        AttributeType::Nmtoken => atomic(Builtin::NameToken),
        AttributeType::Nmtokens => list(Builtin::NameToken),
        AttributeType::Notation(names) | AttributeType::Enumeration(names) => {
            let enumeration = names.iter().map(|it| literal(it)).collect();
            let facets = Facets { enumeration, ..Facets::default() };
            Rc::new(SimpleType { variety: Variety::Atomic(Builtin::NameToken), facets })
        }
    })
}

fn literal(text: &str) -> Literal {
    Literal { text: text.to_owned(), prefixes: Vec::new() }
}

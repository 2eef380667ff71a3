//! The words for one element or attribute: its name, its value, and the notes under it.

use std::collections::HashMap;

use checkxml_runtime_core::schema::rng::NameTest;
use checkxml_runtime_core::schema::xsd::{self, Constraint, Process, Role};

use super::values::{content, preset};
use super::{code, namespace, quoted, term};
use crate::review::Phrase;
use crate::structure::{
    Alternative, Content, Declaration, Language, Structure, Term, Type, TypeId, Wildcard,
};

/// A structure, with the types that read the same taken as one. UBL has one for each of its amounts.
pub struct Declarations<'s> {
    pub structure: &'s Structure,
    /// By type: its furthest ancestor that reads the same.
    alike: HashMap<TypeId, TypeId>,
}

impl<'s> Declarations<'s> {
    pub fn new(structure: &'s Structure) -> Self {
        let mut declarations = Self { structure, alike: HashMap::new() };
        let words = |id: TypeId, it: &Type| {
            let attributes = it.attributes.iter().map(|particle| match particle.term {
                Term::Attribute(id) => {
                    Some((particle.occurs, declarations.attribute(&structure[id])))
                }
                _ => None,
            });
            (id, (Vec::from_iter(attributes), content(&it.content, structure.language)))
        };
        let has_value = |it: &Type| it.is_complex && matches!(it.content, Content::Value(_));
        let leaves = structure.types().filter(|it| has_value(it.1));
        let leaves: HashMap<TypeId, _> = leaves.map(|(id, it)| words(id, it)).collect();
        let same_base =
            |id: &TypeId| structure[*id].base.filter(|base| leaves.get(base) == leaves.get(id));
        let furthest = |id| Some((id, std::iter::successors(Some(id), same_base).last()?));
        declarations.alike = leaves.keys().copied().filter_map(furthest).collect();
        declarations
    }

    /// The type under which the element's content is told.
    pub fn type_of(&self, element: &Declaration) -> Option<TypeId> {
        element.type_id.map(|id| self.alike(id))
    }

    /// The complex types that `xsi:type` may name in place of another, if they read differently.
    pub fn variants(&self, element: &'s Declaration) -> impl Iterator<Item = (&'s str, TypeId)> {
        let own = self.type_of(element).filter(|id| self.structure[*id].is_complex);
        let differs = move |id: &&TypeId| own.is_some_and(|own| self.alike(**id) != own);
        let named = |id: &TypeId| Some((self.structure[*id].name.as_deref()?, *id));
        element.variants.iter().filter(differs).filter_map(named)
    }

    /// A DTD knows only how names are written, so no namespace is told for it.
    pub fn namespace(&self, element: &'s Declaration) -> Option<&'s str> {
        element.namespace.as_deref().filter(|_| self.structure.language != Language::Dtd)
    }

    /// Its name and its value.
    pub fn attribute(&self, attribute: &Declaration) -> (Phrase, Phrase) {
        let structure = self.structure;
        let value =
            attribute.type_id.and_then(|id| content(&structure[id].content, structure.language));
        let preset = attribute.preset.as_ref().map(|it| preset(&it.value.text, it.fixed));
        (name(attribute), value.unwrap_or_default().then(preset.unwrap_or_default()))
    }

    /// Whole sentences.
    pub fn notes(&self, element: &Declaration) -> Vec<Phrase> {
        let mut notes = Vec::from_iter(element.preset.as_ref().map(|it| {
            let lead =
                if it.fixed { "Its value is always " } else { "If it is empty, its value is " };
            Phrase::from(lead).then(quoted(&it.value.text)).then(".")
        }));
        if element.is_nillable {
            notes.push("It may instead be marked as nil, and then holds nothing.".into());
        }
        notes.extend(match element.type_id {
            Some(id) if self.structure[id].is_abstract => {
                Some("Its type is abstract, so it must declare one that is derived from it.".into())
            }
            None if element.wildcard.is_none() => {
                Some("The DTD does not declare it, so a document that has it is invalid.".into())
            }
            _ => None,
        });
        notes.extend(element.alternatives.iter().enumerate().map(|it| self.alternative(it)));
        let assertions = element.type_id.iter().flat_map(|id| &self.structure[*id].assertions);
        notes
            .extend(assertions.map(|it| Phrase::from("It must satisfy ").then(code(it)).then(".")));
        notes.extend(element.constraints.iter().map(|id| self.constraint(&self.structure[*id])));
        notes
    }

    fn alike(&self, id: TypeId) -> TypeId {
        self.alike.get(&id).copied().unwrap_or(id)
    }

    fn alternative(&self, (index, alternative): (usize, &Alternative)) -> Phrase {
        let condition = match (index, &alternative.test) {
            (0, None) => Phrase::from("In every case"),
            (_, None) => Phrase::from("Otherwise"),
            (0, Some(test)) => Phrase::from("Where ").then(code(test)),
            (_, Some(test)) => Phrase::from("Otherwise, where ").then(code(test)),
        };
        condition.then(match alternative.type_id.map(|id| &self.structure[id].name) {
            None => Phrase::from(", it is not allowed."),
            Some(Some(name)) => {
                Phrase::from(", the type ").then(term(name)).then(" applies instead.")
            }
            Some(None) => ", a type that the schema defines on the spot applies instead.".into(),
        })
    }

    fn constraint(&self, constraint: &Constraint) -> Phrase {
        let fields = |it: &Constraint| {
            Phrase::listing(it.fields.iter().map(|it| code(&it.written)), " and ")
        };
        let (items, own) = (code(&constraint.selector.written), fields(constraint));
        let within = Phrase::from("Within it, ");
        let sentence = match constraint.role {
            Role::Unique => within.then("no two ").then(items).then(" have the same ").then(own),
            Role::Key => within
                .then("each ")
                .then(items)
                .then(" has ")
                .then(own)
                .then(", and no two have the same"),
            Role::Reference(key) => {
                let key = &self.structure[key];
                let subject = within.then("where ").then(items).then(" has ").then(own);
                subject
                    .then(", some ")
                    .then(code(&key.selector.written))
                    .then(" has the same as its ")
                    .then(fields(key))
            }
        };
        sentence.then(".")
    }
}

/// For a wildcard, the words that follow "element" or "attribute".
pub fn name(declaration: &Declaration) -> Phrase {
    match &declaration.wildcard {
        None => term(&declaration.name),
        Some(Wildcard::Namespaces(any)) => Phrase::from("of any name").then(namespaces(any)),
        Some(Wildcard::NameClass(class)) => name_class(class),
    }
}

/// What follows "element of any name" or "any other attribute".
pub fn namespaces(any: &xsd::Wildcard) -> Phrase {
    let places = |last| Phrase::listing(any.namespaces.iter().map(|it| namespace(it)), last);
    let place = match (any.except, any.namespaces.is_empty()) {
        (true, false) if any.namespaces.iter().any(String::is_empty) => {
            let others = any.namespaces.iter().filter(|it| !it.is_empty()).map(|it| code(it));
            let lead = if any.namespaces.len() > 1 {
                " in a namespace other than "
            } else {
                " in a namespace"
            };
            Phrase::from(lead).then(Phrase::listing(others, " and "))
        }
        (true, true) => Phrase::default(),
        (true, false) => Phrase::from(" outside ").then(places(" and ")),
        (false, true) => Phrase::from(" from an empty list of namespaces"),
        (false, false) => Phrase::from(" in ").then(places(" or in ")),
    };
    let spared = (any.not_names.iter().map(|it| term(&it.1)))
        .chain(any.not_defined.then(|| "one that the schema declares".into()))
        .chain(any.not_siblings.then(|| "one that is named here".into()));
    let place = match Vec::from_iter(spared) {
        none if none.is_empty() => place,
        spared => place.then(" (but not ").then(Phrase::listing(spared, " or ")).then(")"),
    };
    place.then(match any.process {
        Process::Strict => ", which the schema must declare",
        Process::Lax => ", checked only where the schema declares the name",
        Process::Skip => ", not checked any further",
    })
}

fn name_class(test: &NameTest) -> Phrase {
    let (phrase, except) = match test {
        NameTest::Exact(_, name) => return term(name),
        NameTest::Within(uri, except) => {
            (Phrase::from("of any name in ").then(namespace(uri)), except)
        }
        NameTest::Any(except) => (Phrase::from("of any name"), except),
    };
    let spared = |test: &NameTest| {
        Phrase::from(if test.exact().is_some() { "" } else { "one " }).then(name_class(test))
    };
    match except.is_empty() {
        true => phrase,
        false => phrase
            .then(" (but not ")
            .then(Phrase::listing(except.iter().map(spared), " or "))
            .then(")"),
    }
}

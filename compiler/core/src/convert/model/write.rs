//! From a DTD to its model.

use checkxml_runtime_core::dtd::{
    Attribute, AttributeDefault, AttributeType, Content, Declaration, Dtd, Entity, EntityValue,
    ExternalId, Item, Particle, Term,
};

use super::OCCURS;
use crate::convert::markup::Tag;
use crate::convert::some_of;

/// Every declaration in its order, those that an earlier one overrides too. `root` comes before
/// the name in the DOCTYPE.
pub fn write(dtd: &Dtd, root: Option<&str>) -> String {
    let declarations = dtd.items().iter().map(|item| declaration(&item.declaration));
    let doctype = dtd.doctype.as_ref();
    let mut model = Tag::new("dtd").maybe("root", root.or(doctype.map(|it| it.name.as_str())));
    if let Some(id) = doctype.and_then(|it| it.external_id.as_ref()) {
        model = external(model, id);
    }
    model.children(declarations).document()
}

/// What changes its meaning once the DTD's files are one.
pub fn notes(dtd: &Dtd) -> Vec<String> {
    let home = dtd.files.first().and_then(|file| file.parent());
    let is_relative = |system: &String| !system.starts_with('/') && !system.contains(':');
    let moved = dtd.items().iter().filter_map(|Item { declaration, place }| match declaration {
        Declaration::Entity(Entity {
            name,
            value: EntityValue::External(id) | EntityValue::Unparsed { id, .. },
        }) if id.system.as_ref().is_some_and(is_relative) && dtd.file(*place).parent() != home => {
            Some(name)
        }
        _ => None,
    });
    let moved: Vec<_> = moved.collect();
    Vec::from_iter((!moved.is_empty()).then(|| {
        format!(
            "these entities name a file relative to a module in another folder, which the model \
             does not record: {}",
            some_of(&moved)
        )
    }))
}

fn declaration(declaration: &Declaration) -> Tag {
    match declaration {
        Declaration::Element(element) => {
            Tag::new("element").with("name", &element.name).child(content(&element.content))
        }
        Declaration::Attributes(list) => Tag::new("attributes")
            .with("element", &list.element)
            .children(list.attributes.iter().map(attribute)),
        Declaration::Entity(it) => entity(Tag::new("entity"), it),
        Declaration::ParameterEntity(it) => entity(Tag::new("parameter-entity"), it),
        Declaration::Notation(it) => external(Tag::new("notation").with("name", &it.name), &it.id),
        Declaration::Comment(text) => Tag::new("comment").text(text),
        Declaration::Instruction { target, data } => {
            Tag::new("instruction").with("target", target).text(data)
        }
    }
}

fn content(content: &Content) -> Tag {
    match content {
        Content::Empty => Tag::new("empty"),
        Content::Any => Tag::new("any"),
        Content::Mixed { names, starred: false } if names.is_empty() => Tag::new("text"),
        Content::Mixed { names, .. } => {
            Tag::new("mixed").children(names.iter().map(|it| Tag::new("child").with("name", it)))
        }
        Content::Children(model) => particle(model),
    }
}

fn particle(Particle { term, occurs }: &Particle) -> Tag {
    let tag = match term {
        Term::Name(name) => Tag::new("child").with("name", name),
        Term::Sequence(parts) => Tag::new("sequence").children(parts.iter().map(particle)),
        Term::Choice(parts) => Tag::new("choice").children(parts.iter().map(particle)),
    };
    tag.maybe("occurs", OCCURS.iter().find(|(_, it)| it == occurs).map(|(word, _)| *word))
}

fn attribute(Attribute { name, kind, default }: &Attribute) -> Tag {
    let (kind, tokens) = match kind {
        AttributeType::Notation(tokens) => ("NOTATION".to_owned(), &tokens[..]),
        AttributeType::Enumeration(tokens) => ("enumeration".to_owned(), &tokens[..]),
        plain => (plain.to_string(), &[][..]),
    };
    let usage = match default {
        AttributeDefault::Required => "required",
        AttributeDefault::Implied => "implied",
        AttributeDefault::Fixed(_) => "fixed",
        AttributeDefault::Value(_) => "default",
    };
    Tag::new("attribute")
        .with("name", name)
        .with("type", &kind)
        .with("use", usage)
        .maybe("value", default.value())
        .children(tokens.iter().map(|token| Tag::new("token").with("value", token)))
}

fn entity(tag: Tag, Entity { name, value }: &Entity) -> Tag {
    let tag = tag.with("name", name);
    match value {
        EntityValue::Internal(text) => tag.with("value", text),
        EntityValue::External(id) => external(tag, id),
        EntityValue::Unparsed { id, notation } => external(tag, id).with("notation", notation),
    }
}

fn external(tag: Tag, id: &ExternalId) -> Tag {
    tag.maybe("public", id.public.as_deref()).maybe("system", id.system.as_deref())
}

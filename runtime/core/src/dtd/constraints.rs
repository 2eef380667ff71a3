//! The validity constraints on declarations, and on the form of attributes' values.

use foldhash::{HashMap, HashSet};

use super::{Attribute, AttributeType, Content, Declaration, Dtd, EntityValue};
use crate::base::characters::{continues_name, is_name};
use crate::base::content::{marked, quoted};

/// Each broken constraint, as the index of its item and a message.
pub fn broken(dtd: &Dtd) -> impl Iterator<Item = (usize, String)> {
    let mut seen = Seen::default();
    dtd.items().iter().enumerate().flat_map(move |(index, item)| {
        let faults = match &item.declaration {
            Declaration::Attributes(list) => {
                let fault = |attribute| seen.attribute(dtd, &list.element, attribute);
                list.attributes.iter().filter_map(fault).collect()
            }
            other => Vec::from_iter(seen.declaration(dtd, other)),
        };
        faults.into_iter().map(move |fault| (index, fault))
    })
}

#[derive(Default)]
struct Seen<'d> {
    elements: HashSet<&'d str>,
    notations: HashSet<&'d str>,
    /// For each element, its first attribute of the type ID, and of the type NOTATION.
    ids: HashMap<&'d str, &'d str>,
    notation_attributes: HashMap<&'d str, &'d str>,
}

impl<'d> Seen<'d> {
    fn declaration(&mut self, dtd: &Dtd, declaration: &'d Declaration) -> Option<String> {
        let twice = |what, name: &str| format!("the {what} `{name}` is declared twice: remove one");
        match declaration {
            Declaration::Element(element) if !self.elements.insert(&element.name) => {
                Some(twice("element", &element.name))
            }
            Declaration::Element(element) => {
                let Content::Mixed { names, .. } = &element.content else { return None };
                let name = repeated(names)?;
                Some(format!("the model of `{}` lists `{name}` twice: remove one", element.name))
            }
            Declaration::Notation(notation) if !self.notations.insert(&notation.name) => {
                Some(twice("notation", &marked(&notation.name)))
            }
            Declaration::Entity(entity) => {
                let EntityValue::Unparsed { notation, .. } = &entity.value else { return None };
                let fault = undeclared_notation(dtd, notation)?;
                Some(format!("the entity `{}` {fault}", marked(&entity.name)))
            }
            _ => None,
        }
    }

    fn attribute(&mut self, dtd: &Dtd, element: &'d str, it: &'d Attribute) -> Option<String> {
        let fault = self.rival(dtd, element, it).or_else(|| attribute_fault(dtd, element, it))?;
        Some(format!("the attribute `{}` of `{element}` {fault}", it.name))
    }

    /// An element can have only one ID and one NOTATION.
    fn rival(&mut self, dtd: &Dtd, element: &'d str, attribute: &'d Attribute) -> Option<String> {
        let (firsts, kind) = match attribute.kind {
            AttributeType::Id => (&mut self.ids, "ID"),
            AttributeType::Notation(_) => (&mut self.notation_attributes, "NOTATION"),
            _ => return None,
        };
        dtd.attribute(element, &attribute.name).filter(|(binding, _)| *binding == attribute)?;
        let first = *firsts.entry(element).or_insert(&attribute.name);
        (first != attribute.name)
            .then(|| format!("is a second {kind}, beside `{first}`: give one of them another type"))
    }
}

/// Words that follow the attribute's name.
fn attribute_fault(dtd: &Dtd, element: &str, attribute: &Attribute) -> Option<String> {
    let kind = &attribute.kind;
    if let AttributeType::Notation(names) | AttributeType::Enumeration(names) = kind
        && let Some(name) = repeated(names)
    {
        return Some(format!("lists `{}` twice: remove one", marked(name)));
    }
    if let AttributeType::Notation(names) = kind {
        if dtd.element(element).is_some_and(|(it, _)| it.content == Content::Empty) {
            return Some(
                "is a NOTATION, which an EMPTY element cannot have: list its values".into(),
            );
        }
        if let Some(fault) = names.iter().find_map(|name| undeclared_notation(dtd, name)) {
            return Some(fault);
        }
    }
    let default = attribute.default.value()?;
    if *kind == AttributeType::Id {
        return Some("is an ID, which cannot have a default: write #IMPLIED or #REQUIRED".into());
    }
    (!kind.admits(default))
        .then(|| format!("has the default {}, but must be {}", quoted(default), kind.description()))
}

fn undeclared_notation(dtd: &Dtd, name: &str) -> Option<String> {
    dtd.notation(name).is_none().then(|| {
        let name = marked(name);
        format!("names the notation `{name}`, which is not declared: add <!NOTATION {name} SYSTEM \"…\">")
    })
}

fn repeated(names: &[String]) -> Option<&String> {
    let mut seen = HashSet::default();
    names.iter().find(|name| !seen.insert(*name))
}

impl AttributeType {
    /// Whether a normalised value has the form that this type demands.
    pub fn admits(&self, value: &str) -> bool {
        let is_name_token = |word: &str| !word.is_empty() && word.chars().all(continues_name);
        match self {
            Self::Cdata => true,
            Self::Id | Self::Idref | Self::Entity => is_name(value),
            Self::Idrefs | Self::Entities => value.split(' ').all(is_name),
            Self::Nmtoken => is_name_token(value),
            Self::Nmtokens => value.split(' ').all(is_name_token),
            Self::Notation(names) | Self::Enumeration(names) => names.iter().any(|it| it == value),
        }
    }

    /// Words that follow "must be".
    pub fn description(&self) -> String {
        const NAME: &str = "a name that starts with a letter or `_` and has no spaces";
        const WORD: &str = "a word of letters, digits, `.`, `-`, `_` and `:`";
        match self {
            Self::Cdata => "any text".into(),
            Self::Id | Self::Idref | Self::Entity => NAME.into(),
            Self::Idrefs | Self::Entities => format!("a list of one item or more, each {NAME}"),
            Self::Nmtoken => WORD.into(),
            Self::Nmtokens => format!("a list of one item or more, each {WORD}"),
            Self::Notation(names) | Self::Enumeration(names) => {
                format!("one of ({})", marked(&names.join(" | ")))
            }
        }
    }
}

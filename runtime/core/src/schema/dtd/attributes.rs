//! An element's attributes.

use std::borrow::Cow;

use super::Walk;
use super::tag::StartTag;
use crate::base::content::quoted;
use crate::document::{Node, Origin};
use crate::dtd::{Attribute, AttributeDefault, AttributeType};
use crate::schema::wording::{self, joined, resembles, subject};
use crate::value::datatype::Builtin;

/// An attribute of the document.
struct Given<'a> {
    name: &'a str,
    value: Cow<'a, str>,
    /// For the declaration of a namespace, its element.
    node: Node<'a>,
}

impl<'a> Walk<'_, 'a> {
    pub(super) fn attributes(
        &mut self,
        element: Node<'a>,
        tag: &StartTag<'a>,
        required: &[&Attribute],
    ) {
        let given = || {
            let plain = element.attributes();
            let plain =
                plain.map(|node| Given { name: node.written_name(), value: node.text(), node });
            let namespaces = tag.namespace_declarations();
            plain.chain(namespaces.map(|(name, uri)| Given {
                name,
                value: uri.into(),
                node: element,
            }))
        };
        let (owner, mut forbidden, mut required_given) = (element.written_name(), Vec::new(), 0);
        for attribute in given() {
            match self.dtd.attribute(owner, attribute.name) {
                Some((declared, _)) => {
                    required_given += usize::from(declared.default == AttributeDefault::Required);
                    self.attribute(element, &attribute, declared);
                    self.standalone(element, attribute.node);
                }
                None => forbidden.push(attribute),
            }
        }
        if required_given < required.len() || !forbidden.is_empty() {
            let names: foldhash::HashSet<&str> = given().map(|it| it.name).collect();
            let declared = self.dtd.attributes(owner).map(|(attribute, _)| attribute);
            let absent: Vec<_> = declared.filter(|it| !names.contains(&*it.name)).collect();
            self.wrong_names(element, &forbidden, &absent);
        }
    }

    fn wrong_names(&mut self, element: Node<'a>, forbidden: &[Given<'a>], absent: &[&Attribute]) {
        let mut missing = absent.to_vec();
        missing.retain(|it| it.default == AttributeDefault::Required);
        let shown = |attribute: &&Attribute| format!("`{}`", attribute.name);
        for Given { name, value, node } in forbidden {
            // A misspelt attribute is one fault, not one too many and one too few.
            let meant = absent.iter().copied().find(|it| resembles(name, &it.name));
            missing.retain(|it| Some(*it) != meant);
            self.ids.excuse_text(value);
            let message = if *node == element {
                let help = "a DTD must declare it like any other";
                format!("the attribute `{name}` is not allowed on {}: {help}", subject(element))
            } else {
                let options = if meant.is_some() { meant.as_slice() } else { absent };
                wording::unexpected_attribute(element, *node, options.iter().map(shown).collect())
            };
            (self.report)(*node, message);
        }
        for attribute in &missing {
            (self.report)(element, wording::missing_attribute(element, &shown(attribute)));
        }
    }

    fn attribute(&mut self, element: Node<'a>, given: &Given<'a>, declared: &Attribute) {
        // The reader has followed the document's own DOCTYPE, which may give another type.
        let value = match declared.kind != AttributeType::Cdata && given.value.contains(' ') {
            true => declared.kind.normalise(&given.value).into(),
            false => Cow::from(&*given.value),
        };
        if let Some(demand) = self.demand(declared, &value) {
            self.ids.excuse_text(&value);
            let found = if value.is_empty() { "empty".into() } else { quoted(&value) };
            let subject = format!("the attribute `{}` of {}", given.name, subject(element));
            return (self.report)(
                given.node,
                format!("{subject} is {found}, but must be {demand}"),
            );
        }
        let role = match declared.kind {
            AttributeType::Id => Builtin::Id,
            AttributeType::Idref | AttributeType::Idrefs => Builtin::IdRef,
            AttributeType::Entity | AttributeType::Entities => Builtin::Entity,
            _ => return,
        };
        value.split(' ').for_each(|word| self.ids.note(given.node, role, word, self.report));
    }

    /// Words that follow "must be", if `value` is not that.
    fn demand(&self, declared: &Attribute, value: &str) -> Option<String> {
        match (&declared.default, &declared.kind) {
            (AttributeDefault::Fixed(fixed), _) if fixed != value => Some(self.value(fixed)),
            (_, kind) if kind.admits(value) => None,
            (_, AttributeType::Notation(values) | AttributeType::Enumeration(values)) => {
                let allowed = values.iter().map(|it| &**it).filter(|_| values.len() > 1);
                let listed = joined(values.iter().map(|it| self.value(it)), "or");
                Some(listed + &wording::did_you_mean(value, allowed))
            }
            (_, kind) => Some(kind.description()),
        }
    }

    fn standalone(&mut self, element: Node<'a>, attribute: Node<'a>) {
        if !self.claims_to_stand_alone() || attribute == element {
            return;
        }
        let (owner, name) = (element.written_name(), attribute.written_name());
        let binding = self.tree.dtds().find_map(|dtd| dtd.attribute(owner, name));
        let reliance = match attribute.origin() {
            Origin::Default => "gets its value from an external DTD",
            Origin::Normalised => "loses spaces because of an external DTD",
            Origin::Written | Origin::Entity => return,
        };
        if binding.is_some_and(|(_, place)| place.external) {
            self.not_standalone(attribute, reliance);
        }
    }
}

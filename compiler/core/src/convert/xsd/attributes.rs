//! Writes an element's attributes.

use std::collections::{BTreeSet, HashSet};

use checkxml_runtime_core::dtd::{Attribute, AttributeDefault, AttributeType};

use super::gaps::Gap;
use super::namespaces::{Expanded, INSTANCE, declared_prefix};
use super::{Error, Writer};
use crate::convert::markup::Tag;

impl<'d> Writer<'d> {
    /// For the type of `element`, which is in `file`.
    pub(super) fn attributes(&mut self, element: &'d str, file: usize) -> Result<Vec<Tag>, Error> {
        let (mut tags, mut wildcards) = (Vec::new(), BTreeSet::new());
        let (mut seen, mut has_id) = (HashSet::new(), false);
        for (attribute, _) in self.dtd.attributes(element) {
            let name = &attribute.name;
            if declared_prefix(name).is_some() {
                self.gaps.add(Gap::NamespaceDeclarations, name);
                continue;
            }
            let expanded = self.layout.namespaces.attribute(element, name)?;
            let Expanded { namespace, local } = expanded;
            let home = match namespace {
                Some("") => Some(file),
                other => other.and_then(|uri| self.layout.file_of(uri)),
            };
            match (namespace, home) {
                (Some(INSTANCE), _) => self.gaps.add(Gap::InstanceAttributes, name),
                (_, None) => {
                    let gap = if namespace.is_some() { Gap::OtherFile } else { Gap::UnknownPrefix };
                    self.gaps.add(gap, name);
                    wildcards.insert(namespace);
                }
                _ if !seen.insert(expanded) => self.gaps.add(Gap::SameName, name),
                (_, Some(home)) => {
                    let is_id = attribute.kind == AttributeType::Id;
                    let is_second_id = is_id && std::mem::replace(&mut has_id, true);
                    let tag = Tag::new("xs:attribute")
                        .with("name", local)
                        .maybe("form", (namespace != Some("")).then_some("qualified"));
                    let tag = self.attribute(tag, element, attribute, is_second_id);
                    tags.push(if home == file { tag } else { self.lend(tag, local, home, file) });
                }
            }
        }
        if !wildcards.is_empty() {
            let known: Option<Vec<&str>> = wildcards.into_iter().collect();
            let namespace = known.map_or("##other".to_owned(), |uris| uris.join(" "));
            tags.push(super::wildcard("xs:anyAttribute", &namespace));
        }
        Ok(tags)
    }

    /// Puts `attribute` in a group of the file `home`, and gives the reference to that. A global
    /// attribute would have to be the same on every element, which in a DTD it need not be.
    fn lend(&mut self, attribute: Tag, local: &str, home: usize, user: usize) -> Tag {
        self.files[user].imports.insert(home);
        let groups = &mut self.files[home].attribute_groups;
        let number = groups.iter().position(|(_, it)| *it == attribute).unwrap_or_else(|| {
            groups.push((format!("{local}.{}", groups.len() + 1), attribute));
            groups.len() - 1
        });
        Tag::new("xs:attributeGroup").with("ref", &self.layout.reference(home, &groups[number].0))
    }

    fn attribute(&mut self, tag: Tag, element: &str, it: &Attribute, is_second_id: bool) -> Tag {
        use AttributeType::{Cdata, Entities, Entity, Enumeration, Id, Idref, Idrefs, Notation};
        let name = format!("{element}/@{}", it.name);
        let gap = match it.kind {
            Id if is_second_id => Some(Gap::SecondId),
            Idref | Idrefs if self.layout.hides_ids => Some(Gap::UncheckedReferences),
            Id | Idref | Idrefs => Some(Gap::Colons),
            Entity | Entities if self.unparsed.is_empty() => Some(Gap::DocumentEntities),
            _ => None,
        };
        gap.inspect(|gap| self.gaps.add(*gap, &name));
        let list = |item: Tag| Tag::new("xs:simpleType").child(item);
        let tag = match &it.kind {
            Cdata => tag.with("type", "xs:string"),
            Id | Idref if gap != Some(Gap::Colons) => tag.with("type", "xs:Name"),
            Idrefs if gap != Some(Gap::Colons) => tag.with("type", "xs:NMTOKENS"),
            // xs:ENTITY and xs:NOTATION would need declarations that the document may not have.
            Entity if gap.is_none() => tag.child(one_of(&self.unparsed)),
            Entities if gap.is_none() => tag.child(list(
                Tag::new("xs:restriction")
                    .child(list(Tag::new("xs:list").child(one_of(&self.unparsed))))
                    .child(Tag::new("xs:minLength").with("value", "1")),
            )),
            Notation(tokens) | Enumeration(tokens) => tag.child(one_of(tokens)),
            same => tag.with("type", &format!("xs:{same}")),
        };
        match &it.default {
            AttributeDefault::Required => tag.with("use", "required"),
            AttributeDefault::Fixed(value) if self.allows(&it.kind, value) => {
                tag.with("fixed", value)
            }
            AttributeDefault::Value(value) if self.allows(&it.kind, value) => {
                tag.with("default", value)
            }
            AttributeDefault::Implied => tag,
            AttributeDefault::Fixed(_) | AttributeDefault::Value(_) => {
                self.gaps.add(Gap::Default, &name);
                tag
            }
        }
    }

    /// Whether XSD takes `value` as a default of that type.
    fn allows(&self, kind: &AttributeType, value: &str) -> bool {
        match kind {
            AttributeType::Id => false,
            AttributeType::Idref | AttributeType::Idrefs if value.contains(':') => false,
            AttributeType::Entity | AttributeType::Entities => {
                kind.admits(value) && value.split(' ').all(|name| self.unparsed.contains(&name))
            }
            _ => kind.admits(value),
        }
    }
}

fn one_of(tokens: &[impl AsRef<str>]) -> Tag {
    let values = tokens.iter().map(|it| Tag::new("xs:enumeration").with("value", it.as_ref()));
    let restriction = Tag::new("xs:restriction").with("base", "xs:NMTOKEN").children(values);
    Tag::new("xs:simpleType").child(restriction)
}

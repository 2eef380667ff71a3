//! Gathers a type's attributes from its groups and its base.

use std::collections::HashSet;

use checkxml_runtime_core::schema::xsd::{Attribute, NameId, TypeId, Wildcard};

use super::wildcards::{intersection, is_of_version_one, union};
use super::{Builder, all};
use crate::schema::xsd::XSI;
use crate::schema::xsd::error::{Checked, Error};
use crate::schema::xsd::index::{Key, Site, Space};

/// What a type and its attribute groups say.
#[derive(Default)]
pub struct Gathered<'d> {
    pub attributes: Vec<Attribute>,
    /// That of each attribute.
    pub declarations: Vec<Key<'d>>,
    pub wildcard: Option<Wildcard>,
    prohibited: Vec<NameId>,
    visited: HashSet<Key<'d>>,
    /// The groups that are being gathered.
    open: Vec<Key<'d>>,
}

impl<'d> Builder<'d, '_> {
    /// Those of the type or the attribute group that has them in `body`.
    pub(super) fn attributes(
        &mut self,
        body: Site<'d>,
        has_defaults: bool,
        base: TypeId,
        extends: bool,
    ) -> Checked<Gathered<'d>> {
        let mut own = Gathered::default();
        self.gather(body, &mut own)?;
        if has_defaults && let Some(group) = self.default_attributes(body.root())? {
            self.gather(group, &mut own)?;
        }
        let Some(complex) = self.built.tables[base].as_complex() else { return Ok(own) };
        let wildcard =
            match (own.wildcard.take(), complex.any_attribute.as_ref().filter(|_| extends)) {
                (Some(own), Some(inherited)) => Some(union(&own, inherited)),
                (own, inherited) => own.or(inherited.cloned()),
            };
        let mut whole = Gathered { wildcard, ..Gathered::default() };
        let mut repeated = None;
        for (attribute, declaration) in complex.attributes.iter().zip(&self.source(base).attributes)
        {
            match own.attributes.iter().position(|it| it.name == attribute.name) {
                Some(index) if extends && own.declarations[index] != *declaration => {
                    repeated = Some(attribute.name);
                }
                None if extends || !own.prohibited.contains(&attribute.name) => {
                    whole.attributes.push(attribute.clone());
                    whole.declarations.push(*declaration);
                }
                _ => {}
            }
        }
        if let Some(name) = repeated {
            let name = self.built.tables[name].local.clone();
            return Err(self.report(body, Error::RepeatedAttribute(&name)));
        }
        if !self.is_later() && !whole.wildcard.as_ref().is_none_or(is_of_version_one) {
            self.report(body, Error::NeedsLater("what these attribute wildcards make together"));
        }
        whole.attributes.extend(own.attributes);
        whole.declarations.extend(own.declarations);
        Ok(whole)
    }

    /// The group that the `defaultAttributes` of a `schema` element names.
    pub(super) fn default_attributes(&mut self, root: Site<'d>) -> Checked<Option<Site<'d>>> {
        let written = root.tag.get("defaultAttributes");
        written.map(|it| self.resolve(Space::AttributeGroup, root, it)).transpose()
    }

    fn gather(&mut self, holder: Site<'d>, into: &mut Gathered<'d>) -> Checked<()> {
        if into.open.contains(&holder.key()) && !self.is_later() {
            return Err(self.report(holder, Error::Circular("attribute group", holder.tag.label())));
        }
        if !into.visited.insert(holder.key()) {
            return Ok(());
        }
        let uses = all(holder.all("attribute").map(|site| Ok((site, self.attribute(site)?))))?;
        for (site, (attribute, declaration)) in uses {
            match into.attributes.iter().position(|it| it.name == attribute.name) {
                // A group cannot take an attribute away.
                _ if site.get("use") == Some("prohibited") => {
                    into.prohibited.extend(into.open.is_empty().then_some(attribute.name));
                }
                Some(index) if into.declarations[index] == declaration => {}
                Some(_) => {
                    return Err(self.report(site, Error::RepeatedAttribute(site.tag.label())));
                }
                None => {
                    into.attributes.push(attribute);
                    into.declarations.push(declaration);
                }
            }
        }
        if let Some(next) = holder.child("anyAttribute").map(|it| self.wildcard(it)) {
            into.wildcard = into.wildcard.as_ref().map(|it| intersection(it, &next)).or(Some(next));
        }
        into.open.push(holder.key());
        let groups = all(holder.all("attributeGroup").map(|reference| {
            let group = self.referred(Space::AttributeGroup, reference)?;
            self.nested(reference, |this| this.gather(group, into))
        }));
        into.open.pop();
        groups.map(drop)
    }

    /// A declaration or a use, with the key of the declaration.
    pub(super) fn attribute(&mut self, site: Site<'d>) -> Checked<(Attribute, Key<'d>)> {
        if let Some(known) = self.attributes.get(&site.key()) {
            return known.clone();
        }
        let built = self.new_attribute(site);
        self.attributes.insert(site.key(), built.clone());
        built
    }

    fn new_attribute(&mut self, site: Site<'d>) -> Checked<(Attribute, Key<'d>)> {
        let (declared, key) = match site.has("ref") {
            true => self.referred(Space::Attribute, site).and_then(|it| self.attribute(it))?,
            false => (self.declared_attribute(site)?, site.key()),
        };
        let own_preset = self.preset(site, declared.type_id);
        let has_preset = own_preset.is_some();
        let attribute = Attribute {
            required: site.get("use") == Some("required"),
            inheritable: site.truth("inheritable").unwrap_or(declared.inheritable),
            preset: own_preset.or(declared.preset.clone()),
            ..declared
        };
        if has_preset {
            self.built.presets.push((site, attribute.clone(), site.has("ref").then_some(declared)));
        }
        Ok((attribute, key))
    }

    fn declared_attribute(&mut self, site: Site<'d>) -> Checked<Attribute> {
        let name @ (uri, local) = site.own_name();
        let is_standard =
            matches!(local, "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation");
        if local == "xmlns" || uri == XSI && !is_standard {
            return Err(self.report(site, Error::ReservedAttribute(local)));
        }
        let type_id = self.type_of(site, "type").unwrap_or(Ok(self.any_simple_type()))?;
        self.variety(site, type_id)?;
        self.check_notation(site, type_id);
        let name = self.name(name);
        Ok(Attribute { name, type_id, required: false, inheritable: false, preset: None })
    }

    /// Only a list of names says which notations a value may name.
    pub(super) fn check_notation(&mut self, site: Site<'d>, type_id: TypeId) {
        if type_id == self.builtins["NOTATION"] && !self.is_later() {
            self.report(site, Error::BareNotation);
        }
    }
}

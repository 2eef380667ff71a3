//! Checks that a restriction of a complex type allows only what its base allows.

use checkxml_runtime_core::schema::xsd::automaton::may_be_empty;
use checkxml_runtime_core::schema::xsd::{
    Attribute, Block, ComplexType, Content, ElementId, Preset, TypeId, Wildcard,
};

use super::Checker;
use crate::schema::xsd::error::{Error, Widening};
use crate::schema::xsd::index::Site;

const ONLY_RESTRICTION: Block = Block { extension: true, restriction: false };

impl<'d> Checker<'_, 'd> {
    pub(super) fn restriction(&mut self, id: TypeId, base: TypeId, site: Site<'d>) {
        let tables = self.tables;
        let (Some(own), Some(wider)) = (tables[id].as_complex(), tables[base].as_complex()) else {
            return;
        };
        if tables[id].extends || base == TypeId::ANY {
            return;
        }
        let base_site = self.components.sources[base.0 as usize].site;
        let widenings = [self.content((id, own), (base, wider)), self.attributes(own, wider)];
        for widening in widenings.into_iter().filter_map(Result::err) {
            let name = base_site.map_or("", |it| it.tag.label());
            self.report(site, Error::NoRestriction(name, &widening.reason()));
        }
    }

    fn content(
        &self,
        (id, own): (TypeId, &ComplexType),
        (base, wider): (TypeId, &ComplexType),
    ) -> Result<(), Widening> {
        use Content::{Elements, Empty, Text};
        match (&own.content, &wider.content) {
            (Text(own), Text(wider)) if !self.tables.derives(*own, *wider, Block::default()) => {
                Err(Widening::Value)
            }
            (Text(_), _) | (Empty, Empty) => Ok(()),
            (Empty, Elements { particle, .. }) if may_be_empty(particle) => Ok(()),
            (Empty, _) => Err(Widening::Empty),
            (Elements { mixed: true, .. }, Empty | Elements { mixed: false, .. }) => {
                Err(Widening::Text)
            }
            (Elements { .. }, Empty) if self.takes_nothing(id) => Ok(()),
            (Elements { .. }, Empty | Text(_)) => Err(Widening::Elements),
            (Elements { particle, open: None, .. }, Elements { particle: wider, .. })
                if self.plainly_narrows(particle, wider) =>
            {
                Ok(())
            }
            (Elements { .. }, Elements { .. }) => self.is_included(id, base),
        }
    }

    fn takes_nothing(&self, id: TypeId) -> bool {
        self.automaton(id).is_some_and(|it| it.entries.is_empty() && it.open.is_none())
    }

    /// The property in which the element `own` allows more than its namesake `wider`.
    pub(super) fn wider_property(&self, own: ElementId, wider: ElementId) -> Option<&'static str> {
        let blocks_substitutes = |id: ElementId| {
            self.components.elements[id.0 as usize].0.forbids("block", "substitution")
        };
        let (a, b) = (&self.tables[own], &self.tables[wider]);
        let unblocks = b.block.extension && !a.block.extension
            || b.block.restriction && !a.block.restriction
            || blocks_substitutes(wider) && !blocks_substitutes(own);
        let keeps_constraints =
            !self.is_later() || b.constraints.iter().all(|it| a.constraints.contains(it));
        [
            (!self.tables.derives(a.type_id, b.type_id, ONLY_RESTRICTION), "type"),
            (a.nillable && !b.nillable, "`nillable`"),
            (!self.keeps_fixed(b.type_id, &a.preset, &b.preset), "fixed value"),
            (unblocks, "`block`"),
            (!keeps_constraints, "list of identity constraints"),
            (!self.has_same_alternatives(a, b), "list of alternatives"),
        ]
        .into_iter()
        .find_map(|(is_wider, property)| is_wider.then_some(property))
    }

    fn keeps_fixed(
        &self,
        id: TypeId,
        own: &Option<Box<Preset>>,
        wider: &Option<Box<Preset>>,
    ) -> bool {
        wider.as_ref().filter(|it| it.fixed).is_none_or(|fixed| {
            own.as_ref()
                .is_some_and(|it| it.fixed && self.is_same_value(id, &it.value, &fixed.value))
        })
    }

    fn attributes(&self, own: &ComplexType, wider: &ComplexType) -> Result<(), Widening> {
        let tables = self.tables;
        for attribute in &own.attributes {
            let name = tables.name(attribute.name);
            match wider.attributes.iter().find(|it| it.name == attribute.name) {
                Some(inherited) => self.narrows_attribute(attribute, inherited)?,
                None if wider.any_attribute.iter().any(|it| it.admits_attribute(name, tables)) => {}
                None => return Err(Widening::Attribute(self.name(attribute.name))),
            }
        }
        let is_kept =
            |it: &Attribute| own.attributes.iter().any(|own| own.name == it.name && own.required);
        if let Some(lost) = wider.attributes.iter().find(|it| it.required && !is_kept(it)) {
            return Err(Widening::Optional(self.name(lost.name)));
        }
        match (&own.any_attribute, &wider.any_attribute) {
            (None, _) => Ok(()),
            (Some(own), Some(wider)) if is_subset(own, wider) && own.process <= wider.process => {
                Ok(())
            }
            _ => Err(Widening::AnyAttribute),
        }
    }

    fn narrows_attribute(&self, own: &Attribute, wider: &Attribute) -> Result<(), Widening> {
        let property = if !self.tables.derives(own.type_id, wider.type_id, Block::default()) {
            "type"
        } else if !self.keeps_fixed(wider.type_id, &own.preset, &wider.preset) {
            "fixed value"
        } else if own.inheritable != wider.inheritable {
            "`inheritable`"
        } else {
            return Ok(());
        };
        Err(Widening::Declaration(format!("the attribute {}", self.name(own.name)), property))
    }
}

fn is_subset(own: &Wildcard, wider: &Wildcard) -> bool {
    let mut named = own.namespaces.iter().chain(&wider.namespaces);
    (wider.except || !own.except)
        && named.all(|it| wider.admits(it) || !own.admits(it))
        && wider.not_names.iter().all(|it| !own.admits_name((&it.0, &it.1)))
        && (own.not_defined || !wider.not_defined)
}

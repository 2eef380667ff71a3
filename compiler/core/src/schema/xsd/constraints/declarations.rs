//! Checks elements and attributes: their preset values, substitution groups, alternatives and IDs.

use checkxml_runtime_core::schema::xsd::automaton::may_be_empty;
use checkxml_runtime_core::schema::xsd::{
    Attribute, Block, Builtin, Content, ElementId, Preset, TypeId, Variety,
};

use super::Checker;
use crate::schema::xsd::error::Error;
use crate::schema::xsd::index::Site;

impl<'d> Checker<'_, 'd> {
    pub(super) fn element(&mut self, id: ElementId) {
        let (tables, elements) = (self.tables, &self.components.elements);
        let (element, (site, heads)) = (&tables[id], &elements[id.0 as usize]);
        if let Some(preset) = &element.preset {
            self.preset(*site, element.type_id, preset);
        }
        for head in heads {
            let head_site = elements[head.0 as usize].0;
            let [extension, restriction] =
                ["extension", "restriction"].map(|it| head_site.forbids("final", it));
            let barred = Block { extension, restriction };
            if !tables.derives(element.type_id, tables[*head].type_id, barred) {
                self.report(*site, Error::UnfitSubstitute(site.label(), head_site.label()));
            }
        }
        for (alternative, at) in element.alternatives.iter().zip(site.all("alternative")) {
            let own = alternative.type_id;
            if !tables.is_error(own) && !tables.derives(own, element.type_id, element.block) {
                self.report(at, Error::UnfitAlternative);
            }
        }
    }

    /// For one that has a preset value of its own. `global` is the declaration that it refers to.
    pub(super) fn attribute(
        &mut self,
        site: Site<'d>,
        own: &Attribute,
        global: &Option<Attribute>,
    ) {
        let Some(preset) = &own.preset else { return };
        self.preset(site, own.type_id, preset);
        if let Some(fixed) = global.as_ref().and_then(|it| it.preset.as_ref()).filter(|it| it.fixed)
            && !(preset.fixed && self.is_same_value(own.type_id, &preset.value, &fixed.value))
        {
            self.report(site, Error::OverridesFixed(site.label(), &fixed.value.text));
        }
    }

    fn preset(&mut self, site: Site<'d>, type_id: TypeId, preset: &Preset) {
        let what = if preset.fixed { "fixed value" } else { "default" };
        match (
            self.tables.text_type(type_id),
            self.tables[type_id].as_complex().map(|it| &it.content),
        ) {
            (Some(text), _) if self.is_id(text) && !self.is_later() => {
                self.report(site, Error::NeedsLater(&format!("a {what} for an ID")));
            }
            (Some(text), _) => self.value(site, what, text, &preset.value),
            (_, Some(Content::Elements { particle, mixed: true, .. }))
                if may_be_empty(particle) => {}
            _ => self.report(site, Error::PresetWithoutValue(what)),
        }
    }

    pub(super) fn ids(&mut self, id: TypeId, site: Site<'d>) {
        let attributes = self.tables[id].as_complex().into_iter().flat_map(|it| &it.attributes);
        if !self.is_later() && attributes.filter(|it| self.is_id(it.type_id)).count() > 1 {
            self.report(site, Error::NeedsLater("a second attribute of the type `ID`"));
        }
    }

    fn is_id(&self, id: TypeId) -> bool {
        matches!(
            self.tables[id].as_simple().map(|it| &it.variety),
            Some(Variety::Atomic(Builtin::Id))
        )
    }
}

//! Builds `xs:unique`, `xs:key` and `xs:keyref`, with their paths.

use checkxml_runtime_core::base::characters::trim;
use checkxml_runtime_core::schema::xsd::{
    Constraint, ConstraintId, NameTest, Path, Role, Selection,
};

use super::Builder;
use crate::schema::xsd::error::{Checked, Error};
use crate::schema::xsd::index::{Site, Space};
use crate::schema::xsd::syntax::is_plain_name;

impl<'d> Builder<'d, '_> {
    /// The number of the constraint that `site` defines or refers to.
    pub(super) fn constraint_id(&mut self, site: Site<'d>) -> Checked<ConstraintId> {
        let definition = self.referred(Space::Constraint, site)?;
        if definition.tag.name != site.tag.name {
            let wanted = format!("a `{}`", site.tag.name);
            return Err(self.report(site, Error::UnfitKey(site.tag.label(), &wanted)));
        }
        let (numbers, sites) = &mut self.constraints;
        Ok(ConstraintId(*numbers.entry(definition.key()).or_insert_with(|| {
            sites.push(definition);
            sites.len() as u32 - 1
        })))
    }

    /// After an error it is incomplete, and only holds its place.
    pub(super) fn constraint(&mut self, site: Site<'d>) -> Constraint {
        let role = match site.tag.get("refer") {
            Some(written) => self.key_of(site, written).map_or(Role::Unique, Role::Reference),
            None if site.tag.name == "key" => Role::Key,
            None => Role::Unique,
        };
        let selector = self.selection(site.child("selector").unwrap_or(site));
        let fields = site.all("field").map(|it| self.selection(it)).collect();
        Constraint { name: self.name(("", site.tag.label())), role, selector, fields }
    }

    fn key_of(&mut self, reference: Site<'d>, written: &'d str) -> Checked<ConstraintId> {
        let key = self.resolve(Space::Constraint, reference, written)?;
        if key.tag.name == "keyref" || key.all("field").count() != reference.all("field").count() {
            let wanted = "a `key` or a `unique` that has as many fields as this";
            return Err(self.report(reference, Error::UnfitKey(written, wanted)));
        }
        self.constraint_id(key)
    }

    fn selection(&mut self, site: Site<'d>) -> Selection {
        let written = site.tag.get("xpath").unwrap_or_default();
        let paths = written.split('|').map(|it| path(it, site)).collect::<Option<_>>();
        let paths = paths.unwrap_or_else(|| {
            self.report(site, Error::Path(written));
            Vec::new()
        });
        Selection { written: written.into(), paths }
    }
}

fn path(text: &str, site: Site<'_>) -> Option<Path> {
    let descent = trim(text).strip_prefix('.').and_then(|it| trim(it).strip_prefix("//"));
    let mut path = Path { anywhere: descent.is_some(), ..Path::default() };
    for step in descent.unwrap_or(text).split('/').map(trim) {
        // Nothing can follow an attribute.
        path.attribute.is_none().then_some(())?;
        let (axis, test) = match (step.strip_prefix('@'), step.split_once("::")) {
            _ if step == "." => continue,
            (Some(test), _) => ("attribute", test),
            (_, parts) => parts.unwrap_or(("child", step)),
        };
        match trim(axis) {
            "child" => path.steps.push(name_test(trim(test), site.xpath_namespace(), site)?),
            "attribute" if site.tag.name == "field" => {
                path.attribute = Some(name_test(trim(test), "", site)?);
            }
            _ => return None,
        }
    }
    Some(path)
}

/// `default` is the namespace of a name without a prefix.
fn name_test(text: &str, default: &str, site: Site<'_>) -> Option<NameTest> {
    let (namespace, local) = match text.split_once(':') {
        Some((prefix, local)) => {
            (Some(site.tag.namespace(prefix).filter(|_| !prefix.is_empty())?), local)
        }
        None => ((text != "*").then_some(default), text),
    };
    (local == "*" || is_plain_name(local)).then(|| NameTest {
        namespace: namespace.map(Into::into),
        local: (local != "*").then(|| local.into()),
    })
}

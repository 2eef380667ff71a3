//! The constraints on schemas that need finished tables: those on values, on derivation and on
//! content models.

mod ambiguity;
mod declarations;
mod facets;
mod inclusion;
mod restriction;

use std::cmp::Ordering;
use std::sync::Arc;

use checkxml_runtime_core::schema::xsd::automaton::Automaton;
use checkxml_runtime_core::schema::xsd::{
    Content, Definition, ElementId, Literal, NameId, Tables, TypeId, Version, Xsd,
};

use super::TestSource;
use super::components::Components;
use super::error::{Error, Problems};
use super::index::Site;

/// Gives the schema without the components that no document can reach.
pub fn check(mut components: Components<'_>, problems: &mut Problems) -> (Xsd, Vec<TestSource>) {
    let xsd = Xsd::new(std::mem::take(&mut components.tables));
    let mut checker = Checker { xsd: &xsd, tables: &xsd.tables, components: &components, problems };
    for (id, source) in (0..).map(TypeId).zip(&components.sources) {
        let (Some(site), Some(base)) = (source.site, xsd.tables[id].base) else { continue };
        match &xsd.tables[id].definition {
            Definition::Simple(_) => checker.facets(id, base),
            Definition::Complex(_) => {
                checker.content_model(id, site);
                checker.restriction(id, base, site);
                checker.ids(id, site);
            }
        }
    }
    (0..).map(ElementId).take(components.elements.len()).for_each(|id| checker.element(id));
    components.presets.iter().for_each(|(site, own, global)| checker.attribute(*site, own, global));

    let tables = Arc::clone(&xsd.tables);
    drop(xsd);
    let mut tables = Arc::into_inner(tables).unwrap_or_default();
    let [names, types, elements, constraints] = components.reachable;
    tables.names.truncate(names);
    tables.types.truncate(types);
    tables.elements.truncate(elements);
    tables.constraints.truncate(constraints);
    (Xsd::new(tables), components.tests)
}

struct Checker<'c, 'd> {
    xsd: &'c Xsd,
    tables: &'c Tables,
    components: &'c Components<'d>,
    problems: &'c mut Problems,
}

impl<'c, 'd> Checker<'c, 'd> {
    fn automaton(&self, id: TypeId) -> Option<&'c Automaton> {
        match &self.tables[id].as_complex()?.content {
            Content::Elements { particle, open, .. } => {
                Some(self.xsd.automaton(id, particle, open.as_deref()))
            }
            _ => None,
        }
    }

    /// Whether two texts are the same value of an element or an attribute of the type `id`.
    fn is_same_value(&self, id: TypeId, a: &Literal, b: &Literal) -> bool {
        let order = self.tables.text_type(id).and_then(|id| self.xsd.compare(id, a, b));
        order.map_or(a.text == b.text, Ordering::is_eq)
    }

    /// Reports a value that is not of the simple type `id`.
    fn value(&mut self, at: Site<'d>, what: &str, id: TypeId, literal: &Literal) {
        if let Some(demand) = self.xsd.demand_on(id, literal) {
            self.report(at, Error::InvalidValue(what, &literal.text, &demand));
        }
    }

    /// In backticks.
    fn name(&self, id: NameId) -> String {
        format!("`{}`", self.tables[id].local)
    }

    fn is_later(&self) -> bool {
        self.tables.version == Version::V1_1
    }

    fn report(&mut self, at: Site<'d>, error: Error<'_>) {
        self.problems.report(at.place, error);
    }
}

//! Builds simple types, each with the facets that it inherits.

use checkxml_runtime_core::schema::xsd::{
    Bound, Builtin, Definition, Facets, SimpleType, Type, TypeId, Variety, WhiteSpace,
};

use super::{Builder, TypeSource, all, complex};
use crate::schema::xsd::error::{Checked, Error};
use crate::schema::xsd::index::Site;
use crate::schema::xsd::tag::{LATER_TYPES, count};
use crate::schema::xsd::{TestKind, XSD, pattern, syntax};

pub const BUILTIN_LISTS: [(&str, Builtin); 3] =
    [("NMTOKENS", Builtin::NameToken), ("IDREFS", Builtin::IdRef), ("ENTITIES", Builtin::Entity)];

/// Unions of unions can double at each step, and a value may be tried against every member.
const MOST_MEMBERS: usize = 100_000;

/// Those of XSD 1.0.
pub fn builtin_names<'n>() -> impl Iterator<Item = &'n str> {
    Builtin::ALL.iter().map(|it| it.name()).chain(BUILTIN_LISTS.map(|list| list.0))
}

impl<'d> Builder<'d, '_> {
    pub(super) fn add_builtins(&mut self) {
        self.add_builtin("anyType", complex::any_type());
        let atomic = |builtin: Builtin, facets| SimpleType {
            variety: Variety::Atomic(builtin),
            white_space: builtin.white_space(),
            facets,
        };
        let [any_atomic, stamp, day_time, year_month, error] = LATER_TYPES;
        for &builtin in Builtin::ALL {
            let base = match (builtin, builtin.base()) {
                (Builtin::Any, _) => "anyType",
                (_, Builtin::Any) if self.is_later() => any_atomic,
                (_, base) => base.name(),
            };
            self.add_simple(builtin.name(), base, atomic(builtin, Facets::default()));
            if builtin == Builtin::Any && self.is_later() {
                self.add_simple(any_atomic, builtin.name(), atomic(builtin, Facets::default()));
            }
        }
        for (name, item) in BUILTIN_LISTS {
            let mut list = constructed(Variety::List(self.builtins[item.name()]));
            list.facets.min_length = Some(1);
            self.add_simple(name, Builtin::Any.name(), list);
        }
        if self.is_later() {
            let zoned = Facets { is_zoned: Some(true), ..Facets::default() };
            self.add_simple(stamp, "dateTime", atomic(Builtin::DateTime, zoned));
            for (name, is_in_months) in [(day_time, false), (year_month, true)] {
                let facets = Facets { is_in_months: Some(is_in_months), ..Facets::default() };
                self.add_simple(name, "duration", atomic(Builtin::Duration, facets));
            }
            self.add_simple(error, Builtin::Any.name(), constructed(Variety::Union(Vec::new())));
        }
    }

    fn add_simple(&mut self, name: &'static str, base: &str, simple: SimpleType) {
        self.add_builtin(name, restriction_of(self.builtins[base], simple));
    }

    fn add_builtin(&mut self, local: &'static str, built: Type) {
        let name = Some(self.name((XSD, local)));
        let holds_names = matches!(local, "QName" | "NOTATION");
        let id =
            self.add_type(Type { name, ..built }, TypeSource { holds_names, ..Default::default() });
        self.builtins.insert(local, id);
    }

    pub(super) fn any_simple_type(&self) -> TypeId {
        self.builtins[Builtin::Any.name()]
    }

    pub(super) fn simple_type(&mut self, site: Site<'d>) -> Checked<TypeId> {
        let inner = site.children().next().unwrap_or(site);
        let method = &*inner.tag.name;
        let attribute = match method {
            "list" => "itemType",
            "union" => "memberTypes",
            _ => "base",
        };
        let mut parts =
            Vec::from_iter(inner.tag.words(attribute).map(|it| self.named_type(inner, it)));
        parts.extend(inner.all("simpleType").map(|it| self.type_at(it)));
        let parts = all(parts.into_iter().map(|part| self.ingredient(inner, part?)))?;
        let (variety, first) = match (method, parts.first().copied()) {
            ("restriction", Some(base)) => return self.restricted(base, inner, site),
            ("list", Some(item)) => (Variety::List(item), item),
            _ => (Variety::Union(parts.clone()), self.any_simple_type()),
        };
        if self.has_lists(first) {
            return Err(self.report(inner, Error::ListOfLists));
        }
        let sources = || parts.iter().map(|it| self.source(*it));
        let depth = sources().map(|it| it.nesting.0 + 1).max().unwrap_or_default();
        let members = sources().map(|it| it.nesting.1 + 1).sum();
        let holds_names = sources().any(|it| it.holds_names);
        self.check_depth(site, depth)?;
        if members > MOST_MEMBERS {
            return Err(self.report(site, Error::TooLarge(&MOST_MEMBERS.to_string())));
        }
        let nesting = (depth, members);
        let source = TypeSource { site: Some(site), holds_names, nesting, ..Default::default() };
        Ok(self.add_type(restriction_of(self.any_simple_type(), constructed(variety)), source))
    }

    /// Checks that the `restriction`, `list` or `union` at `site` can be made of the type `id`.
    fn ingredient(&mut self, site: Site<'d>, id: TypeId) -> Checked<TypeId> {
        self.check_final(site, id, &site.tag.name);
        let is_special = matches!(self.variety(site, id)?, Variety::Atomic(Builtin::Any));
        if is_special && (site.tag.name == "restriction" || self.is_later()) {
            return Err(self.report(site, Error::NotRestrictable(&self.type_name(id))));
        }
        Ok(id)
    }

    /// Refuses a complex type.
    pub(super) fn variety(&mut self, at: Site<'d>, id: TypeId) -> Checked<Variety> {
        let variety = self.built.tables[id].as_simple().map(|it| it.variety.clone());
        variety.ok_or_else(|| self.report(at, Error::NotSimple(&self.type_name(id))))
    }

    fn has_lists(&self, id: TypeId) -> bool {
        match self.built.tables[id].as_simple().map(|it| &it.variety) {
            Some(Variety::List(_)) => true,
            Some(Variety::Union(members)) => members.iter().any(|it| self.has_lists(*it)),
            _ => false,
        }
    }

    /// `base` with the facets in `restriction`, as the type that `site` defines.
    pub(super) fn restricted(
        &mut self,
        base: TypeId,
        restriction: Site<'d>,
        site: Site<'d>,
    ) -> Checked<TypeId> {
        let Some(mut simple) = self.built.tables[base].as_simple().cloned() else {
            return Err(self.report(restriction, Error::NotSimple(&self.type_name(base))));
        };
        let own_facets = Vec::from_iter(self.facets_in(restriction));
        let value = |name| restriction.child(name).and_then(|it| it.tag.get("value"));
        let number = |name| value(name).and_then(count);
        let digits = |name| number(name).map(|it| u32::try_from(it).unwrap_or(u32::MAX));
        simple.white_space = value("whiteSpace").map_or(simple.white_space, white_space);
        let facets = &mut simple.facets;
        let least = [number("length"), number("minLength"), facets.min_length];
        let most = [number("length"), number("maxLength"), facets.max_length];
        facets.min_length = least.into_iter().flatten().max();
        facets.max_length = most.into_iter().flatten().min();
        facets.total_digits = digits("totalDigits").or(facets.total_digits);
        facets.fraction_digits = digits("fractionDigits").or(facets.fraction_digits);
        if let Some(zone) = value("explicitTimezone") {
            facets.is_zoned = (zone != "optional").then_some(zone == "required");
        }
        for (bound, name) in [
            (Bound::MaxExclusive, "maxExclusive"),
            (Bound::MaxInclusive, "maxInclusive"),
            (Bound::MinExclusive, "minExclusive"),
            (Bound::MinInclusive, "minInclusive"),
        ] {
            if let Some(limit) = value(name) {
                // The narrowest comes first, since it is the one to tell a reader.
                facets.bounds.retain(|inherited| inherited.0 != bound);
                facets.bounds.insert(0, (bound, limit.into()));
            }
        }
        let written = |it: Site<'d>| it.tag.verbatim("value").unwrap_or_default();
        if restriction.child("enumeration").is_some() {
            let values = restriction.all("enumeration");
            facets.enumeration = values.map(|it| self.literal(it, written(it), base)).collect();
        }
        facets
            .assertions
            .extend(restriction.all("assertion").map(|it| self.test(it, TestKind::Facet)));
        let patterns = Vec::from_iter(restriction.all("pattern"));
        if !patterns.is_empty() {
            let texts = Vec::from_iter(patterns.iter().copied().map(written));
            let pattern = pattern::facet(&texts).map_err(|(index, reason)| {
                self.report(patterns[index], Error::Pattern(texts[index], &reason))
            });
            facets.patterns.insert(0, pattern?);
        }
        let mut source = TypeSource { site: Some(site), own_facets, ..self.source(base).clone() };
        for facet in &source.own_facets {
            source.facets.retain(|it| it.name != facet.tag.name);
            source.facets.push(facet.tag);
        }
        Ok(self.add_type(restriction_of(base, simple), source))
    }

    pub(super) fn facets_in(&self, site: Site<'d>) -> impl Iterator<Item = Site<'d>> + use<'d> {
        let version = self.built.tables.version;
        site.children().filter(move |it| syntax::is_facet(&it.tag.name, version))
    }
}

fn white_space(value: &str) -> WhiteSpace {
    match value {
        "preserve" => WhiteSpace::Preserve,
        "replace" => WhiteSpace::Replace,
        _ => WhiteSpace::Collapse,
    }
}

/// A list or a union.
fn constructed(variety: Variety) -> SimpleType {
    SimpleType { variety, white_space: WhiteSpace::Collapse, facets: Facets::default() }
}

fn restriction_of(base: TypeId, simple: SimpleType) -> Type {
    let definition = Definition::Simple(Box::new(simple));
    Type { name: None, base: Some(base), extends: false, definition }
}

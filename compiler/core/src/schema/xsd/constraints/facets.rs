//! Checks that the facets of a restriction apply to its base, agree, and only narrow.

use std::cmp::Ordering;

use checkxml_runtime_core::schema::xsd::{
    Builtin, Literal, SimpleType, TypeId, Variety, WhiteSpace,
};

use super::Checker;
use crate::schema::xsd::error::Error;
use crate::schema::xsd::index::{Site, Space};
use crate::schema::xsd::syntax::is_among;
use crate::schema::xsd::tag::{Tag, count};

const LENGTHS: &str = "length|minLength|maxLength";
const BOUNDS: &str = "minInclusive|minExclusive|maxInclusive|maxExclusive";

/// Pairs of one type's facets of which the first cannot be above the second, and whether the two
/// may be equal.
const ORDERED: [(&str, &str, bool); 8] = [
    ("minLength", "maxLength", true),
    ("minLength", "length", true),
    ("length", "maxLength", true),
    ("fractionDigits", "totalDigits", true),
    ("minInclusive", "maxInclusive", true),
    ("minExclusive", "maxExclusive", true),
    ("minInclusive", "maxExclusive", false),
    ("minExclusive", "maxInclusive", false),
];

impl<'d> Checker<'_, 'd> {
    pub(super) fn facets(&mut self, id: TypeId, base: TypeId) {
        let own = &self.components.sources[id.0 as usize].own_facets;
        let Some(inherited) = self.tables[base].as_simple() else { return };
        let known = self.problems.errors.len();
        for (index, &facet) in own.iter().enumerate() {
            let name = &*facet.tag.name;
            if !applies(name, &inherited.variety) {
                self.report(facet, Error::InapplicableFacet(name));
            } else if name == "enumeration" {
                self.enumeration(facet, base, inherited);
            } else if is_among(name, "pattern|assertion") {
                continue;
            } else if own[..index].iter().any(|it| it.tag.name == name) {
                self.report(facet, Error::RepeatedFacet(name));
            } else {
                self.narrows(facet, base, inherited);
            }
        }
        if self.problems.errors.len() == known {
            self.agree(id, base);
        }
    }

    fn enumeration(&mut self, facet: Site<'d>, base: TypeId, inherited: &SimpleType) {
        let has_prefixes =
            !matches!(inherited.variety, Variety::Atomic(it) if it.primitive() == Builtin::String);
        let prefixes = if has_prefixes { facet.prefixes.to_vec() } else { Vec::new() };
        let text = facet.verbatim("value").unwrap_or_default().to_owned();
        self.value(facet, "enumeration", base, &Literal { text, prefixes });
        if matches!(inherited.variety, Variety::Atomic(Builtin::Notation)) {
            let written = value(facet.tag);
            if self.components.index.get(Space::Notation, facet.expand(written)).is_none() {
                self.report(
                    facet,
                    Error::Undefined("notation", written, "declare it with `notation`"),
                );
            }
        }
    }

    /// Compares a facet with what the base has.
    fn narrows(&mut self, facet: Site<'d>, base: TypeId, inherited: &SimpleType) {
        let (name, own) = (&*facet.tag.name, value(facet.tag));
        let earlier = self.facet(base, name);
        let is_same =
            earlier.is_some_and(|it| self.order(base, facet.tag, it) == Some(Ordering::Equal));
        if let Some(fixed) = earlier.filter(|it| it.is_set("fixed") && !is_same) {
            return self.report(facet, Error::FixedFacet(name, value(fixed)));
        }
        let facets = &inherited.facets;
        let is_whole = matches!(inherited.variety, Variety::Atomic(it) if it != Builtin::Decimal);
        let passed = |limit: Option<u64>, wrong| {
            limit
                .filter(|it| count(own).is_some_and(|own| own.cmp(it) == wrong))
                .map(|it| it.to_string())
        };
        let below = || passed(facets.min_length, Ordering::Less).map(|it| ("minLength", it));
        let above = || passed(facets.max_length, Ordering::Greater).map(|it| ("maxLength", it));
        let digits = |most: Option<u32>| passed(most.map(u64::from), Ordering::Greater);
        let limit = match name {
            _ if is_same => None,
            // An inherited `length` settles it, and these only have to agree with that.
            "minLength" | "maxLength" if self.facet(base, "length").is_some() => None,
            "length" | "minLength" | "maxLength" => below().or_else(above),
            "totalDigits" => digits(facets.total_digits).map(|it| (name, it)),
            "fractionDigits" => {
                digits(facets.fraction_digits.or(is_whole.then_some(0))).map(|it| (name, it))
            }
            "whiteSpace" => match (inherited.white_space, own) {
                (WhiteSpace::Collapse, "preserve" | "replace") => Some((name, "collapse".into())),
                (WhiteSpace::Replace, "preserve") => Some((name, "replace".into())),
                _ => None,
            },
            "explicitTimezone" => {
                let wanted = facets.is_zoned.map(|it| if it { "required" } else { "prohibited" });
                wanted.filter(|it| *it != own).map(|it| (name, it.into()))
            }
            "maxExclusive"
                if let Variety::Atomic(builtin) = inherited.variety
                    && let Some(least) = builtin.range().0.filter(|it| own.parse() == Ok(*it)) =>
            {
                Some(("minInclusive", least.to_string()))
            }
            _ => return self.bound(facet, base),
        };
        if let Some((other, limit)) = limit {
            self.report(facet, Error::FacetConflict(name, own, other, &limit));
        }
    }

    /// A bound is a value and not a text, so the base's patterns have no say in how it is written.
    fn bound(&mut self, facet: Site<'d>, base: TypeId) {
        let literal = literal(facet.tag);
        if !self.xsd.has_value(base, &literal) {
            self.value(facet, &format!("`{}`", facet.tag.name), base, &literal);
        }
    }

    /// Compares the facets that a type has, its own and those that it inherits, with each other.
    fn agree(&mut self, id: TypeId, base: TypeId) {
        let own_facets = &self.components.sources[id.0 as usize].own_facets;
        let own = |name: &str| own_facets.iter().copied().find(|it| it.tag.name == name);
        for (lower, upper, may_be_equal) in ORDERED {
            let (Some(a), Some(b)) = (self.facet(id, lower), self.facet(id, upper)) else {
                continue;
            };
            let Some(at) = own(upper).or(own(lower)) else { continue };
            let order = self.order(base, a, b);
            // Beside `length`, a limit can only repeat what the base had.
            let is_new_limit = [lower, upper].contains(&"length")
                && own("length").is_some()
                && [a, b].iter().any(|it| {
                    it.name != "length" && own(&it.name).is_some() && !self.repeats(it, base)
                });
            if order.is_some_and(|it| it.is_gt() || it.is_eq() && !may_be_equal) || is_new_limit {
                self.report(at, Error::FacetConflict(lower, value(a), upper, value(b)));
            }
        }
        for pair in [["minInclusive", "minExclusive"], ["maxInclusive", "maxExclusive"]] {
            if let [Some(_), Some(second)] = pair.map(own) {
                let [first, other] = pair.map(|it| format!("`{it}`"));
                self.report(second, Error::Both("restriction", &first, &other));
            }
        }
    }

    /// Whether a `minLength` or a `maxLength` is one that `base` has already.
    fn repeats(&self, limit: &Tag, base: TypeId) -> bool {
        let is_of_list = limit.name == "minLength"
            && self.tables[base].as_simple().is_some_and(|it| it.facets.min_length == Some(1));
        let earlier = self.facet(base, &limit.name).and_then(|it| count(value(it)));
        earlier.or(is_of_list.then_some(1)) == count(value(limit))
    }

    fn facet(&self, id: TypeId, name: &str) -> Option<&'d Tag> {
        self.components.sources[id.0 as usize].facets.iter().copied().find(|it| it.name == name)
    }

    /// How the values of two facets compare. Those of bounds are of the type `base`.
    fn order(&self, base: TypeId, a: &Tag, b: &Tag) -> Option<Ordering> {
        match (count(value(a)), count(value(b))) {
            _ if is_among(&a.name, BOUNDS) => self.xsd.compare(base, &literal(a), &literal(b)),
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            _ => (value(a) == value(b)).then_some(Ordering::Equal),
        }
    }
}

fn applies(facet: &str, variety: &Variety) -> bool {
    use Builtin as B;
    let primitive = match variety {
        _ if is_among(facet, "pattern|assertion") => return true,
        Variety::Union(_) => return facet == "enumeration",
        Variety::List(_) => B::String,
        Variety::Atomic(builtin) => builtin.primitive(),
    };
    match (primitive, facet) {
        (_, "whiteSpace") => true,
        (B::Any | B::Boolean, _) => false,
        (_, "enumeration") | (B::Decimal, "totalDigits" | "fractionDigits") => true,
        (B::String | B::AnyUri | B::QName | B::Notation | B::HexBinary | B::Base64Binary, _) => {
            is_among(facet, LENGTHS)
        }
        (B::Decimal | B::Float | B::Double | B::Duration, _) => is_among(facet, BOUNDS),
        _ => is_among(facet, BOUNDS) || facet == "explicitTimezone",
    }
}

fn value(facet: &Tag) -> &str {
    facet.get("value").unwrap_or_default()
}

fn literal(facet: &Tag) -> Literal {
    Literal { text: value(facet).to_owned(), prefixes: Vec::new() }
}

//! Turns `data` and `value` into XSD's simple types, of which RELAX NG's own two are special cases.

use checkxml_runtime_core::base::characters::trim;
use checkxml_runtime_core::pattern::Regex;
use checkxml_runtime_core::schema::xsd::Pattern;
use checkxml_runtime_core::schema::xsd::{
    Bound, Builtin, Definition, Facets, Literal, SimpleType, Tables, Type, TypeId, Variety,
    WhiteSpace, Xsd,
};

use super::tag::{Tag, choices};
use super::{Checked, Error, Place};
use crate::schema::xsd::BUILTIN_LISTS;

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema-datatypes";
/// Its ID types are XSD's under another address.
const DTD: &str = "http://relaxng.org/ns/compatibility/datatypes/1.0";
pub const LIBRARY_HELP: &str =
    "write datatypeLibrary=\"http://www.w3.org/2001/XMLSchema-datatypes\"";
pub const COMPACT_LIBRARY_HELP: &str = "use one of XSD's types, such as `xsd:string`";

const BOUNDS: [(&str, Bound); 4] = [
    ("minInclusive", Bound::MinInclusive),
    ("minExclusive", Bound::MinExclusive),
    ("maxInclusive", Bound::MaxInclusive),
    ("maxExclusive", Bound::MaxExclusive),
];

#[derive(Default)]
pub struct Datatypes {
    types: Vec<Type>,
    /// The values and limits that the schema writes, each with the type that it must be of.
    literals: Vec<(TypeId, Literal, Place)>,
}

impl Datatypes {
    /// The type of a `data` element.
    pub fn restricted(&mut self, tag: Tag<'_>, parameters: &[Tag<'_>]) -> Checked<TypeId> {
        let (base, mut simple) = self.named(tag, tag.required_name("type")?)?;
        for parameter in parameters {
            parameter.allow(&["name"])?;
            let (name, text) = (parameter.required_name("name")?, parameter.text()?);
            if library(tag) != XSD {
                let message = format!("only XSD's types have parameters such as `{name}`");
                return Err(parameter
                    .error(message, LIBRARY_HELP)
                    .or_compact(COMPACT_LIBRARY_HELP));
            }
            let known = facets_of(&simple.variety);
            if !known.contains(&name) {
                let message = format!("this type has no parameter `{name}`");
                return Err(parameter.error(message, choices(name, &known)));
            }
            match BOUNDS.iter().find(|bound| bound.0 == name) {
                Some((_, bound)) => {
                    simple.facets.bounds.push((*bound, trim(&text).into()));
                    let limit = Literal { text, prefixes: Vec::new() };
                    self.literals.push((base, limit, parameter.place()));
                }
                None => restrict(&mut simple.facets, *parameter, name, &text)?,
            }
        }
        Ok(if parameters.is_empty() { base } else { self.add(simple) })
    }

    /// The type that has only these `value` elements, which are all of the type of the first.
    pub fn enumeration(&mut self, values: &[Tag<'_>]) -> Checked<TypeId> {
        let (base, mut simple) = match values.first().filter(|it| it.attribute("type").is_some()) {
            Some(first) => self.named(*first, first.required_name("type")?)?,
            None => self.atomic(Builtin::Token),
        };
        let is_name = matches!(simple.variety, Variety::Atomic(Builtin::QName | Builtin::Notation));
        for value in values {
            value.allow(&["type"])?;
            let prefixes = if is_name { prefixes(*value) } else { Vec::new() };
            let literal = Literal { text: value.text()?, prefixes };
            self.literals.push((base, literal.clone(), value.place()));
            simple.facets.enumeration.push(literal);
        }
        Ok(self.add(simple))
    }

    pub fn finish(self, errors: &mut Vec<Error>) -> Xsd {
        let xsd = Xsd::new(Tables { types: self.types, ..Tables::default() });
        for (type_id, literal, place) in &self.literals {
            if let Some(demand) = xsd.demand_on(*type_id, literal) {
                let message = format!("\"{}\" is not a value of this type", literal.text);
                errors.push(place.error(message, format!("it must {demand}")));
            }
        }
        xsd
    }

    fn named(&mut self, tag: Tag<'_>, name: &str) -> Checked<(TypeId, SimpleType)> {
        let known = match library(tag) {
            "" => vec!["string", "token"],
            DTD => vec!["ID", "IDREF", "IDREFS"],
            XSD => {
                let atomic = Builtin::ALL.iter().filter(|it| **it != Builtin::Any);
                atomic.map(|it| it.name()).chain(BUILTIN_LISTS.map(|list| list.0)).collect()
            }
            other => {
                let message = format!("checkxml does not know the datatype library `{other}`");
                return Err(tag.error(message, LIBRARY_HELP).or_compact(COMPACT_LIBRARY_HELP));
            }
        };
        let list = BUILTIN_LISTS.iter().find(|list| list.0 == name);
        match (list, Builtin::named(name)) {
            (Some((_, item)), _) if known.contains(&name) => {
                let variety = Variety::List(self.atomic(*item).0);
                let facets = Facets { min_length: Some(1), ..Facets::default() };
                let simple = SimpleType { variety, white_space: WhiteSpace::Collapse, facets };
                Ok((self.add(simple.clone()), simple))
            }
            (_, Some(builtin)) if known.contains(&name) => Ok(self.atomic(builtin)),
            (list, builtin) => {
                let is_xsd = library(tag) != XSD && (list.is_some() || builtin.is_some());
                let help = if is_xsd { LIBRARY_HELP.into() } else { choices(name, &known) };
                Err(tag.error(format!("there is no type `{name}` in this datatype library"), help))
            }
        }
    }

    fn atomic(&mut self, builtin: Builtin) -> (TypeId, SimpleType) {
        let (variety, white_space) = (Variety::Atomic(builtin), builtin.white_space());
        let simple = SimpleType { variety, white_space, facets: Facets::default() };
        (self.add(simple.clone()), simple)
    }

    fn add(&mut self, simple: SimpleType) -> TypeId {
        let definition = Definition::Simple(Box::new(simple));
        self.types.push(Type { name: None, base: None, extends: false, definition });
        TypeId(self.types.len() as u32 - 1)
    }
}

fn library(tag: Tag<'_>) -> &str {
    tag.inherited(("", "datatypeLibrary")).next().unwrap_or_default()
}

/// In a `value`, a name without a prefix is in the namespace that `ns` gives.
fn prefixes(value: Tag<'_>) -> Vec<(String, String)> {
    let declared = value.node.xml().namespaces().filter_map(|it| Some((it.name()?, it.uri())));
    declared
        .chain([("", value.namespace())])
        .map(|(prefix, uri)| (prefix.into(), uri.into()))
        .collect()
}

fn facets_of(variety: &Variety) -> Vec<&'static str> {
    use Builtin::*;
    let (bounds, lengths) = (BOUNDS.map(|bound| bound.0), ["length", "minLength", "maxLength"]);
    let primitive =
        if let Variety::Atomic(builtin) = variety { builtin.primitive() } else { String };
    let mut facets = match primitive {
        Boolean => Vec::new(),
        Decimal => [&bounds[..], &["totalDigits", "fractionDigits"]].concat(),
        String | HexBinary | Base64Binary | AnyUri | QName | Notation => lengths.into(),
        _ => bounds.into(),
    };
    facets.push("pattern");
    facets
}

/// Adds a facet other than a bound. A value must satisfy them all, even two of one kind.
fn restrict(facets: &mut Facets, parameter: Tag<'_>, name: &str, text: &str) -> Checked<()> {
    if name == "pattern" {
        Regex::schema(&[text]).map_err(|cause| {
            let message = format!("this pattern cannot be used: {cause}");
            parameter.error(message, "write it as a regular expression of XSD")
        })?;
        facets.patterns.push(Pattern { written: vec![text.to_owned()] });
        return Ok(());
    }
    let least = u64::from(name == "totalDigits");
    let count =
        trim(text).parse::<u64>().ok().filter(|count| *count >= least).ok_or_else(|| {
            let help = format!("write a whole number, {least} or more");
            parameter.error(format!("`{name}` cannot be \"{text}\""), help)
        })?;
    let digits = u32::try_from(count).unwrap_or(u32::MAX);
    let fewer = |most: Option<u32>| Some(most.map_or(digits, |most| most.min(digits)));
    match name {
        "totalDigits" => facets.total_digits = fewer(facets.total_digits),
        "fractionDigits" => facets.fraction_digits = fewer(facets.fraction_digits),
        _ => {}
    }
    if matches!(name, "length" | "minLength") {
        facets.min_length = facets.min_length.max(Some(count));
    }
    if matches!(name, "length" | "maxLength") {
        facets.max_length = Some(facets.max_length.map_or(count, |most| most.min(count)));
    }
    Ok(())
}

//! The numbers and texts that the value of an element or an attribute can be.

use std::collections::HashMap;
use std::rc::Rc;

use checkxml_runtime_core::base::content::clipped;
use checkxml_runtime_core::library::comparison::Relation;
use checkxml_runtime_core::schema::xsd::{Bound, Builtin, Facets};
use checkxml_runtime_core::value::Number;

use super::ranges::{MOST_LISTED, Ranges};
use super::{Content, DeclarationKind, Language, SimpleType, Structure, Term, ValueType, Variety};

/// By default, nothing is known.
#[derive(Default)]
pub struct Values {
    /// The numbers that it can be, if the schema limits them.
    pub numbers: Option<Ranges>,
    pub is_whole: bool,
    /// The texts that it can be, if the schema lists them.
    pub texts: Option<Vec<String>>,
    /// Those limits, in words that follow "is".
    pub limits: String,
    /// What it is, in words that follow "is", if that is no number.
    pub no_number: Option<String>,
    /// The primitive type, if it has one atomic type.
    pub primitive: Option<Builtin>,
    /// Whether it is made of other elements.
    pub is_record: bool,
}

/// Gives each declaration its values.
pub(super) fn summarise(structure: &mut Structure) {
    let mut memo = HashMap::new();
    for declaration in &mut structure.declarations {
        let Some(id) = declaration.type_id else { continue };
        let preset = declaration.preset.as_ref();
        let fixed = preset.filter(|it| it.fixed).map(|it| it.value.text.as_str());
        let values = memo.entry((id, fixed.map(str::to_owned))).or_insert_with(|| {
            Rc::new(Values::of(&structure.types[id.0].content, fixed, structure.language))
        });
        // Such an element is valid when it is empty, though no list says so.
        let may_be_empty = declaration.kind == DeclarationKind::Element
            && (declaration.is_nillable || preset.is_some());
        declaration.values = match values.texts.as_deref().filter(|_| may_be_empty) {
            Some(texts) => Rc::new(Values::listed([texts, &[String::new()]].concat())),
            None => Rc::clone(values),
        };
    }
}

impl Values {
    /// `fixed` is the one value that the declaration allows.
    fn of(content: &Content, fixed: Option<&str>, language: Language) -> Self {
        match (content, fixed) {
            (Content::Value(_), Some(value)) if language == Language::Dtd => {
                Self::listed(vec![value.to_owned()])
            }
            (Content::Value(ValueType::Simple(simple) | ValueType::Except(simple, _)), _) => {
                match language == Language::Dtd && simple.facets.enumeration.is_empty() {
                    true => Self::of_dtd_token(simple),
                    false => Self::of_type(simple, fixed),
                }
            }
            (Content::Model { particle, is_mixed: false }, _)
                if !particle.leaves().any(|it| matches!(it, Term::Value(_))) =>
            {
                Self {
                    is_record: particle.leaves().next().is_some(),
                    ..Self::instead_of_number("made of other elements")
                }
            }
            _ => Self::default(),
        }
    }

    /// A DTD has no type for numbers, so its choice of a textual type says nothing against one.
    fn of_dtd_token(simple: &SimpleType) -> Self {
        match &simple.variety {
            Variety::Atomic(Builtin::Id | Builtin::IdRef) => {
                Self::instead_of_number("an ID, which starts with a letter or `_`")
            }
            Variety::List(item) => Self::of_dtd_token(item),
            _ => Self::default(),
        }
    }

    fn instead_of_number(what: &str) -> Self {
        Self { no_number: Some(what.to_owned()), ..Self::default() }
    }

    fn listed(texts: Vec<String>) -> Self {
        let quoted: Vec<String> = texts.iter().take(30).map(|it| format!("\"{it}\"")).collect();
        let limits = one_of(&quoted);
        let no_number = texts.iter().all(|it| Number::parse(it).is_none()).then(|| limits.clone());
        // The rules see white space that the schema tidies away before it compares.
        let is_exact =
            texts.len() <= MOST_LISTED && !texts.iter().any(|it| it.contains(char::is_whitespace));
        Self { texts: is_exact.then_some(texts), limits, no_number, ..Self::default() }
    }

    fn of_type(simple: &SimpleType, fixed: Option<&str>) -> Self {
        let Variety::Atomic(builtin) = simple.variety else { return Self::default() };
        let listed: Vec<String> = match fixed {
            Some(value) => vec![value.to_owned()],
            None => simple.facets.enumeration.iter().map(|it| it.text.clone()).collect(),
        };
        let values = match builtin.primitive() {
            Builtin::Decimal | Builtin::Float | Builtin::Double => {
                Self::numeric(builtin, &simple.facets, &listed)
            }
            Builtin::String if !listed.is_empty() => Self::listed(listed),
            // A pattern may well describe digits.
            Builtin::String if !simple.facets.patterns.is_empty() => Self::default(),
            Builtin::Any | Builtin::Year => Self::default(),
            _ => Self::instead_of_number(builtin.description()),
        };
        Self { primitive: Some(builtin.primitive()), ..values }
    }

    fn numeric(builtin: Builtin, facets: &Facets, listed: &[String]) -> Self {
        let mut bases = std::iter::successors(Some(builtin), |it| {
            Some(it.base()).filter(|base| *base != Builtin::Any)
        });
        let is_whole = facets.fraction_digits == Some(0) || bases.any(|it| it == Builtin::Integer);
        let (least, most) = builtin.range();
        let inherent = [(Bound::MinInclusive, least), (Bound::MaxInclusive, most)]
            .into_iter()
            .filter(|(side, _)| {
                facets.bounds.iter().all(|(it, _)| is_lower(*it) != is_lower(*side))
            })
            .filter_map(|(side, limit)| Some((side, limit?.to_string())));
        let (mut numbers, mut phrases) = (Ranges::ALL, Vec::new());
        for (bound, written) in inherent.chain(facets.bounds.iter().cloned()) {
            let Some(limit) = Number::parse(written.trim()) else { continue };
            let (relation, words) = match bound {
                Bound::MinInclusive => (Relation::AtLeast, "at least"),
                Bound::MinExclusive => (Relation::Greater, "above"),
                Bound::MaxInclusive => (Relation::AtMost, "at most"),
                Bound::MaxExclusive => (Relation::Less, "below"),
            };
            phrases.push(format!("{words} {limit}"));
            numbers = numbers.and(&Ranges::related(relation, limit));
        }
        let points: Option<Vec<Number>> =
            listed.iter().map(|it| Number::parse(it.trim())).collect();
        let limits = match points.filter(|it| (1..=MOST_LISTED).contains(&it.len())) {
            Some(points) => {
                numbers = numbers.and(&Ranges::points(points));
                one_of(listed)
            }
            None if is_whole && phrases.is_empty() => "a whole number".to_owned(),
            None if is_whole => format!("a whole number, {}", phrases.join(" and ")),
            None => phrases.join(" and "),
        };
        let numbers = (!limits.is_empty()).then_some(numbers);
        Self { numbers, is_whole, limits, ..Self::default() }
    }
}

fn is_lower(bound: Bound) -> bool {
    matches!(bound, Bound::MinInclusive | Bound::MinExclusive)
}

fn one_of(values: &[String]) -> String {
    match values {
        [only] => format!("always {}", clipped(only, 100)),
        _ => format!("one of {}", clipped(&values.join(", "), 100)),
    }
}

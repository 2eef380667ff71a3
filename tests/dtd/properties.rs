//! What holds for every DTD, tried on seeded random ones.

use std::path::Path;
use std::sync::Arc;

use checkxml_runtime_core::document::{self, NameTable};
use checkxml_runtime_core::dtd::{
    self, Attribute, AttributeDefault, AttributeList, AttributeType, Content, Declaration, Dtd,
    Element, Entity, EntityValue, ExternalId, Item, NoFiles, Notation, Occurs, Particle, Place,
    Reading, Term,
};
use checkxml_runtime_core::schema::Schema;
use checkxml_runtime_core::schema::dtd::DtdSchema;
use fastrand::Rng;

use super::{parse, parse_among};

#[test]
fn printing_and_parsing_give_the_same_declarations() {
    for seed in 0..500 {
        let random = &mut Rng::with_seed(seed);
        let dtd = dtd_of((0..random.usize(..8)).map(|_| declaration(random)));
        let text = dtd.to_string();
        let parsed = parse(&text).unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        assert_eq!(declarations(&parsed.dtd), declarations(&dtd), "seed {seed}\n{text}");
        let stored = DtdSchema::from_bytes(&DtdSchema(Arc::new(parsed.dtd)).to_bytes()).unwrap();
        assert_eq!(declarations(&stored.0), declarations(&dtd), "seed {seed}");
    }
}

#[test]
fn a_damaged_dtd_gives_an_error_within_its_text_or_prints_as_a_dtd() {
    const WHOLE: &str = "<!ENTITY % p 'a|é'><!ENTITY % f SYSTEM 'f'><!ENTITY % on 'INCLUDE'>\r\n\
        <![%on;[<!ELEMENT a ((%p;)+, b?)>%f;]]><![IGNORE[<![]]>]]><!ENTITY e '%p;&#38;#60;'>\
        <!ATTLIST a x (p|q) #FIXED 'p' y CDATA '&e;'><!NOTATION n PUBLIC 'n'><?p d?><!--c-->";
    const PIECES: [&str; 20] = [
        "%p;",
        "%f;",
        "&e;",
        "%",
        "&",
        "&#",
        ";",
        "'",
        "\"",
        "<",
        ">",
        "(",
        ")",
        "]]>",
        "<![",
        "é",
        "\r",
        "--",
        "<!DOCTYPE a [",
        "]>",
    ];
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..1500 {
        let (random, mut text) = (&mut Rng::with_seed(seed), WHOLE.to_owned());
        for _ in 0..random.usize(1..3) {
            let start = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.floor_char_boundary(start + random.usize(..4));
            text.replace_range(start..end, pick(random, &PIECES));
        }
        let lenient = Reading { lenient: true, ..Reading::new(Path::new("a.dtd"), &NoFiles) };
        for outcome in
            [parse_among(&text, &[("f", b"<!ELEMENT b ANY>")]), dtd::parse(&text, &lenient)]
        {
            match outcome {
                Ok(parsed) => {
                    accepted += 1;
                    let again = parse(&parsed.dtd.to_string()).expect(&text);
                    assert_eq!(declarations(&again.dtd), declarations(&parsed.dtd), "{text}");
                }
                Err(error) => {
                    refused += 1;
                    assert!(text.is_char_boundary(error.offset), "{text}: {error}");
                    assert!(!error.message.contains("expected :"), "{text}: {error}");
                }
            }
        }
    }
    assert!(accepted > 50 && refused > 50, "{accepted} and {refused}");
}

#[test]
fn a_content_model_accepts_what_its_regular_expression_does() {
    let names = NameTable::default();
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let model = group(random, 3);
        let pattern = model.to_string().replace([',', ' '], "");
        let pattern = regex::Regex::new(&format!("^{pattern}$")).unwrap();
        let text = format!("<!ELEMENT r {model}><!ELEMENT a ANY><!ELEMENT b ANY><!ELEMENT é ANY>");
        let schema = DtdSchema(Arc::new(parse(&text).unwrap().dtd));
        for _ in 0..30 {
            let children: Vec<_> = (0..random.usize(..6)).map(|_| name(random)).collect();
            let tags: String = children.iter().map(|name| format!("<{name}/>")).collect();
            let (text, mut is_valid) = (format!("<r>{tags}</r>"), true);
            schema.validate(&document::parse(&text, &names).unwrap(), &mut |_, _| is_valid = false);
            assert_eq!(is_valid, pattern.is_match(&children.concat()), "{model} on {text}");
        }
    }
}

pub fn dtd_of(declarations: impl Iterator<Item = Declaration>) -> Dtd {
    let mut dtd = Dtd::default();
    declarations.for_each(|declaration| dtd.push(Item { declaration, place: Place::default() }));
    dtd
}

pub fn declarations(dtd: &Dtd) -> Vec<&Declaration> {
    dtd.items().iter().map(|item| &item.declaration).collect()
}

pub fn declaration(random: &mut Rng) -> Declaration {
    let (name, system) = (name(random), pick(random, &["a b", "it's", "\"", "%p;"]).to_owned());
    let id = ExternalId { public: random.bool().then(|| "-//it's".into()), system: Some(system) };
    match random.u8(..10) {
        0 => Declaration::Element(Element { name, content: Content::Children(group(random, 3)) }),
        1 => {
            let mixed = Content::Mixed { names: names(random, 0), starred: true };
            let content = pick(random, &[Content::Empty, Content::Any, mixed]);
            Declaration::Element(Element { name, content })
        }
        2 | 3 => {
            let attributes = (0..random.usize(..3)).map(|_| attribute(random)).collect();
            Declaration::Attributes(AttributeList { element: name, attributes })
        }
        4 => Declaration::Entity(Entity { name, value: EntityValue::Internal(text(random)) }),
        5 => {
            let values = [EntityValue::Internal(text(random)), EntityValue::External(id)];
            Declaration::ParameterEntity(Entity { name, value: pick(random, &values) })
        }
        6 => {
            let value = EntityValue::Unparsed { id, notation: name.clone() };
            Declaration::Entity(Entity { name, value })
        }
        7 => Declaration::Notation(Notation { name, id }),
        8 => Declaration::Comment(text(random).replace('\r', "")),
        _ => Declaration::Instruction { target: name, data: pick(random, &["", "x >'"]).into() },
    }
}

fn attribute(random: &mut Rng) -> Attribute {
    use AttributeDefault::{Fixed, Implied, Required, Value};
    use AttributeType::{Cdata, Entities, Enumeration, Id, Idrefs, Nmtoken, Notation};
    let listed = names(random, 1);
    let kinds =
        [Cdata, Id, Idrefs, Entities, Nmtoken, Notation(listed.clone()), Enumeration(listed)];
    let kind = pick(random, &kinds);
    let value = kind.normalise(&text(random));
    let default = pick(random, &[Required, Implied, Fixed(value.clone()), Value(value)]);
    Attribute { name: name(random), kind, default }
}

pub fn group(random: &mut Rng, depth: usize) -> Particle {
    let occurs = [Occurs::Once, Occurs::Optional, Occurs::ZeroOrMore, Occurs::OneOrMore];
    let part = |_| match depth > 0 && random.bool() {
        true => group(random, depth - 1),
        false => Particle { term: Term::Name(name(random)), occurs: pick(random, &occurs) },
    };
    let parts: Vec<_> = (0..3).map(part).collect();
    let parts = parts[random.usize(..3)..].to_vec();
    let is_choice = parts.len() > 1 && random.bool();
    let term = if is_choice { Term::Choice(parts) } else { Term::Sequence(parts) };
    Particle { term, occurs: pick(random, &occurs) }
}

fn name(random: &mut Rng) -> String {
    pick(random, &["a", "b", "é"]).to_owned()
}

fn names(random: &mut Rng, least: usize) -> Vec<String> {
    (0..random.usize(least..4)).map(|_| name(random)).collect()
}

fn text(random: &mut Rng) -> String {
    let pieces =
        ["a", " ", "\t", "\n", "\r", "'", "\"", "<", ">", "&", "%", ";", "#38", "&e;", "😀"];
    (0..random.usize(..8)).map(|_| pick(random, &pieces)).collect()
}

pub fn pick<T: Clone>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())].clone()
}

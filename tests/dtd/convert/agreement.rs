//! A DTD and its XSD give the same verdicts, tried on seeded random DTDs and documents.

use std::sync::Arc;

use checkxml_core::convert::xsd::{Converted, Options, convert};
use checkxml_core::schema::{Source, xsd};
use checkxml_runtime_core::document::{self, NameTable};
use checkxml_runtime_core::dtd::{AttributeDefault, AttributeType, Content, Dtd, Particle, Term};
use checkxml_runtime_core::schema::Schema;
use checkxml_runtime_core::schema::dtd::DtdSchema;
use fastrand::Rng;

use crate::dtd::parse;
use crate::dtd::properties::{group, pick};
use crate::fixture::{Answer, Fixture};

const ELEMENTS: [&str; 3] = ["a", "b", "é"];

#[test]
fn a_model_accepts_the_same_children_or_is_reported_and_accepts_more() {
    let mut words = vec![String::new()];
    for shorter in 0..121 {
        words.extend(ELEMENTS.map(|name| format!("{}<{name}/>", words[shorter])));
    }
    let documents: Vec<_> = words.iter().map(|children| format!("<r>{children}</r>")).collect();
    let (mut exact, mut widened) = (0, 0);
    for seed in 0..100 {
        let model = group(&mut Rng::with_seed(seed), 2);
        let pair = Pair::of(&format!(
            "<!ELEMENT r {model}><!ELEMENT a EMPTY><!ELEMENT b EMPTY><!ELEMENT é EMPTY>"
        ));
        pair.compare(&documents);
        *(if pair.is_widened() { &mut widened } else { &mut exact }) += 1;
    }
    assert!(exact > 60 && widened > 0, "{exact} and {widened}");
}

#[test]
fn documents_get_the_same_verdicts() {
    let (mut valid, mut all) = (0, 0);
    for (pair, documents) in trials(80) {
        valid += pair.compare(&documents).iter().filter(|it| **it).count();
        all += documents.len();
    }
    assert!(valid > all / 5 && valid < all * 4 / 5, "{valid} of {all}");
}

#[test]
#[ignore = "needs xmllint"]
fn xmllint_accepts_under_the_xsd_what_the_dtd_accepts() {
    let fixture = Fixture::new();
    for (pair, documents) in trials(80) {
        fixture.write("a.xsd", &pair.converted.main);
        let mut xmllint = fixture.command("xmllint");
        xmllint.args(["--noout", "--schema", "a.xsd"]);
        let verdicts = verdicts(&mut DtdSchema(pair.dtd.clone()), &documents);
        for (number, (document, _)) in documents.iter().zip(verdicts).filter(|it| it.1).enumerate()
        {
            fixture.write(&format!("{number}.xml"), document);
            xmllint.arg(format!("{number}.xml"));
        }
        if xmllint.get_args().len() > 3 {
            let answer = Answer::of(&mut xmllint);
            assert_eq!(answer.code, 0, "{}\n{}", pair.dtd, answer.err);
        }
    }
}

struct Pair {
    dtd: Arc<Dtd>,
    converted: Converted,
}

impl Pair {
    fn of(text: &str) -> Self {
        let parsed = parse(text).unwrap();
        assert!(parsed.invalid.is_empty(), "{}", parsed.invalid[0]);
        let root = &parsed.dtd.elements().next().unwrap().name;
        let is_only_root = parsed.dtd.doctype.is_some();
        let options = Options { root, is_only_root, namespaces: &[], file_name: None };
        Self { converted: convert(&parsed.dtd, &options).unwrap(), dtd: Arc::new(parsed.dtd) }
    }

    fn is_widened(&self) -> bool {
        self.converted.notes.iter().any(|note| note.contains("deterministic"))
    }

    /// The DTD's verdicts.
    fn compare(&self, documents: &[String]) -> Vec<bool> {
        let (dtd, text) = (&self.dtd, &self.converted.main);
        let source = Source { path: "a.xsd".into(), text: text.clone() };
        let schema =
            xsd::Loader::new(&checkxml_core::files::no_files).load(&[source]).map(|it| it.xsd);
        let mut schema = schema.unwrap_or_else(|errors| panic!("{dtd}{text}{errors:?}"));
        let by_dtd = verdicts(&mut DtdSchema(dtd.clone()), documents);
        let by_xsd = verdicts(&mut schema, documents);
        for ((document, by_dtd), by_xsd) in documents.iter().zip(&by_dtd).zip(by_xsd) {
            assert!(*by_dtd == by_xsd || by_xsd && self.is_widened(), "{dtd}{text}{document}");
        }
        by_dtd
    }
}

fn verdicts(schema: &mut dyn Schema, documents: &[String]) -> Vec<bool> {
    let mut names = NameTable::default();
    schema.bind(&mut names);
    let dtds = Vec::from_iter(schema.dtd());
    let reader = document::Reader { dtds: &dtds, ..document::Reader::default() };
    let verdict = |text: &String| {
        let mut is_valid = true;
        let tree = reader.parse(text, &names).unwrap().described_by(&dtds);
        schema.validate(&tree, &mut |_, _| is_valid = false);
        is_valid
    };
    documents.iter().map(verdict).collect()
}

fn trials(count: u64) -> impl Iterator<Item = (Pair, Vec<String>)> {
    (0..count).map(|seed| {
        let random = &mut Rng::with_seed(seed);
        let pair = Pair::of(&dtd(random));
        let document = |_| {
            let root = pick(random, &["a", "a", "a", "b"]);
            element(random, &pair.dtd, root, 3)
        };
        let documents = (0..40).map(document).collect();
        (pair, documents)
    })
}

fn dtd(random: &mut Rng) -> String {
    let mut text = String::new();
    for name in ELEMENTS {
        let model = group(random, 1).to_string();
        let others = ["EMPTY", "ANY", "(#PCDATA)", "(#PCDATA | b | é)*", "(b?, stray?)"];
        let content = if random.u8(..3) == 0 { &model } else { pick(random, &others) };
        text += &format!("<!ELEMENT {name} {content}>");
        if random.bool() {
            text += &format!("<!ATTLIST {name} id ID #IMPLIED>");
        }
        for attribute in &["x", "y"][..random.usize(..3)] {
            let kinds = [
                "CDATA", "IDREF", "IDREFS", "NMTOKEN", "NMTOKENS", "ENTITY", "ENTITIES", "(p | q)",
            ];
            let is_notation = *attribute == "x" && content != "EMPTY" && random.u8(..8) == 0;
            let kind = if is_notation { "NOTATION (p | q)" } else { pick(random, &kinds) };
            let default = pick(random, &["#REQUIRED", "#IMPLIED", "#FIXED 'p'", "'q'"]);
            text += &format!("<!ATTLIST {name} {attribute} {kind} {default}>");
        }
    }
    for name in ["p", "q"] {
        text += &format!("<!NOTATION {name} SYSTEM 'n'><!ENTITY {name} SYSTEM 'e' NDATA p>");
    }
    if random.bool() { format!("<!DOCTYPE a [{text}]>") } else { text }
}

/// It follows the DTD, but for an occasional slip.
fn element(random: &mut Rng, dtd: &Dtd, name: &str, depth: usize) -> String {
    let slips = |random: &mut Rng| random.u8(..25) == 0;
    let mut text = format!("<{name}");
    for (attribute, _) in dtd.attributes(name) {
        let value = match attribute.kind {
            _ if slips(random) => pick(random, &["", "1", "p q", " p ", "r", "p,"]),
            AttributeType::Id => pick(random, &["p", "q", "r", "s"]),
            _ => attribute.default.value().unwrap_or(pick(random, &["p", "q"])),
        };
        if !slips(random) && (attribute.default == AttributeDefault::Required || random.bool()) {
            text += &format!(" {}='{value}'", attribute.name);
        }
    }
    text += if slips(random) { pick(random, &[" z=''>", "> ", ">text"]) } else { ">" };
    let mut children = Vec::new();
    match dtd.element(name).map(|(element, _)| &element.content).filter(|_| depth > 0) {
        Some(Content::Children(model)) => sentence(random, model, &mut children),
        Some(Content::Any) => children.extend(random.bool().then(|| pick(random, &ELEMENTS))),
        Some(Content::Mixed { names, .. }) => {
            text += "text";
            children.extend(names.iter().filter(|_| random.bool()).map(String::as_str));
        }
        _ => {}
    }
    children.extend(slips(random).then(|| pick(random, &["a", "b", "unknown"])));
    text.extend(children.iter().map(|child| element(random, dtd, child, depth.saturating_sub(1))));
    text + &format!("</{name}>")
}

fn sentence<'d>(random: &mut Rng, Particle { term, occurs }: &'d Particle, out: &mut Vec<&'d str>) {
    let skips = occurs.is_optional() && random.u8(..3) > 0;
    let times = if skips { 0 } else { 1 + usize::from(occurs.repeats() && random.u8(..4) == 0) };
    for _ in 0..times {
        match term {
            Term::Name(name) => out.push(name),
            Term::Sequence(parts) => parts.iter().for_each(|part| sentence(random, part, out)),
            Term::Choice(parts) => {
                let part = &parts[random.usize(..parts.len())];
                sentence(random, part, out);
            }
        }
    }
}

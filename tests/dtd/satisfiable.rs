//! `dtd satisfiable`, against brute force and on DTDs whose answer is known.

use std::collections::BTreeSet;

use checkxml_runtime_core::dtd::satisfy::{Documents, Verdict};
use checkxml_runtime_core::dtd::{AttributeDefault, AttributeType, Content, Dtd, Particle, Term};
use fastrand::Rng;

use crate::fixture::{Answer, Fixture, succeed};

fn ask(dtd: &str, flags: &str) -> Answer {
    let fixture = Fixture::new();
    fixture.write("a.dtd", dtd);
    fixture.run(&format!("dtd satisfiable a.dtd --root r {flags}"))
}

/// The witness, which must be valid.
#[track_caller]
fn witness(dtd: &str) -> Option<String> {
    let parsed = super::parse(dtd).unwrap();
    let Verdict::Satisfiable(document) = Documents::new(&parsed.dtd, "r", None).verdict().unwrap()
    else {
        return None;
    };
    let (fixture, document) = (Fixture::new(), document.unwrap());
    fixture.write("a.dtd", dtd);
    let report =
        checkxml::compile_file(fixture.path("a.dtd")).unwrap().validate(document.as_bytes());
    assert!(report.is_valid(), "{dtd}\n{document}\n{report:?}");
    Some(document)
}

fn census(districts: usize) -> String {
    format!(
        "<!ELEMENT r ({})> <!ATTLIST r all IDREFS #FIXED 'n e s w' middle IDREF #FIXED 'id1'>
         <!ELEMENT d EMPTY> <!ATTLIST d name ID #REQUIRED people CDATA #REQUIRED>",
        vec!["d"; districts].join(",")
    )
}

#[test]
fn five_fixed_references_need_five_elements() {
    assert!(witness(&census(5)).is_some() && witness(&census(7)).is_some());
    let answer = ask(&census(4), "");
    assert_eq!((answer.code, answer.out.as_str()), (1, ""));
    assert!(answer.err.contains("at least 5") && answer.err.contains("at most 4"), "{answer:?}");
}

#[test]
fn the_reason_leads_to_the_cause() {
    for (dtd, words) in [
        ("<!ELEMENT r (a)> <!ELEMENT a (r | a)>", "never ends"),
        ("<!ELEMENT r (a)> <!ELEMENT a (r?, b+)>", "`b` is not declared"),
        ("<!ELEMENT r ANY> <!ATTLIST r to IDREF 'x'>", "none has an element that can carry"),
        ("<!ELEMENT r ANY> <!ATTLIST r picture ENTITY #REQUIRED>", "an unparsed entity"),
        ("<!ELEMENT r ANY> <!ATTLIST r a ID #IMPLIED b ID #IMPLIED>", "a declaration is invalid"),
    ] {
        let answer = ask(dtd, "");
        assert!(answer.code == 1 && answer.err.contains(words), "{dtd}: {answer:?}");
    }
}

#[test]
fn a_witness_is_small_and_has_the_attributes_that_it_needs() {
    let dtd = "<!NOTATION n SYSTEM 'n'> <!ENTITY e SYSTEM 'e' NDATA n>
        <!ELEMENT r ((long, long, long) | p:b+)> <!ELEMENT long EMPTY> <!ELEMENT p:b (#PCDATA)>
        <!ATTLIST r xmlns:p CDATA #FIXED 'urn:&lt;' to IDREFS #FIXED 'x y' spare CDATA 'z'>
        <!ATTLIST p:b id ID #IMPLIED e ENTITY #REQUIRED n NOTATION (n) #REQUIRED k (u|v) #REQUIRED>";
    let expected = r#"<r xmlns:p="urn:&lt;" to="x y">
  <p:b id="x" e="e" n="n" k="u"/>
  <p:b id="y" e="e" n="n" k="u"/>
</r>
"#;
    assert_eq!(witness(dtd).unwrap(), expected);
}

#[test]
fn a_document_may_be_too_large_to_write_or_very_deep() {
    let chain = |length: usize, model: &dyn Fn(usize) -> String| {
        let links: String =
            (0..length).map(|n| format!("<!ELEMENT e{n} ({})>", model(n + 1))).collect();
        ask(&format!("<!ELEMENT r (e0)> {links} <!ELEMENT e{length} EMPTY>"), "")
    };
    let doubling = chain(100, &|next| format!("e{next}, e{next}"));
    assert_eq!((doubling.code, doubling.out.as_str()), (0, ""));
    assert!(doubling.err.contains("is not written"));
    assert_eq!(chain(10_000, &|next| format!("e{next}")).out.lines().count(), 20_003);
}

#[test]
fn it_does_not_guess_when_the_time_is_up() {
    let answer = ask(&census(5), "--timeout 0");
    assert_eq!((answer.code, answer.out.as_str()), (3, ""));
}

/// A clause is the variables that satisfy it by being true, and those that do by being false.
fn formula(random: &mut Rng, variables: usize) -> (Vec<[u32; 2]>, String) {
    let (mut clauses, mut parts, mut leaves) = (Vec::new(), Vec::new(), String::new());
    for _ in 0..variables * 43 / 10 {
        let (mut clause, mut names) = ([0; 2], Vec::new());
        for variable in random.choose_multiple(0..variables, 3) {
            let side = random.usize(..2);
            clause[side] |= 1 << variable;
            names.push(format!("{}{variable}", ["yes", "no"][side]));
        }
        clauses.push(clause);
        parts.push(format!("({})", names.join("|")));
    }
    for n in 0..variables {
        parts.push(format!("v{n}"));
        leaves += &format!("<!ELEMENT v{n} (yes{n}|no{n})> <!ATTLIST v{n} id ID #REQUIRED>");
        for leaf in [format!("yes{n}"), format!("no{n}")] {
            leaves +=
                &format!("<!ELEMENT {leaf} EMPTY> <!ATTLIST {leaf} to IDREF #FIXED '{leaf}'>");
        }
    }
    random.shuffle(&mut parts);
    (clauses, format!("<!ELEMENT r ({})> {leaves}", parts.join(",")))
}

#[test]
fn three_sat_agrees_with_brute_force() {
    let mut answers = BTreeSet::new();
    for (seed, variables) in (0..).zip((4..=16).chain([20; 4])) {
        let (clauses, dtd) = formula(&mut Rng::with_seed(seed), variables);
        let holds = |set: u32| clauses.iter().all(|[yes, no]| set & yes != 0 || !set & no != 0);
        let expected = (0..1 << variables).any(holds);
        assert_eq!(witness(&dtd).is_some(), expected, "seed {seed}");
        answers.insert(expected);
    }
    assert_eq!(answers.len(), 2);
}

const NAMES: [&str; 5] = ["r", "a", "b", "c", "d"];
const VALUES: [&str; 4] = ["w", "x", "y", "z"];

fn random_model(random: &mut Rng, depth: usize) -> String {
    let term = if depth == 0 || (depth == 1 && random.bool()) {
        NAMES[random.usize(..NAMES.len())].to_owned()
    } else {
        let parts: Vec<String> = (0..2).map(|_| random_model(random, depth - 1)).collect();
        format!("({})", parts.join(if random.bool() { "," } else { "|" }))
    };
    term + ["?", "?", "*", "+", "", "", "", "", "", "", "", ""][random.usize(..12)]
}

fn random_dtd(random: &mut Rng) -> String {
    let mut dtd = String::new();
    for name in NAMES {
        let is_leaf = name != "r" && random.u8(..3) > 0;
        let model = if is_leaf { "EMPTY".to_owned() } else { random_model(random, 2) };
        let id = ["", "", "id ID #IMPLIED", "id ID #REQUIRED"][random.usize(..4)];
        let reference = match random.usize(..6) {
            count @ 1..=3 => {
                format!("to IDREFS #FIXED '{}'", random.choose_multiple(VALUES, count).join(" "))
            }
            4 => "to IDREF #REQUIRED".to_owned(),
            _ => String::new(),
        };
        dtd += &format!("<!ELEMENT {name} {model}> <!ATTLIST {name} {id} {reference}>\n");
    }
    dtd
}

/// All that matters of a tree: as bits, its fixed values, whether it refers, and whether it holds
/// the element in question; and how many IDs it has.
type Profiles = BTreeSet<(u8, u32)>;
const REFERS: u8 = 16;
const HOLDS: u8 = 32;

fn product(a: &Profiles, b: &Profiles) -> Profiles {
    a.iter().flat_map(|a| b.iter().map(move |b| (a.0 | b.0, (a.1 + b.1).min(4)))).collect()
}

fn profiles(particle: &Particle, known: &[Profiles]) -> Profiles {
    let inner = |it| profiles(it, known);
    let once = match &particle.term {
        Term::Name(name) => known[NAMES.iter().position(|it| it == name).unwrap()].clone(),
        Term::Choice(all) => all.iter().flat_map(inner).collect(),
        Term::Sequence(all) => all.iter().map(inner).reduce(|a, b| product(&a, &b)).unwrap(),
    };
    let mut all = once.clone();
    while particle.occurs.repeats() && !product(&all, &once).is_subset(&all) {
        all.extend(product(&all, &once));
    }
    all.extend(particle.occurs.is_optional().then_some((0, 0)));
    all
}

fn some_document_holds(dtd: &Dtd, wanted: &str) -> bool {
    let mut known = vec![Profiles::new(); NAMES.len()];
    loop {
        let next = NAMES.map(|name| {
            let mut own = (if name == wanted { HOLDS } else { 0 }, 0);
            for (attribute, _) in dtd.attributes(name) {
                match (&attribute.kind, &attribute.default) {
                    (AttributeType::Id, _) => own.1 = 1,
                    (_, AttributeDefault::Fixed(list)) => {
                        (0..4).for_each(|n| own.0 |= u8::from(list.contains(VALUES[n])) << n);
                    }
                    _ => own.0 |= REFERS,
                }
            }
            match &dtd.element(name).unwrap().0.content {
                Content::Children(model) => product(&[own].into(), &profiles(model, &known)),
                _ => [own].into(),
            }
        });
        if next[..] == known {
            let needed = |bits: u8| (bits & 15).count_ones().max((bits & REFERS != 0).into());
            return known[0].iter().any(|(bits, ids)| bits & HOLDS != 0 && *ids >= needed(*bits));
        }
        known = next.into();
    }
}

#[test]
fn verdicts_and_unusable_elements_agree_with_listing_every_kind_of_tree() {
    let mut satisfiable = 0;
    for seed in 0..300 {
        let text = random_dtd(&mut Rng::with_seed(seed));
        let dtd = super::parse(&text).unwrap().dtd;
        let expected: Vec<&str> =
            NAMES.into_iter().filter(|it| !some_document_holds(&dtd, it)).collect();
        let unusable = Documents::new(&dtd, "r", None).unusable().unwrap();
        assert!(unusable.iter().map(|it| &it.element).eq(&expected), "{text}{expected:?}");
        assert_eq!(witness(&text).is_none(), expected.contains(&"r"), "{text}");
        satisfiable += usize::from(!expected.contains(&"r"));
    }
    assert!((50..250).contains(&satisfiable), "{satisfiable}");
}

#[test]
#[ignore = "needs Debian's docbook-xml and libxml2-utils"]
fn xmllint_accepts_the_witnesses() {
    let fixture = Fixture::new();
    fixture.write("census.dtd", census(6));
    let docbook = "/usr/share/xml/docbook/schema/dtd/4.5/docbookx.dtd";
    for (dtd, root) in
        [("census.dtd", "r"), (docbook, "set"), (docbook, "refentry"), (docbook, "calloutlist")]
    {
        let document =
            succeed(&mut fixture.checkxml(&format!("dtd satisfiable {dtd} --root {root}")));
        fixture.write("a.xml", format!("<!DOCTYPE {root} SYSTEM '{dtd}'>{}", document.out));
        let verdict =
            succeed(fixture.command("xmllint").args(["--valid", "--nonet", "--noout", "a.xml"]));
        assert_eq!(verdict.err, "");
    }
}

#[test]
fn each_prefix_gets_a_namespace_of_its_own() {
    let dtd = "<!ELEMENT r EMPTY>
        <!ATTLIST r xmlns:p CDATA #REQUIRED xmlns:q CDATA #REQUIRED p:x CDATA #REQUIRED q:x CDATA #REQUIRED>";
    assert!(roxmltree::Document::parse(&witness(dtd).unwrap()).is_ok());
}

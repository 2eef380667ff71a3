//! Needless parentheses go, and a model accepts the sequences that it did.

use std::collections::BTreeSet;

use checkxml_runtime_core::dtd::{Content, Dtd, Particle, Term};
use fastrand::Rng;

use super::parse;
use crate::fixture::{Fixture, succeed};

/// Sequences are compared up to this length.
const LONGEST: usize = 4;

#[test]
fn only_needless_parentheses_go() {
    let models = [
        ("((B, (C)))", "(B, C)"),
        ("((E | F))", "(E | F)"),
        ("((a*)?)", "(a*)"),
        ("((a+)?)", "(a*)"),
        ("((a | b)+)+", "(a | b)+"),
        ("(a, (b, (c | (d | e))))", "(a, b, (c | d | e))"),
        ("(B, (C, D)*, E)", "(B, (C, D)*, E)"),
        ("(a | (b | c)?)", "(a | (b | c)?)"),
        ("(a)*", "(a)*"),
        ("(#PCDATA | a)*", "(#PCDATA | a)*"),
    ];
    for (before, after) in models {
        assert_eq!(dtd(before).simplified().to_string(), format!("<!ELEMENT r {after}>\n"));
    }
}

#[test]
fn a_model_accepts_the_same_sequences_and_a_second_run_changes_nothing() {
    let mut changed = 0;
    for seed in 0..300 {
        let before = dtd(&group(&mut Rng::with_seed(seed), 3));
        changed += usize::from(before.simplified().to_string() != before.to_string());
        for rewrite in [Dtd::simplified, Dtd::with_virtual_elements] {
            let text = rewrite(&before).to_string();
            let after = parse(&text).unwrap().dtd;
            assert_eq!(accepted(&after, "r"), accepted(&before, "r"), "{before}{text}");
            assert_eq!(rewrite(&after).to_string(), text);
        }
    }
    assert!(changed > 100, "{changed}");
}

#[test]
fn a_virtual_element_follows_its_owner_under_a_name_that_is_free() {
    let fixture = Fixture::new();
    fixture
        .write("a.dtd", "<!--x--><!ELEMENT a (a.1, ((b, c)+ | d)*)><!ATTLIST a.2 n ID #IMPLIED>");
    let expected = "<!--x-->\n<!ELEMENT a (a.1, a.3*)>\n<!ELEMENT a.3 (a.4+ | d)>\n\
                    <!ELEMENT a.4 (b, c)>\n<!ATTLIST a.2 n ID #IMPLIED>\n";
    assert_eq!(succeed(&mut fixture.checkxml("dtd simplify a.dtd --virtual")).out, expected);
}

fn dtd(model: &str) -> Dtd {
    parse(&format!("<!ELEMENT r {model}>")).expect("a model").dtd
}

fn group(random: &mut Rng, depth: usize) -> String {
    const MARKS: [&str; 6] = ["", "", "", "?", "*", "+"];
    let (count, separator) = (random.usize(1..4), if random.bool() { "," } else { "|" });
    let mark = MARKS[random.usize(..MARKS.len())];
    let part = |_| match depth > 0 && random.bool() {
        true => group(random, depth - 1),
        false => format!("{}{}", random.char('a'..='c'), MARKS[random.usize(..MARKS.len())]),
    };
    format!("({}){mark}", (0..count).map(part).collect::<Vec<_>>().join(separator))
}

/// The short sequences that an element's model accepts. A declared name stands for its own model.
fn accepted(dtd: &Dtd, name: &str) -> BTreeSet<String> {
    match dtd.element(name).map(|(element, _)| &element.content) {
        Some(Content::Children(model)) => sequences(dtd, model),
        _ => [name.to_owned()].into(),
    }
}

fn sequences(dtd: &Dtd, particle: &Particle) -> BTreeSet<String> {
    let parts = particle.term.parts().iter().map(|part| sequences(dtd, part));
    let once = match &particle.term {
        Term::Name(name) => accepted(dtd, name),
        Term::Choice(_) => parts.flatten().collect(),
        Term::Sequence(_) => parts.fold([String::new()].into(), |all, next| joined(&all, &next)),
    };
    let mut all = once.clone();
    for _ in (1..LONGEST).filter(|_| particle.occurs.repeats()) {
        all.extend(joined(&all, &once));
    }
    all.extend(particle.occurs.is_optional().then(String::new));
    all
}

fn joined(starts: &BTreeSet<String>, ends: &BTreeSet<String>) -> BTreeSet<String> {
    let pairs = starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end)));
    let short = pairs.filter(|(start, end)| start.len() + end.len() <= LONGEST);
    short.map(|(start, end)| format!("{start}{end}")).collect()
}

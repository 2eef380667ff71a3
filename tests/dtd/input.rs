//! What every `dtd` command makes of its input.

use crate::fixture::{Fixture, refusal, succeed};

#[test]
fn the_root_is_the_doctypes_or_the_unused_element_or_the_first() {
    let inputs = [
        ("<!DOCTYPE b [<!ELEMENT a (b)><!ELEMENT b EMPTY>]><b/>", "`b`, because the DOCTYPE"),
        ("<!ELEMENT b EMPTY><!ELEMENT a (b, a?)>", "`a`, because it is the one element"),
        ("<!ELEMENT b EMPTY><!ELEMENT a EMPTY>", "`b`, because it is declared first"),
    ];
    let fixture = Fixture::new();
    for (text, note) in inputs {
        fixture.write("a.dtd", text);
        let answer = fixture.run_on("dtd metric -", "a.dtd");
        assert!(answer.err.contains(note) && answer.out.starts_with(&note[..3]), "{answer:?}");
        let asked = fixture.run("dtd metric a.dtd --root a");
        assert!(asked.err.is_empty() && asked.out.starts_with("`a`"), "{asked:?}");
    }
}

#[test]
fn bad_input_is_refused_with_its_cure() {
    let inputs = [
        ("", "a.dtd declares no element"),
        ("<?xml version='1.0'?>\n<a/>", "a document with no DOCTYPE"),
        ("<!ENTITY % m SYSTEM 'm.ent'>\n%m;", "a.dtd:2:1: cannot read `m.ent`"),
        ("<!ENTITY % p '&#37;p;'>%p;", "refers to itself"),
        ("<!DOCTYPE bok [<!ELEMENT book EMPTY>]>", "did you mean --root book?"),
    ];
    let fixture = Fixture::new();
    for (text, words) in inputs {
        fixture.write("a.dtd", text);
        let message = refusal(&mut fixture.checkxml("dtd metric a.dtd"));
        assert!(message.contains(words), "{message}");
    }
    let message = refusal(&mut fixture.checkxml("dtd simplify a.dtd --root other"));
    assert!(message.contains("does not declare the root element `other`"), "{message}");
}

#[test]
fn an_undeclared_element_is_named_once_with_its_user() {
    let fixture = Fixture::new();
    fixture.write("a.dtd", "<!ELEMENT a (b)>\n<!ELEMENT b (c, c)>");
    let warnings = succeed(&mut fixture.checkxml("dtd simplify a.dtd")).err;
    assert!(warnings.starts_with("warning: a.dtd:2:1: `b` uses the element `c`"), "{warnings}");
    assert_eq!(warnings.lines().count(), 1);
}

#[test]
fn the_output_never_replaces_a_module() {
    let fixture = Fixture::new();
    fixture.write("a.xml", "<!DOCTYPE a SYSTEM 'a.dtd'><a/>");
    fixture.write("a.dtd", "<!ELEMENT a ((b))>");
    assert!(refusal(&mut fixture.checkxml("dtd simplify a.xml -o a.dtd")).contains("the inputs"));
    succeed(&mut fixture.checkxml("dtd simplify a.xml -o b.dtd"));
    assert_eq!(
        [fixture.read("a.dtd"), fixture.read("b.dtd")],
        ["<!ELEMENT a ((b))>", "<!ELEMENT a (b)>\n"]
    );
}

//! Schemas of several files, and the errors of faulty ones.

use super::{faults, load, load_one, schema};
use crate::fixture::{Fixture, refusal};

fn files(files: &[(&str, &str)]) -> Vec<(String, String)> {
    files.iter().map(|(name, text)| (name.to_string(), schema(text))).collect()
}

#[test]
fn files_are_included_replaced_and_referred_to() {
    let checker = load(&files(&[
        (
            "a.rng",
            "<grammar ns='urn:a'><include href='sub/b%20c.rng'>\
             <start><element name='r'><ref name='item'/></element></start></include>\
             <define name='item' combine='choice'><element name='n'><text/></element></define></grammar>",
        ),
        (
            "sub/b c.rng",
            "<grammar><start><ref name='nowhere'/></start>\
             <define name='item'><externalRef href='d.rng'/></define></grammar>",
        ),
        ("sub/d.rng", "<grammar><start><element name='d'><optional><parentRef name='item'/></optional></element></start></grammar>"),
    ]))
    .unwrap();
    assert_eq!(faults(&checker, "<r xmlns='urn:a'><d><n/></d></r>"), [""; 0]);
    assert_eq!(
        faults(&checker, "<r xmlns='urn:a'/>"),
        ["1:1 `r` is incomplete: expected `d` or `n`"]
    );
}

#[test]
fn a_fault_has_its_place_and_its_cure() {
    let a = "<element name='a'><empty/></element>";
    for (content, message, help) in [
        ("<elemnt name='a'/>", "`elemnt` stands where a pattern must", "did you mean `element`?"),
        ("<element nam='a'/>", "`element` has no attribute `nam`", "did you mean `name`?"),
        ("<element><text/></element>", "`element` has no `name`", "add name="),
        ("<element name='a'/>", "`element` holds no pattern", "<empty/>"),
        ("<attribute name='p:a'/>", "the prefix `p` is not declared", "add xmlns:p="),
        ("<attribute name='a b'/>", "`a b` is not a name", "letter"),
        ("<ref name='itme'/>", "`itme` is not defined", "did you mean `item`?"),
        ("<ref name='item'/>", "`item` refers to itself", "oneOrMore"),
        ("<data type='interger'/>", "there is no type `interger`", "did you mean `integer`?"),
        ("<data type='int' datatypeLibrary=''/>", "there is no type `int`", "XMLSchema-datatypes"),
        (
            "<data type='t' datatypeLibrary='urn:l'/>",
            "datatype library `urn:l`",
            "XMLSchema-datatypes",
        ),
        ("<value type='int'>x</value>", "\"x\" is not a value of this type", "be a whole number"),
        (
            "<data type='int'><param name='length'>1</param></data>",
            "no parameter `length`",
            "`pattern`",
        ),
        (
            "<data type='date'><param name='minInclusive'>1</param></data>",
            "\"1\" is not a value",
            "a date",
        ),
        (
            "<data type='Name'><param name='length'>-1</param></data>",
            "cannot be \"-1\"",
            "0 or more",
        ),
        (
            "<data type='Name'><param name='pattern'>[</param></data>",
            "pattern cannot be used",
            "XSD",
        ),
        (
            "<group><attribute name='a'/><attribute name='a'/></group>",
            "the attribute `a` twice",
            "remove",
        ),
        (&format!("<interleave>{a}{a}</interleave>"), "both allow the element `a`", "only one"),
        (
            &format!("<attribute name='b'>{a}</attribute>"),
            "`b` cannot hold the element `a`",
            "`data`",
        ),
        ("<oneOrMore><data type='int'/></oneOrMore>", "repeats a value", "`list`"),
        ("<attribute><anyName/></attribute>", "is not repeated", "`zeroOrMore`"),
        ("<externalRef href='b.rng'/>", "cannot read `b.rng`: no such file", "correct its name"),
        ("<externalRef href='a.rng'/>", "`a.rng` leads back to this file", "a file of its own"),
        (
            "<externalRef href='https://example.org/b.rng'/>",
            "never uses the network",
            "<uri name=\"https://example.org/b.rng\" uri=\"b.rng\"/>",
        ),
    ] {
        let error = load_one(&format!(
            "<grammar><start><element name='r'><ref name='item'/></element></start>\n\
             <define name='item'>\n{content}\n</define></grammar>"
        ));
        let errors = error.err().unwrap_or_else(|| panic!("accepted {content}"));
        let [error] = &errors[..] else { panic!("{content}: {errors:?}") };
        let is_told =
            error.message.contains(message) && error.help.as_ref().unwrap().contains(help);
        assert!(is_told && error.line == Some(3), "{content}: {error:?}");
    }
}

#[test]
fn the_errors_of_every_stage_are_reported_in_one_run() {
    let errors = load_one(
        "<grammar><start><element name='r'><ref name='a'/><ref name='b'/><ref name='c'/>
         <elemnt name='x'/>
         <ref name='nowhere'/>
         <attribute name='n'><value type='int'>x</value></attribute>
         <attribute name='t'><data type='interger'/></attribute></element></start>
         <define name='a'><element name='a'><oneOrMore><data type='int'/></oneOrMore></element></define>
         <define name='b'><element name='b'><attribute name='k'/><attribute name='k'/></element></define>
         <define name='c'><optional><ref name='c'/></optional></define>
         <define name='d'><text/></define><define name='d'><empty/></define></grammar>",
    );
    let lines: Vec<_> = errors.err().unwrap().iter().map(|it| it.line.unwrap()).collect();
    assert_eq!(lines, [2, 3, 4, 5, 6, 7, 8, 9]);
}

#[test]
fn what_a_missing_file_may_define_is_not_reported_as_undefined() {
    let schema =
        "<grammar><include href='b.rng'/><define name='a'><ref name='b'/></define></grammar>";
    let messages: Vec<_> =
        load_one(schema).err().unwrap().into_iter().map(|it| it.message).collect();
    assert_eq!(messages, ["cannot read `b.rng`: no such file"]);
}

#[test]
fn a_fault_is_shown_in_the_file_that_has_it() {
    let fixture = Fixture::new();
    fixture.write("a.rng", schema("<grammar><include href='sub/b.rng'/></grammar>"));
    fixture.write("sub/b.rng", schema("<grammar>\n<start>\n  <ref name='r'/>\n</start></grammar>"));
    let error = refusal(&mut fixture.checkxml("lint a.rng"));
    assert!(error.contains("`r` is not defined") && error.contains("b.rng:3:3"), "{error}");
}

//! What XSD 1.1 adds, and when a schema is read by it.

use super::{checker, load, schema};
use crate::fixture::Fixture;

const MARKED: &str =
    "targetNamespace='urn:t' xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning'";

fn root(content: &str) -> String {
    format!("<element name='r'><complexType>{content}</complexType></element>")
}

#[test]
fn a_set_is_read_as_1_1_only_if_it_needs_to_be() {
    let year = "<element name='r' type='gYear'/>";
    let takes_year_zero = |attributes: &str, more: &str| {
        let files = [("a.xsd", schema(attributes, &format!("{year}{more}")))];
        load(1, &files).unwrap().faults("<r>0000</r>").is_empty()
    };
    assert!(!takes_year_zero(MARKED, ""));
    assert!(!takes_year_zero(MARKED, "<element name='s' type='error' vc:minVersion='1.1'/>"));
    assert!(takes_year_zero(&format!("{MARKED} vc:minVersion='1.1'"), ""));
    assert!(takes_year_zero(MARKED, "<element name='s' type='error'/>"));
    let contested = "<sequence><element name='a' minOccurs='0'/><any/></sequence>";
    assert!(takes_year_zero(MARKED, &format!("<complexType name='c'>{contested}</complexType>")));
}

#[test]
fn a_schema_that_is_only_for_1_0_keeps_its_errors() {
    let text = schema(&format!("{MARKED} vc:maxVersion='1.1'"), "<element name='r' type='t:x'/>");
    assert!(load(1, &[("a.xsd", text)]).err().unwrap()[0].message.contains("`t:x` is not defined"));
}

#[test]
fn a_flag_chooses_the_version() {
    let fixture = Fixture::new();
    fixture.write("a.xsd", schema("", "<element name='r' type='double'/>"));
    fixture.write("b.xsd", schema("", &root("<assert test='true()'/>")));
    fixture.write("r.xml", "<r xmlns='urn:t'>+INF</r>");
    assert!(fixture.run("check a.xsd r.xml").out.contains("0 valid"));
    assert!(fixture.run("check a.xsd r.xml --xsd-version 1.1").out.contains("1 valid"));
    let refusal = fixture.run("check b.xsd r.xml --xsd-version 1.0").err;
    assert!(refusal.contains("`assert` needs XSD 1.1"), "{refusal}");
}

#[test]
fn an_assertion_sees_typed_values_and_defaults() {
    let content = "<sequence><element name='n' minOccurs='0'><simpleType><list itemType='int'/></simpleType></element></sequence>
        <attribute name='low' type='int' default='2'/><attribute name='high' type='int'/>
        <assert test='@low le @high'/><assert test='sum(t:n) lt 10'/>
        <assert test='empty(node-name(t:n)) = empty(t:n)'/>";
    let checker = checker(&root(content));
    checker.judges(
        &["<r low='9' high='10'/>", "<r high='2'><n>4 5</n></r>"],
        &["<r high='1'/>", "<r high='2'><n>5 5</n></r>", "<r/>"],
    );
    assert_eq!(
        checker.faults("<r high='1'/>"),
        ["1:1 `r` must satisfy the assertion `@low le @high`"]
    );
}

#[test]
fn an_assertion_sees_nothing_outside_its_element() {
    let asserting = |test: &str| {
        let inner = format!("<complexType><assert test='{test}'/></complexType>");
        checker(&root(&format!(
            "<sequence><element name='a' maxOccurs='2'>{inner}</element></sequence>"
        )))
    };
    asserting("empty((.., following::*, preceding::*))").judges(&["<r><a/><a/></r>"], &[]);
    let faults = asserting("//t:a").faults("<r><a/></r>");
    assert!(faults[0].contains("cannot start with `/`"), "{faults:?}");
}

#[test]
fn a_facet_asserts_of_the_value() {
    let even = "<simpleType><restriction base='int'><assertion test='$value mod 2 = 0'/></restriction></simpleType>";
    checker(&format!("<element name='r'><simpleType><union memberTypes='date'>{even}</union></simpleType></element>"))
        .judges(&["<r>4</r>", "<r>2030-01-01</r>"], &["<r>3</r>"]);
}

#[test]
fn alternatives_go_by_own_and_inherited_attributes() {
    let content = "<sequence><element name='v'>
          <alternative test='@unit = \"day\"' type='date'/><alternative test='@unit = \"none\"' type='error'/><alternative type='int'/>
        </element></sequence><attribute name='unit' inheritable='true'/>";
    checker(&root(content)).judges(
        &["<r unit='day'><v>2030-01-01</v></r>", "<r><v>1</v></r>"],
        &["<r unit='day'><v>1</v></r>", "<r unit='none'><v/></r>", "<r><v>x</v></r>"],
    );
}

#[test]
fn open_content_mingles_or_follows() {
    let open = |mode: &str| {
        checker(&root(&format!(
            "<openContent mode='{mode}'><any namespace='urn:o' processContents='skip'/></openContent>
             <sequence><element name='a' maxOccurs='2'/></sequence>"
        )))
    };
    let (between, after) = ("<r><a/><o:x/><a/></r>", "<r><a/><o:x/><o:y/></r>");
    open("interleave").judges(&[between, after], &["<r><o:x/></r>", "<r><a/><b/></r>"]);
    open("suffix").judges(&[after], &[between, "<r><o:x/><a/></r>"]);
}

#[test]
fn all_counts_its_members_and_takes_wildcards() {
    let members = "<element name='a' minOccurs='2' maxOccurs='3'/>
        <any notQName='##definedSibling t:z' processContents='skip' minOccurs='0'/>";
    checker(&root(&format!("<all>{members}</all>"))).judges(
        &["<r><a/><x/><a/></r>"],
        &[
            "<r><a/></r>",
            "<r><a/><a/><a/><a/></r>",
            "<r><a/><a/><z/></r>",
            "<r><x/><a/><a/><y/></r>",
        ],
    );
}

#[test]
fn an_override_reaches_into_what_is_included() {
    let files = [
        (
            "a.xsd",
            schema(
                "",
                "<override schemaLocation='b.xsd'><element name='r' type='date'/></override>",
            ),
        ),
        ("b.xsd", schema("", "<include schemaLocation='c.xsd'/>")),
        ("c.xsd", schema("", "<element name='r' type='int'/><element name='s' type='int'/>")),
    ];
    load(1, &files).unwrap().judges(&["<r>2030-01-01</r>", "<s>1</s>"], &["<r>1</r>"]);
}

#[test]
fn the_new_types_demand_a_zone_or_one_unit() {
    checker(&root(
        "<attribute name='at' type='dateTimeStamp'/><attribute name='for' type='dayTimeDuration'/>",
    ))
    .judges(
        &["<r at='2030-01-01T00:00:00Z' for='P1DT2M'/>"],
        &["<r at='2030-01-01T00:00:00'/>", "<r for='P2M'/>"],
    );
}

#[test]
fn lint_and_english_know_of_open_content_and_alternatives() {
    let fixture = Fixture::new();
    let inner = "<complexType><attribute name='extra'/></complexType>";
    let content = format!(
        "<openContent><any namespace='urn:o'/></openContent>
         <sequence><element name='a'><alternative test='@extra'>{inner}</alternative></element></sequence><assert test='t:a'/>"
    );
    fixture.write("a.xsd", schema("", &root(&content)));
    let prefixes = "NAMESPACE \"urn:t\"\nNAMESPACE o = \"urn:o\"";
    fixture.write(
        "a.chk",
        format!("SCHEMA \"a.xsd\"\n{prefixes}\nCHECK NOT EXISTS #/r/o:x | /r/a/@extra#"),
    );
    assert!(!fixture.run("lint a.chk").err.contains("warning["));
    let english = fixture.run("explain a.chk").out;
    for words in ["mingled in any order", "It must satisfy", "applies instead"] {
        assert!(english.contains(words), "{words}: {english}");
    }
}

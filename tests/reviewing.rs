//! `checkxml explain`: the schemas in English, and the page.

use std::collections::HashSet;

use regex::Regex;

use crate::fixture::{Fixture, refusal, succeed, workspace};

/// The sentences about the schema, with each line break and its indentation as one space.
fn structure(name: &str, schema: &str, rules: &str) -> String {
    let fixture = Fixture::new();
    fixture.write(name, schema);
    fixture.write("rules.chk", format!("SCHEMA \"{name}\"\n{rules}"));
    let text = succeed(&mut fixture.checkxml("explain rules.chk")).out;
    text.split_once("\nStructure\n").unwrap().1.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn xsd(body: &str) -> String {
    format!(r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">{body}</xs:schema>"#)
}

#[track_caller]
fn assert_says(text: &str, sentences: &[&str]) {
    for sentence in sentences {
        assert!(text.contains(sentence), "{sentence}\n{text}");
    }
}

#[test]
fn an_xsd_says_what_appears_how_often_and_within_which_limits() {
    let schema = xsd(r###"
      <xs:element name="order"><xs:complexType>
        <xs:sequence>
          <xs:element name="line" type="Line" minOccurs="2" maxOccurs="9"/>
          <xs:choice minOccurs="0"><xs:element ref="payment"/><xs:element name="due" type="Due" nillable="true"/></xs:choice>
          <xs:sequence minOccurs="0"><xs:element name="pair" type="xs:byte" minOccurs="2" maxOccurs="2"/></xs:sequence>
          <xs:any namespace="##other" processContents="skip" minOccurs="0" maxOccurs="unbounded"/>
        </xs:sequence>
        <xs:attribute name="code" use="required"><xs:simpleType><xs:restriction base="xs:string">
          <xs:maxLength value="3"/><xs:pattern value="[A-Z]+"/></xs:restriction></xs:simpleType></xs:attribute>
        <xs:attribute name="rush" type="xs:boolean" default="false"/>
      </xs:complexType>
      <xs:unique name="once"><xs:selector xpath="line"/><xs:field xpath="sku"/></xs:unique></xs:element>
      <xs:element name="payment" abstract="true" type="xs:string"/>
      <xs:element name="card" substitutionGroup="payment"/>
      <xs:complexType name="Line"><xs:all><xs:element name="sku" type="xs:token"/><xs:element name="price" type="Price"/></xs:all></xs:complexType>
      <xs:complexType name="Gift"><xs:complexContent><xs:extension base="Line"><xs:attribute name="to"/></xs:extension></xs:complexContent></xs:complexType>
      <xs:simpleType name="Due"><xs:restriction base="xs:date"><xs:minExclusive value="2020-01-01"/></xs:restriction></xs:simpleType>
      <xs:simpleType name="Price"><xs:restriction base="xs:decimal"><xs:maxExclusive value="100"/><xs:fractionDigits value="2"/></xs:restriction></xs:simpleType>"###);
    let text = structure("order.xsd", &schema, "CHECK EXISTS #/order#");
    assert_says(
        &text,
        &[
            "Within it, no two `line` have the same `sku`.",
            "Each order element holds these, in this order: • From 2 to 9 line elements.",
            "It may declare itself to be of the type Gift",
            "Optionally, one of these: • Exactly one card: text. • Exactly one due: a date such as 2024-12-31, later than 2020-01-01. • It may instead be marked as nil",
            "Optionally, this: • Exactly 2 pair elements: a whole number, at least -128, at most 127.",
            "Any number of elements of any name in a namespace, not checked any further.",
            "code (required): text, of at most 3 characters, matching the pattern `[A-Z]+`.",
            "rush (optional): true, false, 1 or 0; by default “false”.",
            "Each line element holds these, in any order:",
            "price: a decimal number such as 12.5, less than 100, with at most 2 decimals.",
        ],
    );
}

#[test]
fn a_recursive_type_is_told_once_and_what_the_rules_name_comes_first() {
    let schema = xsd(r#"
      <xs:element name="book"><xs:complexType><xs:sequence>
        <xs:element name="cover"><xs:complexType><xs:attribute name="hue"/></xs:complexType></xs:element>
        <xs:element name="chapter" type="Part"/>
      </xs:sequence></xs:complexType></xs:element>
      <xs:complexType name="Part"><xs:sequence><xs:element name="section" type="Part" minOccurs="0"/></xs:sequence></xs:complexType>"#);
    let text = structure("book.xsd", &schema, "CHECK EXISTS #/book/chapter#");
    assert_eq!(text.matches("Each element of the kind Part holds").count(), 1, "{text}");
    let order = [
        "kind Part holds",
        "Of this kind are chapter and section.",
        "The rules name none",
        "Each cover element is empty",
    ];
    assert!(order.map(|it| text.find(it).expect(it)).is_sorted(), "{text}");
}

#[test]
fn a_dtd_is_told_in_the_same_words() {
    let dtd = r#"<!ELEMENT memo (to+, (body | link)?, lost*)> <!ELEMENT to (#PCDATA)>
        <!ELEMENT body (#PCDATA | link)*> <!ELEMENT link EMPTY>
        <!ATTLIST memo mood (calm | cross) "calm" see IDREF #REQUIRED>"#;
    assert_says(
        &structure("memo.dtd", dtd, ""),
        &[
            "Its root element is: • memo.",
            "One or more to elements: text. • Optionally, one of these: • Exactly one body. • Exactly one link, with nothing inside.",
            "Any number of lost elements. • The DTD does not declare it",
            "mood (optional): “calm” or “cross”; by default “calm”.",
            "see (required): an ID that the document gives",
            "Each body element holds any text, mixed with: • Any number of link elements",
        ],
    );
}

#[test]
fn relax_ng_keeps_an_attribute_with_the_elements_that_depend_on_it() {
    let rng = r#"<element name="order" xmlns="http://relaxng.org/ns/structure/1.0">
        <optional><attribute name="note"/></optional>
        <choice>
          <group><attribute name="pay"><value>card</value></attribute><element name="number"><text/></element></group>
          <zeroOrMore><element name="iban"><empty/></element></zeroOrMore>
        </choice></element>"#;
    assert_says(
        &structure("order.rng", rng, ""),
        &[
            "An attribute pay: “card”. • Exactly one number: text.",
            "One or more iban elements, with nothing inside.",
            "note (optional): text.",
        ],
    );
}

#[test]
fn a_grammar_that_doubles_at_each_step_is_not_spelt_out() {
    let step = |n: usize| {
        format!(r#"<define name="p{n}"><ref name="p{0}"/><ref name="p{0}"/></define>"#, n + 1)
    };
    let rng = format!(
        r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0"><start><element name="a"><ref name="p0"/></element></start>
        {}<define name="p14"><element name="b"><empty/></element></define></grammar>"#,
        (0..14).map(step).collect::<String>()
    );
    assert_says(&structure("deep.rng", &rng, ""), &["too intricate to put into words"]);
}

/// The page, which must be well-formed and have a target for every link.
fn page(fixture: &Fixture, rules: impl AsRef<std::ffi::OsStr>) -> String {
    succeed(fixture.checkxml("explain -o page.html").arg(rules));
    let page = fixture.read("page.html");
    let tree = roxmltree::Document::parse(page.trim_start_matches("<!DOCTYPE html>")).unwrap();
    let mut ids = HashSet::new();
    for id in tree.descendants().filter_map(|it| it.attribute("id")) {
        assert!(ids.insert(id), "{id} is repeated");
    }
    for link in tree.descendants().filter_map(|it| it.attribute("href")) {
        assert!(link.strip_prefix('#').is_some_and(|id| ids.contains(id)), "{link}");
    }
    assert!(!tree.descendants().any(|it| it.has_tag_name("script") || it.has_attribute("src")));
    page
}

fn words(page: &str) -> String {
    let text =
        Regex::new("<[^>]*>").unwrap().replace_all(page.split_once("<body>").unwrap().1, " ");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_page_shows_the_values_of_checks_that_hold_and_that_fail() {
    let fixture = Fixture::new();
    fixture.write(
        "rules.chk",
        r#"TITLE "<script>"
        RULE SUM "a & b <i>" { total = #/n/@a# + #/n/@b# CHECK total < 10 OTHERWISE "{#/n#}" }
        EXAMPLE "small" PASSES { <n a="3" b="4"/> }
        EXAMPLE "large" FAILS SUM { <n a="30" b="4">&lt;script></n> }
        EXAMPLE "mistaken" FAILS SUM { <n a="1" b="1"/> }"#,
    );
    assert_says(
        &words(&page(&fixture, "rules.chk")),
        &[
            "a &amp; b &lt;i&gt;",
            "Holds small line 3 total 7",
            "Broken large line 4 total 34 &lt;script&gt;",
            "The rules disagree with 1 example.",
            "Rule SUM should fail, but has no finding",
            "Signature",
        ],
    );
}

#[test]
fn the_page_points_out_lenient_paths_and_spares_the_examples() {
    let fixture = Fixture::new();
    fixture.write("n.xml", "<n>1</n>");
    fixture.write("rules.chk", r#"LENIENT PATHS CHECK #/n# > 0 EXAMPLE "one" PASSES "n.xml""#);
    assert_says(
        &words(&page(&fixture, "rules.chk")),
        &["LENIENT PATHS stands in rules.chk", "never seen to fail"],
    );
    assert!(
        refusal(&mut fixture.checkxml("explain rules.chk --format html -o n.xml"))
            .contains("inputs")
    );
}

#[test]
fn the_page_lists_lint_warnings_with_their_places() {
    let fixture = Fixture::new();
    fixture.write("rules.chk", "CHECK #/n# > 0\nspare = 1");
    let words = words(&page(&fixture, "rules.chk"));
    assert_says(&words, &["checkxml has 1 warning", "rules.chk, line 2: spare"]);
}

#[test]
fn each_example_has_a_sound_page_with_its_validators_fingerprint() {
    let fixture = Fixture::new();
    for rules in ["invoice/invoice.chk", "route/message.chk", "contacts/contacts.chk"] {
        let rules = workspace().join("examples").join(rules);
        let validator = checkxml::compile_file(&rules).unwrap();
        assert!(page(&fixture, &rules).contains(&validator.outline().fingerprint));
    }
}

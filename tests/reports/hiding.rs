//! `--hide-values`: no text, attribute value or namespace of a document reaches any output.

use std::collections::BTreeSet;

use super::{FORMATS, findings, texts};
use crate::fixture::Fixture;

/// Every value in the documents holds one of these, and nothing else does.
const SECRETS: [&str; 3] = ["secret", "737373", "1873"];

/// Each way in which a statement can come to speak of a value.
const RULES: &str = r#"
USE checksum
word = #/a/@word#
big = #/a/@big#
day = #/a/@day#
DEFINITION small(x) { CHECK x < 5 OTHERWISE "{x} is large" RETURN x }
CHECK word == "other"
CHECK upper(word) IN ["A", "B"] OTHERWISE "{word}, {split(word, "-")} and {big + 0}"
CHECK big < 5 OTHERWISE WARN "{big}"
CHECK year(day) > 2000 OTHERWISE NOTE "{addDays(day, 1)}"
CHECK NOT word MATCHES "s.*"
CHECK checksum.luhn(word)
CHECK small(big) > 0
CHECK UNIQUE #/a/b#
CHECK UNIQUE [b, word] FOR b IN #/a/b#
CHECK word > 1
CHECK word < #/a/b[1]#
CHECK #/a/b# == "one"
CHECK #sum(/a/b)# > 1
CHECK #/a/@word + 1# > 1
CHECK date(word) < today()
CHECK day * 2 > 1
CHECK big / 0 > 1
CHECK sqrt(0 - big) > 1
CHECK ln(0 - big) > 1
CHECK arcsin(big) > 1
CHECK power(big, big) < 1
CHECK round(1, big / 7) > 1
CHECK addMonths(day, big) < day
CHECK substring(word, big / 7, 0 - big) == "x"
CHECK max([big, word]) < 1
CHECK evaluate(#/a#, word) == 1
CHECK evaluate(#/a#, #/a/@prefixed#) == 1
CHECK evaluate(#/a#, #/a/@call#) == 1
CHECK evaluate(#/a#, #/a/@variable#) == 1
CHECK evaluate(#/a#, #/a/@broken#) == 1
IF word { CHECK FALSE }
FORALL b IN #/a/b# WHERE b > 1 { CHECK FALSE }
FORALL b IN #/a/b | /a/@big# SORTED BY b + 0 { CHECK FALSE }
FORALL part IN split(word, "-") { CHECK part == "x" }
FORALL other IN #/a/comment() | /a/processing-instruction() | /a/b/text()# { CHECK other == "x" }
"#;

const VALUES: &str = r#"<a word="secret-secret" big="737373" day="1873-01-02" prefixed="secret:a"
 call="secret()" variable="$secret" broken="a[secret"><b>secret</b><b>secret</b><!--secret--><?p secret?></a>"#;

const SCHEMA: &str = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
<xs:element name="a"><xs:complexType><xs:choice maxOccurs="unbounded">
  <xs:element name="int" type="xs:int"/> <xs:element name="byte" type="xs:byte"/>
  <xs:element name="date" type="xs:date"/> <xs:element name="name" type="xs:QName"/>
  <xs:element name="id" type="xs:ID"/> <xs:element name="ref" type="xs:IDREF"/>
  <xs:element name="entity" type="xs:ENTITY"/>
  <xs:element name="fixed" type="xs:string" fixed="x"/>
  <xs:element name="key" type="xs:string"/> <xs:element name="use" type="xs:string"/>
  <xs:element name="nil" type="xs:string" nillable="true"/>
  <xs:element name="empty"><xs:complexType><xs:attribute name="n" type="xs:int"/>
    <xs:attribute name="f" fixed="x"/></xs:complexType></xs:element>
  <xs:element name="list"><xs:simpleType><xs:list itemType="xs:int"/></xs:simpleType></xs:element>
  <xs:element name="union"><xs:simpleType><xs:union memberTypes="xs:int xs:date"/></xs:simpleType></xs:element>
  FACETS
</xs:choice></xs:complexType>
<xs:key name="k"><xs:selector xpath="key"/><xs:field xpath="."/></xs:key>
<xs:keyref name="r" refer="k"><xs:selector xpath="use"/><xs:field xpath="."/></xs:keyref>
</xs:element></xs:schema>"#;

/// A facet, the type that it restricts, its value, and a text that breaks it.
const FACETS: [[&str; 4]; 7] = [
    ["enumeration", "string", "x", "secret"],
    ["pattern", "string", "x", "secret"],
    ["maxLength", "string", "1", "secret"],
    ["maxInclusive", "decimal", "1", "737373"],
    ["totalDigits", "decimal", "1", "737373"],
    ["fractionDigits", "decimal", "1", "0.737373"],
    ["minExclusive", "date", "2000-01-01", "1873-01-02"],
];

const BREAKS_THE_SCHEMA: [&str; 21] = [
    "<int>secret</int>",
    "<byte>737373</byte>",
    "<date>1873-02-30</date>",
    "<name>secret:a</name>",
    "<id>secret</id><id>secret</id>",
    "<ref>secret</ref>",
    "<entity>secret</entity>",
    "<fixed>secret</fixed>",
    "<key>secret</key><key>secret</key>",
    "<use>secret</use>",
    "<nil xsi:nil='true'>secret</nil><nil xsi:nil='secret'/>",
    "<int xsi:type='secret'/><int xsi:type='secret:a'/>",
    "<empty n='secret' f='secret' other='secret'/>",
    "<empty>secret</empty>",
    "<list>1 secret</list>",
    "<union>secret</union>",
    "<other xmlns='urn:secret'>secret</other>",
    "<int xmlns='urn:secret'>1</int>",
    "<empty xmlns:p='urn:secret' p:n='1'/>",
    "<int xmlns:p='urn:secret' xsi:type='p:int'/>",
    "secret",
];

const GRAMMAR: &str = r#"<element name="a" xmlns="http://relaxng.org/ns/structure/1.0"
 datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes">
<optional><attribute name="n"><data type="int"/></attribute></optional>
<zeroOrMore><choice>
  <element name="int"><data type="int"/></element>
  <element name="list"><list><value>x</value></list></element>
  <element name="empty"><empty/></element>
</choice></zeroOrMore></element>"#;

/// Each breaks [`GRAMMAR`], and also [`DTD`].
const BREAKS_THE_GRAMMAR: [&str; 10] = [
    "<a xmlns='urn:secret'/>",
    "<p:other xmlns:p='urn:secret'/>",
    "<a><int xmlns='urn:secret'>1</int></a>",
    "<a xmlns:p='urn:secret' p:n='1'/>",
    "<a n='secret'/>",
    "<a>secret</a>",
    "<a><empty>secret</empty></a>",
    "<a><int>secret</int></a>",
    "<a><list>secret</list></a>",
    "<a><list>x secret</list></a>",
];

const DTD: &str = "<!ELEMENT a (empty*)><!ELEMENT empty EMPTY><!ATTLIST a n (x | y) #IMPLIED>";

/// The declarations of a document's own DOCTYPE, and the attributes of its root.
const BREAKS_ITS_DOCTYPE: [[&str; 2]; 11] = [
    ["<!ATTLIST a n (secret | y) #IMPLIED>", "n='secret2'"],
    ["<!ATTLIST a n (secret | secret) #IMPLIED>", ""],
    ["<!ATTLIST a n (secret | y) 'secret2'>", ""],
    ["<!ATTLIST a n CDATA #FIXED 'secret'>", "n='secret2'"],
    ["<!ATTLIST a xmlns CDATA #FIXED 'urn:secret'>", "xmlns='urn:secret2'"],
    ["<!ATTLIST a n NOTATION (secret) #IMPLIED>", ""],
    ["<!ATTLIST a n IDREF #IMPLIED e ENTITY #IMPLIED>", "n='secret' e='secret'"],
    ["<!ATTLIST a n CDATA 'x&secret;'>", ""],
    ["<!ENTITY secret '&secret;'><!ATTLIST a n CDATA '&secret;'>", ""],
    ["<!ENTITY secret SYSTEM 'secret'><!ATTLIST a n CDATA '&secret;'>", ""],
    ["<!ENTITY secret SYSTEM 'secret' NDATA secret><!ENTITY % p SYSTEM 'secret'>%p;", ""],
];

/// XPath 2 has messages of its own.
const SCHEMATRON: &str = r#"<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
<pattern><rule context="/*">
  <assert test="xs:date(@word)">x</assert>
  <assert test="xs:QName(@prefixed)">x</assert>
  <assert test="string(@word) + 1">x</assert>
  <assert test="@word treat as xs:int">x</assert>
  <assert test="matches('a', @broken)">x</assert>
  <assert test="replace('a', 'a', @variable)">x</assert>
  <assert test="format-number(1, @word) = ''">x</assert>
  <assert test="error((), @word)">x</assert>
  <assert test="namespace-uri() = 'x'"><value-of select="@word, namespace-uri()"/></assert>
</rule></pattern></schema>"#;

const HAS_NO_TREE: [&[u8]; 9] = [
    b"secret",
    b"<a>secret",
    b"<a>&secret;</a>",
    b"<a>x <secret</a>",
    b"<a b=secret/>",
    b"<a b='secret' b='secret'/>",
    b"<a>secret\xE5</a>",
    b"<?xml version='1.0' encoding='secret'?><a>\xE5</a>",
    b"<!DOCTYPE a [<!ENTITY e SYSTEM 'secret'>]><a>&e;</a>",
];

#[test]
fn findings_of_the_rules_are_hidden() {
    let fixture = Fixture::new();
    fixture.write("rules.chk", RULES);
    fixture.write("docs/values.xml", VALUES);
    fixture.write("docs/namespace.xml", "<a xmlns='urn:secret'>secret</a>");
    assert_eq!(hidden_kinds(&fixture, "rules.chk docs"), "check unchecked unevaluable");
    assert_eq!(
        hidden_kinds(&fixture, "rules.chk docs --engine sxd"),
        "check unchecked unevaluable"
    );
}

#[test]
fn findings_of_a_schema_are_hidden() {
    let fixture = Fixture::new();
    let declarations = FACETS.map(|[facet, base, limit, _]| {
        format!(
            "<xs:element name='{facet}'><xs:simpleType><xs:restriction base='xs:{base}'>\
             <xs:{facet} value='{limit}'/></xs:restriction></xs:simpleType></xs:element>"
        )
    });
    fixture.write("a.xsd", SCHEMA.replace("FACETS", &declarations.concat()));
    let facets = FACETS.map(|[facet, _, _, text]| format!("<{facet}>{text}</{facet}>"));
    for (index, content) in facets.iter().map(String::as_str).chain(BREAKS_THE_SCHEMA).enumerate() {
        let xsi = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
        fixture.write(&format!("docs/{index}.xml"), format!("<a {xsi}>{content}</a>"));
    }
    fixture.write("docs/known.xml", "<a xmlns='urn:secret'/>");
    fixture.write("docs/unknown.xml", "<other xmlns='urn:secret'/>");
    assert_eq!(hidden_kinds(&fixture, "a.xsd docs"), "schema");
}

#[test]
fn findings_of_a_grammar_or_a_dtd_are_hidden() {
    let fixture = Fixture::new();
    fixture.write("a.rng", GRAMMAR);
    fixture.write("a.dtd", DTD);
    for (index, text) in BREAKS_THE_GRAMMAR.iter().enumerate() {
        fixture.write(&format!("docs/{index}.xml"), text);
    }
    assert_eq!(hidden_kinds(&fixture, "a.rng docs"), "schema");
    assert_eq!(hidden_kinds(&fixture, "a.dtd docs"), "schema");

    fixture.write("rules.chk", "CHECK EXISTS #/*#");
    for (index, [subset, attributes]) in BREAKS_ITS_DOCTYPE.iter().enumerate() {
        let text = format!("<!DOCTYPE a [<!ELEMENT a ANY>{subset}]><a {attributes}/>");
        fixture.write(&format!("own/{index}.xml"), text);
    }
    assert_eq!(hidden_kinds(&fixture, "rules.chk own --check-doctype"), "malformed schema");
    let loading = hidden_kinds(&fixture, "rules.chk own --check-doctype --load-dtd");
    assert!(loading.contains("schema"), "{loading}");
}

#[test]
fn findings_of_xpath_two_are_hidden() {
    let fixture = Fixture::new();
    fixture.write("rules.sch", SCHEMATRON);
    fixture.write("a.xml", VALUES.replacen("<a ", "<a xmlns='urn:secret' ", 1));
    assert_eq!(hidden_kinds(&fixture, "rules.sch a.xml"), "check unevaluable");
}

#[test]
fn the_namespaces_of_keys_are_hidden() {
    let fixture = Fixture::new();
    let items = (1..9).map(|it| format!("<b id='k{it}'/><c ref='k{it}'/>"));
    fixture.write("a.xml", format!("<a xmlns='urn:secret'>{}</a>", String::from_iter(items)));
    assert!(fixture.run("ids a.xml --format json").out.contains("secret"));
    for format in ["text", "json", "dtd", "dot"] {
        let answer = fixture.run(&format!("ids a.xml --format {format} --hide-values"));
        assert!(answer.code == 0 && !answer.out.contains("secret"), "{answer:?}");
    }
}

#[test]
fn findings_of_the_parser_are_hidden() {
    let fixture = Fixture::new();
    fixture.write("rules.chk", "CHECK EXISTS #/a#");
    for (index, bytes) in HAS_NO_TREE.iter().enumerate() {
        fixture.write(&format!("docs/{index}.xml"), bytes);
    }
    fixture.write("docs/deep.xml", "<a>secret".repeat(1100) + &"</a>".repeat(1100));
    assert_eq!(hidden_kinds(&fixture, "rules.chk docs absent.xml"), "limit malformed unreadable");
}

/// Checks that hiding loses the secrets and no finding, and gives the kinds that were tried.
fn hidden_kinds(fixture: &Fixture, words: &str) -> String {
    let leak = |flags: &str| {
        let answer = fixture.run(&format!("check {words} {flags}"));
        assert!(!answer.out.is_empty(), "{}", answer.err);
        let output = (answer.out + &answer.err).to_lowercase();
        // The fingerprint of the rules is hexadecimal, so it may hold any digits.
        let mut lines = output.lines().filter(|line| !line.starts_with("<footer>"));
        lines.find(|line| SECRETS.iter().any(|secret| line.contains(secret))).map(str::to_owned)
    };
    assert!(leak("").is_some());
    for format in FORMATS {
        assert_eq!(leak(&format!("--format {format} --hide-values")), None);
    }
    let [shown, hidden] = ["", "--hide-values"].map(|flag| {
        let answer = fixture.run(&format!("check {words} --format json {flag}"));
        assert!(answer.documents().iter().all(|it| it["valid"] == false), "{}", answer.out);
        findings(&answer)
    });
    for field in ["kind", "severity", "rule_line", "line", "column", "path"] {
        assert!(shown.iter().map(|it| &it[field]).eq(hidden.iter().map(|it| &it[field])));
    }
    Vec::from_iter(BTreeSet::from_iter(texts(&hidden, "/kind"))).join(" ")
}

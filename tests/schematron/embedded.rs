//! Schematron that stands inside an XSD or a RELAX NG schema.

use super::ISO;
use super::several::placed;
use crate::fixture::{Fixture, succeed};

/// An XSD whose `appinfo` starts on line 2.
fn xsd(declarations: &str, appinfo: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:s='{ISO}'>{declarations}\
         <xs:annotation><xs:appinfo>\n{appinfo}</xs:appinfo></xs:annotation></xs:schema>"
    )
}

fn pattern(id: &str, test: &str) -> String {
    format!(
        "<s:pattern><s:rule context='tin'><s:assert id='{id}' test='{test}'>No</s:assert></s:rule></s:pattern>\n"
    )
}

const TIN: &str = "<xs:element name='tin'/>";

fn findings(fixture: &Fixture, rules: &str) -> Vec<String> {
    fixture.write("tin.xml", "<tin xmlns:a='urn:a'><a:lid/></tin>");
    placed(&fixture.run(&format!("check {rules} tin.xml --format json")))
}

#[test]
fn it_runs_from_every_file_of_an_xsd_however_that_is_named() {
    let fixture = Fixture::new();
    let ns = |uri: &str| format!("<s:ns prefix='p' uri='{uri}'/>");
    let includes =
        "<xs:include schemaLocation='in/same.xsd'/><xs:include schemaLocation='in/other.xsd'/>";
    fixture.write(
        "tin.xsd",
        xsd(&format!("{includes}{TIN}"), &(ns("urn:a") + &pattern("A", "p:label"))),
    );
    fixture.write("in/same.xsd", xsd("", &pattern("B", "not(p:lid)")));
    fixture.write("in/other.xsd", xsd("", &(ns("urn:b") + &pattern("C", "p:lid"))));
    fixture.write("names.chk", "SCHEMA \"tin.xsd\"");
    fixture.write("plain.chk", "CHECK EXISTS #/tin#");
    for rules in ["tin.xsd", "names.chk", "plain.chk --with tin.xsd", "names.chk --with tin.xsd"] {
        let wanted = ["tin.xsd:2 A: No", "in/same.xsd:2 B: No", "in/other.xsd:2 C: No"];
        assert_eq!(findings(&fixture, rules), wanted, "{rules}");
        assert_eq!(findings(&fixture, &format!("{rules} --no-embedded")), [""; 0]);
    }
    fixture.write(
        "inline.chk",
        format!("// Tins\n{}\nCHECK EXISTS #/tin#", xsd(TIN, &pattern("D", "label"))),
    );
    assert_eq!(findings(&fixture, "inline.chk"), ["inline.chk:3 D: No"]);
}

#[test]
fn it_runs_from_relax_ng_in_the_old_namespace_but_not_from_documentation() {
    let fixture = Fixture::new();
    let grammar = |content: &str| {
        format!(
            "<grammar xmlns='http://relaxng.org/ns/structure/1.0' xmlns:s='http://www.ascc.net/xml/schematron' \
             xmlns:a='http://relaxng.org/ns/compatibility/annotations/1.0'>\n{content}</grammar>"
        )
    };
    let example = format!("<a:documentation>{}</a:documentation>", pattern("EXAMPLE", "0"));
    fixture.write("tin.rng", grammar(&format!("<include href='part.rng'/>{example}")));
    let rule = "<s:rule context='tin'><s:report id='R' test='*'>Has <s:name path='*'/></s:report></s:rule>";
    let any = "<element><anyName/><empty/></element>";
    fixture.write(
        "part.rng",
        grammar(&format!("<start><element name='tin'>{rule}{any}</element></start>")),
    );
    assert_eq!(findings(&fixture, "tin.rng"), ["part.rng:2 R: Has a:lid"]);
}

#[test]
fn what_cannot_be_compiled_is_named_and_the_rest_runs() {
    let fixture = Fixture::new();
    let parts = [
        pattern("FUNCTION", "nope()"),
        pattern("SOUND", "label"),
        "<s:let name='v' value='1 +'/>\n".to_owned(),
        pattern("USER", "$v"),
        "<s:include href='absent.sch'/>".to_owned(),
    ];
    fixture.write("tin.xsd", xsd(TIN, &parts.concat()));
    assert_eq!(findings(&fixture, "tin.xsd"), ["tin.xsd:3 SOUND: No"]);
    let warnings = succeed(&mut fixture.checkxml("lint tin.xsd")).err;
    assert_eq!(warnings.matches("warning[rules-left-out]").count(), 4, "{warnings}");
    for line in [2, 4, 5, 6] {
        assert!(warnings.contains(&format!("tin.xsd:{line}:")), "{warnings}");
    }
    assert!(fixture.run("check tin.xsd tin.xml").err.contains("warning[rules-left-out]"));

    let whole = format!("<s:schema queryBinding='stx'>{}</s:schema>", pattern("A", "label"));
    fixture.write("tin.xsd", xsd(TIN, &whole));
    assert_eq!(findings(&fixture, "tin.xsd"), [""; 0]);
    assert!(fixture.run("check tin.xsd tin.xml").err.contains("binding `stx`"));
}

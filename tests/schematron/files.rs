//! The files that a schema reads: where their names lead, and which may be opened at run time.

use super::{ISO, findings_with, fixture};
use crate::fixture::Fixture;

const TWO: &str = "queryBinding='xslt2'";

fn pattern(xpath: &str) -> String {
    format!(
        "<pattern xmlns='{ISO}'><rule context='a'>
           <report id='R' test=\"exists(({xpath}))\"><value-of select=\"{xpath}\"/></report></rule></pattern>"
    )
}

/// The exit code and the message of the one finding.
fn finding(fixture: &Fixture, flags: &str) -> (i32, String) {
    let answer = fixture.run(&format!("check rules.sch in/a.xml --format json {flags}"));
    let findings = &answer.documents()[0]["findings"];
    assert_eq!(findings.as_array().unwrap().len(), 1, "{}", answer.out);
    (answer.code, findings[0]["message"].as_str().unwrap().to_owned())
}

#[test]
fn a_name_in_an_include_is_relative_to_the_schema_and_then_to_the_include() {
    let fixture = fixture(TWO, "<include href='parts/p.sch'/>");
    fixture.write("parts/p.sch", pattern("doc('both.xml'), doc('only.xml')"));
    fixture.write("both.xml", "<r>main</r>");
    fixture.write("parts/both.xml", "<r>namesake</r>");
    fixture.write("parts/only.xml", "<r>part</r>");
    assert_eq!(findings_with(&fixture, "", "<a/>"), ["R: main part"]);
}

#[test]
fn a_name_in_a_stylesheet_is_relative_to_that() {
    let content = format!(
        "<ns prefix='f' uri='f'/><xsl:include href='lib/f.xsl'/>{}",
        pattern("f:list('x'), f:list(@list)")
    );
    let fixture = fixture(TWO, &content);
    fixture.write(
        "lib/f.xsl",
        "<transform xmlns='http://www.w3.org/1999/XSL/Transform' xmlns:f='f'><function name='f:list'>
           <param name='n'/><sequence select=\"doc(concat($n, '.xml'))\"/></function></transform>",
    );
    fixture.write("x.xml", "<r>namesake</r>");
    fixture.write("lib/x.xml", "<r>x</r>");
    fixture.write("lib/y.xml", "<r>y</r>");
    assert_eq!(findings_with(&fixture, "", "<a list='x'/>"), ["R: x x"]);
    assert_eq!(findings_with(&fixture, "", "<a list='y'/>"), ["R is unevaluable"]);
    assert_eq!(findings_with(&fixture, "--allow-read lib", "<a list='y'/>"), ["R: x y"]);
}

#[test]
fn a_document_names_files_only_in_the_folders_that_are_allowed() {
    let fixture = fixture(TWO, &pattern("document(@href)"));
    fixture.write("in/b.xml", "<r>beside</r>");
    fixture.write("inner/secret.xml", "<r>secret</r>");
    #[cfg(unix)]
    std::os::unix::fs::symlink("../inner", fixture.path("in/link")).unwrap();
    let naming = |href: &str, flags: &str| {
        fixture.write("in/a.xml", format!("<a href='{href}'/>"));
        finding(&fixture, flags).1
    };
    assert_eq!(naming("b.xml#top", "--allow-read in"), "beside");
    assert!(naming("b.xml", "").contains("--allow-read DIR"));
    assert!(naming("none.xml", "--allow-read in").contains("cannot read"));
    assert!(naming("https://lists.invalid/b.xml", "--allow-read in").contains("network"));
    let absolute = fixture.path("inner/secret.xml").display().to_string();
    let mut outside =
        vec!["../inner/secret.xml", "%2e%2e/inner/secret.xml", "../inner/none.xml", &absolute];
    outside.extend(["link/secret.xml", "link/none.xml"].iter().filter(|_| cfg!(unix)));
    for href in outside {
        assert!(naming(href, "--allow-read in").contains("outside the folders"), "{href}");
    }
    assert!(!naming("secret.xml", "--allow-read in --hide-values").contains("secret"));
    for folder in ["nowhere", "rules.sch"] {
        let answer = fixture.run(&format!("check rules.sch in/a.xml --allow-read {folder}"));
        assert!(answer.code == 2 && answer.err.contains("Name a folder"), "{}", answer.err);
    }
}

#[test]
fn whether_a_file_is_there_is_not_guessed() {
    let fixture = fixture(TWO, &pattern("doc-available(@href), unparsed-text-available(@href)"));
    fixture.write("in/a.xml", "<a href='in/text.txt'/>");
    fixture.write("in/text.txt", "no XML");
    assert_eq!(finding(&fixture, "--allow-read in").1, "false true");
    assert!(finding(&fixture, "").1.contains("cannot be worked out"));
}

#[test]
fn a_missing_file_matters_only_to_a_document_that_needs_it() {
    let content = "<pattern><rule context='b'><assert id='B' test=\". = doc('none.xml')/r\"/></rule></pattern>";
    let fixture = fixture(TWO, content);
    assert_eq!(findings_with(&fixture, "", "<a/>"), [""; 0]);
    fixture.write("in/a.xml", "<a><b/><b/></a>");
    let (code, message) = finding(&fixture, "");
    assert!(code == 2 && message.contains("`none.xml`"), "{message}");
}

#[test]
fn a_pattern_checks_the_documents_that_it_names() {
    let content = "<xsl:key name='k' match='b' use='@id'/>
        <pattern documents='/a/part/@href'>
          <rule context='b[@id]'/>
          <rule context='b'><assert id='B' test=\"key('k', @to) and /r\">lost</assert></rule></pattern>";
    let fixture = fixture(TWO, content);
    fixture.write("one.xml", "<r><b id='1'/><b to='1'/></r>");
    fixture.write("two.xml", "<r><b to='1'/></r>");
    let document = "<a><b/><part href='one.xml'/><part href='two.xml'/></a>";
    let found = findings_with(&fixture, "--allow-read .", document);
    assert_eq!(found, ["B: lost (in two.xml at /Q{}r[1]/Q{}b[1])"]);
    assert_eq!(findings_with(&fixture, "", document), ["- is unevaluable"]);
}

#[test]
fn external_entities_are_parts_of_the_schema() {
    let fixture = Fixture::new();
    let doctype = "<!DOCTYPE schema [<!ENTITY part SYSTEM 'parts/one.ent'>]>";
    fixture.write("rules.sch", doctype.to_owned() + &super::schema("", "&part;"));
    fixture.write("parts/one.ent", pattern("count(string(.))"));
    assert_eq!(findings_with(&fixture, "", "<a/>"), ["R: 1"]);
}

//! What a DTD supplies reaches the rules, and a document opens no file unasked.

use super::{assert_fault, value};
use crate::fixture::{Fixture, refusal};

fn with(declarations: &str, root: &str) -> String {
    format!("<!DOCTYPE a [{declarations}]>\n{root}")
}

#[test]
fn entities_are_expanded() {
    for (declarations, root, path, expected) in [
        ("<!ENTITY e 'x<b>&f;</b>'><!ENTITY f 'y'>", "<a>&e;&e;</a>", "/a/b", "y|y"),
        ("<!ENTITY e 'x'><!ENTITY e 'y'>", "<a>1&e;2</a>", "/a/text()", "1x2"),
        ("<!ENTITY e '&#38;#60;&amp;'>", "<a b='&e;'>&e;</a>", "/a | /a/@b", "<&|<&"),
        ("<!ENTITY e '\"&#13;&#10;'>", "<a b=\"&e;&#10;\">&e;</a>", "/a | /a/@b", "\"\r\n|\"  \n"),
        ("<!ENTITY e ']]'><!ENTITY n ''>", "<a>&e;>]]&n;></a>", "/a/text()", "]]>]]>"),
        ("<!ENTITY e '<![CDATA[&e;]]>'>", "<a>&e;<!--&e;--></a>", "/a/node()", "&e;|&e;"),
        ("<!ENTITY % p '<!ENTITY e \"x\">'>%p;", "<a>&e;</a>", "/a", "x"),
        ("<!ENTITY u 'urn:u'>", "<a xmlns='&u;'/>", "namespace-uri(/*)", "urn:u"),
    ] {
        assert_eq!(value(path, with(declarations, root)), expected, "{declarations}");
    }
}

#[test]
fn attributes_get_their_defaults_and_are_normalised_by_type() {
    for (declarations, root, path, expected) in [
        ("<!ATTLIST b n CDATA '1'>", "<a><b/><b n='2'/><b ></b></a>", "//@n", "1|2|1"),
        ("<!ATTLIST a n CDATA #IMPLIED n CDATA '1'>", "<a/>", "count(//@n)", "0"),
        ("<!ATTLIST a n CDATA '&lt;\"&#9;>'>", "<a/>", "/a/@n", "<\"\t>"),
        (
            "<!ATTLIST a n NMTOKENS #IMPLIED>",
            "<a n=' x\n y ' m=' x\r\n y '/>",
            "//@*",
            "x y| x  y ",
        ),
        ("<!ATTLIST a xmlns CDATA #FIXED 'urn:a'>", "<a><b/></a>", "namespace-uri(/*/*)", "urn:a"),
        ("<!ATTLIST a xmlns:p CDATA 'urn:p' p:n CDATA '1'>", "<a><p:b/></a>", "name(/a/@*)", "p:n"),
        ("<!ENTITY e '<b/>'><!ATTLIST b n CDATA '1'>", "<a>&e;</a>", "//@n", "1"),
    ] {
        assert_eq!(value(path, with(declarations, root)), expected, "{declarations}");
    }
}

#[test]
fn a_faulty_entity_is_named_at_its_reference() {
    for (declarations, root, place, words) in [
        ("<!ENTITY e '&f;'><!ENTITY f '&e;'>", "<a>&e;</a>", "2:4", "`&e;` contains itself"),
        ("<!ENTITY e '<b>'>", "<a>&e;</b></a>", "2:4", "in the entity `&e;`: `<b>` must end in"),
        ("<!ENTITY e '</a><a>'>", "<a>&e;</a>", "2:4", "is not open"),
        ("<!ENTITY e '<b/>'>", "<a n='&e;'/>", "2:7", "cannot hold `<`"),
        (
            "<!ENTITY e '<p:b/>'>",
            "<a>&e;</a>",
            "2:4",
            "in the text of this entity, the namespace prefix",
        ),
        ("<!ENTITY e SYSTEM 'e.xml'>", "<a>&e;</a>", "2:4", "--load-dtd"),
        ("<!ENTITY e SYSTEM 'e.xml'>", "<a n='&e;'/>", "2:7", "an attribute cannot include"),
        ("<!ENTITY % p SYSTEM 'p.ent'>%p;", "<a>&nbsp;</a>", "2:4", "may be declared in `p.ent`"),
        ("<!ENTITY e 'long text'>", "<a>&e;&e;<b n='1' n='2'/></a>", "2:19", "twice"),
    ] {
        assert_fault(with(declarations, root), place, words);
    }
}

#[test]
fn findings_point_into_the_users_file() {
    let fixture = Fixture::new();
    fixture.write("rules.chk", "FORALL n IN #//@n# { CHECK n == 0 }");
    let declarations = "\r<!ENTITY e 'one\rtwo <b n=\"1\"/>'>\r<!ATTLIST c n CDATA '2'>";
    fixture.write("a.xml", with(declarations, "<a>é&e;<c m='&lt;'/>\r<b n='3'/></a>"));
    let report = &fixture.run("check rules.chk a.xml --format json").documents()[0];
    let place = |it: &serde_json::Value| format!("{}:{} {}", it["line"], it["column"], it["path"]);
    let places: Vec<String> = report["findings"].as_array().unwrap().iter().map(place).collect();
    assert_eq!(
        places,
        [r#"5:5 "/a[1]/b[1]/@n""#, r#"5:8 "/a[1]/c[1]/@n""#, r#"6:4 "/a[1]/b[2]/@n""#]
    );
    assert!(fixture.run("check rules.chk a.xml").out.contains("5 | <a>é&e;<c m='&lt;'/>"));
}

fn book() -> Fixture {
    let fixture = Fixture::new();
    fixture.write("in/a.xml", "<!DOCTYPE a PUBLIC '-//Shop//Book' 'dtd/a.dtd'><a>&part;</a>");
    fixture.write("in/dtd/a.dtd", "<!ENTITY part SYSTEM 'part.xml'><!ATTLIST b n CDATA '1'>");
    fixture.write("in/dtd/part.xml", b"<?xml encoding='ISO-8859-1'?><b>Malm\xF6\r\n</b>");
    fixture.write("rules.chk", "CHECK #/a/b# == \"Malmö\" AND #/a/b/@n# == 1");
    fixture
}

#[test]
fn files_are_opened_only_when_allowed() {
    let fixture = book();
    let unasked = fixture.run("check rules.chk in/a.xml");
    assert!(unasked.code == 1 && unasked.out.contains("--load-dtd"), "{unasked:?}");
    assert_eq!(fixture.run("check rules.chk in/a.xml --load-dtd").code, 0);
    assert_eq!(fixture.run("query /a/b in/a.xml --load-dtd").out, "Malmö\n\n");
    assert_eq!(fixture.run("query /a/b in/a.xml").code, 1);

    let entry = "<public publicId='-//Shop//Book' uri='in/dtd/a.dtd'/>";
    let namespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog";
    fixture.write("catalog.xml", format!("<catalog xmlns='{namespace}'>{entry}</catalog>"));
    assert_eq!(fixture.run_on("check rules.chk - --catalog catalog.xml", "in/a.xml").code, 0);
    fixture.write("other.xml", with("<!ENTITY e SYSTEM 'in/dtd/part.xml'>", "<a>&e;</a>"));
    assert_eq!(fixture.run("check rules.chk other.xml --catalog catalog.xml").code, 1);
    assert!(
        refusal(&mut fixture.checkxml("check rules.chk in/a.xml --catalog none.xml"))
            .contains("none.xml")
    );
}

#[test]
fn a_file_that_cannot_be_included_is_an_error() {
    let fixture = book();
    fixture.write("broken.ent", "\n<b>R & D</b>");
    for (name, words) in [
        ("https://example.invalid/e.xml", "nothing is fetched from the network"),
        ("absent.ent", "absent.ent"),
        ("in", "not an ordinary file"),
        ("broken.ent", "in broken.ent, line 2, column 6: a bare `&`"),
    ] {
        fixture.write("b.xml", with(&format!("<!ENTITY e SYSTEM '{name}'>"), "<a>&e;</a>"));
        let answer = fixture.run("check rules.chk b.xml --load-dtd");
        assert!(answer.code == 1 && answer.out.contains(words), "{answer:?}");
    }
}

#[test]
fn reference_documents_and_schemas_are_read_the_same_way() {
    let fixture = Fixture::new();
    let schema = |kind: &str| {
        format!(
            "<!DOCTYPE schema SYSTEM 'XMLSchema.dtd' [\n<!ENTITY digits '[0-9]+'>\n\
             <!ATTLIST schema xmlns CDATA #FIXED 'http://www.w3.org/2001/XMLSchema'>]>\n\
             <schema><simpleType name='t'><restriction base='string'><pattern value='&digits;'/>\
             </restriction></simpleType>\n<element name='a' type='{kind}'/></schema>"
        )
    };
    fixture.write("a.xsd", schema("int"));
    fixture.write("rates.xml", with("<!ENTITY n '2'><!ATTLIST a rate CDATA '&n;5'>", "<a/>"));
    fixture.write(
        "rules.chk",
        "SCHEMA \"a.xsd\"\nrates = document(\"rates.xml\")\nCHECK #/a# == rates#a/@rate#",
    );
    fixture.write("a.xml", "<a>25</a>");
    let answer = fixture.run("check rules.chk a.xml");
    assert_eq!(answer.code, 0, "{answer:?}");

    fixture.write("a.xsd", schema("absent"));
    assert!(refusal(&mut fixture.checkxml("lint rules.chk")).contains("a.xsd:5:1"));
    fixture.write("a.xsd", schema("R & D"));
    let message = refusal(&mut fixture.checkxml("lint rules.chk"));
    assert!(message.contains("a.xsd:5:27") && message.contains("`&amp;`"), "{message}");
}

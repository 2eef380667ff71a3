//! Inputs, formats and refusals.

use crate::fixture::{Fixture, refusal, succeed};

const GOOD: &str = "<r><a id='a1'/><a id='a2'/><b to='a1 a2'/><b/><n id='1'/><n id='2'/></r>";

fn fixture() -> Fixture {
    let fixture = Fixture::new();
    fixture.write("good.xml", GOOD);
    fixture
}

#[test]
fn a_dtd_declares_only_what_it_can_say() {
    let expected = "<!ATTLIST a id ID #REQUIRED>\n\
        <!ATTLIST n id CDATA #REQUIRED> <!-- a key within its element type, which an ID cannot be -->\n\
        <!ATTLIST b to IDREFS #IMPLIED>\n";
    assert_eq!(fixture().run_on("ids - --format dtd", "good.xml").out, expected);
}

#[test]
fn a_namespace_stays_text_in_a_graph() {
    let fixture = fixture();
    fixture.write("odd.xml", r#"<a xml:id="x"><a xmlns='"\&amp;' xml:id="y" ref="x"/></a>"#);
    let graph = fixture.run("ids odd.xml --format dot").out;
    assert!(graph.contains(r#""Q{\"\\&amp;}a" -> "a" [label="@ref"];"#), "{graph}");
}

#[test]
fn a_document_with_no_attributes_is_said_to_have_none() {
    let fixture = fixture();
    fixture.write("bare.xml", "<r xmlns='urn:r'><id>1</id></r>");
    assert!(
        succeed(&mut fixture.checkxml("ids bare.xml")).out.contains("bare.xml has no attributes")
    );
    let answer = succeed(&mut fixture.checkxml("ids bare.xml --format json"));
    assert!(answer.err.contains("no attributes"));
    assert_eq!(answer.documents()[0]["ids"], serde_json::json!([]));
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let fixture = fixture();
    fixture.write("bad.xml", "<r>\n<a></r>");
    let answer = fixture.run("ids bad.xml good.xml");
    assert_eq!((answer.code, &answer.out), (1, &fixture.run("ids good.xml").out));
    assert!(answer.err.contains("bad.xml: line 2"), "{}", answer.err);
    assert_eq!(fixture.run("ids absent.xml good.xml").code, 2);
    assert!(fixture.run("ids good.xml --max-depth 1").err.contains("--max-depth"));
}

#[test]
fn files_that_a_document_names_are_opened_only_when_asked() {
    let fixture = fixture();
    fixture.write("main.xml", "<!DOCTYPE x [<!ENTITY e SYSTEM 'good.xml'>]><x>&e;</x>");
    assert_eq!(fixture.run("ids main.xml").code, 1);
    assert_eq!(fixture.run("ids main.xml --load-dtd"), fixture.run("ids good.xml"));
}

#[test]
fn wrong_usage_gets_its_cure() {
    let fixture = fixture();
    let cases = [
        ("ids", "no documents found"),
        ("ids good.xml --require a", "element/@attribute"),
        ("ids good.xml --require z/@id", "no document has an element `z`"),
        ("ids good.xml --forbid a/@z", "no `a` has an attribute `z`"),
        ("ids good.xml --require a/@id --forbid a/@id", "drop one"),
        ("ids good.xml --alpha -1", "0 or more"),
        ("ids good.xml --beta NaN", "0 or more"),
        ("ids . -o good.xml", "one of the inputs"),
    ];
    for (words, help) in cases {
        let message = refusal(&mut fixture.checkxml(words));
        assert!(message.contains(help), "{words}: {message}");
    }
    assert_eq!(fixture.read("good.xml"), GOOD);
}

#[test]
fn values_can_be_hidden() {
    let fixture = fixture();
    fixture.write("twice.xml", "<r><a id='secret'/><a id='b'/><a id='secret'/></r>");
    for format in ["text", "json"] {
        let shown =
            |flag: &str| fixture.run(&format!("ids twice.xml --format {format} {flag}")).out;
        assert!(shown("").contains("secret"));
        assert_eq!(shown("--hide-values"), shown("").replace("secret", "[hidden]"));
    }
}

//! Sets of schema documents, and the errors of those that cannot be used.

use super::{load, schema};

#[test]
fn the_root_element_picks_among_several_schemas() {
    let ours = schema(
        "",
        "<import namespace='urn:o' schemaLocation='b.xsd'/><element name='a' type='int'/>",
    );
    let theirs = schema("targetNamespace='urn:o'", "<element name='a' type='date'/>");
    let checker = load(2, &[("a.xsd", ours), ("b.xsd", theirs)]).unwrap();
    checker.judges(&["<a>1</a>", "<o:a>2024-01-01</o:a>"], &["<o:a>1</o:a>", "<b/>"]);
}

#[test]
fn an_included_schema_takes_the_namespace_and_may_be_redefined() {
    let main = "<redefine schemaLocation='parts/b.xsd'><group name='g'><sequence><group ref='t:g'/><element name='b'/></sequence></group></redefine>
        <element name='r'><complexType><group ref='t:g'/></complexType></element>";
    let part = schema(
        "elementFormDefault='qualified'",
        "<group name='g'><sequence><element name='a'/></sequence></group>",
    );
    let checker = load(1, &[("a.xsd", schema("", main)), ("parts/b.xsd", part)]).unwrap();
    checker.judges(&["<r><a/><b/></r>"], &["<r><a/></r>", "<r><b/></r>"]);
}

#[test]
fn a_location_may_be_escaped() {
    let files = [
        ("a.xsd", schema("", "<include schemaLocation='more%20types.xsd'/>")),
        ("more types.xsd", schema("", "<element name='r' type='int'/>")),
    ];
    load(1, &files).unwrap().judges(&["<r>1</r>"], &["<r>x</r>"]);
}

#[test]
fn an_import_needs_no_location() {
    let text = schema("", "<import namespace='urn:o'/><element name='a' type='int'/>");
    load(1, &[("a.xsd", text)]).unwrap().judges(&["<a>1</a>"], &["<a/>"]);
}

#[test]
fn a_faulty_schema_is_refused_with_its_place() {
    let typed = |facet: &str| {
        format!(
            "<simpleType name='s'><restriction base='string'>{facet}</restriction></simpleType>"
        )
    };
    let model =
        |model: &str| format!("<element name='r'><complexType>{model}</complexType></element>");
    let mut wrong = Vec::new();
    for (body, words) in [
        (
            "<import namespace='urn:o' schemaLocation='gone.xsd'/>".into(),
            "cannot read `gone.xsd`: no such file",
        ),
        (
            "<import namespace='urn:o' schemaLocation='https://example.org/o.xsd'/>".into(),
            "never uses the network",
        ),
        ("<element name='a' type='t:nothing'/>".into(), "nothing"),
        ("<element name='a' type='dateTimeStamp'/>".into(), "dateTimeStamp"),
        ("<element name='a'></elment>".into(), "does not match"),
        (model("<sequence><element ref='t:nothing'/></sequence>"), "nothing"),
        (model("<attribute name='a' type='t:nothing'/>"), "nothing"),
        (model("<sequence><element name='a' type='t:nothing'/></sequence>"), "nothing"),
        (
            model("<sequence><element name='a' minOccurs='0'/><element name='a'/></sequence>"),
            "cos-nonambig",
        ),
        (model("<assert test='true()'/>"), "XSD 1.1"),
        (typed("<pattern value='[a'/>"), "[a"),
        (model("<anyAttribute notNamespace='urn:o'/>"), "XSD 1.1"),
        (model("<sequence><element name='a' minOccurs='2'/></sequence>"), "exceeds"),
        (typed("").replace("string", "t:s"), "itself"),
        (typed(r"<pattern value='\p{IsElvish}'/>"), "Elvish"),
    ] {
        let files = [
            ("a.xsd", schema("", "<include schemaLocation='b.xsd'/>")),
            ("b.xsd", schema("", &body)),
        ];
        let errors = load(1, &files).err().unwrap_or_default();
        let fits = matches!(&errors[..], [error] if error.file.ends_with("b.xsd") && error.line == Some(2) && error.message.contains(words));
        wrong.extend((!fits).then_some(format!("{body}: {errors:?}")));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_schema_always_gives_the_same_bytes() {
    let declarations = (0..30).map(|n| {
        format!(
            "<element name='e{n}' type='t:t{n}'/><complexType name='t{n}'/><attribute name='a{n}'/>"
        )
    });
    let files = [("a.xsd", schema("", &declarations.collect::<String>()))];
    let bytes = || load(1, &files).unwrap().schema.to_bytes();
    assert!(bytes() == bytes());
}

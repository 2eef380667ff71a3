//! Sets of schema documents, and the errors of those that cannot be used.

use super::{load, schema};
use crate::fixture::Fixture;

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
        ("<element name='a' type='strng'/>".into(), "strng"),
        ("<element name='a'></elment>".into(), "does not match"),
        (model("<sequence><element ref='t:nothing'/></sequence>"), "nothing"),
        (model("<attribute name='a' type='t:nothing'/>"), "nothing"),
        (model("<sequence><element name='a' type='t:nothing'/></sequence>"), "nothing"),
        (
            model("<sequence><element name='a' minOccurs='0'/><element name='a'/></sequence>"),
            "cos-nonambig",
        ),
        (model("<assert test='1 +'/>"), "in this `test`"),
        (typed("<pattern value='[a'/>"), "pattern"),
        (model("<anyAttribute namespace='##any' notNamespace='urn:o'/>"), "both"),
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

#[test]
fn one_run_reports_several_errors() {
    let body = "<element name='a' type='t:x'/>\n<attribute name='b' type='t:y'/>\n<group name='g'><sequence><element ref='t:z'/></sequence></group>";
    let errors = load(1, &[("a.xsd", schema("", body))]).err().unwrap();
    assert_eq!(Vec::from_iter(errors.iter().map(|it| it.line)), [Some(2), Some(3), Some(4)]);
}

#[test]
fn an_import_that_leads_nowhere_is_skipped_if_another_brings_its_namespace() {
    let imports =
        "<import namespace='urn:o' schemaLocation='old.xsd'/><include schemaLocation='b.xsd'/>";
    let files = [
        ("a.xsd", schema("", imports)),
        ("b.xsd", schema("", "<import namespace='urn:o' schemaLocation='new.xsd'/>")),
        ("new.xsd", schema("targetNamespace='urn:o'", "<element name='a' type='int'/>")),
    ];
    load(1, &files).unwrap().judges(&["<o:a>1</o:a>"], &["<o:a>x</o:a>"]);
}

#[test]
fn a_url_gets_one_error_with_a_catalog_entry() {
    let import = "<import namespace='urn:o' schemaLocation='http://example.org/o.xsd'/>";
    let body = format!("{import}{import}<element name='a' xmlns:o='urn:o' type='o:t'/>");
    let [error] = &load(1, &[("a.xsd", schema("", &body))]).err().unwrap()[..] else { panic!() };
    assert!(
        error
            .help
            .as_ref()
            .unwrap()
            .contains(r#"<uri name="http://example.org/o.xsd" uri="o.xsd"/>"#)
    );
}

#[test]
fn xlink_is_built_in_only_for_want_of_a_copy_and_never_silently() {
    let fixture = Fixture::new();
    let body = "<import namespace='http://www.w3.org/1999/xlink' schemaLocation='http://example.org/xlink.xsd'/>
        <element name='r' xmlns:l='http://www.w3.org/1999/xlink'><complexType><attribute ref='l:show'/></complexType></element>";
    fixture.write("a.xsd", schema("", body));
    let copy = schema(
        "targetNamespace='http://www.w3.org/1999/xlink'",
        "<attribute name='show' type='int'/>",
    );
    fixture.write("copy.xsd", copy);
    fixture
        .write("r.xml", "<r xmlns='urn:t' xmlns:l='http://www.w3.org/1999/xlink' l:show='embed'/>");
    let output = fixture.run("check a.xsd r.xml");
    assert!(output.out.contains("1 valid") && output.err.contains("warning[schema-gap]"));
    for entry in
        ["uri name='http://example.org/xlink.xsd'", "uri name='http://www.w3.org/1999/xlink'"]
    {
        let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>";
        fixture.write("catalog.xml", format!("{catalog}<{entry} uri='copy.xsd'/></catalog>"));
        let output = fixture.run("check a.xsd r.xml --catalog catalog.xml");
        assert!(output.out.contains("must be a whole number") && output.err.is_empty(), "{entry}");
    }
}

#[test]
fn a_restriction_is_judged_by_what_it_takes() {
    let loads = |model: &str| {
        let body = format!(
            "<element name='h' abstract='true'/><element name='m' substitutionGroup='t:h'/><element name='n' substitutionGroup='t:h'/>
             <complexType name='b'><choice minOccurs='2' maxOccurs='4'><element ref='t:h'/><element name='x' type='decimal'/></choice></complexType>
             <complexType name='d'><complexContent><restriction base='t:b'>{model}</restriction></complexContent></complexType>"
        );
        load(1, &[("a.xsd", schema("", &body))])
            .map(drop)
            .map_err(|errors| errors[0].message.clone())
    };
    let pair = "<element ref='t:n'/><element name='x' type='int'/>";
    assert_eq!(loads(&format!("<sequence maxOccurs='2'>{pair}</sequence>")), Ok(()));
    assert_eq!(loads("<all><element ref='t:m'/><element ref='t:n'/></all>"), Ok(()));
    for (model, reason) in [
        (
            format!("<sequence maxOccurs='3'>{pair}</sequence>"),
            "it allows `n` after …, `x`, `n`, `x`",
        ),
        (format!("<choice>{pair}</choice>"), "it lets the content end after"),
        (format!("<sequence>{}</sequence>", pair.replace("int", "date")), "the type of `x`"),
    ] {
        assert!(loads(&model).unwrap_err().contains(reason), "{model}: {:?}", loads(&model));
    }
}

#[test]
fn what_a_lax_wildcard_lets_pass_has_no_part_in_a_unique() {
    let body = "<element name='r'><complexType><sequence><any processContents='lax' maxOccurs='9'/></sequence></complexType>
        <unique name='u'><selector xpath='*'/><field xpath='@k'/></unique></element>
        <element name='a'><complexType><attribute name='k'/></complexType></element>";
    super::checker(body)
        .judges(&["<r><o:x k='1'/><a k='1'/></r>"], &["<r><a k='1'/><a k='1'/></r>"]);
}

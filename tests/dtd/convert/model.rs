//! The XML model, and the way back from it.

use std::path::Path;

use checkxml_core::convert::model;
use fastrand::Rng;

use super::{DOCBOOK, convert};
use crate::dtd::properties::{declaration, declarations, dtd_of};
use crate::fixture::{Fixture, refusal, succeed, workspace};

const SCHEMA: &str = "compiler/core/src/convert/model/dtd-model.xsd";

#[test]
fn every_declaration_comes_back_from_the_model() {
    for seed in 0..20 {
        let random = &mut Rng::with_seed(seed);
        let dtd = dtd_of((0..100).map(|_| declaration(random)));
        let text = model::write(&dtd, None);
        let back = model::read(&text, Path::new("a.xml"));
        let back = back.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        assert_eq!(declarations(&back), declarations(&dtd), "seed {seed}");
    }
}

#[test]
fn the_commands_go_there_and_back() {
    let fixture = Fixture::new();
    let dtd = "<!-- a < b -->\n<!ELEMENT a (#PCDATA)>\n<!ATTLIST a x CDATA \"1\">\n\
               <!ATTLIST a x CDATA \"overridden\">\n<!ENTITY % p \"&#38;#60;\">\n<?p d?>\n";
    convert(&fixture, &format!("<!DOCTYPE a [{dtd}]><a/>"), "--to xml -o a.xml");
    assert!(fixture.read("a.xml").contains("<dtd root=\"a\">"));
    let back = fixture.run_on("dtd convert - --to dtd", "a.xml");
    assert_eq!((back.code, back.out.as_str()), (0, dtd));
    assert!(back.err.contains("<!DOCTYPE a …>"), "{}", back.err);
    let error = refusal(&mut fixture.checkxml("dtd convert a.xml --to dtd -o a.xml"));
    assert!(error.contains("one of the inputs"), "{error}");
}

#[test]
fn a_faulty_model_is_refused_with_its_place() {
    let attribute =
        |rest| format!("<attributes element='a'><attribute name='x' {rest}/></attributes>");
    let groups = "<sequence>".repeat(300) + "<child name='a'/>" + &"</sequence>".repeat(300);
    let faults = [
        ("<element name='a'>".to_owned(), "element"),
        ("<elment name='a'/>".into(), "`elment`"),
        ("<element><empty/></element>".into(), "`name`"),
        ("<element name='a b'><empty/></element>".into(), "\"a b\""),
        ("<element name='a'><choice/></element>".into(), "`child`"),
        (
            "<element name='a'><choice occurs='*'><child name='a'/></choice></element>".into(),
            "zero-or-more",
        ),
        (format!("<element name='a'>{groups}</element>"), "only 256 deep"),
        (attribute("type='enumeration' use='implied'"), "needs a `token`"),
        (attribute("type='CDATA' use='fixed'"), "needs a `value`"),
        (attribute("type='CDATA' use='required' value=''"), "takes no `value`"),
        ("<entity name='e' value='' system='f'/>".into(), "either a `value`"),
        ("<notation name='n'/>".into(), "needs `public`"),
        ("<notation name='n' public='é'/>".into(), "cannot hold this `notation`"),
        ("<comment>--&gt;&lt;!ELEMENT b ANY&gt;&lt;!--</comment>".into(), "ends it early"),
        ("<instruction target='xml'/>".into(), "cannot hold this `instruction`"),
    ];
    let fixture = Fixture::new();
    for (fault, words) in faults {
        fixture.write("a.xml", format!("<dtd><comment/>\n{fault}</dtd>"));
        let error = refusal(&mut fixture.checkxml("dtd convert a.xml --to dtd"));
        assert!(error.starts_with("error: a.xml:2:") && error.contains(words), "{fault}: {error}");
    }
    for other in ["<!ELEMENT a ANY>", "<order/>", "<!DOCTYPE a [<!ELEMENT a ANY>]>"] {
        fixture.write("a.xml", other);
        let error = refusal(&mut fixture.checkxml("dtd convert a.xml --to dtd"));
        assert!(error.contains("the model that `--to xml` writes"), "{other}: {error}");
    }
}

#[test]
#[ignore = "needs xsltproc"]
fn the_example_stylesheet_writes_a_dictionary() {
    let fixture = Fixture::new();
    let dtd = "<!ELEMENT order (item+, (note | gift)?)><!ELEMENT item EMPTY>\
               <!ELEMENT note (#PCDATA | item)*><!ELEMENT gift (#PCDATA)>\
               <!ATTLIST item key ID #REQUIRED unit (kg | piece) 'kg' key CDATA #IMPLIED>";
    convert(&fixture, dtd, "--to xml -o a.xml");
    let stylesheet = workspace().join("examples/dtd-model/dictionary.xsl");
    let dictionary = succeed(fixture.command("xsltproc").arg(stylesheet).arg("a.xml")).out;
    let expected = "# Elements\n\n\
        ## order\n\nHolds one or more item, then optional (note or gift).\n\n\
        ## item\n\nHolds nothing. Stands in order, note.\n\n\
        - key: ID, required\n- unit: enumeration `kg` `piece`, default `kg`\n\n\
        ## note\n\nHolds text or item. Stands in order.\n\n\
        ## gift\n\nHolds text. Stands in order.\n";
    assert_eq!(dictionary, expected);
}

#[test]
#[ignore = "needs Debian's docbook-xml and libxml2-utils"]
fn docbook_follows_the_schema_and_comes_back() {
    let fixture = Fixture::new();
    succeed(fixture.checkxml("dtd convert --to xml -o a.xml").arg(DOCBOOK));
    let schema = workspace().join(SCHEMA);
    succeed(fixture.command("xmllint").args(["--noout", "a.xml", "--schema"]).arg(schema));
    succeed(&mut fixture.checkxml("dtd convert a.xml --to dtd -o back.dtd"));
    let again = succeed(&mut fixture.checkxml("dtd convert back.dtd --to xml")).out;
    assert!(again == fixture.read("a.xml"), "the model differs after the round trip");
}

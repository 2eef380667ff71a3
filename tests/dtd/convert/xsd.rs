//! The XSD: namespaces, what it cannot say, and large public DTDs.

use super::{DOCBOOK, convert, public_data};
use crate::fixture::{Answer, Fixture, refusal, succeed};

const LINKED: &str = "<!ELEMENT page (link | m:sum)*><!ELEMENT link EMPTY><!ELEMENT m:sum (link?)>
    <!ATTLIST page xmlns CDATA #FIXED 'urn:page' xmlns:m CDATA #FIXED 'urn:m'
                   xmlns:l CDATA #FIXED 'urn:l' xml:lang (en | fi) #REQUIRED l:type (a) #IMPLIED>
    <!ATTLIST link l:type (b) #REQUIRED to IDREF #IMPLIED>
    <!ATTLIST m:sum xml:id ID #IMPLIED>";

fn page(attributes: &str, content: &str) -> String {
    format!("<page xmlns='urn:page' xmlns:m='urn:m' xmlns:l='urn:l' {attributes}>{content}</page>")
}

#[track_caller]
fn accepts(fixture: &Fixture, document: &str) -> bool {
    fixture.write("a.xml", document);
    let answer = fixture.run("check a.xsd a.xml");
    assert!(answer.code < 2, "{}{}", answer.err, fixture.read("a.xsd"));
    answer.code == 0
}

#[test]
fn each_namespace_gets_a_file_and_keeps_its_checks() {
    let fixture = Fixture::new();
    for flags in ["--to xsd -o a.xsd", "--to xsd -o a.xsd --root page"] {
        let notes = convert(&fixture, LINKED, flags).err;
        assert!(["a.m.xsd", "a.l.xsd", "a.xml.xsd"].iter().all(|it| notes.contains(it)), "{notes}");
        let sum = "<m:sum xml:id='s'><link l:type='b' to='s'/></m:sum>";
        assert!(accepts(&fixture, &page("xml:lang='fi' l:type='a'", sum)));
        assert!(!accepts(&fixture, &page("xml:lang='sv'", "")));
        assert!(!accepts(&fixture, &page("", "")));
        for content in ["<link l:type='a'/>", "<link l:type='b' to='s'/>", "<m:sum>1</m:sum>"] {
            assert!(!accepts(&fixture, &page("xml:lang='en'", content)), "{content}");
        }
    }
}

#[test]
fn the_files_find_each_other_whatever_their_name() {
    let fixture = Fixture::new();
    fixture.write("a.dtd", LINKED);
    succeed(fixture.checkxml("dtd convert a.dtd --to xsd -o").arg("my é.xsd"));
    fixture.write("a.xml", page("xml:lang='en'", "<m:sum><link l:type='b'/></m:sum>"));
    succeed(fixture.checkxml("check").args(["my é.xsd", "a.xml"]));
    assert!(fixture.path("my_20_C3_A9.m.xsd").exists());
}

#[test]
fn a_single_file_lets_other_namespaces_through_and_says_so() {
    let fixture = Fixture::new();
    let Answer { out, err, .. } = convert(&fixture, LINKED, "--to xsd");
    assert!(err.contains("with -o FILE") && err.contains("`m:sum`, `xml:lang`, `l:type`"), "{err}");
    assert!(err.contains("not followed: `link/@to`"), "{err}");
    fixture.write("a.xsd", out);
    assert!(accepts(
        &fixture,
        &page("xml:lang='fi'", "<m:sum xml:id='s'/><link l:type='b' to='s'/>")
    ));
    assert!(!accepts(&fixture, &page("xml:lang='fi'", "<stray/>")));
}

#[test]
fn a_prefix_that_the_dtd_does_not_bind_is_reported_and_can_be_given() {
    let fixture = Fixture::new();
    let dtd = "<!ELEMENT a (p:b)><!ELEMENT p:b EMPTY><!ATTLIST a xmlns:p CDATA #REQUIRED p:x CDATA #IMPLIED>";
    let document = |child| format!("<a xmlns:p='urn:p' p:x=''><p:{child}/></a>");
    let notes = convert(&fixture, dtd, "--to xsd -o a.xsd").err;
    assert!(notes.contains("(add --ns PREFIX=URI): `p:b`, `p:x`"), "{notes}");
    assert!(accepts(&fixture, &document("b")) && accepts(&fixture, &document("c")));
    convert(&fixture, dtd, "--to xsd -o a.xsd --ns p=urn:p");
    assert!(accepts(&fixture, &document("b")) && !accepts(&fixture, &document("c")));

    let error = refusal(&mut fixture.checkxml("dtd convert a.dtd --to xsd --root p:b"));
    assert!(error.contains("add --ns p=URI"), "{error}");
    fixture.write("a.dtd", "<!ELEMENT a:b:c EMPTY>");
    let error = refusal(&mut fixture.checkxml("dtd convert a.dtd --to xsd"));
    assert!(error.contains("cannot declare `a:b:c`"), "{error}");
}

#[test]
fn an_ambiguous_model_is_rewritten_only_where_it_must_be() {
    let fixture = Fixture::new();
    let optional: String = (0..40).map(|number| format!("o{number}?, ")).collect();
    let leaves = "<!ELEMENT a EMPTY><!ELEMENT b EMPTY><!ELEMENT c EMPTY>";
    let dtd = format!("<!ELEMENT r ({optional}((a, b) | (a, c)), b?, b)>{leaves}");
    let notes = convert(&fixture, &dtd, "--to xsd -o a.xsd").err;
    assert!(!notes.contains("deterministic"), "{notes}");
    assert!(accepts(&fixture, "<r><a/><c/><b/></r>") && !accepts(&fixture, "<r><a/><b/></r>"));

    // "The last but twenty is an a" needs a million states, and has no deterministic model.
    let dtd = format!("<!ELEMENT r (c, ((a | b)*, a{}), c)>{leaves}", ", (a | b)".repeat(20));
    let notes = convert(&fixture, &dtd, "--to xsd -o a.xsd").err;
    assert!(notes.contains("any order and number: `r`"), "{notes}");
    assert!(accepts(&fixture, &format!("<r><c/>{}<c/></r>", "<a/>".repeat(21))));
    assert!(!accepts(&fixture, &format!("<r>{}</r>", "<a/>".repeat(21))));
}

#[test]
fn what_xsd_cannot_say_is_reported_and_the_schema_still_loads() {
    let fixture = Fixture::new();
    let cases = [
        ("<!ATTLIST a i ID #IMPLIED j ID #IMPLIED>", "are unique: `a/@j`"),
        ("<!ATTLIST a i ID 'x' n NMTOKEN '?' r IDREF 'p:q'>", "left out: `a/@i`, `a/@n`, `a/@r`"),
        ("<!ATTLIST a e ENTITY #IMPLIED>", "must declare: `a/@e`"),
        ("<!ATTLIST a xsi:nil CDATA #IMPLIED>", "own meaning, on any element: `xsi:nil`"),
        ("<!ENTITY e 'x'>", "needs its DOCTYPE: `e`"),
        ("<!ELEMENT b (c)>", "no document can hold them: `c`"),
        ("<!ELEMENT b EMPTY>", "EMPTY elements: `b`"),
        (
            "<!ATTLIST a xmlns:p CDATA 'u' xmlns:q CDATA 'u' p:x CDATA '' q:x CDATA ''>",
            "first declaration: `q:x`",
        ),
        (
            "<!ELEMENT b (d)><!ELEMENT c (d)><!ELEMENT d ANY><!ATTLIST c xmlns CDATA 'u'>",
            "to the root: `d`",
        ),
    ];
    for (more, note) in cases {
        let notes =
            convert(&fixture, &format!("<!ELEMENT a ANY>{more}"), "--to xsd -o a.xsd --root a").err;
        assert!(notes.contains(note), "{more}: {notes}");
        assert!(accepts(&fixture, "<a>text</a>"), "{more}");
    }
}

#[test]
#[ignore = "needs xmllint, and CHECKXML_ID_SETS, a folder with mondial/ and xmark/"]
fn mondial_and_xmark_are_valid_under_their_xsds() {
    let fixture = Fixture::new();
    for document in ["mondial/mondial-europe.xml", "xmark/auction.xml"].map(public_data) {
        succeed(fixture.checkxml("dtd convert --to xsd -o a.xsd").arg(&document));
        succeed(fixture.command("xmllint").args(["--noout", "--schema", "a.xsd"]).arg(&document));
        succeed(fixture.checkxml("check a.xsd").arg(&document));
    }
}

#[test]
#[ignore = "needs Debian's docbook-xml, w3c-sgml-lib and libxml2-utils"]
fn xmllint_judges_by_the_xsds_of_docbook_xhtml_and_svg() {
    let w3c = |file| format!("/usr/share/xml/w3c-sgml-lib/schema/dtd/{file}");
    let html = "<html xmlns='http://www.w3.org/1999/xhtml' xml:lang='en'><head><title/></head>\
                <body><pre xml:space='preserve'/></body></html>";
    let svg = "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink'>\
               <use xlink:href='#a'/></svg>";
    let article = "<article><title/><programlisting xml:space='preserve'/></article>";
    let fixture = Fixture::new();
    for (dtd, document, (right, wrong)) in [
        (DOCBOOK.to_owned(), article, ("preserve", "default")),
        (w3c("REC-xhtml1-20020801/xhtml1-strict.dtd"), html, ("preserve", "default")),
        (w3c("REC-xhtml11-20101123/xhtml11.dtd"), html, ("<title/>", "")),
        (w3c("REC-SVG11-20110816/svg11.dtd"), svg, ("xlink:href='#a'", "")),
    ] {
        succeed(
            fixture.checkxml("dtd convert --to xsd -o a.xsd --catalog /etc/xml/catalog").arg(&dtd),
        );
        for (text, code) in [(document.to_owned(), 0), (document.replace(right, wrong), 3)] {
            fixture.write("a.xml", text);
            let flags = ["--noout", "--nonet", "--schema", "a.xsd", "a.xml"];
            let answer = Answer::of(fixture.command("xmllint").args(flags));
            assert_eq!(answer.code, code, "{dtd}: {}", answer.err);
        }
    }
}

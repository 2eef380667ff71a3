//! Which file a name in rules or in a schema stands for.

use std::io;
use std::path::Path;

use checkxml_core::locator::Locator;
use checkxml_runtime_core::catalog::{Catalog, NAMESPACE};

use crate::fixture::{Fixture, refusal, succeed};

const ENTRIES: &str = "
    <system systemId='urn:both' uri='system.xsd'/><uri name='urn:both' uri='uri.xsd'/>
    <system systemId='https://example.org/only system.xsd' uri='system.xsd'/>
    <rewriteURI uriStartString='https://example.org/v1/' rewritePrefix='one/'/>
    <rewriteURI uriStartString='https://example.org/v1/x/' rewritePrefix='x/'/>
    <rewriteURI uriStartString='file:///project/old/' rewritePrefix='new/'/>
    <uriSuffix uriSuffix='/xml.xsd' uri='w3c.xsd'/>
    <group xml:base='deep/'><uri name='plain.xsd' uri='plain.xsd'/></group>
    <public publicId='-//A//B' uri='public.xsd'/><public publicId='urn:ns' uri='ns.xsd'/>
    <delegateURI uriStartString='urn:far:' catalog='far.xml'/><nextCatalog catalog='next.xml'/>";

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let entries = match path.to_str().unwrap() {
        "/c/catalog.xml" => ENTRIES,
        "/c/far.xml" => "<uri name='urn:far:1' uri='far.xsd'/>",
        "/c/next.xml" => "<uri name='urn:next' uri='next.xsd'/><uri name='urn:far:2' uri='no'/>",
        "s/100%25.xsd" => "",
        _ => return Err(io::ErrorKind::NotFound.into()),
    };
    Ok(format!("<catalog xmlns='{NAMESPACE}'>{entries}</catalog>").into())
}

#[test]
fn a_name_goes_through_the_catalog_and_is_then_a_path() {
    let catalog = Catalog::load(&["/c/catalog.xml".into()], &read).unwrap();
    let locator = Locator::new(catalog, Path::new("/project"), &read);
    for (bases, name, expected) in [
        ("", "urn:both", Ok("/c/uri.xsd")),
        ("", "https://example.org/only%20system.xsd", Ok("/c/system.xsd")),
        ("", "https://example.org/v1/a/b.xsd", Ok("/c/one/a/b.xsd")),
        ("", "https://example.org/v1/x/b.xsd", Ok("/c/x/b.xsd")),
        ("", "https://example.org/2001/xml.xsd", Ok("/c/w3c.xsd")),
        ("", "plain.xsd", Ok("/c/deep/plain.xsd")),
        ("", "../old/a.xsd", Ok("/c/new/a.xsd")),
        ("", "urn:publicid:-:A:B", Ok("/c/public.xsd")),
        ("", "urn:far:1", Ok("/c/far.xsd")),
        ("", "urn:far:2", Err("urn:far:2")),
        ("", "urn:next", Ok("/c/next.xsd")),
        ("", "a%20b.xsd", Ok("s/a b.xsd")),
        ("", "100%25.xsd", Ok("s/100%25.xsd")),
        ("", "file:///a%20b.xsd", Ok("/a b.xsd")),
        ("", "file://server/a.xsd", Err("file://server/a.xsd")),
        ("x/ y/z", "a.xsd", Ok("s/x/y/a.xsd")),
        ("https://example.org/ v1/", "a.xsd", Ok("/c/one/a.xsd")),
        ("https://example.org/v2/", "a.xsd", Err("https://example.org/v2/a.xsd")),
        ("https://example.org/v2/", "file:/a.xsd", Ok("/a.xsd")),
    ] {
        let found = locator.locate_with_bases(name, bases.split(' '), Path::new("s/main.xsd"));
        assert_eq!(found.map_err(|it| it.url), expected.map(Into::into).map_err(Into::into));
    }
    assert_eq!(locator.locate_namespace("urn:ns"), Some("/c/ns.xsd".into()));
}

#[test]
fn the_catalog_that_an_error_offers_works_when_it_is_pasted() {
    let fixture = Fixture::new();
    let grammar = |content| {
        format!("<grammar xmlns='http://relaxng.org/ns/structure/1.0'>{content}</grammar>")
    };
    fixture.write("s.rng", grammar("<include href='https://example.invalid/a.rng?b&amp;c'/>"));
    fixture.write("r.chk", "SCHEMA \"https://example.invalid/a.rng\"");
    fixture.write("copies/a.rng", grammar("<start><element name='a'><empty/></element></start>"));
    fixture.write("a.xml", "<a/>");
    for rules in ["s.rng", "r.chk"] {
        let error = refusal(&mut fixture.checkxml(&format!("check {rules} a.xml")));
        assert!(error.contains("never uses the network"), "{error}");
        let (start, end) = (error.find("<catalog").unwrap(), error.find("</catalog>").unwrap());
        fixture.write("copies/catalog.xml", format!("{}</catalog>", &error[start..end]));
        for command in [format!("check {rules} a.xml"), format!("lint {rules}")] {
            succeed(&mut fixture.checkxml(&format!("{command} --catalog copies/catalog.xml")));
        }
    }
}

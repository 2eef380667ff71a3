//! Which file an identifier leads to.

use std::path::{Path, PathBuf};

use checkxml_runtime_core::catalog::{Catalog, LocalFiles};
use checkxml_runtime_core::dtd::{ExternalId, Resolver};

use super::reader;

/// The first of `files`, each given by its entries.
fn catalog(files: &[(&str, &str)]) -> Catalog {
    let start = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>";
    let texts: Vec<_> =
        files.iter().map(|it| (it.0, format!("{start}{}</catalog>", it.1))).collect();
    let bytes: Vec<_> = texts.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
    Catalog::load(&[files[0].0.into()], &reader(&bytes)).expect("a catalog")
}

fn id(public: &str, system: &str) -> ExternalId {
    let given = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    ExternalId { public: given(public), system: given(system) }
}

#[track_caller]
fn assert_places(catalog: &Catalog, places: &[(&str, &str, Option<&str>)]) {
    for (public, system, place) in places {
        assert_eq!(
            catalog.locate(&id(public, system)),
            place.map(PathBuf::from),
            "{public} {system}"
        );
    }
}

#[test]
fn system_entries_come_before_public_ones_and_the_longest_wins() {
    let entries = "<public publicId=' -//A//DTD  a//EN' uri='public.dtd'/>
        <rewriteSystem systemIdStartString='urn:x:' rewritePrefix='short/'/>
        <rewriteSystem systemIdStartString='urn:x:y/' rewritePrefix='file:///long%20one/'/>
        <system systemId='urn:x:y/exact' uri='file://localhost/exact.dtd'/>
        <systemSuffix systemIdSuffix='/end.dtd' uri='suffix.dtd'/>";
    assert_places(
        &catalog(&[("/c/catalog.xml", entries)]),
        &[
            ("-//A//DTD a//EN", "other.dtd", Some("/c/public.dtd")),
            ("", "urn:publicid:-:A:DTD+a:EN", Some("/c/public.dtd")),
            ("-//A//DTD a//EN", "urn:x:y/exact", Some("/exact.dtd")),
            ("", "urn:x:y/b.dtd", Some("/long one/b.dtd")),
            ("", "urn:x:b.dtd", Some("/c/short/b.dtd")),
            ("", "any/end.dtd", Some("/c/suffix.dtd")),
            ("", "urn:x:%2E%2E/private.txt", None),
        ],
    );
}

#[test]
fn groups_give_a_base_and_a_preference() {
    let entries = "<group xml:base='one/' prefer='system'>
          <public publicId='P' uri='p.dtd' xml:base='two/ignored.xml'/>
        </group>
        <group xml:base='https://example.org/'>
          <system systemId='far' uri='far.dtd'/><system systemId='near' uri='file:///near.dtd'/>
        </group>
        <other xmlns='urn:other'><system systemId='foreign' uri='foreign.dtd'/></other>
        <system systemId='shared' uri='file://server/shared.dtd'/>";
    assert_places(
        &catalog(&[("/c/catalog.xml", entries)]),
        &[
            ("P", "", Some("/c/one/two/p.dtd")),
            ("P", "p.dtd", None),
            ("", "far", None),
            ("", "near", Some("/near.dtd")),
            ("", "foreign", None),
            ("", "shared", None),
        ],
    );
}

#[test]
fn delegation_is_final_and_catalogs_may_form_a_circle() {
    let first = "<delegatePublic publicIdStartString='D' catalog='short.xml'/>
        <delegatePublic publicIdStartString='DD' catalog='long.xml'/>
        <delegateSystem systemIdStartString='s' catalog='long.xml'/>
        <nextCatalog catalog='absent.xml'/><nextCatalog catalog='next.xml'/>";
    let catalog = catalog(&[
        ("/first.xml", first),
        (
            "/short.xml",
            "<public publicId='DD1' uri='short1'/><public publicId='DD2' uri='short2'/>",
        ),
        ("/long.xml", "<public publicId='DD1' uri='long1'/><system systemId='s1' uri='long2'/>"),
        (
            "/next.xml",
            "<public publicId='D3' uri='no'/><public publicId='N' uri='next'/><nextCatalog catalog='first.xml'/>",
        ),
    ]);
    assert_places(
        &catalog,
        &[
            ("DD1", "", Some("/long1")),
            ("DD2", "", Some("/short2")),
            ("", "s1", Some("/long2")),
            ("D3", "", None),
            ("N", "", Some("/next")),
            ("unknown", "", None),
        ],
    );
}

#[test]
fn a_file_that_is_no_catalog_is_refused() {
    let error = Catalog::load(&["c.xml".into()], &reader(&[("c.xml", b"<catalog/>")])).unwrap_err();
    let error = error.to_string();
    assert!(error.contains("`c.xml`") && error.contains("xmlns="), "{error}");
}

#[test]
fn a_catalog_opens_only_its_files_and_what_lies_below_them() {
    let catalog = catalog(&[("/c/catalog.xml", "<public publicId='P' uri='p.dtd'/>")]);
    let read = |_: &Path| Ok(Vec::new());
    let files = LocalFiles::catalogued(&catalog, &read);
    let opens = |public, system, base| {
        files.resolve(&id(public, system), Path::new(base)).unwrap().is_some()
    };
    assert!(!opens("", "beside.ent", "/d/document.xml"));
    assert!(opens("P", "", "/d/document.xml"));
    assert!(opens("", "below/module.ent", "/c/p.dtd"));
    for outside in ["../private.txt", "..\\private.txt", "/private.txt", "file:///private.txt"] {
        assert!(!opens("", outside, "/c/p.dtd"), "{outside}");
    }
}

#[test]
fn a_url_is_never_opened() {
    let (catalog, read) =
        (Catalog::default(), |path: &Path| panic!("{} was opened", path.display()));
    for url in
        ["https://example.org/a.dtd", "//server/a.dtd", "\\\\server\\a.dtd", "file://server/a"]
    {
        let error =
            LocalFiles::all(&catalog, &read).resolve(&id("", url), Path::new("a.xml")).err();
        assert!(error.is_some_and(|it| it.to_string().contains("--catalog")), "{url}");
    }
}

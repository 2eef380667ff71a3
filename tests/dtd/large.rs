//! Large public DTDs, found through the system's catalog and compared with libxml2's reading.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use checkxml_runtime_core::catalog::{Catalog, LocalFiles};
use checkxml_runtime_core::dtd::{
    self, Content, Declaration, Dtd, Occurs, Particle, Reading, Term,
};

use crate::fixture::{Fixture, succeed};

const CATALOG: &str = "/etc/xml/catalog";

/// Each with the number of its elements.
const DTDS: [(&str, usize); 6] = [
    ("-//OASIS//DTD DocBook XML V4.5//EN", 406),
    ("-//W3C//DTD XHTML 1.0 Strict//EN", 77),
    ("-//W3C//DTD XHTML 1.0 Transitional//EN", 89),
    ("-//W3C//DTD XHTML 1.1//EN", 83),
    ("-//W3C//DTD SVG 1.1//EN", 80),
    ("-//W3C//DTD MathML 3.0//EN", 193),
];

#[test]
#[ignore = "needs Debian's docbook-xml, w3c-sgml-lib and libxml2-utils"]
fn have_the_declarations_that_libxml2_finds() {
    let (fixture, read) = (Fixture::new(), |path: &Path| fs::read(path));
    let catalog = Catalog::load(&[CATALOG.into()], &read).unwrap();
    let files = LocalFiles::all(&catalog, &read);
    for (public, elements) in DTDS {
        let text =
            format!("<!DOCTYPE a [<!ENTITY % all PUBLIC '{public}' 'absent.dtd'>%all;]><a/>");
        let ours = dtd::parse(&text, &Reading::new(Path::new("a.xml"), &files));
        let ours = ours.unwrap_or_else(|error| panic!("{error}"));
        assert!(ours.invalid.is_empty(), "{}", ours.invalid[0]);
        assert_eq!(ours.dtd.elements().count(), elements, "{public}");

        // xmllint writes each declaration that it took, with parameter entities replaced.
        fixture.write("a.xml", &text);
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--loaddtd", "--nonet", "--encode", "UTF-8"]).arg(fixture.path("a.xml"));
        let flat = succeed(xmllint.env("XML_CATALOG_FILES", CATALOG)).out;
        let subset = &flat[flat.find('[').unwrap() + 1..flat.rfind("]>").unwrap()];
        let theirs = super::parse(subset).unwrap_or_else(|error| panic!("{public}: {error}"));
        let (ours, theirs) = (binding(&ours.dtd), binding(&theirs.dtd));
        let differing: Vec<_> = ours.symmetric_difference(&theirs).take(6).collect();
        assert!(differing.is_empty(), "{public}: {differing:#?}");
    }
}

/// The declarations that count, in a form that does not depend on how they were grouped.
fn binding(dtd: &Dtd) -> BTreeSet<String> {
    let each = dtd.items().iter().flat_map(|item| match &item.declaration {
        Declaration::Element(element) => vec![match &element.content {
            Content::Children(model) => format!("{} {}", element.name, flattened(model)),
            Content::Mixed { names, .. } => format!("{} {names:?}", element.name),
            other => format!("{} {other}", element.name),
        }],
        Declaration::Attributes(list) => dtd
            .attributes(&list.element)
            .map(|(it, _)| format!("{} {it:?}", list.element))
            .collect(),
        Declaration::Entity(it) => vec![format!("{:?}", dtd.entity(&it.name).map(|first| first.0))],
        Declaration::Notation(notation) => vec![format!("{notation:?}")],
        _ => Vec::new(),
    });
    each.collect()
}

/// As libxml2 keeps a model: without needless parentheses, or marks that a repeated choice implies.
fn flattened(particle: &Particle) -> Particle {
    let (Term::Sequence(parts) | Term::Choice(parts)) = &particle.term else {
        return particle.clone();
    };
    let is_choice = matches!(particle.term, Term::Choice(_));
    let (mut occurs, mut flat) = (particle.occurs, Vec::new());
    for mut part in parts.iter().map(flattened) {
        if parts.len() == 1 || is_choice && occurs.repeats() {
            occurs = both(occurs, std::mem::replace(&mut part.occurs, Occurs::Once));
        }
        match (part.term, part.occurs) {
            (term, _) if parts.len() == 1 => return flattened(&Particle { term, occurs }),
            (Term::Choice(inner), Occurs::Once) if is_choice => flat.extend(inner),
            (Term::Sequence(inner), Occurs::Once) if !is_choice => flat.extend(inner),
            (term, occurs) => flat.push(Particle { term, occurs }),
        }
    }
    Particle { term: if is_choice { Term::Choice(flat) } else { Term::Sequence(flat) }, occurs }
}

fn both(outer: Occurs, inner: Occurs) -> Occurs {
    match (outer, inner) {
        (Occurs::Once, only) | (only, Occurs::Once) => only,
        _ if outer == inner => outer,
        _ => Occurs::ZeroOrMore,
    }
}

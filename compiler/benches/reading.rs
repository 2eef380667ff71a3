//! How long reading takes beside roxmltree alone, and how that grows with ten times the input.
//! Run it with `cargo bench --bench reading`.

mod growth;

use std::hint::black_box;

use checkxml_runtime_core::document::{NameTable, parse};
use checkxml_runtime_core::input::decode;
use growth::{Shape, numbered, root};

const STOP: &str = "  <Stop id='s1'>\n    <Name>Lund</Name>\n    <Lat>55.7047</Lat>\n  </Stop>\n";

const SHAPES: [Shape; 10] = [
    ("elements", 10_000, |count| root(&STOP.repeat(count))),
    ("elements on one line", 10_000, |count| root(&STOP.replace('\n', "").repeat(count))),
    ("elements, lines ending in CR", 10_000, |count| root(&STOP.replace('\n', "\r").repeat(count))),
    ("elements with a default", 10_000, |count| {
        format!("<!DOCTYPE a [<!ATTLIST Stop kind CDATA 'bus'>]>{}", root(&STOP.repeat(count)))
    }),
    ("references to one entity", 10_000, |count| {
        format!("<!DOCTYPE a [<!ENTITY e 'text'>]>{}", root(&"<b>&e;</b>".repeat(count)))
    }),
    ("entities, each used once", 2_000, |count| {
        let declarations = numbered(count, "<!ENTITY e# 'text'>");
        format!("<!DOCTYPE a [{declarations}]>{}", root(&numbered(count, "&e#;")))
    }),
    ("namespaces, one an element", 6_000, |count| root(&numbered(count, "<b xmlns='urn:#'/>"))),
    ("namespaces on one element", 100, |count| format!("<a{}/>", numbered(count, " xmlns:p#='u'"))),
    ("attributes on one element", 1_000, |count| format!("<a{}/>", numbered(count, " n#='1'"))),
    ("levels of nesting", 100, |count| "<a>".repeat(count) + &"</a>".repeat(count)),
];

fn main() {
    growth::compare(&SHAPES, read);
}

fn read(bytes: &[u8]) -> bool {
    let names = NameTable::default();
    decode(bytes).is_ok_and(|(text, _)| black_box(parse(&text, &names)).is_ok())
}

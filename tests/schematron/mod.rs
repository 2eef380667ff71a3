//! Schematron schemas: what they mean once imported, how they read, and what is refused.

mod embedded;
mod errors;
mod faults;
mod files;
mod invoices;
mod meaning;
mod output;
mod phases;
mod saxon;
mod schxslt;
mod several;
mod suite;
pub mod svrl;
mod xslt;

use std::ops::Range;
use std::path::{Path, PathBuf};

use roxmltree::Node;
use serde_json::Value;

use crate::fixture::{Fixture, succeed};

const ISO: &str = "http://purl.oclc.org/dsdl/schematron";

/// A schema whose content starts on line 2.
fn schema(attributes: &str, content: &str) -> String {
    let xslt = "http://www.w3.org/1999/XSL/Transform";
    format!("<schema xmlns='{ISO}' xmlns:xsl='{xslt}' {attributes}>\n{content}\n</schema>")
}

fn fixture(attributes: &str, content: &str) -> Fixture {
    let fixture = Fixture::new();
    fixture.write("rules.sch", schema(attributes, content));
    fixture
}

/// The findings on `document` as `id: message`, which the imported file must give too.
#[track_caller]
fn findings_with(fixture: &Fixture, flags: &str, document: &str) -> Vec<String> {
    fixture.write("document.xml", document);
    succeed(&mut fixture.checkxml("import rules.sch -o rules.chk"));
    let [direct, imported] = ["rules.sch", "rules.chk"].map(|rules| {
        let answer = fixture.run(&format!("check {rules} document.xml --format json {flags}"));
        assert!(answer.code < 2, "{}", answer.err);
        Vec::from_iter(findings_of(&answer.documents()[0]).map(one_line))
    });
    assert_eq!(direct, imported, "{}", fixture.read("rules.chk"));
    direct
}

fn findings_of(report: &Value) -> impl Iterator<Item = &Value> {
    report["findings"].as_array().unwrap().iter()
}

fn one_line(finding: &Value) -> String {
    let field = |name: &str| finding[name].as_str().unwrap_or("-");
    match (field("kind"), field("severity")) {
        ("check", "error") => format!("{}: {}", field("rule"), field("message")),
        ("check", severity) => format!("{} ({severity}): {}", field("rule"), field("message")),
        (kind, _) => format!("{} is {kind}", field("rule")),
    }
}

/// An element of a suite's file as a document of its own, with the namespaces that it inherits.
fn cut_out(element: Node<'_, '_>) -> String {
    let text = &element.document().input_text()[element.range()];
    let start_tag = &text[..text.find('>').unwrap()];
    let inherited = element.namespaces().filter_map(|it| {
        let attribute = it.name().map_or("xmlns=".to_owned(), |prefix| format!("xmlns:{prefix}="));
        (!start_tag.contains(&attribute)).then(|| format!(" {attribute}\"{}\"", it.uri()))
    });
    let name_end = text.find(|it: char| it.is_whitespace() || "/>".contains(it)).unwrap();
    replaced(text, name_end..name_end, &String::from_iter(inherited))
}

fn replaced(text: &str, range: Range<usize>, new: &str) -> String {
    [&text[..range.start], new, &text[range.end..]].concat()
}

fn children<'a, 'i>(parent: Node<'a, 'i>, name: &str) -> impl Iterator<Item = Node<'a, 'i>> {
    parent.children().filter(move |it| it.is_element() && it.tag_name().name() == name)
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::from_iter(std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()));
    files.sort();
    files
}

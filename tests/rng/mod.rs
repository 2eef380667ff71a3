//! Validation against RELAX NG, from the schema's text to the findings.

mod compact;
mod differential;
mod findings;
mod limits;
mod loading;
mod suite;

use std::path::Path;

use checkxml_core::files::Unreadable;
use checkxml_core::schema::{SchemaError, Source, rng};

type Checker = crate::xsd::Checker<rng::Rng>;

/// Gives the first element of `text` RELAX NG's namespace and XSD's datatypes.
fn schema(text: &str) -> String {
    let end = text.find([' ', '>', '/']).expect("a tag");
    format!(
        "{} xmlns='http://relaxng.org/ns/structure/1.0' \
         datatypeLibrary='http://www.w3.org/2001/XMLSchema-datatypes'{}",
        &text[..end],
        &text[end..]
    )
}

/// Loads the first of `files`, which may refer to the others.
fn load(files: &[(String, String)]) -> Result<Checker, Vec<SchemaError>> {
    let read = |path: &Path| {
        let file = files.iter().find(|file| path == Path::new(&file.0));
        file.map(|file| file.1.clone()).ok_or_else(|| Unreadable::Absent("no such file".to_owned()))
    };
    let source = Source { path: files[0].0.clone().into(), text: files[0].1.clone() };
    let bytes = rng::load(&source, &read, &Default::default())?.to_bytes();
    Ok(Checker::new(rng::Rng::from_bytes(&bytes).expect("tables")))
}

fn load_one(text: &str) -> Result<Checker, Vec<SchemaError>> {
    load(&[("a.rng".into(), schema(text))])
}

/// The schema of a root element `r` with this content.
#[track_caller]
fn checker(content: &str) -> Checker {
    load_one(&format!("<element name='r'>{content}</element>")).expect("a correct schema")
}

/// An empty element for each of the space-separated `names`, each between `open` and `close`.
fn elements(open: &str, names: &str, close: &str) -> String {
    let element = |name| format!("{open}<element name='{name}'><empty/></element>{close}");
    names.split(' ').map(element).collect()
}

fn faults(checker: &Checker, document: &str) -> Vec<String> {
    checker.findings(document, false).expect("a well-formed document")
}

//! Validation against XSD, from the schema's text to the findings.

mod differential;
mod features;
mod findings;
mod limits;
#[cfg(unix)]
mod links;
mod loading;
mod suite;
mod version_1_1;

use std::path::Path;
use std::sync::Arc;

use checkxml_core::driver::schema_tests;
use checkxml_core::files::Unreadable;
use checkxml_core::interpret;
use checkxml_core::schema::{SchemaError, Source, xsd};
use checkxml_runtime::System;
use checkxml_runtime_core::base::content;
use checkxml_runtime_core::base::stack::with_big_stack;
use checkxml_runtime_core::document::{self, NameTable};
use checkxml_runtime_core::input::Lines;
use checkxml_runtime_core::schema::Schema;

/// A schema document whose default namespace is XSD's own, with `body` starting on line 2. It has
/// the target namespace `urn:t`, known as `t`, unless `attributes` give another.
fn schema(attributes: &str, body: &str) -> String {
    let target = if attributes.is_empty() {
        "targetNamespace='urn:t' elementFormDefault='qualified'"
    } else {
        attributes
    };
    format!(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:t='urn:t' {target}>\n{body}</schema>"
    )
}

/// Loads the first `sources` of `files`, which may include or import the others.
fn load(sources: usize, files: &[(&str, String)]) -> Result<Checker, Vec<SchemaError>> {
    let source = |(name, text): &(&str, String)| Source {
        path: Path::new("/schemas").join(name),
        text: text.clone(),
    };
    let read = |path: &Path| {
        let file = files.iter().find(|file| path.ends_with(file.0));
        file.map(|file| file.1.clone()).ok_or_else(|| Unreadable::Absent("no such file".to_owned()))
    };
    Checker::load(&files[..sources].iter().map(source).collect::<Vec<_>>(), &read, None)
}

fn checker(body: &str) -> Checker {
    load(1, &[("a.xsd", schema("", body))]).unwrap_or_else(|errors| panic!("{errors:?} in {body}"))
}

/// Declares on the root element, after all that its tag says, the namespaces that the tests use.
fn document(text: &str) -> String {
    let end = text.find('>').map_or(0, |end| end - usize::from(text[..end].ends_with('/')));
    format!(
        "{} xmlns='urn:t' xmlns:t='urn:t' xmlns:o='urn:o' xmlns:xs='http://www.w3.org/2001/XMLSchema' \
         xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'{}",
        &text[..end],
        &text[end..]
    )
}

/// A schema as a validator holds it: lowered, written as bytes and read back.
pub struct Checker<S = xsd::Xsd> {
    schema: S,
    names: NameTable,
}

impl Checker {
    fn load(
        sources: &[Source],
        read: &dyn Fn(&Path) -> Result<String, Unreadable>,
        version: Option<xsd::Version>,
    ) -> Result<Self, Vec<SchemaError>> {
        let loaded = xsd::Loader { version, ..xsd::Loader::new(read) }.load(sources)?;
        let schema = xsd::Xsd::from_bytes(&loaded.xsd.to_bytes()).expect("tables");
        if loaded.tests.is_empty() {
            return Ok(Self::new(schema));
        }
        let tests = with_big_stack(|| schema_tests::compile(&loaded.tests))?;
        let evaluator = interpret::validator(tests.program, Arc::new(System)).expect("a validator");
        Ok(Self::new(schema.with_evaluator(Arc::new(evaluator))))
    }
}

impl<S: Schema> Checker<S> {
    pub fn new(mut schema: S) -> Self {
        let mut names = NameTable::default();
        schema.bind(&mut names);
        Self { schema, names }
    }

    fn faults(&self, text: &str) -> Vec<String> {
        self.findings(&document(text), false).expect("a well-formed document")
    }

    #[track_caller]
    fn judges(&self, valid: &[&str], invalid: &[&str]) {
        for text in valid {
            assert_eq!(self.faults(text), [""; 0], "{text:.200}");
        }
        for text in invalid {
            assert!(!self.faults(text).is_empty(), "accepted {text:.200}");
        }
    }

    /// Each as `line:column message`. The error is that of a document that is not well-formed.
    pub fn findings(&self, text: &str, hide: bool) -> Result<Vec<String>, String> {
        let tree = document::parse(text, &self.names).map_err(|refusal| refusal.to_string())?;
        let mut found = Vec::new();
        self.schema.validate(&tree, &mut |node, message| found.push((node.offset(), message)));
        found.sort_by_key(|finding| finding.0);
        let mut lines = Lines::new(text);
        let shown = found.iter().map(|(offset, message)| {
            format!(
                "{}:{} {}",
                lines.line(*offset),
                lines.column(*offset),
                content::with_lines(&content::resolved(message, hide), |at| lines.line(at))
            )
        });
        Ok(shown.collect())
    }
}

//! The W3C's XML Schema test suite. docs/conformance.md says how to run it.

use std::path::{Path, PathBuf};

use checkxml_core::files::Unreadable;
use checkxml_core::schema::Source;
use checkxml_runtime_core::input::decode;
use roxmltree::{Document, Node};

use super::Checker;
use crate::examples::files;
use crate::suites::{Score, checkout};

const XLINK: &str = "http://www.w3.org/1999/xlink";
const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

#[test]
#[ignore = "needs a copy of github.com/w3c/xsdtests, named by XSD_SUITE"]
fn passes_the_w3c_suite() {
    let top = checkout("XSD_SUITE");
    let index = top.join("suite.xml");
    let text = read(&index).unwrap();
    let mut run = Run { top: &top, score: Score::default() };
    let sets = links(parse(&text).unwrap().root_element(), "testSetRef", &index);
    for path in sets.iter().filter(|it| !it.starts_with(top.join("nistMeta"))) {
        let text = read(path).unwrap();
        let set = parse(&text).unwrap();
        children(set.root_element(), "testGroup").for_each(|group| run.group(group, path));
    }
    run.nist(&top.join("nistData"));
    run.score.assert_as_listed("xsd", 39_305);
}

struct Run<'t> {
    top: &'t Path,
    score: Score,
}

impl Run<'_> {
    fn group(&mut self, group: Node, set: &Path) {
        if !group.children().any(|test| expected(test).is_some()) {
            return;
        }
        let schema = children(group, "schemaTest").next().map(|test| {
            let paths = links(test, "schemaDocument", set);
            let loaded = load(&paths);
            if let Some(is_valid) = expected(test) {
                self.add(&paths[0], is_valid, loaded.as_ref().err().cloned());
            }
            loaded
        });
        for test in children(group, "instanceTest") {
            let path = &links(test, "instanceDocument", set)[0];
            if let Some(is_valid) = expected(test) {
                self.add(path, is_valid, validate(path, schema.as_ref()).err());
            }
        }
    }

    /// Some copies of the suite lack NIST's very large index. The file names say the same, so they
    /// serve for every copy: each schema is valid, and a document is if its name has `-IV-`.
    fn nist(&mut self, folder: &Path) {
        let documents = files(folder, &["xml"]);
        for schema in files(folder, &["xsd"]) {
            let loaded = load(std::slice::from_ref(&schema));
            self.add(&schema, true, loaded.as_ref().err().cloned());
            let name = |path: &Path| path.file_stem().unwrap().to_string_lossy().into_owned();
            let start = name(&schema).replace("NISTSchema", "NISTXML") + "-";
            for document in documents.iter().filter(|it| name(it).starts_with(&start)) {
                self.add(document, start.contains("-IV-"), validate(document, Some(&loaded)).err());
            }
        }
        let entries = std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
        entries.filter(|it| it.is_dir()).for_each(|inner| self.nist(&inner));
    }

    /// A case's id is the path of its schema or document within the suite.
    fn add(&mut self, path: &Path, is_valid: bool, error: Option<String>) {
        let id = path.strip_prefix(self.top).unwrap().to_string_lossy().replace('\\', "/");
        let outcome = match (error, is_valid) {
            (None, false) => Err("accepted".to_owned()),
            (Some(error), true) => Err(format!("refused: {error}")),
            _ => Ok(()),
        };
        self.score.add(id.rsplit("/../").next().unwrap(), outcome);
    }
}

/// Gives the first thing that is wrong with a document.
fn validate(path: &Path, schema: Option<&Result<Checker, String>>) -> Result<(), String> {
    let text = read(path)?;
    let findings = match schema {
        Some(schema) => schema.as_ref()?.findings(&text, false)?,
        None => load(&hints(&text, path))?.findings(&text, false)?,
    };
    findings.into_iter().next().map_or(Ok(()), Err)
}

/// Whether the test's subject is valid. `None` unless it is an accepted test of XSD 1.0.
fn expected(test: Node) -> Option<bool> {
    let applies = |node: &Node| {
        node.attribute("version").is_none_or(|list| list.split(' ').any(|it| it == "1.0"))
    };
    let status = children(test, "current").next()?.attribute("status")?;
    if !matches!(status, "accepted" | "stable") || !test.ancestors().all(|it| applies(&it)) {
        return None;
    }
    let outcome =
        children(test, "expected").filter(applies).max_by_key(|it| it.has_attribute("version"));
    match outcome?.attribute("validity")? {
        "valid" => Some(true),
        "invalid" => Some(false),
        _ => None,
    }
}

/// The schemas that a document names. They are used only where the suite names none.
fn hints(text: &str, path: &Path) -> Vec<PathBuf> {
    let Ok(document) = parse(text) else { return Vec::new() };
    let words = |name| {
        let values = document.descendants().filter_map(move |it| it.attribute((XSI, name)));
        values.flat_map(str::split_ascii_whitespace)
    };
    let locations =
        words("schemaLocation").skip(1).step_by(2).chain(words("noNamespaceSchemaLocation"));
    locations.map(|location| path.with_file_name(location)).filter(|it| it.is_file()).collect()
}

fn load(paths: &[PathBuf]) -> Result<Checker, String> {
    let sources = paths.iter().map(|path| Ok(Source { path: path.clone(), text: read(path)? }));
    let sources = sources.collect::<Result<Vec<_>, String>>()?;
    Checker::load(&sources, &|path| read(path).map_err(Unreadable::Absent))
        .map_err(|errors| errors[0].message.clone())
}

fn read(path: &Path) -> Result<String, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(decode(&bytes).map_err(|refusal| refusal.to_string())?.0.into_owned())
}

fn parse(text: &str) -> Result<Document<'_>, roxmltree::Error> {
    Document::parse_with_options(
        text,
        roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
    )
}

fn children<'a>(parent: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent.children().filter(move |child| child.tag_name().name() == name)
}

fn links(parent: Node, name: &str, file: &Path) -> Vec<PathBuf> {
    let targets = children(parent, name).filter_map(|link| link.attribute((XLINK, "href")));
    targets.map(|target| file.with_file_name(target)).collect()
}

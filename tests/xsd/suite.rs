//! The W3C's XML Schema test suite. docs/conformance.md says how to run it.

use std::path::{Path, PathBuf};

use checkxml_core::files::Unreadable;
use checkxml_core::schema::Source;
use checkxml_core::schema::xsd::Version;
use checkxml_runtime_core::input::decode;
use roxmltree::{Document, Node};

use super::Checker;
use crate::examples::files;
use crate::suites::{Score, checkout};

const XLINK: &str = "http://www.w3.org/1999/xlink";
const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

#[test]
#[ignore = "needs a copy of github.com/w3c/xsdtests, named by XSD_SUITE"]
fn passes_the_cases_of_version_1_0() {
    let mut run = Run::of_indexed_cases(Version::V1_0, |_| true);
    run.nist(&run.top.join("nistData"));
    run.score.assert_as_listed("xsd", 39_305);
}

#[test]
#[ignore = "needs a copy of github.com/w3c/xsdtests, named by XSD_SUITE"]
fn passes_the_cases_of_version_1_1() {
    Run::of_indexed_cases(Version::V1_1, is_marked).score.assert_as_listed("xsd11", 2_284);
}

#[test]
#[ignore = "needs a copy of github.com/w3c/xsdtests, named by XSD_SUITE"]
fn passes_as_version_1_1_the_cases_of_any_version() {
    let run = Run::of_indexed_cases(Version::V1_1, |test| !is_marked(test));
    run.score.assert_as_listed("xsd11-shared", 15_988);
}

struct Run {
    top: PathBuf,
    version: Version,
    score: Score,
}

impl Run {
    /// Runs the cases that are `wanted`, but for NIST's.
    fn of_indexed_cases(version: Version, wanted: fn(Node) -> bool) -> Self {
        let top = checkout("XSD_SUITE");
        let (index, nist) = (top.join("suite.xml"), top.join("nistMeta"));
        let text = read(&index).unwrap();
        let mut run = Self { top, version, score: Score::default() };
        let sets = links(parse(&text).unwrap().root_element(), "testSetRef", &index);
        for path in sets.iter().filter(|it| !it.starts_with(&nist)) {
            let text = read(path).unwrap();
            let set = parse(&text).unwrap();
            children(set.root_element(), "testGroup").for_each(|it| run.group(it, path, wanted));
        }
        run
    }

    fn group(&mut self, group: Node, set: &Path, wanted: fn(Node) -> bool) {
        let version = self.version;
        let expected = |test| expected(test, version).filter(|_| wanted(test));
        if !group.children().any(|test| expected(test).is_some()) {
            return;
        }
        let schema = children(group, "schemaTest").next().map(|test| {
            let paths = links(test, "schemaDocument", set);
            let loaded = load(&paths, version);
            if let Some(is_valid) = expected(test) {
                self.add(&paths[0], is_valid, loaded.as_ref().err().cloned());
            }
            loaded
        });
        for test in children(group, "instanceTest") {
            let path = &links(test, "instanceDocument", set)[0];
            if let Some(is_valid) = expected(test) {
                self.add(path, is_valid, self.validate(path, schema.as_ref()).err());
            }
        }
    }

    /// Gives the first thing that is wrong with a document.
    fn validate(
        &self,
        path: &Path,
        schema: Option<&Result<Checker, String>>,
    ) -> Result<(), String> {
        let text = read(path)?;
        let findings = match schema {
            Some(schema) => schema.as_ref()?.findings(&text, false)?,
            None => load(&hints(&text, path), self.version)?.findings(&text, false)?,
        };
        findings.into_iter().next().map_or(Ok(()), Err)
    }

    /// Some copies of the suite lack NIST's very large index. The file names say the same, so they
    /// serve for every copy: each schema is valid, and a document is if its name has `-IV-`.
    fn nist(&mut self, folder: &Path) {
        let documents = files(folder, &["xml"]);
        for schema in files(folder, &["xsd"]) {
            let loaded = load(std::slice::from_ref(&schema), self.version);
            self.add(&schema, true, loaded.as_ref().err().cloned());
            let name = |path: &Path| path.file_stem().unwrap().to_string_lossy().into_owned();
            let start = name(&schema).replace("NISTSchema", "NISTXML") + "-";
            for document in documents.iter().filter(|it| name(it).starts_with(&start)) {
                self.add(
                    document,
                    start.contains("-IV-"),
                    self.validate(document, Some(&loaded)).err(),
                );
            }
        }
        let entries = std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
        entries.filter(|it| it.is_dir()).for_each(|inner| self.nist(&inner));
    }

    /// A case's id is the path of its schema or document within the suite.
    fn add(&mut self, path: &Path, is_valid: bool, error: Option<String>) {
        let id = path.strip_prefix(&self.top).unwrap().to_string_lossy().replace('\\', "/");
        let outcome = match (error, is_valid) {
            (None, false) => Err("accepted".to_owned()),
            (Some(error), true) => Err(format!("refused: {error}")),
            _ => Ok(()),
        };
        self.score.add(id.rsplit("/../").next().unwrap(), outcome);
    }
}

/// Whether the suite says which versions a test or its outcome is for.
fn is_marked(test: Node) -> bool {
    test.ancestors().chain(children(test, "expected")).any(|it| it.has_attribute("version"))
}

/// Whether the test's subject is valid. `None` unless it is an accepted test of `version`.
fn expected(test: Node, version: Version) -> Option<bool> {
    let features: &[&str] = match version {
        Version::V1_0 => &["1.0"],
        Version::V1_1 => &["1.1", "full-xpath-in-CTA", "Unicode_6.0.0"],
    };
    let applies = |node: &Node| {
        node.attribute("version")
            .is_none_or(|list| list.split(' ').any(|it| features.contains(&it)))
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

fn load(paths: &[PathBuf], version: Version) -> Result<Checker, String> {
    let sources = paths.iter().map(|path| Ok(Source { path: path.clone(), text: read(path)? }));
    let sources = sources.collect::<Result<Vec<_>, String>>()?;
    Checker::load(&sources, &|path| read(path).map_err(Unreadable::Absent), Some(version))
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
    // What is overridden is listed only so that it is known to be part of the case.
    let links = children(parent, name).filter(|it| it.attribute("role") != Some("overridden"));
    let targets = links.filter_map(|link| link.attribute((XLINK, "href")));
    targets.map(|target| file.with_file_name(target)).collect()
}

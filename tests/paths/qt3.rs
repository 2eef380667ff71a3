//! The XPath 2.0 cases of the W3C's QT3 suite. `QT3` names a checkout of github.com/w3c/qt3tests.
//!
//! `QT3_SETS=fn-head,fn-tail` runs only those sets, with their XPath 3.0 cases, and just prints
//! their misses.

use std::path::{Path, PathBuf};

use checkxml::Kind;
use roxmltree::{Document, Node, ParsingOptions};

use crate::suites::{Score, checkout};

#[test]
#[ignore = "needs the suite"]
fn qt3_suite() {
    let top = checkout("QT3");
    let chosen = std::env::var("QT3_SETS").ok();
    let versions: &[&str] = if chosen.is_some() { &["XP20", "XP30"] } else { &["XP20"] };
    let text = std::fs::read_to_string(top.join("catalog.xml")).unwrap();
    let catalog = parse(&text);
    let (mut score, mut unjudged) = (Score::default(), 0);
    for entry in children(catalog.root_element(), "test-set") {
        let name = entry.attribute("name").unwrap();
        if chosen.as_ref().is_some_and(|it| it.split(',').all(|it| it != name)) {
            continue;
        }
        let file = top.join(entry.attribute("file").unwrap());
        let text = std::fs::read_to_string(&file).unwrap();
        let set = parse(&text);
        let homes = [(set.root_element(), file.parent().unwrap()), (catalog.root_element(), &*top)];
        for case in children(set.root_element(), "test-case").filter(|it| applies(*it, versions)) {
            let Some(trial) = Trial::new(case, homes) else { continue };
            let expected = children(case, "result").next().unwrap().first_element_child().unwrap();
            match trial.judge(expected) {
                Some(outcome) => score.add(
                    case.attribute("name").unwrap(),
                    outcome.map_err(|why| format!("{} ⇒ {why}", trial.path)),
                ),
                None => unjudged += 1,
            }
        }
    }
    println!("{unjudged} cases are judged by serialised XML, and are left out");
    match chosen {
        Some(sets) => assert!(score.print("qt3") > 0, "no case applies in {sets}"),
        None => score.assert_as_listed("qt3", 14_946),
    }
}

fn parse(text: &str) -> Document<'_> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).unwrap()
}

fn children<'d>(parent: Node<'d, 'd>, name: &str) -> impl Iterator<Item = Node<'d, 'd>> {
    parent.children().filter(move |it| it.tag_name().name() == name)
}

/// Whether a case is for these versions, with XML 1.0 and XSD 1.0 and no optional feature.
fn applies(case: Node, versions: &[&str]) -> bool {
    case.ancestors().flat_map(|it| children(it, "dependency")).all(|dependency| {
        let value = dependency.attribute("value").unwrap();
        let is_met = match dependency.attribute("type").unwrap() {
            "spec" => versions.iter().any(|it| value.contains(it)),
            "xml-version" | "xsd-version" => value.starts_with("1.0") && value != "1.0:4-",
            "feature" => value == "namespace-axis",
            "language" | "default-language" => value == "en",
            _ => false,
        };
        is_met == (dependency.attribute("satisfied") != Some("false"))
    })
}

/// A case's expression in its environment.
struct Trial {
    path: String,
    declarations: String,
    document: Option<PathBuf>,
}

impl Trial {
    /// `None` if the environment has more than namespaces and a document without a schema. `homes`
    /// hold the named environments, each with the folder of its files.
    fn new(case: Node, homes: [(Node, &Path); 2]) -> Option<Self> {
        let path = children(case, "test").next()?.text()?.to_owned();
        let mut trial = Self { path, declarations: String::new(), document: None };
        let Some(own) = children(case, "environment").next() else { return Some(trial) };
        let (environment, folder) = match own.attribute("ref") {
            None => (own, homes[0].1),
            name => homes.iter().find_map(|(home, folder)| {
                Some((
                    children(*home, "environment").find(|it| it.attribute("name") == name)?,
                    *folder,
                ))
            })?,
        };
        for part in environment.children().filter(Node::is_element) {
            match (part.tag_name().name(), part.attribute("role"), part.attribute("prefix")) {
                ("source", Some("."), _) if !part.has_attribute("validation") => {
                    trial.document = Some(folder.join(part.attribute("file")?));
                }
                ("namespace", _, Some(prefix)) => {
                    let binding =
                        if prefix.is_empty() { String::new() } else { format!("{prefix} = ") };
                    trial.declarations +=
                        &format!("NAMESPACE {binding}\"{}\"\n", part.attribute("uri")?);
                }
                _ => return None,
            }
        }
        Some(trial)
    }

    /// `None` for an expectation that cannot be judged here. Any error counts as the expected one.
    fn judge(&self, expected: Node) -> Option<Result<(), String>> {
        let text = expected.text().unwrap_or_default();
        let parts = || expected.children().filter(Node::is_element).map(|it| self.judge(it));
        let claim = match expected.tag_name().name() {
            "any-of" => {
                return parts().flatten().reduce(|a, b| a.or_else(|why| b.map_err(|_| why)));
            }
            "all-of" => {
                return parts().collect::<Option<Vec<_>>>()?.into_iter().reduce(Result::and);
            }
            "not" => return Some(parts().next()??.err().map(drop).ok_or("it holds".to_owned())),
            "error" => {
                let code = expected.attribute("code")?;
                return Some(match self.holds("string(count($result)) = 'shown'") {
                    Ok(Err(shown)) => Err(format!("expected the error {code}, but {shown}")),
                    _ => Ok(()),
                });
            }
            "assert" => text.to_owned(),
            "assert-true" => "deep-equal($result, true())".to_owned(),
            "assert-false" => "deep-equal($result, false())".to_owned(),
            "assert-empty" => "empty($result)".to_owned(),
            "assert-count" => format!("count($result) = {text}"),
            "assert-type" => format!("$result instance of {text}"),
            "assert-eq" => format!("deep-equal(data($result), ({text}))"),
            "assert-deep-eq" => format!("deep-equal($result, ({text}))"),
            "assert-permutation" => format!(
                "count($result) = count(({text})) and (every $a in ({text}) satisfies \
                 some $b in $result satisfies deep-equal($a, $b))"
            ),
            "assert-string-value" => {
                let tidy = if expected.has_attribute("normalize-space") {
                    "normalize-space"
                } else {
                    "string"
                };
                let codes: Vec<String> = text.chars().map(|it| u32::from(it).to_string()).collect();
                format!(
                    "{tidy}(string-join($result, ' ')) = {tidy}(codepoints-to-string(({})))",
                    codes.join(",")
                )
            }
            _ => return None,
        };
        let wanted = format!("{} {text}", expected.tag_name().name());
        Some(self.holds(&claim).flatten().map_err(|why| format!("expected {wanted}, but {why}")))
    }

    /// The outer error is one of compiling or running; the inner says what the result was instead.
    fn holds(&self, claim: &str) -> Result<Result<(), String>, String> {
        let Self { path, declarations, document } = self;
        let rules = format!(
            "XPATH 2\n{declarations}result = #{path}#\n\
             CHECK #boolean(({claim}))# OTHERWISE \"it gives {{#string-join($result, ' ')#}}\""
        );
        let refused = |error| format!("refused: {error}").lines().next().unwrap().to_owned();
        let validator = checkxml::compile(&rules).map_err(refused)?;
        let report = match document {
            Some(file) => validator.validate_file(file),
            None => validator.validate(b"<none/>"),
        };
        let mut findings = report.findings.iter();
        match findings.find(|it| matches!(it.kind, Kind::Check | Kind::Unevaluable)) {
            Some(finding) if finding.kind == Kind::Check => Ok(Err(finding.message.clone())),
            Some(finding) => Err(finding.message.clone()),
            None if report.is_valid() => Ok(Ok(())),
            None => Ok(Err(format!("{:?}", report.findings.first().map(|it| &it.message)))),
        }
    }
}

//! The XPath 2.0 and 3.1 cases of the W3C's QT3 suite. `QT3` names a checkout of
//! github.com/w3c/qt3tests.
//!
//! `QT3_SETS=fn-head,fn-tail` runs only those sets, and just prints their misses.

use std::collections::BTreeMap;
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};
use std::thread;

use checkxml::Kind;
use roxmltree::{Document, Node, ParsingOptions};

use crate::suites::{Score, checkout};

/// Each version's name among the figures, how the suite names it, and how many cases it runs.
const VERSIONS: [(&str, &[&str], usize); 2] =
    [("qt3", &["XP20"], 15_073), ("qt3-31", &["XP20+", "XP30+", "XP31"], 21_185)];

#[test]
#[ignore = "needs the suite"]
fn qt3_suite() {
    let top = checkout("QT3");
    let chosen = std::env::var("QT3_SETS").ok();
    let text = std::fs::read_to_string(top.join("catalog.xml")).unwrap();
    let catalog = parse(&text);
    let is_chosen = |name| chosen.as_ref().is_none_or(|it| it.split(',').any(|it| it == name));
    let sets = children(catalog.root_element(), "test-set");
    let sets = sets.filter(|it| is_chosen(it.attribute("name").unwrap()));
    let (sets, tallies) = (Mutex::new(sets), VERSIONS.map(|_| Mutex::<Tally>::default()));
    let next = || sets.lock().unwrap().next().map(|it| top.join(it.attribute("file").unwrap()));
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                while let Some(file) = next() {
                    run_set(&file, (catalog.root_element(), &top), &tallies);
                }
            });
        }
    });
    // A surprise in one version must not hide the other's figure.
    let judge = |(tally, (name, _, cases)): (Mutex<Tally>, (&str, _, usize))| {
        let Tally { score, left_out } = tally.into_inner().unwrap();
        println!("left out of {name}: {left_out:?}");
        match chosen {
            Some(_) => score.print(name) > 0,
            None => catch_unwind(|| score.assert_as_listed(name, cases)).is_ok(),
        }
    };
    let verdicts = Vec::from_iter(tallies.into_iter().zip(VERSIONS).map(judge));
    assert!(if chosen.is_some() { verdicts.contains(&true) } else { !verdicts.contains(&false) });
}

#[derive(Default)]
struct Tally {
    score: Score,
    /// How many cases are left out for each reason.
    left_out: BTreeMap<String, usize>,
}

fn run_set(file: &Path, catalog: (Node, &Path), tallies: &[Mutex<Tally>]) {
    let text = std::fs::read_to_string(file).unwrap();
    let set = parse(&text);
    let homes = [(set.root_element(), file.parent().unwrap()), catalog];
    for case in children(set.root_element(), "test-case") {
        // A case that is for both versions runs once.
        let mut outcome = None;
        for (tally, _) in tallies.iter().zip(VERSIONS).filter(|(_, it)| is_for(case, it.1)) {
            let outcome = outcome.get_or_insert_with(|| run(case, homes)).clone();
            let mut tally = tally.lock().unwrap();
            match outcome {
                Ok(outcome) => tally.score.add(case.attribute("name").unwrap(), outcome),
                Err(reason) => *tally.left_out.entry(reason).or_default() += 1,
            }
        }
    }
}

/// The outer error is why the case is left out.
fn run(case: Node, homes: [(Node, &Path); 2]) -> Result<Result<(), String>, String> {
    if let Some(unmet) = dependencies(case).find(|it| !is_met(*it)) {
        let kind = unmet.attribute("type").unwrap();
        return Err(
            if kind == "feature" { unmet.attribute("value").unwrap() } else { kind }.to_owned()
        );
    }
    let trial = Trial::new(case, homes).ok_or("environment")?;
    let expected = children(case, "result").next().unwrap().first_element_child().unwrap();
    let outcome = trial.judge(expected).ok_or("assertion")?;
    Ok(outcome.map_err(|why| format!("{} ⇒ {why}", trial.path)))
}

fn parse(text: &str) -> Document<'_> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).unwrap()
}

fn children<'d>(parent: Node<'d, 'd>, name: &str) -> impl Iterator<Item = Node<'d, 'd>> {
    parent.children().filter(move |it| it.tag_name().name() == name)
}

fn dependencies<'d>(case: Node<'d, 'd>) -> impl Iterator<Item = Node<'d, 'd>> {
    case.ancestors().flat_map(|it| children(it, "dependency"))
}

fn is_for(case: Node, versions: &[&str]) -> bool {
    let mut specs = dependencies(case).filter(|it| it.attribute("type") == Some("spec"));
    specs.all(|spec| versions.iter().any(|it| spec.attribute("value").unwrap().contains(it)))
}

/// Paths have XML 1.0, XSD 1.0, English, and two of the optional features.
fn is_met(dependency: Node) -> bool {
    let value = dependency.attribute("value").unwrap();
    let has_it = match dependency.attribute("type").unwrap() {
        "spec" => true,
        "xml-version" | "xsd-version" => value.starts_with("1.0") && value != "1.0:4-",
        "feature" => ["namespace-axis", "higherOrderFunctions"].contains(&value),
        "language" | "default-language" => value == "en",
        _ => false,
    };
    has_it == (dependency.attribute("satisfied") != Some("false"))
}

/// XPath as a rule file spells it: `f#2` has a second `#`, unless it stands in a text or a comment.
fn in_rule_file(xpath: &str) -> String {
    static PARTS: LazyLock<regex::Regex> = LazyLock::new(|| {
        regex::Regex::new(r#""[^"]*"|'[^']*'|\(:[^:]*:\)|Q\{[^}]*\}|#\s*"#).unwrap()
    });
    let doubled = |found: &regex::Captures| {
        if found[0].starts_with('#') { "##" } else { &found[0] }.to_owned()
    };
    PARTS.replace_all(xpath, doubled).into_owned()
}

/// A case's expression in its environment.
struct Trial {
    path: String,
    declarations: String,
    document: Option<PathBuf>,
}

impl Trial {
    /// `None` if the environment has more than namespaces, variables and a document without a schema.
    /// `homes` hold the named environments, each with the folder of its files.
    fn new(case: Node, homes: [(Node, &Path); 2]) -> Option<Self> {
        let path = in_rule_file(children(case, "test").next()?.text()?);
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
                ("decimal-format", ..) if !trial.path.contains("format-number") => {}
                ("param", ..) => {
                    let (name, value) = (part.attribute("name")?, part.attribute("select")?);
                    trial.path = format!("let ${name} := ({value}) return ({})", trial.path);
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
            "assert-xml" if !expected.has_attribute("file") => {
                let text = if text.trim_end().ends_with('>') { text.trim_end() } else { text };
                let xml = text.replace('\'', "''").replace('\r', "&#13;");
                format!(
                    "deep-equal(parse-xml-fragment(serialize($result)), parse-xml-fragment('{xml}'))"
                )
            }
            _ => return None,
        };
        let claim = in_rule_file(&claim);
        let wanted = format!("{} {text}", expected.tag_name().name());
        Some(self.holds(&claim).flatten().map_err(|why| format!("expected {wanted}, but {why}")))
    }

    /// The outer error is one of compiling or running; the inner says what the result was instead.
    fn holds(&self, claim: &str) -> Result<Result<(), String>, String> {
        let Self { path, declarations, document } = self;
        let rules = format!(
            "XPATH 2\n{declarations}result = #{path}#\n\
             CHECK #boolean(({claim}))# OTHERWISE \"it gives {{result}}\""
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

//! The European invoice rules, from their sources. docs/conformance.md says how to run these tests.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use roxmltree::{Document, Node};
use serde_json::Value;

use super::{children, cut_out, files_in, findings_of};
use crate::fixture::{Answer, Fixture, succeed};
use crate::suites::{Score, checkout};

/// One of the two XML syntaxes of EN 16931.
pub struct Syntax {
    pub name: &'static str,
    unit_tests: &'static [&'static str],
}

pub const SYNTAXES: [Syntax; 2] = [
    Syntax { name: "ubl", unit_tests: &["Invoice-unit-UBL", "CreditNote-unit-UBL"] },
    Syntax { name: "cii", unit_tests: &["cii"] },
];

fn suite() -> PathBuf {
    checkout("EN16931_SUITE")
}

impl Syntax {
    pub fn rules(&self, folder: &str, ending: &str) -> PathBuf {
        let name = format!("EN16931-{}-validation.{ending}", self.name.to_uppercase());
        suite().join(self.name).join(folder).join(name)
    }

    pub fn examples(&self) -> Vec<PathBuf> {
        files_in(&suite().join(self.name).join("examples"))
    }

    pub fn check(&self, fixture: &Fixture) -> Command {
        let mut command = fixture.checkxml("check");
        command.arg(self.rules("schematron", "sch"));
        command
    }
}

#[test]
#[ignore = "needs a copy of github.com/ConnectingEurope/eInvoicing-EN16931, named by EN16931_SUITE"]
fn check_passes_the_unit_tests_and_the_examples() {
    try_all(&|syntax, fixture| syntax.check(fixture));
}

#[test]
#[ignore = "needs a copy of github.com/ConnectingEurope/eInvoicing-EN16931, named by EN16931_SUITE"]
fn a_built_validator_passes_the_unit_tests_and_the_examples() {
    try_all(&|syntax, fixture| {
        if !fixture.path("validator").exists() {
            succeed(fixture.checkxml("build -o validator").arg(syntax.rules("schematron", "sch")));
        }
        fixture.command(fixture.path("validator"))
    });
}

fn try_all(validator: &dyn Fn(&Syntax, &Fixture) -> Command) {
    let mut score = Score::default();
    for syntax in &SYNTAXES {
        let fixture = Fixture::new();
        let tests = write_unit_tests(syntax, &fixture);
        let reports = Answer::of(validator(syntax, &fixture).args(["units", "--format", "json"]));
        assert_eq!(reports.documents().len(), tests.len(), "{}", reports.err);
        for (test, report) in tests.iter().zip(reports.documents()) {
            let unmet = test.expected.iter().find(|it| !it.is_met_by(&report));
            let details = |expected: &Expected| {
                let found = findings_of(&report).filter(|it| it["rule"] == expected.rule);
                format!("expected {expected:?}, found {}", Value::from_iter(found.cloned()))
            };
            score.add(&test.name, unmet.map(details).map_or(Ok(()), Err));
        }
        let summary = succeed(validator(syntax, &fixture).args(syntax.examples()));
        let verdict = format!("{} valid, 0 invalid", syntax.examples().len());
        assert!((summary.out + &summary.err).contains(&verdict));
        println!("{} examples: {verdict}", syntax.name);
    }
    score.assert_as_listed("en16931", 1_140);
}

struct UnitTest {
    name: String,
    expected: Vec<Expected>,
}

#[derive(Debug)]
struct Expected {
    rule: String,
    /// `success`, `error` or `warning`.
    outcome: String,
    times: Option<usize>,
}

impl Expected {
    fn of(element: Node<'_, '_>) -> Option<Self> {
        let outcome = element.tag_name().name().to_owned();
        ["success", "error", "warning"].contains(&outcome.as_str()).then(|| Self {
            rule: element.text().unwrap().trim().to_owned(),
            outcome,
            times: element.attribute("number").map(|it| it.parse().unwrap()),
        })
    }

    fn is_met_by(&self, report: &Value) -> bool {
        let found = Vec::from_iter(findings_of(report).filter(|it| it["rule"] == self.rule));
        if self.outcome == "success" {
            return found.is_empty();
        }
        found.iter().all(|it| it["kind"] == "check" && it["severity"] == self.outcome)
            && self.times.map_or(!found.is_empty(), |times| found.len() == times)
    }
}

fn write_unit_tests(syntax: &Syntax, fixture: &Fixture) -> Vec<UnitTest> {
    let mut tests = Vec::new();
    for file in syntax.unit_tests.iter().flat_map(|it| files_in(&suite().join("test").join(it))) {
        let text = fs::read_to_string(&file).unwrap();
        let set = Document::parse(&text).unwrap();
        for (number, test) in children(set.root_element(), "test").enumerate() {
            let invoice = test.last_element_child().unwrap();
            fixture.write(&format!("units/{:04}.xml", tests.len()), cut_out(invoice));
            let expected =
                children(test, "assert").flat_map(|it| it.children()).filter_map(Expected::of);
            let name =
                format!("{} test {}", file.strip_prefix(suite()).unwrap().display(), number + 1);
            tests.push(UnitTest { name, expected: expected.collect() });
        }
    }
    tests
}

//! SVRL, SARIF and JUnit reports against their published schemas. `docs/reports.md` says how to
//! run these tests.

use std::path::PathBuf;

use super::every_kind;
use crate::fixture::Answer;
use crate::schematron::svrl::library;

#[test]
#[ignore = "needs CHECKXML_REPORT_SCHEMAS and jing"]
fn svrl_follows_its_schema() {
    conforms("svrl", "jing -c SCHEMA report", "svrl.rnc", "context");
}

#[test]
#[ignore = "needs CHECKXML_REPORT_SCHEMAS and Python's jsonschema"]
fn sarif_follows_its_schema() {
    conforms("sarif", "jsonschema -i report SCHEMA", "sarif-schema-2.1.0.json", "driver");
}

#[test]
#[ignore = "needs CHECKXML_REPORT_SCHEMAS and xmllint"]
fn junit_follows_its_schema() {
    conforms("junit", "xmllint --noout --schema SCHEMA report", "junit-10.xsd", "classname");
}

/// With the name `vital` spoilt, the `judge` must refuse the report; else it has judged nothing.
fn conforms(format: &str, judge: &str, schema: &str, vital: &str) {
    let folder = std::env::var_os("CHECKXML_REPORT_SCHEMAS").expect("CHECKXML_REPORT_SCHEMAS");
    let (fixture, schema) = (every_kind(), PathBuf::from(folder).join(schema));
    let (program, words) = judge.split_once(' ').expect("a command");
    let verdict = |report: &str| {
        fixture.write("report", report);
        let word = |word| if word == "SCHEMA" { schema.clone() } else { PathBuf::from(word) };
        Answer::of(fixture.command(program).args(words.split(' ').map(word)))
    };
    for flags in ["docs absent.xml", "docs/valid.xml", "docs --max-findings 1 --hide-values"] {
        let report = fixture.run(&format!("check rules.chk --format {format} {flags}")).out;
        let answer = verdict(&report);
        assert_eq!(answer.code, 0, "{flags}: {answer:?}");
        assert_ne!(verdict(&report.replace(vital, "spoilt")).code, 0);
    }
    for flags in ["a.xml", "a.xml absent.xml --phase desk --lang de", "a.xml --max-findings 1"] {
        let answer =
            verdict(&library().run(&format!("check rules.sch --format {format} {flags}")).out);
        assert_eq!(answer.code, 0, "{flags}: {answer:?}");
    }
}

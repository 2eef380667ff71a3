//! The Schematron conformance suite. docs/conformance.md says how to run it.

use std::fs;

use roxmltree::{Document, Node};

use super::{children, cut_out, files_in};
use crate::fixture::{Fixture, succeed};
use crate::suites::{Score, checkout};

#[test]
#[ignore = "needs a copy of github.com/Schematron/schematron-conformance, named by SCHEMATRON_SUITE"]
fn passes_the_conformance_suite() {
    let tests = checkout("SCHEMATRON_SUITE").join("src/main/resources/tests");
    let cases = [files_in(&tests.join("core")), files_in(&tests.join("svrl"))].concat();
    let mut score = Score::default();
    for case in &cases {
        let text = fs::read_to_string(case).unwrap();
        let outcome = run(Document::parse(&text).unwrap().root_element());
        score.add(case.file_stem().unwrap().to_str().unwrap(), outcome);
    }
    score.assert_as_listed("schematron", 50);
}

fn run(case: Node<'_, '_>) -> Result<(), String> {
    let fixture = Fixture::new();
    let documents = children(case, "documents").next().unwrap();
    for file in documents.children().filter(Node::is_element) {
        fixture.write(
            file.attribute("filename").unwrap(),
            cut_out(file.first_element_child().unwrap()),
        );
    }
    // A case may have a schema for the binding xslt, and then its other one is for the rest.
    let schemas = children(case, "schemas").next().unwrap();
    fixture.write("rules.sch", cut_out(schemas.last_element_child().unwrap()));
    let primary = children(documents, "primary").next().unwrap().attribute("filename").unwrap();
    let phase = schemas.attribute("phase").map(|it| format!("--phase {it}")).unwrap_or_default();
    let answer =
        fixture.run(&format!("check rules.sch {primary} --format svrl --allow-read . {phase}"));
    if ["valid", "invalid", "error"].get(answer.code as usize).copied() != case.attribute("expect")
    {
        return Err(format!("exit code {}\n{}", answer.code, answer.err));
    }
    fixture.write("report.xml", &answer.out);
    for expectation in case.descendants().filter(|it| it.tag_name().name() == "expectation") {
        let test = expectation.attribute("test").unwrap();
        let mut query = fixture.checkxml("query --ns svrl=http://purl.oclc.org/dsdl/svrl");
        let answer = succeed(query.args([test, "report.xml"]));
        if answer.out.trim() != "true" {
            return Err(format!("the SVRL fails {test}"));
        }
    }
    Ok(())
}

//! Seeded changes to the official invoices, checked here and by Saxon with the official XSLT.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use fastrand::Rng;
use roxmltree::{Document, Node};
use serde_json::Value;

use super::invoices::{SYNTAXES, Syntax};
use super::{findings_of, replaced};
use crate::fixture::{Answer, Fixture};
use crate::suites::Score;

const CHANGES_OF_A_SYNTAX: usize = 600;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    BothFindNothing,
    BothFindTheSameIds,
    /// Here, the document has an `unevaluable` finding.
    SaxonStops,
    Differs,
}

#[test]
#[ignore = "needs java, Saxon's jar named by SAXON_JAR, and the invoice rules named by EN16931_SUITE"]
fn finds_what_saxon_finds_in_changed_invoices() {
    let (mut counts, mut score) = (BTreeMap::new(), Score::default());
    for syntax in &SYNTAXES {
        let fixture = Fixture::new();
        let changes = write_changed_invoices(syntax, &fixture);
        run_saxon(syntax, &fixture);
        let reports =
            Answer::of(syntax.check(&fixture).args(["changed", "--format", "json"])).documents();
        assert_eq!(reports.len(), changes.len());
        for (number, (change, report)) in changes.iter().zip(&reports).enumerate() {
            let (theirs, ours) = (saxons_ids(&fixture, number), ids(report, "check"));
            let faults = ids(report, "unevaluable");
            let outcome = match &theirs {
                None if !faults.is_empty() => Outcome::SaxonStops,
                Some(theirs) if *theirs == ours && faults.is_empty() => match ours.is_empty() {
                    true => Outcome::BothFindNothing,
                    false => Outcome::BothFindTheSameIds,
                },
                _ => Outcome::Differs,
            };
            let details =
                format!("{change}: Saxon {theirs:?}, here {ours:?}, unevaluable {faults:?}");
            let id = format!("{} change {number}", syntax.name);
            score.add(&id, if outcome == Outcome::Differs { Err(details) } else { Ok(()) });
            *counts.entry(outcome).or_insert(0) += 1;
        }
    }
    println!("{counts:?}");
    assert!(counts[&Outcome::BothFindTheSameIds] > CHANGES_OF_A_SYNTAX / 2);
    score.assert_as_listed("saxon", SYNTAXES.len() * CHANGES_OF_A_SYNTAX);
}

fn ids(report: &Value, kind: &str) -> BTreeSet<String> {
    let findings = findings_of(report).filter(|it| it["kind"] == kind);
    findings.map(|it| it["rule"].as_str().unwrap_or("(a context)").to_owned()).collect()
}

fn run_saxon(syntax: &Syntax, fixture: &Fixture) {
    fs::create_dir(fixture.path("svrl")).unwrap();
    let mut java = fixture.command("java");
    java.arg("-cp").arg(std::env::var_os("SAXON_JAR").expect("SAXON_JAR"));
    java.args(["-XX:+UseSerialGC", "net.sf.saxon.Transform", "-s:changed", "-o:svrl"]);
    let answer = Answer::of(java.arg(format!("-xsl:{}", syntax.rules("xslt", "xslt").display())));
    assert!(fs::read_dir(fixture.path("svrl")).unwrap().next().is_some(), "{}", answer.err);
}

/// `None` if Saxon stopped at an error, which leaves no report or half of one.
fn saxons_ids(fixture: &Fixture, number: usize) -> Option<BTreeSet<String>> {
    let text = fs::read_to_string(fixture.path(&format!("svrl/{number:04}.xml"))).ok()?;
    let report = Document::parse(&text).ok()?;
    let is_finding =
        |it: &Node<'_, '_>| matches!(it.tag_name().name(), "failed-assert" | "successful-report");
    Some(
        report
            .descendants()
            .filter(is_finding)
            .map(|it| it.attribute("id").unwrap().to_owned())
            .collect(),
    )
}

/// Gives a description of each change.
fn write_changed_invoices(syntax: &Syntax, fixture: &Fixture) -> Vec<String> {
    let (mut rng, examples) = (Rng::with_seed(16_931), syntax.examples());
    let write = |number: usize| {
        let example = &examples[number % examples.len()];
        let text = fs::read_to_string(example).unwrap();
        let (changed, description) = change(&text, &mut rng);
        fixture.write(&format!("changed/{number:04}.xml"), changed);
        format!("{}: {description}", example.display())
    };
    (0..CHANGES_OF_A_SYNTAX).map(write).collect()
}

pub fn change(text: &str, rng: &mut Rng) -> (String, String) {
    let invoice = Document::parse(text).unwrap();
    let elements =
        Vec::from_iter(invoice.root_element().descendants().skip(1).filter(Node::is_element));
    let describe = |what: &str, element: Node<'_, '_>| {
        let line = invoice.text_pos_at(element.range().start).row;
        format!("{} on line {line} is {what}", element.tag_name().name())
    };
    let element = *rng.choice(&elements).unwrap();
    let whole = element.range();
    match rng.u8(..4) {
        0 => (replaced(text, whole, ""), describe("dropped", element)),
        1 => (replaced(text, whole.clone(), &text[whole].repeat(2)), describe("doubled", element)),
        _ => {
            let leaves =
                elements.iter().filter(|it| it.children().count() == 1 && it.text().is_some());
            let leaf = **rng.choice(&Vec::from_iter(leaves)).unwrap();
            let attribute = leaf.attributes().next().filter(|_| rng.u8(..4) == 0);
            let range =
                attribute.map_or(leaf.first_child().unwrap().range(), |it| it.range_value());
            let new = altered(&text[range.clone()], rng);
            (replaced(text, range, &new), describe(&format!("given {new:?}"), leaf))
        }
    }
}

fn altered(value: &str, rng: &mut Rng) -> String {
    let others = ["", "0", "-1", "X", "S", "Z", "AE", "VAT", "EUR", "true", "false", "2001-02-03"];
    match (value.parse::<f64>(), rng.u8(..6)) {
        (Ok(number), 0) => format!("{:.2}", number + 0.01),
        (Ok(number), 1) => format!("{:.3}", number + 0.005),
        (Ok(number), 2) => format!("{:.2}", number * 2.0 + 1.0),
        (Ok(number), 3) => format!("{:.2}", -number),
        (Err(_), 0) => value.to_lowercase(),
        (Err(_), 1) => format!(" {value} "),
        _ => rng.choice(others).unwrap().to_owned(),
    }
}

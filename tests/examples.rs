//! Runs the rule sets of `examples/`. The findings on each one's documents are snapshots in
//! `tests/examples/`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use regex::Regex;
use serde_json::Value;

use crate::fixture::{Answer, CHECKXML, Fixture, succeed, workspace};
use crate::snapshots;

#[test]
fn every_example_gives_its_findings() {
    snapshots::assert_all(rule_sets().into_iter().map(|rules| {
        let mut real = String::new();
        for example in examples(&rules) {
            let report = &check(&rules, &example.document)[0];
            let failed = findings(report).map(|it| it["rule"].as_str().unwrap_or("(no rule)"));
            let failed: BTreeSet<String> = failed.map(str::to_owned).collect();
            assert_eq!(failed, example.failing, "{report:#}");
            assert_eq!(report["valid"], example.failing.is_empty(), "{report:#}");
            real += &format!("{}\n", example.document.file_name().unwrap().display());
            real.extend(findings(report).map(|it| format!("  {}\n", one_line(it))));
        }
        let name = Path::new(rules.file_stem().unwrap()).with_extension("snap");
        (workspace().join("tests/examples").join(name), real)
    }));
}

#[test]
fn every_example_builds_a_validator_that_answers_as_check_does() {
    let fixture = Fixture::new();
    for rules in rule_sets() {
        succeed(fixture.checkxml("build -o validator").arg(&rules));
        let answer = |command: &mut Command| {
            Answer::of(command.arg(rules.parent().unwrap()).args(["--ext", "xml,gpx"]))
        };
        let checked = answer(fixture.checkxml("check").arg(&rules));
        assert_eq!(answer(&mut fixture.command(fixture.path("validator"))), checked);
    }
}

#[test]
fn every_check_is_seen_to_pass_and_to_fail() {
    succeed(Fixture::new().checkxml("test --require-coverage").args(rule_sets()));
}

#[test]
fn every_rule_fails_in_an_example_and_every_document_is_in_one() {
    let declaration = Regex::new(r"(?m)^ *RULE (\S+)").unwrap();
    let mut used = BTreeSet::new();
    for rules in rule_sets() {
        let (source, examples) = (fs::read_to_string(&rules).unwrap(), examples(&rules));
        let declared: BTreeSet<String> =
            declaration.captures_iter(&source).map(|it| it[1].to_owned()).collect();
        assert_eq!(declared, examples.iter().flat_map(|it| it.failing.clone()).collect());
        assert!(examples.iter().any(|it| it.failing.is_empty()), "nothing passes {rules:?}");
        used.extend(examples.into_iter().map(|it| it.document));
    }
    assert_eq!(used, folders().iter().flat_map(|it| files(it, &["xml", "gpx"])).collect());
}

#[test]
fn the_thesiss_route_has_the_thesiss_speed_in_its_original_shape() {
    let route = workspace().join("examples/route");
    let report = &check(&route.join("message.chk"), &route.join("message-too-fast.xml"))[0];
    let finding = &report["findings"][0];
    let speed: f64 = finding["values"]["speed"].as_str().unwrap().parse().unwrap();
    assert!((speed - 164.997_265_381_065_6).abs() < 1e-9, "{speed}");
    assert_eq!(finding["iteration"], 3);
}

#[test]
fn a_finding_names_a_payment_and_does_not_quote_all_its_text() {
    let sepa = workspace().join("examples/sepa");
    let report = &check(&sepa.join("transfer.chk"), &sepa.join("paid-twice.xml"))[0];
    assert_eq!(report["findings"][0]["values"]["payments"], ["<CdtTrfTxInf>"; 4].join(", "));
}

#[test]
fn a_cent_on_any_amount_of_the_example_invoices_is_noticed_unless_rounding_hides_it() {
    let folder = workspace().join("examples/invoice");
    let changes =
        ["invoice.xml", "credit-note.xml"].map(|name| change_each_amount(&folder.join(name)));
    let missed = changes.iter().flatten().filter(|change| change.effect == Effect::Missed);
    // The discount is a tenth of this amount, rounded to the cent.
    assert_eq!(missed.map(|it| &it.amount).collect::<Vec<_>>(), ["AllowanceCharge/BaseAmount"]);
}

#[test]
#[ignore = "needs CHECKXML_INVOICES, a folder of valid UBL invoices and credit notes"]
fn valid_invoices_are_accepted_and_a_cent_on_them_is_noticed() {
    let folder = std::env::var_os("CHECKXML_INVOICES").expect("CHECKXML_INVOICES is not set");
    let invoices = files(Path::new(&folder), &["xml"]);
    assert!(!invoices.is_empty());
    let changes: Vec<Change> = invoices.iter().flat_map(|it| change_each_amount(it)).collect();
    for same in changes.iter().collect::<BTreeSet<_>>() {
        let count = changes.iter().filter(|change| *change == same).count();
        println!("{count:>4} {:?} {}", same.effect, same.amount);
        let is_booked = ["LegalMonetaryTotal/", "TaxSubtotal/", "Line/LineExtensionAmount"];
        if is_booked.iter().any(|part| same.amount.contains(part)) {
            assert_eq!(same.effect, Effect::Invalid, "{}", same.amount);
        }
    }
    println!("{:>4} amounts in {} documents", changes.len(), invoices.len());
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Change {
    effect: Effect,
    /// The names of the element's parent and of the element.
    amount: String,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    Invalid,
    NewWarning,
    Missed,
}

/// What the invoice rules make of one more cent on each amount of a valid invoice, in turn.
fn change_each_amount(invoice: &Path) -> Vec<Change> {
    let rules = workspace().join("examples/invoice/invoice.chk");
    let original = &check(&rules, invoice)[0];
    assert_eq!(original["valid"], true, "{original:#}");

    let (text, scratch) = (fs::read_to_string(invoice).unwrap(), tempfile::tempdir().unwrap());
    let tree = roxmltree::Document::parse(&text).unwrap();
    let amounts: Vec<_> = tree.descendants().filter(|it| it.has_attribute("currencyID")).collect();
    for (index, amount) in amounts.iter().enumerate() {
        let (mut changed, figure) = (text.clone(), amount.first_child().unwrap().range());
        changed.replace_range(figure.clone(), &plus_a_cent(text[figure].trim()));
        fs::write(scratch.path().join(format!("{index:06}.xml")), changed).unwrap();
    }
    let reports = check(&rules, scratch.path());
    assert_eq!(reports.len(), amounts.len());
    let judge = |(amount, report): (&roxmltree::Node<'_, '_>, &Value)| Change {
        effect: if report["valid"] == false {
            Effect::Invalid
        } else if findings(report).count() > findings(original).count() {
            Effect::NewWarning
        } else {
            Effect::Missed
        },
        amount: [amount.parent().unwrap(), *amount].map(|it| it.tag_name().name()).join("/"),
    };
    amounts.iter().zip(&reports).map(judge).collect()
}

fn plus_a_cent(figure: &str) -> String {
    let places = figure.split_once('.').map_or(0, |(_, fraction)| fraction.len()).max(2);
    format!("{:.places$}", figure.parse::<f64>().expect("an amount") + 0.01)
}

struct Example {
    failing: BTreeSet<String>,
    document: PathBuf,
}

fn examples(rules: &Path) -> Vec<Example> {
    let line = Regex::new(r#"(?m)^EXAMPLE "[^"]*"\s+(?:PASSES|FAILS)([^"]*)"([^"]*)""#).unwrap();
    let source = fs::read_to_string(rules).unwrap();
    let example = |(_, [failing, file]): (&str, [&str; 2])| Example {
        failing: failing.replace(',', " ").split_whitespace().map(str::to_owned).collect(),
        document: rules.with_file_name(file),
    };
    line.captures_iter(&source).map(|it| example(it.extract())).collect()
}

/// One report for each document.
fn check(rules: &Path, documents: &Path) -> Vec<Value> {
    let mut command = Command::new(CHECKXML);
    let answer = Answer::of(command.args(["check", "--format", "json"]).args([rules, documents]));
    assert!(answer.code <= 1, "{}", answer.err);
    answer.documents()
}

fn findings(report: &Value) -> impl Iterator<Item = &Value> {
    report["findings"].as_array().into_iter().flatten()
}

fn one_line(finding: &Value) -> String {
    let [severity, rule, message] =
        ["severity", "rule", "message"].map(|field| finding[field].as_str().unwrap_or_default());
    format!("line {}: {severity}[{rule}]: {message}", finding["line"])
}

pub fn rule_sets() -> Vec<PathBuf> {
    let sets: Vec<PathBuf> = folders().iter().flat_map(|it| files(it, &["chk"])).collect();
    assert!(!sets.is_empty());
    sets
}

fn folders() -> Vec<PathBuf> {
    entries(&workspace().join("examples")).filter(|path| path.is_dir()).collect()
}

pub fn files(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let wanted = |path: &PathBuf| extensions.iter().any(|it| path.extension() == Some(it.as_ref()));
    entries(folder).filter(wanted).collect()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder).expect("a folder").flatten();
    entries.map(|entry| entry.path()).collect::<BTreeSet<_>>().into_iter()
}

/// Whether insta is accepting new snapshots. Outputs that stand among prose follow the same switch.
pub fn is_updating() -> bool {
    std::env::var("INSTA_UPDATE").is_ok_and(|it| it == "always")
}

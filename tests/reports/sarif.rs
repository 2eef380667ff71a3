//! What GitHub's code scanning asks of SARIF.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{every_kind, texts};
use crate::fixture::{Answer, Fixture};

fn run(answer: &Answer) -> Value {
    serde_json::from_str::<Value>(&answer.out).expect("JSON")["runs"][0].take()
}

fn list<'v>(run: &'v Value, pointer: &str) -> &'v [Value] {
    run.pointer(pointer).and_then(Value::as_array).expect(pointer)
}

#[test]
fn every_result_has_a_described_rule_a_region_and_a_fingerprint() {
    let run =
        run(&every_kind().run("check rules.chk ./docs absent.xml --format sarif --max-findings 2"));
    let (results, rules) = (list(&run, "/results"), list(&run, "/tool/driver/rules"));
    let used = BTreeSet::from_iter(texts(results, "/ruleId"));
    assert!(used.is_superset(&["schema", "malformed", "unreadable", "unlisted", "R1"].into()));
    assert!(used.is_subset(&BTreeSet::from_iter(texts(rules, "/id"))));
    for text in ["/shortDescription/text", "/fullDescription/text", "/help/text"] {
        assert!(!texts(rules, text).contains(&""));
    }
    assert!(!texts(results, "/partialFingerprints/primaryLocationLineHash").contains(&""));
    for place in results.iter().map(|it| &it["locations"][0]["physicalLocation"]) {
        let number = |name: &str| place["region"][name].as_u64().expect("a number");
        assert!(
            number("startLine") == number("endLine") && number("startColumn") < number("endColumn")
        );
        assert!(!place["artifactLocation"]["uri"].as_str().expect("a URI").starts_with('.'));
    }
}

#[test]
fn fingerprints_tell_results_apart_and_survive_new_lines_and_siblings() {
    let fixture = Fixture::new();
    fixture.write("r.chk", "FORALL b IN #/a/b# { CHECK b < 5 }");
    let fingerprints = |document: &str| {
        fixture.write("a.xml", document);
        let run = run(&fixture.run("check r.chk a.xml --format sarif"));
        let all = texts(list(&run, "/results"), "/partialFingerprints/primaryLocationLineHash");
        Vec::from_iter(all.into_iter().map(str::to_owned))
    };
    let before = fingerprints("<a>\n<b>7</b>\n<b>8</b>\n<b>8</b>\n</a>");
    let after = fingerprints("<a>\n\n  <b>9</b>\n  <b>7</b>\n<b>1</b>\n<b>8</b>\n\n<b>8</b>\n</a>");
    assert_eq!(BTreeSet::from_iter(&after).len(), 4);
    assert_eq!(after[1..], before);
}

#[test]
fn a_long_report_is_cut_with_its_errors_kept() {
    let fixture = Fixture::new();
    let rules =
        "FORALL n IN #/a/n# { CHECK FALSE OTHERWISE NOTE } FORALL e IN #/a/e# { CHECK FALSE }";
    fixture.write("r.chk", rules);
    fixture.write("1.xml", format!("<a>{}</a>", "<n/>\n".repeat(25_010)));
    fixture.write("2.xml", "<a><e/><e/></a>");
    let answer = fixture.run("check r.chk 1.xml 2.xml --format sarif");
    let run = run(&answer);
    let levels = texts(list(&run, "/results"), "/level");
    assert_eq!((levels.len(), &levels[..3]), (25_000, &["error", "error", "note"][..]));
    let [notice] =
        texts(list(&run, "/invocations/0/toolExecutionNotifications"), "/message/text")[..]
    else {
        panic!("one notice")
    };
    assert!(notice.contains("lacks 12 more (0 errors)") && answer.err.contains(notice), "{notice}");
}

#[test]
fn long_texts_are_clipped() {
    let fixture = Fixture::new();
    fixture.write(
        "r.chk",
        format!("RULE {} \"{}\" {{ CHECK EXISTS #/*/b# }}", "R".repeat(300), "{".repeat(2_000)),
    );
    fixture.write("a.xml", "<a/>");
    let run = run(&fixture.run("check r.chk a.xml --format sarif"));
    let length =
        |pointer| run.pointer(pointer).and_then(Value::as_str).expect(pointer).chars().count();
    assert_eq!(run["results"][0]["ruleId"], run["tool"]["driver"]["rules"][0]["id"]);
    assert_eq!(length("/results/0/ruleId"), 255);
    assert!(
        length("/results/0/message/text").max(length("/tool/driver/rules/0/fullDescription/text"))
            <= 1_024
    );
}

//! The formats of a report, each tried on every kind of finding.

mod hiding;
mod sarif;
mod schemas;

use std::collections::BTreeSet;

use roxmltree::{Document, Node, ParsingOptions};
use serde_json::{Value, json};

use crate::fixture::{Answer, Fixture};

pub const FORMATS: [&str; 6] = ["text", "json", "svrl", "sarif", "junit", "html"];

/// Would be markup in each of the formats, or would steer a terminal.
const AWKWARD: &str = "</pre><script>]]>&amp;\"'\\{0}[a](b)\u{9B}\u{202E}";

/// `rules.chk` finds something of every kind in `docs` and `absent.xml`.
pub fn every_kind() -> Fixture {
    let fixture = Fixture::new();
    fixture.write("rules.chk", include_str!("rules.chk"));
    fixture.write("list.xsd", include_str!("list.xsd"));
    let list = |items: &[(&str, &str, &str)]| {
        let item = |(id, size, text): &(&str, &str, &str)| {
            format!("  <item id=\"{id}\" size=\"{size}\">{text}</item>\n")
        };
        format!("<list>\n{}</list>\n", items.iter().map(item).collect::<String>())
    };
    let awkward = AWKWARD.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    fixture.write("docs/valid.xml", list(&[("a", "1", "pen")]));
    fixture.write("docs/large.xml", list(&[("a", "1", "pen"), ("b", "12", "desk")]));
    fixture.write("docs/remarks.xml", list(&[("a", "1", "?")]));
    fixture.write("docs/faults.xml", list(&[("a", "big", "pen"), ("a", "1", "ink")]));
    fixture.write("docs/a & b's 100% å.xml", list(&[("a", "11", &awkward)]));
    fixture.write("docs/other.xml", "<other/>");
    fixture.write("docs/cut.xml", "<list>\n  <item></list>");
    fixture.write("docs/deep.xml", "<list>".repeat(1100) + &"</list>".repeat(1100));
    fixture
}

fn report(fixture: &Fixture, format: &str) -> Answer {
    let answer = fixture.run(&format!("check rules.chk docs absent.xml --format {format}"));
    assert_eq!(answer.code, 2, "{answer:?}");
    assert!(!answer.out.contains(['\u{9B}', '\u{202E}', '\u{1}', '\u{2}']), "{}", answer.out);
    answer
}

fn findings(answer: &Answer) -> Vec<Value> {
    let of = |document: Value| document["findings"].as_array().cloned().expect("a list");
    answer.documents().into_iter().flat_map(of).collect()
}

fn texts<'v>(values: &'v [Value], pointer: &str) -> Vec<&'v str> {
    let text = |value: &'v Value| value.pointer(pointer).and_then(Value::as_str).expect(pointer);
    values.iter().map(text).collect()
}

fn named<'d>(document: &'d Document, name: &str) -> Vec<Node<'d, 'd>> {
    document.descendants().filter(|node| node.tag_name().name() == name).collect()
}

#[test]
fn text_quotes_the_document_and_the_rule() {
    let expected = r#"error[R1]: desk has the size 12
 --> docs/large.xml:3:3
  |
3 |   <item id="b" size="12">desk</item>
  |   ^^^^^^^^^^^^^^^^^^^^^^^
 ::: rules.chk:7
  |
7 |         CHECK item#@size# <= most OTHERWISE "{item} has the size {item#@size#}"
  |
  = item#@size# is 12
  = most is 10
  = at /list[1]/item[2]
  = iteration 2

1 document: 0 valid, 1 invalid
  R1  1 error  An item's size is at most the limit
"#;
    let fixture = every_kind();
    assert_eq!(fixture.run("check rules.chk docs/large.xml").out, expected);
    assert!(report(&fixture, "text").out.contains(r"[a](b)\u{9b}\u{202e} has the size 11"));
}

#[test]
fn json_has_every_field_and_every_kind() {
    let fixture = every_kind();
    let expected = json!({"file": "docs/large.xml", "valid": false, "finding_count": 1, "findings": [{
        "kind": "check", "severity": "error", "rule": "R1", "message": "desk has the size 12",
        "rule_file": "rules.chk", "rule_line": 7, "line": 3, "column": 3,
        "path": "/list[1]/item[2]", "iteration": 2, "values": {"item#@size#": "12", "most": "10"},
    }], "doubts": []});
    assert_eq!(fixture.run("check rules.chk docs/large.xml --format json").documents(), [expected]);
    let findings = findings(&report(&fixture, "json"));
    let distinct =
        |pointer| Vec::from_iter(BTreeSet::from_iter(texts(&findings, pointer))).join(" ");
    assert_eq!(distinct("/kind"), "check limit malformed schema unchecked unevaluable unreadable");
    assert_eq!(distinct("/severity"), "error note warning");
    assert_eq!(findings[0]["message"], format!("{AWKWARD} has the size 11"));
}

#[test]
fn svrl_has_the_findings_of_json() {
    let fixture = every_kind();
    let (findings, svrl) = (findings(&report(&fixture, "json")), report(&fixture, "svrl").out);
    let svrl = Document::parse(&svrl).expect("well-formed XML");
    let failures = named(&svrl, "failed-assert");
    let messages = failures.iter().filter_map(|it| it.last_element_child()?.text());
    assert_eq!(Vec::from_iter(messages), texts(&findings, "/message"));
    let roles = failures.iter().filter_map(|it| it.attribute("role"));
    assert_eq!(Vec::from_iter(roles), texts(&findings, "/severity"));
    let flags = failures.iter().filter_map(|it| it.attribute("role").zip(it.attribute("flag")));
    let expected = [("error", "fatal"), ("note", "information"), ("warning", "warning")];
    assert_eq!(BTreeSet::from_iter(flags), expected.into());
    assert_eq!(named(&svrl, "active-pattern").len(), 9);
}

#[test]
fn sarif_has_the_findings_of_json() {
    let fixture = every_kind();
    let findings = findings(&report(&fixture, "json"));
    let sarif: Value = serde_json::from_str(&report(&fixture, "sarif").out).expect("JSON");
    let results = sarif["runs"][0]["results"].as_array().expect("a list");
    assert_eq!(texts(results, "/level"), texts(&findings, "/severity"));
    assert_eq!(texts(results, "/properties/kind"), texts(&findings, "/kind"));
    let place = json!({
        "artifactLocation": {"uri": "docs/a%20%26%20b%27s%20100%25%20%C3%A5.xml"},
        "region": {"startLine": 2, "startColumn": 3, "endLine": 2, "endColumn": 26},
    });
    assert_eq!(results[0]["locations"][0]["physicalLocation"], place);
    assert!(texts(results, "/message/text")[0].contains(r"{{0}}\[a\](b)"));
}

#[test]
fn junit_fails_a_test_for_each_invalid_document() {
    let fixture = every_kind();
    let (documents, junit) = (report(&fixture, "json").documents(), report(&fixture, "junit").out);
    let junit = Document::parse(&junit).expect("well-formed XML");
    let verdict = |case: &Node| {
        assert!(case.attribute("time").is_some_and(|it| it.parse::<f64>().is_ok()));
        let outcome = case.first_element_child().expect("an outcome").tag_name().name();
        let counts = ["failures", "errors"].map(|it| case.parent()?.attribute(it));
        json!([case.attribute("name"), case.attribute("file"), outcome, counts])
    };
    let expected = documents.iter().map(|document| {
        let (outcome, counts) = match document["findings"][0]["kind"].as_str() {
            _ if document["valid"] == true => ("system-out", ["0", "0"]),
            Some("unreadable") => ("error", ["0", "1"]),
            _ => ("failure", ["1", "0"]),
        };
        json!([document["file"], document["file"], outcome, counts])
    });
    assert_eq!(
        Vec::from_iter(named(&junit, "testcase").iter().map(verdict)),
        Vec::from_iter(expected)
    );
}

#[test]
fn html_is_one_inert_page_that_groups_the_findings_by_rule() {
    let fixture = every_kind();
    let html = report(&fixture, "html").out;
    let options = ParsingOptions { allow_dtd: true, ..Default::default() };
    let page = Document::parse_with_options(&html, options).expect("the page is also XML");
    assert_eq!(named(&page, "article").len(), findings(&report(&fixture, "json")).len());
    let groups = named(&page, "h2").into_iter().filter_map(|it| it.first_element_child()?.text());
    let groups = Vec::from_iter(groups).join(" ");
    assert_eq!(groups, "unchecked schema malformed limit unreadable R1 2-ids R3");
    assert_eq!(named(&page, "h1")[0].text(), Some("Lists <b>&</b> items"));
    assert!(named(&page, "script").is_empty());
    for attribute in page.descendants().flat_map(|node| node.attributes()) {
        let leads_out = attribute.name() == "href" && !attribute.value().starts_with('#');
        assert!(!leads_out && attribute.name() != "src", "{attribute:?}");
    }
}

#[test]
fn html_tells_what_was_checked_and_how() {
    let fixture = every_kind();
    let page = fixture.run("check rules.chk docs/large.xml --format html --set most=12").out;
    assert!(page.contains(">docs/large.xml is valid<") && page.contains(">--set most=12<"));
    let page =
        fixture.run("check rules.chk docs --format html --now 2031-05-06T23:30:00-05:00").out;
    assert!(page.contains("Checked on <time>2031-05-06</time>"));
}

#[test]
fn html_also_lists_each_documents_findings_and_links_the_two_views() {
    let fixture = every_kind();
    let html = report(&fixture, "html").out;
    let options = ParsingOptions { allow_dtd: true, ..Default::default() };
    let page = Document::parse_with_options(&html, options).expect("the page is also XML");
    let mut documents = report(&fixture, "json").documents();
    documents.retain(|it| it["finding_count"] != 0);
    let entries = named(&page, "details");
    assert_eq!(entries.len(), documents.len());
    let target = |link: Node| {
        let id = link.attribute("href").and_then(|it| it.strip_prefix('#'));
        page.descendants().find(|it| id.is_some() && it.attribute("id") == id).expect("a target")
    };
    for (entry, document) in entries.iter().zip(&documents) {
        let name = entry.descendants().find(|it| it.has_tag_name("b")).and_then(|it| it.text());
        assert_eq!(name, document["file"].as_str());
        let cards =
            Vec::from_iter(entry.descendants().filter(|it| it.has_tag_name("a")).map(target));
        assert_eq!(cards.len(), document["finding_count"]);
        for card in cards {
            let back = card.descendants().find(|it| it.has_tag_name("a")).expect("a link");
            assert_eq!(target(back).parent(), Some(*entry));
        }
    }
    assert!(html.contains("1 other document had no findings"));
}

#[test]
fn html_folds_many_findings_and_counts_those_that_it_leaves_out() {
    let fixture = Fixture::new();
    fixture.write("rules.chk", "FORALL b IN #/a/b# { CHECK EXISTS b#@id# }");
    fixture.write("a.xml", format!("<a>{}</a>", "<b/>\n".repeat(10_003)));
    let page = fixture.run("check rules.chk a.xml --format html").out;
    let (open, _) = page.split_once("<details").expect("a fold");
    assert_eq!((open.matches("<article").count(), page.matches("<article").count()), (5, 10_000));
    assert!(page.contains("10,003 errors") && page.contains(">3 more not shown"));
}

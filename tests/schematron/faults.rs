//! A value that stops a context or many tests gives one finding, and silences nothing else.

use super::{findings_of, findings_with, fixture};
use crate::fixture::succeed;

const XSLT2: &str = "queryBinding='xslt2'";

#[test]
fn a_faulty_context_costs_only_its_node_which_later_rules_still_see() {
    let document = "<r>\n<g n='x'><a n='x'/></g>\n<g n='1'><a n='1'/></g></r>";
    for context in [
        "a[xs:integer(@n) = 1]",
        "g[xs:integer(@n) = 1]/a",
        "b | a[xs:integer(@n) = 1][1]",
        "a[xs:integer(@n) = 1][last()]",
        "(b | a)[xs:integer(@n) = 1]",
        "g[xs:integer(@n) = 1]/(a | b)",
        "a[xs:integer(current()/@n) = 1]",
    ] {
        let first = format!(
            "<rule context='{context}'><report id='ONE' test='1'>one</report><assert id='TWO' test='1'/></rule>"
        );
        let later = "<rule context='a'><report id='REST' test='1'>rest</report></rule>";
        let alone = fixture(XSLT2, &format!("<pattern>{first}</pattern>"));
        assert_eq!(
            findings_with(&alone, "", document),
            ["ONE is unevaluable", "ONE: one"],
            "{context}"
        );
        let report = &alone.run("check rules.sch document.xml --format json").documents()[0];
        assert_eq!(report["findings"][0]["line"], 2, "{context}");
        let both = fixture(XSLT2, &format!("<pattern>{first}{later}</pattern>"));
        let wanted = ["ONE is unevaluable", "REST: rest", "ONE: one"];
        assert_eq!(findings_with(&both, "", document), wanted, "{context}");
    }
}

#[test]
fn one_bad_value_is_one_finding_that_names_the_other_rules() {
    for (global, local, test, count) in [
        ("", "", "xs:decimal(@n) > 0", 2),
        ("", "", "xs:decimal(/r/a[1]/@n) > 0", 1),
        ("", "<let name='v' value='xs:decimal(string(@n))'/>", "$v > 0", 2),
        ("<let name='v' value='1 div (count(//a) - 2)'/>", "", "$v > 0", 1),
    ] {
        let asserts =
            ["A", "B", "C"].map(|id| format!("<assert id='{id}' test='{test}'/>")).concat();
        let rules = format!("{global}<pattern><rule context='a'>{local}{asserts}</rule></pattern>");
        let fixture = fixture(XSLT2, &rules);
        let findings = findings_with(&fixture, "", "<r><a n='x'/><a n='x'/></r>");
        assert_eq!(findings, vec!["A is unevaluable"; count], "{rules}");
        let report = &fixture
            .run("check rules.sch document.xml --format json --max-findings 1")
            .documents()[0];
        assert_eq!(report["valid"], false);
        assert!(findings_of(report).all(|it| it["message"].as_str().unwrap().ends_with(": B, C")));

        let example = "USE \"rules.sch\" EXAMPLE \"x\" FAILS A, B, C \"document.xml\"";
        fixture.write("tests.chk", example);
        succeed(&mut fixture.checkxml("test tests.chk"));
    }
}

#[test]
fn chunks_give_the_same_findings() {
    let asserts = "<assert id='A' test='xs:decimal(@n) > 0'/><assert id='B' test='xs:decimal(@n) > xs:decimal(../@n)'/>";
    let document = format!("<r n='y'>{}</r>", "<a n='1'/><a n='x'/>".repeat(200));
    for context in ["/r/a", "/r/a[xs:decimal(@n) > 0]"] {
        let fixture = fixture(
            XSLT2,
            &format!("<pattern><rule context='{context}'>{asserts}</rule></pattern>"),
        );
        fixture.write("d.xml", &document);
        let [whole, chunked] = ["", "--portion-size 300"]
            .map(|flag| fixture.run(&format!("check rules.sch d.xml --format json {flag}")));
        assert_eq!(findings_of(&whole.documents()[0]).count(), 201);
        assert_eq!(whole, chunked);
    }
}

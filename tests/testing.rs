//! `checkxml test`.

use crate::fixture::{Answer, Fixture, refusal};

const RULES: &str = "\
RULE A \"positive\" { CHECK #/n# > 0 }
RULE B \"even\" { CHECK #/n# % 2 == 0 }
RULE C \"small\" { CHECK #/n# < 100 OTHERWISE WARN \"large\" }
";

const SCHEMA: &str = "<!ELEMENT n (#PCDATA)>";

fn test(rules: &str, flags: &str) -> Answer {
    let fixture = Fixture::new();
    fixture.write("n.dtd", SCHEMA);
    fixture.write("rules.chk", rules);
    fixture.run(&format!("test rules.chk {flags}"))
}

#[test]
fn an_example_is_judged_by_the_exact_set_of_rules_with_findings() {
    let loose = "CHECK #/n# != 8 SCHEMA \"n.dtd\"";
    for (example, code, says) in [
        ("PASSES { <n>2</n> }", 0, "1 ok, 0 failed"),
        ("FAILS B, A { <n>-1</n> }", 0, "1 ok, 0 failed"),
        ("FAILS A { <n>-1</n> }", 1, "rule B has a finding, but is not named after FAILS"),
        ("FAILS A, B { <n>-2</n> }", 1, "rule B should fail, but has no finding"),
        ("PASSES { <n>200</n> }", 1, "rule C has a finding, but the example should pass"),
        ("FAILS C { <n>200</n> }", 0, "1 ok"),
        ("FAILS A, B, C { <n>x</n> }", 0, "rule A fails only because a check cannot be worked out"),
        ("PASSES { <n>8</n> }", 1, "a check outside the rules has a finding"),
        ("PASSES { <n a='1'>2</n> }", 1, "the document breaks the schema"),
        ("FAILS { <n>8</n> }", 0, "1 ok"),
        ("FAILS { <n a='1'>2</n> }", 0, "1 ok"),
        ("FAILS { <n>2</n> }", 1, "should fail, but has no finding"),
        ("FAILS { <n>3</n> }", 1, "rule B has a finding"),
        ("FAILS A { <n a='1'>2</n> }", 1, "rule A should fail"),
        ("FAILS B { <n a='1'>3</n> }", 0, "note: besides, the document breaks the schema"),
        ("FAILS { <n>2</m> }", 1, "not well-formed"),
        ("FAILS A { <m>-2</m> }", 1, "the rules do not fit the document"),
        ("FAILS \"absent.xml\"", 2, "the document cannot be read"),
    ] {
        let answer = test(&format!("{RULES}{loose}\nEXAMPLE \"it\" {example}"), "");
        assert_eq!(answer.code, code, "{example}\n{}{}", answer.out, answer.err);
        assert!(answer.out.contains(says), "{example}\n{}", answer.out);
    }
    assert_eq!(test(&format!("{RULES}EXAMPLE \"it\" FAILS {{ <m/> }}"), "").code, 1);
}

#[test]
fn an_unknown_id_and_a_lack_of_examples_are_errors() {
    let unknown = test(&format!("{RULES}EXAMPLE \"it\" FAILS D {{ <n>1</n> }}"), "");
    assert!(unknown.code == 2 && unknown.err.contains("there is no rule `D`"), "{unknown:?}");
    let none = test(RULES, "");
    assert!(none.code == 2 && none.err.contains("has no EXAMPLE"), "{none:?}");
}

#[test]
fn the_findings_of_an_inline_document_have_their_place_in_the_rules() {
    let rules = "RULE U \"once\" { CHECK UNIQUE #/a/b# }
EXAMPLE \"twice\" PASSES { <?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>
  <a><b>é</b>
     <b>é</b></a> }
EXAMPLE \"in a line\" PASSES { <a><b/><b/></a> }";
    let out = test(rules, "").out;
    assert!(out.contains("\"é\" is repeated: it first stands on line 3"), "{out}");
    assert!(out.contains("--> rules.chk:4:6\n") && out.contains("--> rules.chk:5:37\n"), "{out}");
    assert!(out.contains("5 | EXAMPLE \"in a line\" PASSES { <a><b/><b/></a> }\n"), "{out}");
}

#[test]
fn coverage_counts_only_what_a_sound_example_saw() {
    let rules = format!(
        "{RULES}IF FALSE {{ CHECK 1 > #/n# }}
        EXAMPLE \"odd\" FAILS B {{ <n>1</n> }}
        EXAMPLE \"negative\" FAILS A, B {{ <n>-1</n> }}
        EXAMPLE \"no number\" FAILS A, B, C {{ <n/> }}"
    );
    let expected = "4 checks: 2 seen to pass, 2 seen to fail
  rules.chk:2: never seen to pass: #/n# % 2 == 0
  rules.chk:3: never seen to fail: #/n# < 100
  rules.chk:4: never seen to pass or to fail: 1 > #/n#\n";
    let answer = test(&rules, "");
    assert!(answer.code == 0 && answer.out.ends_with(expected), "{}", answer.out);
    assert_eq!(test(&rules, "--require-coverage").code, 1);
    let wrong = test(&(rules + "EXAMPLE \"wrong\" PASSES { <n>200</n> }"), "");
    assert!(wrong.out.ends_with(expected), "{}", wrong.out);
}

#[test]
fn the_clock_and_parameters_can_be_set() {
    let rules = "PARAMETER days = 0 CHECK addDays(#/d#, days) >= today()
        EXAMPLE \"due\" PASSES { <d>2020-01-01</d> }";
    assert_eq!(test(rules, "--now 2020-01-01T10:00:00Z").code, 0);
    assert_eq!(test(rules, "--now 2020-01-03T10:00:00Z").code, 1);
    assert_eq!(test(rules, "--now 2020-01-03T10:00:00Z --set days=2").code, 0);
    assert_eq!(test(rules, "--set weeks=2").code, 2);
}

#[test]
fn the_examples_of_a_used_file_are_for_that_file() {
    let fixture = Fixture::new();
    fixture
        .write("lib/base.chk", "RULE A \"a\" { CHECK #/n# > 0 } EXAMPLE \"own\" FAILS A \"n.xml\"");
    fixture.write("lib/n.xml", "<n>-1</n>");
    fixture.write("cases.chk", "EXAMPLE \"apart\" FAILS B { <n>1</n> }");
    let main = "USE \"lib/base.chk\" USE \"cases.chk\" RULE B \"b\" { CHECK #/n# > 1 }
        EXAMPLE \"both\" PASSES { <n>2</n> }";
    fixture.write("rules.chk", main);
    let answer = fixture.run("test rules.chk --require-coverage");
    assert!(answer.code == 0 && answer.out.contains("3 examples: 3 ok"), "{answer:?}");
    assert!(refusal(&mut fixture.checkxml("test rules.chk -o lib/n.xml")).contains("inputs"));
}

#[test]
fn the_junit_report_has_a_case_for_each_example_and_for_broken_rules() {
    let fixture = Fixture::new();
    let examples = "EXAMPLE \"<&>\" PASSES { <n>2</n> } EXAMPLE \"odd\" PASSES { <n>1</n> }";
    fixture.write("rules.chk", format!("{RULES}{examples}"));
    fixture.write("broken.chk", "CHECK");
    let answer =
        fixture.run("test rules.chk broken.chk --format junit --require-coverage -o out.xml");
    assert_eq!(answer.code, 2);
    let text = fixture.read("out.xml");
    let report = roxmltree::Document::parse(&text).unwrap();
    let cases: Vec<_> = (report.descendants().filter(|it| it.has_tag_name("testcase")))
        .map(|it| {
            (it.attribute("name").unwrap(), it.first_element_child().map(|it| it.tag_name().name()))
        })
        .collect();
    let (failure, error) = (Some("failure"), Some("error"));
    assert_eq!(
        cases,
        [("<&>", None), ("odd", failure), ("(coverage)", failure), ("(rules)", error)]
    );
    assert!(text.contains("tests=\"3\" failures=\"2\" errors=\"0\""), "{text}");
}

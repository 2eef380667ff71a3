//! Doubts, `--deny-warnings` and `--skip`.

use serde_json::Value;

use crate::fixture::{Fixture, refusal};

const FLEET: &str = r#"<fleet xmlns:z="urn:z">
  <ship flag="PA" class="Tanker"><tons>900</tons><ballast>950</ballast><crewSize>3</crewSize>
    <port>Oslo</port><port>Aden</port><z:embargo/></ship>
  <ship flag="NO" class=" ferry"><tons>20</tons><hold><crate>9</crate></hold></ship>
</fleet>"#;

/// Rules that the fleet passes, the kind of their one warning, and a part of its message.
const DOUBTED: &[(&str, &str, &str)] = &[
    ("CHECK NOT EXISTS #//balast#", "near-miss", "`/fleet/ship/ballast`"),
    ("CHECK sum(#/fleet/ship/tonns#) < 5", "near-miss", "`tonns`"),
    ("CHECK count(#/fleet/Ship#) == 0", "near-miss", "`/fleet/ship`"),
    ("CHECK all(t < 5 FOR t IN #//tnos#)", "near-miss", "`tnos`"),
    ("CHECK NOT any(p == \"Aden\" FOR p IN #//ports#)", "near-miss", "`ports`"),
    ("CHECK #every $t in //tonns satisfies $t < 5#", "near-miss", "`tonns`"),
    ("CHECK valueOr(#/fleet/ship[1]/crew_size#, 9) > 5", "near-miss", "crewSize"),
    ("CHECK NOT isNumber(#/fleet/ship[1]/balast#)", "near-miss", "`balast`"),
    ("CHECK join(#//pott#, \",\") == \"\"", "near-miss", "`pott`"),
    ("CHECK \"PA\" NOT IN #//@flags#", "near-miss", "`@flags`"),
    ("CHECK NOT #starts-with(/fleet/ship[1]/@clas, 'T')#", "near-miss", "`@clas`"),
    ("CHECK NOT EXISTS #//ship[@flag = PA]#", "near-miss", "stands in quotes"),
    ("CHECK NOT EXISTS #//ship[tons-ballast < 0]#", "near-miss", "spaces around"),
    ("CHECK NOT EXISTS #//embargo#", "near-miss", "\"urn:z\""),
    ("CHECK NOT EXISTS #//ship/flag#", "near-miss", "an attribute"),
    ("CHECK NOT EXISTS #//ship/@tons#", "near-miss", "an element"),
    ("CHECK sum(#/fleet/ship/crate#) == 0", "near-miss", "`/fleet/ship/hold/crate`"),
    ("CHECK sum(#/fleet/ship/load/tons#) == 0", "near-miss", "`load`"),
    (
        "DEFINITION heavy(s) { RETURN EXISTS s#balast# }\nFORALL s IN #//ship# { CHECK NOT heavy(s) }",
        "near-miss",
        "`balast`",
    ),
    ("CHECK NOT EXISTS #//ship[@class = 'tanker']#", "unmatched-text", "\"Tanker\""),
    ("CHECK NOT EXISTS #//ship[@class = 'ferry']#", "unmatched-text", "\" ferry\""),
    ("FORALL s IN #//ship# { CHECK s#@flag# NOT IN [\"pa\", \"lr\"] }", "unmatched-text", "\"pa\""),
    ("CHECK NOT #contains(//port, 'Aden')#", "first-only", "2 nodes"),
];

const SOUND: &[&str] = &[
    "CHECK valueOr(#/fleet/@size#, 0) == 0",
    "CHECK NOT EXISTS #//ship/cargo/weight#",
    "CHECK sum(#//tons#) > 0 AND NOT EXISTS #//ship/tows#",
    "CHECK NOT EXISTS #//ship[@class = 'Barge']#",
    "CHECK EXISTS #//ship[@class = 'Tanker']# AND NOT EXISTS #//ship[@class = 'tanker']#",
    "FORALL s IN #//ship# { CHECK valueOr(s#ballast#, 0) < 1000 }",
    "CHECK #contains(//port[1], 'Oslo')#",
    "// allow(near-miss)\nCHECK NOT EXISTS #//balast#",
];

fn fixture(rules: &str) -> Fixture {
    let fixture = Fixture::new();
    fixture.write("rules.chk", format!("CHECK EXISTS #/fleet#\n{rules}\n"));
    fixture.write("fleet.xml", FLEET);
    fixture
}

fn doubts(document: &Value) -> &[Value] {
    document["doubts"].as_array().unwrap()
}

#[test]
fn a_slip_is_doubted_and_changes_no_verdict() {
    for (rules, kind, words) in DOUBTED {
        let fixture = fixture(rules);
        let answer = fixture.run("check rules.chk fleet.xml --format json");
        let document = &answer.documents()[0];
        assert_eq!((answer.code, &document["valid"]), (0, &true.into()), "{rules}\n{document}");
        let [doubt] = doubts(document) else { panic!("{rules}\n{document}") };
        assert_eq!((doubt["kind"].as_str(), doubt["rule_line"].as_u64()), (Some(*kind), Some(2)));
        assert!(doubt["message"].as_str().unwrap().contains(words), "{rules}\n{doubt}");

        let denied = fixture.run("check rules.chk fleet.xml --format json --deny-warnings");
        assert_eq!((denied.code, &denied.out), (1, &answer.out), "{rules}");
        let in_chunks = fixture.run("check rules.chk fleet.xml --format json --portion-size 40");
        assert_eq!(in_chunks.out, answer.out, "{rules}");
    }
}

#[test]
fn sound_rules_are_not_doubted() {
    for rules in SOUND {
        let answer = fixture(rules).run("check rules.chk fleet.xml --format json --deny-warnings");
        assert_eq!(
            (answer.code, doubts(&answer.documents()[0])),
            (0, &[][..]),
            "{rules}\n{answer:?}"
        );
    }
}

#[test]
fn a_doubt_stands_with_its_evidence_unless_another_document_dispels_it() {
    let fixture = fixture("CHECK sum(#//ship/ton#) < 5");
    fixture.write("empty.xml", "<fleet/>");
    fixture.write("other.xml", "<fleet><ship><ton>1</ton></ship></fleet>");
    let counts = |files: &str| {
        let answer = fixture.run(&format!("check rules.chk {files} --format json"));
        Vec::from_iter(answer.documents().iter().map(|it| doubts(it).len()))
    };
    assert_eq!(counts("empty.xml fleet.xml fleet.xml empty.xml"), [0, 1, 0, 0]);
    assert_eq!(counts("fleet.xml other.xml"), [0, 0]);
}

#[test]
fn every_format_has_the_doubts_and_can_hide_their_values() {
    let fixture = fixture("CHECK NOT EXISTS #//ship[@class = 'tanker']#");
    for format in ["text", "json", "junit", "svrl", "sarif", "html"] {
        let command = format!("check rules.chk fleet.xml --format {format}");
        let (shown, hidden) = (fixture.run(&command), fixture.run(&(command + " --hide-values")));
        assert!(shown.out.contains("unmatched-text") && shown.out.contains("Tanker"), "{shown:?}");
        assert!(hidden.out.contains("unmatched-text"), "{hidden:?}");
        assert!(!(hidden.out + &hidden.err).contains("Tanker"), "{format}");
        match format {
            "junit" | "svrl" => drop(roxmltree::Document::parse(&shown.out).unwrap()),
            "sarif" => drop(serde_json::from_str::<Value>(&shown.out).unwrap()),
            _ => {}
        }
    }
}

#[test]
fn what_was_never_reached_is_a_note() {
    let rule =
        |id| format!("RULE R{id} \"r\" {{ IF EXISTS #//wreck# {{ CHECK #//wreck# == {id} }} }}\n");
    let answer = fixture(&rule(1)).run("check rules.chk fleet.xml --deny-warnings");
    assert!(answer.code == 0 && answer.out.contains("note: no check of the rule R1"), "{answer:?}");
    let answer = fixture(&String::from_iter((1..=5).map(rule))).run("check rules.chk fleet.xml");
    assert_eq!(answer.out.matches("note: ").count(), 1, "{answer:?}");
    assert!(answer.out.contains("note: 5 "), "{answer:?}");
}

#[test]
fn schematron_is_doubted_at_its_own_lines() {
    let fixture = fixture("");
    let check = |rules: &str| {
        let schema = "<schema xmlns='http://purl.oclc.org/dsdl/schematron'><pattern>";
        fixture.write("rules.sch", format!("{schema}\n{rules}\n</pattern></schema>"));
        let documents = fixture.run("check rules.sch fleet.xml --format json").documents();
        let told = |it: &Value| format!("{} {}:{}", it["kind"], it["rule_file"], it["rule_line"]);
        Vec::from_iter(doubts(&documents[0]).iter().map(|it| told(it).replace('"', "")))
    };
    let slip = "<rule context='ship'>\n<report test='balast'>Ballast</report></rule>";
    assert_eq!(check(slip), ["near-miss rules.sch:3"]);
    assert_eq!(check(&format!("<!-- allow(near-miss) -->\n{slip}")), [""; 0]);
    let foreign = "<rule context='invoice'><assert test='total'>A total</assert></rule>";
    assert_eq!(check(foreign), ["no-context rules.sch:2"]);
}

#[test]
fn warnings_of_lint_and_of_findings_can_be_denied() {
    for rules in ["spare = 1", "CHECK count(#//ship#) > 5 OTHERWISE WARN \"few\""] {
        let fixture = fixture(rules);
        assert_eq!(fixture.run("check rules.chk fleet.xml").code, 0);
        let answer = fixture.run("check rules.chk fleet.xml --deny-warnings");
        assert!(answer.code == 1 && answer.out.contains("1 valid"), "{answer:?}");
    }
    let page = fixture("spare = 1").run("check rules.chk fleet.xml --format html").out;
    assert!(page.contains("<b>warning[unused]</b>: rules.chk:2: "), "{page}");
}

#[test]
fn a_skipped_rule_gives_no_finding_and_no_doubt() {
    let fixture = fixture("RULE BIG \"b\" { CHECK sum(#//tonns#) > 5 }");
    assert_eq!(fixture.run("check rules.chk fleet.xml").code, 1);
    let answer = fixture.run("check rules.chk fleet.xml --skip BIG --deny-warnings");
    assert!(answer.code == 0 && answer.out.contains("--skip asks: BIG"), "{answer:?}");
    let error = refusal(&mut fixture.checkxml("check rules.chk fleet.xml --skip BIGG"));
    assert!(error.contains("did you mean \"BIG\"?"), "{error}");
}

#[test]
fn an_empty_file_among_the_rules_is_named() {
    let fixture = fixture("");
    fixture.write("lost.chk", "\n");
    let answer = fixture.run("check rules.chk --with lost.chk fleet.xml --deny-warnings");
    assert!(answer.code == 1 && answer.err.contains("--> lost.chk:1:1"), "{answer:?}");
}

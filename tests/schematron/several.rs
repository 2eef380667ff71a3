//! Several rule files in one run, files known by their content, and rules given as documents.

use super::{ISO, findings_of, schema};
use crate::fixture::{Answer, Fixture, refusal, succeed};

const XSD: &str = "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>
<xs:element name='crate'><xs:complexType><xs:attribute name='kg'/></xs:complexType></xs:element>
</xs:schema>";

/// Two schemas that give the same names other meanings.
fn rivals() -> Fixture {
    let fixture = Fixture::new();
    for (name, word, default) in [("a.sch", "a", "early"), ("sub/b.sch", "b", "late")] {
        let content = format!(
            "<ns prefix='f' uri='urn:{word}'/><param name='most' value='1'/><let name='v' value=\"'{word}'\"/>
            <xsl:function name='f:word'><xsl:sequence select='$v'/></xsl:function>
            <phase id='early'><active pattern='p'/></phase><phase id='late'><active pattern='q'/></phase>
            <phase id='only-{word}'><active pattern='r'/></phase>
            <pattern id='p'><rule context='crate'><report id='SAME' test='@kg > $most'>early <value-of select='f:word()'/></report></rule></pattern>
            <pattern id='q'><rule context='crate'><report id='SAME' test='@kg > $most'>late <value-of select='f:word()'/></report></rule></pattern>
            <pattern id='r'><rule context='crate'><report test='@kg'>own <value-of select='$v'/></report></rule></pattern>"
        );
        fixture.write(
            name,
            schema(&format!("queryBinding='xslt2' defaultPhase='{default}'"), &content),
        );
    }
    fixture.write("crate.xml", "<crate kg='5'/>");
    fixture
}

/// The findings as `file:line id: message`.
#[track_caller]
pub(super) fn placed(answer: &Answer) -> Vec<String> {
    assert!(answer.code < 2, "{}", answer.err);
    let line = |it: &serde_json::Value| {
        let [file, rule, message] =
            ["rule_file", "rule", "message"].map(|name| it[name].as_str().unwrap_or("-"));
        format!("{file}:{} {rule}: {message}", it["rule_line"])
    };
    findings_of(&answer.documents()[0]).map(line).collect()
}

#[test]
fn each_file_keeps_its_names_its_lines_and_its_phases() {
    let fixture = rivals();
    fixture.write("both.chk", "USE \"a.sch\" USE \"sub/b.sch\"");
    let [a1, a2, a3] = ["a.sch:6 SAME: early a", "a.sch:7 SAME: late a", "a.sch:8 r-1: own a"];
    let [b1, b2, b3] =
        ["sub/b.sch:6 SAME: early b", "sub/b.sch:7 SAME: late b", "sub/b.sch:8 b-r-1: own b"];
    for (flags, wanted) in [
        ("", &[a1, b2][..]),
        ("--phase late", &[a2, b2]),
        ("--phase only-a", &[a3, b2]),
        ("--phase only-b", &[a1, b3]),
        ("--phase #ALL", &[a1, a2, a3, b1, b2, b3]),
        ("--set most=9", &[]),
        ("--with ./a.sch --with sub/../sub/b.sch", &[a1, b2]),
    ] {
        for rules in ["a.sch --with sub/b.sch", "both.chk"] {
            let answer = fixture.run(&format!("check {rules} crate.xml --format json {flags}"));
            assert_eq!(placed(&answer), wanted, "{rules} {flags}");
        }
    }
    let error = refusal(&mut fixture.checkxml("check a.sch --with sub/b.sch crate.xml --phase x"));
    assert!(error.contains("declare early, late, only-a, only-b"), "{error}");
}

#[test]
fn a_phase_of_a_rule_file_chooses_among_the_schematron_that_it_uses() {
    let fixture = rivals();
    fixture.write("main.chk", "USE \"a.sch\" PHASE mine = r-1");
    let answer =
        fixture.run("check main.chk --with sub/b.sch crate.xml --phase mine --format json");
    assert_eq!(placed(&answer), ["a.sch:8 r-1: own a", "sub/b.sch:7 SAME: late b"]);
    fixture.write("main.chk", r#"USE "a.sch" DEFAULT PHASE mine = R RULE R "" { CHECK TRUE }"#);
    let answer = fixture.run("check main.chk crate.xml --format json");
    assert_eq!(placed(&answer), ["a.sch:6 SAME: early a"]);
}

#[test]
fn rule_files_clash_only_where_one_file_sees_both() {
    let fixture = rivals();
    for (name, limit) in [("x", 9), ("y", 2)] {
        let rules = format!(
            "DEFINITION most() {{ RETURN {limit} }} RULE {name} \"Light\" {{ CHECK #/crate/@kg# < most() }}"
        );
        fixture.write(&format!("{name}.chk"), rules);
    }
    assert_eq!(
        placed(&fixture.run("check x.chk --with y.chk crate.xml --format json")),
        ["y.chk:1 y: Light"]
    );
    fixture.write("both.chk", "USE \"x.chk\" USE \"y.chk\"");
    assert!(refusal(&mut fixture.checkxml("lint both.chk")).contains("declared twice"));
}

#[test]
fn diagnostics_and_the_review_page_name_each_schemas_own_lines() {
    let fixture = rivals();
    let wildcard = "<xs:sequence><xs:element name='filling'/></xs:sequence><xs:attribute";
    fixture.write("crate.xsd", XSD.replace("<xs:attribute", wildcard));
    let lid = "<pattern><rule context='crate'>\n<assert id='LID' test='lid'>Lid</assert></rule></pattern>";
    fixture.write("lid.sch", schema("", lid));
    let warnings = succeed(&mut fixture.checkxml("lint a.sch --with lid.sch --with crate.xsd")).err;
    assert!(
        warnings.contains("[impossible-path]") && warnings.contains("lid.sch:3:"),
        "{warnings}"
    );
    let page = succeed(&mut fixture.checkxml("explain a.sch --with lid.sch --format html")).out;
    assert!(page.contains("<small>lid.sch</small><pre><i>3</i>&lt;assert id="), "{page}");
    fixture.write("bad.sch", schema("", &lid.replace("'lid'", "'nope()'")));
    let error = refusal(&mut fixture.checkxml("lint a.sch --with bad.sch"));
    assert!(error.contains("bad.sch:3:"), "{error}");
}

#[test]
fn examples_test_schematron_that_is_used_or_given() {
    let fixture = rivals();
    let examples =
        "EXAMPLE \"heavy\" FAILS SAME { <crate kg='2'/> } EXAMPLE \"light\" PASSES { <crate/> }";
    fixture.write("uses.chk", format!("USE \"a.sch\" {examples}"));
    fixture.write("bare.chk", examples);
    for rules in ["uses.chk", "a.sch --with bare.chk", "bare.chk --with a.sch"] {
        let report = succeed(&mut fixture.checkxml(&format!("test {rules}"))).out;
        assert!(report.contains("a.sch:7") && !report.contains("a.sch:6"), "{report}");
    }
}

#[test]
fn the_output_replaces_no_file_that_is_added() {
    let fixture = rivals();
    let before = fixture.read("sub/b.sch");
    for command in ["check a.sch crate.xml", "explain a.sch", "build a.sch", "test a.sch"] {
        let words = format!("{command} --with sub/b.sch -o sub/b.sch");
        assert!(refusal(&mut fixture.checkxml(&words)).contains("one of the inputs"), "{command}");
    }
    assert_eq!(fixture.read("sub/b.sch"), before);
}

#[test]
fn content_tells_a_files_language_under_any_ending() {
    let fixture = Fixture::new();
    fixture.write("crate.xml", "<crate colour='red'/>");
    let rule = "<pattern><rule context='crate'><assert test='@kg'/></rule></pattern>";
    let by_entity = format!(
        "<!DOCTYPE schema [<!-- <a> --><!ENTITY n '{ISO}'>]><schema xmlns='&n;'>{rule}</schema>"
    );
    let rng = "<?xml version='1.0'?><element name='crate' xmlns='http://relaxng.org/ns/structure/1.0'><empty/></element>";
    for (keyword, content, kind) in [
        ("USE", &*schema("", rule), "check"),
        ("USE", &by_entity, "check"),
        ("USE", "// Weight\nCHECK EXISTS #/crate/@kg#", "check"),
        ("USE", &format!("{XSD}\nCHECK EXISTS #/crate#"), "schema"),
        ("SCHEMA", XSD, "schema"),
        ("SCHEMA", rng, "schema"),
        ("SCHEMA", "<!-- Crates -->\n<!ELEMENT crate EMPTY>", "schema"),
    ] {
        for name in ["rules", "rules.xml", "rules.sch", "rules.dtd"] {
            fixture.write(name, content);
            fixture.write("main.chk", format!("{keyword} \"{name}\""));
            for rules in [name, "main.chk"] {
                let answer = fixture.run(&format!("check {rules} crate.xml --format json"));
                assert_eq!(answer.code, 1, "{name}: {content}\n{}", answer.err);
                assert_eq!(answer.documents()[0]["findings"][0]["kind"], kind, "{content}");
            }
        }
    }
    fixture.write("rules.txt", schema("", rule));
    assert!(succeed(&mut fixture.checkxml("import rules.txt")).out.contains("FORALL"));
    assert!(refusal(&mut fixture.checkxml("check crate.xml rules.txt")).contains("holds no rules"));
}

#[test]
fn rules_before_the_documents_stop_the_command_unless_they_are_what_is_checked() {
    let fixture = rivals();
    fixture.write("crate.xsd", XSD);
    fixture.write("more", "CHECK TRUE");
    let with = |test: &str| {
        let rule =
            format!("<pattern><rule context='/*'><assert test=\"{test}\"/></rule></pattern>");
        schema("queryBinding='xslt2'", &rule)
    };
    fixture.write("casts.sch", with("xs:decimal(1)"));
    let error =
        refusal(&mut fixture.checkxml("check casts.sch sub/b.sch crate.xsd more crate.xml"));
    let form = "`checkxml check casts.sch --with sub/b.sch --with crate.xsd --with more DOC...`";
    assert!(error.contains(form), "{error}");
    succeed(&mut fixture.checkxml("check casts.sch crate.xsd"));
    succeed(&mut fixture.checkxml("check casts.sch crate.xml crate.xsd"));
    for test in ["xs:element", "xs:*", "namespace-uri() = 'http://www.w3.org/2001/XMLSchema'"] {
        fixture.write("style.sch", with(test));
        assert_eq!(fixture.run("check style.sch crate.xsd crate.xml").code, 1, "{test}");
    }
}

#[test]
fn a_built_validator_runs_them_all_and_says_how_to_add_more() {
    let fixture = rivals();
    let context = "<pattern><rule context='crate[xs:date(@kg) = current-date()]'><assert id='D' test='1'/></rule></pattern>";
    fixture.write("c.sch", schema("queryBinding='xslt2'", context));
    let rules = "a.sch --with sub/b.sch --with c.sch";
    succeed(&mut fixture.checkxml(&format!("build {rules} -o validator")));
    let built =
        |words: &str| Answer::of(fixture.command(fixture.path("validator")).args(words.split(' ')));
    let words = "crate.xml --phase only-b --format json";
    assert_eq!(placed(&built(words)).len(), 3);
    assert_eq!(built(words).out, fixture.run(&format!("check {rules} {words}")).out);
    let stopped = built("a.sch crate.xml");
    assert!(stopped.code == 2 && stopped.err.contains("`checkxml build RULES --with a.sch`"));
}

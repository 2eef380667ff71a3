//! A run of one phase compiles only what it needs, and reports what the whole schema would.

use checkxml::system;
use checkxml_core::driver::{self, Analysis};
use checkxml_runtime::{Finding, Options};

use super::fixture;
use crate::fixture::{Fixture, refusal};

const SCHEMA: &str = "<ns prefix='f' uri='f'/>
    <param name='limit' value='1'/>
    <let name='first' value='/r/a'/><let name='second' value='/r/b'/>
    <xsl:function name='f:one'><xsl:sequence select='$first'/></xsl:function>
    <xsl:function name='f:two'><xsl:sequence select='$second'/></xsl:function>
    <phase id='one'><active pattern='p'/></phase>
    <phase id='two'><active pattern='q'/></phase>
    <phase id='three'><active pattern='d'/></phase>
    <pattern id='p'><rule id='r' context='r'>
      <assert test=\"f:one() or name() = ('a', 'b', 'c', 'd', 'e', 'f', 'g', 'h')\"/>
    </rule></pattern>
    <pattern id='q'><rule id='r' context='r'>
      <assert test=\"f:two() = $limit or name() = ('a', 'b', 'c', 'd', 'e', 'f', 'g', 'h')\"/>
    </rule></pattern>
    <pattern id='d'><rule context='r'><assert test=\"document('codes.xml')/codes/a = 'x'\"/></rule></pattern>";

fn phased() -> Fixture {
    let fixture = fixture("queryBinding='xslt2' defaultPhase='one'", SCHEMA);
    fixture.write("codes.xml", "<codes><a/></codes>");
    fixture
}

fn for_run(fixture: &Fixture, phase: Option<&str>) -> Analysis {
    let path = fixture.path("rules.sch");
    let phase = Some(phase.unwrap_or("#DEFAULT").to_owned());
    driver::Driver { phase, ..system::driver() }.analyse(&path)
}

#[test]
fn a_phase_leaves_the_other_patterns_and_what_only_they_use_uncompiled() {
    let fixture = phased();
    for (phase, wanted) in [
        (None, "r-1 limit first f_one"),
        (Some("two"), "r-2 limit second f_two"),
        (Some("three"), "limit"),
        (Some("#ALL"), "r-1 r-2 limit first second f_one f_two"),
    ] {
        let Analysis { hir, diagnostics, .. } = for_run(&fixture, phase);
        assert_eq!(diagnostics, []);
        let ids = hir.rules.iter().map(|it| &*it.id.text);
        let names = ids.chain(hir.declarations.iter().map(|it| &*it.name.text));
        let watched = ["r-1", "r-2", "limit", "first", "second", "f_one", "f_two"];
        assert_eq!(Vec::from_iter(names.filter(|it| watched.contains(it))).join(" "), wanted);
    }
}

#[test]
fn a_phase_gives_the_findings_and_the_fingerprint_of_the_whole_schema() {
    let fixture = phased();
    let whole = driver::analyse(&fixture.path("rules.sch"), &|path| std::fs::read(path));
    for phase in ["one", "two", "three"] {
        let [whole, part] = [&whole, &for_run(&fixture, Some(phase))].map(|analysis| {
            let program = analysis.program.as_ref().unwrap();
            let mut options = Options::default();
            options.phase = Some(phase.to_owned());
            let validator =
                system::validator(program.clone()).unwrap().with_options(options).unwrap();
            let findings = validator.validate_from(b"<r/>", None).findings;
            let [finding] = &findings[..] else { panic!("{findings:?}") };
            let Finding { rule, message, rule_line, values, .. } = finding.clone();
            (rule, message, rule_line, values, program.outline.fingerprint.clone())
        });
        assert_eq!(whole, part);
    }
}

#[test]
fn an_unknown_phase_is_refused_with_all_the_choices() {
    let error = refusal(&mut phased().checkxml("check rules.sch codes.xml --phase four"));
    assert!(error.contains("no phase \"four\": the rules declare one, two, three"), "{error}");
}

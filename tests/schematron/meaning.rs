//! Small schemas give the findings that ISO Schematron asks for.

use super::{ISO, findings_with, fixture, schema};
use crate::fixture::{Answer, Fixture, succeed};

const TWO: &str = "queryBinding='xslt2'";

#[track_caller]
fn findings(attributes: &str, content: &str, document: &str) -> Vec<String> {
    findings_with(&fixture(attributes, content), "", document)
}

/// The messages of the nodes that `context` matches.
#[track_caller]
fn matched(context: &str) -> String {
    let content = format!(
        "<xsl:key name='k' match='b' use='@k'/>
         <pattern><rule context=\"{context}\">
           <report id='M' test='true()'><value-of select='(@n, self::node()[not(*)])[1]'/></report>
         </rule></pattern>"
    );
    let document = "<a n='a'><b n='b1' k='x'>t1</b><b n='b2' xml:id='i' k='b2'>t2</b>\
                    <c n='c'><b n='b3' k='x'/><!--r--><?p q?></c></a>";
    findings(TWO, &content, document).join(" ").replace("M: ", "")
}

#[test]
fn a_context_is_an_xslt_pattern() {
    for (context, expected) in [
        ("b", "b1 b2 b3"),
        ("/a/b | c", "b1 b2 c"),
        ("a//b[1]", "b1 b3"),
        ("b[last()]", "b2 b3"),
        ("c/b/@k", "x"),
        ("b/text()", "t1 t2"),
        ("comment() | processing-instruction('p')", "r q"),
        ("(a | c)[b/@k = 'x']", "a c"),
        ("(/a | /c)[b]", "a"),
        ("b except b[1]", "b2"),
        ("id('i')", "b2"),
        ("key('k', 'x')", "b1 b3"),
        ("b[../b[@k = current()/@n]]", "b2"),
        (".[. = 't2'][self::*]", "b2"),
    ] {
        assert_eq!(matched(context), expected, "{context}");
    }
}

#[test]
fn the_first_rule_of_a_pattern_that_matches_takes_the_node() {
    let content = "<pattern>
          <rule context='b[@skip]'/>
          <rule context='c/b'><report id='INNER' test='1'/></rule>
          <rule context='b | c'><report id='OTHER' test='1'><name/></report></rule>
        </pattern>
        <pattern><rule context='b[@skip]'><report id='AGAIN' test='1'>b</report></rule></pattern>";
    let found = findings("", content, "<a><b skip=''/><b/><c><b/></c></a>");
    let ids = Vec::from_iter(found.iter().map(|it| it.split(':').next().unwrap()));
    assert_eq!(ids, ["AGAIN", "OTHER", "OTHER", "INNER"]);
}

#[test]
fn a_long_row_of_overlapping_rules_keeps_its_order() {
    let rule =
        |n| format!("<rule context='b[. &lt;= {n}]'><report id='R{n}' test='1'>x</report></rule>");
    let content = format!("<pattern>{}</pattern>", String::from_iter((1..=40).map(rule)));
    let found = findings("", &content, "<a><b>1</b><b>15</b><b>39.5</b><b>41</b></a>");
    assert_eq!(found, ["R1: x", "R15: x", "R40: x"]);
}

#[test]
fn abstract_patterns_and_rules_are_written_out() {
    let content = "<pattern abstract='true' id='table'>
          <rule abstract='true' id='named'><assert test='@name'>A $row has a name.</assert></rule>
          <rule context='$row'><extends rule='named'/><assert test='$rows = $row-count'>Count</assert></rule>
        </pattern>
        <let name='rows' value='2'/>
        <pattern id='html' is-a='table'>
          <param name='row' value='tr'/><param name='row-count' value='count(../tr)'/>
        </pattern>";
    assert_eq!(
        findings("", content, "<t><tr/></t>"),
        ["html-1: A tr has a name.", "html-2: Count"]
    );
}

#[test]
fn includes_are_relative_to_their_own_file_and_findings_name_their_lines() {
    let fixture = fixture("", "<include href='parts/pattern.sch'/>");
    fixture.write(
        "parts/pattern.sch",
        format!("<pattern xmlns='{ISO}'><include href='all.sch#r'/></pattern>"),
    );
    let rule = "<pattern><rule id='r' context='a'>\n\n<assert test=\"document('codes.xml')/c = .\">No</assert></rule></pattern>";
    fixture.write("parts/all.sch", schema("", rule));
    fixture.write("parts/codes.xml", "<c>1</c>");
    assert_eq!(findings_with(&fixture, "", "<r><a>1</a><a>2</a></r>"), ["r-1: No"]);
    let finding =
        &fixture.run("check rules.sch document.xml --format json").documents()[0]["findings"][0];
    assert_eq!(
        (finding["rule_file"].as_str(), finding["rule_line"].as_u64()),
        (Some("parts/all.sch"), Some(4))
    );

    fixture.write("elsewhere/empty", "");
    succeed(&mut fixture.checkxml("import rules.sch -o elsewhere/rules.chk"));
    assert!(fixture.read("elsewhere/rules.chk").contains("'../parts/codes.xml'"));
    assert_eq!(fixture.run("check elsewhere/rules.chk document.xml").code, 1);
}

#[test]
fn a_change_to_an_include_changes_the_fingerprint() {
    let fixture = fixture("", "<include href='p.sch'/>");
    let fingerprint = |test: &str| {
        fixture.write(
            "p.sch",
            format!(
                "<pattern xmlns='{ISO}'><rule context='a'><assert test='{test}'/></rule></pattern>"
            ),
        );
        checkxml::compile_file(fixture.path("rules.sch")).unwrap().outline().fingerprint.clone()
    };
    assert_ne!(fingerprint("b"), fingerprint("c"));
}

#[test]
fn variables_keep_their_scopes_whatever_their_names() {
    let content = "<let name='sum-of' value='$IN + 1'/><let name='IN' value='1'/><let name='a' value='5'/>
        <pattern><let name='a' value='$a + 1'/>
          <rule context='a'><let name='a' value='$a * 2'/><let name='sum_of' value='7'/>
            <report id='R' test='1'><value-of select='$a, ($sum-of)-1, $sum_of, for $a in 3 return $a'/></report>
          </rule></pattern>
        <pattern><rule context='a'><report id='S' test='1'><value-of select='$a'/></report></rule></pattern>";
    assert_eq!(findings(TWO, content, "<a/>"), ["R: 12 1 7 3", "S: 5"]);
}

#[test]
fn a_variable_may_hold_text_or_elements() {
    let content = "<let name='most'>10</let><let name='units'><unit xmlns=''>kg</unit></let>
        <pattern><rule context='a'><assert id='R' test='number(.) &lt; $most and @unit = $units/unit'>No</assert></rule></pattern>";
    assert_eq!(findings(TWO, content, "<r><a unit='kg'>9</a><a unit='g'>9</a></r>"), ["R: No"]);
}

#[test]
fn phases_choose_patterns_and_variables() {
    let content = "<let name='n' value='0'/>
        <phase id='one'><let name='n' value='1'/><active pattern='p'/></phase>
        <phase id='two'><let name='n' value='2'/><active pattern='p'/><active pattern='q'/></phase>
        <phase id='none'/>
        <pattern id='p'><rule context='/'><report id='R' test='1'>p<value-of select='$n'/></report></rule></pattern>
        <pattern id='q'><rule context='/'><report id='R' test='1'>q</report></rule></pattern>";
    let fixture = fixture("defaultPhase='one'", content);
    for (flags, expected) in [
        ("", "R: p1"),
        ("--phase #DEFAULT", "R: p1"),
        ("--phase two", "R: p2, R: q"),
        ("--phase #ALL", "R: p0, R: q"),
        ("--phase none", ""),
    ] {
        assert_eq!(findings_with(&fixture, flags, "<a/>").join(", "), expected, "{flags}");
    }
}

#[test]
fn flags_and_roles_are_severities() {
    let content = "<pattern><rule context='a' role='info'>
          <assert id='A' test='b' flag='fatal'>a</assert><assert id='B' test='b' role='WARN'>b</assert>
          <assert id='C' test='b'>c</assert><assert id='D' test='b' flag='warning' role='error'>d</assert>
        </rule></pattern>
        <pattern><rule context='a'><assert id='E' test='b' flag='odd'>e</assert></rule></pattern>";
    assert_eq!(
        findings("", content, "<a/>"),
        ["A: a", "B (warning): b", "C (note): c", "D: d", "E: e"]
    );
}

#[test]
fn a_message_has_the_whole_text_that_xslt_gives() {
    let content = r#"<pattern><rule context='a'>
          <report id='R' test="@x = '#{' (: it's # :)" diagnostics='d'>
            <name/> {has} "<value-of select='b'/>" \<emph>#</emph>\<value-of select="'}'"/>
          </report></rule></pattern>
        <diagnostics><diagnostic id='d'>See <value-of select='c'/></diagnostic></diagnostics>"#;
    let long = "x".repeat(2_000);
    let document = format!("<a x='#{{'><b> 1</b><b>2 </b><c>{long}</c></a>");
    assert_eq!(
        findings("", content, &document),
        [format!(r#"R: a {{has}} " 1" \#\}} See {long}"#)]
    );
    assert_eq!(
        findings(TWO, content, &document),
        [format!(r#"R: a {{has}} " 1 2 " \#\}} See {long}"#)]
    );
}

#[test]
fn a_test_is_true_when_xpath_says_so() {
    let codes = "' A B C D E F G H '";
    let listed = format!("contains({codes}, concat(' ', normalize-space(@two), ' '))");
    let guarded = format!("not(contains(normalize-space(@two), ' ')) and {listed}");
    let cases = [
        ("@no", true),
        ("string(@no)", true),
        ("string(@space)", true),
        ("number(@no)", false),
        ("count(c)", false),
        ("b = 2 and b != 2", true),
        ("not(c = 1) and not(c != 1)", true),
        ("string(@n) = '7'", false),
        ("string(@space) = ''", false),
        ("@n = 7", true),
        ("not(count(b) > 1 or c)", false),
        ("b[. = current()/@n - 5]", true),
        ("/a/@n = current()/@n", true),
        ("string-length('&#13;&#10;') = 2", true),
        ("string(@n) = ('007', 'x')", true),
        ("b = ('0', '2', '3', '4', '5', '6', '7', '8')", true),
        (&listed, true),
        (&guarded, false),
    ];
    let assertion = |(test, _): &(&str, bool)| {
        format!("<assert test=\"{test}\">a</assert><report test=\"{test}\">r</report>")
    };
    let content = format!(
        "<pattern><rule context='a'>{}</rule></pattern>",
        String::from_iter(cases.iter().map(assertion))
    );
    for binding in ["", TWO] {
        let found = findings(
            binding,
            &content,
            "<a no='false' n='007' space=' ' two='B C'><b>1</b><b>2</b></a>",
        );
        assert_eq!(found.len(), cases.len(), "{found:?}");
        for (finding, (test, holds)) in found.iter().zip(&cases) {
            assert!(
                finding.ends_with(if *holds { ": r" } else { ": a" }),
                "{binding} {test}: {finding}"
            );
        }
    }
}

#[test]
fn the_binding_decides_what_a_comparison_means() {
    let content =
        "<pattern><rule context='a'><assert id='R' test='@x &lt; @y'>No</assert></rule></pattern>";
    assert_eq!(findings("", content, "<a x='9' y='10'/>"), [""; 0]);
    assert_eq!(findings(TWO, content, "<a x='9' y='10'/>"), ["R: No"]);
}

#[test]
fn an_error_in_one_assertion_spares_the_others() {
    let content = "<pattern><rule context='a'>
        <assert id='A' test='xs:decimal(.) > 0'/><assert id='B' test='b'>No b</assert></rule></pattern>";
    assert_eq!(findings(TWO, content, "<a>x</a>"), ["A is unevaluable", "B: No b"]);
}

const FUNCTIONS: &str = "<ns prefix='f' uri='urn:f'/>
    <xsl:key name='by-id' match='item | part' use='@id'/>
    <xsl:function xmlns:g='urn:f' name='g:digit-sum' as='xs:integer'>
      <xsl:param name='n' as='xs:integer'/>
      <xsl:choose>
        <xsl:when test='$n lt 10'><xsl:sequence select='$n'/></xsl:when>
        <xsl:otherwise>
          <xsl:variable name='rest' as='xs:integer'><xsl:value-of select='g:digit-sum($n idiv 10)'/></xsl:variable>
          <xsl:sequence select='$rest + $n mod 10'/>
        </xsl:otherwise>
      </xsl:choose>
    </xsl:function>
    <xsl:function name='f:even' as='xs:boolean'><xsl:param name='n'/><xsl:value-of select='$n mod 2 = 0'/></xsl:function>
    <xsl:function name='f:untyped'><xsl:param name='n'/><xsl:value-of select='$n mod 2 = 0'/></xsl:function>
    <xsl:function name='f:round' as='xs:string*'>
      <xsl:param name='a' as='element()'/><xsl:param name='b' as='xs:string*'/>
      <xsl:text>x</xsl:text><xsl:variable name='c' select='name($a)'/>
      <xsl:if test='$c'><xsl:sequence select='$c, $b'/></xsl:if>
    </xsl:function>
    <pattern><rule context='ref'>
      <report id='R' test='1'><value-of select=\"f:digit-sum(@n), f:even(@n), boolean(f:untyped(@n)),
        f:round(., @*), key('by-id', @to)/name(), count(key('by-id', @to, ..))\"/></report>
    </rule></pattern>";

const REFERRING: &str =
    "<r><item id='a'/><g><part id='a'/><part id='b'/><ref n='987' to='a'/></g></r>";

#[test]
fn functions_and_keys_become_definitions() {
    assert_eq!(findings(TWO, FUNCTIONS, REFERRING), ["R: 24 false true x ref 987 a item part 1"]);
}

#[test]
fn the_text_nodes_of_a_function_are_run_together() {
    let content = "<ns prefix='e' uri='urn:e'/>
        <xsl:function name='e:texts'><xsl:value-of select='1'/><xsl:text>-</xsl:text><xsl:value-of select='2'/></xsl:function>
        <xsl:function name='e:values'><xsl:sequence select='1, 2'/></xsl:function>
        <pattern><rule context='a'>
          <report id='R' test='1'><value-of select='e:texts()'/>, <value-of select='e:values()'/></report>
        </rule></pattern>";
    assert_eq!(findings(TWO, content, "<a/>"), ["R: 1-2, 1 2"]);
}

#[test]
fn a_built_validator_answers_as_check_does() {
    let fixture = fixture(TWO, FUNCTIONS);
    fixture.write("document.xml", REFERRING);
    succeed(&mut fixture.checkxml("build rules.sch -o validator"));
    let built = Answer::of(fixture.command(fixture.path("validator")).arg("document.xml"));
    assert_eq!((built.code, built), (1, fixture.run("check rules.sch document.xml")));
}

#[test]
fn schematron_1_5_is_read_too() {
    let fixture = Fixture::new();
    fixture.write(
        "rules.sch",
        "<schema xmlns='http://www.ascc.net/xml/schematron'><pattern name='References'>
           <rule context='item'><key name='k' path='@id'/></rule>
           <rule context='ref'><assert test=\"key('k', @to)\">In <name path='..'/></assert></rule>
         </pattern></schema>",
    );
    let document = "<r><item id='a'/><ref to='a'/><ref to='b'/></r>";
    assert_eq!(findings_with(&fixture, "", document), ["pattern1-1: In r"]);
}

#[test]
fn idref_finds_the_references_that_a_dtd_declares() {
    let content = "<pattern><rule context='aff'><assert id='R' test='idref(@id)'><value-of select='@id'/></assert></rule></pattern>";
    let document = "<!DOCTYPE r [<!ATTLIST x rid IDREFS #IMPLIED>]><r><aff id='a'/><aff id='b'/><x rid='c a' other='b'/></r>";
    assert_eq!(findings(TWO, content, document), ["R: b"]);
}

#[test]
fn a_context_that_matches_nothing_is_a_note_and_a_warning_if_all_do() {
    let rule = |context| format!("<rule context='{context}'><assert test='1'/></rule>");
    let fixture = fixture("", &format!("<pattern>{}{}</pattern>", rule("a"), rule("b")));
    for (document, notes, warnings) in [("<a/>", 1, 0), ("<other/>", 0, 1)] {
        fixture.write("document.xml", document);
        let answer = fixture.run("check rules.sch document.xml");
        let count = |words| answer.out.matches(words).count();
        assert_eq!((count("note: the context"), count("warning[no-context]")), (notes, warnings));
    }
}

#[test]
fn only_true_and_1_make_a_rule_abstract() {
    let content = "<pattern><rule context='a' abstract='yes'>
        <report id='R' test='true()'>runs</report></rule></pattern>";
    assert_eq!(findings("", content, "<a/>"), ["R: runs"]);
}

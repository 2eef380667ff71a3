//! The XSLT in a schema gives what Saxon gives, and code that nothing calls never blocks.

use super::{findings_with, fixture};
use crate::examples::files;
use crate::fixture::{Answer, Fixture, refusal, succeed, workspace};

const TWO: &str = "queryBinding='xslt2'";

/// A schema that reports the value of each instruction, with its stylesheets and its document.
fn instructions() -> Fixture {
    let fixture = Fixture::new();
    for file in files(&workspace().join("tests/schematron/xslt"), &["sch", "xsl", "xml", "txt"]) {
        fixture.write(file.file_name().unwrap().to_str().unwrap(), std::fs::read(&file).unwrap());
    }
    fixture
}

#[test]
fn each_instruction_gives_what_the_standard_says() {
    let fixture = instructions();
    let found = findings_with(&fixture, "", &fixture.read("document.xml"));
    let found = Vec::from_iter(found.iter().map(|it| it.trim_end()));
    assert_eq!(found, Vec::from_iter(fixture.read("expected.txt").lines().map(str::trim_end)));
    succeed(&mut fixture.checkxml("explain rules.sch"));
}

#[test]
fn a_built_validator_gives_the_same() {
    let fixture = instructions();
    succeed(&mut fixture.checkxml("build rules.sch -o validator"));
    let built = Answer::of(fixture.command("./validator").arg("document.xml"));
    assert_eq!(built.out, fixture.run("check rules.sch document.xml").out);
}

#[test]
fn library_code_is_an_error_only_if_a_rule_reaches_it() {
    for body in [
        "<xsl:iterate select='1'/>",
        "<xsl:sequence select='vendor:call()'/>",
        "<xsl:sequence select='1 +'/>",
        "<xsl:sequence select=\"matches('', '(')\"/>",
        "<xsl:sequence select=\"doc('list.xml'), $nowhere\"/>",
        "<xsl:sequence select=\"doc('list.xml'), $odd\"/>",
        "<xsl:variable name='v' select='1' use-when='$debug'/>",
        "<xsl:call-template name='none'/>",
        "<xsl:call-template name='odd'/>",
        "<xsl:apply-templates select='/' mode='odd'/>",
    ] {
        let library = format!(
            "<xsl:transform xmlns:xsl='http://www.w3.org/1999/XSL/Transform' xmlns:f='f' xmlns:vendor='v'>
               <xsl:variable name='odd' select='vendor:value()'/>
               <xsl:template name='odd' match='/' mode='odd'><xsl:try/></xsl:template>
               <xsl:function name='f:faulty'>{body}</xsl:function>
               <xsl:function name='f:sound'><xsl:sequence select='false()'/></xsl:function>
             </xsl:transform>"
        );
        let calling = |function: &str| {
            let fixture = fixture(
                TWO,
                &format!(
                    "<ns prefix='f' uri='f'/><xsl:include href='library.xsl'/>
                     <pattern><rule context='a'><assert id='A' test='{function}()'>no</assert></rule></pattern>"
                ),
            );
            fixture.write("library.xsl", &library);
            fixture.write("list.xml", "<list/>");
            fixture
        };
        assert_eq!(findings_with(&calling("f:sound"), "", "<a/>"), ["A: no"], "{body}");
        let error = refusal(&mut calling("f:faulty").checkxml("lint rules.sch"));
        assert!(error.contains("library.xsl:"), "{body}: {error}");
    }
}

#[test]
fn a_test_counts_its_node_among_the_elements_beside_it() {
    let content = "<pattern><rule context='b'>
        <report id='P' test='position() &lt; last() and c[position() = last()]'>
          <value-of select='position(), last()'/></report></rule></pattern>";
    let found = findings_with(&fixture(TWO, content), "", "<a> <x/> <b><c/></b> <b><c/></b> </a>");
    assert_eq!(found, ["P: 2 3"]);
}

#[test]
fn a_message_that_terminates_stops_only_its_own_check() {
    let content = "<xsl:function name='f:f' xmlns:f='f'><xsl:param name='n'/>
          <xsl:if test='$n = 0'><xsl:message terminate='yes'>zero</xsl:message></xsl:if>
          <xsl:sequence select='$n > 1'/></xsl:function><ns prefix='f' uri='f'/>
        <pattern><rule context='b'><assert id='F' test='f:f(.)'>small</assert></rule></pattern>";
    let found = findings_with(&fixture(TWO, content), "", "<a><b>0</b><b>1</b><b>2</b></a>");
    assert_eq!(found, ["F is unevaluable", "F: small"]);
}

#[test]
fn what_the_usual_engines_tolerate_is_a_warning() {
    let content = "<let name='most' value='1'/><let name='most' value='2'/>
        <phase id='old'><active pattern='gone'/><active pattern='p'/></phase>
        <rule context='a'><assert test='false()'/></rule>
        <rule abstract='true' id='shared'><report id='S' test='@xsl:use'>shared</report></rule>
        <pattern id='p'><rule context='a'><extends rule='shared'/>
          <let name='n' value='$most'/><let name='n' value='$n * 10'/>
          <report id='N' test='true()'><value-of select='$n'/></report></rule></pattern>";
    let fixture = fixture(TWO, content);
    let document = "<a xmlns:t='http://www.w3.org/1999/XSL/Transform' t:use=''/>";
    assert_eq!(findings_with(&fixture, "", document), ["S: shared", "N: 20"]);
    let warnings = fixture.run("lint rules.sch");
    for (name, count) in [("repeated-variable", 2), ("missing-pattern", 1), ("stray-rule", 1)] {
        let all = format!("{}{}", warnings.out, warnings.err);
        assert_eq!(all.matches(&format!("warning[{name}]")).count(), count, "{all}");
    }
    let error = refusal(&mut fixture.checkxml("check rules.sch document.xml --phase old"));
    assert!(error.contains("there is no pattern `gone`"), "{error}");
}

#[test]
fn values_where_nodes_are_needed_matter_only_if_there_are_any() {
    let content = "<pattern><rule context='a'>
        <assert id='U' test='empty(b ! string() | c ! string())'/></rule></pattern>";
    let fixture = fixture(TWO, content);
    assert_eq!(findings_with(&fixture, "", "<a/>"), [""; 0]);
    assert_eq!(findings_with(&fixture, "", "<a><c/></a>"), ["U is unevaluable"]);
}

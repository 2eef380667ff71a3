//! What reports tell of a schema: SVRL's elements, `subject`, `see` and languages.

use roxmltree::{Document, Node};

use super::{ISO, findings_of, findings_with, fixture, schema};
use crate::fixture::{Fixture, refusal, succeed};

/// A line for the output and for each element in it. Left out are the names of documents, the white
/// space of texts, and what SchXslt writes but SVRL's schema does not allow.
pub fn elements(svrl: &str) -> Vec<String> {
    let svrl = Document::parse(svrl).unwrap();
    let root = svrl.root_element();
    let children = root.children().filter(Node::is_element);
    let children =
        children.filter(|it| !["metadata", "suppressed-rule"].contains(&it.tag_name().name()));
    [heading(root)].into_iter().chain(children.map(line)).collect()
}

fn heading(element: Node<'_, '_>) -> String {
    const TOLD: &str = "title phase schemaVersion prefix uri id name context location test flag role diagnostic property scheme";
    let told =
        TOLD.split(' ').filter_map(|name| Some(format!(" {name}={}", element.attribute(name)?)));
    let is_text = element.tag_name().name() == "text";
    let words =
        element.tag_name().name().to_owned() + &String::from_iter(told.filter(|_| !is_text));
    Vec::from_iter(words.split_whitespace()).join(" ")
}

fn line(element: Node<'_, '_>) -> String {
    if element.tag_name().name() != "text" {
        let children =
            element.children().filter(Node::is_element).map(line).filter(|it| !it.is_empty());
        return children.fold(heading(element), |all, it| format!("{all} ({it})"));
    }
    let text =
        String::from_iter(element.descendants().filter(Node::is_text).filter_map(|it| it.text()));
    Vec::from_iter(text.split_whitespace()).join(" ")
}

fn svrl(fixture: &Fixture, flags: &str) -> Vec<String> {
    let answer = fixture.run(&format!("check rules.sch a.xml --format svrl {flags}"));
    assert!(answer.code < 2, "{}", answer.err);
    elements(&answer.out)
}

const LIBRARY: &str = r#"<title>Loans</title><p>For the desk</p>
<ns prefix="x" uri="urn:extra"/>
<phase id="desk"><active pattern="loans"/></phase>
<pattern id="loans" see="https://example.org/loans">
  <title>Each loan</title>
  <rule abstract="true" id="named"><assert test="@by" role="information">Nobody has it</assert></rule>
  <rule context="loan[@staff]" id="staff"><let name="unused" value="1"/></rule>
  <rule context="loan" id="loan" flag="public" role="desk">
    <report id="LATE" test="@days > 30" flag="warning" subject="@days" diagnostics="en de" properties="fee">Late</report>
    <extends rule="named"/>
  </rule>
  <rule context="shelf"><assert id="SHELF" test="loan" see="javascript:alert(1)">Empty</assert></rule>
</pattern>
<pattern abstract="true" id="has"><rule context="$where"><assert test="$what">Lacks it</assert></rule></pattern>
<pattern is-a="has" id="titles"><param name="where" value="x:book"/><param name="what" value="@title"/></pattern>
<pattern id="idle"><rule context="absent"><assert test="false()"/></rule></pattern>
<diagnostics>
  <diagnostic id="en" xml:lang="en">By <value-of select="@days - 30"/> days</diagnostic>
  <diagnostic id="de" xml:lang="de-CH">Um <value-of select="@days - 30"/> Tage</diagnostic>
</diagnostics>
<properties><property id="fee" role="money" scheme="EUR">2</property></properties>"#;

const LOANS: &str = "<all><shelf>\n<loan days='32'/><loan staff='y'/><loan by='a'/></shelf>\
                     <shelf><book xmlns='urn:extra'/></shelf></all>";

pub fn library() -> Fixture {
    let fixture = fixture("schemaVersion='3'", LIBRARY);
    fixture.write("a.xml", LOANS);
    fixture
}

const LOAN: &str = "fired-rule id=loan context=loan flag=public role=desk";
const LATE: &str = "successful-report id=LATE location=/all[1]/shelf[1]/loan[1]/@days test=@days > 30 flag=warning";
const FEE: &str = "(property-reference role=money property=fee scheme=EUR (2))";

#[test]
fn rules_fire_in_document_order_with_their_authors_attributes() {
    let late = format!(
        "{LATE} (diagnostic-reference diagnostic=en (By 2 days)) \
         (diagnostic-reference diagnostic=de (Um 2 Tage)) {FEE} (Late)"
    );
    let expected = [
        "schematron-output title=Loans schemaVersion=3",
        "For the desk",
        "ns-prefix-in-attribute-values prefix=x uri=urn:extra",
        "active-pattern id=loans name=Each loan",
        "fired-rule context=shelf",
        LOAN,
        &late,
        "failed-assert location=/all[1]/shelf[1]/loan[1] test=@by role=information (Nobody has it)",
        "fired-rule id=staff context=loan[@staff]",
        LOAN,
        "fired-rule context=shelf",
        "failed-assert id=SHELF location=/all[1]/shelf[2] test=loan (Empty)",
        "active-pattern id=titles name=titles",
        "fired-rule context=x:book",
        "failed-assert location=/all[1]/shelf[2]/*[local-name()='book' and namespace-uri()='urn:extra'][1] test=@title (Lacks it)",
        "active-pattern id=idle name=idle",
    ];
    let fixture = library();
    assert_eq!(svrl(&fixture, ""), expected);
    assert_eq!(svrl(&fixture, "--portion-size 10"), expected);
    let desk = svrl(&fixture, "--phase desk");
    assert_eq!(desk[0], "schematron-output title=Loans phase=desk schemaVersion=3");
    assert_eq!(desk[1..], expected[1..12]);
    let skipped = expected.iter().filter(|it| !it.contains("id=SHELF"));
    assert!(svrl(&fixture, "--skip SHELF").iter().eq(skipped));
}

#[test]
fn findings_that_are_not_listed_still_weigh() {
    let all = svrl(&library(), "--max-findings 1");
    assert_eq!(all.iter().filter(|it| *it == LOAN).count(), 2);
    let last = "failed-assert location=/ test=unlisted flag=fatal role=error (3 more not shown)";
    assert_eq!(all[all.len() - 3..], ["active-pattern", "fired-rule context=/", last]);
}

#[test]
fn chunks_fire_the_rules_that_the_whole_tree_does() {
    let rule = |context: &str| {
        format!("<rule context='{context}'><assert test='@n > 2' subject='@n'/></rule>")
    };
    let fixture =
        fixture("", &format!("<pattern>{}{}{}</pattern>", rule("b"), rule("c"), rule("/a")));
    let records =
        (0..60).map(|it| format!("<{0} n='{1}'/><{0} n='9'/>\n", ["b", "c"][it / 7 % 2], it % 5));
    let document = format!("<a>{}</a>", String::from_iter(records));
    fixture.write("a.xml", &document);
    let mut options = checkxml::Options::default();
    (options.for_svrl, options.chunk_size) = (true, Some(200));
    let validator = checkxml::compile_file(fixture.path("rules.sch")).unwrap();
    assert!(validator.with_options(options).unwrap().validate(document.as_bytes()).chunks > 3);
    let whole = svrl(&fixture, "");
    assert_eq!(whole.iter().filter(|it| it.starts_with("fired-rule")).count(), 121);
    assert_eq!(svrl(&fixture, "--portion-size 200"), whole);
}

#[test]
fn several_schemas_keep_their_patterns_and_other_findings_follow() {
    let fixture = library();
    fixture.write(
        "more.sch",
        schema("", "<pattern id='more'><rule context='all'><assert test='@n'/></rule></pattern>"),
    );
    fixture.write(
        "a.xsd",
        "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='other'/></schema>",
    );
    let all = svrl(&fixture, "--with more.sch --with a.xsd");
    let expected = [
        "active-pattern id=more name=more",
        "fired-rule context=all",
        "failed-assert location=/all[1] test=@n",
        "active-pattern",
        "fired-rule context=/",
    ];
    assert_eq!(all[16..21], expected);
    assert!(
        all[21].starts_with("failed-assert location=/all[1] test=schema flag=fatal role=error")
    );
}

#[test]
fn schematron_inside_a_schema_has_its_patterns_too() {
    let pattern = format!(
        "<pattern xmlns='{ISO}' id='in'><rule context='a'><report test='true()'>Here</report></rule></pattern>"
    );
    let fixture = Fixture::new();
    fixture.write("a.rng", format!("<element name='a' xmlns='http://relaxng.org/ns/structure/1.0'>{pattern}<empty/></element>"));
    fixture.write("a.xml", "<a/>");
    let expected = [
        "active-pattern id=in name=in",
        "fired-rule context=a",
        "successful-report location=/a[1] test=true() (Here)",
    ];
    assert_eq!(elements(&fixture.run("check a.rng a.xml --format svrl").out)[1..], expected);
}

#[test]
fn a_rule_without_assertions_changes_no_other_report() {
    let rules = "<rule context='b[xs:integer(@n) = 1]'/><rule context='c'><assert test='@n'/></rule><rule context='*[last()]'/>";
    let fixture = fixture("queryBinding='xslt2'", &format!("<pattern>{rules}</pattern>"));
    let document = format!("<a>{}</a>", "<b n='x'/><c n='1'/>\n".repeat(50));
    let mut options = checkxml::Options::default();
    options.chunk_size = Some(100);
    let validator = checkxml::compile_file(fixture.path("rules.sch")).unwrap();
    let report = validator.with_options(options).unwrap().validate(document.as_bytes());
    assert!(report.is_valid() && report.chunks > 3, "{report:?}");
    fixture.write("a.xml", document);
    assert!(svrl(&fixture, "").iter().all(|it| !it.starts_with("failed-assert")));
}

#[test]
fn what_cannot_be_worked_out_is_a_fatal_failure_whatever_its_author_chose() {
    let report =
        |id, test| format!("<report id='{id}' role='info' test='xs:decimal({test}) gt 1'/>");
    let rule = [report("A", "@n"), report("B", "@n"), report("C", "@m")].concat();
    let fixture = fixture(
        "queryBinding='xslt2'",
        &format!("<pattern><rule context='a'>{rule}</rule></pattern>"),
    );
    fixture.write("a.xml", "<a n='x' m='y'/>");
    let [_, _, _, folded, single] = &svrl(&fixture, "")[..] else { panic!("two findings") };
    let start = "failed-assert location=/a[1] test=xs:decimal(@n) gt 1 flag=fatal role=error \
                 (diagnostic-reference diagnostic=rule (A)) (diagnostic-reference diagnostic=rule (B))";
    assert!(folded.starts_with(start), "{folded}");
    assert!(single.starts_with("failed-assert id=C ") && single.contains("flag=fatal role=error"));
}

#[test]
fn a_location_selects_its_node_with_no_prefix_declared() {
    let fixture = fixture(
        "",
        "<pattern><rule context='*[@hit] | @*[. = 7]'><assert test='false()'/></rule></pattern>",
    );
    fixture.write("a.xml", r#"<a xmlns="urn:it's" xmlns:p="urn:secret"><b/><p:b/>t<b hit='1'/><p:b p:n='7'/><b xmlns='' hit='2'/></a>"#);
    for flags in ["", "--hide-values"] {
        let report = fixture.run(&format!("check rules.sch a.xml --format svrl {flags}")).out;
        assert_eq!(report.contains("urn:secret"), flags.is_empty());
        let report = Document::parse(&report).unwrap();
        let follow = |location: &str| {
            let path = format!("concat(count({location}), ' ', {location}/@hit, {location})");
            succeed(fixture.checkxml("query").args([&path, "a.xml"])).out
        };
        let found = report.descendants().filter_map(|it| it.attribute("location")).map(follow);
        assert_eq!(String::from_iter(found), "1 1\n1 7\n1 2\n");
    }
}

#[test]
fn a_subject_moves_the_finding_if_it_selects_a_node() {
    let rule = "<rule context='b' subject='c'><assert test='@x'/><assert test='@y' subject='../d'/></rule>";
    let fixture = fixture("", &format!("<pattern>{rule}</pattern>"));
    assert_eq!(findings_with(&fixture, "", "<a><b><c/><c/></b><b/><d/></a>").len(), 4);
    for rules in ["rules.sch", "rules.chk"] {
        let report =
            &fixture.run(&format!("check {rules} document.xml --format json")).documents()[0];
        let paths = Vec::from_iter(findings_of(report).map(|it| it["path"].as_str().unwrap()));
        assert_eq!(paths, ["/a[1]/b[1]/c[1]", "/a[1]/b[2]", "/a[1]/d[1]", "/a[1]/d[1]"]);
    }
}

#[test]
fn a_faulty_subject_only_draws_a_warning() {
    for subject in ["the weight", "count(b)", "$none", "p:b"] {
        let rule = format!(
            "<rule context='a'><assert id='A' test='b' subject='{subject}'>No b</assert></rule>"
        );
        let fixture = fixture("", &format!("<pattern>{rule}</pattern>"));
        assert_eq!(findings_with(&fixture, "", "<a/>"), ["A: No b"]);
        assert!(
            fixture.run("lint rules.sch").err.contains("warning[ignored-subject]"),
            "{subject}"
        );
    }
}

#[test]
fn see_reaches_the_reports_and_only_the_web_is_linked() {
    let fixture = library();
    let report =
        |format: &str| fixture.run(&format!("check rules.sch a.xml --format {format}")).out;
    for (format, form) in [
        ("text", "= see @"),
        ("json", "\"see\":\"@\""),
        ("svrl", " see=\"@\""),
        ("sarif", "See @"),
        ("html", ">@<"),
    ] {
        for address in ["https://example.org/loans", "javascript:alert(1)"] {
            assert!(report(format).contains(&form.replace('@', address)), "{format}: {address}");
        }
    }
    for (format, link) in [("html", "href=\""), ("sarif", "\"helpUri\":\"")] {
        let report = report(format);
        assert!(
            report.contains(&format!("{link}https:")) && !report.contains(&format!("{link}java"))
        );
    }
}

#[test]
fn lang_picks_the_diagnostic_of_a_language() {
    let fixture = library();
    let messages = |flags: &str| {
        let report =
            &fixture.run(&format!("check rules.sch a.xml --format json {flags}")).documents()[0];
        Vec::from_iter(
            findings_of(report).take(2).map(|it| it["message"].as_str().unwrap().to_owned()),
        )
    };
    assert_eq!(messages(""), ["Nobody has it", "Late By 2 days Um 2 Tage 2"]);
    assert_eq!(messages("--lang DE"), ["Nobody has it", "Um 2 Tage 2"]);
    assert_eq!(messages("--lang en-GB"), ["Nobody has it", "By 2 days 2"]);
    let late = format!("{LATE} (diagnostic-reference diagnostic=de (Um 2 Tage)) {FEE} (Um 2 Tage)");
    assert_eq!(svrl(&fixture, "--lang de")[6], late);
    let both = fixture.run("check rules.sch a.xml --format svrl").out;
    assert!(both.contains("diagnostic=\"de\"><svrl:text xml:lang=\"de-CH\">Um"));
    let error = refusal(&mut fixture.checkxml("check rules.sch a.xml --lang fr"));
    assert!(error.contains("no language \"fr\": the rules declare en, de-CH"), "{error}");
    assert_eq!(findings_with(&fixture, "", LOANS).len(), 4);
}

#[test]
fn lang_picks_among_the_texts_of_an_assertion_and_prefers_the_region() {
    let texts = "<span xml:lang='pt'>Um</span> <span xml:lang='pt-BR'>Dois</span> <span xml:lang='sv'>Tre</span>";
    let fixture = fixture(
        "",
        &format!("<pattern><rule context='a'><assert test='b'>{texts}</assert></rule></pattern>"),
    );
    fixture.write("a.xml", "<a/>");
    for (flags, text) in [("", "Um Dois Tre"), ("--lang pt", "Um"), ("--lang pt_br", "Dois")] {
        assert_eq!(
            svrl(&fixture, flags)[3],
            format!("failed-assert location=/a[1] test=b ({text})")
        );
    }
}

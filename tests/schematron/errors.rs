//! What cannot be imported is an error at its line, and what never applies is a warning.

use checkxml_core::diagnostic::Diagnostic;

use super::{ISO, fixture, replaced};
use crate::fixture::{Fixture, refusal, succeed};

fn rule(content: &str) -> String {
    format!("<pattern><rule context='a'>\n{content}</rule></pattern>")
}

#[test]
fn what_is_wrong_or_not_supported_is_refused_at_its_line() {
    let function = |body: &str| {
        format!(
            "<xsl:function xmlns:f='f' name='f:f'>\n{body}</xsl:function><pattern><rule context='a'><assert test='Q{{f}}f()'/></rule></pattern>"
        )
    };
    for (content, message) in [
        (rule("<assert test='b ='/>"), "expected a name or a value"),
        (rule("<assert test='p:b'/>"), "the prefix `p` is not declared"),
        (rule("<assert test='$b'/>"), "the variable `$b` is not declared"),
        (rule("<assert test='odd(.)'/>"), "odd"),
        (rule("<assert test='b'><value-of select='odd(.)'/></assert>"), "odd"),
        (rule("<assert test=\"key('k', .)\"/>"), "there is no key `k`"),
        (rule("<assert/>"), "this `assert` has no `test`"),
        (rule("<asert test='b'/>"), "`asert` cannot stand in `rule`"),
        (rule("<assert xmlns='' test='b'/>"), "no part of Schematron"),
        (rule("<assert test='b' diagnostics='d'/>"), "there is no diagnostic `d`"),
        (rule("<extends rule='r'/>"), "there is no abstract rule `r`"),
        (rule("<xsl:for-each select='b'/>"), "`xsl:for-each` is not supported"),
        (rule("<include href='rules.sch'/>"), "leads back"),
        (rule("<include href='none.sch'/>"), "cannot read `none.sch`"),
        (rule("<assert test='b'></report>"), "report"),
        ("\n<pattern is-a='p'/>".to_owned(), "there is no abstract pattern `p`"),
        ("<pattern>\n<rule context='1 + 1'/></pattern>".to_owned(), "is not a pattern"),
        ("<pattern/>\n<let name='a' value='$b'/><let name='b' value='$a'/>".to_owned(), "work out itself"),
        ("<pattern><rule context='a'><extends rule='r'/></rule>\n<rule abstract='true' id='r'><extends rule='r'/></rule></pattern>".to_owned(), "extends itself"),
        (function("<xsl:sequence select='b'/>"), "no context node"),
        (function("<b xmlns='' c='{1'/>"), "this `{` has no partner"),
        (function("<xsl:next-match/>"), "`xsl:next-match` is not supported"),
        (function("<xsl:sequence select='current-group()'/>"), "outside the instruction"),
    ] {
        let fixture = fixture("queryBinding='xslt2'", &content);
        for command in ["import rules.sch -o rules.chk", "lint rules.sch"] {
            let error = refusal(&mut fixture.checkxml(command));
            assert!(error.contains(message) && error.contains("rules.sch:3:"), "{content}\n{error}");
        }
        assert!(!fixture.path("rules.chk").exists());
    }
}

/// The line and the message of each error in the rule file `name`.
fn errors(fixture: &Fixture, name: &str) -> Vec<(usize, String)> {
    let analysis = checkxml_core::driver::analyse(&fixture.path(name), &|path| std::fs::read(path));
    let placed = |it: &Diagnostic| {
        let span = it.span.unwrap();
        (analysis.sources.files[span.file].place(span.start).0, it.message.clone())
    };
    analysis.diagnostics.iter().filter(|it| it.is_error()).map(placed).collect()
}

#[track_caller]
fn assert_errors(found: &[(usize, String)], wanted: &[(usize, &str)]) {
    let agree = found.iter().zip(wanted).all(|(a, b)| a.0 == b.0 && a.1.contains(b.1));
    assert!(agree && found.len() == wanted.len(), "{found:#?}");
}

#[test]
fn one_run_reports_each_error_once_and_none_that_follows_from_another() {
    let content = "<let name='unread'/>
        <let name='unparsed' value='1 +'/>
        <ns prefix='p'/><ns prefix='f' uri='f'/>
        <xsl:key name='k' match='a'/>
        <xsl:function name='f:lost'><xsl:iterate select='a'/></xsl:function>
        <pattern><rule context='a'><extends rule='none'/>
          <assert test='$inherited'/></rule>
        <rule context='b['><assert test='first()'/></rule>
        <rule context='c'>
          <assert test=\"$unread/a, $unparsed/a, key('k', .), f:lost(), document($unread)\"/>
          <assert test='p:a'/>
          <assert test='$nowhere and second()'/>
          <assert test='current-group()'/>
          <assert test='a' diagnostics='none'><value-of select='third()'/></assert>
        </rule><rule context='1 + 1'><assert test='a'/></rule></pattern>";
    let wanted = [
        (2, "has no `value`"),
        (3, "expected a name or a value"),
        (4, "has no `uri`"),
        (5, "has no `use`"),
        (6, "`xsl:iterate` is not supported"),
        (7, "no abstract rule `none`"),
        (9, "expected"),
        (9, "first"),
        (13, "`$nowhere` is not declared"),
        (13, "second"),
        (14, "outside the instruction"),
        (15, "no diagnostic `none`"),
        (15, "third"),
        (16, "is not a pattern"),
    ];
    assert_errors(&errors(&fixture("queryBinding='xslt2'", content), "rules.sch"), &wanted);
}

#[test]
fn a_missing_include_hides_only_the_errors_that_it_may_cause() {
    let content = "<include href='one.sch'/>
        <include href='two.sch'/>
        <pattern is-a='included'/><pattern><rule context='a'><assert test='$included'/>
        <assert test='odd()'/></rule></pattern>";
    let wanted = [(2, "one.sch"), (3, "two.sch"), (5, "odd")];
    assert_errors(&errors(&fixture("", content), "rules.sch"), &wanted);
}

#[test]
fn a_faulty_schema_or_use_does_not_hide_the_errors_of_a_rule_file() {
    let fixture = Fixture::new();
    fixture.write("rules.chk", "SCHEMA \"a.dtd\"\nUSE \"none.chk\"\nCHECK 1 == \"a\"\n");
    fixture.write("a.dtd", "\n\n\n<!ELEMENT a (>");
    let wanted = [(2, "none.chk"), (3, "text"), (4, "the schema is faulty")];
    assert_errors(&errors(&fixture, "rules.chk"), &wanted);
}

#[test]
fn an_error_in_a_parameter_points_to_the_file_that_gives_it() {
    let model =
        "<pattern abstract='true' id='m'><rule context='a'><assert test='$t'/></rule></pattern>";
    let fixture = fixture("", &format!("{model}<include href='p.sch'/>"));
    fixture.write(
        "p.sch",
        format!("<pattern xmlns='{ISO}' is-a='m'>\n<param name='t' value='odd()'/></pattern>"),
    );
    let error = refusal(&mut fixture.checkxml("lint rules.sch"));
    assert!(error.contains("p.sch:2:17"), "{error}");
}

#[test]
fn a_file_that_checks_nothing_is_refused() {
    for (text, message) in [
        ("<schema/>".to_owned(), "not a Schematron schema"),
        (format!("<pattern xmlns='{ISO}'/>"), "only a part of a schema"),
        (format!("<schema xmlns='{ISO}'/>"), "has no pattern"),
        (
            format!("<schema xmlns='{ISO}' queryBinding='stx'><pattern/></schema>"),
            "`stx` is not supported",
        ),
    ] {
        let fixture = Fixture::new();
        fixture.write("rules.sch", text);
        let error = refusal(&mut fixture.checkxml("import rules.sch"));
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn rules_that_multiply_without_end_are_refused() {
    let link = |n: usize| {
        format!(
            "<rule abstract='true' id='r{n}'>{}</rule>",
            format!("<extends rule='r{}'/>", n + 1).repeat(2)
        )
    };
    let rules = String::from_iter((0..60).map(link)) + "<rule abstract='true' id='r60'/>";
    let fixture = fixture(
        "",
        &format!("<pattern>{rules}<rule context='a'><extends rule='r0'/></rule></pattern>"),
    );
    assert!(refusal(&mut fixture.checkxml("lint rules.sch")).contains("more than 200000 parts"));
}

#[test]
fn only_a_rule_that_can_never_apply_is_warned_of() {
    for (earlier, later, is_shadowed) in [
        ("a", "a", true),
        ("*", "b/a[@x]", true),
        ("a | b", "/b | c/a", true),
        ("a[@x]", "a[@y][@x]", true),
        ("Q{}a", "element(a)", true),
        ("a[1]", "a[@x][1]", false),
        ("a", "a | b", false),
        ("b/a", "a", false),
        ("/a", "a", false),
        ("node()", "@a", false),
        ("b//a", "c/a", false),
    ] {
        let rule = |context| format!("<rule context='{context}'><assert test='x'/></rule>");
        let fixture =
            fixture("", &format!("<pattern>{}\n{}</pattern>", rule(earlier), rule(later)));
        let warnings = succeed(&mut fixture.checkxml("import rules.sch")).err;
        let is_warned = warnings.contains("shadowed-rule") && warnings.contains("rules.sch:3:");
        assert_eq!(is_warned, is_shadowed, "{earlier} before {later}: {warnings}");
    }
}

#[test]
fn a_mangled_schema_is_imported_or_refused_at_a_place_in_it() {
    let seed = include_str!("../../examples/schematron/shipment.sch");
    let marks = [
        "(",
        ")",
        "(:",
        ":)",
        "'",
        "#",
        "{",
        "}",
        "$",
        "é",
        "\\",
        "&#13;",
        " | ",
        ",",
        "current()",
        "",
    ];
    let places =
        Vec::from_iter(seed.match_indices(['@', '$', '(', ')', '>']).map(|(at, _)| at + 1));
    let (mut rng, mut imported) = (fastrand::Rng::with_seed(7), 0);
    for _ in 0..200 {
        let at = *rng.choice(&places).unwrap();
        let text = replaced(
            seed,
            at..seed.ceil_char_boundary(at + rng.usize(..2)),
            rng.choice(marks).unwrap(),
        );
        let analysis =
            checkxml_core::driver::analyse("a.sch".as_ref(), &|_| Ok(text.clone().into()));
        let is_placed =
            |it: &Diagnostic| it.span.is_some_and(|span| span.file == 1 && span.start > 0);
        assert!(analysis.diagnostics.iter().all(is_placed), "{text}\n{:?}", analysis.diagnostics);
        imported += usize::from(analysis.program.is_some());
    }
    assert!((20..180).contains(&imported), "{imported}");
}

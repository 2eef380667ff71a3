//! `explain --since`.

use checkxml_core::review::{self, Change, Review, text};

use super::{analysed, outline, prose};

const RULES: &str = r#"
NAMESPACE o = "urn:orders"
SCHEMA "order.dtd"
PARAMETER most = 100
PHASE quick = LIMIT
lines = #/o:order/o:line#
DEFINITION cost(line) { RETURN line#@qty# * line#@price# }
DEFINITION odd(n) { IF n == 0 { RETURN FALSE } RETURN even(n - 1) }
DEFINITION even(n) { IF n == 0 { RETURN TRUE } RETURN odd(n - 1) }
RULE LIMIT "Within the limit" { total = sum(cost(line) FOR line IN lines) CHECK total <= most }
RULE CODE "A known code" { CHECK #/o:order/@code# IN lines("codes.txt") }
FORALL line IN lines { RULE PAIRS "In pairs" { CHECK even(line#@qty#) CHECK line#@qty# > 0 } }
"#;

const FILES: [(&str, &str); 3] = [
    ("rules.chk", RULES),
    ("codes.txt", "A\nB\n"),
    ("order.dtd", "<!ELEMENT order (line+)> <!ELEMENT line EMPTY>"),
];

/// What changes when each old text is replaced, in whichever file it stands.
#[track_caller]
fn after(edits: &[(&str, &str)]) -> Review {
    let edit =
        |text: &str| edits.iter().fold(text.to_owned(), |all, (old, new)| all.replace(old, new));
    let texts = FILES.map(|(_, text)| edit(text));
    let files: Vec<(&str, &str)> =
        FILES.iter().zip(&texts).map(|(it, text)| (it.0, text.as_str())).collect();
    assert_ne!(files, FILES);
    review::changes(&analysed(&FILES), &analysed(&files)).unwrap()
}

fn ids(review: &Review) -> Vec<(&str, Change)> {
    review.rules.iter().map(|it| (it.id.as_deref().unwrap(), it.change.unwrap())).collect()
}

#[test]
fn a_change_shows_through_the_forms_of_xpath_two() {
    let rules = r#"
        most = 5
        DEFINITION half(n) { RETURN n / 2 }
        RULE R "r" { CHECK #every $a in //a, $b in doc('b.xml')//b satisfies $a/half(.) le $most + xs:integer($b)# }"#;
    let changed = |old: &str, new: &str| {
        let analysis =
            |rules: &str, codes: &str| analysed(&[("rules.chk", rules), ("b.xml", codes)]);
        let edited = analysis(&rules.replace(old, new), &"<b>1</b>".replace(old, new));
        !review::changes(&analysis(rules, "<b>1</b>"), &edited).unwrap().rules.is_empty()
    };
    let same =
        [("$a", "$first"), ("half", "part"), ("doc(", "fn:doc("), (" le ", " (: at most :) le ")];
    let other = [
        ("= 5", "= 6"),
        ("/ 2", "/ 3"),
        (">1<", ">2<"),
        ("every", "some"),
        (" le ", " <= "),
        ("integer", "decimal"),
        ("($b)", "($a)"),
        ("most = ", "XPATH 2 most = "),
    ];
    same.iter().for_each(|(old, new)| assert!(!changed(old, new), "{new}"));
    other.iter().for_each(|(old, new)| assert!(changed(old, new), "{new}"));
}

#[test]
fn layout_comments_order_and_names_are_no_change() {
    let code = "RULE CODE \"A known code\" { CHECK #/o:order/@code# IN lines(\"codes.txt\") }";
    let cases: [&[(&str, &str)]; 12] = [
        &[(" { ", " {\n    // A remark.\n    ")],
        &[("total", "amount")],
        &[("cost", "worth"), ("line IN", "row IN"), ("line#@", "row#@"), ("(line)", "(row)")],
        &[("lines =", "rows ="), ("IN lines)", "IN rows)"), ("IN lines {", "IN rows {")],
        &[("NAMESPACE o", "NAMESPACE order"), ("/o:", "/order:")],
        &[(code, ""), ("PHASE", &format!("{code} PHASE"))],
        &[(
            "CHECK even(line#@qty#) CHECK line#@qty# > 0",
            "CHECK 0.0 < line#./@qty# CHECK (even(line#@qty#))",
        )],
        &[(
            "FORALL line IN lines { RULE PAIRS \"In pairs\" {",
            "RULE PAIRS \"In pairs\" { FORALL line IN lines {",
        )],
        &[("A\nB\n", "B\n\n A\n")],
        &[("<= most", "<= most OTHERWISE \"too dear\"")],
        &[("PHASE", "unused = 1 PHASE")],
        &[(
            "<!ELEMENT order (line+)> <!ELEMENT line EMPTY>",
            "<!ELEMENT line EMPTY>\n<!ELEMENT order ( line+ )>",
        )],
    ];
    for edits in cases {
        let page = text::render(&after(edits));
        assert!(page.ends_with("• Nothing has changed in meaning.\n"), "{edits:?}\n{page}");
    }
}

#[test]
fn a_changed_check_is_shown_as_it_was_and_as_it_is() {
    let review = after(&[("> 0", ">= 0")]);
    assert_eq!(ids(&review), [("PAIRS", Change::Changed)]);
    let lines = "  (removed) The qty attribute of the [line] must be greater than 0.\n  \
                 (new) The qty attribute of the [line] must be at least 0.\n";
    assert!(prose(&review).contains(lines), "{}", prose(&review));
}

#[test]
fn a_change_reaches_exactly_the_rules_that_rest_on_it() {
    let cases: [(&str, &str, &[&str], &str); 7] = [
        ("most = 100", "most = 90", &["LIMIT"], "rests on [most]"),
        ("# * line", "# + line", &["LIMIT"], "rests on [cost]"),
        ("RETURN FALSE", "RETURN TRUE", &["PAIRS"], "rests on [odd]"),
        ("o:line#", "o:line[@qty]#", &["LIMIT", "PAIRS"], "rests on [lines]"),
        ("A\nB\n", "A\nC\n", &["CODE"], "(removed) “B”\n  • (new) “C”"),
        ("urn:orders", "urn:sales", &["LIMIT", "CODE", "PAIRS"], "`urn:sales` instead of"),
        ("<= most", "<= most OTHERWISE WARN \"dear\"", &["LIMIT"], "(new) Warning only"),
    ];
    for (old, new, changed, says) in cases {
        let review = after(&[(old, new)]);
        assert_eq!(
            ids(&review),
            changed.iter().map(|id| (*id, Change::Changed)).collect::<Vec<_>>()
        );
        assert!(text::render(&review).contains(says), "{}", text::render(&review));
    }
}

#[test]
fn rules_come_and_go_by_their_ids() {
    assert_eq!(
        ids(&after(&[("CODE", "KIND")])),
        [("KIND", Change::Added), ("CODE", Change::Removed)]
    );
}

#[test]
fn schemas_phases_and_leniency_change_without_any_rule() {
    let schema = after(&[("line+", "line*")]);
    assert_eq!((schema.rules.len(), schema.schema.len()), (0, 1));
    let phase = after(&[("quick = LIMIT", "quick = CODE, LIMIT")]);
    assert_eq!((phase.rules.len(), phase.phases.len()), (0, 1));
    let lenient = after(&[("PHASE", "LENIENT PATHS PHASE")]);
    assert!(outline(&lenient.preface, 0).contains("(new) These rules are lenient"));
}

#[test]
fn the_forms_of_xpath_two_are_compared_by_meaning() {
    let old = "XPATH 2 CHECK #every $a in /r/a, $b in /r/b satisfies if ($a lt $b) then $a/(. + 1) > 0 else false()#";
    let differs = |new: &str| {
        let [old, new] = [old, new].map(|text| analysed(&[("rules.chk", text)]));
        !review::changes(&old, &new).unwrap().rules.is_empty()
    };
    assert!(!differs(&old.replace("$a", "$first").replace(" in ", "\n  in ")));
    for (from, to) in
        [("every", "some"), ("lt", "le"), ("$a/", "$b/"), ("+ 1", "+ 2"), ("false", "true")]
    {
        assert!(differs(&old.replace(from, to)), "{from}");
    }
}

/// Whether `--since` sees a change when `from` becomes `to` in `rules`.
fn sees(rules: &str, from: &str, to: &str) -> bool {
    assert!(rules.contains(from), "{from}");
    let [old, new] = [rules, &rules.replace(from, to)]
        .map(|text| analysed(&[("rules.chk", text), ("there.xml", "<a/>")]));
    !text::render(&review::changes(&old, &new).unwrap()).contains("Nothing has changed")
}

#[test]
fn what_can_change_a_verdict_from_afar_is_a_change() {
    let qualified = "NAMESPACE q = 'urn:p' CHECK #node-name(/*) = xs:QName('q:e')#";
    let cases = [
        (qualified, "urn:p", "urn:q"),
        ("NAMESPACE q = 'urn:p' CHECK #string(xs:QName('q:e')) = /*#", "q", "p"),
        ("NAMESPACE q = 'urn:p' CHECK EXISTS evaluate(#/*#, 'p:e')", "q", "p"),
        ("XPATH 2 CHECK #/r/a div 0 > 1#", "0", "0e0"),
        ("n = 1 CHECK #$n instance of xs:integer#", "= 1", "= 1.0"),
        ("CHECK #doc-available('there.xml')#", "there", "absent"),
        ("CHECK decimals(1.5) == 1", "1.5", "1.50"),
        ("CHECK #/r/a# IN [1, 'x']", "1, 'x'", "'x', 1"),
        ("CHECK TRUE IF #/r/a# > 0 { }", "# > 0", "/b# > 0"),
        ("FORALL a IN #//a# { CHECK FALSE }", "FORALL", "LENIENT PATHS FORALL"),
        ("unused = #/s# CHECK NOT EXISTS #/r/a#", "/s", "/t"),
        ("NAMESPACE q = 'urn:p' CHECK NOT EXISTS #//a#", "urn:p", "urn:q"),
    ];
    for case in cases {
        let [rules, from, to] = <[&str; 3]>::from(case).map(|it| it.replace('\'', "\""));
        assert!(sees(&rules, &from, &to), "{case:?}");
    }
    assert!(!sees(&qualified.replace('\'', "\""), "q", "p"));
    assert!(!sees("CHECK #doc-available('absent.xml')#", "absent", "missing"));
}

#[test]
fn a_change_that_the_english_of_a_schema_leaves_out_is_noted() {
    let xsd = "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:t' \
        elementFormDefault='qualified'><element name='r'><complexType><sequence>\
        <element name='a' type='string'/></sequence></complexType></element></schema>";
    let page = |from, to| {
        let [old, new] = [xsd, &xsd.replace(from, to)].map(|it| analysed(&[("r.xsd", it)]));
        text::render(&review::changes(&old, &new).unwrap())
    };
    assert!(page("<sequence>", "<!-- A remark. -->\n<sequence>").contains("Nothing has changed"));
    assert!(page("'qualified'", "'unqualified'").contains("The schema reads as before"));
}

//! What a finding says, where it stands, and that one mistake gives one finding.

use super::{checker, elements, faults, load_one};

#[track_caller]
fn gives(content: &str, cases: &[(&str, &[&str])]) {
    let checker = checker(content);
    for (document, expected) in cases {
        assert_eq!(faults(&checker, document), *expected, "{document}");
    }
}

#[test]
fn a_child_out_of_place() {
    let content = elements("", "a", "")
        + &elements("<optional>", "b", "</optional>")
        + &elements("", "c", "");
    gives(
        &content,
        &[
            ("<r><a/> <c/></r>", &[]),
            ("<x/>", &["1:1 `x` is not allowed here: expected `r`"]),
            (
                "<r xmlns='urn:x'/>",
                &["1:1 `r` is in the namespace `urn:x`, but must be in no namespace"],
            ),
            ("<r><a/></r>", &["1:1 `r` is incomplete: expected `b` or `c`"]),
            ("<r><a/><x/></r>", &["1:8 `x` is not allowed here: expected `b` or `c`"]),
            ("<r><x/><a/><c/></r>", &["1:4 `x` is not allowed here: expected `a`"]),
            ("<r><b/><c/></r>", &["1:4 `b` is not allowed here: expected `a`"]),
            ("<r><a/><c/><c/></r>", &["1:12 `c` is not allowed here: expected the end of `r`"]),
            ("<r><a><b/></a><c/></r>", &["1:7 `a` must be empty, but holds `b`"]),
            (
                "<r><a/>\u{A0}<c/></r>",
                &["1:1 `r` may hold only elements, but has the text \"\u{A0}\""],
            ),
            (
                "<r><c>x</c></r>",
                &[
                    "1:4 `c` is not allowed here: expected `a`",
                    "1:4 `c` must be empty, but holds the text \"x\"",
                ],
            ),
        ],
    );
    gives(
        &(elements("", "title", "") + "<text/>"),
        &[(
            "<r>x<!-- -->y<title/>z</r>",
            &["1:1 `r` has the text \"x\" where none is allowed: expected `title`"],
        )],
    );
    gives(
        "<element><anyName><except><nsName ns=''/></except></anyName><empty/></element>",
        &[
            ("<r><a xmlns='urn:a'/></r>", &[]),
            (
                "<r><a/></r>",
                &[
                    "1:4 `a` is not allowed here: expected any element (but not an element in no namespace)",
                ],
            ),
        ],
    );
}

#[test]
fn attributes() {
    let content = "<attribute name='unit'><choice><value>kg</value><value>g</value></choice></attribute>\
        <choice><attribute name='net'/><attribute name='gross'/></choice>\
        <optional><attribute name='flag'><empty/></attribute></optional>";
    gives(
        content,
        &[
            ("<r net='' unit=' g ' flag=''/>", &[]),
            (
                "<r/>",
                &[
                    "1:1 `r` lacks the required attribute `unit`",
                    "1:1 `r` lacks the required attribute `net` or `gross`",
                ],
            ),
            (
                "<r Unit='g' net='1'/>",
                &["1:4 the attribute `Unit` is not allowed on `r`: expected `unit`"],
            ),
            (
                "<r gross='1' net='1' unit='g'/>",
                &["1:14 the attribute `net` is not allowed on `r`: expected `flag`"],
            ),
            (
                "<r unit='t' net='1' flag='x'/>",
                &[
                    "1:4 the attribute `unit` of `r` is \"t\", but must be \"kg\" or \"g\"",
                    "1:21 the attribute `flag` of `r` is \"x\", but must be empty",
                ],
            ),
        ],
    );
}

#[test]
fn values() {
    let amount = "<data type='decimal'><param name='maxExclusive'>0.30000000000000000001</param>\
        <except><value type='integer'>0</value></except></data>";
    gives(
        &format!("<choice>{amount}<value>none</value></choice>"),
        &[
            ("<r> 0.<!-- -->3 </r>", &[]),
            (
                "<r/>",
                &["1:1 `r` is empty, but must be a decimal number such as 12.5, or be \"none\""],
            ),
            (
                "<r>1</r>",
                &["1:1 `r` is \"1\", but must be less than 0.30000000000000000001, or be \"none\""],
            ),
            (
                "<r>+00</r>",
                &[
                    "1:1 `r` is \"+00\", but must be \"none\", or must be something else: the schema rules that value out",
                ],
            ),
            ("<r>0.1<a/></r>", &["1:7 `a` is not allowed here: `r` may hold only text"]),
        ],
    );
    gives(
        r"<data type='string'><param name='pattern'>[a-z-[aeiou]]+</param></data>",
        &[
            ("<r>xyz</r>", &[]),
            ("<r>xe</r>", &["1:1 `r` is \"xe\", but must match the pattern `[a-z-[aeiou]]+`"]),
            ("<r>x </r>", &["1:1 `r` is \"x \", but must match the pattern `[a-z-[aeiou]]+`"]),
        ],
    );
    gives(
        "<list><data type='int'/><data type='date'/></list>",
        &[
            ("<r>1\n2024-02-29</r>", &[]),
            ("<r>1</r>", &["1:1 `r` is \"1\", but must have more items"]),
            ("<r>x</r>", &["1:1 `r` is \"x\", but its item \"x\" must be a whole number"]),
            (
                "<r>1 2024-02-29 3</r>",
                &["1:1 `r` is \"1 2024-02-29 3\", but must end before its item \"3\""],
            ),
        ],
    );
}

#[test]
fn ids_differ_and_references_find_them() {
    let attribute = |name, kind| {
        format!("<optional><attribute name='{name}'><data type='{kind}'/></attribute></optional>")
    };
    let content = format!(
        "<oneOrMore><element name='a'>{}{}</element></oneOrMore>",
        attribute("id", "ID"),
        attribute("to", "IDREFS")
    );
    gives(
        &content,
        &[
            ("<r><a to='x y'/><a id='x'/><a id='y'/></r>", &[]),
            (
                "<r><a id='x'/><a id='x'/></r>",
                &[
                    "1:18 the attribute `id` of `a` is \"x\", but the attribute `id` of `a` on line 1 already has that ID",
                ],
            ),
            (
                "<r><a to='x'/></r>",
                &["1:7 the attribute `to` of `a` refers to \"x\", but no element has that ID"],
            ),
            (
                "<r><a to='x'/><b id='x'/></r>",
                &["1:15 `b` is not allowed here: expected `a` or the end of `r`"],
            ),
        ],
    );
}

#[test]
fn the_content_of_one_element_decides_what_may_follow() {
    let branch = |value, next| {
        format!(
            "<group><element name='kind'><value>{value}</value></element>{}</group>",
            elements("", next, "")
        )
    };
    gives(
        &format!("<choice>{}{}</choice>", branch("card", "number"), branch("bank", "iban")),
        &[
            ("<r><kind>bank</kind><iban/></r>", &[]),
            (
                "<r><kind>card</kind><iban/></r>",
                &["1:21 `iban` is not allowed here: expected `number`"],
            ),
            (
                "<r><kind>cash</kind><iban/></r>",
                &["1:4 `kind` is \"cash\", but must be \"card\" or \"bank\""],
            ),
        ],
    );
}

#[test]
fn every_value_can_be_hidden() {
    let checker = load_one(
        "<element name='r'><attribute name='n'><list><data type='int'/></list></attribute>\
         <element name='a'><empty/></element><element name='b'><data type='int'/></element>\
         <element name='c'><element name='d'><empty/></element><text/></element></element>",
    );
    for list in ["secret", "1 secret"] {
        let document =
            format!("<r n='{list}'>secret<a>secret</a><b>secret</b><c>secret<d/></c></r>");
        let found = checker.as_ref().unwrap().findings(&document, true).unwrap();
        assert_eq!(found.len(), 5, "{found:#?}");
        assert!(
            found.iter().all(|it| it.contains("[hidden]") && !it.contains("secret")),
            "{found:#?}"
        );
    }
}

//! What the language server offers in half-typed rules.

use super::client::{Editor, short};

fn labels(editor: &mut Editor, marked: &str) -> Vec<String> {
    let offers = editor.ask_at("completion", marked);
    let offers = offers.as_array().into_iter().flatten();
    offers.map(|it| it["label"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn keywords_functions_and_the_names_in_scope_are_offered() {
    let mut editor = Editor::new();
    for (marked, offered, withheld) in [
        ("CH‸", "CHECK FORALL round", ""),
        ("a = 1 IF a > 0 { b = 2 } IF a > 1 { c = 3 CHECK ‸\n d = 4 } e = 5", "a c", "b d e"),
        ("FORALL x IN #/a# { y = round(abs(‸", "x", "y"),
        ("CHECK sum(l‸ FOR line IN #/a#) > 0", "line", ""),
        ("DEFINITION f(p) { RETURN ‸ } DEFINITION g(q) { RETURN q }", "p f g", "q"),
        ("USE checksum CHECK checksum.‸", "checksum.iban", "checksum._compact digits"),
        ("a = 1 CHECK a > 0 OTHERWISE \"it's # {‸", "a", ""),
        ("a = 1 CHECK #/b[c = $‸", "a", "CHECK round"),
        ("a = 1 CHECK #for $v in /b return let $w := 1 return $‸", "a v w", "count"),
        ("CHECK #for $v in /b[$‸] return $v# > 0", "", "v"),
        ("FORALL x IN #/a# { FORALL y IN ‸ {} }", "x", "y"),
        ("DEFINITION f(p) { RETURN p } CHECK #/a[norm‸", "normalize-space matches f", "sin CHECK"),
        ("USE ‸", "geo", "CHECK"),
        ("RULE R-1 \"\" {} RULE R-2 \"\" {} EXAMPLE \"\" FAILS R-1, R-‸", "R-2", "CHECK"),
        ("RULE R-1 \"\" {} PHASE p = ‸", "R-1", "CHECK"),
        ("EXAMPLE \"\" PASSES { <a>\" #</a> } ‸", "CHECK", ""),
    ] {
        let labels = labels(&mut editor, marked);
        let has = |label: &str| labels.iter().any(|it| it == label);
        assert!(offered.split_whitespace().all(has), "{marked}: {labels:?}");
        assert!(!withheld.split_whitespace().any(has), "{marked}: {labels:?}");
    }
}

#[test]
fn nothing_is_offered_in_prose_numbers_or_xml() {
    let mut editor = Editor::new();
    for marked in [
        "// a‸",
        "TITLE \"a‸\"",
        "CHECK TRUE OTHERWISE \"{{a‸",
        "CHECK #/a[b = 'c‸",
        "CHECK #/a#‸",
        "CHECK 1.‸",
        "EXAMPLE \"\" PASSES { <a>‸</a> }",
    ] {
        assert_eq!(labels(&mut editor, marked), [""; 0], "{marked}");
    }
}

#[test]
fn an_offer_replaces_the_whole_of_what_was_typed() {
    let offers = Editor::new().ask_at("completion", "USE geo CHECK 1-geo.di‸");
    assert_eq!(short(&offers[0]["textEdit"]["range"]), "0:16-0:22");
}

#[test]
fn the_schema_says_what_can_come_next_in_a_half_typed_path() {
    let mut editor = Editor::new();
    let dtd = "<!ELEMENT shop (book*)> <!ELEMENT book (title, net-price)> \
        <!ATTLIST book isbn CDATA #REQUIRED> <!ELEMENT title (#PCDATA)> <!ELEMENT net-price (#PCDATA)>";
    editor.fixture.write("shop.dtd", dtd);
    let path_functions = labels(&mut editor, "CHECK #‸");
    let in_book = "@isbn net-price title";
    for (marked, expected, may_call) in [
        ("CHECK #/shop/‸", "book", false),
        ("CHECK #/shop/b‸ook/title# == 1", "book", false),
        ("CHECK #/shop/book/@‸#", "isbn", false),
        ("CHECK count(#/shop/book[not(net-‸\nCHECK #/shop# > 1", in_book, true),
        ("FORALL b IN #/shop/book# {\n CHECK b#‸\n CHECK b#title# > 1 }", in_book, true),
        ("FORALL b IN #/shop/book# EXCEPTFIRST { CHECK 1 < PREV b#t‸", in_book, true),
        ("FORALL b IN #/shop/book# { CHECK TRUE OTHERWISE \"of {b#‸", in_book, true),
        ("all = #/shop/book# CHECK sum(b#n‸ FOR b IN all) > 1", in_book, true),
        ("CHECK sum(b#‸ FOR b IN #/shop/book#) > 1", in_book, true),
        ("CHECK #/shop/book/title/‸", "", false),
    ] {
        let mut labels = labels(&mut editor, &format!("SCHEMA \"shop.dtd\"\n{marked}"));
        if may_call {
            let functions = labels.split_off(expected.split(' ').count());
            assert_eq!(functions, path_functions, "{marked}");
        }
        labels.sort();
        assert_eq!(labels.join(" "), expected, "{marked}");
    }
}

#[test]
fn a_function_of_paths_is_offered_with_the_wording_of_each_form() {
    let offers = Editor::new().ask_at("completion", "CHECK #subs‸");
    let offer = offers.as_array().unwrap().iter().find(|it| it["label"] == "substring").unwrap();
    let text = offer["documentation"]["value"].as_str().unwrap();
    assert!(text.starts_with("`substring(a, b)`: the part of `a` from position `b` on"), "{text}");
    assert!(text.contains("`substring(a, b, c)`"), "{text}");
}

#[test]
fn elements_are_offered_with_the_prefix_that_the_rules_declare() {
    let rules = "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:s'>\
        <element name='shop'/></schema> NAMESPACE s = \"urn:s\"\nCHECK #/s:‸";
    let offers = Editor::new().ask_at("completion", rules);
    assert_eq!(offers[0]["label"], "s:shop");
    assert_eq!(short(&offers[0]["textEdit"]["range"]), "1:8-1:10");
}

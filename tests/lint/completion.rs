//! The names that may follow a path, for an editor.

use checkxml_core::lint::{NextName, next_names};
use checkxml_core::source::Span;

/// At the `^` in `rules`, which are unfinished apart from that path.
fn at_caret(rules: &str) -> Vec<NextName> {
    let start = rules.find('^').unwrap();
    let analysis = super::of_text(&rules.replace('^', "_"));
    next_names((&analysis).into(), Span { file: 0, start, end: start })
}

fn in_shop(rules: &str) -> Vec<NextName> {
    at_caret(&format!("SCHEMA \"shop.xsd\" NAMESPACE s = \"urn:shop\"\n{rules}"))
}

fn written(names: &[NextName]) -> String {
    let written = |it: &NextName| format!("{}{}", if it.is_attribute { "@" } else { "" }, it.name);
    names.iter().map(written).collect::<Vec<_>>().join(" ")
}

#[test]
fn names_follow_from_the_root_a_name_an_item_a_parameter_and_a_predicate() {
    let line = "@code s:discount s:name s:price s:quantity s:size s:weight";
    for (rules, expected) in [
        ("CHECK #/^#", "s:card s:cash s:order"),
        ("CHECK #/s:order/s:customer/s:na^#", "s:name s:staff @vat"),
        ("CHECK #/s:order/@^#", "@priority @status"),
        ("CHECK #count(/s:order/s:line[s:name = ']' and ^])#", line),
        ("CHECK #/s:order/s:line/s:name/ancestor::^#", "s:line s:order"),
        ("CHECK #/s:order/s:nothing/^#", ""),
        ("CHECK #/s:order[. = '^']#", ""),
        ("o = #/s:order#\nCHECK o#s:delivery/^#", "s:days s:fee s:voucher"),
        ("FORALL l IN #/s:order/s:line# {\nCHECK l#^#", line),
        ("CHECK f(#//s:line#)\nDEFINITION f(l) { RETURN l#s:^#", line),
        ("CHECK #some $l in /s:order/s:line satisfies $l/^#", line),
        ("CHECK unknown#^#", ""),
    ] {
        assert_eq!(written(&in_shop(rules)), expected, "{rules}");
    }
}

#[test]
fn a_name_comes_with_how_often_it_occurs_and_its_limits() {
    let names = in_shop("CHECK #/s:order/s:line/^#");
    let quantity = names.iter().find(|it| it.name == "s:quantity").unwrap();
    assert_eq!(quantity.detail, "exactly once; a whole number, at least 1 and at most 99");
}

#[test]
fn a_relax_ng_schema_offers_the_names_of_every_branch() {
    let names = at_caret("SCHEMA \"payments.rng\"\nCHECK #/batch/payment/^#");
    assert_eq!(written(&names), "amount @by count iban number size");
    assert_eq!(names[2].detail, "exactly once; a whole number, at least 1 and at most 9");
    assert_eq!(names[3].detail, "at most once");
}

//! The names that may follow a path, for an editor.

use checkxml::lint::{NextName, next_names};
use checkxml::source::Span;

/// At the end of unfinished rules.
fn after(rules: &str, start: Option<&str>, path: &str) -> Vec<NextName> {
    let rules = format!("SCHEMA \"shop.xsd\" NAMESPACE s = \"urn:shop\"\n{rules}");
    let place = Span { file: 0, start: rules.len(), end: rules.len() };
    next_names(
        &super::of_text(&format!("{rules}{}#{path}", start.unwrap_or(""))),
        place,
        start,
        path,
    )
}

fn written(names: &[NextName]) -> String {
    let written = |it: &NextName| format!("{}{}", if it.is_attribute { "@" } else { "" }, it.name);
    names.iter().map(written).collect::<Vec<_>>().join(" ")
}

#[test]
fn names_follow_from_the_root_a_name_an_item_a_parameter_and_a_predicate() {
    let line = "@code s:discount s:name s:price s:quantity s:size s:weight";
    for (rules, start, path, expected) in [
        ("CHECK ", None, "/", "s:card s:cash s:order"),
        ("CHECK ", None, "/s:order/s:customer/s:na", "s:name s:staff @vat"),
        ("CHECK ", None, "/s:order/@", "@priority @status"),
        ("CHECK ", None, "count(/s:order/s:line[s:name = ']' and ", line),
        ("CHECK ", None, "/s:order/s:line/s:name/ancestor::", "s:line s:order"),
        ("CHECK ", None, "/s:order/s:nothing/", ""),
        ("CHECK ", None, "/s:order[. = '", ""),
        ("o = #/s:order#\nCHECK ", Some("o"), "s:delivery/", "s:days s:fee s:voucher"),
        ("FORALL l IN #/s:order/s:line# {\nCHECK ", Some("l"), "", line),
        ("CHECK f(#//s:line#)\nDEFINITION f(l) { RETURN ", Some("l"), "s:", line),
        ("CHECK ", Some("unknown"), "", ""),
    ] {
        assert_eq!(written(&after(rules, start, path)), expected, "{rules}{path}");
    }
}

#[test]
fn a_name_comes_with_how_often_it_occurs_and_its_limits() {
    let names = after("CHECK ", None, "/s:order/s:line/");
    let quantity = names.iter().find(|it| it.name == "s:quantity").unwrap();
    assert_eq!(quantity.detail, "exactly once; a whole number, at least 1 and at most 99");
}

#[test]
fn a_relax_ng_schema_offers_the_names_of_every_branch() {
    let (rules, path) = ("SCHEMA \"payments.rng\"\nCHECK ", "/batch/payment/");
    let place = Span { file: 0, start: rules.len(), end: rules.len() };
    let names = next_names(&super::of_text(&format!("{rules}#{path}")), place, None, path);
    assert_eq!(written(&names), "amount @by count iban number size");
    assert_eq!(names[2].detail, "exactly once; a whole number, at least 1 and at most 9");
    assert_eq!(names[3].detail, "at most once");
}

//! Schemas and documents that are large, deep or ambiguous. Backtracking would never end here.

use super::{checker, elements, faults, load, load_one, schema};

/// `d0` is the element `a`, and each further definition is `step` with `@` for the one before.
fn chain(length: usize, step: &str) -> String {
    let define = |n| {
        let body = step.replace('@', &format!("<ref name='d{}'/>", n - 1));
        format!("<define name='d{n}'>{body}</define>")
    };
    format!(
        "<grammar><start><element name='r'><ref name='d{length}'/></element></start>\
         <define name='d0'>{}</define>{}</grammar>",
        elements("", "a", ""),
        (1..=length).map(define).collect::<String>()
    )
}

#[test]
fn a_deep_document_is_not_read_twice_for_each_doubt() {
    let twin = |name| {
        format!(
            "<element name='r'><optional><ref name='r'/></optional>{}</element>",
            elements("<optional>", name, "</optional>")
        )
    };
    let checker = load_one(&format!(
        "<grammar><start><ref name='r'/></start><define name='r'><choice>{}{}</choice></define></grammar>",
        twin("a"),
        twin("b")
    ))
    .unwrap();
    let nested = |core| format!("{}{core}{}", "<r>".repeat(1023), "</r>".repeat(1023));
    assert_eq!(faults(&checker, &nested("<b/>")), [""; 0]);
    assert_eq!(faults(&checker, &nested("<c/>")).len(), 1);
}

#[test]
fn a_deep_schema_works_or_is_refused() {
    let checker = load_one(&chain(1000, "<oneOrMore>@</oneOrMore>")).unwrap();
    assert_eq!(faults(&checker, "<r><a/><a/><a/></r>"), [""; 0]);
    assert!(load_one(&chain(5_000, "@")).is_ok());
    let error = load_one(&chain(5_000, "<oneOrMore>@</oneOrMore>")).err().unwrap().remove(0);
    assert_eq!(error.message, "patterns are nested more than 1024 deep here");
}

#[test]
fn definitions_that_double_are_not_written_out() {
    let checker = load_one(&chain(60, "<optional>@</optional><optional>@</optional>")).unwrap();
    assert_eq!(faults(&checker, "<r><a/><a/></r>"), [""; 0]);
    assert_eq!(faults(&checker, "<r><b/></r>").len(), 1);
}

#[test]
fn files_that_double_are_refused() {
    let file = |n: usize| {
        let next = format!("<externalRef href='{}.rng'/>", n + 1);
        let body = if n < 40 { next.repeat(2) } else { "<empty/>".into() };
        (format!("{n}.rng"), schema(&format!("<element name='r'>{body}</element>")))
    };
    let error = load(&Vec::from_iter((0..=40).map(file))).err().unwrap().remove(0);
    assert!(error.message.contains("more than 10000 files"), "{error:?}");
}

#[test]
fn a_wide_interleave_takes_any_order_and_many_faults() {
    let mut names = Vec::from_iter((0..200).map(|n| format!("e{n}")));
    let checker =
        checker(&format!("<interleave>{}</interleave>", elements("", &names.join(" "), "")));
    fastrand::Rng::with_seed(1).shuffle(&mut names);
    let document = |between| {
        format!("<r>{}</r>", String::from_iter(names.iter().map(|it| format!("<{it}/>{between}"))))
    };
    assert_eq!(faults(&checker, &document("")), [""; 0]);
    assert_eq!(faults(&checker, &document("<x/>")).len(), 200);
}

#[test]
fn a_schema_with_ever_more_readings_is_given_up_with_a_finding() {
    // Each part counts its elements modulo three, and the whole may start again at any point.
    let part = |n| {
        let element = elements("", &format!("e{n}"), "");
        format!(
            "<group><zeroOrMore>{}</zeroOrMore>{}</group>",
            element.repeat(3),
            format!("<optional>{element}</optional>").repeat(2)
        )
    };
    let parts = String::from_iter((0..24).map(part));
    let checker = checker(&format!("<oneOrMore><interleave>{parts}</interleave></oneOrMore>"));
    let mut random = fastrand::Rng::with_seed(1);
    let children = String::from_iter((0..5_000).map(|_| format!("<e{}/>", random.u8(0..24))));
    let found = faults(&checker, &format!("<r>{children}</r>"));
    assert!(found.len() == 1 && found[0].contains("too many ways"), "{found:?}");
}

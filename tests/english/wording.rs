//! The words for each construct. In `wording.txt`, the lines after `>` are rules, and those below
//! are their English. `INSTA_UPDATE=always` writes the real English there.

use std::fs;

use checkxml_core::catalogue::Form;
use checkxml_core::driver;
use checkxml_core::hir::{Binding, Item, StatementKind};
use checkxml_core::review::English;

use super::{english, outline};
use crate::examples::is_updating;
use crate::fixture::workspace;

#[test]
fn each_construct_has_its_words() {
    let path = workspace().join("tests/english/wording.txt");
    let expected = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let case = |case: &str| {
        let quoted: Vec<&str> = case.lines().filter(|line| line.starts_with("> ")).collect();
        let rules: Vec<&str> = quoted.iter().map(|line| &line[2..]).collect();
        format!("{}\n{}", quoted.join("\n"), english(&rules.join("\n")))
    };
    let real: Vec<String> = expected.split("\n\n").map(case).collect();
    if is_updating() {
        return fs::write(path, real.join("\n")).unwrap();
    }
    for (real, expected) in real.iter().zip(expected.split("\n\n")) {
        assert_eq!(real.trim_end(), expected.trim_end());
    }
}

#[test]
fn every_built_in_function_has_words() {
    for function in
        checkxml_core::catalogue::functions().iter().filter(|it| !it.parameters.is_empty())
    {
        if function.parameters[0].0 == "file" {
            continue;
        }
        let arguments: Vec<String> =
            function.parameters.iter().map(|(name, _)| format!("#/r/my{name}#")).collect();
        let words = english(&format!("v = {}({})", function.name, arguments.join(", ")));
        for (name, _) in function.parameters {
            assert!(words.contains(&format!("my{name}")), "{words}");
        }
        assert!(!words.contains(['{', '`']), "{words}");
    }
}

#[test]
fn every_function_of_paths_has_words() {
    for function in checkxml_core::catalogue::path_functions() {
        // These take the name of a file.
        if matches!(function.form, Form::Document | Form::Available) {
            continue;
        }
        let arguments = vec!["/r/gadget"; function.parameters.len()].join(", ");
        let words = english(&format!("XPATH 2 v = #{}({arguments})#", function.name));
        assert_eq!(words.matches("gadget").count(), function.parameters.len(), "{words}");
        assert!(!words.contains(['{', '`']), "{words}");
    }
}

#[test]
fn a_part_of_faulty_rules_is_worded_and_the_fault_is_shown_as_code() {
    let rules = "netPrice = #/order/price# * unknown(2)";
    let analysis = driver::analyse("rules.chk".as_ref(), &|_| Ok(rules.into()));
    let [Item::Statement(statement)] = analysis.hir.modules[0].items.as_slice() else { panic!() };
    let StatementKind::Let(Binding { name, value }) = &statement.kind else { panic!() };
    let english = English::new(&analysis);
    let product = "price of the document's order × the result of the code `unknown(2)`.\n";
    assert_eq!(outline(&english.expression(value), 0), format!("The {product}"));
    assert_eq!(outline(&english.declaration(*name), 0), format!("[net price] is the {product}"));
}

#[test]
fn deep_rules_give_english_in_proportion() {
    let nested = |open: &str, inner: &str, close: &str| open.repeat(30) + inner + &close.repeat(30);
    for condition in [
        nested("NOT (TRUE AND (FALSE OR ", "TRUE", "))"),
        nested("TRUE == (", "TRUE", ") == TRUE"),
        format!("EXISTS {}", nested("first(", "#/a#", ")#b | c/d#")),
        format!("EXISTS #{}#", nested("a[b or c and ", "d", "]")),
    ] {
        let length = english(&format!("CHECK {condition}")).len();
        assert!(length < 100 * condition.len(), "{length} letters for {condition}");
    }
}

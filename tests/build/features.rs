//! A validator compiles only the parts of the runtime that its rules use.

use toml_edit::DocumentMut;

use super::orders;
use crate::fixture::{Answer, Fixture, succeed, workspace};

#[test]
fn a_crate_asks_for_the_features_that_its_rules_use() {
    let fixture = Fixture::new();
    fixture.write("a.dtd", "<!ELEMENT a EMPTY>");
    fixture.write(
        "a.rng",
        "<element name='a' xmlns='http://relaxng.org/ns/structure/1.0'><empty/></element>",
    );
    fixture.write(
        "a.xsd",
        "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='a'/></schema>",
    );
    for (rules, expected) in [
        ("FORALL ids IN #/a# { dtd = ids#@xsd#\nCHECK dtd == \"ids::keys\" }", "cli"),
        ("USE ids\nUSE dtd\nCHECK EXISTS #/a#", "cli"),
        ("USE ids\nCHECK count(ids.dangling()) == 0", "cli ids"),
        ("USE dtd\nCHECK dtd.satisfiable()", "cli dtd-analysis"),
        ("CHECK evaluate(#/a#, #/a/@test#)", "cli sxd"),
        ("CHECK #/a# MATCHES \"a+\"", "cli regex"),
        ("CHECK #map { 1: /a }?1#", "cli xpath3"),
        ("CHECK #regexp:test(/a, 'a')#", "cli regex xpath3"),
        ("SCHEMA \"a.dtd\"", "cli dtd-validation"),
        ("SCHEMA \"a.rng\"", "cli relax-ng"),
        ("SCHEMA \"a.xsd\"", "cli xsd"),
    ] {
        fixture.write("rules.chk", rules);
        succeed(&mut fixture.checkxml("build rules.chk --emit-crate out"));
        let manifest: DocumentMut = fixture.read("out/Cargo.toml").parse().unwrap();
        let runtime = &manifest["dependencies"]["checkxml-runtime"];
        let features = runtime["features"].as_array().unwrap().iter().filter_map(|it| it.as_str());
        assert_eq!(Vec::from_iter(features).join(" "), expected, "{rules}");
        assert_eq!(runtime["default-features"].as_bool(), Some(false));
    }
}

#[test]
fn the_smallest_validator_keeps_every_flag() {
    let fixture = orders();
    fixture.write("order.dtd", "<!ELEMENT order EMPTY><!ENTITY many '15'>");
    fixture
        .write("a.xml", "<!DOCTYPE order SYSTEM 'order.dtd'><order><count>&many;</count></order>");
    succeed(&mut fixture.checkxml("build ten.chk -o ten"));
    for (flags, expected) in [
        ("a.xml", "error[malformed]"),
        ("a.xml --load-dtd", "is 15"),
        ("a.xml --load-dtd --check-doctype", "error[schema]"),
        ("15.xml --engine sxd", "is 15"),
    ] {
        let built = Answer::of(fixture.command(fixture.path("ten")).args(flags.split(' ')));
        assert!(built.out.contains(expected), "{flags}: {built:?}");
        assert_eq!(built.out, fixture.run(&format!("check ten.chk {flags}")).out);
    }
}

#[test]
#[ignore = "slow: checks the runtime once for each of its features"]
fn the_runtime_compiles_with_each_feature_alone_and_with_none() {
    let manifest = workspace().join("runtime/Cargo.toml");
    let parsed: DocumentMut = std::fs::read_to_string(&manifest).unwrap().parse().unwrap();
    let features = parsed["features"].as_table().unwrap().iter().map(|(name, _)| name);
    for feature in features.chain([""]) {
        let fixture = Fixture::new();
        let mut cargo = fixture.cargo();
        cargo.args(["check", "--no-default-features", "--features", feature, "--manifest-path"]);
        let log = succeed(cargo.arg(&manifest)).err;
        assert!(!log.contains("warning"), "{feature}: {log}");
    }
}

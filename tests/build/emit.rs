//! `checkxml build --emit-crate`, and what users do with the crate.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::orders;
use crate::fixture::{Answer, Fixture, cache, refusal, succeed};

const MANIFEST: &str = r#"
[package]
name = "program"
edition = "2024"

[dependencies]
ten = { path = "rules/ten" }
up-to-twenty = { path = "../up-to-twenty" }

[workspace]
"#;

const PROGRAM: &str = r#"
fn main() -> Result<(), String> {
    let document = b"<order><count>15</count></order>";
    let strict: ten::Report = ten::validator()?.validate(document);
    let lax: up_to_twenty::Validator = up_to_twenty::validator()?;
    let kinds: Vec<_> = strict.findings.iter().map(|found| found.kind == ten::Kind::Check).collect();
    println!("{} {kinds:?} {}", strict.is_valid(), lax.validate(document).is_valid());
    Ok(())
}
"#;

#[test]
fn two_crates_live_in_one_program_inside_and_outside_its_workspace() {
    let fixture = orders();
    succeed(&mut emit(&fixture, "ten.chk", "program/rules/ten"));
    succeed(&mut emit(&fixture, "twenty.chk", "up-to-twenty"));
    fixture.write("program/Cargo.toml", MANIFEST);
    fixture.write("program/src/main.rs", PROGRAM);
    // Starting from these versions lets cargo reuse the libraries in the cache.
    fixture.write("program/Cargo.lock", fixture.read("up-to-twenty/Cargo.lock"));
    let output = succeed(cargo(&fixture, "program").arg("run"));
    assert_eq!(output.out.trim(), "false [true] true");
    assert!(!output.err.contains("warning"), "{}", output.err);
}

#[test]
fn a_crate_has_an_exact_lock_file_and_a_binary_named_after_its_folder() {
    let fixture = orders();
    fixture.write("digits.chk", "CHECK #/order/count# MATCHES \"[0-9]+\"");
    succeed(&mut emit(&fixture, "digits.chk", "digits"));
    succeed(cargo(&fixture, "digits").args(["tree", "--locked"]));
    succeed(&mut emit(&fixture, "ten.chk", "Order Rules"));
    let mut run = cargo(&fixture, "Order Rules");
    let answer = Answer::of(run.args(["run", "--locked", "--bin", "order-rules", "../15.xml"]));
    assert!(answer.code == 1 && answer.out.contains("15.xml"), "{answer:?}");
}

#[test]
fn the_same_rules_give_the_same_bytes_even_over_an_older_crate() {
    let (first, second) = (orders(), orders());
    succeed(&mut emit(&first, "ten.chk", "out"));
    succeed(&mut emit(&second, "twenty.chk", "out"));
    assert!(contents(&first.path("out")) != contents(&second.path("out")));
    succeed(&mut emit(&second, "ten.chk", "out"));
    assert!(contents(&first.path("out")) == contents(&second.path("out")));
}

#[test]
fn a_crate_whose_runtime_had_no_core_is_replaced_without_a_trace() {
    let fixture = orders();
    let old = ["Cargo.toml", "runtime/Cargo.toml", "runtime/src/validator/mod.rs", "src/rules.rs"];
    for path in old {
        fixture.write(&format!("old/out/{path}"), "from an earlier version");
    }
    fixture.write("old/out/.checkxml-files", old.join("\n"));
    succeed(&mut emit(&fixture, "ten.chk", "old/out"));
    succeed(&mut emit(&fixture, "ten.chk", "new/out"));
    assert!(contents(&fixture.path("old")) == contents(&fixture.path("new")));
    assert!(!fixture.path("old/out/runtime/src/validator").exists());
}

#[test]
fn what_checkxml_did_not_write_is_left_alone() {
    let fixture = orders();
    fixture.write("mine/Cargo.toml", "mine");
    let before = contents(&fixture.path(""));
    for folder in ["mine", ".", "5.xml"] {
        let message = refusal(&mut emit(&fixture, "ten.chk", folder));
        assert!(message.contains("name a new or empty folder"), "{message}");
    }
    assert!(contents(&fixture.path("")) == before);
}

fn emit(fixture: &Fixture, rules: &str, folder: &str) -> Command {
    let mut command = fixture.checkxml("build");
    command.args([rules, "--emit-crate", folder]);
    command
}

/// Cargo in `folder`, set as `checkxml build` sets it, so that the two share compiled libraries.
fn cargo(fixture: &Fixture, folder: &str) -> Command {
    let mut command = fixture.command("cargo");
    command
        .current_dir(fixture.path(folder))
        .env("CARGO_TARGET_DIR", cache().join("checkxml-target"))
        .env("CARGO_INCREMENTAL", "0")
        .env("CARGO_PROFILE_DEV_DEBUG", "false");
    command
}

fn contents(root: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let (mut files, mut pending) = (BTreeMap::new(), vec![PathBuf::new()]);
    while let Some(path) = pending.pop() {
        if let Ok(entries) = fs::read_dir(root.join(&path)) {
            pending.extend(entries.map(|entry| path.join(entry.expect("an entry").file_name())));
        } else {
            files.insert(path.clone(), fs::read(root.join(path)).expect("a readable file"));
        }
    }
    files
}

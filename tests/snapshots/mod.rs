//! Snapshots of generated Rust and of diagnostics. A new test is a new file in `generated/` or
//! `diagnostics/`; `INSTA_UPDATE=always` writes the `.snap` beside it.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::process::Command;

use crate::examples::files;
use crate::fixture::{Answer, CHECKXML, Fixture, succeed, workspace};

#[test]
fn generated_rust() {
    assert_all(inputs("generated").into_iter().map(|input| {
        let fixture = Fixture::new();
        succeed(fixture.checkxml("build --emit-crate rules").arg(&input));
        (input.with_extension("snap"), fixture.read("rules/src/rules.rs"))
    }));
}

#[test]
fn diagnostics() {
    assert_all(inputs("diagnostics").into_iter().map(|input| {
        let (mut lint, folder) = (Command::new(CHECKXML), input.parent().unwrap());
        lint.args(["lint", "--deny-warnings"]).arg(input.file_name().unwrap()).current_dir(folder);
        let (source, answer) = (fs::read_to_string(&input).unwrap(), Answer::of(&mut lint));
        let text = format!("{source}\n----- lint exits with {}\n\n{}", answer.code, answer.err);
        // An error in an XSD names its file by the full path.
        let text = text.replace(&format!("{}{MAIN_SEPARATOR}", folder.display()), "");
        (input.with_extension("snap"), text + &answer.out)
    }));
}

/// The rules and schemas of a folder. The files that they only name are in its subfolder `files`.
fn inputs(folder: &str) -> Vec<PathBuf> {
    let folder = workspace().join("tests/snapshots").join(folder);
    files(&folder, &["chk", "sch", "xsd", "dtd", "rng"])
}

/// Holds each text to the `.snap` file that comes with it, and shows every difference before failing.
pub fn assert_all(snapshots: impl IntoIterator<Item = (PathBuf, String)>) {
    let (mut seen, mut changed) = (Vec::new(), Vec::new());
    for (file, text) in snapshots {
        assert!(!seen.contains(&file), "two tests share {}", file.display());
        if catch_unwind(AssertUnwindSafe(|| assert_one(&file, &text))).is_err() {
            changed.push(file.clone());
        }
        seen.push(file);
    }
    assert!(!seen.is_empty(), "there is nothing to compare");
    assert!(changed.is_empty(), "if these are right, run with INSTA_UPDATE=always: {changed:#?}");
}

fn assert_one(file: &Path, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(file.parent().unwrap());
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(file.file_stem().unwrap().to_str().unwrap(), text));
}

//! One crate that holds the generated code of every case, so that the tests compile only once.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use checkxml_core::codegen::Generated;
use checkxml_core::{codegen, driver};

/// `None` if the rules have errors.
pub fn generate(rules: &Path) -> Option<Generated> {
    let analysis = driver::analyse(rules, &|path| fs::read(path));
    Some(codegen::generate(&analysis.program?, &analysis.sources))
}

pub struct Crate {
    binary: PathBuf,
}

impl Crate {
    pub fn build<'c>(cases: impl Iterator<Item = (&'c str, &'c Generated)>) -> Self {
        let (scratch, workspace) = (
            Path::new(env!("CARGO_TARGET_TMPDIR")),
            Path::new(env!("CARGO_MANIFEST_DIR")).join(".."),
        );
        let root = scratch.join("language");
        let (mut modules, mut arms) = (String::new(), String::new());
        for (name, generated) in cases {
            let module = name.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
            let folder = root.join("src").join(&module);
            write(&folder.join("rules.rs"), generated.source.as_bytes());
            generated.files.iter().for_each(|(file, bytes)| write(&folder.join(file), bytes));
            modules += &format!("mod {module} {{\n    include!(\"{module}/rules.rs\");\n}}\n");
            arms += &format!("        Ok({name:?}) => {module}::validator(),\n");
        }
        let main = MAIN.replace("MODULES", &modules).replace("ARMS", &arms);
        write(&root.join("src/main.rs"), main.as_bytes());
        let manifest = MANIFEST.replace("RUNTIME", &format!("{:?}", workspace.join("runtime")));
        write(&root.join("Cargo.toml"), manifest.as_bytes());
        fs::copy(workspace.join("Cargo.lock"), root.join("Cargo.lock")).expect("it can be copied");

        // In the workspace's own target folder, most of the libraries are compiled already.
        let target = scratch.join("..");
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["build", "--offline", "--quiet", "--target-dir"])
            .arg(&target)
            .current_dir(&root);
        let built = cargo.output().expect("cargo starts");
        assert!(built.status.success(), "in {root:?}:\n{}", String::from_utf8_lossy(&built.stderr));
        Self { binary: target.join("debug/language-cases") }
    }

    /// The validator of a case.
    pub fn command(&self, case: &str) -> Command {
        let mut command = Command::new(&self.binary);
        command.env("CASE", case);
        command
    }
}

const MANIFEST: &str = r#"[package]
name = "language-cases"
edition = "2024"

[dependencies]
checkxml-runtime = { path = RUNTIME, features = ["regex", "relax-ng", "xpath3"] }

[profile.dev]
debug = false
incremental = false

[workspace]
"#;

const MAIN: &str = r#"#![deny(warnings)]

MODULES
fn main() -> std::process::ExitCode {
    checkxml_runtime::cli::main(match std::env::var("CASE").as_deref() {
ARMS        _ => Err("CASE names no case".to_owned()),
    })
}
"#;

/// Leaves alone a file that is right, so that cargo does not compile it again.
fn write(path: &Path, bytes: &[u8]) {
    if fs::read(path).is_ok_and(|old| old == bytes) {
        return;
    }
    fs::create_dir_all(path.parent().expect("it is in a folder")).expect("it can be made");
    fs::write(path, bytes).expect("it can be written");
}

fn generate_text(rules: &str) -> Generated {
    let folder = tempfile::TempDir::new().expect("there is a place for temporary files");
    write(&folder.path().join("rules.chk"), rules.as_bytes());
    generate(&folder.path().join("rules.chk")).expect("the rules have no errors")
}

#[test]
fn the_code_is_the_same_each_time_and_in_any_folder() {
    let rules = include_str!("../../compiler/benches/peers/rules/speed.chk");
    let (first, second) = (generate_text(rules), generate_text(rules));
    assert_eq!((first.source, first.files), (second.source, second.files));
}

#[test]
fn a_check_stands_under_its_line_with_the_names_of_the_rules() {
    let rules =
        "FORALL orderLine IN #/a/b# {\n    netPrice = orderLine#c#\n    CHECK netPrice > 0\n}";
    let source = generate_text(rules).source;
    let lines: Vec<&str> = source.lines().map(str::trim).collect();
    let comment = lines.iter().position(|line| *line == "// rules.chk:3: CHECK netPrice > 0");
    assert!(comment.is_some_and(|line| lines[line + 1].starts_with("run.check(")), "{source}");
    assert!(source.contains("for order_line in") && source.contains("let net_price"), "{source}");
}

#[test]
fn only_what_is_reached_is_written_or_linked() {
    let definition = "DEFINITION isCode(x) { RETURN x MATCHES \"[A-Z]+\" }\n";
    let unused = generate_text(&format!("{definition}CHECK EXISTS #/a#"));
    assert!(unused.features.is_empty() && !unused.source.contains("is_code"), "{}", unused.source);
    assert_eq!(generate_text(&format!("{definition}CHECK isCode(#/a#)")).features, ["regex"]);
}

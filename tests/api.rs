//! The Rust API, and the examples of `docs/rust.md`.

use std::fs;

use checkxml::{Kind, Options};

use crate::fixture::{Answer, Fixture, succeed, workspace};

#[test]
fn one_validator_serves_many_threads() -> Result<(), checkxml::CompileError> {
    let validator = &checkxml::compile("PARAMETER most = 10\nCHECK #/n# <= most")?;
    let mut options = Options::default();
    options.parameters.push(("most".into(), "20".into()));
    let lax = &validator.with_options(options).expect("the parameter exists");
    std::thread::scope(|scope| {
        for thread in 0..8 {
            let (validator, most) = if thread % 2 == 0 { (validator, 10) } else { (lax, 20) };
            scope.spawn(move || {
                for n in 0..100 {
                    let report = validator.validate(format!("<n>{n}</n>").as_bytes());
                    assert_eq!(report.is_valid(), n <= most);
                    let shown = report.findings.first().map(|it| (it.kind, it.values[0].1.clone()));
                    assert_eq!(shown, (n > most).then(|| (Kind::Check, n.to_string())));
                }
            });
        }
    });
    Ok(())
}

#[test]
fn a_file_brings_what_it_names_and_a_text_can_name_nothing() {
    let fixture = Fixture::new();
    fixture.write("codes.txt", "A\nB\n");
    fixture.write("rules.chk", "CHECK #/code# IN lines(\"codes.txt\")");
    let validator = checkxml::compile_file(fixture.path("rules.chk")).expect("good rules");
    let text = format!("CHECK #/code# IN lines({:?})", fixture.path("codes.txt"));
    let error = checkxml::compile(&text).expect_err("a text reads no files");
    assert!(error.to_string().contains("compile_file"), "{error}");
    drop(fixture);
    assert!(validator.validate(b"<code>B</code>").is_valid());
    assert!(!validator.validate(b"<code>C</code>").is_valid());
    assert!(checkxml::compile("USE geo CHECK geo.distance(0, 0, 0, #/n#) > 1").is_ok());
}

#[test]
fn an_error_displays_what_lint_shows() {
    let fixture = Fixture::new();
    fixture.write("bad.chk", "CHECK one > 0\nCHECK two > 0");
    let error = checkxml::compile_file(fixture.path("bad.chk")).expect_err("bad rules").to_string();
    let lint = Answer::of(fixture.checkxml("lint").arg(fixture.path("bad.chk")));
    assert!(error.contains(":2:7") && lint.err.starts_with(&error), "{error}\n{}", lint.err);
}

#[test]
#[ignore = "slow: compiles checkxml again, as a build script's dependency"]
fn the_manuals_examples_run() {
    run_examples(&fs::read_to_string(workspace().join("docs/rust.md")).expect("the manual"));
}

/// Builds the package that a version of `docs/rust.md` shows, and runs its programs.
pub fn run_examples(manual: &str) {
    // Cargo takes every version for the same package, so two at once would mix their outputs.
    let turn = fs::File::create(concat!(env!("CARGO_TARGET_TMPDIR"), "/manual.lock")).unwrap();
    turn.lock().unwrap();
    let fixture = Fixture::new();
    // Each block of code follows a line that ends in its file's name.
    let pieces: Vec<&str> = manual.split("```").collect();
    for pair in pieces.chunks_exact(2) {
        if let Some(lead) = pair[0].trim_end().strip_suffix("`:") {
            let name = lead.rsplit('`').next().expect("a name");
            let (_, code) = pair[1].split_once('\n').expect("a language");
            fixture.write(name, code.replace("../checkxml", &workspace().to_string_lossy()));
        }
    }
    fs::copy(workspace().join("Cargo.lock"), fixture.path("Cargo.lock")).expect("our versions");
    succeed(&mut fixture.checkxml("build order.chk --emit-crate order-rules"));
    let run = |program| Answer::of(fixture.cargo().args(["run", "--quiet", "--bin", program]));
    for program in ["run_time", "build_script", "emitted"] {
        let answer = run(program);
        assert_eq!((answer.code, answer.err.as_str()), (0, ""), "{program}");
        assert!(!answer.out.is_empty() && manual.contains(&answer.out), "{}", answer.out);
    }

    fixture.write("currencies.txt", "GBP\n");
    assert_eq!(run("build_script").out, "valid: true\n");
    fixture.write("order.chk", "CHECK pirce > 0");
    let answer = run("build_script");
    assert!(answer.code != 0 && answer.err.contains("order.chk:1:7"), "{}", answer.err);
}

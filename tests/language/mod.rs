//! The language, tried by the files in `cases/`, through the interpreter and through generated code.
//!
//! A case starts with a description. Each line `--- NAME` then starts a file, the first of which is
//! the rules. Each line `--- $ ARGUMENTS` runs `checkxml check RULES ARGUMENTS`. The `.snap` beside
//! the case has the answers: a line for each finding and the exit code, or the output itself if the
//! arguments have `--format` or the command fails. A case whose description ends with "In both
//! versions." must give the same with `XPATH 2`.
//!
//! `CHECKXML_CASES=text` runs only the cases whose names hold that text. `INSTA_UPDATE=always` writes
//! the snapshots: read the difference before you commit it.

mod case;
mod extremes;
mod generated;

use std::path::Path;
use std::process::{Command, Output};
use std::sync::LazyLock;

use case::{Case, Run};

use crate::fixture::workspace;
use crate::snapshots;

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let mut cases = case::read_all(&workspace().join("tests/language/cases"));
    cases.extend(extremes::cases());
    let wanted = std::env::var("CHECKXML_CASES").unwrap_or_default();
    cases.retain(|case| case.name.contains(&wanted));
    assert!(!cases.is_empty(), "no case has {wanted:?} in its name");
    cases
});

#[test]
fn the_interpreter_gives_what_each_case_expects() {
    let (mut snapshots, mut failures) = (Vec::new(), Vec::new());
    for case in CASES.iter() {
        let given = answers(case);
        let mut compare = |name: &str, expected: &str, given: &str| {
            if expected != given {
                failures.push(format!("{name}\n{}", difference(expected, given)));
            }
        };
        if let Some(twin) = case.in_version_two() {
            compare(&twin.name, &given, &answers(&twin));
        }
        match &case.snapshot {
            Some(file) => snapshots.push((file.clone(), given)),
            None => compare(&case.name, &session(case, |run| run.expected.clone()), &given),
        }
    }
    if !snapshots.is_empty() {
        snapshots::assert_all(snapshots);
    }
    assert!(failures.is_empty(), "- is expected, + is given\n\n{}", failures.join("\n"));
}

fn answers(case: &Case) -> String {
    let folder = case.unpack();
    session(case, |run| run.digest(&output(check(case), folder.path(), run, "json")))
}

/// Each run's arguments, followed by its answer.
fn session(case: &Case, answer: impl Fn(&Run) -> String) -> String {
    case.runs.iter().map(|run| format!("$ {}\n{}", run.arguments, answer(run))).collect()
}

#[test]
fn generated_code_draws_no_warning_and_gives_the_same_bytes() {
    let twins = CASES.iter().filter_map(Case::in_version_two);
    let cases: Vec<Case> = CASES.iter().cloned().chain(twins).collect();
    let folders: Vec<_> = cases.iter().map(Case::unpack).collect();
    let accepted = cases.iter().zip(&folders).filter_map(|(case, folder)| {
        Some((case, folder.path(), generated::generate(&folder.path().join(case.rules()))?))
    });
    let accepted: Vec<_> = accepted.collect();
    let validators =
        generated::Crate::build(accepted.iter().map(|(case, _, code)| (&*case.name, code)));
    let mut failures = Vec::new();
    for (case, folder, _) in accepted {
        for (run, format) in case.runs.iter().flat_map(|run| [(run, "json"), (run, "text")]) {
            let [interpreted, compiled] = [check(case), validators.command(&case.name)]
                .map(|command| transcript(&output(command, folder, run, format)));
            if interpreted != compiled {
                failures.push(format!(
                    "{} $ {}\n{}",
                    case.name,
                    run.arguments,
                    difference(&interpreted, &compiled)
                ));
            }
        }
    }
    assert!(failures.is_empty(), "- is interpreted, + is generated\n\n{}", failures.join("\n"));
}

fn check(case: &Case) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_checkxml"));
    command.args(["check", case.rules()]);
    command
}

fn output(mut command: Command, folder: &Path, run: &Run, format: &str) -> Output {
    if !run.has_format() {
        command.args(["--format", format]);
    }
    command.args(run.arguments.split_whitespace()).current_dir(folder).env("NO_COLOR", "1");
    let mut output = command.output().expect("the validator starts");
    output.stderr = without_warnings(&output.stderr);
    output
}

/// Warnings about the rules come first, and from `check` alone. `lint` has cases of its own.
fn without_warnings(error: &[u8]) -> Vec<u8> {
    let error = str::from_utf8(error).expect("it is UTF-8");
    if let Some(summed_up) = error.strip_prefix("warning: the rules have ") {
        return summed_up.split_once('\n').expect("a whole line").1.into();
    }
    let paragraphs = error.split_inclusive("\n\n");
    paragraphs.skip_while(|it| it.starts_with("warning[")).collect::<String>().into_bytes()
}

fn transcript(output: &Output) -> String {
    let [out, error] =
        [&output.stdout, &output.stderr].map(|it| str::from_utf8(it).expect("it is UTF-8"));
    format!("{out}(standard error)\n{error}{}\n", output.status)
}

/// The lines between those that the two texts start and end with alike.
fn difference(old: &str, new: &str) -> String {
    let [old, new] = [old, new].map(|text| text.split('\n').collect::<Vec<_>>());
    let start = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let end = old[start..]
        .iter()
        .rev()
        .zip(new[start..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let marked = |mark: char, lines: &[&str]| -> String {
        lines[start..lines.len() - end].iter().map(|line| format!("{mark} {line}\n")).collect()
    };
    marked('-', &old) + &marked('+', &new)
}

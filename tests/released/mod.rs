//! Holds checkxml to the answers of the released commit, ee70c2c.
//!
//! Each `.txt` file here has that commit's inputs and what its binary answered. `=== NAME` starts a
//! scenario in an empty folder, `--- FILE` writes a file, and `--- $ ARGUMENTS` runs checkxml and is
//! followed by the answer. `rust-api.txt` is that commit's `docs/rust.md`.
//!
//! The files are never edited or recorded again. An answer that was wrong goes into [`CORRECTIONS`].

mod answer;
mod items;

use sha2::{Digest, Sha256};

use crate::fixture::Fixture;

/// The released answers that were wrong, each with its right form.
const CORRECTIONS: &[Correction] = &[
    amount("examples", "costs 50 with", "costs 50.00 with"),
    amount("examples", r#""cost":"50""#, r#""cost":"50.00""#),
    amount("examples", r#""adjusted":"12.5""#, r#""adjusted":"12.50""#),
    amount("examples", "to 37.4, not", "to 37.40, not"),
    amount("examples", r#""worth":"37.4""#, r#""worth":"37.40""#),
    amount("examples", r#""share":"22.2""#, r#""share":"22.20""#),
    amount("examples", "to 18.7, not", "to 18.70, not"),
    amount("examples", r#""net":"18.7""#, r#""net":"18.70""#),
    amount("examples", r#"chargeTotal":"228.4""#, r#"chargeTotal":"228.40""#),
    amount("examples", r#""sumOfAllowances":"18.5""#, r#""sumOfAllowances":"18.50""#),
    amount("examples", r#""sumOfCharges":"12.5""#, r#""sumOfCharges":"12.50""#),
    amount("examples", r#"rounding":"140""#, r#"rounding":"140.00""#),
    amount("docs/language.md", r#"line#@price#":"0.3""#, r#"line#@price#":"0.30""#),
    amount(
        "docs/language.md",
        r#"min(#/order/line/@price#)":"0.1""#,
        r#"min(#/order/line/@price#)":"0.10""#,
    ),
    amount("functions/numbers", "3 22.5 7.5 2.5 10", "3 22.50 7.50 2.50 10"),
    amount("statements/parameters", r#""double":"14.5""#, r#""double":"14.50""#),
    Correction {
        scenario: "dtd/attributes",
        released: "`b` already has that ID",
        corrected: "`b` on line 2 already has that ID",
        reason: "a repeated ID did not say where the first one is",
    },
    back_reference(
        r#"unevaluable","severity":"error","rule":null,"message":"this CHECK cannot be worked out: in `#matches("#,
        r#"check","severity":"error","rule":null,"message":"`#matches("#,
    ),
    back_reference(", [hidden] is not a regular expression: [hidden]", " does not hold"),
    back_reference(
        r#", \"(secret)\\1\" is not a regular expression: a back-reference such as `\\1` is not supported; take the parts with `replace` and compare them"#,
        " does not hold",
    ),
];

/// Replaces a text wherever it occurs in the recorded answers of one scenario.
struct Correction {
    scenario: &'static str,
    released: &'static str,
    corrected: &'static str,
    reason: &'static str,
}

const fn amount(
    scenario: &'static str,
    released: &'static str,
    corrected: &'static str,
) -> Correction {
    Correction { scenario, released, corrected, reason: "an amount was shown without its places" }
}

const fn back_reference(released: &'static str, corrected: &'static str) -> Correction {
    let reason = "a pattern with a back-reference could not be worked out";
    Correction { scenario: "xpath2/strings", released, corrected, reason }
}

const EXAMPLES: &str = include_str!("examples.txt");
const LANGUAGE: &str = include_str!("language.txt");
const LINT: &str = include_str!("lint.txt");
const MANUAL: &str = include_str!("manual.txt");
const RUST_API: &str = include_str!("rust-api.txt");

#[test]
fn the_examples_get_the_released_answers() {
    replay(EXAMPLES);
}

#[test]
fn the_language_cases_get_the_released_answers() {
    replay(LANGUAGE);
}

#[test]
fn the_lint_cases_get_the_released_answers() {
    replay(LINT);
}

#[test]
fn the_manuals_programs_get_the_released_answers() {
    replay(MANUAL);
}

#[test]
#[ignore = "slow: compiles checkxml again, as a build script's dependency"]
fn the_manuals_rust_examples_still_run() {
    crate::api::run_examples(&RUST_API.replace("\r\n", "\n"));
}

/// Catches a search and replace over the whole repository, which would change both sides at once.
#[test]
fn the_recordings_are_unedited() {
    let all = [EXAMPLES, LANGUAGE, LINT, MANUAL, RUST_API].concat().replace("\r\n", "\n");
    let digest: String = Sha256::digest(all).iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(digest, "2320f614e6748960eadfe6d52539dfc46ec3799d86a7b191dc3491622e3a77dc");
}

#[test]
fn every_correction_has_a_reason_and_changes_an_answer() {
    let scenarios = [EXAMPLES, LANGUAGE, LINT, MANUAL].map(scenarios);
    for Correction { scenario, released, corrected, reason } in CORRECTIONS {
        let named = scenarios.iter().flatten().filter(|it| it.name == *scenario);
        let mut runs = named.flat_map(|it| &it.sections).filter(|it| it.arguments().is_some());
        assert!(runs.any(|it| it.body.contains(released)), "{scenario} never gave {released}");
        assert!(released != corrected && !reason.is_empty(), "{scenario}: {released}");
    }
}

fn replay(recording: &str) {
    let mut failures = Vec::new();
    for Scenario { name, sections } in scenarios(recording) {
        let fixture = Fixture::new();
        for section in &sections {
            let Some(arguments) = section.arguments() else {
                fixture.write(&section.title, &section.body);
                continue;
            };
            let corrections = CORRECTIONS.iter().filter(|it| it.scenario == name);
            let recorded = corrections
                .fold(section.body.clone(), |text, it| text.replace(it.released, it.corrected));
            let given = answer::summary(arguments, &fixture.run(arguments));
            let differences = answer::differences(&recorded, &given);
            failures.extend(differences.iter().map(|it| format!("{name} $ {arguments}\n  {it}\n")));
        }
    }
    assert!(failures.is_empty(), "released behaviour has changed:\n{}", failures.concat());
}

struct Scenario {
    name: String,
    sections: Vec<Section>,
}

/// A file with its content, or a command with its answer.
struct Section {
    title: String,
    body: String,
}

impl Section {
    fn arguments(&self) -> Option<&str> {
        self.title.strip_prefix("$ ")
    }
}

fn scenarios(recording: &str) -> Vec<Scenario> {
    let mut scenarios = Vec::new();
    for line in recording.lines() {
        if let Some(name) = line.strip_prefix("=== ") {
            scenarios.push(Scenario { name: name.to_owned(), sections: Vec::new() });
            continue;
        }
        let sections = &mut scenarios.last_mut().expect("a scenario comes first").sections;
        match line.strip_prefix("--- ") {
            Some(title) => sections.push(Section { title: title.to_owned(), body: String::new() }),
            None => sections.last_mut().expect("a title comes first").body += &format!("{line}\n"),
        }
    }
    scenarios
}

//! The warnings of `lint`, tried by the rule files in `cases/`.
//!
//! A line that must draw a warning ends in a comment with `~`, the warning's name, and any words
//! that the warning must hold. No other line may draw one.

mod completion;
mod proofs;

use std::fs;
use std::path::Path;

use checkxml_core::diagnostic;
use checkxml_core::driver::{self, Analysis};

use crate::examples::files;
use crate::fixture::workspace;

#[test]
fn each_case_draws_the_warnings_that_it_marks_and_no_others() {
    let mut failures = Vec::new();
    for path in files(&workspace().join("tests/lint/cases"), &["chk", "sch"]) {
        let analysis = analysed(&path);
        // The rules that a Schematron schema becomes are the first source.
        let source = &analysis.sources.files[analysis.imports.origin(Default::default()).file];
        let marks = (1..).zip(source.text.lines()).filter_map(|(line, text)| {
            let mark = text.split_once(" ~ ")?.1.trim_end_matches(" -->");
            Some((line, mark.split_once(' ').unwrap_or((mark, ""))))
        });
        let mut marks: Vec<_> = marks.collect();
        for warning in &analysis.diagnostics {
            let line = source.place(warning.span.unwrap().start).0;
            let said = format!("{} {}", warning.message, warning.help.as_deref().unwrap_or(""));
            let marked = marks.iter().position(|(at, (name, words))| {
                *at == line && warning.warning == Some(name) && said.contains(words)
            });
            match marked {
                Some(index) => drop(marks.remove(index)),
                None => failures.push(shown(std::slice::from_ref(warning), &analysis)),
            }
        }
        failures.extend(marks.iter().map(|it| format!("{} lacks {it:?}\n", path.display())));
    }
    assert!(failures.is_empty(), "{}", failures.concat());
}

#[test]
fn the_examples_are_clean() {
    let folders = fs::read_dir(workspace().join("examples")).unwrap().map(|it| it.unwrap().path());
    let folders = folders.filter(|it| it.is_dir());
    let examples: Vec<_> = folders.flat_map(|it| files(&it, &["chk"])).collect();
    assert!(!examples.is_empty());
    for analysis in examples.iter().map(|it| analysed(it)) {
        assert!(analysis.diagnostics.is_empty(), "{}", shown(&analysis.diagnostics, &analysis));
    }
}

#[test]
fn the_manual_shows_every_warning() {
    let manual = fs::read_to_string(workspace().join("docs/lint.md")).unwrap();
    for name in checkxml_core::lint::NAMES {
        assert!(manual.contains(&format!("warning[{name}]")), "{name}");
    }
}

#[test]
fn definitions_that_multiply_their_calls_and_long_chains_of_names_come_to_an_end() {
    let mut rules = "DEFINITION f0(x) { RETURN x#b# }\nn0 = #/a#\nc0 = EXISTS n0\n".to_owned();
    for level in 1..=60 {
        let below = format!("f{}(x)", level - 1);
        rules += &format!("DEFINITION f{level}(x) {{ RETURN {below} + {below} + {below} }}\n");
    }
    for (link, before) in (1..=500).zip(0..) {
        rules += &format!("n{link} = n{before}#b#\n");
        rules += &format!("c{link} = c{before} AND (c{before} OR EXISTS n{link})\n");
    }
    rules += "CHECK c500 AND f60(n500) > 0\nCHECK TRUE\n";
    assert_eq!(names(&of_text(&rules)), ["always-holds"]);
}

fn analysed(path: &Path) -> Analysis {
    driver::analyse(path, &|path| fs::read(path))
}

/// As if the rules stood among the cases.
fn of_text(rules: &str) -> Analysis {
    let name = workspace().join("tests/lint/cases/text.chk");
    driver::analyse(&name, &|path| if path == name { Ok(rules.into()) } else { fs::read(path) })
}

fn names(analysis: &Analysis) -> Vec<&'static str> {
    analysis.diagnostics.iter().map(|it| it.warning.unwrap_or("error")).collect()
}

fn shown(diagnostics: &[diagnostic::Diagnostic], analysis: &Analysis) -> String {
    diagnostic::render(diagnostics, &analysis.sources, false)
}

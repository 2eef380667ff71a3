//! Holds each public suite to its exact list of known misses. `run`, beside this file, runs them all.
//!
//! A list in `misses/` has a paragraph for each reason: the reason after `#`, then one case id a line.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs;
use std::path::PathBuf;

use crate::fixture::workspace;

/// The checkout of a suite that an environment variable names.
pub fn checkout(variable: &str) -> PathBuf {
    let folder = std::env::var_os(variable);
    folder.unwrap_or_else(|| panic!("set {variable}, or use tests/suites/run")).into()
}

/// The outcomes of a suite's cases.
#[derive(Default)]
pub struct Score {
    /// How often each id has been added.
    ids: HashMap<String, usize>,
    /// What went wrong, by id.
    misses: BTreeMap<String, String>,
}

impl Score {
    /// An id that comes again gets a number, as in `a.xml (2)`, so that no miss can hide another.
    pub fn add(&mut self, id: &str, outcome: Result<(), String>) {
        let times = self.ids.entry(id.to_owned()).or_default();
        *times += 1;
        if let Err(details) = outcome {
            let id = if *times == 1 { id.to_owned() } else { format!("{id} ({times})") };
            self.misses.insert(id, details.split_whitespace().collect::<Vec<_>>().join(" "));
        }
    }

    /// Prints the figure. Fails unless `cases` cases ran and the misses are those of `misses/NAME.txt`.
    #[track_caller]
    pub fn assert_as_listed(&self, name: &str, cases: usize) {
        let all = self.print(name);
        let file = format!("tests/suites/misses/{name}.txt");
        let list = fs::read_to_string(workspace().join(&file)).expect("a list of known misses");
        let surprises = self.surprises(&list.replace("\r\n", "\n"));
        assert!(surprises.is_empty(), "{name} differs from {file}:\n{}", surprises.join("\n"));
        assert_eq!(all, cases, "docs/conformance.md names the version of {name} that is expected");
    }

    /// Prints each miss and the figure, and gives the number of cases.
    pub fn print(&self, name: &str) -> usize {
        for (id, details) in &self.misses {
            println!("  {id}: {details}");
        }
        let all = self.ids.values().sum();
        let passed = all - self.misses.len();
        println!("{name}: {passed} of {all} pass ({:.2}%)", 100.0 * passed as f64 / all as f64);
        all
    }

    fn surprises(&self, list: &str) -> Vec<String> {
        let listed = listed_ids(list);
        let new = self.misses.iter().filter(|(id, _)| !listed.contains(id.as_str()));
        let mended = listed.iter().filter(|id| !self.misses.contains_key(**id));
        new.map(|(id, details)| format!("a new miss: {id}: {details}"))
            .chain(mended.map(|id| format!("no longer a miss, so remove it: {id}")))
            .collect()
    }
}

fn listed_ids(list: &str) -> BTreeSet<&str> {
    let mut ids = BTreeSet::new();
    for group in list.split("\n\n") {
        assert!(group.starts_with("# "), "these misses have no reason:\n{group}");
        for id in group.lines().filter(|line| !line.starts_with('#')) {
            assert!(ids.insert(id), "{id} is listed twice");
        }
    }
    ids
}

#[test]
fn a_new_miss_and_a_mended_one_are_both_surprises() {
    let mut score = Score::default();
    score.add("a", Err("accepted".to_owned()));
    score.add("a", Err("refused".to_owned()));
    score.add("b", Ok(()));
    assert_eq!(score.surprises("# One reason\na\n\n# Another\na (2)\n"), [""; 0]);
    assert_eq!(
        score.surprises("# One reason\na\nb\n"),
        ["a new miss: a (2): refused", "no longer a miss, so remove it: b"]
    );
}

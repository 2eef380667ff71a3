//! No input may crash the parsers: the fuzzer's trials, on seeded mutations of the examples and on
//! input that nests to each limit and far beyond.

#[path = "fuzz/trials.rs"]
mod trials;

use std::fs;

use checkxml_core::driver::Analysis;
use fastrand::Rng;

use crate::fixture::workspace;

#[test]
fn mutated_rules_run_or_are_refused_at_a_place() {
    // The trial has no other files.
    let alone = |text: String| {
        let lines = text.lines().filter(|line| !line.starts_with("SCHEMA"));
        String::from_iter(lines.flat_map(|line| [line, "\n"]))
    };
    let seeds = Vec::from_iter(examples().into_iter().map(alone));
    let words = include_str!("fuzz/dictionaries/rules.txt");
    try_mutations(150, &seeds, words, |text| {
        let Analysis { program: Some(program), sources, .. } = trials::rules(text.as_bytes())
        else {
            return false;
        };
        let generated = checkxml_core::codegen::generate(&program, &sources).source;
        assert!(generated.contains("\npub fn validator()"), "this is not Rust: {generated}");
        true
    });
}

#[test]
fn mutated_paths_run_or_are_refused_at_a_place() {
    let rules = examples().concat();
    let paths = rules.lines().flat_map(|line| line.split('#').skip(1).step_by(2));
    let seeds = Vec::from_iter(paths.map(str::to_owned));
    try_mutations(3_000, &seeds, include_str!("fuzz/dictionaries/paths.txt"), trials::path);
}

#[test]
fn mutated_dtds_are_read_or_are_refused_at_a_place() {
    let seeds = [include_str!("fuzz/seed.dtd").to_owned()];
    try_mutations(1_000, &seeds, include_str!("fuzz/dictionaries/dtd.txt"), trials::dtd);
}

#[test]
fn mutated_compact_schemas_run_or_are_refused_at_a_place() {
    let seeds = [include_str!("fuzz/seed.rnc").to_owned()];
    try_mutations(400, &seeds, include_str!("fuzz/dictionaries/rnc.txt"), trials::compact);
}

#[test]
fn nesting_is_limited_on_a_small_stack() {
    // Rules in which `@` is the core, with what opens and what closes around it.
    let shapes = [
        ("CHECK @ == 1", "(", "1", ")"),
        ("CHECK @ == 1", "abs(", "1", ")"),
        ("CHECK @ != 0", "- ", "1", ""),
        ("CHECK @", "NOT NOT ", "TRUE", ""),
        ("@", "IF TRUE { ", "CHECK TRUE", " }"),
        ("CHECK #@# == 1", "(", "1", ")"),
        ("CHECK #@# == 1", "number(", "1", ")"),
        ("CHECK EXISTS #/a@#", "[self::a", "", "]"),
        ("CHECK EXISTS #/a@#", "/self::a", "", ""),
        ("CHECK \"a\" MATCHES \"@\"", "(", "a", ")"),
        ("CHECK \"a\" MATCHES \"@\"", "[", "a", "]"),
        ("CHECK \"a\" MATCHES #concat('', '@')#", "", "a", "{1}"),
        ("CHECK \"a\" MATCHES #concat('', '@')#", "(", "a", ")"),
        ("CHECK evaluate(#/a#, \"@\") == 1", "(", "1", ")"),
    ];
    for (rules, open, core, close) in shapes {
        let nested =
            |depth| rules.replace('@', &(open.repeat(depth) + core + &close.repeat(depth)));
        assert_eq!(complaint_on_a_small_stack(nested(60)), "", "{}", nested(2));
        // Just under each of the limits, and far beyond them.
        for depth in [98, 195, 245, 4_000] {
            let complaint = complaint_on_a_small_stack(nested(depth));
            let is_clear = complaint.contains("nested") && complaint.contains("deep");
            assert!(
                is_clear || complaint.is_empty() && depth < 250,
                "{depth} of {}: {complaint:.300}",
                nested(2)
            );
        }
    }
}

/// The first error of the rules, or else their first finding.
fn complaint_on_a_small_stack(rules: String) -> String {
    let complaint = move || match checkxml::compile(&rules) {
        Ok(validator) => validator.validate(b"<a/>").findings.first().map(|it| it.message.clone()),
        Err(error) => error.to_string().lines().next().map(str::to_owned),
    };
    let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(complaint);
    thread.expect("a thread").join().expect("no panic").unwrap_or_default()
}

fn examples() -> Vec<String> {
    let folders = fs::read_dir(workspace().join("examples")).expect("a folder");
    let files = folders.flatten().flat_map(|folder| fs::read_dir(folder.path())).flatten();
    let mut paths = Vec::from_iter(files.flatten().map(|file| file.path()));
    paths.retain(|path| path.extension().is_some_and(|it| it == "chk"));
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).expect("a readable file")).collect()
}

fn try_mutations(count: usize, seeds: &[String], words: &str, trial: fn(&str) -> bool) {
    let (mut rng, mut accepted) = (Rng::with_seed(4), 0);
    let words = Vec::from_iter(words.split_whitespace().chain([
        "é",
        "𝄞",
        "\"",
        "\r",
        "\0",
        "\u{A0}€",
        "(",
    ]));
    for _ in 0..count {
        let mut text = rng.choice(seeds).expect("a seed").clone();
        for _ in 0..rng.u8(1..3) {
            text = mutated(&text, &words, &mut rng);
        }
        let result = std::panic::catch_unwind(|| trial(&text));
        accepted += usize::from(result.unwrap_or_else(|_| panic!("the trial failed on {text:?}")));
    }
    // Otherwise the mutations would not reach beyond the parser, or would not test it.
    assert!((count / 20..count * 19 / 20).contains(&accepted), "{accepted} of {count} accepted");
}

/// `text` with one short stretch dropped, doubled, or replaced by a word or another stretch.
fn mutated(text: &str, words: &[&str], rng: &mut Rng) -> String {
    let mut stretch = || {
        let start = text.floor_char_boundary(rng.usize(..=text.len()));
        start..text.floor_char_boundary(start + rng.usize(..8))
    };
    let (place, other) = (stretch(), stretch());
    let new = match rng.u8(..4) {
        0 => String::new(),
        1 => text[place.clone()].repeat(2),
        2 => text[other].to_owned(),
        _ => words[rng.usize(..words.len())].to_owned(),
    };
    [&text[..place.start], &new, &text[place.end..]].concat()
}

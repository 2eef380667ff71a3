//! `checkxml ids`: what it finds, how it is used, and the rules that it writes.

mod command;
mod finding;
mod rules;
mod scoring;

use serde_json::Value;

use crate::fixture::Fixture;

/// The JSON answer for `documents`.
#[track_caller]
fn search(documents: &[&str], flags: &str) -> Value {
    let fixture = Fixture::new();
    for (number, document) in documents.iter().enumerate() {
        fixture.write(&format!("all/{number}.xml"), document);
    }
    let answer = fixture.run(&format!("ids all --format json {flags}"));
    assert_eq!(answer.code, 0, "{}", answer.err);
    answer.documents().remove(0)
}

/// An answer in short: `a/@id` is a key, and `b/@to > a/@id` a reference. A near miss ends with
/// its faulty values.
fn roles(answer: &Value) -> Vec<String> {
    let role = |entry: &Value| {
        let targets = items(&entry["targets"]).map(|it| format!(" > {}", text(it)));
        let faults = items(&entry["faults"]).map(|it| format!(" !{}", text(&it["value"])));
        path(entry) + &targets.chain(faults).collect::<String>()
    };
    ["ids", "references", "near_misses"]
        .iter()
        .flat_map(|it| items(&answer[it]))
        .map(role)
        .collect()
}

fn path(entry: &Value) -> String {
    format!("{}/@{}", text(&entry["element"]), text(&entry["attribute"]))
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn text(value: &Value) -> &str {
    value.as_str().expect("a text")
}

/// One element for each number from 1 to `count`, each on its line.
fn rows(count: usize, row: impl FnMut(usize) -> String) -> String {
    (1..=count).map(row).map(|it| it + "\n").collect()
}

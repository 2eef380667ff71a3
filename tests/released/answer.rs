//! What of a command's answer must stay as released, and what may be added to it.

use regex::Regex;
use serde_json::Value;

use crate::fixture::Answer;

/// An answer as the recordings hold it: the exit code, then a line for each JSON report, item of a
/// query, fingerprint or lint warning. It leaves out the wording of compile errors and warnings.
pub fn summary(arguments: &str, answer: &Answer) -> String {
    let captured = |pattern: &str, text: &str, line: &str| {
        let mut lines = String::new();
        Regex::new(pattern).unwrap().captures_iter(text).for_each(|it| it.expand(line, &mut lines));
        lines
    };
    let details = match arguments.split(' ').next() {
        Some("check") => answer.out.clone(),
        Some("query") => answer.out.lines().map(|item| format!("item {item}\n")).collect(),
        Some("explain") => captured(FINGERPRINT, &answer.out, "fingerprint $1\n"),
        Some("lint") => captured(WARNING, &answer.err, "warning $1 $2\n"),
        _ => String::new(),
    };
    assert!(answer.code < 2 || answer.err.contains("error"), "{arguments} failed: {answer:?}");
    format!("exit {}\n{details}", answer.code)
}

const FINGERPRINT: &str = r"(?m)^(?:Made from|Compared with) .*, fingerprint ([0-9a-f]{64})";
const WARNING: &str = r"(?m)^warning\[([a-z-]+)\].*\n *--> (\S+?:[0-9]+)";

/// How `given` breaks with `recorded`. It may have more lint warnings, and more fields in JSON.
pub fn differences(recorded: &str, given: &str) -> Vec<String> {
    let [(old_warnings, old), (new_warnings, new)] = [recorded, given]
        .map(|text| text.lines().partition::<Vec<_>, _>(|it| it.starts_with("warning ")));
    let lost = old_warnings.iter().filter(|it| !new_warnings.contains(it));
    let mut found: Vec<String> = lost.map(|it| format!("{it} is gone")).collect();
    let [old, new] = [old, new].map(|lines| {
        let value = |line: &str| serde_json::from_str(line).unwrap_or_else(|_| Value::from(line));
        Value::Array(lines.into_iter().map(value).collect())
    });
    compare("answer", &old, Some(&new), &mut found);
    found
}

fn compare(place: &str, old: &Value, new: Option<&Value>, found: &mut Vec<String>) {
    match (old, new) {
        (_, None) => found.push(format!("{place} was {old}, and is gone")),
        (Value::Object(old), Some(Value::Object(new))) => {
            for (field, old) in old {
                compare(&format!("{place}.{field}"), old, new.get(field), found);
            }
        }
        (Value::Array(old), Some(Value::Array(new))) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                compare(&format!("{place}[{index}]"), old, Some(new), found);
            }
        }
        (_, Some(new)) if old != new => found.push(format!("{place} was {old}, and is {new}")),
        _ => {}
    }
}

#[test]
fn only_new_fields_and_new_warnings_are_tolerated() {
    let recorded = "exit 1\n{\"findings\":[{\"line\":3,\"rule\":null}]}\nwarning unused a.chk:1\n";
    let after = |old, new| differences(recorded, &recorded.replace(old, new)).len();
    assert_eq!(after("\"line\"", "\"column\":1,\"line\""), 0);
    assert_eq!(after("warning", "warning radians a.chk:2\nwarning"), 0);
    for (old, new) in [
        ("exit 1", "exit 0"),
        (":3", ":4"),
        (":3", ":\"3\""),
        (",\"rule\":null", ""),
        ("}]", "},{}]"),
        ("]}\n", "]}\n{}\n"),
        ("a.chk:1", "a.chk:2"),
    ] {
        assert_eq!(after(old, new), 1, "{old} to {new}");
    }
}

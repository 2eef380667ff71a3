//! Whether a document's findings are what its example says.
//!
//! `failing` is the list after `FAILS`, and `None` for `PASSES`. An empty list says that the schema
//! or a check outside the rules refuses the document, and that no rule does.

use std::collections::BTreeSet;

use checkxml_runtime_core::report::Tally;
use checkxml_runtime_core::{Kind, Report};

/// Each way in which the example is wrong.
pub fn faults(failing: Option<&[String]>, report: &Report) -> Vec<String> {
    if let Some(reason) = not_judged(failing, report) {
        return vec![reason.to_owned()];
    }
    let named: BTreeSet<&str> = failing.into_iter().flatten().map(String::as_str).collect();
    let found: BTreeSet<&str> = report.tallies.iter().filter_map(|it| it.rule.as_deref()).collect();
    let quiet = named.difference(&found).filter(|id| report.stopped.iter().all(|it| it != *id));
    let quiet = quiet.map(|id| format!("rule {id} should fail, but has no finding"));
    let loud = found.difference(&named).map(|id| match failing {
        Some(_) => format!("rule {id} has a finding, but is not named after FAILS"),
        None => format!("rule {id} has a finding, but the example should pass"),
    });
    let mut faults: Vec<String> = quiet.chain(loud).collect();
    match failing {
        None => {
            faults.extend(outside(report).map(|it| format!("{it}, but the example should pass")))
        }
        Some([]) if report.finding_count == 0 => {
            faults.push("the document should fail, but has no finding".to_owned());
        }
        Some(_) => {}
    }
    faults
}

/// What is in the findings that the example's words do not tell.
pub fn remarks(failing: Option<&[String]>, report: &Report) -> Vec<String> {
    let Some(named) = failing.filter(|_| not_judged(failing, report).is_none()) else {
        return Vec::new();
    };
    let is_only_unevaluable = |rule: Option<&str>| {
        let mut tallies = report.tallies.iter().filter(|it| it.rule.as_deref() == rule).peekable();
        tallies.peek().is_some() && tallies.all(|it| it.kind == Kind::Unevaluable)
    };
    let cause = "fails only because a check cannot be worked out";
    if named.is_empty() {
        return Vec::from_iter(is_only_unevaluable(None).then(|| format!("the document {cause}")));
    }
    let unworked = named.iter().filter(|id| is_only_unevaluable(Some(id)));
    let besides = outside(report).map(|it| format!("besides, {it}"));
    unworked.map(|id| format!("rule {id} {cause}")).chain(besides).collect()
}

/// Why the findings say nothing about the rules, whatever the example expects.
fn not_judged(failing: Option<&[String]>, report: &Report) -> Option<&'static str> {
    // What a schema refuses may well be too bare for any check to be reached.
    let is_for_the_schema = failing.is_some_and(<[_]>::is_empty)
        && report.tallies.iter().any(|tally| tally.kind == Kind::Schema);
    report.tallies.iter().find_map(|tally| match tally.kind {
        Kind::Unreadable => Some("the document cannot be read"),
        Kind::Malformed => Some("the document is not well-formed XML, so no rule was tried"),
        Kind::Limit => Some("the document is past a limit, so no rule was tried"),
        Kind::Unchecked if !is_for_the_schema => Some("the rules do not fit the document"),
        _ => None,
    })
}

/// The findings that belong to no rule, as clauses.
fn outside(report: &Report) -> impl Iterator<Item = &'static str> {
    let has =
        |test: fn(&Tally) -> bool| report.tallies.iter().any(|it| it.rule.is_none() && test(it));
    let schema = has(|it| it.kind == Kind::Schema).then_some("the document breaks the schema");
    let check = has(|it| matches!(it.kind, Kind::Check | Kind::Unevaluable))
        .then_some("a check outside the rules has a finding");
    schema.into_iter().chain(check)
}

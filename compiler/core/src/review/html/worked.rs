//! The examples of one rule, with the values that its checks met.

use std::collections::HashMap;

use checkxml_runtime_core::base::content::clipped;
use checkxml_runtime_core::{Finding, Kind};
use maud::{Markup, html};

use super::notes::with_code;
use super::{Page, badge};
use crate::diagnostic::counted;
use crate::examples::{Suite, Trial};
use crate::html::text;
use crate::review::Rule;

/// For one rule: the examples that break it, and the checks shown of each example.
const MOST_EXAMPLES: usize = 3;
const MOST_ROWS: usize = 2;

/// By rule id, and in the order of the examples.
pub struct Worked<'s> {
    suite: &'s Suite,
    held: HashMap<Option<&'s str>, Vec<Case<'s>>>,
    broken: HashMap<Option<&'s str>, Vec<Case<'s>>>,
}

/// What one rule made of one example.
struct Case<'s> {
    number: usize,
    trial: &'s Trial,
    checks: Vec<&'s Finding>,
}

impl<'s> Worked<'s> {
    pub fn new(suite: &'s Suite) -> Self {
        let (held, broken) =
            (cases(suite, |it| &it.report.worked), cases(suite, |it| &it.report.findings));
        Self { suite, held, broken }
    }

    pub fn of(&self, rule: &Rule, page: &Page<'_>) -> Markup {
        if self.suite.trials.is_empty() {
            return Markup::default();
        }
        let id = rule.id.as_deref();
        let broken = self.broken.get(&id).map_or(&[][..], Vec::as_slice);
        let is_clean = |case: &&Case<'_>| broken.iter().all(|it| it.number != case.number);
        // Of those in which the rule holds, one that passes altogether is the easiest to follow.
        let held = self.held.get(&id).into_iter().flatten().filter(is_clean);
        let held = held.min_by_key(|case| case.trial.failing.is_some());
        html! {
            div.examples {
                h4 { "Examples" }
                @if let Some(case) = held { (case.html(page, rule, "valid", "Holds")) }
                @for case in broken.iter().take(MOST_EXAMPLES) {
                    @let gravest = case.checks.iter().map(|it| it.severity).min();
                    (case.html(page, rule, gravest.map_or("error", |it| it.as_str()), "Broken"))
                }
                @if broken.len() > MOST_EXAMPLES {
                    @let others = counted(broken.len() - MOST_EXAMPLES, "other example");
                    p.aside { "It is also broken by " (others) "." }
                }
                @if held.is_none() && broken.is_empty() { p.aside { "No example reaches this rule." } }
            }
        }
    }
}

fn cases<'s>(
    suite: &'s Suite,
    checks: fn(&Trial) -> &Vec<Finding>,
) -> HashMap<Option<&'s str>, Vec<Case<'s>>> {
    let mut by_rule: HashMap<_, Vec<Case<'s>>> = HashMap::new();
    for (number, trial) in suite.trials.iter().enumerate() {
        for check in checks(trial).iter().filter(|it| it.site.is_some()) {
            let cases = by_rule.entry(check.rule.as_deref()).or_default();
            match cases.last_mut().filter(|case| case.number == number) {
                Some(case) => case.checks.push(check),
                None => cases.push(Case { number, trial, checks: vec![check] }),
            }
        }
    }
    by_rule
}

impl Case<'_> {
    fn html(&self, page: &Page<'_>, rule: &Rule, tone: &str, verdict: &str) -> Markup {
        // Each check is shown once before any is shown twice.
        let (mut seen, mut rows, mut repeats) = (Vec::new(), Vec::new(), Vec::new());
        for check in &self.checks {
            if seen.contains(&check.site) {
                repeats.push(*check);
            } else {
                seen.push(check.site);
                rows.push(*check);
            }
        }
        rows.extend(repeats.into_iter().take(MOST_ROWS.saturating_sub(rows.len())));
        rows.sort_by_key(|check| (check.site, check.line));
        let more = self.checks.len() - rows.len();
        html! {
            div.case {
                p {
                    (badge(tone, verdict)) " "
                    a href={ "#example-" (self.number) } { (text(&self.trial.name)) }
                }
                ul {
                    @for check in rows { (self.row(page, rule, check)) }
                    @if more > 0 && tone != "valid" {
                        li.aside { "and " (counted(more, "more finding")) }
                    }
                }
            }
        }
    }

    fn row(&self, page: &Page<'_>, rule: &Rule, check: &Finding) -> Markup {
        html! {
            li {
                small { @if let Some(line) = check.line { "line " (line) } }
                div.values {
                    @for (source, value) in &check.values {
                        p {
                            span { (page.prose.phrase(&page.labels.of(check, source), true)) } " "
                            b { @if value.is_empty() { "“”" } @else { (text(&clipped(value, 160))) } }
                        }
                    }
                    @if check.values.is_empty() && check.kind == Kind::Check {
                        code { (text(self.trial.condition(check).unwrap_or_default())) }
                    }
                    @if !check.message.is_empty() && check.message != rule.requirement {
                        q { (with_code(&check.message)) }
                    }
                }
            }
        }
    }
}

//! Conditions whose outcome is settled before any document is read, and checks that contradict
//! each other.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use checkxml_runtime::outline::Outline;

use super::Warning;
use super::knowledge::{Condition, Knowledge, Subject};
use super::scopes::{Occasion, ScopeId, Scopes};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::structure::ranges::Ranges;

/// A condition of a `CHECK`, an `IF` or a `WHERE`, where it stands.
pub struct Placed<'a> {
    pub condition: &'a Condition,
    pub span: Span,
    pub scope: ScopeId,
    pub scopes: &'a Scopes,
}

impl Placed<'_> {
    /// `what` is "check" or "condition".
    pub fn never_holds(&self, what: &str) -> Option<Diagnostic> {
        let message = format!("this {what} can never hold");
        let warning = Warning::NeverHolds.at(self.span, message);
        self.unless_possible(&self.condition.holds, warning.cure(CHECK_THE_LIMITS))
    }

    pub fn always_holds(&self) -> Option<Diagnostic> {
        let warning = Warning::AlwaysHolds.at(self.span, "this check can never be false");
        let cure = format!("{CHECK_THE_LIMITS}; to demand only that a value is there, use EXISTS");
        self.unless_possible(&self.condition.fails, warning.cure(cure))
    }

    fn unless_possible(&self, outcome: &Knowledge, warning: Diagnostic) -> Option<Diagnostic> {
        if !outcome.is_impossible() {
            let around = self.scopes.refuting(self.scope, outcome)?;
            return Some(warning.related(around, "this has settled it"));
        }
        Some(match self.condition.by_schema.as_slice() {
            [] => warning,
            limits => warning.cure(format!("the schema says that {}", limits.join("; and that "))),
        })
    }
}

const CHECK_THE_LIMITS: &str = "look over its signs, its limits, and each AND and OR";

/// A check that makes a document invalid when it fails.
pub struct Demand<'m> {
    pub condition: Rc<Condition>,
    pub span: Span,
    pub scope: ScopeId,
    pub rule: Option<&'m str>,
}

/// A check is held against this many others on each value, which keeps the cost linear.
const MOST_RIVALS: usize = 16;

/// Finds each check that fails whenever another one holds, which runs wherever it does.
pub fn contradictions(
    mut demands: Vec<Demand<'_>>,
    scopes: &Scopes,
    outline: &Outline,
) -> Vec<Diagnostic> {
    let phases = Phases::of(outline);
    // What a wider scope demands applies to a narrower one, whichever is written first.
    demands.sort_by_key(|it| scopes.depth(it.scope));
    let mut earlier: HashMap<(Occasion, Subject), Vec<(&Demand<'_>, &Ranges)>> = HashMap::new();
    let mut warnings = Vec::new();
    for demand in &demands {
        let occasions: Vec<Occasion> =
            scopes.outwards(demand.scope).map(|it| it.occasion).collect();
        let rival = demand.condition.holds.entries().find_map(|(subject, values)| {
            let mut others =
                occasions.iter().filter_map(|it| earlier.get(&(*it, subject))).flatten();
            others.find(|(other, its_values)| {
                values.and(its_values).is_empty() && phases.run_together(demand.rule, other.rule)
            })
        });
        if let Some((rival, _)) = rival {
            warnings.push(contradiction(demand, rival));
            continue;
        }
        for (subject, values) in demand.condition.holds.entries() {
            let known = earlier.entry((occasions[0], subject)).or_default();
            let is_new = known.iter().all(|(other, its_values)| {
                *its_values != values || phases.of_rule(other.rule) != phases.of_rule(demand.rule)
            });
            if is_new {
                known.truncate(MOST_RIVALS - 1);
                known.push((demand, values));
            }
        }
    }
    warnings
}

fn contradiction(demand: &Demand<'_>, rival: &Demand<'_>) -> Diagnostic {
    Warning::Contradiction
        .at(demand.span, "this check and another can never both hold")
        .related(rival.span, "the other check")
        .cure("mend one of them, or say with IF when each applies")
}

/// The phases that each rule is in.
struct Phases<'o>(HashMap<&'o str, BTreeSet<usize>>);

impl<'o> Phases<'o> {
    fn of(outline: &'o Outline) -> Self {
        let mut phases: HashMap<&str, BTreeSet<usize>> = HashMap::new();
        for (number, phase) in outline.phases.iter().enumerate() {
            for rule in &phase.rules {
                phases.entry(&outline.rules[*rule].id).or_default().insert(number);
            }
        }
        Self(phases)
    }

    fn of_rule(&self, rule: Option<&str>) -> Option<&BTreeSet<usize>> {
        self.0.get(rule?)
    }

    /// Rules of different phases are meant to run apart. A rule of no phase runs only with all.
    fn run_together(&self, a: Option<&str>, b: Option<&str>) -> bool {
        self.of_rule(a).zip(self.of_rule(b)).is_none_or(|(a, b)| !a.is_disjoint(b))
    }
}

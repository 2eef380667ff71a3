//! Conditions whose outcome is settled before any document is read, and checks that contradict
//! each other.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::knowledge::{Condition, Knowledge, Subject};
use super::scopes::{Occasion, ScopeId, Scopes};
use super::{Input, Warning};
use crate::diagnostic::Diagnostic;
use crate::hir::{Program, RuleId};
use crate::source::Span;
use crate::structure::ranges::Ranges;

/// A condition of a `CHECK`, an `IF` or a `WHERE`, where it stands.
pub struct Placed<'a> {
    pub condition: &'a Condition,
    pub span: Span,
    pub scope: ScopeId,
    pub scopes: &'a Scopes,
    pub input: Input<'a>,
}

/// Schematron's words fit both an `assert` and a `report`, whose test is imported with a `NOT`.
impl Placed<'_> {
    pub fn check_never_holds(&self) -> Option<Diagnostic> {
        let message = self.input.worded(
            self.span,
            "this check can never hold",
            "this test gives a finding for every node that it is tried on",
        );
        self.unless_possible(&self.condition.holds, Warning::NeverHolds, message, self.help())
    }

    pub fn condition_never_holds(&self) -> Option<Diagnostic> {
        let message = "this condition can never hold";
        self.unless_possible(&self.condition.holds, Warning::NeverHolds, message, self.help())
    }

    pub fn always_holds(&self) -> Option<Diagnostic> {
        let (message, help) = self.input.worded(
            self.span,
            (
                "this check can never be false",
                "look over its signs, its limits, and each AND and OR; \
                 to demand only that a value is there, use EXISTS",
            ),
            (
                "this test can never give a finding",
                "correct the test; if it is only a placeholder, \
                 put `<!-- allow(always-holds) -->` above it",
            ),
        );
        self.unless_possible(&self.condition.fails, Warning::AlwaysHolds, message, help)
    }

    fn help(&self) -> &'static str {
        self.input.worded(
            self.span,
            "look over its signs, its limits, and each AND and OR",
            "look over its signs, its limits, and each `and` and `or`",
        )
    }

    fn unless_possible(
        &self,
        outcome: &Knowledge,
        warning: Warning,
        message: &str,
        help: &str,
    ) -> Option<Diagnostic> {
        let warning = || warning.at(self.span, message).help(help);
        if !outcome.is_impossible() {
            let around = self.scopes.refuting(self.scope, outcome)?;
            return Some(warning().related(around, "this has settled it"));
        }
        Some(match self.condition.by_schema.as_slice() {
            [] => warning(),
            limits => {
                warning().help(format!("the schema says that {}", limits.join("; and that ")))
            }
        })
    }
}

/// A check that makes a document invalid when it fails.
pub struct Demand {
    pub condition: Rc<Condition>,
    pub span: Span,
    pub scope: ScopeId,
    pub rule: Option<RuleId>,
}

/// A check is held against this many others on each value, which keeps the cost linear.
const MOST_RIVALS: usize = 16;

/// Finds each check that fails whenever another one holds, which runs wherever it does.
pub fn contradictions(
    mut demands: Vec<Demand>,
    scopes: &Scopes,
    input: Input<'_>,
) -> Vec<Diagnostic> {
    let phases = Phases::of(input.program);
    // What a wider scope demands applies to a narrower one, whichever is written first.
    demands.sort_by_key(|it| scopes.depth(it.scope));
    let mut earlier: HashMap<(Occasion, Subject), Vec<(&Demand, &Ranges)>> = HashMap::new();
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
            warnings.push(contradiction(demand, rival, input));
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

fn contradiction(demand: &Demand, rival: &Demand, input: Input<'_>) -> Diagnostic {
    let (message, other, help) = input.worded(
        demand.span,
        (
            "this check and another can never both hold",
            "the other check",
            "mend one of them, or say with IF when each applies",
        ),
        (
            "either this test or another always gives a finding",
            "the other test",
            "mend one of them, or say in their contexts when each applies",
        ),
    );
    Warning::Contradiction.at(demand.span, message).related(rival.span, other).help(help)
}

/// The phases that each rule is in.
struct Phases(HashMap<RuleId, BTreeSet<usize>>);

impl Phases {
    fn of(program: &Program) -> Self {
        let mut phases: HashMap<RuleId, BTreeSet<usize>> = HashMap::new();
        for (number, phase) in program.phases.iter().enumerate() {
            for rule in phase.rules.iter().flat_map(|it| &it.1) {
                phases.entry(*rule).or_default().insert(number);
            }
        }
        Self(phases)
    }

    fn of_rule(&self, rule: Option<RuleId>) -> Option<&BTreeSet<usize>> {
        self.0.get(&rule?)
    }

    /// Rules of different phases are meant to run apart. A rule of no phase runs only with all.
    fn run_together(&self, a: Option<RuleId>, b: Option<RuleId>) -> bool {
        self.of_rule(a).zip(self.of_rule(b)).is_none_or(|(a, b)| !a.is_disjoint(b))
    }
}

//! The ids of the rules, and the phases. Schematron's phases choose patterns, and the rules' choose ids.

use std::collections::{HashMap, HashSet};

use super::selection::Selection;
use super::{lists, spelling};
use crate::import::Request;
use crate::import::model::{Assertion, Part, Pattern, Rule, Schema};
use crate::import::places::Draft;

pub struct RuleIds {
    /// For each pattern, the ids of its assertions in order.
    pub of_patterns: Vec<Vec<String>>,
    /// For each pattern, the phases that have it.
    pub phases: Vec<Vec<usize>>,
    /// The ids that patterns of different phases share.
    shared: HashSet<String>,
}

fn assertions(pattern: &Pattern) -> impl Iterator<Item = (&Rule, &Assertion)> {
    pattern.rules.iter().flat_map(|rule| {
        rule.body.iter().filter_map(move |part| match part {
            Part::Assertion(assertion) => Some((rule, assertion)),
            Part::Variable(_) => None,
        })
    })
}

/// An assertion without an id is numbered after its rule, or else its pattern. Where an earlier file
/// has such numbers, the name of this one comes first.
pub fn rule_ids(schema: &Schema, request: &Request<'_>) -> RuleIds {
    let (taken, file) = (request.taken_ids, request.home.file_stem().unwrap_or_default().display());
    let given: HashSet<&str> = schema
        .patterns
        .iter()
        .flat_map(assertions)
        .filter_map(|(_, it)| it.labels.id.as_deref())
        .collect();
    let mut counts: HashMap<String, usize> = HashMap::new();
    let mut fresh = |stem: String| {
        let stem =
            if taken.contains(&format!("{stem}-1")) { format!("{file}-{stem}") } else { stem };
        let count = counts.entry(stem.clone()).or_default();
        let mut numbered = (*count + 1..).map(|number| (number, format!("{stem}-{number}")));
        let (number, id) = numbered
            .find(|(_, id)| !given.contains(id.as_str()) && !taken.contains(id))
            .unwrap_or_default();
        *count = number;
        id
    };
    let mut active: HashMap<&str, Vec<usize>> = HashMap::new();
    for (number, phase) in schema.phases.iter().enumerate() {
        phase.active.iter().for_each(|it| active.entry(&it.text).or_default().push(number));
    }
    let mut ids = RuleIds { of_patterns: Vec::new(), phases: Vec::new(), shared: HashSet::new() };
    let mut first_patterns = HashMap::new();
    for (number, pattern) in schema.patterns.iter().enumerate() {
        let phases =
            pattern.labels.id.as_deref().and_then(|id| active.get(id)).cloned().unwrap_or_default();
        let id = |(rule, assertion): (&Rule, &Assertion)| {
            let stem = || {
                rule.labels
                    .id
                    .clone()
                    .or(pattern.labels.id.clone())
                    .unwrap_or(format!("pattern{}", number + 1))
            };
            assertion.labels.id.clone().unwrap_or_else(|| fresh(stem()))
        };
        let own = Vec::from_iter(assertions(pattern).map(id));
        for id in &own {
            let first = *first_patterns.entry(id.clone()).or_insert(number);
            if ids.phases.get(first).is_some_and(|it| *it != phases) {
                ids.shared.insert(id.clone());
            }
        }
        ids.of_patterns.push(own);
        ids.phases.push(phases);
    }
    ids
}

/// The condition under which a pattern runs, if the ids of its rules cannot say so.
pub fn guard(schema: &Schema, ids: &RuleIds, pattern: usize) -> Option<String> {
    ids.of_patterns[pattern].iter().any(|id| ids.shared.contains(id)).then(|| {
        let names = ids.phases[pattern].iter().map(|it| schema.phases[*it].id.text.clone());
        format!(
            "phase() IN {}",
            lists::written_out(&Vec::from_iter(names.chain(["#ALL".to_owned()])))
        )
    })
}

/// With a `selection`, the other phases are left empty: they only serve to list the choices.
pub fn declarations(schema: &Schema, ids: &RuleIds, selection: Option<&Selection<'_>>) -> Draft {
    let mut members = vec![Vec::new(); schema.phases.len()];
    for (phases, own) in ids.phases.iter().zip(&ids.of_patterns) {
        let wanted =
            phases.iter().filter(|phase| selection.is_none_or(|it| it.phase == Some(**phase)));
        wanted.for_each(|phase| members[*phase].extend(own));
    }
    let mut draft = Draft::default();
    for (phase, members) in schema.phases.iter().zip(members) {
        let mut seen = HashSet::new();
        let mut members = Vec::from_iter(
            members.into_iter().filter(|it| seen.insert(*it)).map(|it| spelling::id(it)),
        );
        draft.mark(phase.id.span);
        if members.is_empty() {
            let id = spelling::quoted(&format!("nothing in {}", phase.id.text));
            draft.line(&format!("RULE {id} \"This phase has no assertions\" {{}}"));
            members.push(id);
        }
        let default =
            if schema.default_phase.as_ref() == Some(&phase.id.text) { "DEFAULT " } else { "" };
        draft.line(&format!(
            "{default}PHASE {} = {}\n",
            spelling::id(&phase.id.text),
            members.join(", ")
        ));
    }
    draft
}

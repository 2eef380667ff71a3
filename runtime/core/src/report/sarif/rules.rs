//! The rules of a SARIF run: one for each id that a result has, and if there is room, the others.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::result::{Entry, rule_id, weight};
use super::{MOST_ENTRIES, plain};
use crate::base::{Kind, content, uri};
use crate::outline::Outline;
use crate::report::subject::Subject;

/// Rules that have no result are all left out if they weigh more than this.
const MOST_UNUSED_WEIGHT: usize = 1_000_000;

/// By id, the kind and the `see` of the first result.
#[derive(Default)]
pub struct Rules(BTreeMap<String, (Option<Kind>, Option<String>)>);

impl Rules {
    /// About what the rule of `entry` would add to the report. Its requirement is much like the message.
    pub fn weight_of(&self, entry: &Entry) -> usize {
        if self.0.contains_key(&entry.rule) { 0 } else { entry.weight }
    }

    pub fn add(&mut self, entry: &Entry) {
        self.0.entry(entry.rule.clone()).or_insert_with(|| (entry.kind, entry.see.clone()));
    }

    /// In the order of their ids.
    pub fn descriptors(&self, outline: &Outline) -> Vec<Value> {
        let requirements: BTreeMap<&str, &str> =
            outline.rules.iter().rev().map(|it| (&*it.id, &*it.requirement)).collect();
        let mut all = BTreeMap::new();
        for (id, (kind, see)) in &self.0 {
            let requirement = requirements.get(id.as_str()).copied().unwrap_or(match kind {
                Some(kind) => Subject::Kind(*kind).heading(outline).1,
                None => "The document has more findings than --max-findings lets the report list",
            });
            all.insert(rule_id(id), descriptor(id, requirement, see.as_deref()));
        }
        if all.len() + requirements.len() <= MOST_ENTRIES {
            let unused = requirements.iter().filter(|(id, _)| !self.0.contains_key(**id));
            let unused =
                Vec::from_iter(unused.map(|(id, it)| (rule_id(id), descriptor(id, it, None))));
            if unused.iter().map(|(_, it)| weight(it)).sum::<usize>() <= MOST_UNUSED_WEIGHT {
                all.extend(unused);
            }
        }
        all.into_values().collect()
    }
}

fn descriptor(id: &str, requirement: &str, see: Option<&str>) -> Value {
    const LONGEST_TITLE: usize = 200;
    let unworded = format!("The rule {id} must hold");
    let requirement = if requirement.is_empty() { &unworded } else { requirement };
    let more = see.map(|it| format!("\n\nSee {}", plain(it))).unwrap_or_default();
    let mut rule = json!({
        "id": rule_id(id),
        "shortDescription": {"text": plain(&content::clipped(requirement, LONGEST_TITLE))},
        "fullDescription": {"text": plain(requirement)},
        "help": {"text": plain(requirement) + &more},
    });
    if let Some(link) = see.and_then(uri::web_link) {
        rule["helpUri"] = link.into();
    }
    rule
}

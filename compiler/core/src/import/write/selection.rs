//! What a run of one phase needs of a schema. Leaving the rest out must change no finding.

use std::collections::HashSet;

use super::lists::LONG;
use super::phases::RuleIds;
use super::spelling::{Stretch, stretches};
use crate::import::Request;
use crate::import::model::{Part, Query, Rule, Schema};

pub struct Selection<'s> {
    /// `None` if the schema has no phase of the name that was asked for.
    pub phase: Option<usize>,
    /// For each pattern, whether it is written.
    pub patterns: Vec<bool>,
    /// What looks like a long list in the rules that were left out, and whether it was in a variable.
    lists: HashSet<(&'s str, bool)>,
}

impl<'s> Selection<'s> {
    /// `None` if the run needs everything.
    pub fn of(schema: &Schema, ids: &RuleIds, request: &Request<'_>) -> Option<Self> {
        let name = request.phase.filter(|it| *it != "#ALL")?;
        let is_foreign = !request.is_alone && schema.phases.iter().all(|it| it.id.text != name);
        let name =
            if name == "#DEFAULT" || is_foreign { schema.default_phase.as_deref()? } else { name };
        // The fingerprint covers the files that paths name, in the order in which they are read.
        // For a function or a key, that order depends on all its callers.
        let reads_file = |query: &Query| names_file(&query.text);
        if schema.phases.is_empty() || schema.definitions().any(reads_file) {
            return None;
        }
        let phase = schema.phases.iter().position(|it| it.id.text == name);
        let patterns = schema.patterns.iter().zip(&ids.phases).map(|(pattern, phases)| {
            phase.is_some_and(|it| phases.contains(&it))
                || pattern.rules.iter().flat_map(Rule::queries).any(reads_file)
        });
        Some(Self { phase, patterns: patterns.collect(), lists: HashSet::new() })
    }

    /// Whether `rule`, which is left out, may be the first to use some long list. A list is named
    /// after its first user, and findings quote that name.
    pub fn may_name_list(&mut self, rule: &'s Rule) -> bool {
        let parts = rule.body.iter().flat_map(|part| {
            part.queries().into_iter().map(move |it| (it, matches!(part, Part::Variable(_))))
        });
        let known = self.lists.len();
        for (query, is_variable) in [(&rule.context, false)].into_iter().chain(parts) {
            self.lists.extend(list_texts(&query.text).into_iter().map(|it| (it, is_variable)));
        }
        self.lists.len() > known
    }
}

/// Whether `text` may call a function that reads a file.
pub fn names_file(text: &str) -> bool {
    text.split("doc").skip(1).any(|rest| {
        let mut endings = ["", "ument", "-available"].into_iter();
        endings.any(|it| rest.strip_prefix(it).is_some_and(|it| it.trim_start().starts_with('(')))
    }) || text.contains("unparsed-text")
}

/// Each long run of literals in `xpath`, and all of it if one literal has many words. This spares
/// parsing the tests that are left out.
fn list_texts(xpath: &str) -> Vec<&str> {
    let (mut found, mut at, mut start, mut literals) = (Vec::new(), 0, 0, 0);
    for (stretch, part) in stretches(xpath).chain([(Stretch::Code, ")")]) {
        match stretch {
            Stretch::Verbatim => {
                let words = part.split(|it: char| it.is_whitespace() || it == ',' || it == ';');
                found.extend((words.count() >= LONG).then_some(xpath));
                literals += 1;
            }
            Stretch::Code if !matches!(part.trim(), "" | ",") => {
                found.extend(xpath.get(start..at).filter(|_| literals >= LONG));
                (start, literals) = (at + part.len(), 0);
            }
            Stretch::Code | Stretch::Comment => {}
        }
        at += part.len();
    }
    found.dedup_by(|a, b| std::ptr::eq(*a, *b));
    found
}

//! What has changed in meaning between two versions of some rules. [`meaning`] decides that from
//! the typed trees; the English only shows it.

mod causes;
mod meaning;
mod sentences;

use std::collections::{BTreeSet, HashMap, HashSet};

use checkxml_runtime_core::base::stack::with_big_stack;

use self::meaning::Meanings;
use self::sentences::{Context, differs, foreign, merged};
use super::english::{English, phrase};
use super::{Change, Entry, Phrase, Review, Rule, Sentence};
use crate::diagnostic::counted;
use crate::driver::Analysis;
use crate::hir::{DeclarationId, Numbering};
use crate::source::Span;

/// One of the two versions.
struct Side<'a> {
    english: English<'a>,
    review: Review,
    meanings: Meanings,
}

/// The review of `new`, cut down to what differs from `old`. `None` if either has errors.
pub fn changes(old: &Analysis, new: &Analysis) -> Option<Review> {
    with_big_stack(|| {
        let numbering = &mut Numbering::default();
        let (old, new) = (Side::new(old, numbering)?, Side::new(new, numbering)?);
        let rules = changed_rules(&old, &new);
        let (old_names, new_names) = (old.names_behind(&rules), new.names_behind(&rules));
        let declared = |part: fn(&Review) -> &Vec<Entry>| {
            let entries = changed_entries(part(&old.review), part(&new.review), Context::Whole);
            let matters = |it: &Entry| match (it.change, it.declared) {
                (Some(Change::Removed), Some(name)) => {
                    old_names.contains(&name) && old.alone_means(name, &new)
                }
                (_, Some(name)) => new_names.contains(&name) && new.alone_means(name, &old),
                (_, None) => false,
            };
            entries.into_iter().filter(matters).collect()
        };
        let mut review = Review {
            title: new.review.title.clone(),
            version: new.review.version.clone(),
            since: Some(old.review.version.clone()),
            parameters: changed_entries(
                &old.review.parameters,
                &new.review.parameters,
                Context::Whole,
            ),
            values: declared(|it| &it.values),
            definitions: declared(|it| &it.definitions),
            code_lists: causes::code_lists(&old, &new),
            phases: changed_entries(&old.review.phases, &new.review.phases, Context::Whole),
            vocabulary: causes::respelt(&old, &new),
            schema: changed_entries(&old.review.schema, &new.review.schema, Context::OnlyHeadings),
            rules,
            ..Review::default()
        };
        review.parameters.retain(|it| {
            it.change != Some(Change::Changed)
                || it.declared.is_some_and(|name| new.parameter_differs(name, &old))
        });
        let removed = [
            &mut review.parameters,
            &mut review.values,
            &mut review.definitions,
            &mut review.phases,
        ];
        for entry in removed.into_iter().flatten().filter(|it| it.change == Some(Change::Removed)) {
            entry.declared = None;
        }
        causes::explain(&mut review, &new);
        review.preface = summary(&review, &old, &new);
        Some(review)
    })
}

impl<'a> Side<'a> {
    fn new(analysis: &'a Analysis, numbering: &mut Numbering) -> Option<Self> {
        let english = English::new(analysis);
        let review = super::worded(&english)?;
        Some(Self { meanings: Meanings::of(&analysis.hir, numbering), review, english })
    }

    /// All that this version's rules with the ids of `rules` name, directly or not.
    fn names_behind(&self, rules: &[Rule]) -> HashSet<Span> {
        let ids: HashSet<_> = rules.iter().map(|it| &it.id).collect();
        let own = self.review.rules.iter().filter(|it| ids.contains(&it.id));
        self.reached(own.flat_map(|it| &it.sentences).flat_map(Sentence::names).collect())
    }

    fn reached(&self, mut pending: Vec<Span>) -> HashSet<Span> {
        let mut reached = HashSet::new();
        while let Some(name) = pending.pop() {
            if reached.insert(name)
                && let Some(id) = self.english.declared_at(name)
                && self.english.hir[id].scope.is_none()
            {
                pending.extend(self.english.declaration(id).iter().flat_map(Sentence::names));
            }
        }
        reached
    }

    fn top_level(&self) -> impl Iterator<Item = DeclarationId> {
        self.english.hir.declared().take_while(|it| it.1.scope.is_none()).map(|it| it.0)
    }

    /// Whether `other` has no top-level name for what `name` means.
    fn alone_means(&self, name: Span, other: &Self) -> bool {
        let Some(id) = self.english.declared_at(name) else { return false };
        let is_same = |it| other.meanings.names.get(&it) == self.meanings.names.get(&id);
        let spelling = &self.english.hir[id].name.text;
        match other.top_level().find(|it| other.english.hir[*it].name.text == *spelling) {
            Some(namesake) => !is_same(namesake),
            None => !other.top_level().any(is_same),
        }
    }

    /// A list that has only been sorted differs only if some rule does.
    fn parameter_differs(&self, name: Span, old: &Self) -> bool {
        let own = self.english.declared_at(name).and_then(|it| self.meanings.sets.get(&it));
        let is_sorted = old.top_level().any(|it| old.meanings.sets.get(&it) == own);
        self.alone_means(name, old) && (!is_sorted || self.meanings.rules != old.meanings.rules)
    }
}

fn changed_rules(old: &Side<'_>, new: &Side<'_>) -> Vec<Rule> {
    let mut before: HashMap<_, _> = old.review.rules.iter().map(|it| (&it.id, it)).collect();
    let mut rules = Vec::new();
    for rule in &new.review.rules {
        let (sentences, change) = match before.remove(&rule.id) {
            None => (rule.sentences.clone(), Change::Added),
            Some(_) if old.meanings.rules.get(&rule.id) == new.meanings.rules.get(&rule.id) => {
                continue;
            }
            Some(was) => (merged(&was.sentences, &rule.sentences, Context::Whole), Change::Changed),
        };
        rules.push(Rule { sentences, change: Some(change), ..rule.clone() });
    }
    let removed = old.review.rules.iter().filter(|it| before.contains_key(&it.id));
    rules.extend(removed.map(|rule| Rule {
        sentences: rule.sentences.iter().map(foreign).collect(),
        spans: Vec::new(),
        change: Some(Change::Removed),
        ..rule.clone()
    }));
    rules
}

/// Those whose words differ, paired by name.
fn changed_entries(old: &[Entry], new: &[Entry], context: Context) -> Vec<Entry> {
    let mut before: HashMap<&str, Vec<&Entry>> = HashMap::new();
    old.iter().rev().for_each(|it| before.entry(&it.name).or_default().push(it));
    let mut entries = Vec::new();
    for entry in new {
        let (sentences, change) = match before.get_mut(entry.name.as_str()).and_then(Vec::pop) {
            Some(was) => (merged(&was.sentences, &entry.sentences, context), Change::Changed),
            None => (entry.sentences.clone(), Change::Added),
        };
        if change == Change::Added || differs(&sentences) {
            entries.push(Entry { sentences, change: Some(change), ..entry.clone() });
        }
    }
    let removed = old
        .iter()
        .filter(|it| before[it.name.as_str()].iter().any(|left| std::ptr::eq(*left, *it)));
    entries.extend(removed.map(|entry| Entry {
        sentences: entry.sentences.iter().map(foreign).collect(),
        change: Some(Change::Removed),
        ..entry.clone()
    }));
    entries
}

fn summary(changes: &Review, old: &Side<'_>, new: &Side<'_>) -> Vec<Sentence> {
    let mut conditions = merged(&old.review.preface, &new.review.preface, Context::OnlyHeadings);
    if changes.rules.is_empty() && conditions.is_empty() {
        conditions = causes::unattributed(old, new);
    }
    if changes.schema.is_empty() {
        conditions.extend(causes::untold_schema(old, new));
    }
    let (old, new) = (&old.review, &new.review);
    let count = |change| changes.rules.iter().filter(|it| it.change == Some(change)).count();
    let (changed, added, removed) =
        (count(Change::Changed), count(Change::Added), count(Change::Removed));
    let mut summary = vec![Sentence::new(
        match changes.rules.is_empty() && changes.sections().is_empty() && conditions.is_empty() {
            true => "Nothing has changed in meaning.".to_owned(),
            false => format!(
                "Only what has changed in meaning is shown: {} changed, {added} new, {removed} \
                 removed and {} as before.",
                counted(changed, "rule"),
                new.rules.len() - changed - added,
            ),
        },
    )];
    summary.extend(conditions);
    let before: HashMap<_, _> = old.rules.iter().map(|it| (&it.id, &it.requirement)).collect();
    let reworded =
        new.rules.iter().filter(|it| before.get(&it.id).is_some_and(|was| **was != it.requirement));
    let reworded: BTreeSet<&str> = reworded.filter_map(|it| it.id.as_deref()).collect();
    if !reworded.is_empty() {
        let ids = Phrase::listing(reworded.into_iter().map(Phrase::from), " and ");
        summary.push(Sentence::remark(phrase![
            "The stated requirement has been reworded for ",
            ids,
            "."
        ]));
    }

    summary
}

//! Checks that a content model gives each name one type, and that the next child alone tells which
//! of its particles applies.

use std::collections::{HashMap, HashSet};

use checkxml_runtime_core::schema::xsd::automaton::{Automaton, Entry, Move, State, Target};
use checkxml_runtime_core::schema::xsd::{
    Alternative, Content, Element, NameId, Process, Term, TypeId, Wildcard,
};

use super::Checker;
use crate::schema::xsd::error::Error;
use crate::schema::xsd::index::Site;

impl<'d> Checker<'_, 'd> {
    pub(super) fn content_model(&mut self, id: TypeId, site: Site<'d>) {
        let tables = self.tables;
        let content = tables[id].as_complex().map(|it| &it.content);
        let Some(Content::Elements { particle, .. }) = content else { return };
        let (mut first, mut repeated, mut has_wildcard) = (HashMap::new(), HashSet::new(), false);
        let mut waiting = vec![particle];
        while let Some(particle) = waiting.pop() {
            waiting.extend(particle.term.members());
            has_wildcard |= matches!(particle.term, Term::Wildcard(_));
            let Term::Element(head) = &particle.term else { continue };
            for element in
                [head].into_iter().chain(&tables[*head].substitutes).map(|it| &tables[*it])
            {
                let Some(other) = first.insert(element.name, element) else { continue };
                repeated.insert(element.name);
                if other.type_id != element.type_id || !self.has_same_alternatives(other, element) {
                    return self.report(site, Error::Inconsistent(&tables[element.name].local));
                }
            }
        }
        if let Some(name) = self.rival_of_global(id, first.into_values().filter(|_| has_wildcard)) {
            self.report(site, Error::Inconsistent(&tables[name].local));
        }
        // Most models name each element once, and need no automaton to be found unambiguous. A group
        // may be ambiguous until a type uses it: DITA has such groups, and redefines them.
        if (has_wildcard || !repeated.is_empty())
            && site.tag.name != "group"
            && let Some(child) = self.automaton(id).and_then(|it| self.contested(it, &repeated))
        {
            self.report(site, Error::Ambiguous(&child));
        }
    }

    /// One of `elements` whose global namesake has other alternatives, and can come by a wildcard.
    fn rival_of_global<'e>(
        &self,
        id: TypeId,
        elements: impl Iterator<Item = &'e Element>,
    ) -> Option<NameId> {
        let tables = self.tables;
        let is_checked_by_wildcard = |name: NameId| {
            self.automaton(id).is_some_and(|automaton| {
                automaton.anywhere(Some(name), tables.name(name)).iter().any(|it| {
                    matches!(it.target, Target::Wildcard(index)
                        if automaton.wildcards[index as usize].process != Process::Skip)
                })
            })
        };
        let differs = |it: &&Element| {
            tables[it.name].element.is_some_and(|id| !self.has_same_alternatives(it, &tables[id]))
        };
        elements.filter(differs).map(|it| it.name).filter(|it| is_checked_by_wildcard(*it)).min()
    }

    pub(super) fn has_same_alternatives(&self, a: &Element, b: &Element) -> bool {
        let meaning =
            |it: &Alternative| (it.test.map(|test| &self.tables[test].written), it.type_id);
        a.alternatives.iter().map(meaning).eq(b.alternatives.iter().map(meaning))
    }

    /// A child that two particles can take at the same point.
    fn contested(&self, automaton: &Automaton, repeated: &HashSet<NameId>) -> Option<String> {
        let wildcard = |entry: &Entry| match entry.target {
            Target::Wildcard(index) => Some(&automaton.wildcards[index as usize]),
            Target::Element(_) => None,
        };
        // In XSD 1.1 a declaration goes before a wildcard.
        let is_admitted = |entry: &Entry, by: &Wildcard| {
            !self.is_later() && by.admits(self.tables.name(entry.name).0)
        };
        let may_clash = |entry: &Entry| {
            wildcard(entry).is_some()
                || repeated.contains(&entry.name)
                || automaton.wildcards.iter().any(|it| is_admitted(entry, it))
        };
        let suspects =
            Vec::from_iter(automaton.entries.iter().enumerate().filter(|it| may_clash(it.1)));
        let mut seen = HashSet::new();
        for state in automaton.states.iter().filter(|it| seen.insert((&it.moves, &it.counters))) {
            let mut next: Vec<(&Move, &Entry)> = Vec::new();
            for step in &state.moves {
                let start = suspects.partition_point(|it| it.0 < step.entries.start);
                let run = suspects[start..].iter().take_while(|it| it.0 < step.entries.end);
                next.extend(run.map(|it| (step, it.1)));
            }
            // Namesakes come together, and wildcards last.
            next.sort_by_key(|it| it.1.name);
            let wildcards = next.partition_point(|it| wildcard(it.1).is_none());
            for (index, (step, entry)) in next.iter().enumerate() {
                let namesakes = next[index + 1..].iter().take_while(|it| it.1.name == entry.name);
                let mut rivals = namesakes.chain(&next[wildcards.max(index + 1)..]);
                let clashes = |(other_step, other): &(&Move, &Entry)| {
                    other.state != entry.state
                        && can_both_apply(state, step, other_step)
                        && match (wildcard(entry), wildcard(other)) {
                            (Some(a), Some(b)) => overlap(a, b),
                            (None, Some(any)) => is_admitted(entry, any),
                            _ => true,
                        }
                };
                if rivals.any(clashes) {
                    let is_named = wildcard(entry).is_none();
                    return Some(if is_named {
                        self.name(entry.name)
                    } else {
                        "an element".into()
                    });
                }
            }
        }
        None
    }
}

/// A particle that must come an exact number of times is either repeated or left, never both.
fn can_both_apply(state: &State, a: &Move, b: &Move) -> bool {
    let excludes = |repeating: &Move, leaving: &Move| {
        repeating.repeats && leaving.kept < repeating.kept && {
            let (least, most) = state.counters[repeating.kept - 1];
            most == Some(least)
        }
    };
    !excludes(a, b) && !excludes(b, a)
}

fn overlap(a: &Wildcard, b: &Wildcard) -> bool {
    let mut named = a.namespaces.iter().chain(&b.namespaces);
    a.except && b.except || named.any(|it| a.admits(it) && b.admits(it))
}

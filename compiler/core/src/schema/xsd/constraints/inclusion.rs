//! Whether every list of children that one content model takes is taken by another.
//!
//! This is XSD 1.1's rule for a restriction, and it serves for 1.0 too. The rules of 1.0 compare how
//! two models are written, so they refuse many that do restrict, and processors differ on them.

use std::collections::{BTreeSet, HashSet};

use checkxml_runtime_core::schema::xsd::automaton::{Automaton, Target, may_be_empty};
use checkxml_runtime_core::schema::xsd::{NameId, Particle, Process, Term, TypeId};

use super::Checker;
use crate::schema::xsd::error::Widening;

/// Large counts make the search long. If it has found nothing by then, the restriction passes:
/// documents are validated by its own model either way.
const MOST_STEPS: usize = 20_000;

/// A child's name: the schema's number for it if it is an element's, its namespace and its local part.
type Child<'c> = (Option<NameId>, (&'c str, &'c str));

/// Stands for every namespace, or every local name, that neither model mentions.
const OTHER: &str = " ";

impl<'c> Checker<'c, '_> {
    /// Runs the automata of both types side by side.
    pub(super) fn is_included(&self, id: TypeId, base: TypeId) -> Result<(), Widening> {
        let (Some(own), Some(wider)) = (self.automaton(id), self.automaton(base)) else {
            return Ok(());
        };
        let samples = self.samples(own, wider);
        // Each child that led to a new pair of positions, with the one before it.
        let mut trail: Vec<(Child<'c>, Option<usize>)> = Vec::new();
        let mut waiting = vec![(own.start(), wider.start(), None)];
        let (mut seen, mut steps) = (HashSet::new(), 0);
        while let Some((here, there, last)) = waiting.pop().filter(|_| steps < MOST_STEPS) {
            let (entries, may_end) = own.next(&here);
            if may_end && !wider.next(&there).1 {
                return Err(Widening::End(children_up_to(last, &trail)));
            }
            let named = entries.iter().filter(|it| matches!(it.target, Target::Element(_)));
            let named = Vec::from_iter(named.map(|it| (Some(it.name), self.tables.name(it.name))));
            let wild = if named.len() < entries.len() { &samples[..] } else { &[] };
            for &child @ (name, expanded) in named.iter().chain(wild) {
                steps += 1;
                let Some((next, taker)) = own.after(&here, name, expanded) else { continue };
                let Some((next_there, wider_taker)) = wider.after(&there, name, expanded) else {
                    return Err(Widening::Child(shown(child), children_up_to(last, &trail)));
                };
                if let Some(property) = self.laxer((own, taker), (wider, wider_taker), name) {
                    return Err(Widening::Declaration(shown(child), property));
                }
                if seen.insert((next.clone(), next_there.clone())) {
                    trail.push((child, last));
                    waiting.push((next, next_there, Some(trail.len() - 1)));
                }
            }
        }
        Ok(())
    }

    /// The property in which the first way of taking a child checks less than the second.
    fn laxer(
        &self,
        (own, taker): (&Automaton, Target),
        (wider, wider_taker): (&Automaton, Target),
        name: Option<NameId>,
    ) -> Option<&'static str> {
        let process =
            |automaton: &Automaton, index: u32| automaton.wildcards[index as usize].process;
        match (taker, wider_taker) {
            (Target::Element(a), Target::Element(b)) if a == b => None,
            (Target::Element(a), Target::Element(b)) => self.wider_property(a, b),
            (Target::Element(_), Target::Wildcard(_)) => None,
            (Target::Wildcard(a), Target::Wildcard(b)) => {
                (process(own, a) > process(wider, b)).then_some("`processContents`")
            }
            (Target::Wildcard(a), Target::Element(b)) => {
                let global = name.and_then(|it| self.tables[it].element);
                let global = global.filter(|_| self.is_later() && process(own, a) != Process::Skip);
                global.map_or(Some("declaration"), |it| self.wider_property(it, b))
            }
        }
    }

    /// One name of each kind that the wildcards and elements of the two models tell apart.
    fn samples(&self, own: &'c Automaton, wider: &'c Automaton) -> Vec<Child<'c>> {
        let (tables, mut samples) = (self.tables, BTreeSet::new());
        if own.wildcards.is_empty() {
            return Vec::new();
        }
        let entries = own.entries.iter().chain(&wider.entries);
        let names = entries.filter(|it| matches!(it.target, Target::Element(_))).map(|it| it.name);
        samples.extend(names.map(|it| (Some(it), tables.name(it))));
        samples.insert((None, (OTHER, OTHER)));
        let numbered = || (0..).map(NameId).take(tables.names.len());
        for wildcard in own.wildcards.iter().chain(&wider.wildcards) {
            samples.extend(wildcard.namespaces.iter().map(|it| (None, (&**it, OTHER))));
            for name in wildcard.not_names.iter().map(|it| (&*it.0, &*it.1)) {
                samples.insert((numbered().find(|it| tables.name(*it) == name), name));
            }
            let globals =
                numbered().filter(|it| wildcard.not_defined && tables[*it].element.is_some());
            samples.extend(globals.map(|it| (Some(it), tables.name(it))));
        }
        Vec::from_iter(samples)
    }

    /// Whether `own` repeats `wider` with parts left out or narrowed, as nearly all restrictions do.
    /// That is much quicker to see than inclusion.
    pub(super) fn plainly_narrows(&self, own: &Particle, wider: &Particle) -> bool {
        self.narrow_in_order(std::slice::from_ref(own), std::slice::from_ref(wider))
    }

    fn narrow_in_order(&self, own: &[Particle], wider: &[Particle]) -> bool {
        let mut wider = flattened(wider).into_iter();
        let mut is_matched = |own: &Particle| {
            let mut verdicts = wider.by_ref().map(|it| (self.narrows_particle(own, it), it));
            verdicts.find(|(narrows, it)| *narrows || !may_be_empty(it)).is_some_and(|it| it.0)
        };
        flattened(own).into_iter().all(&mut is_matched) && wider.all(may_be_empty)
    }

    fn narrows_particle(&self, own: &Particle, wider: &Particle) -> bool {
        let tables = self.tables;
        own.min >= wider.min
            && wider.max.is_none_or(|most| own.max.is_some_and(|it| it <= most))
            && match (&own.term, &wider.term) {
                (Term::Element(a), Term::Element(b)) => {
                    a == b
                        || tables[*a].name == tables[*b].name
                            && tables[*a].substitutes.is_empty()
                            && self.wider_property(*a, *b).is_none()
                }
                (Term::Sequence(a), Term::Sequence(b)) | (Term::All(a), Term::All(b)) => {
                    self.narrow_in_order(a, b)
                }
                (Term::Choice(a), Term::Choice(b)) => {
                    a.iter().all(|own| b.iter().any(|it| self.narrows_particle(own, it)))
                }
                _ => false,
            }
    }
}

/// The members of a sequence, with those of the sequences in it that come just once.
fn flattened(members: &[Particle]) -> Vec<&Particle> {
    let (mut flat, mut waiting) = (Vec::new(), Vec::from_iter(members.iter().rev()));
    while let Some(particle) = waiting.pop() {
        match particle {
            Particle { min: 1, max: Some(1), term: Term::Sequence(inner) } => {
                waiting.extend(inner.iter().rev());
            }
            _ => flat.push(particle),
        }
    }
    flat
}

fn children_up_to(last: Option<usize>, trail: &[(Child<'_>, Option<usize>)]) -> Vec<String> {
    let backwards = std::iter::successors(last, |it| trail[*it].1);
    let mut children = Vec::from_iter(backwards.map(|it| shown(trail[it].0)));
    children.reverse();
    children
}

fn shown((_, name): Child<'_>) -> String {
    match name {
        (OTHER, _) => "an element of any namespace".into(),
        (uri, OTHER) => format!("any element in {}", crate::schema::xsd::error::namespace(uri)),
        (_, local) => format!("`{local}`"),
    }
}

//! Builds content models, with each reference to a group written out.

use checkxml_runtime_core::schema::xsd::{Particle, Term};

use super::{Builder, all};
use crate::schema::xsd::error::{Checked, Error, Reported};
use crate::schema::xsd::index::{Site, Space};

/// Groups that each refer twice to the next would otherwise fill the memory.
const MOST_PARTICLES: usize = 5_000_000;

/// The content of a named group.
#[derive(Clone)]
pub struct Group {
    pub term: Term,
    /// How many particles it has, and how deeply they nest.
    size: (usize, usize),
}

impl<'d> Builder<'d, '_> {
    /// The particle of a type or of its derivation. `None` if that leaves the content empty.
    pub(super) fn own_particle(&mut self, body: Site<'d>) -> Checked<Option<Particle>> {
        let Some(site) = body.child("group|all|choice|sequence") else { return Ok(None) };
        let particle = self.particle(site)?;
        if particle.as_ref().is_some_and(|it| is_all(it) && it.max != Some(1)) {
            return Err(self.report(site, Error::MisplacedAll));
        }
        let is_empty = site.tag.children.is_empty()
            && match &*site.tag.name {
                "group" => false,
                "choice" => site.occurs().0 == 0,
                _ => true,
            };
        Ok(particle.filter(|_| !is_empty))
    }

    /// The content model of an extension.
    pub(super) fn extended(
        &mut self,
        at: Site<'d>,
        inherited: Particle,
        own: Option<Particle>,
    ) -> Checked<Particle> {
        self.count(at, size(&inherited.term).0)?;
        let Some(own) = own else { return Ok(inherited) };
        match (inherited, own) {
            (
                Particle { min, max, term: Term::All(mut members) },
                Particle { term: Term::All(more), min: least, .. },
            ) if self.is_later() && min == least => {
                members.extend(more);
                Ok(Particle { min, max, term: Term::All(members) })
            }
            (inherited, own) => {
                let has_all = is_all(&inherited) || is_all(&own);
                let whole = followed_by(inherited, own);
                match has_all && !is_all(&whole) {
                    true => Err(self.report(at, Error::MisplacedAll)),
                    false => Ok(whole),
                }
            }
        }
    }

    /// `None` if it may not occur at all.
    fn particle(&mut self, site: Site<'d>) -> Checked<Option<Particle>> {
        self.count(site, 1)?;
        let (min, max) = site.occurs();
        let term = match &*site.tag.name {
            "any" => Term::Wildcard(Box::new(self.wildcard(site))),
            "element" if max == Some(0) => return Ok(None),
            "element" => {
                let declaration = self.referred(Space::Element, site)?;
                Term::Element(self.element_id(declaration))
            }
            "group" => {
                let definition = self.referred(Space::Group, site)?;
                self.named_group(definition)?.term
            }
            _ => self.nested(site, |this| this.group(site))?,
        };
        Ok((max != Some(0)).then_some(Particle { min, max, term }))
    }

    pub(super) fn named_group(&mut self, site: Site<'d>) -> Checked<Group> {
        let size = match self.groups.get(&site.key()) {
            Some(Some(known)) => known.as_ref().map_err(|it| *it)?.size,
            Some(None) => return Err(self.report(site, Error::Circular("group", site.tag.label()))),
            None => {
                self.groups.insert(site.key(), None);
                let inner = site.children().next().unwrap_or(site);
                let term = self.nested(site, |this| this.group(inner));
                let group = term.map(|term| Group { size: size(&term), term });
                self.groups.insert(site.key(), Some(group.clone()));
                return group;
            }
        };
        self.count(site, size.0)?;
        self.check_depth(site, size.1)?;
        self.groups.get(&site.key()).cloned().flatten().unwrap_or(Err(Reported))
    }

    /// A `sequence`, a `choice` or an `all`.
    fn group(&mut self, site: Site<'d>) -> Checked<Term> {
        let is_within_all = site.tag.name == "all";
        let mut members = Vec::new();
        let built = all(site.children().map(|it| Ok((it, self.particle(it)?))))?;
        for (inner, member) in built.into_iter().filter_map(|it| Some((it.0, it.1?))) {
            match member {
                Particle { min: 1, max: Some(1), term: Term::All(more) } if is_within_all => {
                    members.extend(more);
                }
                Particle { term: Term::Sequence(none), .. } if is_within_all && none.is_empty() => {
                }
                _ if is_all(&member) || is_within_all && inner.tag.name == "group" => {
                    return Err(self.report(inner, Error::MisplacedAll));
                }
                _ => members.push(member),
            }
        }
        Ok(match &*site.tag.name {
            "choice" => Term::Choice(members),
            "all" if !members.is_empty() => Term::All(members),
            _ => Term::Sequence(members),
        })
    }

    fn count(&mut self, at: Site<'d>, particles: usize) -> Checked<()> {
        let was_full = self.particles > MOST_PARTICLES;
        self.particles += particles;
        match self.particles > MOST_PARTICLES {
            true if was_full => Err(Reported),
            true => Err(self.report(at, Error::TooLarge(&MOST_PARTICLES.to_string()))),
            false => Ok(()),
        }
    }
}

pub fn once(term: Term) -> Particle {
    Particle { min: 1, max: Some(1), term }
}

fn is_all(particle: &Particle) -> bool {
    matches!(particle.term, Term::All(_))
}

/// One flat sequence, so that a long line of extensions does not nest.
fn followed_by(first: Particle, second: Particle) -> Particle {
    let mut members = Vec::new();
    for particle in [first, second] {
        match particle {
            Particle { min: 1, max: Some(1), term: Term::Sequence(inner) } => members.extend(inner),
            other => members.push(other),
        }
    }
    match <[Particle; 1]>::try_from(members) {
        Ok([only]) => only,
        Err(members) => once(Term::Sequence(members)),
    }
}

/// How many particles it has, and how deeply they nest.
fn size(term: &Term) -> (usize, usize) {
    let inner = term.members().iter().map(|it| size(&it.term));
    inner.fold((1, 1), |(count, depth), it| (count + it.0, depth.max(it.1 + 1)))
}

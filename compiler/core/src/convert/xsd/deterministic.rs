//! Makes a content model deterministic, as XSD demands, and changes as little of it as it can.

use std::collections::HashSet;
use std::ops::Range;

use checkxml_runtime_core::dtd::{Occurs, Particle, Term};

use super::positions::Positions;

/// The model to write, and whether it accepts exactly what `model` does. If not, it accepts more.
pub fn deterministic(model: &Particle) -> (Particle, bool) {
    let attempt = |may_widen| Repair { effort: Effort::default(), may_widen }.whole(model);
    match attempt(false) {
        Some(exact) => (exact, true),
        None => (attempt(true).unwrap_or_else(|| widened(model)), false),
    }
}

/// The steps that are left for one model, since a rewrite can take exponentially many.
pub struct Effort(usize);

impl Default for Effort {
    fn default() -> Self {
        Self(3_000_000)
    }
}

impl Effort {
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.checked_sub(steps)?;
        Some(())
    }
}

/// Its methods give `None` when the effort is spent.
struct Repair {
    effort: Effort,
    may_widen: bool,
}

impl Repair {
    fn whole(&mut self, model: &Particle) -> Option<Particle> {
        let repaired = self.particle(model)?;
        self.is_deterministic(&repaired)?.then_some(repaired)
    }

    /// A part that has no deterministic form stays as it is: with its neighbours it may have one.
    fn particle(&mut self, particle: &Particle) -> Option<Particle> {
        let (parts, group): (_, Group) = match &particle.term {
            _ if self.is_deterministic(particle)? => return Some(particle.clone()),
            Term::Name(_) => return Some(particle.clone()),
            Term::Sequence(parts) => (parts, sequence),
            Term::Choice(parts) => (parts, choice),
        };
        let mut parts: Vec<_> = parts.iter().map(|it| self.particle(it)).collect::<Option<_>>()?;
        while let Some(clash) = self.clash(&parts, group)? {
            let Some(rewritten) =
                self.rewritten(&group(parts[clash.clone()].to_vec(), Occurs::Once))
            else {
                break;
            };
            parts.splice(clash, [rewritten]);
        }
        let repaired = group(parts, particle.occurs);
        if self.is_deterministic(&repaired)? {
            return Some(repaired);
        }
        Some(self.rewritten(&repaired).unwrap_or(repaired))
    }

    /// A short run of two `parts` or more that is not deterministic.
    fn clash(&mut self, parts: &[Particle], group: Group) -> Option<Option<Range<usize>>> {
        let mut clashes =
            |run: &[Particle]| Some(!self.is_deterministic(&group(run.to_vec(), Occurs::Once))?);
        if parts.len() < 2 || !clashes(parts)? {
            return Some(None);
        }
        let (mut start, mut end) = (0, parts.len());
        while end - start > 2 && clashes(&parts[start + 1..end])? {
            start += 1;
        }
        while end - start > 2 && clashes(&parts[start..end - 1])? {
            end -= 1;
        }
        Some(Some(start..end))
    }

    fn rewritten(&mut self, particle: &Particle) -> Option<Particle> {
        // A rewrite that runs away must leave some effort for the rest of the model.
        let mut share = Effort(self.effort.0 / 2);
        self.effort.0 -= share.0;
        let exact = Positions::new(particle, &mut share)
            .and_then(|positions| positions.machine(&mut share))
            .and_then(|machine| machine.model(&mut share));
        self.effort.0 += share.0;
        let exact = exact.map(|parts| sequence(parts, Occurs::Once));
        exact.or_else(|| self.may_widen.then(|| widened(particle)))
    }

    fn is_deterministic(&mut self, particle: &Particle) -> Option<bool> {
        let names = names(particle);
        self.effort.spend(names.len())?;
        if names.iter().collect::<HashSet<_>>().len() == names.len() {
            return Some(true);
        }
        Positions::new(particle, &mut self.effort)?.are_deterministic(&mut self.effort)
    }
}

/// The names of `particle`, in any order and number.
fn widened(particle: &Particle) -> Particle {
    let occurs = if may_be_empty(particle) { Occurs::ZeroOrMore } else { Occurs::OneOrMore };
    any_of(names(particle), occurs)
}

/// A choice that has each of `names` once.
pub fn any_of<'n>(names: impl IntoIterator<Item = &'n str>, occurs: Occurs) -> Particle {
    let mut seen = HashSet::new();
    let name = |name: &str| Particle { term: Term::Name(name.to_owned()), occurs: Occurs::Once };
    choice(names.into_iter().filter(|it| seen.insert(*it)).map(name).collect(), occurs)
}

fn may_be_empty(particle: &Particle) -> bool {
    particle.occurs.is_optional()
        || match &particle.term {
            Term::Name(_) => false,
            Term::Sequence(parts) => parts.iter().all(may_be_empty),
            Term::Choice(parts) => parts.iter().any(may_be_empty),
        }
}

fn names(particle: &Particle) -> Vec<&str> {
    match &particle.term {
        Term::Name(name) => vec![name],
        Term::Sequence(parts) | Term::Choice(parts) => parts.iter().flat_map(names).collect(),
    }
}

type Group = fn(Vec<Particle>, Occurs) -> Particle;

/// Without needless groups, as is [`choice`].
pub fn sequence(parts: Vec<Particle>, occurs: Occurs) -> Particle {
    let members = |part| match part {
        Particle { term: Term::Sequence(inner), occurs: Occurs::Once } => inner,
        other => vec![other],
    };
    group(parts.into_iter().flat_map(members).collect(), occurs, Term::Sequence)
}

pub fn choice(parts: Vec<Particle>, occurs: Occurs) -> Particle {
    let members = |part| match part {
        Particle { term: Term::Choice(inner), occurs: Occurs::Once } => inner,
        other => vec![other],
    };
    group(parts.into_iter().flat_map(members).collect(), occurs, Term::Choice)
}

fn group(parts: Vec<Particle>, occurs: Occurs, term: fn(Vec<Particle>) -> Term) -> Particle {
    match <[Particle; 1]>::try_from(parts) {
        Ok([only]) if occurs == Occurs::Once || occurs == only.occurs => only,
        Ok([Particle { term, occurs: Occurs::Once }]) => Particle { term, occurs },
        Ok([Particle { term, .. }]) => Particle { term, occurs: Occurs::ZeroOrMore },
        Err(parts) => Particle { term: term(parts), occurs },
    }
}

//! Element declarations and their content models.

use super::grammar::{self, Pair, Rule};
use super::input::Joined;
use super::{MAX_NESTING, Parser, wording};
use crate::dtd::{Content, Declaration, Element, Error, ErrorKind, Occurs, Particle, Term};

impl Parser<'_> {
    pub(super) fn element(&mut self, pair: &Pair<'_>, joined: &Joined) -> Result<(), Error> {
        let names = self.subjects(pair, joined)?;
        if let Some(omission) = grammar::child(pair, Rule::omission) {
            let at = joined.spot_of(&omission).plus(1);
            self.sgml(at, "saying which tags may be left out", "remove the two marks")?;
        }
        let model = grammar::child(pair, Rule::content).and_then(|it| it.into_inner().next());
        let content = match model.as_ref().map(|model| (model.as_rule(), model)) {
            Some((Rule::any, _)) => Content::Any,
            Some((Rule::mixed, model)) => self.mixed(model, joined)?,
            Some((Rule::particle, model)) => self.children(model, joined)?,
            _ => Content::Empty,
        };
        for name in names {
            let element = Element { name, content: content.clone() };
            self.declare(Declaration::Element(element), joined.spot(0));
        }
        Ok(())
    }

    /// Refuses a model that is too deep, before the grammar descends into it.
    pub(super) fn check_nesting(&self, joined: &Joined) -> Result<(), Error> {
        let mut depth = 0_usize;
        for (offset, sign) in joined.text.match_indices(['(', ')']) {
            depth = if sign == "(" { depth + 1 } else { depth.saturating_sub(1) };
            if depth > MAX_NESTING {
                let message = format!(
                    "the content model is nested more than {MAX_NESTING} deep: \
                     remove the parentheses that it does not need"
                );
                return Err(self.error(ErrorKind::Limit, joined.spot(offset), message));
            }
        }
        Ok(())
    }

    fn mixed(&mut self, mixed: &Pair<'_>, joined: &Joined) -> Result<Content, Error> {
        self.check_parentheses(mixed, joined);
        let names = grammar::texts(mixed, Rule::name);
        match occurs(mixed) {
            Occurs::ZeroOrMore => Ok(Content::Mixed { names, starred: true }),
            Occurs::Once if names.is_empty() => Ok(Content::Mixed { names, starred: false }),
            _ => {
                let at = joined.spot(mixed.as_span().end() - 1);
                Err(self.malformed(at, wording::MIXED_CONTENT))
            }
        }
    }

    fn children(&mut self, model: &Pair<'_>, joined: &Joined) -> Result<Content, Error> {
        let particle = self.particle(model, joined)?;
        // To XML this is an element's name, so only lenient reading takes it for a mistake.
        let may_be_mistake = self.reading.lenient && self.parsed.dtd.element("PCDATA").is_none();
        match meant_as_mixed(&particle).filter(|_| may_be_mistake) {
            Some(content) => {
                self.sgml(joined.spot_of(model), "`PCDATA` without its `#`", "write `#PCDATA`")?;
                Ok(content)
            }
            None => Ok(Content::Children(particle)),
        }
    }

    fn particle(&mut self, particle: &Pair<'_>, joined: &Joined) -> Result<Particle, Error> {
        let term = match grammar::child(particle, Rule::group) {
            Some(group) => self.group(&group, joined)?,
            None => Term::Name(grammar::name(particle).to_owned()),
        };
        Ok(Particle { term, occurs: occurs(particle) })
    }

    fn group(&mut self, group: &Pair<'_>, joined: &Joined) -> Result<Term, Error> {
        self.check_parentheses(group, joined);
        let (mut particles, mut separator) = (Vec::new(), None);
        for part in group.clone().into_inner() {
            match part.as_rule() {
                Rule::particle => particles.push(self.particle(&part, joined)?),
                rule @ (Rule::comma | Rule::bar) if *separator.get_or_insert(rule) != rule => {
                    let message = "one group cannot have both `,` and `|`: \
                                   add parentheses, as in (a, (b | c))";
                    return Err(self.malformed(joined.spot_of(&part), message));
                }
                _ => {}
            }
        }
        Ok(match separator {
            Some(Rule::bar) => Term::Choice(particles),
            _ => Term::Sequence(particles),
        })
    }

    fn check_parentheses(&mut self, group: &Pair<'_>, joined: &Joined) {
        let open = joined.spot_of(group);
        let shut = grammar::child(group, Rule::shut);
        if shut.is_some_and(|shut| joined.spot_of(&shut).frame != open.frame) {
            self.invalid(open, wording::split("the group's `(` and `)`"));
        }
    }
}

fn occurs(pair: &Pair<'_>) -> Occurs {
    match grammar::child(pair, Rule::occurs).map(|mark| mark.as_str()) {
        Some("?") => Occurs::Optional,
        Some("*") => Occurs::ZeroOrMore,
        Some(_) => Occurs::OneOrMore,
        None => Occurs::Once,
    }
}

/// The mixed content that `(PCDATA)` or `(PCDATA | a | b)*` was meant to be.
fn meant_as_mixed(model: &Particle) -> Option<Content> {
    let starred = model.occurs == Occurs::ZeroOrMore;
    let particles = match &model.term {
        Term::Sequence(particles) if particles.len() == 1 => particles,
        Term::Choice(particles) if starred => particles,
        _ => return None,
    };
    let mut names = particles.iter().map(|particle| match particle {
        Particle { term: Term::Name(name), occurs: Occurs::Once } => Some(name.clone()),
        _ => None,
    });
    names.next()?.filter(|first| first == "PCDATA")?;
    Some(Content::Mixed { names: names.collect::<Option<_>>()?, starred })
}

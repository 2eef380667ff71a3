//! The entries of one schema: its root, and the content model and attributes of each type.

use super::declarations::{self, Declarations};
use super::plan::Plan;
use super::{namespace, term, values};
use crate::diagnostic::counted;
use crate::review::{Entry, Mark, Phrase, Sentence};
use crate::structure::{
    Content, Declaration, Language, Occurs, Order, Particle, Structure, Term, TypeId, Wildcard,
};

/// Of the elements that share a type. Each of them points to it anyway.
const MOST_USERS: usize = 6;

pub fn entries<'s>(schema: &Declarations<'s>, plan: &Plan<'s>) -> Vec<Entry> {
    let writer = Writer { structure: schema.structure, schema, plan };
    let unnamed = |sentences| Entry { sentences, ..Entry::default() };
    let mut entries = vec![unnamed(writer.opening())];
    entries.extend(plan.named.iter().map(|id| writer.entry(*id)));
    if !plan.others.is_empty() && plan.is_only {
        let divider = "The rules name none of the parts that follow.";
        entries.push(unnamed(vec![Sentence::remark(divider)]));
    }
    entries.extend(plan.others.iter().map(|id| writer.entry(*id)));
    entries
}

struct Writer<'w> {
    structure: &'w Structure,
    schema: &'w Declarations<'w>,
    plan: &'w Plan<'w>,
}

impl Writer<'_> {
    fn opening(&self) -> Vec<Sentence> {
        let roots = &self.plan.roots;
        let called = match self.structure.language {
            Language::Xsd => "the XML schema",
            Language::Dtd => "the DTD",
            Language::RelaxNg => "the RELAX NG schema",
        };
        let lead =
            format!("A document must satisfy {called}, and may hold nothing that is not listed");
        let root = |root: &&Declaration| {
            let uri = self.schema.namespace(root).filter(|uri| !uri.is_empty());
            let place = uri.map(|uri| Phrase::from(" in ").then(namespace(uri)));
            let lead = if root.wildcard.is_some() { "an element " } else { "" };
            self.element(lead.into(), root, place.unwrap_or_default())
        };
        let lead = lead
            + match roots.len() {
                0 => ". It allows no root element, so no document can.",
                1 => ". Its root element is:",
                _ => ". Its root element is one of these:",
            };
        let mut sentences = vec![Sentence::with(lead, roots.iter().map(root).collect())];
        let more = self.structure.roots.len() - roots.len();
        if more > 0 && !self.plan.is_only {
            let more = counted(more, "other element");
            sentences.push(Sentence::new(format!(
                "The schema also accepts as the root {more} that it declares."
            )));
        }
        sentences
    }

    fn entry(&self, id: TypeId) -> Entry {
        let (definition, name) = (&self.structure[id], self.plan.headings[&id].clone());
        let users = self.plan.users.get(&id);
        let subject = || match users.is_some_and(|users| users.len() == 1 && users.contains(&*name))
        {
            true => Phrase::from("Each ").then(term(&name)).then(" element"),
            false => Phrase::from("Each element of the kind ").then(term(&name)),
        };
        let mut sentences = vec![match &definition.content {
            Content::Model { particle, is_mixed } => {
                let holds = subject().then(if *is_mixed {
                    " holds any text, mixed with"
                } else {
                    " holds"
                });
                match particle {
                    Particle { occurs: Occurs::ONCE, term: Term::Group(order, particles) }
                        if !particles.is_empty() =>
                    {
                        Sentence::with(
                            holds.then(" ").then(these(*order)).then(":"),
                            self.particles(particles),
                        )
                    }
                    particle => Sentence::with(holds.then(":"), vec![self.particle(particle)]),
                }
            }
            content => Sentence::new(match values::content(content, self.structure.language) {
                Some(value) => subject().then(" holds ").then(value).then("."),
                None => subject().then(" is empty."),
            }),
        }];
        if !definition.attributes.is_empty() {
            let lead = if definition.attributes.len() > 1 {
                "It has these attributes:"
            } else {
                "It has this attribute:"
            };
            sentences.push(Sentence::with(
                lead,
                definition.attributes.iter().map(|it| self.attribute(it)).collect(),
            ));
        }
        if let Some(users) = users.filter(|users| users.len() > 1) {
            let more = users.len().saturating_sub(MOST_USERS);
            let rest = (more > 0).then(|| Phrase::from(counted(more, "other element")));
            let names = users.iter().take(MOST_USERS).map(|it| term(it)).chain(rest);
            let names = Phrase::listing(names, " and ");
            sentences
                .push(Sentence::remark(Phrase::from("Of this kind are ").then(names).then(".")));
        }
        Entry { name, sentences, ..Entry::default() }
    }

    fn attribute(&self, particle: &Particle) -> Sentence {
        match (&particle.term, particle.occurs.most) {
            (Term::Attribute(id), _)
                if let Some(Wildcard::Namespaces(any)) = &self.structure[*id].wildcard =>
            {
                let others = Phrase::from("Any other attribute");
                Sentence::new(others.then(declarations::namespaces(any)).then("."))
            }
            (Term::Attribute(id), Some(1)) => {
                let (name, value) = self.schema.attribute(&self.structure[*id]);
                let need =
                    if particle.occurs.least > 0 { " (required): " } else { " (optional): " };
                Sentence::new(name.then(need).then(value).then(".").capitalised())
            }
            _ => self.particle(particle),
        }
    }

    fn particles(&self, particles: &[Particle]) -> Vec<Sentence> {
        particles.iter().map(|particle| self.particle(particle)).collect()
    }

    fn particle(&self, particle: &Particle) -> Sentence {
        let (count, times) = how_often(particle.occurs);
        let is_wild =
            matches!(&particle.term, Term::Element(id) if self.structure[*id].wildcard.is_some());
        let count = match (is_wild, particle.occurs.most) {
            (false, _) => Phrase::from(count + " "),
            (true, Some(1)) => Phrase::from(count + " element "),
            (true, _) => Phrase::from(count + " elements "),
        };
        let times = Phrase::from(if times.is_empty() { times } else { times + ", " });
        match &particle.term {
            Term::Element(id) => {
                let is_plural = particle.occurs.most != Some(1) && !is_wild;
                self.element(
                    count,
                    &self.structure[*id],
                    if is_plural { " elements" } else { "" }.into(),
                )
            }
            Term::Attribute(id) => {
                let (name, value) = self.schema.attribute(&self.structure[*id]);
                let phrase = times.then("an attribute ").then(name).then(": ").then(value);
                Sentence::new(phrase.then(".").capitalised())
            }
            Term::Value(value) => {
                Sentence::new(times.then(values::value(value)).then(".").capitalised())
            }
            Term::Group(Order::Choice, particles)
                if particles.is_empty() && particle.occurs.least > 0 =>
            {
                Sentence::new(
                    "A choice with nothing to choose from, which no document can satisfy.",
                )
            }
            Term::Group(_, particles) if particles.is_empty() => Sentence::new("Nothing."),
            Term::Group(order, particles) => {
                let these = if particles.len() == 1 { "this" } else { these(*order) };
                Sentence::with(times.then(these).then(":").capitalised(), self.particles(particles))
            }
        }
    }

    /// `count` stands before the name, and `place` after it.
    fn element(&self, count: Phrase, element: &Declaration, place: Phrase) -> Sentence {
        let pointer = |heading: &String| Phrase::marked(Mark::Part, heading);
        let type_id = self.schema.type_of(element);
        let heading = type_id.and_then(|id| self.plan.headings.get(&id));
        let is_own = heading.is_some_and(|it| **it == *element.name);
        let name = heading.filter(|_| is_own).map_or_else(|| declarations::name(element), pointer);
        let mut phrase = count.then(name).then(place);
        if let Some(content) = type_id.map(|id| &self.structure[id].content) {
            if let Some(value) = values::content(content, self.structure.language) {
                phrase = phrase.then(": ").then(value);
            } else if matches!(content, Content::Empty) && heading.is_none() {
                phrase = phrase.then(", with nothing inside");
            }
        }
        if let Some(heading) = heading.filter(|_| !is_own) {
            phrase = phrase.then(" (see ").then(pointer(heading)).then(")");
        }
        let mut notes = Vec::from_iter(self.schema.notes(element).into_iter().map(Sentence::new));
        let name = |(name, id)| self.plan.headings.get(&id).map_or_else(|| term(name), pointer);
        let variants: Vec<Phrase> = self.schema.variants(element).map(name).collect();
        if !variants.is_empty() {
            let types = Phrase::listing(variants, " or ");
            let lead = Phrase::from("It may declare itself to be of the type ");
            notes.push(Sentence::new(lead.then(types).then(", which then applies instead.")));
        }
        Sentence::with(phrase.then(".").capitalised(), notes)
    }
}

fn these(order: Order) -> &'static str {
    match order {
        Order::Sequence => "these, in this order",
        Order::Choice => "one of these",
        Order::All => "these, in any order",
        Order::Interleave => "these, mingled in any order",
    }
}

/// The words before a name, and those before a group.
fn how_often(Occurs { least, most }: Occurs) -> (String, String) {
    let fixed = |count: &str, times: &str| (count.to_owned(), times.to_owned());
    let counted = |count: String| (count.clone(), count + " times");
    match (least, most) {
        (1, Some(1)) => fixed("exactly one", ""),
        (0, Some(1)) => fixed("at most one", "optionally"),
        (0, None) => fixed("any number of", "any number of times"),
        (1, None) => fixed("one or more", "once or more"),
        (least, None) => counted(format!("at least {least}")),
        (0, Some(most)) => counted(format!("at most {most}")),
        (least, Some(most)) if least == most => counted(format!("exactly {most}")),
        (least, Some(most)) => counted(format!("from {least} to {most}")),
    }
}

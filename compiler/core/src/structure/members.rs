//! How often each name can stand in an element, worked out from its content model.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use checkxml_runtime_core::schema::rng;

use super::{
    Content, DeclarationId, DeclarationKind, Language, Occurs, Order, Particle, Structure, Term,
    TypeId, Wildcard,
};

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// All that an element can hold, whichever of its types it has.
#[derive(Default)]
pub(super) struct Summary {
    elements: Members,
    attributes: Members,
}

#[derive(Default)]
pub(super) struct Members {
    pub declared: Vec<Member>,
    pub wildcards: Vec<Wildcard>,
}

/// The children, or the attribute, of one name.
pub(super) struct Member {
    /// Never empty.
    pub declarations: Vec<DeclarationId>,
    pub occurs: Occurs,
    /// Why it can be absent, if it can.
    pub absence: Absence,
    /// Whether it can repeat, whatever values the nodes beside it have.
    pub repeats: bool,
}

/// From the best grounds for a warning to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Absence {
    /// It is optional by itself.
    Alone,
    /// It is part of a choice, or of an optional group.
    WithSiblings,
    /// It is there, or that depends on more than which names are: on `xsi:type`, or on a value.
    Unsure,
}

/// Gives each declaration its members.
pub(super) fn summarise(structure: &mut Structure) {
    let mut numbers = HashMap::new();
    let names = structure.declarations.iter().enumerate().map(|(index, it)| {
        *numbers.entry((it.kind, it.namespace.as_deref(), &*it.name)).or_insert(index)
    });
    let names: Vec<usize> = names.collect();
    let counter = || Counter { structure, names: &names, summary: Summary::default() };
    let mut memo = HashMap::new();
    let summaries = structure.declarations.iter().map(|it| match (it.kind, it.type_id) {
        (DeclarationKind::Document, _) => Rc::new(counter().document()),
        (DeclarationKind::Element, Some(own)) => Rc::clone(
            memo.entry((own, &it.variants))
                .or_insert_with(|| Rc::new(counter().element(own, &it.variants))),
        ),
        _ => Rc::clone(&it.members),
    });
    let summaries: Vec<Rc<Summary>> = summaries.collect();
    for (declaration, summary) in structure.declarations.iter_mut().zip(summaries) {
        declaration.members = summary;
    }
}

impl Structure {
    pub(super) fn members(&self, holder: DeclarationId, kind: DeclarationKind) -> &Members {
        let Summary { elements, attributes } = &*self[holder].members;
        if kind == DeclarationKind::Attribute { attributes } else { elements }
    }
}

/// Makes one [`Summary`].
struct Counter<'s> {
    structure: &'s Structure,
    /// By declaration: a number that all declarations of one name share.
    names: &'s [usize],
    summary: Summary,
}

impl Counter<'_> {
    fn document(mut self) -> Summary {
        let roots = self.structure.roots.iter().map(|it| self.named(*it)).collect();
        // The guard against the wrong document answers for the root, so it needs no other.
        let mut tally = Tally::choice(roots, Absence::Unsure);
        tally.0.values_mut().for_each(|it| it.occurs = Occurs::OPTIONAL);
        self.finish(tally)
    }

    fn element(mut self, own: TypeId, variants: &[TypeId]) -> Summary {
        let types = [own].into_iter().chain(variants.iter().copied());
        let tally = Tally::choice(types.map(|it| self.of_type(it)).collect(), Absence::Unsure);
        if self.structure.language == Language::Xsd {
            let instance = rng::NameTest::Within(XSI.to_owned(), Vec::new());
            self.summary.attributes.wildcards.push(Wildcard::NameClass(instance));
        }
        self.finish(tally)
    }

    fn of_type(&mut self, id: TypeId) -> Tally {
        let (structure, mut model) = (self.structure, None);
        match &structure[id].content {
            Content::Model { particle, .. } => model = Some(particle),
            Content::Any | Content::Unknown => {
                self.summary.elements.wildcards.push(Wildcard::ANY);
                if structure.language != Language::Dtd {
                    self.summary.attributes.wildcards.push(Wildcard::ANY);
                }
            }
            Content::Empty | Content::Value(_) => {}
        }
        Tally::sequence(structure[id].attributes.iter().chain(model).map(|it| self.particle(it)))
    }

    fn particle(&mut self, particle: &Particle) -> Tally {
        let structure = self.structure;
        let tally = match &particle.term {
            // A DTD's defaults are written into the document.
            Term::Attribute(id)
                if structure.language == Language::Dtd && structure[*id].preset.is_some() =>
            {
                return self.named(*id);
            }
            Term::Element(id) | Term::Attribute(id) => self.named(*id),
            Term::Value(_) => Tally::default(),
            Term::Group(Order::Choice, members) => {
                let branches: Vec<Tally> = members.iter().map(|it| self.particle(it)).collect();
                match self.is_chosen_by_value(&branches) {
                    true => Tally::choice_by_value(branches),
                    false => Tally::choice(branches, Absence::WithSiblings),
                }
            }
            Term::Group(_, members) => Tally::sequence(members.iter().map(|it| self.particle(it))),
        };
        tally.repeated(particle.occurs)
    }

    /// Whether one name has different types in different branches. RELAX NG allows that, as in
    /// `kind="card"` with one set of children and `kind="bank"` with another.
    fn is_chosen_by_value(&self, branches: &[Tally]) -> bool {
        let mut seen = HashMap::new();
        branches.iter().flat_map(|it| &it.0).any(|(name, member)| {
            let types = member.declarations.iter().map(|it| self.structure[*it].type_id);
            let types: BTreeSet<_> = types.collect();
            *seen.entry(name).or_insert_with(|| types.clone()) != types
        })
    }

    fn named(&mut self, id: DeclarationId) -> Tally {
        let declaration = &self.structure[id];
        if let Some(wildcard) = &declaration.wildcard {
            self.members(declaration.kind).wildcards.push(wildcard.clone());
        }
        // An element that is not declared cannot stand in a valid document.
        if declaration.wildcard.is_some() || declaration.type_id.is_none() {
            return Tally::default();
        }
        let (occurs, absence) = (Occurs::ONCE, Absence::Unsure);
        let member = Member { declarations: vec![id], occurs, absence, repeats: false };
        Tally(BTreeMap::from([(self.names[id.0], member)]))
    }

    fn members(&mut self, kind: DeclarationKind) -> &mut Members {
        let Summary { elements, attributes } = &mut self.summary;
        if kind == DeclarationKind::Attribute { attributes } else { elements }
    }

    fn finish(mut self, tally: Tally) -> Summary {
        for mut member in tally.0.into_values() {
            let kind = self.structure[member.declarations[0]].kind;
            // RELAX NG can repeat a choice of attributes, but each still occurs once at most.
            if kind == DeclarationKind::Attribute {
                member.occurs = Occurs { least: member.occurs.least.min(1), most: Some(1) };
                member.repeats = false;
            }
            self.members(kind).declared.push(member);
        }
        self.summary
    }
}

/// The members of a particle, by the number of their name.
#[derive(Default)]
struct Tally(BTreeMap<usize, Member>);

impl Tally {
    fn sequence(tallies: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Self::default();
        for tally in tallies {
            all.add(tally, |a, b| (a.occurs.plus(b.occurs), true));
        }
        all
    }

    /// `absence` is that of a name that some of the branches lack.
    fn choice(branches: Vec<Self>, absence: Absence) -> Self {
        Self::either(branches, absence, |a, b| (a.occurs.or(b.occurs), a.repeats || b.repeats))
    }

    /// A rule may have tested the value, and so know the branch.
    fn choice_by_value(branches: Vec<Self>) -> Self {
        Self::either(branches, Absence::Unsure, |a, b| {
            (a.occurs.or(b.occurs), a.repeats && b.repeats)
        })
    }

    fn either(branches: Vec<Self>, absence: Absence, join: Join) -> Self {
        let (mut all, count, mut holders) = (Self::default(), branches.len(), BTreeMap::new());
        for branch in branches {
            branch.0.keys().for_each(|name| *holders.entry(*name).or_insert(0) += 1);
            all.add(branch, join);
        }
        for (member, holders) in all.0.values_mut().zip(holders.into_values()) {
            if holders < count {
                member.make_optional(absence);
            }
        }
        all
    }

    fn repeated(mut self, times: Occurs) -> Self {
        let absence = if self.0.len() == 1 { Absence::Alone } else { Absence::WithSiblings };
        for member in self.0.values_mut() {
            if times.least == 0 {
                member.make_optional(absence);
            }
            member.occurs = member.occurs.times(times);
            member.repeats |= times.repeats();
        }
        self
    }

    fn add(&mut self, tally: Self, join: Join) {
        for (name, member) in tally.0 {
            let Some(known) = self.0.get_mut(&name) else {
                self.0.insert(name, member);
                continue;
            };
            (known.occurs, known.repeats) = join(known, &member);
            known.absence = known.absence.max(member.absence);
            for declaration in member.declarations {
                if !known.declarations.contains(&declaration) {
                    known.declarations.push(declaration);
                }
            }
        }
    }
}

/// How often two members of one name occur together, and whether that counts as repeating.
type Join = fn(&Member, &Member) -> (Occurs, bool);

impl Member {
    fn make_optional(&mut self, absence: Absence) {
        if self.occurs.least > 0 {
            (self.occurs.least, self.absence) = (0, absence);
        }
    }
}

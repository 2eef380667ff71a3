//! The paper's simple DTD, in which each nested group is a virtual element.

use std::{iter, mem};

use foldhash::{HashMap, HashSet};

use crate::dtd::{Content, Declaration, Dtd, Element, Item, Occurs, Particle, Term};

/// How much of an element's name its groups repeat.
const LONGEST_STEM: usize = 64;

/// A declared element and the virtual ones that its model needs. None has a nested group.
pub struct Family {
    pub element: Element,
    /// Outer groups come first.
    pub groups: Vec<Element>,
}

impl Dtd {
    /// [Simplified](Self::simplified), with each element followed by its virtual elements.
    pub fn with_virtual_elements(&self) -> Self {
        let mut families = families(self).into_iter().peekable();
        self.rewritten(|Item { declaration, .. }| {
            let Declaration::Element(declared) = declaration else {
                return vec![declaration.clone()];
            };
            match families.next_if(|family| family.element.name == declared.name) {
                Some(family) => family.all().cloned().map(Declaration::Element).collect(),
                None => vec![Declaration::Element(declared.simplified())],
            }
        })
    }
}

/// In the order of the declarations.
pub fn families(dtd: &Dtd) -> Vec<Family> {
    let mut names = Names::new(dtd);
    let family = |declared: &Element| {
        let mut element = declared.simplified();
        let mut groups = detach_groups(&mut element, || names.fresh(&declared.name));
        let mut done = 0;
        while let Some(group) = groups.get_mut(done) {
            let inner = detach_groups(group, || names.fresh(&declared.name));
            groups.extend(inner);
            done += 1;
        }
        Family { element, groups }
    };
    dtd.elements().map(family).collect()
}

impl Family {
    pub fn all(&self) -> impl Iterator<Item = &Element> {
        iter::once(&self.element).chain(&self.groups)
    }
}

/// Puts a name in the place of each group directly in the model. Its mark stays behind.
fn detach_groups(element: &mut Element, mut fresh: impl FnMut() -> String) -> Vec<Element> {
    let Content::Children(Particle { term: Term::Sequence(parts) | Term::Choice(parts), .. }) =
        &mut element.content
    else {
        return Vec::new();
    };
    let detach = |part: &mut Particle| {
        let name = fresh();
        let term = mem::replace(&mut part.term, Term::Name(name.clone()));
        Element { name, content: Content::Children(Particle { term, occurs: Occurs::Once }) }
    };
    parts.iter_mut().filter(|part| !matches!(part.term, Term::Name(_))).map(detach).collect()
}

/// Makes names such as `para.1` that the DTD does not mention.
struct Names<'d> {
    taken: HashSet<&'d str>,
    last_numbers: HashMap<String, usize>,
}

impl<'d> Names<'d> {
    fn new(dtd: &'d Dtd) -> Self {
        let mentioned = |item: &'d Item| match &item.declaration {
            Declaration::Element(it) => [vec![it.name.as_str()], it.content.names()].concat(),
            Declaration::Attributes(list) => vec![list.element.as_str()],
            _ => Vec::new(),
        };
        let taken = dtd.items().iter().flat_map(mentioned).collect();
        Self { taken, last_numbers: HashMap::default() }
    }

    fn fresh(&mut self, owner: &str) -> String {
        let stem = &owner[..owner.floor_char_boundary(LONGEST_STEM)];
        let number = self.last_numbers.entry(stem.to_owned()).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}.{number}");
            if !self.taken.contains(name.as_str()) {
                return name;
            }
        }
    }
}

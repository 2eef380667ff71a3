//! Shared inlining: decides which elements get a table, and which are columns of an ancestor's.

use std::collections::{BTreeMap, HashMap, HashSet};

use checkxml_runtime_core::dtd::{Content, Dtd, Element, Particle, Term};

/// PostgreSQL's 1,600, less room for the key, the links to parents, the position and the tail.
pub const MOST_DATA_COLUMNS: usize = 1570;

/// Elements are numbered in the order of their declarations.
pub struct Inlining<'d> {
    pub elements: Vec<&'d Element>,
    /// For each element, those that can hold it.
    pub parents: Vec<Vec<(usize, Count)>>,
    /// For each table, its element and then those that it inlines, each after its parent.
    pub tables: Vec<Vec<usize>>,
    /// For each element, the table that holds it.
    pub hosts: Vec<usize>,
}

/// How often a child occurs in one parent.
#[derive(Clone, Copy)]
pub struct Count {
    pub is_required: bool,
    pub repeats: bool,
}

impl<'d> Inlining<'d> {
    pub fn new(dtd: &'d Dtd, root: &str) -> Self {
        let elements: Vec<&Element> = dtd.elements().collect();
        let numbers: HashMap<&str, usize> =
            elements.iter().enumerate().map(|(number, it)| (it.name.as_str(), number)).collect();
        let mut parents = vec![Vec::new(); elements.len()];
        for (parent, element) in elements.iter().enumerate() {
            for (child, count) in children(&element.content, &numbers) {
                parents[child].push((parent, count));
            }
        }

        let mut inlinable = vec![Vec::new(); elements.len()];
        let mut heads = Vec::new();
        for (child, element) in elements.iter().enumerate() {
            match parents[child][..] {
                [(parent, Count { repeats: false, .. })] if element.name != root => {
                    inlinable[parent].push(child);
                }
                _ => heads.push(child),
            }
        }
        let hosts = vec![usize::MAX; elements.len()];
        let mut inlining = Self { elements, parents, tables: Vec::new(), hosts };
        heads.into_iter().for_each(|head| inlining.add_table(dtd, head, &inlinable));
        // What is left lies on or below a cycle in which each element has one parent.
        for mut element in 0..inlining.elements.len() {
            let mut seen = HashSet::new();
            while inlining.hosts[element] == usize::MAX {
                match seen.insert(element) {
                    true => element = inlining.parents[element][0].0,
                    false => inlining.add_table(dtd, element, &inlinable),
                }
            }
        }
        inlining
    }

    /// Adds the table of `head`, and one for each descendant that does not fit in it.
    fn add_table(&mut self, dtd: &Dtd, head: usize, inlinable: &[Vec<usize>]) {
        let mut heads = vec![head];
        while let Some(head) = heads.pop() {
            let (mut members, mut waiting, mut width) = (Vec::new(), vec![head], 0);
            while let Some(element) = waiting.pop() {
                let needed = 1 + dtd.attributes(&self.elements[element].name).count();
                if element != head && width + needed > MOST_DATA_COLUMNS {
                    heads.push(element);
                    continue;
                }
                width += needed;
                members.push(element);
                self.hosts[element] = self.tables.len();
                let children = inlinable[element].iter().rev();
                waiting.extend(children.filter(|it| self.hosts[**it] == usize::MAX));
            }
            self.tables.push(members);
        }
    }
}

/// The declared elements that `content` allows.
fn children(content: &Content, numbers: &HashMap<&str, usize>) -> BTreeMap<usize, Count> {
    let freely = |child: &usize| (*child, Count { is_required: false, repeats: true });
    match content {
        Content::Empty => BTreeMap::new(),
        Content::Any => numbers.values().map(freely).collect(),
        Content::Mixed { names, .. } => {
            names.iter().filter_map(|name| numbers.get(name.as_str())).map(freely).collect()
        }
        Content::Children(model) => counts(model, numbers),
    }
}

fn counts(particle: &Particle, numbers: &HashMap<&str, usize>) -> BTreeMap<usize, Count> {
    let mut all = BTreeMap::new();
    match &particle.term {
        Term::Name(name) => {
            let once = Count { is_required: true, repeats: false };
            all.extend(numbers.get(name.as_str()).map(|child| (*child, once)));
        }
        Term::Sequence(parts) => {
            for (child, count) in parts.iter().flat_map(|part| counts(part, numbers)) {
                let again = |known: &mut Count| {
                    *known = Count {
                        is_required: known.is_required || count.is_required,
                        repeats: true,
                    };
                };
                all.entry(child).and_modify(again).or_insert(count);
            }
        }
        Term::Choice(parts) => {
            let mut requiring = HashMap::<usize, usize>::new();
            for (child, count) in parts.iter().flat_map(|part| counts(part, numbers)) {
                let requiring = requiring.entry(child).or_default();
                *requiring += usize::from(count.is_required);
                let known = all.entry(child).or_insert(count);
                known.repeats |= count.repeats;
                known.is_required = *requiring == parts.len();
            }
        }
    }
    for count in all.values_mut() {
        count.is_required &= !particle.occurs.is_optional();
        count.repeats |= particle.occurs.repeats();
    }
    all
}

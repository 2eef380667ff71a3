//! A summary of the documents of a run: each path of names that occurs in them, once, with the few
//! values that matter to a doubt. This is known as a DataGuide.
//!
//! Most documents add nothing to it. For those, the cost is one pass that only compares names.

use std::collections::BTreeMap;
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use foldhash::HashSet;

use crate::document::{Name, Node, Tree};
use crate::outline::watches::{Accepts, Probe, Subject, Watches};

/// Past these, a document is taken to have no fixed vocabulary, and nothing is concluded from it.
const MOST_ENTRIES: usize = 50_000;
const MOST_CHILDREN: usize = 1_000;
const MOST_VALUES: usize = 2_000;
/// A longer value is no code, and is not looked at.
const LONGEST_VALUE: usize = 120;

/// The guide of a run so far, which the threads that validate read, and the one that reports adds to.
#[derive(Debug)]
pub struct Survey {
    guide: RwLock<Guide>,
    /// The names of the nodes that are compared with texts, and those texts, [`folded`].
    compared: HashSet<Name>,
    texts: HashSet<String>,
}

#[derive(Clone, Debug)]
pub struct Guide {
    /// Each after its parent. The first is the document node.
    pub entries: Vec<Entry>,
    /// Whether something was left out, so that what is absent may yet occur.
    pub is_partial: bool,
}

/// All the nodes that one path of names leads to.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub parent: usize,
    pub is_attribute: bool,
    /// `None` if neither the rules nor a schema have the name.
    pub name: Option<Name>,
    pub namespace: Box<str>,
    pub local: Box<str>,
    /// The number of the first document that has such a node.
    pub document: usize,
    /// The values that are like one of the rules' texts, each with the first document that has it.
    pub values: BTreeMap<Box<str>, usize>,
    is_compared: bool,
    /// Elements, and then attributes.
    below: [Vec<u32>; 2],
}

impl Survey {
    pub fn new(watches: &Watches) -> Self {
        let (mut compared, mut texts) = (HashSet::default(), HashSet::default());
        for watch in watches.all.iter().filter(|it| it.place.is_some()) {
            if let Subject::Texts { probe, texts: own, .. } = &watch.subject {
                add_names(*probe, &watches.probes, &mut compared);
                texts.extend(own.iter().map(|it| folded(it).collect::<String>()));
            }
        }
        Self { guide: RwLock::default(), compared, texts }
    }

    /// The guide of `tree` alone. `None` if it adds nothing to that of the run.
    pub fn of<'a>(&self, tree: &'a Tree<'a>) -> Option<Guide> {
        if self.is_covered(tree) {
            return None;
        }
        let (mut guide, mut buffer) = (Guide::default(), String::new());
        walk(tree, |parent, node, is_attribute, cursor| {
            let found = guide.find(parent, node, is_attribute, cursor).or_else(|| {
                let (namespace, local) = (node.namespace(), node.local_name());
                let name = tree.names().find(namespace, local);
                let is_compared = name.is_some_and(|it| self.compared.contains(&it));
                let (namespace, local) = (namespace.into(), local.into());
                guide.add(Entry {
                    parent,
                    is_attribute,
                    name,
                    namespace,
                    local,
                    is_compared,
                    ..Entry::default()
                })
            })?;
            if let Some(value) = self.new_value(&guide.entries[found], node, &mut buffer) {
                guide.add_value(found, value, 0);
            }
            Some(found)
        });
        Some(guide)
    }

    fn is_covered<'a>(&self, tree: &'a Tree<'a>) -> bool {
        let (guide, mut buffer) = (self.guide(), String::new());
        guide.is_partial
            || walk(tree, |parent, node, is_attribute, cursor| {
                let found = guide.find(parent, node, is_attribute, cursor)?;
                self.new_value(&guide.entries[found], node, &mut buffer).is_none().then_some(found)
            })
            .is_some()
    }

    #[inline]
    fn new_value(&self, entry: &Entry, node: Node<'_>, buffer: &mut String) -> Option<Box<str>> {
        if !entry.is_compared {
            return None;
        }
        let value = node.leading_text(LONGEST_VALUE + 1);
        if value.len() > LONGEST_VALUE || entry.values.contains_key(&*value) {
            return None;
        }
        buffer.clear();
        buffer.extend(folded(&value));
        self.texts.contains(buffer).then(|| value.into())
    }

    pub fn guide(&self) -> RwLockReadGuard<'_, Guide> {
        self.guide.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds the guide of the document with this number.
    pub fn add(&self, guide: &Guide, document: usize) {
        self.guide.write().unwrap_or_else(PoisonError::into_inner).merge(guide, document);
    }
}

/// `text` without what a near miss may differ in: letter case, white space and quotes.
pub fn folded(text: &str) -> impl Iterator<Item = char> {
    let is_kept = |it: &char| !it.is_whitespace() && !"\"'‘’“”\u{200B}\u{FEFF}".contains(*it);
    text.chars().filter(is_kept).flat_map(char::to_lowercase)
}

/// Adds the names that the nodes of `probe` can have.
fn add_names(probe: u32, probes: &[Probe], names: &mut HashSet<Name>) {
    match &probes[probe as usize] {
        Probe::Step { test: Accepts::Name(name), .. } => drop(names.insert(Name(*name))),
        Probe::Union(all) => all.iter().for_each(|it| add_names(*it, probes, names)),
        _ => {}
    }
}

/// Gives `visit` each element and attribute, with the entry that it gave for the parent, and stops
/// when it gives none. The last argument is for [`Guide::find`].
#[inline]
fn walk<'a>(
    tree: &'a Tree<'a>,
    mut visit: impl FnMut(usize, Node<'a>, bool, &mut usize) -> Option<usize>,
) -> Option<()> {
    let mut open = vec![(tree.root(), 0, 0)];
    for element in tree.root().descendant_elements() {
        while open.pop_if(|(outer, ..)| !outer.encloses(element)).is_some() {}
        let (_, parent, cursor) = open.last_mut()?;
        let (entry, mut cursor) = (visit(*parent, element, false, cursor)?, 0);
        for attribute in element.attributes() {
            visit(entry, attribute, true, &mut cursor)?;
            cursor += 1;
        }
        open.push((element, entry, 0));
    }
    Some(())
}

impl Default for Guide {
    fn default() -> Self {
        Self { entries: vec![Entry::default()], is_partial: false }
    }
}

impl Guide {
    /// The entry of `node`. Documents keep much the same order, so the search starts at `cursor`,
    /// where the sibling before it was found.
    #[inline]
    fn find(
        &self,
        parent: usize,
        node: Node<'_>,
        is_attribute: bool,
        cursor: &mut usize,
    ) -> Option<usize> {
        let siblings = &self.entries[parent].below[usize::from(is_attribute)];
        let name = node.name();
        let local = if name.is_none() { node.local_name() } else { "" };
        let start = siblings.len().min(*cursor);
        *cursor = (start..siblings.len()).chain(0..start).find(|index| {
            let entry = &self.entries[siblings[*index] as usize];
            match name {
                Some(_) => entry.name == name,
                // Two names that nothing knows need not be told apart by their namespaces.
                None if !is_attribute => entry.name.is_none() && *entry.local == *local,
                None => *entry.local == *local && *entry.namespace == *node.namespace(),
            }
        })?;
        Some(siblings[*cursor] as usize)
    }

    fn add(&mut self, entry: Entry) -> Option<usize> {
        let index = self.entries.len();
        let siblings = &mut self.entries[entry.parent].below[usize::from(entry.is_attribute)];
        if index >= MOST_ENTRIES || siblings.len() >= MOST_CHILDREN {
            self.is_partial = true;
            return None;
        }
        siblings.push(index as u32);
        self.entries.push(entry);
        Some(index)
    }

    fn add_value(&mut self, entry: usize, value: Box<str>, document: usize) {
        let values = &mut self.entries[entry].values;
        if values.len() < MOST_VALUES {
            values.entry(value).or_insert(document);
        } else {
            self.is_partial |= !values.contains_key(&value);
        }
    }

    /// What is new in `other` is put down to `document`.
    pub fn merge(&mut self, other: &Self, document: usize) {
        self.is_partial |= other.is_partial;
        let mut counterparts = vec![0];
        for entry in &other.entries[1..] {
            let parent = counterparts[entry.parent];
            let is_same = |index: &usize| {
                let known = &self.entries[*index];
                let is_alike = known.namespace == entry.namespace || !entry.is_attribute;
                known.name == entry.name && known.local == entry.local && is_alike
            };
            let known = self.below(parent, entry.is_attribute).find(is_same);
            let fresh = || Entry {
                parent,
                document,
                values: BTreeMap::new(),
                below: Default::default(),
                ..entry.clone()
            };
            let Some(index) = known.or_else(|| self.add(fresh())) else { return };
            entry.values.keys().for_each(|value| self.add_value(index, value.clone(), document));
            counterparts.push(index);
        }
    }

    /// The entries of an entry's attributes, or of its child elements.
    pub fn below(&self, entry: usize, attributes: bool) -> impl Iterator<Item = usize> {
        self.entries[entry].below[usize::from(attributes)].iter().map(|it| *it as usize)
    }

    /// The entry itself, and each one above it up to the document node.
    pub fn lineage(&self, entry: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(entry), |it| (*it > 0).then(|| self.entries[*it].parent))
    }

    /// As in `/order/line/@sku`, without prefixes.
    pub fn path(&self, entry: usize) -> String {
        let step = |it: &Entry| format!("/{}{}", if it.is_attribute { "@" } else { "" }, it.local);
        let mut steps: Vec<String> =
            self.lineage(entry).filter(|it| *it > 0).map(|it| step(&self.entries[it])).collect();
        steps.reverse();
        steps.concat()
    }
}

//! Steps that find nothing in a reference document.
//!
//! A document is summed up as a tree with one entry for each distinct path of names, so that a step
//! takes time in the variety of the document, and not in its length.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use checkxml_runtime_core::document::{self, Axis, NameTable, Node, NodeKind};

use super::{Input, Warning};
use crate::diagnostic::{Diagnostic, nearest};
use crate::hir::{DataId, NameTest, NodeTest, Step};
use crate::source::Span;

/// A set of entries of one document.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place(usize);

#[derive(Default)]
pub struct References {
    entries: Vec<Entry>,
    places: Vec<(DataId, Rc<[usize]>)>,
    /// `None` for a document with too many entries.
    roots: HashMap<DataId, Option<Place>>,
    memo: HashMap<(Place, Axis, String), Place>,
    /// A step in a definition is wrong only if it finds nothing in any call.
    misses: BTreeMap<Span, Option<Miss>>,
}

struct Entry {
    kind: NodeKind,
    namespace: String,
    local: String,
    parent: Option<usize>,
    /// With the attributes.
    children: Vec<usize>,
    /// `None` if one of its nodes holds elements.
    texts: Option<HashSet<String>>,
}

enum Miss {
    Name { from: Place, axis: Axis, test: NameTest, may_be_absent: bool },
    Value { among: Place, text: String },
}

const MOST_ENTRIES: usize = 2_000;
/// Looking for what was meant takes time in the size of the document.
const MOST_EXPLAINED: usize = 100;
const MOST_LISTED: usize = 8;

impl References {
    pub fn root(&mut self, file: DataId, input: Input<'_>) -> Option<Place> {
        if let Some(known) = self.roots.get(&file) {
            return *known;
        }
        let root = self.read(&input.program[file].text).map(|it| self.place(file, [it].into()));
        *self.roots.entry(file).or_insert(root)
    }

    /// The top of the document that holds `place`.
    pub fn root_of(&self, place: Place) -> Option<Place> {
        *self.roots.get(&self.places[place.0].0)?
    }

    fn read(&mut self, text: &str) -> Option<usize> {
        let names = NameTable::default();
        let tree = document::parse(text, &names).ok()?;
        let (root, mut known) = (self.add(tree.root(), None), HashMap::new());
        let mut waiting = vec![(tree.root(), root)];
        while let Some((node, parent)) = waiting.pop() {
            let elements = node.children().filter(|it| it.kind() == NodeKind::Element);
            let mut is_leaf = true;
            for child in node.attributes().chain(elements) {
                let is_element = child.kind() == NodeKind::Element;
                let key = (parent, is_element, child.namespace(), child.local_name());
                waiting.push((
                    child,
                    *known.entry(key).or_insert_with(|| self.add(child, Some(parent))),
                ));
                is_leaf &= !is_element;
            }
            match &mut self.entries[parent].texts {
                Some(texts) if is_leaf => drop(texts.insert(node.text().trim().to_owned())),
                texts => *texts = None,
            }
            if known.len() > MOST_ENTRIES {
                return None;
            }
        }
        Some(root)
    }

    fn add(&mut self, node: Node<'_>, parent: Option<usize>) -> usize {
        let id = self.entries.len();
        self.entries.push(Entry {
            kind: node.kind(),
            namespace: node.namespace().to_owned(),
            local: node.local_name().to_owned(),
            parent,
            children: Vec::new(),
            texts: Some(HashSet::new()),
        });
        if let Some(parent) = parent {
            self.entries[parent].children.push(id);
        }
        id
    }

    fn place(&mut self, file: DataId, entries: Rc<[usize]>) -> Place {
        self.places.push((file, entries));
        Place(self.places.len() - 1)
    }

    /// Notes that the step at `span` may find something, since it starts at unknown nodes.
    pub fn excuse(&mut self, span: Span) {
        self.misses.insert(span, None);
    }

    /// Where `step` arrives, if that is known. `may_be_absent` is whether the rules allow for
    /// finding nothing.
    pub fn step(
        &mut self,
        from: Place,
        axis: Axis,
        step: &Step,
        may_be_absent: bool,
    ) -> Option<Place> {
        let test = match &step.test {
            NodeTest::Name(test) if axis != Axis::Namespace => Some(test),
            // The other axes would arrive at texts too, which have no entries.
            NodeTest::AnyNode if axis == Axis::Parent => None,
            NodeTest::AnyNode if axis == Axis::DescendantOrSelf => None,
            _ => return None,
        };
        let key = (from, axis, step.test.to_string());
        let to = self.memo.get(&key).copied().unwrap_or_else(|| {
            let mut found = self.along(from, axis);
            found.retain(|it| test.is_none_or(|test| self.entries[*it].passes(axis, test)));
            self.place(self.places[from.0].0, found.into_iter().collect())
        });
        self.memo.insert(key, to);
        if !self.places[to.0].1.is_empty() {
            self.excuse(step.span);
            return Some(to);
        }
        // From a text, which has no entry, these axes may still find something.
        if matches!(axis, Axis::Child | Axis::Attribute | Axis::Descendant | Axis::Itself) {
            let miss = Miss::Name { from, axis, test: test?.clone(), may_be_absent };
            self.misses.entry(step.span).or_insert(Some(miss));
        }
        None
    }

    /// Notes that a predicate keeps only the nodes of `among` that are `text`, which is at `span`.
    pub fn select(&mut self, among: Place, text: &str, span: Span) {
        let may_be = |it: &Entry| it.texts.as_ref().is_none_or(|texts| texts.contains(text.trim()));
        if self.entries_of(among).any(may_be) {
            self.excuse(span);
        } else {
            self.misses.entry(span).or_insert(Some(Miss::Value { among, text: text.to_owned() }));
        }
    }

    fn entries_of(&self, place: Place) -> impl Iterator<Item = &Entry> {
        self.places[place.0].1.iter().map(|it| &self.entries[*it])
    }

    /// At least the entries that `axis` leads to, and with the children their attributes.
    fn along(&self, from: Place, axis: Axis) -> BTreeSet<usize> {
        let starts = self.places[from.0].1.iter().copied();
        let children = |it: usize| self.entries[it].children.clone();
        let parents = |it: usize| Vec::from_iter(self.entries[it].parent);
        let closure = |mut waiting: Vec<usize>, next: &dyn Fn(usize) -> Vec<usize>| {
            let mut all = BTreeSet::new();
            while let Some(entry) = waiting.pop() {
                if all.insert(entry) {
                    waiting.extend(next(entry));
                }
            }
            all
        };
        match axis {
            Axis::Itself | Axis::Namespace => starts.collect(),
            Axis::Child | Axis::Attribute => starts.flat_map(children).collect(),
            Axis::Parent => starts.flat_map(parents).collect(),
            Axis::Descendant => closure(starts.flat_map(children).collect(), &children),
            Axis::DescendantOrSelf => closure(starts.collect(), &children),
            Axis::Ancestor | Axis::AncestorOrSelf => closure(starts.collect(), &parents),
            Axis::FollowingSibling | Axis::PrecedingSibling | Axis::Following | Axis::Preceding => {
                closure(starts.collect(), &|it| [children(it), parents(it)].concat())
            }
        }
    }

    pub fn warnings(&self, input: Input<'_>) -> Vec<Diagnostic> {
        let misses = self.misses.iter().filter_map(|(span, miss)| Some((*span, miss.as_ref()?)));
        let warning = |(span, miss): (Span, &Miss)| {
            let written = input.sources.clipped(span, 80);
            let file = |place: &Place| &input.program[self.places[place.0].0].name.text;
            let (message, help) = match miss {
                Miss::Name { from, axis, test, may_be_absent } => {
                    let meant = self.likely_meant(*from, *axis, test);
                    let help = meant
                        .or_else(|| (!may_be_absent).then(|| self.what_is_there(*from, *axis)))?;
                    (format!("`{}` has no `{written}` where this step looks", file(from)), help)
                }
                Miss::Value { among, text } => {
                    let texts = self.entries_of(*among).flat_map(|it| it.texts.iter().flatten());
                    let help = match nearest(text, texts.map(String::as_str)) {
                        Some(meant) => format!("did you mean '{meant}'?"),
                        None => "correct the text, or add it to the file".to_owned(),
                    };
                    (
                        format!(
                            "`{}` has no {written} here, so this path finds nothing",
                            file(among)
                        ),
                        help,
                    )
                }
            };
            Some(Warning::FindsNothing.at(span, message).help(help))
        };
        misses.take(MOST_EXPLAINED).filter_map(warning).collect()
    }

    fn likely_meant(&self, from: Place, axis: Axis, test: &NameTest) -> Option<String> {
        let local = test.local.as_deref()?;
        let here = Vec::from_iter(self.along(from, axis).into_iter().map(|it| &self.entries[it]));
        if let Some(namesake) = here.iter().find(|it| it.local == local) {
            return Some(match namesake.namespace.as_str() {
                _ if (namesake.kind == NodeKind::Attribute) != (axis == Axis::Attribute) => {
                    format!("write `{}`", namesake.shown())
                }
                "" => format!("it is in no namespace there: write `*:{local}`"),
                uri => {
                    format!("its namespace there is `{uri}`: declare a prefix for that, and use it")
                }
            });
        }
        let meant = nearest(local, here.iter().map(|it| it.local.as_str()));
        if let Some(meant) = here.iter().find(|it| Some(it.local.as_str()) == meant) {
            return Some(format!("did you mean `{}`?", meant.shown()));
        }
        let mut below = self.along(from, Axis::Descendant).into_iter().map(|it| &self.entries[it]);
        let holder = below.find(|it| it.local == local)?.parent?;
        Some(format!("`{local}` is further down, in `{}`", self.entries[holder].shown()))
    }

    fn what_is_there(&self, from: Place, axis: Axis) -> String {
        let names: BTreeSet<String> = self
            .along(from, axis)
            .into_iter()
            .map(|it| format!("`{}`", self.entries[it].shown()))
            .collect();
        let more = if names.len() > MOST_LISTED { " and others" } else { "" };
        match Vec::from_iter(names.into_iter().take(MOST_LISTED)).join(", ") {
            names if names.is_empty() => {
                "nothing stands there: check the file, and the steps before this one".to_owned()
            }
            names => format!("here it has {names}{more}"),
        }
    }
}

impl Entry {
    fn passes(&self, axis: Axis, test: &NameTest) -> bool {
        self.kind == if axis == Axis::Attribute { NodeKind::Attribute } else { NodeKind::Element }
            && test.namespace.as_deref().is_none_or(|it| it == self.namespace)
            && test.local.as_ref().is_none_or(|it| *it == self.local)
    }

    fn shown(&self) -> String {
        format!("{}{}", if self.kind == NodeKind::Attribute { "@" } else { "" }, self.local)
    }
}

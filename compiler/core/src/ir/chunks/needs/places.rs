//! Where in a document a node may be, as far as the steps that lead to it tell.

use std::collections::{BTreeSet, HashMap};

use checkxml_runtime_core::outline::plan::Pattern;

/// The steps from the document node.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place(Vec<Link>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Link {
    /// With its local name, if that is known.
    Element(Option<String>),
    /// Any number of elements, perhaps none.
    Levels,
    /// An attribute, a text or the like.
    Leaf,
}

impl Place {
    pub fn child(&self, name: Option<&str>) -> Self {
        self.with(Link::Element(name.map(str::to_owned)))
    }

    pub fn leaf(&self) -> Self {
        self.with(Link::Leaf)
    }

    pub fn self_or_below(&self) -> Self {
        if self.0.last() == Some(&Link::Levels) { self.clone() } else { self.with(Link::Levels) }
    }

    fn with(&self, link: Link) -> Self {
        Self(self.0.iter().cloned().chain([link]).collect())
    }

    pub fn is_leaf(&self) -> bool {
        self.0.last() == Some(&Link::Leaf)
    }

    pub fn length(&self) -> usize {
        self.0.len()
    }

    pub fn parents(&self) -> Vec<Self> {
        match self.0.split_last() {
            None => Vec::new(),
            Some((Link::Levels, above)) => {
                [vec![self.clone()], Self(above.to_vec()).parents()].concat()
            }
            Some((_, above)) => vec![Self(above.to_vec())],
        }
    }

    /// This place and those above it.
    pub fn lineage(&self) -> impl Iterator<Item = Self> {
        (0..=self.0.len()).map(|length| Self(self.0[..length].to_vec()))
    }

    /// Whether its depth is known, so that no two such nodes lie one within the other.
    pub fn is_exact(&self) -> bool {
        !self.0.contains(&Link::Levels)
    }

    /// The place that this one is at or below, if the last levels are unknown.
    pub fn top(&self) -> Self {
        Self(self.0.strip_suffix(&[Link::Levels]).unwrap_or(&self.0).to_vec())
    }

    pub fn pattern(&self) -> Pattern {
        let name = |up: usize| match self.0.iter().rev().nth(up) {
            Some(Link::Element(name)) => name.clone(),
            _ => None,
        };
        let parent = name(1).filter(|_| self.0.last() != Some(&Link::Levels));
        Pattern { depth: self.is_exact().then_some(self.0.len()), parent, name: name(0) }
    }
}

/// Patterns, by the name of the element that they ask for.
pub struct ByName<'p>(HashMap<Option<String>, Vec<&'p Pattern>>);

impl<'p> ByName<'p> {
    pub fn new(patterns: impl Iterator<Item = &'p Pattern>) -> Self {
        let mut all: HashMap<_, Vec<_>> = HashMap::new();
        patterns.for_each(|it| all.entry(it.name.clone()).or_default().push(it));
        Self(all)
    }

    /// Those that overlap with any of `others`.
    pub fn overlapping(&self, others: impl IntoIterator<Item = Pattern>) -> BTreeSet<&'p Pattern> {
        let mut found = BTreeSet::new();
        for other in others {
            let groups = match other.name {
                Some(_) => {
                    [&other.name, &None].into_iter().filter_map(|it| self.0.get(it)).collect()
                }
                None => Vec::from_iter(self.0.values()),
            };
            found.extend(groups.into_iter().flatten().copied().filter(|it| overlap(it, &other)));
        }
        found
    }
}

/// Whether some element may match both.
fn overlap(a: &Pattern, b: &Pattern) -> bool {
    fn agree<T: PartialEq>(a: &Option<T>, b: &Option<T>) -> bool {
        a.is_none() || b.is_none() || a == b
    }
    agree(&a.depth, &b.depth) && agree(&a.parent, &b.parent) && agree(&a.name, &b.name)
}

pub fn words(pattern: &Pattern) -> String {
    match (&pattern.name, &pattern.parent) {
        (Some(name), _) => format!("`{name}`"),
        (None, Some(parent)) => format!("the children of `{parent}`"),
        (None, None) => "elements of any name".to_owned(),
    }
}

//! Whether two contexts can match the same node, and whether one matches all that another does.
//! What is not understood may overlap, and covers nothing.

use checkxml_runtime_core::document::{Axis, NodeKind};
use checkxml_runtime_core::library::comparison::Relation;

use super::contexts::branches;
use super::queries::Parsed;
use super::spelling::unwrapped;
use crate::catalogue::Known;
use crate::hir::{Compared, Expr, ExprKind, NodeTest, Start, Step};

/// One of the alternatives that the `|` of a context joins.
pub struct Branch<'p> {
    pub source: &'p str,
    /// What the node must be, then its parent, and so on for as long as that is known.
    lineage: Vec<Demand<'p>>,
    /// Whether the lineage is all that the branch asks.
    pub is_complete: bool,
}

/// Something that has one value at most, at the node so many levels above the one that is matched.
#[derive(PartialEq, Eq, Hash)]
pub enum Subject<'p> {
    Name(usize),
    Expression(usize, &'p str),
}

/// What a branch must ask for to be covered by a branch that asks for it.
#[derive(PartialEq, Eq, Hash)]
pub enum Requirement<'p> {
    None,
    Source(&'p str),
    Name(usize, &'p str),
    Predicate(usize, &'p str),
}

/// What one step asks of a node. `None` is anything.
#[derive(Default)]
struct Demand<'p> {
    kind: Option<NodeKind>,
    namespace: Option<&'p str>,
    name: Option<&'p str>,
    predicates: Vec<&'p str>,
    /// Whether a predicate may depend on the node's position.
    is_positional: bool,
    /// Expressions with one value at most, and the text that each must be.
    values: Vec<(&'p str, &'p str)>,
    name_endings: Vec<&'p str>,
}

impl<'p> Branch<'p> {
    pub fn all(pattern: &'p Parsed) -> Vec<Self> {
        Self::all_of(pattern, &pattern.tree)
    }

    fn all_of(pattern: &'p Parsed, union: &'p Expr) -> Vec<Self> {
        branches(union).into_iter().flat_map(|it| Self::of(pattern, it)).collect()
    }

    fn of(pattern: &'p Parsed, branch: &'p Expr) -> Vec<Self> {
        let source = pattern.source(branch);
        let mut whole = Self { source, lineage: Vec::new(), is_complete: false };
        match &branch.kind {
            ExprKind::Invalid(_) => return Vec::new(),
            ExprKind::Filter(of, _) => {
                let inner = Self::all_of(pattern, of).into_iter();
                return inner.map(|it| Self { source, is_complete: false, ..it }).collect();
            }
            ExprKind::Steps(start, steps) => {
                let is_from_anywhere =
                    steps.first().is_some_and(|it| it.is_bare(Axis::DescendantOrSelf))
                        && matches!(start, Start::Root);
                let steps = &steps[usize::from(is_from_anywhere)..];
                whole.lineage =
                    steps.iter().rev().map_while(|it| Demand::of(pattern, it)).collect();
                whole.is_complete =
                    whole.lineage.len() == steps.len() && !matches!(start, Start::Value(_));
                if whole.is_complete && matches!(start, Start::Root) && !is_from_anywhere {
                    whole.lineage.push(Demand { kind: Some(NodeKind::Root), ..Demand::default() });
                }
            }
            _ => {}
        }
        vec![whole]
    }

    pub fn fixed_values(&self) -> impl Iterator<Item = (Subject<'p>, &'p str)> {
        self.lineage.iter().enumerate().flat_map(|(up, demand)| {
            let values = demand.values.iter().map(move |it| (Subject::Expression(up, it.0), it.1));
            values.chain(demand.name.map(|name| (Subject::Name(up), name)))
        })
    }

    pub fn requirements(&self) -> impl Iterator<Item = Requirement<'p>> {
        self.lineage.iter().enumerate().flat_map(|(up, demand)| {
            let predicates = demand.predicates.iter().map(move |it| Requirement::Predicate(up, it));
            predicates.chain(demand.name.map(|name| Requirement::Name(up, name)))
        })
    }

    pub fn may_overlap(&self, other: &Branch<'_>) -> bool {
        self.lineage.iter().zip(&other.lineage).all(|(a, b)| a.agrees_with(b))
    }

    /// Whether it matches every node that `other` does.
    pub fn covers(&self, other: &Self) -> bool {
        let is_wider = self.is_complete
            && self.lineage.len() <= other.lineage.len()
            && self.lineage.iter().zip(&other.lineage).all(|(own, other)| own.covers(other));
        is_wider || self.source == other.source
    }
}

impl<'p> Demand<'p> {
    fn of(pattern: &'p Parsed, step: &'p Step) -> Option<Self> {
        let named = match step.axis {
            Axis::Child => NodeKind::Element,
            Axis::Attribute => NodeKind::Attribute,
            _ => return None,
        };
        let (kind, namespace, name) = match &step.test {
            NodeTest::Name(name) => (Some(named), name.namespace.as_deref(), name.local.as_deref()),
            NodeTest::AnyNode if step.axis == Axis::Attribute => (Some(named), None, None),
            NodeTest::AnyNode => (None, None, None),
            NodeTest::Kind(kind @ (NodeKind::Text | NodeKind::Comment | NodeKind::Instruction)) => {
                (Some(*kind), None, None)
            }
            _ => return None,
        };
        let mut demand = Self { kind, namespace, name, ..Self::default() };
        for predicate in &step.predicates {
            demand.predicates.push(unwrapped(pattern.source(&predicate.test)));
            demand.is_positional |= predicate.counts();
            demand.learn(pattern, &predicate.test);
        }
        Some(demand)
    }

    /// Notes what follows from `condition` being true.
    fn learn(&mut self, pattern: &'p Parsed, condition: &'p Expr) {
        if let ExprKind::And(all) = &condition.kind {
            all.iter().for_each(|it| self.learn(pattern, it));
        } else if let Some((subject, comparison, value)) = condition.comparisons().next()
            && (comparison.relation, comparison.compares) == (Relation::Equal, Compared::Texts)
            && let Some(text) = value.as_text()
            && !comparison.is_existential
            && !subject.reads_position()
            && !pattern.calls_current(subject)
        {
            self.values.push((pattern.source(subject), text));
        } else if let Some([subject, ending]) = condition.arguments_of(Known::EndsWith)
            && let Some([]) =
                subject.arguments_of(Known::Name).or(subject.arguments_of(Known::LocalName))
            && let Some(text) = ending.as_text().filter(|it| !it.contains(':'))
        {
            self.name_endings.push(text);
        }
    }

    fn agrees_with(&self, other: &Self) -> bool {
        fn agree<T: PartialEq>(a: &Option<T>, b: &Option<T>) -> bool {
            a.is_none() || b.is_none() || a == b
        }
        let suits = |a: &Self, b: &Self| {
            a.name_endings.iter().all(|ending| b.name.is_none_or(|name| name.ends_with(ending)))
        };
        let share_an_end =
            |a: &&str| other.name_endings.iter().all(|b| a.ends_with(b) || b.ends_with(a));
        let is_denied = |(subject, text): &(&str, &str)| {
            other.values.iter().any(|it| it.0 == *subject && it.1 != *text)
        };
        agree(&self.name, &other.name)
            && agree(&self.kind, &other.kind)
            && agree(&self.namespace, &other.namespace)
            && suits(self, other)
            && suits(other, self)
            && self.name_endings.iter().all(share_an_end)
            && !self.values.iter().any(is_denied)
    }

    fn covers(&self, other: &Self) -> bool {
        fn includes<T: PartialEq>(wider: &Option<T>, narrower: &Option<T>) -> bool {
            wider.is_none() || wider == narrower
        }
        if self.is_positional {
            return (self.kind, &self.namespace, self.name)
                == (other.kind, &other.namespace, other.name)
                && other.predicates.starts_with(&self.predicates);
        }
        // `node()` is a child, which an attribute and the document are not.
        let is_child = !matches!(other.kind, Some(NodeKind::Attribute | NodeKind::Root));
        (self.kind == other.kind || (self.kind.is_none() && is_child))
            && includes(&self.namespace, &other.namespace)
            && includes(&self.name, &other.name)
            && self.predicates.iter().all(|it| other.predicates.contains(it))
    }
}

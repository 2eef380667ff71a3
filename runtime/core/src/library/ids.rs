//! What the library `ids` knows of the document under validation.

use std::cell::OnceCell;

use crate::document::{Axis, Node, NodeRef, Test};
use crate::ids::{Attribute, DefectKind, Method, Steering, Survey};
use crate::run::{Repeats, Run};
use crate::value::{Fault, Gather, Outcome, Text, Value};

pub fn keys<'a>(run: &Run<'a>) -> Outcome<'a> {
    answer(run, |audit| texts(&audit.keys))
}

pub fn references<'a>(run: &Run<'a>) -> Outcome<'a> {
    answer(run, |audit| texts(&audit.references))
}

pub fn duplicates<'a>(run: &Run<'a>) -> Outcome<'a> {
    answer(run, |audit| node_set(run, &audit.duplicates))
}

pub fn dangling<'a>(run: &Run<'a>) -> Outcome<'a> {
    answer(run, |audit| node_set(run, &audit.dangling))
}

/// The four answers, which one search gives.
struct Audit {
    keys: Vec<String>,
    references: Vec<String>,
    duplicates: Vec<NodeRef>,
    dangling: Vec<NodeRef>,
}

fn answer<'a>(run: &Run<'a>, select: impl Fn(&Audit) -> Value<'a>) -> Outcome<'a> {
    let cache = run.cache::<OnceCell<Result<Audit, Fault>>>();
    cache.get_or_init(|| Audit::of(run)).as_ref().map(select).map_err(Fault::clone)
}

fn texts<'a>(labels: &[String]) -> Value<'a> {
    labels.iter().cloned().map(Text::from).collect::<Gather<'a>>().list()
}

fn node_set<'a>(run: &Run<'a>, nodes: &[NodeRef]) -> Value<'a> {
    let mut set = Gather::new();
    nodes.iter().for_each(|node| set.node(node.within(run.tree())));
    set.node_set()
}

impl Audit {
    fn of(run: &Run<'_>) -> Result<Self, Fault> {
        let root = run.root();
        let mut survey = Survey::new(Method::Evidence);
        survey.add(root.tree());
        let found = survey.discover(&Steering::default());
        let found = found.map_err(|error| Fault::new(error.to_string()))?;
        let keys: Vec<_> = found.keys.iter().map(|it| &it.attribute).collect();
        let references: Vec<_> = found.references.iter().map(|it| &it.attribute).collect();
        Ok(Self {
            keys: labels(&keys),
            references: labels(&references),
            duplicates: offenders(run, &keys),
            dangling: offenders(run, &references),
        })
    }
}

fn labels(attributes: &[&Attribute<'_>]) -> Vec<String> {
    attributes.iter().filter(|it| it.is_sound()).map(|it| it.to_string()).collect()
}

/// The attribute nodes that keep `attributes` from being sound.
fn offenders(run: &Run<'_>, attributes: &[&Attribute<'_>]) -> Vec<NodeRef> {
    let (root, repeats, mut places) = (run.root(), run.cache::<Repeats>(), Vec::new());
    for attribute in attributes {
        places.extend(attribute.defects.iter().map(|it| (it.element, attribute.name, it.kind)));
    }
    let count = places.iter().map(|(element, ..)| element + 1).max().unwrap_or(0);
    let elements: Vec<Node<'_>> = root.along(Axis::Descendant, Test::AnyName).take(count).collect();
    let mut nodes = Vec::new();
    for (element, name, kind) in places {
        let is_it =
            |it: &Node<'_>| it.local_name() == name.local && it.namespace() == name.namespace;
        for node in elements[element].attributes().filter(is_it).map(Node::to_ref) {
            if let DefectKind::Duplicate { first_line } = kind {
                repeats.0.borrow_mut().insert(node, first_line);
            }
            nodes.push(node);
        }
    }
    nodes
}

//! `path`, `innermost` and `outermost`.

use std::iter::successors;

use foldhash::HashSet;

use crate::document::{Axis, Node, NodeKind, Test};
use crate::value::{Gather, Outcome, Value};
use crate::xpath::two::{if_any, node};

pub fn path<'a>(of: &Value<'a>) -> Outcome<'a> {
    if_any(of, |item| {
        let lineage = successors(Some(node(item)?), |it| it.parent());
        let mut steps = Vec::from_iter(lineage.filter(|it| it.kind() != NodeKind::Root).map(step));
        steps.reverse();
        Ok(format!("/{}", steps.join("/")))
    })
}

fn step(node: Node<'_>) -> String {
    let (namespace, local) = (node.namespace(), node.local_name());
    let test = match node.kind() {
        NodeKind::Attribute if namespace.is_empty() => return format!("@{local}"),
        NodeKind::Attribute => return format!("@Q{{{namespace}}}{local}"),
        NodeKind::Namespace if local.is_empty() => {
            let function = "Q{http://www.w3.org/2005/xpath-functions}local-name";
            return format!("namespace::*[{function}()=\"\"]");
        }
        NodeKind::Namespace => return format!("namespace::{local}"),
        NodeKind::Element => format!("Q{{{namespace}}}{local}"),
        kind => format!("{}({local})", kind.test_name()),
    };
    let is_alike = |it: &Node<'_>| {
        (it.kind(), it.local_name(), it.namespace()) == (node.kind(), local, namespace)
    };
    let before = node.along(Axis::PrecedingSibling, Test::AnyNode).filter(is_alike).count();
    format!("{test}[{}]", before + 1)
}

fn ancestors(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    successors(node.parent(), |it| it.parent())
}

pub fn innermost<'a>(nodes: &Value<'a>) -> Outcome<'a> {
    let all = each_node(nodes)?;
    let above = HashSet::from_iter(all.iter().copied().flat_map(ancestors).map(|it| it.order()));
    Ok(all.into_iter().filter(|it| !above.contains(&it.order())).collect::<Gather<'a>>().node_set())
}

pub fn outermost<'a>(nodes: &Value<'a>) -> Outcome<'a> {
    let all = each_node(nodes)?;
    let given = HashSet::from_iter(all.iter().map(Node::order));
    let tops = all.into_iter().filter(|it| !ancestors(*it).any(|it| given.contains(&it.order())));
    Ok(tops.collect::<Gather<'a>>().node_set())
}

fn each_node<'a>(nodes: &Value<'a>) -> Outcome<'a, Vec<Node<'a>>> {
    nodes.items().iter().map(node).collect()
}

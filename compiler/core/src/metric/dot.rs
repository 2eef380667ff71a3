//! What the root reaches of the And/Or graph, for Graphviz.
//!
//! An XML name holds no quote and no backslash, so it can stand between quotes as it is.

use checkxml_runtime_core::dtd::metric::{EdgeClass, Kind, Origin};

use super::{Metric, kind, marks};

pub fn render(metric: &Metric) -> String {
    let graph = &metric.graph;
    let mut lines = vec![
        format!("label=\"{}: complexity {}\"", metric.root(), metric.complexity()),
        "rankdir=LR".to_owned(),
    ];
    for (number, node) in graph.reached() {
        let shape = match node.kind {
            Kind::And => "box",
            Kind::Or => "ellipse",
            Kind::Leaf => "plain",
        };
        let style = if node.origin == Origin::Declared { "" } else { ", style=dashed" };
        let (name, kind, pair) = (&node.name, kind(node), metric.pair(number));
        lines.push(format!("\"{name}\" [label=\"{name}\\n{kind} {pair}\", shape={shape}{style}]"));
    }
    for (number, component) in metric.recursions().enumerate() {
        let members: String =
            metric.names(&component.members).map(|name| format!(" \"{name}\";")).collect();
        let caption = metric.caption(component);
        lines.push(format!("subgraph cluster_{number} {{ label=\"{caption}\";{members} }}"));
    }
    for (_, node) in graph.reached() {
        let marks = marks(node);
        for edge in &node.edges {
            let style = match edge.class {
                EdgeClass::Tree => "",
                EdgeClass::Forward => ", style=dashed",
                EdgeClass::Cross => ", style=dotted",
                EdgeClass::Back => ", color=red, constraint=false",
            };
            let (to, marks) = (&graph.nodes[edge.to].name, marks(edge.to));
            lines.push(format!("\"{}\" -> \"{to}\" [label=\"{marks}\"{style}]", node.name));
        }
    }
    format!("digraph dtd {{\n  {}\n}}\n", lines.join("\n  "))
}

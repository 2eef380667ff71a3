//! The metric as one line of JSON.

use checkxml_runtime_core::dtd::metric::{Component, EdgeClass, Node, Origin, Recursion, Score};
use serde_json::{Map, Value, json};

use super::Metric;

pub fn render(metric: &Metric) -> String {
    let Metric { graph, counts, .. } = metric;
    let edges = EdgeClass::ALL.map(|class| (class.word().to_owned(), graph.edges(class).into()));
    let component = |component: &Component| {
        json!({
            "members": metric.names(&component.members).collect::<Vec<_>>(),
            "cycles": component.cycles,
            "nc": number(metric.component_nc(component)),
        })
    };
    let element = |(index, node): (usize, &Node)| {
        let facts = json!({
            "nc": number(metric.nc(index)),
            "dc": number(metric.dc[index]),
            "kind": node.kind.word(),
            "virtual": matches!(node.origin, Origin::Virtual(_)),
            "undeclared": node.origin == Origin::Undeclared,
            "reached": node.is_reached,
        });
        (node.name.clone(), facts)
    };
    let all = json!({
        "root": metric.root(),
        "complexity": number(metric.complexity()),
        "elements": counts.elements,
        "alternatives": counts.alternatives,
        "decorations": counts.decorations,
        "cycles": counts.cycles,
        "weights": metric.weights.0.map(number),
        "recursion": if metric.recursion == Recursion::Cycles { "cycles" } else { "back-edges" },
        "edges": Map::from_iter(edges),
        "components": metric.recursions().map(component).collect::<Value>(),
        "per_element": graph.nodes.iter().enumerate().map(element).collect::<Map<_, _>>(),
    });
    format!("{all}\n")
}

/// A whole score is written without a decimal point.
fn number(score: Score) -> Value {
    score.to_string().parse().map_or(Value::Null, Value::Number)
}

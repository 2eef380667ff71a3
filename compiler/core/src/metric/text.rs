//! The metric for a terminal: the sum, the recursive components, and a line for each node.

use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::dtd::metric::{Component, EdgeClass, Weights};

use super::{Metric, kind};
use crate::diagnostic::counted;

/// How many members of a component are named.
const MOST_NAMED: usize = 8;

pub fn render(metric: &Metric) -> String {
    let mut lines = vec![
        format!("`{}` has complexity {}", metric.root(), metric.complexity()),
        format!("  = {}", sum(metric)),
        format!("Edges: {}", edges(metric)),
    ];
    lines.extend(metric.recursions().map(|it| format!("Recursive: {}", component(metric, it))));
    lines.push(String::new());

    let width = |score: String| score.len().max("DC".len());
    let width = metric.dc.iter().map(|dc| width(dc.to_string())).max().unwrap_or_default();
    lines.push(format!("{:>width$}  {:>width$}  Kind   Element", "NC", "DC"));
    for (number, node) in metric.graph.nodes.iter().enumerate() {
        let (nc, dc) = (metric.nc(number), metric.dc[number]);
        let remarks = match metric.remarks(node).join(", ") {
            none if none.is_empty() => none,
            some => format!(" ({some})"),
        };
        lines.push(format!("{nc:>width$}  {dc:>width$}  {:5}  {}{remarks}", kind(node), node.name));
    }
    lines.iter().map(|line| terminal(line) + "\n").collect()
}

fn sum(metric: &Metric) -> String {
    let term = |(count, noun, weight)| match metric.weights == Weights::PLAIN {
        true => counted(count, noun),
        false => format!("{weight} × {}", counted(count, noun)),
    };
    metric.terms().map(term).collect::<Vec<_>>().join(" + ")
}

/// As in `17 tree, 0 forward, 1 back, 4 cross`.
pub(super) fn edges(metric: &Metric) -> String {
    EdgeClass::ALL.map(|class| format!("{} {}", metric.graph.edges(class), class.word())).join(", ")
}

/// Its first members, its b and its NC.
pub(super) fn component(metric: &Metric, component: &Component) -> String {
    let named: Vec<&str> = metric.names(&component.members).take(MOST_NAMED).collect();
    let rest = match component.members.len() - named.len() {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    format!("{}{rest} ({})", named.join(", "), metric.caption(component))
}

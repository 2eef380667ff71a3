//! The metric as one HTML page, with no script and nothing to fetch. The style sheet sorts the
//! table by ranks that each row carries, and shows the element that the address points to.

use std::cmp::Reverse;

use checkxml_runtime_core::dtd::Dtd;
use checkxml_runtime_core::dtd::metric::{Origin, Score, Weights};
use maud::{Markup, html};

use super::text::{component, edges};
use super::{Metric, drawing, kind, neighbourhood, svg};
use crate::html::{joined, page, text, void};

/// A line of the table: an element, together with its nested groups.
struct Row {
    node: usize,
    with_groups: Score,
    /// The elements whose models name it.
    users: Vec<usize>,
}

/// `file` is the name of the file that holds `dtd`.
pub fn render(metric: &Metric, dtd: &Dtd, file: &str) -> String {
    let rows = rows(metric);
    let body = html! {
        (svg::definitions())
        h1 { "The complexity of " code { (text(metric.root())) } }
        p.remark { (text(file)) }
        (summary(metric))
        h2 { "The And/Or graph" }
        @if let Some(svg) = drawing::whole(metric) {
            div.canvas { (svg) }
            p.legend {
                i.tree {} "tree edge" i.forward {} "forward" i.cross {} "cross" i.back {} "back"
                span.component { "a recursive component" }
            }
        } @else {
            p.remark {
                "It is too large to draw whole. Choose an element below to see its part, or write \
                 all of it for Graphviz with " code { "--format dot" } "."
            }
        }
        p.legend {
            span.and { "and: a sequence" } span.or { "or: a choice" } span.leaf { "leaf" }
            span class="virtual" { "a nested group" }
            "Each has its (NC, DC): what it adds itself, and the sum over all that it reaches."
        }
        h2 { "Elements" }
        div.elements {
            (table(metric, &rows))
            div.panels { @for row in &rows { (panel(metric, dtd, row)) } }
        }
        footer { "checkxml " (env!("CARGO_PKG_VERSION")) }
    };
    let title = format!("{}: complexity {}", metric.root(), metric.complexity());
    page(&title, include_str!("page.css"), body)
}

fn rows(metric: &Metric) -> Vec<Row> {
    let nodes = &metric.graph.nodes;
    let row = |node| Row { node, with_groups: Score::default(), users: Vec::new() };
    let mut rows: Vec<Row> = (0..nodes.len()).map(row).collect();
    for (number, node) in nodes.iter().enumerate() {
        let owner = if let Origin::Virtual(owner) = node.origin { owner } else { number };
        rows[owner].with_groups = rows[owner].with_groups + metric.nc(number);
        node.edges.iter().for_each(|edge| rows[edge.to].users.push(owner));
    }
    rows.retain(|row| !matches!(nodes[row.node].origin, Origin::Virtual(_)));
    for row in &mut rows {
        row.users.sort_by_key(|user| &nodes[*user].name);
        row.users.dedup();
    }
    rows.sort_by_key(|row| (Reverse(metric.dc[row.node]), &nodes[row.node].name));
    rows
}

fn summary(metric: &Metric) -> Markup {
    let term = |(count, noun, weight): (usize, &str, Score)| {
        html! {
            p {
                b { @if metric.weights != Weights::PLAIN { (weight) " × " } (count) }
                " " (noun) @if count != 1 { "s" }
            }
        }
    };
    html! {
        div.sum {
            p.total { b { (metric.complexity()) } " complexity" }
            "=" (joined(metric.terms().map(term), "+"))
        }
        ul.remark {
            li { "Edges: " (edges(metric)) }
            @for it in metric.recursions() { li { "Recursive: " (text(&component(metric, it))) } }
        }
    }
}

fn table(metric: &Metric, rows: &[Row]) -> Markup {
    let name = |row: &Row| &metric.graph.nodes[row.node].name;
    let by_name = ranks(rows, |row| name(row).to_lowercase());
    let by_nc = ranks(rows, |row| Reverse(metric.nc(row.node)));
    let by_groups = ranks(rows, |row| Reverse(row.with_groups));
    let by_users = ranks(rows, |row| Reverse(row.users.len()));
    let radio = |key: &str| {
        let checked = (key == "dc").then_some("checked");
        void(html! { input type="radio" name="order" id={ "by-" (key) } checked=[checked]; })
    };
    let columns = [
        ("name", "Element"),
        ("nc", "NC"),
        ("groups", "With groups"),
        ("dc", "DC"),
        ("users", "Used by"),
    ];
    html! {
        table {
            thead { tr { @for (key, title) in columns { th { label { (radio(key)) (title) } } } } }
            tbody {
                @for (at, row) in rows.iter().enumerate() {
                    tr class=[(!metric.graph.nodes[row.node].is_reached).then_some("unreached")]
                        style={
                            "--name:" (by_name[at]) ";--nc:" (by_nc[at])
                            ";--groups:" (by_groups[at]) ";--users:" (by_users[at])
                        }
                    {
                        td { (link(metric, row.node)) }
                        td { (metric.nc(row.node)) }
                        td { (row.with_groups) }
                        td { (metric.dc[row.node]) }
                        td { (row.users.len()) }
                    }
                }
            }
        }
    }
}

/// Each row's position when they are sorted by `key`.
fn ranks<K: Ord>(rows: &[Row], key: impl Fn(&Row) -> K) -> Vec<usize> {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_cached_key(|index| key(&rows[*index]));
    let mut ranks = vec![0; rows.len()];
    order.into_iter().enumerate().for_each(|(rank, index)| ranks[index] = rank);
    ranks
}

fn panel(metric: &Metric, dtd: &Dtd, row: &Row) -> Markup {
    let node = &metric.graph.nodes[row.node];
    html! {
        section id={ "e" (row.node) } class=[(row.node == metric.graph.root).then_some("root")] {
            h3 {
                code { (text(&node.name)) } " "
                small {
                    (kind(node)) ", NC " (metric.nc(row.node)) ", DC " (metric.dc[row.node])
                    @for remark in metric.remarks(node) { ", " (remark) }
                }
            }
            div.canvas { (neighbourhood::draw(metric, row.node, &row.users)) }
            @if row.users.len() > neighbourhood::MOST_USERS {
                p.users { "Used by " (joined(row.users.iter().map(|it| link(metric, *it)), ", ")) }
            }
            @if let Some((element, _)) = dtd.element(&node.name) {
                pre { (text(&element.content.simplified().to_string())) }
            }
        }
        "\n"
    }
}

fn link(metric: &Metric, element: usize) -> Markup {
    html! { a href={ "#e" (element) } { (text(&metric.graph.nodes[element].name)) } }
}

//! What was found, as a graph for Graphviz: a node for each element type, and an arrow for each
//! reference. Near misses are dashed.

use std::collections::BTreeSet;

use checkxml_runtime_core::base::escape::terminal;
use checkxml_runtime_core::ids::{Attribute, Discovery};

pub fn write(found: &Discovery<'_>) -> String {
    let mut lines = vec!["rankdir=LR".to_owned(), "node [shape=box]".to_owned()];
    let mut keys: Vec<_> = found.keys.iter().map(|it| &it.attribute).collect();
    keys.sort_by_key(|key| &key.element.label);
    let mut drawn = BTreeSet::new();
    for keys in keys.chunk_by(|a, b| a.element.label == b.element.label) {
        let element = text(&keys[0].element.label);
        let names: String =
            keys.iter().map(|key| format!("\\n@{}", text(&key.name.label))).collect();
        let style = keys.iter().map(|key| style(key)).max().unwrap_or_default();
        lines.push(format!("\"{element}\" [label=\"{element}{names}\"{style}]"));
        drawn.insert(element);
    }
    for reference in &found.references {
        let source = &reference.attribute;
        let (element, name) = (text(&source.element.label), text(&source.name.label));
        if drawn.insert(element.clone()) {
            lines.push(format!("\"{element}\" [shape=plaintext]"));
        }
        let head = if reference.is_multiple { ", arrowhead=normalnormal" } else { "" };
        for key in found.targets(reference) {
            let (target, style) = (text(&key.attribute.element.label), style(source));
            lines.push(format!("\"{element}\" -> \"{target}\" [label=\"@{name}\"{head}{style}]"));
        }
    }
    let body: String = lines.iter().map(|line| format!("  {line};\n")).collect();
    format!("digraph ids {{\n{body}}}\n")
}

fn style(attribute: &Attribute<'_>) -> &'static str {
    if attribute.is_sound() { "" } else { ", style=dashed" }
}

/// `label` for use between quotes. Graphviz reads entities there too.
fn text(label: &str) -> String {
    terminal(label).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

//! Writes nodes as XML text that reads back as the same nodes, wherever it is put.

use super::{Node, NodeKind};
use crate::base::stack::with_stack;

/// Adds `node` and all below it to `xml`. An attribute or a namespace gives only its value.
pub fn write_node(node: Node<'_>, xml: &mut String) {
    write_below(node, None, xml);
}

/// `outer` is the element whose namespaces the text has in force.
fn write_below(node: Node<'_>, outer: Option<Node<'_>>, xml: &mut String) {
    match node.kind() {
        NodeKind::Root => node.children().for_each(|child| write_below(child, None, xml)),
        NodeKind::Element => {
            xml.extend(["<", node.written_name()]);
            for (prefix, uri) in declarations(node, outer) {
                write_declaration(prefix, uri, xml);
            }
            for attribute in node.attributes() {
                write_attribute(attribute.written_name(), &attribute.text(), xml);
            }
            xml.push('>');
            with_stack(|| node.children().for_each(|child| write_below(child, Some(node), xml)));
            xml.extend(["</", node.written_name(), ">"]);
        }
        NodeKind::Comment => xml.extend(["<!--", &node.text(), "-->"]),
        NodeKind::Instruction => xml.extend(["<?", node.local_name(), " ", &node.text(), "?>"]),
        NodeKind::Text | NodeKind::Attribute | NodeKind::Namespace => write_text(&node.text(), xml),
    }
}

/// The namespaces of `element` that `outer` lacks, as (prefix, URI). Without `outer` any default
/// namespace may be in force, so that one is always declared.
fn declarations<'a>(element: Node<'a>, outer: Option<Node<'_>>) -> Vec<(&'a str, &'a str)> {
    let default = element.xml().default_namespace().unwrap_or_default();
    let prefixed = element.xml().namespaces().filter_map(|it| Some((it.name()?, it.uri())));
    let is_new = |(prefix, uri): &(&str, &str)| {
        let prefix = Some(*prefix).filter(|it| !it.is_empty());
        outer.is_none_or(|it| it.xml().lookup_namespace_uri(prefix).unwrap_or_default() != *uri)
    };
    [("", default)].into_iter().chain(prefixed).filter(is_new).collect()
}

/// The empty prefix is that of the default namespace.
pub fn write_declaration(prefix: &str, uri: &str, xml: &mut String) {
    let colon = if prefix.is_empty() { "" } else { ":" };
    write_attribute(&format!("xmlns{colon}{prefix}"), uri, xml);
}

pub fn write_attribute(name: &str, value: &str, xml: &mut String) {
    xml.extend([" ", name, "=\""]);
    write_text(value, xml);
    xml.push('"');
}

/// Fit for content and for an attribute's value.
pub fn write_text(text: &str, xml: &mut String) {
    for character in text.chars() {
        match character {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '"' => xml.push_str("&quot;"),
            '\t' => xml.push_str("&#9;"),
            '\n' => xml.push_str("&#10;"),
            '\r' => xml.push_str("&#13;"),
            _ => xml.push(character),
        }
    }
}

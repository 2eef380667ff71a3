//! Finds the place of the common faults that `xsd-schema` reports without one.

use std::collections::HashMap;

use roxmltree::{Document, Node};

use crate::schema::{SchemaError, Source};

const XSD: &str = "http://www.w3.org/2001/XMLSchema";

/// `documents` are all that were read.
pub fn place(error: &mut SchemaError, documents: &[Source]) {
    if error.message.contains("requires XSD 1.1") {
        error.help = Some("checkxml reads XSD 1.0: remove this, and write it as a rule".into());
    }
    if error.message.contains("hyphen is not a valid") {
        error.help = Some("to match a hyphen, write `\\-`, or put it last in the brackets".into());
    }
    if error.line.is_none() {
        search(error, documents);
    }
    if let Some(source) = documents.iter().find(|it| it.path == error.file)
        && let Some((line, column)) = error.line.zip(error.column)
        && let Some((line, column)) = source.place_of(line, column)
    {
        (error.line, error.column) = (Some(line), Some(column));
    }
}

/// Gives `error` its place in the expanded text of one of `documents`.
fn search(error: &mut SchemaError, documents: &[Source]) {
    let message = error.message.clone();
    let is_circle = message.starts_with("Circular type dependency");
    if is_circle {
        error.message = "a type is defined by way of itself".into();
        error.help = Some("give it, or a type that it comes from, another base".into());
    }
    for source in documents {
        let Ok(text) = source.expanded() else { continue };
        let Some(xml) = parse(&text) else { continue };
        let mut elements = xml.descendants().filter(|it| it.tag_name().namespace() == Some(XSD));
        let found = if is_circle {
            in_circle(elements)
        } else {
            elements.find(|it| is_meant(*it, &message))
        };
        if let Some(node) = found {
            let at = xml.text_pos_at(node.range().start);
            error.file.clone_from(&source.path);
            (error.line, error.column) = (Some(at.row as usize), Some(at.col as usize));
            return;
        }
    }
}

pub fn parse(text: &str) -> Option<Document<'_>> {
    Document::parse(text).ok()
}

fn is_meant(element: Node<'_, '_>, message: &str) -> bool {
    let name = element.tag_name().name();
    let [min, max] =
        ["minOccurs", "maxOccurs"].map(|it| element.attribute(it).unwrap_or("1").trim());
    let says = |start: String| message.starts_with(&start);
    says(format!("Element '{name}' requires"))
        || element
            .attributes()
            .any(|it| says(format!("Attribute '{}' on '{name}' requires", it.name())))
        || says(format!("minOccurs ({min}) exceeds maxOccurs ({max})"))
        || says(format!("invalid xs:{name} occurrence"))
            && (max != "1" || !matches!(min, "0" | "1"))
}

/// A named type from which one document's references to base and item types lead back to it.
fn in_circle<'a>(elements: impl Iterator<Item = Node<'a, 'a>>) -> Option<Node<'a, 'a>> {
    let steps: Vec<_> = elements
        .filter_map(|element| {
            let written = element.attribute("base").or(element.attribute("itemType"))?;
            let (prefix, base) =
                written.split_once(':').map_or((None, written), |it| (Some(it.0), it.1));
            let owner = element.ancestors().find(|it| it.has_attribute("name"))?;
            let is_step = owner.tag_name().name().ends_with("Type")
                && owner.parent()?.tag_name().name() == "schema"
                && element.lookup_namespace_uri(prefix)
                    == owner.parent()?.attribute("targetNamespace");
            is_step.then_some((owner, owner.attribute("name")?, base))
        })
        .collect();
    let bases: HashMap<_, _> = steps.iter().map(|(_, name, base)| (*name, *base)).collect();
    let circular = steps.iter().find(|(_, name, base)| {
        let ancestors = std::iter::successors(Some(base), |it| bases.get(*it));
        ancestors.take(steps.len()).any(|it| it == name)
    });
    circular.map(|step| step.0)
}

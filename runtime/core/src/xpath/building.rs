//! The functions of paths that build nodes, as XSLT's instructions do. Each writes its node as XML
//! and reads that back, so a built tree is like any other.

use std::collections::BTreeMap;

use roxmltree::NS_XML_URI;

use super::two::{self, required, text};
use crate::base::characters::is_name;
use crate::base::content;
use crate::document::write::{write_attribute, write_declaration, write_node, write_text};
use crate::document::{Node, NodeKind, Top};
use crate::run::Run;
use crate::value::{Atom, Fault, Gather, Outcome, Text, Value};

/// `name` is a qualified name, or a text for a name in no namespace.
pub fn element<'a>(run: &Run<'a>, name: &Value<'a>, content: &Value<'a>) -> Outcome<'a> {
    let xml = element_text(&Name::of(name)?, BTreeMap::new(), content)?;
    Ok(run.build(xml, Top::Element)?.into())
}

pub fn attribute<'a>(run: &Run<'a>, name: &Value<'a>, value: &Value<'a>) -> Outcome<'a> {
    Ok(new_attribute(run, &Name::of(name)?, &joined(value))?.into())
}

pub fn document<'a>(run: &Run<'a>, content: &Value<'a>) -> Outcome<'a> {
    let mut xml = String::new();
    write_children(content.items(), &mut xml)?;
    Ok(run.build(wrapped(&xml), Top::Wrapper)?.into())
}

pub fn comment<'a>(run: &Run<'a>, value: &Value<'a>) -> Outcome<'a> {
    let text = joined(value).replace("--", "- -").replace("--", "- -");
    let space = if text.ends_with('-') { " " } else { "" };
    Ok(run.build(wrapped(&format!("<!--{text}{space}-->")), Top::Child)?.into())
}

pub fn instruction<'a>(run: &Run<'a>, name: &Value<'a>, value: &Value<'a>) -> Outcome<'a> {
    let (name, text) = (Name::of(name)?.written, joined(value).replace("?>", "? >"));
    Ok(run.build(wrapped(&format!("<?{} {text}?>", &*name)), Top::Child)?.into())
}

/// `items`, with a text node in place of each untyped text.
pub fn text_nodes<'a>(run: &Run<'a>, items: &Value<'a>) -> Outcome<'a> {
    each(items, |item| match item.as_node() {
        None if item.is_untyped() => new_text(run, &item.string()).map(Some),
        _ => Ok(None),
    })
}

/// `items`, with a copy in place of each node.
pub fn copy_of<'a>(run: &Run<'a>, items: &Value<'a>) -> Outcome<'a> {
    each(items, |item| item.as_node().map(|node| copy(run, node)).transpose())
}

/// A node of the kind and the name of `of`, which holds `content` if it can hold anything.
pub fn shallow_copy<'a>(run: &Run<'a>, of: &Value<'a>, content: &Value<'a>) -> Outcome<'a> {
    match two::optional(of)?.and_then(Value::as_node) {
        Some(node) if node.kind() == NodeKind::Root => document(run, content),
        Some(node) if node.kind() == NodeKind::Element => {
            let prefixed = node.xml().namespaces().filter_map(|it| Some((it.name()?, it.uri())));
            let prefixes = prefixed.map(|(prefix, uri)| (prefix.to_owned(), uri.to_owned()));
            let xml = element_text(&Name::of_node(node), prefixes.collect(), content)?;
            Ok(run.build(xml, Top::Element)?.into())
        }
        _ => copy_of(run, of),
    }
}

/// `name` as a qualified name. `prefixes` has each prefix followed by its namespace.
pub fn qualified<'a>(name: &Value<'a>, prefixes: &Value<'a>) -> Outcome<'a> {
    let written = two::string(name)?.trimmed();
    let prefix = written.split_once(':').map_or("", |it| it.0);
    let pair = prefixes.items().chunks_exact(2).find(|pair| *pair[0].string() == *prefix);
    let namespace = match (pair, prefix) {
        (Some(pair), _) => pair[1].string(),
        (None, "") => "".into(),
        (None, "xml") => NS_XML_URI.into(),
        (None, _) => return Err(Fault::wrong(name, "a name whose prefix is declared")),
    };
    two::nodes::qname(&namespace.into(), &written.into())
}

/// `items`, of which `replace` may give a node for each.
fn each<'a>(
    items: &Value<'a>,
    replace: impl Fn(&Value<'a>) -> Outcome<'a, Option<Node<'a>>>,
) -> Outcome<'a> {
    let mut all = Gather::new();
    for item in items.items() {
        all.item(replace(item)?.map_or_else(|| item.clone(), Value::from));
    }
    Ok(all.sequence())
}

fn copy<'a>(run: &Run<'a>, node: Node<'a>) -> Outcome<'a, Node<'a>> {
    let top = match node.kind() {
        NodeKind::Attribute => return new_attribute(run, &Name::of_node(node), &node.text()),
        NodeKind::Text => return new_text(run, &node.text()),
        NodeKind::Namespace => return Ok(node),
        NodeKind::Root => Top::Wrapper,
        NodeKind::Element | NodeKind::Comment | NodeKind::Instruction => Top::Child,
    };
    let mut xml = String::new();
    write_node(node, &mut xml);
    run.build(wrapped(&xml), top)
}

fn new_text<'a>(run: &Run<'a>, text: &str) -> Outcome<'a, Node<'a>> {
    // The section makes a node even of the empty text.
    let mut xml = "<![CDATA[]]>".to_owned();
    write_text(text, &mut xml);
    run.build(wrapped(&xml), Top::Child)
}

fn new_attribute<'a>(run: &Run<'a>, name: &Name<'a>, value: &str) -> Outcome<'a, Node<'a>> {
    let (mut prefixes, mut xml) = (BTreeMap::new(), "<_".to_owned());
    write_attribute(&name.for_attribute(&mut prefixes), value, &mut xml);
    prefixes.iter().for_each(|(prefix, uri)| write_declaration(prefix, uri, &mut xml));
    run.build(xml + "/>", Top::Attribute)
}

fn wrapped(xml: &str) -> String {
    format!("<_>{xml}</_>")
}

fn joined(value: &Value<'_>) -> String {
    Vec::from_iter(value.items().iter().map(|it| String::from(&*it.string()))).join(" ")
}

/// The namespace of each prefix that an element declares.
type Prefixes = BTreeMap<String, String>;

fn element_text<'a>(
    name: &Name<'a>,
    mut prefixes: Prefixes,
    content: &Value<'a>,
) -> Outcome<'a, String> {
    prefixes.insert(name.prefix().to_owned(), String::from(&*name.namespace));
    let (mut attributes, mut items) = (Vec::<Node<'a>>::new(), content.items());
    while let [first, rest @ ..] = items {
        match first.as_node().map(|node| (node, node.kind())) {
            Some((node, NodeKind::Attribute)) => {
                let identity = |it: Node<'a>| (it.namespace(), it.local_name());
                attributes.retain(|it| identity(*it) != identity(node));
                attributes.push(node);
            }
            Some((node, NodeKind::Namespace)) => {
                prefixes.entry(node.local_name().to_owned()).or_insert(node.text().into_owned());
            }
            Some((node, NodeKind::Text)) if node.text().is_empty() => {}
            None if first.string().is_empty() => {}
            _ => break,
        }
        items = rest;
    }
    let mut xml = format!("<{}", &*name.written);
    for attribute in attributes {
        let name = Name::of_node(attribute).for_attribute(&mut prefixes);
        write_attribute(&name, &attribute.text(), &mut xml);
    }
    for (prefix, uri) in prefixes.iter().filter(|(prefix, _)| *prefix != "xml") {
        write_declaration(prefix, uri, &mut xml);
    }
    xml.push('>');
    write_children(items, &mut xml)?;
    Ok(xml + "</" + &name.written + ">")
}

/// Values that follow each other get a space in between. An untyped text counts as a text node.
fn write_children<'a>(items: &[Value<'a>], xml: &mut String) -> Outcome<'a, ()> {
    let mut follows_value = false;
    for item in items {
        let is_value = !item.is_untyped();
        xml.extend((is_value && follows_value).then_some(' '));
        follows_value = is_value;
        match item.as_node() {
            Some(node) if matches!(node.kind(), NodeKind::Attribute | NodeKind::Namespace) => {
                let name = content::marked(node.written_name());
                return Err(Fault::new(format!(
                    "the attribute `{name}` must come first in the content of an element"
                )));
            }
            Some(node) => write_node(node, xml),
            None => write_text(&two::string(item)?, xml),
        }
    }
    Ok(())
}

struct Name<'a> {
    namespace: Text<'a>,
    written: Text<'a>,
}

impl<'a> Name<'a> {
    fn of(value: &Value<'a>) -> Outcome<'a, Self> {
        if let Atom::Name(namespace, written) = Atom::of(required(value)?) {
            return Ok(Self { namespace, written });
        }
        let written = text(value)?.trimmed();
        match is_name(&written) && !written.contains(':') {
            true => Ok(Self { namespace: "".into(), written }),
            false => Err(Fault::wrong(value, "a name that an element or an attribute can have")),
        }
    }

    fn of_node(node: Node<'a>) -> Self {
        Self { namespace: node.namespace().into(), written: node.written_name().into() }
    }

    fn prefix(&self) -> &str {
        self.written.split_once(':').map_or("", |it| it.0)
    }

    /// An attribute in a namespace needs a prefix, and one that means nothing else on its element.
    fn for_attribute(&self, prefixes: &mut Prefixes) -> String {
        let (uri, local) = (&*self.namespace, self.written.rsplit(':').next().unwrap_or_default());
        match uri {
            "" => return local.to_owned(),
            NS_XML_URI => return format!("xml:{local}"),
            _ => {}
        }
        let spare = (1..).map(|number| format!("ns{number}"));
        let prefix = ([self.prefix().to_owned()].into_iter().chain(spare))
            .find(|it| !it.is_empty() && prefixes.get(it).is_none_or(|known| known == uri))
            .unwrap_or_default();
        prefixes.insert(prefix.clone(), uri.to_owned());
        format!("{prefix}:{local}")
    }
}

//! `serialize`, by the methods `xml`, `text` and `json`. It never indents, which the Recommendation
//! allows. Any other option that would change the result is a fault.

use super::arrays;
use super::json_writing::write_value;
use super::maps::{self, Options};
use crate::base::stack::with_stack;
use crate::document::write::{self, write_attribute, write_declaration};
use crate::document::{Node, NodeKind};
use crate::library::texts::bounded;
use crate::value::{Atom, Fault, FunctionKind, Map, Outcome, Value};
use crate::xpath::two;

const PARAMETERS: &str = "http://www.w3.org/2010/xslt-xquery-serialization";
const KNOWN: [&str; 10] = [
    "allow-duplicate-names",
    "encoding",
    "indent",
    "item-separator",
    "media-type",
    "method",
    "omit-xml-declaration",
    "standalone",
    "suppress-indentation",
    "version",
];

pub fn serialize<'a>(items: &Value<'a>) -> Outcome<'a> {
    serialize_with(items, &Value::EMPTY)
}

pub fn serialize_with<'a>(items: &Value<'a>, parameters: &Value<'a>) -> Outcome<'a> {
    let parameters = as_map(parameters)?;
    let is_unknown = |key: &&Value<'a>| key.is_textual() && !KNOWN.contains(&&*key.string());
    if let Some(key) = maps::map(&parameters)?.entries().iter().map(|it| &it.0).find(is_unknown) {
        return Err(Fault::wrong(key, "an option that `serialize` has here"));
    }
    let (options, mut written) = (Options::of(&parameters)?, String::new());
    options.flag("indent")?;
    let method = options.choice("method", &["xml", "text", "json"])?;
    if method == "json" {
        write_value(items, options.flag("allow-duplicate-names")? == Some(true), &mut written)?;
        return Ok(written.into());
    }
    let standalone = match options.get("standalone") {
        Some(given) if !given.items().is_empty() => options.flag("standalone")?,
        _ => None,
    };
    if method == "xml" && options.flag("omit-xml-declaration")? == Some(false) {
        written += "<?xml";
        for (name, usual) in [("version", "1.0"), ("encoding", "UTF-8")] {
            write_attribute(
                name,
                &options.get(name).map_or(usual.into(), Value::string),
                &mut written,
            );
        }
        standalone.inspect(|it| {
            write_attribute("standalone", if *it { "yes" } else { "no" }, &mut written)
        });
        written += "?>";
    }
    let separator = options.get("item-separator").map(two::text).transpose()?;
    let mut after_value = false;
    for (index, item) in arrays::flatten(items)?.items().iter().enumerate() {
        let are_values =
            std::mem::replace(&mut after_value, item.as_node().is_none()) && after_value;
        written +=
            separator.as_deref().filter(|_| index > 0).unwrap_or(if are_values { " " } else { "" });
        match item.as_node().map(|it| (it, it.kind())) {
            Some((_, NodeKind::Attribute | NodeKind::Namespace)) => {
                return Err(Fault::wrong(item, "a node that can be written by itself"));
            }
            Some((node, _)) if method == "xml" => write_node(node, None, &mut written),
            Some((_, NodeKind::Comment | NodeKind::Instruction)) => {}
            _ if method == "xml" => write_content(&two::string(item)?, &mut written),
            _ => written += &two::string(item)?,
        }
        bounded(written.len())?;
    }
    Ok(written.into())
}

/// The options may also be an element `serialization-parameters`, with a child for each.
fn as_map<'a>(parameters: &Value<'a>) -> Outcome<'a> {
    let mut map = Map::default();
    match two::optional(parameters)? {
        None => {}
        Some(Value::Node(top, _))
            if (top.namespace(), top.local_name()) == (PARAMETERS, "serialization-parameters") =>
        {
            for option in top.children().filter(|it| {
                ["", PARAMETERS].contains(&it.namespace()) && it.kind() == NodeKind::Element
            }) {
                let (name, given) =
                    (Value::from(option.local_name()), option.xml().attribute("value"));
                let value = match given
                    .filter(|_| option.attributes().count() == 1 && !option.namespace().is_empty())
                {
                    Some(word) if ["yes", "no"].contains(&word.trim()) => {
                        (word.trim() == "yes").into()
                    }
                    Some(word) if word.trim() == "omit" => Value::EMPTY,
                    Some(word) => Atom::Untyped(word.into()).into(),
                    None => return Err(Fault::wrong(&name, "an option with just a `value`")),
                };
                if map.insert(Atom::of(&name), value).is_some() {
                    return Err(maps::repeated(&name));
                }
            }
        }
        Some(other) => return Ok(other.clone()),
    }
    FunctionKind::Map(map).into_value()
}

/// As short as it can be, unlike what [`write::write_node`] makes for reading back.
/// `outer` is the element whose namespaces are in force.
fn write_node(node: Node<'_>, outer: Option<Node<'_>>, xml: &mut String) {
    match node.kind() {
        NodeKind::Root => node.children().for_each(|child| write_node(child, None, xml)),
        NodeKind::Text => write_content(&node.text(), xml),
        NodeKind::Element => {
            xml.extend(["<", node.written_name()]);
            for namespace in node.xml().namespaces() {
                let known = outer.and_then(|it| it.xml().lookup_namespace_uri(namespace.name()));
                if known.unwrap_or_default() != namespace.uri() {
                    write_declaration(namespace.name().unwrap_or_default(), namespace.uri(), xml);
                }
            }
            node.attributes().for_each(|it| write_attribute(it.written_name(), &it.text(), xml));
            if node.children().next().is_none() {
                return xml.push_str("/>");
            }
            xml.push('>');
            with_stack(|| node.children().for_each(|child| write_node(child, Some(node), xml)));
            xml.extend(["</", node.written_name(), ">"]);
        }
        _ => write::write_node(node, xml),
    }
}

fn write_content(text: &str, xml: &mut String) {
    *xml += &text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('\r', "&#xD;");
}

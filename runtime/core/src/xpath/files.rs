//! The functions of paths that open a file, or tell where one is. `rules` is the name of the rule
//! file in which the call stands.

use roxmltree::NS_XML_URI;

use super::two::{self, optional, required_text, text};
use crate::base::characters::with_line_feeds;
use crate::document::{Node, NodeKind};
use crate::run::{Address, Run, Unopened, is_available};
use crate::value::datatype::Builtin;
use crate::value::{Atom, Gather, Outcome, Text, Value};

const UTF_8: &str = "utf-8";

pub fn doc<'a>(run: &Run<'a>, name: &Value<'a>, rules: &Value<'a>) -> Outcome<'a> {
    let Some(address) = named(run, name, rules)? else { return Ok(Value::EMPTY) };
    Ok(run.open_document(&address).map_err(Unopened::fault)?.into())
}

pub fn doc_available<'a>(run: &Run<'a>, name: &Value<'a>, rules: &Value<'a>) -> Outcome<'a, bool> {
    named(run, name, rules)?.map_or(Ok(false), |address| is_available(run.open_document(&address)))
}

/// As in XSLT, a name that a node holds is relative to the file of that node.
pub fn document<'a>(run: &Run<'a>, names: &Value<'a>, rules: &Value<'a>) -> Outcome<'a> {
    documents(run, names, |name| base_of(run, name.as_node(), rules))
}

pub fn document_from<'a>(
    run: &Run<'a>,
    names: &Value<'a>,
    base: &Value<'a>,
    rules: &Value<'a>,
) -> Outcome<'a> {
    let node = two::node(base.items().first().map_or_else(|| base.one(), Ok)?)?;
    documents(run, names, |_| base_of(run, Some(node), rules))
}

fn documents<'a>(
    run: &Run<'a>,
    names: &Value<'a>,
    base: impl Fn(&Value<'a>) -> Address,
) -> Outcome<'a> {
    let mut found = Gather::new();
    for name in names.items() {
        found.node(run.open_document(&base(name).join(&name.string())).map_err(Unopened::fault)?);
    }
    Ok(found.node_set())
}

pub fn unparsed_text<'a>(run: &Run<'a>, name: &Value<'a>, rules: &Value<'a>) -> Outcome<'a> {
    unparsed_text_in(run, name, &UTF_8.into(), rules)
}

pub fn unparsed_text_in<'a>(
    run: &Run<'a>,
    name: &Value<'a>,
    encoding: &Value<'a>,
    rules: &Value<'a>,
) -> Outcome<'a> {
    let opened = text_of(run, name, encoding, rules)?.transpose().map_err(Unopened::fault)?;
    Ok(opened.map_or(Value::EMPTY, Value::from))
}

pub fn unparsed_lines<'a>(run: &Run<'a>, name: &Value<'a>, rules: &Value<'a>) -> Outcome<'a> {
    unparsed_lines_in(run, name, &UTF_8.into(), rules)
}

pub fn unparsed_lines_in<'a>(
    run: &Run<'a>,
    name: &Value<'a>,
    encoding: &Value<'a>,
    rules: &Value<'a>,
) -> Outcome<'a> {
    let whole = unparsed_text_in(run, name, encoding, rules)?.string();
    Ok(with_line_feeds(&whole).lines().map(str::to_owned).collect::<Gather<'a>>().sequence())
}

pub fn text_available<'a>(run: &Run<'a>, name: &Value<'a>, rules: &Value<'a>) -> Outcome<'a, bool> {
    text_available_in(run, name, &UTF_8.into(), rules)
}

pub fn text_available_in<'a>(
    run: &Run<'a>,
    name: &Value<'a>,
    encoding: &Value<'a>,
    rules: &Value<'a>,
) -> Outcome<'a, bool> {
    text_of(run, name, encoding, rules)?.map_or(Ok(false), is_available)
}

/// `None` if there is no name.
fn text_of<'a>(
    run: &Run<'a>,
    name: &Value<'a>,
    encoding: &Value<'a>,
    rules: &Value<'a>,
) -> Outcome<'a, Option<Result<Text<'a>, Unopened>>> {
    let encoding = required_text(encoding)?;
    Ok(named(run, name, rules)?.map(|address| run.open_text(&address, &encoding)))
}

pub fn static_base_uri<'a>(run: &Run<'a>, rules: &Value<'a>) -> Outcome<'a> {
    Ok(as_uri(&base_of(run, None, rules)))
}

pub fn resolve_uri<'a>(run: &Run<'a>, reference: &Value<'a>, rules: &Value<'a>) -> Outcome<'a> {
    two::uris::resolve_uri(reference, &static_base_uri(run, rules)?)
}

pub fn base_uri<'a>(run: &Run<'a>, of: &Value<'a>, rules: &Value<'a>) -> Outcome<'a> {
    let node = optional(of)?.map(two::node).transpose()?;
    Ok(node.map_or(Value::EMPTY, |node| as_uri(&base_of(run, Some(node), rules))))
}

pub fn document_uri<'a>(run: &Run<'a>, of: &Value<'a>, _rules: &Value<'a>) -> Outcome<'a> {
    let root = optional(of)?.map(two::node).transpose()?.filter(|it| it.kind() == NodeKind::Root);
    Ok(root.and_then(|it| run.address_of(it)).map_or(Value::EMPTY, |it| as_uri(&it)))
}

fn named<'a>(run: &Run<'a>, name: &Value<'a>, rules: &Value<'a>) -> Outcome<'a, Option<Address>> {
    optional(name)?.map(|name| Ok(base_of(run, None, rules).join(&text(name)?))).transpose()
}

/// What names in `node` are relative to, or without one, names in the rules.
fn base_of<'a>(run: &Run<'a>, node: Option<Node<'a>>, rules: &Value<'a>) -> Address {
    let file = node.and_then(|it| run.address_of(it)).unwrap_or_else(|| match node {
        Some(node) if node.is_in_document() => run.current_address(),
        _ => run.address_in_rules(&rules.string()),
    });
    let elements = std::iter::successors(node, |it| it.parent());
    let elements = elements.filter(|it| it.kind() == NodeKind::Element);
    let bases = Vec::from_iter(elements.filter_map(|it| it.xml().attribute((NS_XML_URI, "base"))));
    bases.into_iter().rfold(file, |base, step| base.join(step))
}

fn as_uri<'a>(address: &Address) -> Value<'a> {
    Atom::Text(Builtin::AnyUri, address.uri().into()).into()
}

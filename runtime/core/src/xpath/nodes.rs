//! The functions on nodes inside paths.

use super::{Dialect, two};
use crate::base::characters::{is_space, trim};
use crate::base::content;
use crate::document::{Axis, Node, Test};
use crate::run::Run;
use crate::value::{Fault, Gather, Outcome, Value};

pub fn union<'a>(sets: &[&Value<'a>]) -> Outcome<'a> {
    let mut nodes = Gather::new();
    for item in sets.iter().flat_map(|set| set.items()) {
        nodes.node(item.node()?);
    }
    Ok(nodes.node_set())
}

/// The predicate `[position]`, where that is a number which is the same for every item.
pub fn nth<'a>(set: &Value<'a>, position: &Value<'a>) -> Outcome<'a> {
    if position.items().is_empty() {
        return Ok(Value::EMPTY);
    }
    let index =
        position.number()?.to_whole().and_then(|it| usize::try_from(it).ok()?.checked_sub(1));
    Ok(index.and_then(|index| set.items().get(index).cloned()).unwrap_or(Value::EMPTY))
}

/// The first item of a set of which XPath 1.0 reads no more. If it has more, that is noted for `watch`.
#[inline]
pub fn first_only<'a>(run: &Run<'a>, set: &Value<'a>, watch: &Value<'a>) -> Outcome<'a> {
    let [first, _, ..] = set.items() else { return Ok(set.clone()) };
    let watch = watch.number()?.to_whole().and_then(|it| usize::try_from(it).ok());
    watch.into_iter().for_each(|watch| run.read_first_only(watch, set.items().len()));
    Ok(first.clone())
}

/// What a step such as `a/f(.)` gives, from its results in turn: a set of nodes, or other items.
pub fn step_result<'a>(results: &Value<'a>) -> Outcome<'a> {
    results.items().iter().cloned().collect::<Gather<'a>>().path_result()
}

/// `doc(name)`, where `doc-available(name)` is false.
pub fn unavailable<'a>(name: &Value<'a>) -> Outcome<'a> {
    let name = content::marked(&name.string());
    Err(Fault::new(format!("the document `{name}` could not be read with the rules")))
}

/// `doc(name)` in lenient rules, whose file could not be read.
pub fn missing<'a>(name: &Value<'a>) -> Outcome<'a> {
    Err(Fault::missing_file(&name.string()))
}

/// The document node above `node`.
pub fn root<'a>(node: &Value<'a>) -> Outcome<'a> {
    Ok(first_node(node)?.map_or(Value::EMPTY, |node| node.tree().root().into()))
}

fn first_node<'a>(set: &Value<'a>) -> Outcome<'a, Option<Node<'a>>> {
    set.items().first().map(Value::node).transpose()
}

/// The node that a function is about. XPath 2.0 does not take the first of several.
pub(super) fn subject<'a>(dialect: Dialect, set: &Value<'a>) -> Outcome<'a, Option<Node<'a>>> {
    match dialect {
        Dialect::Two => two::optional(set)?.map(two::node).transpose(),
        _ => first_node(set),
    }
}

pub fn name<'a>(dialect: Dialect, set: &Value<'a>) -> Outcome<'a> {
    Ok(subject(dialect, set)?.map_or("", Node::written_name).into())
}

pub fn local_name<'a>(dialect: Dialect, set: &Value<'a>) -> Outcome<'a> {
    Ok(subject(dialect, set)?.map_or("", Node::local_name).into())
}

pub fn namespace_uri<'a>(dialect: Dialect, set: &Value<'a>) -> Outcome<'a> {
    Ok(subject(dialect, set)?.map_or("", Node::namespace).into())
}

/// Whether the nearest `xml:lang` is `language` or a variety of it.
pub fn lang<'a>(language: &Value<'a>, context: &Value<'a>) -> Outcome<'a, bool> {
    let wanted = language.string();
    let mut lineage = std::iter::successors(first_node(context)?, |node| node.parent());
    let declared = lineage.find_map(|node| node.xml().attribute((roxmltree::NS_XML_URI, "lang")));
    Ok(declared.and_then(|it| it.split_at_checked(wanted.len())).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(&wanted) && (rest.is_empty() || rest.starts_with('-'))
    }))
}

/// The attributes of `context`'s document that a DTD makes references, and that name one of the IDs.
pub fn idref<'a>(ids: &Value<'a>, context: &Value<'a>) -> Outcome<'a> {
    let mut found = Gather::new();
    let wanted = Vec::from_iter(ids.items().iter().map(Value::string));
    if let Some(tree) = first_node(context)?.map(Node::tree).filter(|it| it.dtds().next().is_some())
    {
        for element in tree.root().along(Axis::Descendant, Test::AnyName) {
            let is_wanted = |it: &Node<'a>| {
                let is_named =
                    |id: &str| wanted.iter().any(|wanted| !id.is_empty() && trim(wanted) == id);
                it.text().split(is_space).any(is_named) && tree.is_reference(element, *it)
            };
            element.attributes().filter(is_wanted).for_each(|attribute| found.node(attribute));
        }
    }
    Ok(found.node_set())
}

/// The elements of `context`'s document that have one of the IDs.
pub fn id<'a>(ids: &Value<'a>, context: &Value<'a>) -> Outcome<'a> {
    let mut found = Gather::new();
    if let Some(context) = first_node(context)? {
        for item in ids.items() {
            let text = item.string();
            let elements = text.split(is_space).filter_map(|id| context.tree().element_with_id(id));
            elements.for_each(|element| found.node(element));
        }
    }
    Ok(found.node_set())
}

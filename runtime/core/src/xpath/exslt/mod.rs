//! EXSLT, the usual extensions of XSLT 1.0. Its functions convert their arguments as XPath 1.0 does.
//! This file has the modules `common` and `sets`.

pub mod dates;
pub mod math;
#[cfg(feature = "regex")]
pub mod patterns;
pub mod strings;

use foldhash::HashSet;

use super::nodes::union;
use super::two::sequences::intersect;
use crate::document::Top;
use crate::document::write::write_text;
use crate::library::texts::bounded;
use crate::run::Run;
use crate::value::{Gather, Outcome, Value};

/// New elements of one name, which hold these texts.
fn elements<'a, 't>(
    run: &Run<'a>,
    name: &str,
    texts: impl IntoIterator<Item = &'t str>,
) -> Outcome<'a> {
    let mut xml = "<_>".to_owned();
    for text in texts {
        xml.extend(["<", name, ">"]);
        write_text(text, &mut xml);
        xml.extend(["</", name, ">"]);
        bounded(xml.len())?;
    }
    Ok(run.build(xml + "</_>", Top::Wrapper)?.children().collect::<Gather<'a>>().sequence())
}

/// Built nodes are a set already. Any other value becomes a text node.
pub fn node_set<'a>(run: &Run<'a>, value: &Value<'a>) -> Outcome<'a> {
    if value.items().iter().all(|it| it.as_node().is_some()) {
        return Ok(value.clone());
    }
    let holder = elements(run, "text", [&*value.string()])?.node()?;
    Ok(holder.children().collect::<Gather<'a>>().sequence())
}

pub fn object_type<'a>(value: &Value<'a>) -> Outcome<'a> {
    Ok(Value::from(match value.items().first() {
        None | Some(Value::Node(..)) => "node-set",
        Some(Value::Number(_)) => "number",
        Some(Value::Truth(_)) => "boolean",
        Some(item) if item.is_textual() => "string",
        Some(_) => "external",
    }))
}

/// The first node with each text.
pub fn distinct<'a>(nodes: &Value<'a>) -> Outcome<'a> {
    let mut seen = HashSet::default();
    kept(nodes, |node| seen.insert(node.string()))
}

pub fn has_same_node<'a>(a: &Value<'a>, b: &Value<'a>) -> Outcome<'a, bool> {
    Ok(!intersect(a, b)?.items().is_empty())
}

pub fn leading<'a>(nodes: &Value<'a>, marks: &Value<'a>) -> Outcome<'a> {
    beside(nodes, marks, std::cmp::Ordering::Less)
}

pub fn trailing<'a>(nodes: &Value<'a>, marks: &Value<'a>) -> Outcome<'a> {
    beside(nodes, marks, std::cmp::Ordering::Greater)
}

/// The nodes on one `side` of the first of `marks`, if that is among them.
fn beside<'a>(nodes: &Value<'a>, marks: &Value<'a>, side: std::cmp::Ordering) -> Outcome<'a> {
    let marks = union(&[marks])?;
    let Some(mark) = marks.items().first() else { return union(&[nodes]) };
    let is_among = has_same_node(nodes, mark)?;
    kept(nodes, |node| is_among && node.as_node().cmp(&mark.as_node()) == side)
}

/// In document order.
fn kept<'a>(nodes: &Value<'a>, mut test: impl FnMut(&Value<'a>) -> bool) -> Outcome<'a> {
    let all = union(&[nodes])?;
    Ok(all.items().iter().filter(|it| test(it)).cloned().collect::<Gather<'a>>().sequence())
}

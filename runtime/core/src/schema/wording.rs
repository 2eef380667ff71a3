//! The sentences that the findings of all schema languages share: what was found, and what was
//! expected. A name of a schema is a namespace and a local name.

use crate::base::characters::trim;
use crate::base::content::{marked, quoted};
use crate::base::nearest::nearest_codes;
use crate::document::{Node, NodeKind};

/// A longer list of names or values is cut.
pub const MOST_LISTED: usize = 10;

/// How a message names an element or an attribute of the document.
pub fn subject(node: Node<'_>) -> String {
    match node.parent().filter(|_| node.kind() == NodeKind::Attribute) {
        Some(element) => format!("the attribute `{}` of {}", node.written_name(), subject(element)),
        None => format!("`{}`", node.written_name()),
    }
}

/// A value that is not as `clause` demands.
pub fn wrong_value(node: Node<'_>, value: &str, clause: &str) -> String {
    let found = if value.is_empty() { "empty".into() } else { quoted(value) };
    format!("{} is {found}, but {clause}", subject(node))
}

/// Words that follow the `allowed` values, if `value` may be a misspelling of one.
pub fn did_you_mean<'c>(value: &str, allowed: impl Iterator<Item = &'c str>) -> String {
    match nearest_codes(value, allowed) {
        meant if meant.is_empty() => String::new(),
        meant => format!(" (did you mean {}?)", joined(meant.into_iter().map(quoted), "or")),
    }
}

/// A child that comes where only `options` may, or the parent's end if `may_end` is set.
pub fn unexpected(
    parent: Node<'_>,
    child: Node<'_>,
    mut options: Vec<String>,
    may_end: bool,
) -> String {
    // A long list is cut in the middle, so the likeliest name goes first.
    let is_likely = |option: &String| {
        let local = option.trim_matches('`').rsplit(':').next();
        local.is_some_and(|it| resembles(child.local_name(), it))
    };
    if let Some(index) = options.iter().position(is_likely).filter(|_| options.len() >= MOST_LISTED)
    {
        options[..=index].rotate_right(1);
    }
    options.extend(may_end.then(|| format!("the end of {}", subject(parent))));
    format!(
        "{} is not allowed here: expected {}",
        subject(child),
        joined(options.into_iter(), "or")
    )
}

/// An element that ends too soon.
pub fn incomplete(element: Node<'_>, expected: &str) -> String {
    format!("{} is incomplete: expected {expected}", subject(element))
}

/// If one of the names `known` differs from that of `node` only in its namespace, says so.
pub fn wrong_namespace<'n>(
    node: Node<'_>,
    mut known: impl Iterator<Item = (&'n str, &'n str)>,
) -> Option<String> {
    let (wanted, _) = known.find(|it| it.1 == node.local_name())?;
    let (found, wanted) = (document_namespace(node.namespace()), namespace(wanted));
    Some(format!("{} is in {found}, but must be in {wanted}", subject(node)))
}

/// An attribute that `element` may not have; it could still have `options`.
pub fn unexpected_attribute(element: Node<'_>, node: Node<'_>, options: Vec<String>) -> String {
    let message =
        format!("the attribute `{}` is not allowed on {}", node.written_name(), subject(element));
    match options.is_empty() {
        true => message,
        false => format!("{message}: expected {}", joined(options.into_iter(), "or")),
    }
}

pub fn missing_attribute(element: Node<'_>, name: &str) -> String {
    format!("{} lacks the required attribute {name}", subject(element))
}

pub fn only_elements(element: Node<'_>, text: &str) -> String {
    format!("{} may hold only elements, but has the text {}", subject(element), quoted(trim(text)))
}

/// `found` is what it holds, in words.
pub fn not_empty(element: Node<'_>, found: &str) -> String {
    format!("{} must be empty, but holds {found}", subject(element))
}

pub fn only_text(parent: Node<'_>, child: Node<'_>) -> String {
    format!("{} is not allowed here: {} may hold only text", subject(child), subject(parent))
}

/// The child or the text of an element that was to be empty: where to report it, and in what words.
pub fn held(element: Node<'_>) -> Option<(Node<'_>, String)> {
    let first = |kind| element.children().find(|child| child.kind() == kind);
    if let Some(child) = first(NodeKind::Element) {
        return Some((child, subject(child)));
    }
    first(NodeKind::Text).map(|_| match trim(&element.text()) {
        "" => (element, "spaces or line breaks".into()),
        text => (element, format!("the text {}", quoted(text))),
    })
}

/// A name of the schema, as the document would write it on an element within `at`.
pub fn written_element((uri, local): (&str, &str), at: Node<'_>) -> String {
    if at.xml().default_namespace().unwrap_or_default() == uri {
        return format!("`{local}`");
    }
    prefixed(uri, local, at)
}

/// Likewise, on an attribute of `at`.
pub fn written_attribute((uri, local): (&str, &str), at: Node<'_>) -> String {
    if uri.is_empty() { format!("`{local}`") } else { prefixed(uri, local, at) }
}

fn prefixed(uri: &str, local: &str, at: Node<'_>) -> String {
    let declared = at.xml().namespaces().filter(|it| it.uri() == uri).find_map(|it| it.name());
    match declared.or((uri == roxmltree::NS_XML_URI).then_some("xml")) {
        Some(prefix) => format!("`{prefix}:{local}`"),
        None => format!("`{local}` in {}", namespace(uri)),
    }
}

/// A namespace that the schema names.
pub fn namespace(uri: &str) -> String {
    if uri.is_empty() { "no namespace".into() } else { format!("the namespace `{uri}`") }
}

/// A namespace that the document names, which is content like any attribute's value.
pub fn document_namespace(uri: &str) -> String {
    if uri.is_empty() { namespace(uri) } else { namespace(&marked(uri)) }
}

/// Whether two names differ only in case, or in one short stretch.
pub fn resembles(a: &str, b: &str) -> bool {
    let same = |pair: &(u8, u8)| pair.0.eq_ignore_ascii_case(&pair.1);
    let head = a.bytes().zip(b.bytes()).take_while(same).count();
    let tail = a.bytes().rev().zip(b.bytes().rev()).take_while(same).count();
    let longer = a.len().max(b.len());
    let differing = longer - (head + tail).min(a.len().min(b.len()));
    differing <= 2 && differing * 2 <= longer
}

/// "a, b or c". The last item of a long list stays, since it is often the one that is required.
pub fn joined(items: impl Iterator<Item = String>, word: &str) -> String {
    let mut items: Vec<_> = items.collect();
    let Some(last) = items.pop() else { return "nothing that the schema allows".into() };
    let cut = items.len().saturating_sub(MOST_LISTED - 2);
    match cut {
        _ if items.is_empty() => last,
        0 | 1 => format!("{} {word} {last}", items.join(", ")),
        _ => format!("{}, {cut} others {word} {last}", items[..items.len() - cut].join(", ")),
    }
}

//! Paths without predicates, which most paths are. One function follows them all from a table of
//! their steps, so they cost the interpreter no dispatch and rustc no loops.

use crate::document::{Axis, Name, Node, Test, Tree};
use crate::value::{Gather, Origin, Outcome, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Child(Name),
    /// `(a | b)`
    Either(Name, Name),
    Descendant(Name),
    /// `//(a | b)`, in document order.
    EitherBelow(Name, Name),
    Attribute(Name),
    /// `*`
    AnyChild,
    /// `..`
    Parent,
    /// `descendant-or-self::node()`
    SelfOrBelow,
}

/// What is wanted of the nodes that the steps lead to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Take {
    /// As they are met.
    All,
    /// In document order, each once.
    Set,
    /// Counted from 1.
    Nth(usize),
    Count,
}

/// Takes `steps` from each item of `starts`, which must be a node.
#[inline]
pub fn follow<'a>(starts: &Value<'a>, steps: &[Step], take: Take) -> Outcome<'a> {
    follow_as(Origin::NONE, starts, steps, take)
}

/// Likewise, with the result marked as found by `path`.
pub(crate) fn follow_as<'a>(
    path: Origin,
    starts: &Value<'a>,
    steps: &[Step],
    take: Take,
) -> Outcome<'a> {
    if let Value::Node(start, _) = starts
        && !can_arrive(start.tree(), steps)
    {
        return Ok(if take == Take::Count { 0.into() } else { Value::Empty(path) });
    }
    if let (Value::Node(start, _), Take::All | Take::Set) = (starts, take)
        && let Some(only) = single_file(*start, steps)
    {
        return Ok(only.map_or(Value::Empty(path), |node| Value::Node(node, path)));
    }
    let (mut only, mut met) = (None, 0);
    match take {
        Take::Count => {
            each(starts, steps, |_| met += 1)?;
            return Ok(met.into());
        }
        Take::Nth(position) => {
            only = search(starts, steps, |_| {
                met += 1;
                met == position
            })?;
        }
        Take::All | Take::Set => {
            // Most paths find one node, which is cheaper to hand over than to gather.
            let mut several = None;
            each(starts, steps, |node| match only {
                None => only = Some(node),
                Some(first) => {
                    let all = several.get_or_insert_with(|| Gather::from_iter([first]));
                    if take == Take::Set { all.node(node) } else { all.item(node) }
                }
            })?;
            if let Some(all) = several {
                let all = if take == Take::Set { all.node_set() } else { all.sequence() };
                return Ok(all.found_by(path));
            }
        }
    }
    Ok(only.map_or(Value::Empty(path), |node| Value::Node(node, path)))
}

#[inline]
pub(crate) fn leads_anywhere(start: Node<'_>, steps: &[Step]) -> bool {
    can_arrive(start.tree(), steps) && onward(start, steps, &mut |_| true).is_some()
}

/// The one node, or none, at the end of steps to children that never meet two. Otherwise `None`.
#[inline]
fn single_file<'a>(start: Node<'a>, steps: &[Step]) -> Option<Option<Node<'a>>> {
    let mut node = start;
    for step in steps {
        let Step::Child(name) = step else { return None };
        let mut children = node.children_named(*name);
        let Some(child) = children.next() else { return Some(None) };
        children.next().is_none().then_some(())?;
        node = child;
    }
    Some(Some(node))
}

/// Whether the document has every name. A rule set forbids far more than any one document holds.
#[inline]
fn can_arrive(tree: &Tree<'_>, steps: &[Step]) -> bool {
    steps.iter().all(|step| match *step {
        Step::Child(name) | Step::Descendant(name) => tree.has_element(name),
        Step::Either(a, b) | Step::EitherBelow(a, b) => tree.has_element(a) || tree.has_element(b),
        Step::Attribute(name) => tree.has_attribute(name),
        Step::AnyChild | Step::Parent | Step::SelfOrBelow => true,
    })
}

#[inline]
fn each<'a>(
    starts: &Value<'a>,
    steps: &[Step],
    mut visit: impl FnMut(Node<'a>),
) -> Outcome<'a, ()> {
    let never = |node| {
        visit(node);
        false
    };
    search(starts, steps, never).map(drop)
}

#[inline]
fn search<'a>(
    starts: &Value<'a>,
    steps: &[Step],
    mut is_wanted: impl FnMut(Node<'a>) -> bool,
) -> Outcome<'a, Option<Node<'a>>> {
    for start in starts.items() {
        if let Some(found) = onward(start.node()?, steps, &mut is_wanted) {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// Inlined, so that the last step calls nothing for each node.
#[inline(always)]
fn onward<'a>(
    node: Node<'a>,
    steps: &[Step],
    is_wanted: &mut impl FnMut(Node<'a>) -> bool,
) -> Option<Node<'a>> {
    match steps.split_first() {
        Some((step, rest)) => along(node, *step, rest, is_wanted),
        None => is_wanted(node).then_some(node),
    }
}

fn along<'a>(
    from: Node<'a>,
    step: Step,
    rest: &[Step],
    is_wanted: &mut impl FnMut(Node<'a>) -> bool,
) -> Option<Node<'a>> {
    let next = |node| onward(node, rest, is_wanted);
    match step {
        Step::Child(name) => from.children_named(name).find_map(next),
        Step::Either(a, b) => from.children().filter(is_either(a, b)).find_map(next),
        Step::EitherBelow(a, b) => {
            from.descendant_elements().filter(is_either(a, b)).find_map(next)
        }
        Step::Descendant(name) => from.descendants_named(name).find_map(next),
        Step::Attribute(name) => from.attribute_named(name).and_then(next),
        Step::AnyChild => from.along(Axis::Child, Test::AnyName).find_map(next),
        Step::Parent => from.parent().and_then(next),
        // Only elements have attributes.
        Step::SelfOrBelow if matches!(rest, [Step::Attribute(_), ..]) => {
            std::iter::once(from).chain(from.descendant_elements()).find_map(next)
        }
        Step::SelfOrBelow => from.along(Axis::DescendantOrSelf, Test::AnyNode).find_map(next),
    }
}

#[inline]
fn is_either(a: Name, b: Name) -> impl Fn(&Node<'_>) -> bool {
    move |node| node.name().is_some_and(|name| name == a || name == b)
}

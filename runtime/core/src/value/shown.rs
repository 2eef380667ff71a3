//! Values as findings show them. The length is bounded, however large the value.

use super::Value;
use crate::base::characters::trim;
use crate::base::content::clipped;
use crate::document::{Axis, Node, NodeKind, Test};

/// How many items of a list are shown.
pub const MOST_SHOWN: usize = 10;

impl<'a> Value<'a> {
    pub fn shown(&self) -> String {
        self.shown_with(|_| false)
    }

    /// The value among a finding's operands. An element that holds several others is named, since
    /// their texts run together would tell a reader nothing.
    pub fn shown_as_operand(&self) -> String {
        self.shown_with(holds_several)
    }

    /// The first items of an operand, each as it is shown among others.
    pub(crate) fn shown_items(&self) -> Vec<String> {
        self.first_items(holds_several)
    }

    fn shown_with(&self, is_named: fn(Node<'a>) -> bool) -> String {
        match self.items() {
            [] => "(nothing)".to_owned(),
            [only] => only.item_shown(1_000, is_named),
            items => listed(&self.first_items(is_named), items.len()),
        }
    }

    fn first_items(&self, is_named: fn(Node<'a>) -> bool) -> Vec<String> {
        self.items().iter().take(MOST_SHOWN).map(|item| item.item_shown(60, is_named)).collect()
    }

    fn item_shown(&self, most: usize, is_named: fn(Node<'a>) -> bool) -> String {
        match self.as_node() {
            Some(node) if is_named(node) => format!("<{}>", clipped(node.written_name(), most)),
            Some(node) => clipped(trim(&node.leading_text(4 * most)), most).into_owned(),
            None if let Self::Number(number) = self => clipped(&number.shown(), most).into_owned(),
            None => clipped(&self.as_text(), most).into_owned(),
        }
    }
}

fn holds_several(node: Node<'_>) -> bool {
    node.kind() == NodeKind::Element && node.along(Axis::Child, Test::AnyName).nth(1).is_some()
}

/// The first of `count` items.
pub fn listed(first: &[String], count: usize) -> String {
    match count - first.len() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}

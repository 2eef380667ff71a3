//! What a comparison compares. This follows the runtime's `compare` of each dialect.

use checkxml_runtime_core::library::comparison::Relation;

use super::Error;
use crate::hir::{Compared, Comparison, Dialect, Operator};
use crate::types::{Item, Kind, Type};

pub(super) fn comparison(
    dialect: Dialect,
    operator: Operator,
    [a, b]: [Type; 2],
    relation: Relation,
) -> Comparison {
    let compares = match operator {
        Operator::Single => in_rules(a.item, b.item),
        Operator::General if dialect != Dialect::Two => in_xpath1(a, b, relation),
        Operator::General | Operator::Value => in_xpath2(a.item, b.item, operator),
    };
    let may_repeat = a.count.may_repeat() || b.count.may_repeat();
    Comparison {
        relation,
        operator,
        compares,
        is_existential: operator == Operator::General && may_repeat,
    }
}

/// What is wrong with comparing these two in the rules.
pub(super) fn clash(a: Kind, relation: Relation, b: Kind) -> Option<Error<'static>> {
    match (a, b) {
        _ if !a.fits(b) && !b.fits(a) => Some(Error::Incomparable(a, b)),
        _ if !relation.needs_order() => None,
        (Kind::Text, _) | (_, Kind::Text) => Some(Error::TextsHaveNoOrder),
        (Kind::Truth, _) | (_, Kind::Truth) => Some(Error::TruthsHaveNoOrder),
        _ => None,
    }
}

/// What an item makes of the other side, if it has a type of its own that is no text.
fn imposed(item: Item) -> Option<Compared> {
    match item {
        Item::Integer | Item::Number => Some(Compared::Numbers),
        Item::Date => Some(Compared::Dates),
        Item::Truth => Some(Compared::Truths),
        Item::Time | Item::Duration | Item::Other => Some(Compared::Others),
        Item::Nothing | Item::Node | Item::Untyped | Item::Text | Item::Any => None,
    }
}

fn in_rules(a: Item, b: Item) -> Compared {
    let known = |it: Item| imposed(it).filter(|it| *it != Compared::Others);
    match (known(a).or(known(b)), a, b) {
        (Some(compared), ..) => compared,
        (None, Item::Any, _) | (None, _, Item::Any) | (None, Item::Node, Item::Node) => {
            Compared::ByValue
        }
        (None, ..) => Compared::Texts,
    }
}

fn in_xpath1(a: Type, b: Type, relation: Relation) -> Compared {
    let either = |item: Item| a.item == item || b.item == item;
    if a.is_one(Item::Truth) || b.is_one(Item::Truth) {
        let other = if a.is_one(Item::Truth) { b } else { a };
        return match relation.needs_order() {
            false => Compared::EffectiveTruths,
            true if other.is_nodes() => Compared::EffectiveTruths,
            true if other.is_one(Item::Number) || other.is_one(Item::Text) => Compared::Numbers,
            true => Compared::ByValue,
        };
    }
    match imposed(a.item).or(imposed(b.item)) {
        _ if either(Item::Any) || either(Item::Truth) => Compared::ByValue,
        _ if either(Item::Date) => Compared::Dates,
        Some(compared) => compared,
        None if relation.needs_order() => Compared::Numbers,
        None => Compared::Texts,
    }
}

fn in_xpath2(a: Item, b: Item, operator: Operator) -> Compared {
    let is_text = |it: Item| it == Item::Text || (operator == Operator::Value && it.is_textual());
    match imposed(a).or(imposed(b)) {
        Some(compared) => compared,
        None if is_text(a) || is_text(b) || (a != Item::Any && b != Item::Any) => Compared::Texts,
        None => Compared::ByValue,
    }
}

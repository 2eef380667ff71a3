//! Says why there is no valid document, or none with a certain element.

use foldhash::HashSet;

use super::OutOfTime;
use super::bounds::Trees;
use super::grammar::Symbol;
use super::search::Search;
use crate::dtd::AttributeType;

/// How many elements a reason speaks of.
const MOST_NAMED: usize = 12;

pub fn no_document(search: &Search<'_, '_>) -> Result<Vec<String>, OutOfTime> {
    let grammar = search.grammar;
    let all = Trees::new(grammar, &|_| true, search.deadline)?;
    let Some(room) = all.room_around(grammar.root) else { return Ok(no_tree(&all)) };
    let (needed, values) = (search.fewest_ids(&all)?, grammar.values.len());
    let reason = if room == 0 {
        "every document has a reference, but none has an element that can carry an ID".to_owned()
    } else if needed > room {
        format!(
            "every document refers to at least {needed} different #FIXED values, but has at most \
             {room} that an element can carry as its ID"
        )
    } else {
        format!(
            "whichever of the {values} #FIXED values a document refers to, it has too few elements \
             that can carry them as IDs"
        )
    };
    Ok(vec![reason])
}

/// Follows what the root lacks down to its causes.
fn no_tree(all: &Trees<'_, '_>) -> Vec<String> {
    let grammar = all.grammar;
    let (mut causes, mut seen) = (vec![grammar.root], HashSet::from_iter([grammar.root]));
    let mut next = 0;
    while let Some(element) = causes.get(next) {
        causes.extend(lacking(all, *element).into_iter().filter(|it| seen.insert(*it)));
        next += 1;
    }
    let is_last = |element: &usize| lacking(all, *element).is_empty();
    let (last, links): (Vec<usize>, Vec<usize>) = causes.into_iter().partition(is_last);
    let sentence = |element: &usize| {
        format!("`{}` {}", grammar.elements[*element].name, no_place(all, *element))
    };
    let mut lines: Vec<String> = links.iter().take(MOST_NAMED).map(sentence).collect();
    if links.len() > MOST_NAMED {
        lines.push(format!("and so on, for {} more", links.len() - MOST_NAMED));
    }
    lines.extend(last.iter().take(MOST_NAMED).map(sentence));
    if last.is_empty() {
        lines.push("so the nesting never ends: make one of them optional, with `?` or `*`".into());
    }
    lines
}

/// Words that follow the name of an element which no valid document holds.
pub fn no_place(all: &Trees<'_, '_>, number: usize) -> String {
    let grammar = all.grammar;
    let element = &grammar.elements[number];
    if !element.is_declared {
        return "is not declared".to_owned();
    }
    if let Some(attribute) = element.impossible {
        let is_notation = matches!(attribute.kind, AttributeType::Notation(_));
        let named = if is_notation { "a notation" } else { "an unparsed entity" };
        return format!(
            "needs the attribute `{}` to name {named}, but none that it may name is declared",
            attribute.name
        );
    }
    if all.room_around(number).is_some() {
        return "leads to more references than the document has room for IDs".to_owned();
    }
    if all.is_finite(number) {
        return format!("has no place in any complete `{}`", grammar.elements[grammar.root].name);
    }
    let lacking = lacking(all, number);
    let name = |it: &usize| format!("`{}`", grammar.elements[*it].name);
    let names: Vec<String> = lacking.iter().take(MOST_NAMED).map(name).collect();
    match lacking[..] {
        [only] if only == number => format!("must hold another {}", names[0]),
        [_] => format!("must hold {}, which cannot be completed", names[0]),
        _ => format!("must hold one of {}, none of which can be completed", names.join(", ")),
    }
}

/// The elements without a finite tree, of which the content of `element` must hold one.
fn lacking(all: &Trees<'_, '_>, element: usize) -> Vec<usize> {
    let parts = &all.grammar.parts;
    let mut open: Vec<usize> = parts[element].inner().collect();
    let (mut found, mut seen) = (Vec::new(), HashSet::default());
    while let Some(part) = open.pop() {
        match parts[part] {
            _ if all.is_finite(part) || !seen.insert(part) => {}
            Symbol::Both(a, b) => open.push(if all.is_finite(a) { b } else { a }),
            Symbol::Either(a, b) => open.extend([b, a]),
            _ => found.push(part),
        }
    }
    found
}

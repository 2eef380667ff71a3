//! Checks an element's attributes.

use foldhash::{HashMap, HashSet};

use super::derivatives::{Leaves, Step};
use super::walk::Walk;
use super::{NameId, Pattern, PatternId, Patterns};
use crate::base::stack::with_stack;
use crate::document::{Node, NodeKind};
use crate::schema::wording::{self, joined};

impl<'a> Walk<'_, 'a> {
    /// Gives what is left of `state` for the element's content.
    pub fn attributes(&mut self, element: Node<'a>, mut state: PatternId) -> PatternId {
        let mut forbidden = Vec::new();
        for node in element.attributes() {
            let namesakes = self.derivatives.attribute(state, node);
            if namesakes == PatternId::NOT_ALLOWED {
                forbidden.push(node);
                continue;
            }
            let value = node.text();
            let mut matched = self.matching(namesakes, node, &value);
            if matched == PatternId::NOT_ALLOWED {
                self.wrong_value(namesakes, node, &value);
                matched = namesakes;
            } else {
                self.note_ids(matched, node, &value);
            }
            state = self.derivatives.after(state, Step::Anywhere(matched));
        }
        for node in forbidden {
            state = self.forbidden(element, node, state);
        }
        match self.derivatives.after(state, Step::NoMoreAttributes(PatternId::NOT_ALLOWED)) {
            PatternId::NOT_ALLOWED => self.missing(element, state),
            content => content,
        }
    }

    #[cold]
    fn forbidden(&mut self, element: Node<'a>, node: Node<'a>, state: PatternId) -> PatternId {
        let grammar = &self.rng.grammar;
        let absent = self.derivatives.next(state, Leaves::Attributes);
        // A misspelt attribute is one fault, not one too many and one too few.
        let meant = self.derivatives.only(absent, |derivatives, leaf| {
            let name = derivatives.name(leaf).and_then(|name| grammar.name(name).exact());
            name.is_some_and(|(_, local)| wording::resembles(node.local_name(), local))
        });
        let options = if meant == PatternId::NOT_ALLOWED { absent } else { meant };
        let options = self.derivatives.names(options);
        let options = || options.iter().map(|name| grammar.name(*name));
        let message = wording::wrong_namespace(node, options().filter_map(|it| it.exact()));
        let message = message.unwrap_or_else(|| {
            let options = options().map(|name| name.described(NodeKind::Attribute, element));
            wording::unexpected_attribute(element, node, options.collect())
        });
        (self.report)(node, message);
        self.ids.excuse_text(&node.text());
        match meant {
            PatternId::NOT_ALLOWED => state,
            _ => self.derivatives.after(state, Step::Anywhere(meant)),
        }
    }

    #[cold]
    fn missing(&mut self, element: Node<'a>, state: PatternId) -> PatternId {
        let absent = self.derivatives.next(state, Leaves::Attributes);
        let needs = self.needs.entry(state).or_insert_with(|| {
            needs(&self.derivatives.patterns, state, self.derivatives.names(absent))
        });
        for names in needs {
            let names = names.iter().map(|name| self.rng.grammar.name(*name));
            let names = joined(names.map(|it| it.described(NodeKind::Attribute, element)), "or");
            (self.report)(element, wording::missing_attribute(element, &names));
        }
        self.derivatives.after(state, Step::NoMoreAttributes(PatternId::EMPTY))
    }
}

/// Sets of `absent` attributes, as small as can be, of each of which `state` needs one.
fn needs(patterns: &Patterns<'_>, state: PatternId, mut absent: Vec<NameId>) -> Vec<Vec<NameId>> {
    let can_lack =
        |names: &HashSet<NameId>| can_lack(patterns, state, names, &mut HashMap::default());
    let mut needs = Vec::new();
    loop {
        let mut needed: HashSet<NameId> = absent.iter().copied().collect();
        if can_lack(&needed) {
            return needs;
        }
        for name in absent.iter().rev() {
            needed.remove(name);
            if can_lack(&needed) {
                needed.insert(*name);
            }
        }
        needs.push(absent.extract_if(.., |name| needed.contains(name)).collect());
    }
}

/// Whether a pattern can be matched without any attribute of these `names`.
fn can_lack(
    patterns: &Patterns<'_>,
    id: PatternId,
    names: &HashSet<NameId>,
    known: &mut HashMap<PatternId, bool>,
) -> bool {
    known.get(&id).copied().unwrap_or_else(|| {
        let part = |part: &PatternId| with_stack(|| can_lack(patterns, *part, names, known));
        let answer = match &patterns[id] {
            Pattern::Attribute(name, _) => !names.contains(name),
            Pattern::Choice(members) => members.iter().any(part),
            pattern => pattern.parts().iter().all(part),
        };
        known.insert(id, answer);
        answer
    })
}

//! IDs, which must differ throughout a document, and the references to them and to entities.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};

use super::wording::subject;
use crate::base::characters::trim;
use crate::base::content::{on_line, quoted};
use crate::document::Node;
use crate::dtd::EntityValue;
use crate::value::datatype::Builtin;

#[derive(Default)]
pub struct Ids<'a> {
    owners: HashMap<String, Node<'a>>,
    /// The references whose ID had not come yet.
    pending: Vec<(Node<'a>, String)>,
    /// Texts within faults already reported. Any of them may have been meant as an ID or a key.
    excused: HashSet<String>,
    /// Faulty elements whose texts are yet to be added to `excused`.
    unread: Vec<Node<'a>>,
}

impl<'a> Ids<'a> {
    /// Takes note of a valid value of the type `builtin`.
    pub fn note(
        &mut self,
        node: Node<'a>,
        builtin: Builtin,
        word: &str,
        report: &mut dyn FnMut(Node<'a>, String),
    ) {
        let problem = match builtin {
            Builtin::Id => match self.owners.entry(word.to_owned()) {
                Entry::Occupied(first) => {
                    let (owner, place) = (subject(*first.get()), on_line(first.get().offset()));
                    format!("{owner} {place} already has that ID")
                }
                Entry::Vacant(entry) => {
                    entry.insert(node);
                    return;
                }
            },
            Builtin::IdRef if !self.owners.contains_key(word) => {
                return self.pending.push((node, word.to_owned()));
            }
            Builtin::Entity if !is_unparsed_entity(word, node) => {
                "the document declares no unparsed entity of that name".into()
            }
            _ => return,
        };
        report(node, format!("{} is {}, but {problem}", subject(node), quoted(word)));
    }

    pub fn excuse(&mut self, element: Node<'a>) {
        self.unread.push(element);
    }

    pub fn excuse_text(&mut self, text: &str) {
        self.excused.insert(trim(text).to_owned());
    }

    /// Whether a reference to `text` may be broken only because of a fault already reported.
    pub fn is_excused(&mut self, text: &str) -> bool {
        for element in std::mem::take(&mut self.unread) {
            for node in element.xml().descendants() {
                let values = node.attributes().map(|attribute| attribute.value());
                values.chain(node.text()).for_each(|text| self.excuse_text(text));
            }
        }
        self.excused.contains(trim(text))
    }

    pub fn finish(mut self, report: &mut dyn FnMut(Node<'a>, String)) {
        for (node, id) in std::mem::take(&mut self.pending) {
            if !self.owners.contains_key(&id) && !self.is_excused(&id) {
                let (name, id) = (subject(node), quoted(&id));
                report(node, format!("{name} refers to {id}, but no element has that ID"));
            }
        }
    }
}

fn is_unparsed_entity(name: &str, node: Node<'_>) -> bool {
    let entity = node.tree().dtds().find_map(|dtd| dtd.entity(name));
    entity.is_some_and(|(entity, _)| matches!(entity.value, EntityValue::Unparsed { .. }))
}

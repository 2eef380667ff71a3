//! What an element holds.

use foldhash::HashSet;

use super::automaton::Automaton;
use super::tag::StartTag;
use super::{Declared, Walk};
use crate::base::characters::trim;
use crate::document::{Node, NodeKind};
use crate::dtd::Content;
use crate::schema::wording::{self, joined, subject};

pub enum Model<'d> {
    Empty,
    Any,
    /// The names as a list and as a set.
    Mixed(&'d [String], HashSet<&'d str>),
    Children(Box<Automaton<'d>>),
}

impl<'d> Model<'d> {
    pub fn new(content: &'d Content) -> Self {
        match content {
            Content::Empty => Self::Empty,
            Content::Any => Self::Any,
            Content::Mixed { names, .. } => {
                Self::Mixed(names, names.iter().map(String::as_str).collect())
            }
            Content::Children(particle) => Self::Children(Box::new(Automaton::new(particle))),
        }
    }
}

impl<'a> Walk<'_, 'a> {
    /// Marks those of the child `elements` that are out of place.
    pub(super) fn content(
        &mut self,
        element: Node<'a>,
        tag: &StartTag<'a>,
        declared: &mut Declared<'_>,
        elements: &mut [(Node<'a>, bool)],
    ) {
        match &mut declared.model {
            Model::Any => {}
            Model::Empty if !tag.encloses_anything() => {}
            Model::Empty => {
                elements.iter_mut().for_each(|(_, is_stray)| *is_stray = true);
                let other = || (element, "a comment or other markup".to_owned());
                let (at, found) = wording::held(element).unwrap_or_else(other);
                (self.report)(at, wording::not_empty(element, &found));
            }
            Model::Mixed(names, allowed) => {
                for (child, is_stray) in elements {
                    *is_stray = !allowed.contains(child.written_name());
                    if *is_stray {
                        (self.report)(*child, stray_in_text(element, *child, names));
                    }
                }
            }
            Model::Children(automaton) => {
                self.no_text(element, tag, declared.is_external);
                self.children(element, automaton, elements);
            }
        }
    }

    fn no_text(&mut self, element: Node<'a>, tag: &StartTag<'a>, is_external: bool) {
        let texts = || element.children().filter(|child| child.kind() == NodeKind::Text);
        if let Some(text) = texts().find(|text| !trim(&text.text()).is_empty()) {
            (self.report)(element, wording::only_elements(element, &text.text()));
        } else if tag.encloses_escaped_space() {
            let found = "a CDATA section or a character reference: remove it";
            (self.report)(
                element,
                format!("{} may hold only elements, but has {found}", subject(element)),
            );
        } else if is_external && self.claims_to_stand_alone() && texts().next().is_some() {
            self.not_standalone(
                element,
                "holds white space that only an external DTD tells from text",
            );
        }
    }

    fn children(
        &mut self,
        element: Node<'a>,
        automaton: &mut Automaton<'_>,
        children: &mut [(Node<'a>, bool)],
    ) {
        let mut state = Automaton::START;
        for (child, is_stray) in children {
            let before = automaton.place(state);
            state = automaton.step(state, child.written_name()).unwrap_or_else(|onward| {
                *is_stray = true;
                let options = in_backticks(automaton.expected(&before));
                (self.report)(
                    *child,
                    wording::unexpected(element, *child, options, before.may_end()),
                );
                onward
            });
        }
        let last = automaton.place(state);
        if !last.may_end() {
            let expected = joined(in_backticks(automaton.expected(&last)).into_iter(), "or");
            (self.report)(element, wording::incomplete(element, &expected));
        }
    }
}

fn stray_in_text(parent: Node<'_>, child: Node<'_>, names: &[String]) -> String {
    if names.is_empty() {
        return wording::only_text(parent, child);
    }
    let mut options = in_backticks(names);
    options.push("text".to_owned());
    wording::unexpected(parent, child, options, false)
}

fn in_backticks(names: impl IntoIterator<Item: AsRef<str>>) -> Vec<String> {
    names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect()
}

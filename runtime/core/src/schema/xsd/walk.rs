//! Walks a document, finds each element's declaration and type, and checks its content.

use super::assertions::Lineage;
use super::automaton::Target;
use super::children::{Counts, Progress, Stray};
use super::identity::{Assessed, Identities};
use super::simple::{Text, Violation};
use super::wording::{self, not_nil, subject};
use super::{Builtin, Content, Element, ElementId, Preset, Process, Tables, TypeId, Version, Xsd};
use crate::base::characters::trim;
use crate::document::{Node, NodeKind, Partial};
use crate::schema::ids::Ids;
use crate::schema::wording::{held, not_empty, only_elements, only_text};

pub fn validate<'a>(xsd: &Xsd, root: Node<'a>, report: &mut dyn FnMut(Node<'a>, String)) {
    let mut walk = Walk {
        xsd,
        tables: &xsd.tables,
        report,
        partial: root.tree().partial(),
        counts: Counts::default(),
        ids: Ids::default(),
        identities: Identities::default(),
        lineage: (xsd.tables.version == Version::V1_1).then(Lineage::default),
    };
    // A stack of our own, since a document may be nested deeper than the thread's allows.
    let mut open = Vec::new();
    open.extend(walk.enter_global(root, Process::Strict).map(|it| (it, root.children())));
    while let Some((parent, children)) = open.last_mut() {
        match children.next() {
            Some(child) if child.kind() == NodeKind::Element => {
                if let Some(count) = walk.partial.and_then(|it| it.stands_for(child)) {
                    walk.stand_in(parent, child, count);
                } else if let Some(entered) = walk.child(parent, child) {
                    open.push((entered, child.children()));
                }
            }
            Some(child) if !parent.takes_text && child.kind() == NodeKind::Text => {
                walk.stray_text(parent, child)
            }
            Some(_) => {}
            None => open.pop().into_iter().for_each(|(element, _)| walk.leave(element)),
        }
    }
    walk.ids.finish(walk.report);
}

pub struct Walk<'s, 'a> {
    pub xsd: &'s Xsd,
    pub tables: &'s Tables,
    pub report: &'s mut dyn FnMut(Node<'a>, String),
    partial: Option<&'a Partial>,
    counts: Counts,
    pub ids: Ids<'a>,
    pub identities: Identities<'s, 'a>,
    /// Only XSD 1.1 needs it.
    pub lineage: Option<Lineage<'s, 'a>>,
}

/// An element whose children are being checked.
struct Open<'s, 'a> {
    node: Node<'a>,
    declaration: Option<&'s Element>,
    progress: Progress<'s>,
    takes_text: bool,
}

impl<'s, 'a> Walk<'s, 'a> {
    #[inline]
    fn child(&mut self, parent: &mut Open<'s, 'a>, child: Node<'a>) -> Option<Open<'s, 'a>> {
        let name = self.xsd.symbol(child);
        let automaton = parent.progress.automaton;
        let target = parent.progress.step(name, child, &mut self.counts).or_else(|| {
            let Stray { target, complaint } = parent.progress.recover(name, child, &self.counts);
            if let Some(complaint) = complaint {
                (self.report)(
                    child,
                    wording::stray(self.tables, automaton, parent.node, child, &complaint),
                );
            }
            if target.is_none() {
                self.pass_over(child);
            }
            target
        })?;
        match target {
            Target::Element(id) => self.enter(child, Some(id), false),
            Target::Wildcard(index) => {
                self.enter_global(child, automaton.wildcards[index as usize].process)
            }
        }
    }

    /// Follows the records of other chunks through the parent's model.
    #[cold]
    fn stand_in(&mut self, parent: &mut Open<'s, 'a>, child: Node<'a>, count: usize) {
        if !parent.progress.pass(self.xsd.symbol(child), child, count, &mut self.counts) {
            self.partial.inspect(|partial| partial.give_up());
        }
    }

    /// For what can only be judged of an element as a whole.
    /// False if this tree has only a part of it, and so the document is going to be read again.
    pub fn needs_whole(&self, element: Node<'a>) -> bool {
        self.partial.filter(|it| it.is_split(element)).inspect(|it| it.give_up()).is_none()
    }

    /// Notes that a faulty element is not looked into, so that references to what it holds are
    /// not reported as well.
    #[cold]
    fn pass_over(&mut self, element: Node<'a>) {
        self.ids.excuse(element);
    }

    fn enter_global(&mut self, node: Node<'a>, process: Process) -> Option<Open<'s, 'a>> {
        if process == Process::Skip {
            return None;
        }
        let declaration = self.xsd.symbol(node).and_then(|name| self.tables[name].element);
        self.enter(node, declaration, process == Process::Strict)
    }

    /// Checks an element, all of it unless it may have children. With `strict`, it needs a
    /// declaration or an `xsi:type`.
    #[inline]
    fn enter(
        &mut self,
        node: Node<'a>,
        id: Option<ElementId>,
        strict: bool,
    ) -> Option<Open<'s, 'a>> {
        let tables = self.tables;
        let declaration = id.map(|id| &tables[id]);
        let has_attributes = node.xml().attributes().len() > 0;
        let Some((type_id, is_nil)) =
            self.governing_type(node, declaration, has_attributes, strict)
        else {
            self.pass_over(node);
            return None;
        };
        let complex = tables[type_id].as_complex();
        if has_attributes || complex.is_some_and(|it| !it.attributes.is_empty()) {
            self.attributes(node, complex);
        }
        let preset = declaration.and_then(|it| it.preset.as_deref());
        let assessed = Assessed { node, type_id, declaration, is_nil };
        self.identities.enter(declaration, assessed);
        if self.lineage.is_some() {
            self.descend(assessed);
        }
        match complex.map(|it| &it.content) {
            _ if is_nil => self.empty(node, not_nil),
            None => self.simple_content(node, type_id, preset),
            Some(Content::Text(text_type)) => self.simple_content(node, *text_type, preset),
            Some(Content::Empty) => self.empty(node, not_empty),
            Some(Content::Elements { particle, mixed, open }) => {
                if let Some(Preset { value, fixed: true }) = preset {
                    self.fixed_text(node, &value.text);
                }
                let automaton = self.xsd.automaton(type_id, particle, open.as_deref());
                let progress = Progress::new(automaton, &mut self.counts);
                return Some(Open { node, declaration, progress, takes_text: *mixed });
            }
        }
        self.close(node, declaration);
        None
    }

    /// The type to validate with, and whether the element is nil. `None` after a fault that
    /// leaves no type to go by.
    #[inline]
    fn governing_type(
        &mut self,
        node: Node<'a>,
        declaration: Option<&'s Element>,
        has_attributes: bool,
        strict: bool,
    ) -> Option<(TypeId, bool)> {
        let declared = match declaration {
            Some(it) if it.alternatives.is_empty() => Some((it, it.type_id)),
            Some(it) => Some((it, self.selected_type(node, it)?)),
            None => None,
        };
        let (named, is_nil) =
            if has_attributes { self.instance_attributes(node, declared)? } else { (None, false) };
        let type_id = named.or(declared.map(|it| it.1));
        let message = match (declaration, type_id) {
            (_, None) if strict => wording::undeclared(self.tables, node),
            (Some(declaration), _) if declaration.is_abstract => {
                wording::abstract_element(self.tables, node, declaration)
            }
            (_, Some(id)) if self.tables[id].as_complex().is_some_and(|it| it.is_abstract) => {
                wording::abstract_type(self.tables, node, id)
            }
            _ => return Some((type_id.unwrap_or(TypeId::ANY), is_nil)),
        };
        (self.report)(node, message);
        None
    }

    #[inline]
    fn leave(&mut self, Open { node, declaration, progress, .. }: Open<'s, 'a>) {
        let automaton = progress.automaton;
        if let Err(expected) = progress.finish(&mut self.counts) {
            (self.report)(node, wording::missing(self.tables, automaton, node, &expected));
        }
        self.close(node, declaration);
    }

    #[inline]
    fn close(&mut self, node: Node<'a>, declaration: Option<&'s Element>) {
        if let Some(declaration) = declaration.filter(|it| !it.constraints.is_empty()) {
            self.needs_whole(node);
            self.check_constraints(node, declaration);
        }
        if self.lineage.is_some() {
            self.ascend();
        }
    }

    #[inline]
    fn stray_text(&mut self, parent: &mut Open<'s, 'a>, text: Node<'a>) {
        let text = trim(text.xml().text().unwrap_or_default());
        if !text.is_empty() {
            parent.takes_text = true;
            (self.report)(parent.node, only_elements(parent.node, text));
        }
    }

    fn empty(&mut self, node: Node<'a>, word: fn(Node<'_>, &str) -> String) {
        let Some((at, found)) = held(node) else { return };
        self.needs_whole(node);
        self.pass_over(node);
        (self.report)(at, word(node, &found));
    }

    #[inline]
    fn simple_content(&mut self, node: Node<'a>, type_id: TypeId, preset: Option<&'s Preset>) {
        if let Some(child) = first_element(node) {
            self.pass_over(node);
            return (self.report)(child, only_text(node, child));
        }
        let text = node.text();
        let text = match preset {
            Some(preset) if text.is_empty() => preset.value.as_text(),
            _ => Text::of(node, &text),
        };
        self.value((node, false), type_id, text, preset);
    }

    fn fixed_text(&mut self, node: Node<'a>, fixed: &str) {
        let message = match first_element(node) {
            Some(child) => {
                format!(
                    "{} must be just the text \"{fixed}\", but holds {}",
                    subject(node),
                    subject(child)
                )
            }
            None if node.text().is_empty() || node.text() == fixed => return,
            None => {
                let text = node.text();
                let text = Text::of(node, &text);
                wording::invalid_value(self.xsd, node, TypeId::ANY, text, &Violation::Fixed(fixed))
            }
        };
        (self.report)(node, message);
    }

    /// Checks the value of an element or an attribute. `is_default` is set for that of an attribute
    /// which the element `node` lacks.
    #[inline]
    pub fn value(
        &mut self,
        (node, is_default): (Node<'a>, bool),
        type_id: TypeId,
        text: Text<'_>,
        preset: Option<&Preset>,
    ) {
        match self.xsd.check(type_id, text, preset) {
            Ok(()) if self.xsd.has_ids(type_id) => {
                self.needs_whole(node.tree().root_element());
                let holder = if is_default { Some(node) } else { node.parent() };
                self.xsd.atoms(type_id, text, &mut |builtin, word| {
                    let is_new = |it: &mut Lineage<'s, 'a>| it.is_new_id(word, holder);
                    if builtin != Builtin::Id || self.lineage.as_mut().is_none_or(is_new) {
                        self.ids.note(node, builtin, word, self.report);
                    }
                });
            }
            Ok(()) => {}
            Err(violation) => {
                self.ids.excuse_text(text.text);
                (self.report)(
                    node,
                    wording::invalid_value(self.xsd, node, type_id, text, &violation),
                );
            }
        }
    }
}

#[inline]
fn first_element(node: Node<'_>) -> Option<Node<'_>> {
    node.children().find(|child| child.kind() == NodeKind::Element)
}

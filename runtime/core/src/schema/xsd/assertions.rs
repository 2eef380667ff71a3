//! What XSD 1.1 adds to the walk: alternatives, assertions, and the rules that look at an element's
//! ancestors.

use foldhash::HashSet;

use super::attributes::{Standing, standing};
use super::identity::Assessed;
use super::simple::Text;
use super::subject::{Failure, Subject};
use super::walk::Walk;
use super::wording::{self, subject};
use super::{Content, Element, Tables, TestId, TypeId, Xsd};
use crate::base::content::clipped;
use crate::document::{Node, NodeKind, NodeRef};

/// The open elements, and what their assertions are going to need.
#[derive(Default)]
pub struct Lineage<'s, 'a> {
    open: Vec<Assessed<'s, 'a>>,
    /// How many of those have assertions.
    asserting: usize,
    /// The elements within these, in document order.
    assessed: Vec<Assessed<'s, 'a>>,
    /// Each ID, with the element that it identifies.
    ids: HashSet<(String, NodeRef)>,
}

impl Lineage<'_, '_> {
    /// An ID identifies the parent of its attribute or element, which may have it more than once.
    pub fn is_new_id(&mut self, id: &str, holder: Option<Node<'_>>) -> bool {
        let holder = holder.filter(|it| it.kind() == NodeKind::Element);
        holder.is_some_and(|it| self.ids.insert((id.to_owned(), it.to_ref())))
    }
}

impl<'s, 'a> Walk<'s, 'a> {
    /// Takes note that `element` starts.
    pub fn descend(&mut self, element: Assessed<'s, 'a>) {
        let Some(lineage) = &mut self.lineage else { return };
        let parent = lineage.open.last().map(|it| it.type_id);
        lineage.open.push(element);
        lineage.asserting += usize::from(!assertions(self.tables, element.type_id).is_empty());
        if lineage.asserting > 0 {
            lineage.assessed.push(element);
        }
        if let Some(local) = parent.and_then(|it| self.xsd.local_declaration(it, element.node))
            && !element.declaration.is_some_and(|it| std::ptr::eq(it, local))
            && !self.tables.derives(element.type_id, local.type_id, Default::default())
        {
            let message = format!(
                "{} has another type here than its parent's content gives to that name",
                subject(element.node)
            );
            (self.report)(element.node, message);
        }
    }

    /// Checks the assertions of the element that ends.
    pub fn ascend(&mut self) {
        let Some(element) = self.lineage.as_mut().and_then(|it| it.open.pop()) else { return };
        let tests = assertions(self.tables, element.type_id);
        let is_due = !tests.is_empty() && self.needs_whole(element.node);
        let Some(lineage) = self.lineage.as_mut().filter(|_| !tests.is_empty()) else { return };
        if is_due {
            let copy = Subject::of_element(self.xsd, element, &lineage.assessed);
            for failure in copy.failures(tests) {
                let assertion = wording::assertion(self.tables, &failure);
                let message = format!("{} must satisfy {assertion}", subject(element.node));
                (self.report)(element.node, message);
            }
        }
        lineage.asserting -= 1;
        if lineage.asserting == 0 {
            lineage.assessed.clear();
        }
    }

    /// The type that the alternatives pick. `None` after a finding, if that is `xs:error`.
    #[cold]
    pub fn selected_type(&mut self, node: Node<'a>, declaration: &'s Element) -> Option<TypeId> {
        let tables = self.tables;
        let copy = Subject::of_tag(self.xsd, node, &self.inherited());
        let tests: Vec<_> = declaration.alternatives.iter().filter_map(|it| it.test).collect();
        let holding = copy.first_holding(&tests);
        let chosen = declaration.alternatives.iter().find(|it| it.test == holding);
        let type_id = chosen.map_or(declaration.type_id, |it| it.type_id);
        if !tables.is_error(type_id) {
            return Some(type_id);
        }
        let quoted = |test: TestId| format!("`{}`", clipped(&tables[test].written, 200));
        let message = match holding {
            Some(test) => format!("{} is not allowed where {}", subject(node), quoted(test)),
            None => {
                let tests = wording::joined(tests.into_iter().map(quoted), "or");
                format!("{} is allowed only where {tests}", subject(node))
            }
        };
        (self.report)(node, message);
        None
    }

    /// The name and value of each inheritable attribute of the open elements, the nearest first.
    fn inherited(&self) -> Vec<((&str, &str), &str)> {
        let (tables, mut inherited) = (self.tables, Vec::new());
        for ancestor in self.lineage.iter().flat_map(|it| &it.open).rev() {
            let complex = tables[ancestor.type_id].as_complex();
            for attribute in ancestor.node.xml().attributes() {
                let name = (attribute.namespace().unwrap_or_default(), attribute.name());
                if matches!(standing(tables, complex, name), Standing::Declared(it) | Standing::Global(it) if it.inheritable)
                {
                    inherited.push((name, attribute.value()));
                }
            }
            for attribute in complex.iter().flat_map(|it| &it.attributes) {
                let default = attribute.preset.as_ref().filter(|_| attribute.inheritable);
                inherited.extend(default.map(|it| (tables.name(attribute.name), &*it.value.text)));
            }
        }
        inherited
    }
}

impl Xsd {
    /// The first of a simple type's assertions that `text` does not satisfy.
    pub(super) fn failed_facet(
        &self,
        id: TypeId,
        tests: &[TestId],
        text: Text<'_>,
    ) -> Option<Failure> {
        let subject = (!tests.is_empty()).then(|| Subject::of_value(self, id, text))?;
        subject.failures(tests).into_iter().next()
    }

    /// If a wildcard of the type `parent` may have taken `child`: the declaration that this type,
    /// or one that it comes from, has for that name.
    fn local_declaration(&self, parent: TypeId, child: Node<'_>) -> Option<&Element> {
        let tables = &*self.tables;
        let automaton = |id: TypeId| match &tables[id].as_complex()?.content {
            Content::Elements { particle, open, .. } => {
                Some(self.automaton(id, particle, open.as_deref()))
            }
            _ => None,
        };
        automaton(parent).filter(|it| !it.wildcards.is_empty())?;
        let name = self.symbol(child)?;
        let mut lineage = std::iter::successors(Some(parent), |id| tables[*id].base);
        lineage.find_map(|id| automaton(id)?.declaration(name)).map(|id| &tables[id])
    }
}

fn assertions(tables: &Tables, id: TypeId) -> &[TestId] {
    tables[id].as_complex().map_or(&[], |it| &it.assertions)
}

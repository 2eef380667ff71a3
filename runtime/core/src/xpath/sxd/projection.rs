//! A tree copied into sxd-document's form, with the way from each node to its copy and back.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;
use sxd_document::{Package, QName, dom};
use sxd_xpath::nodeset::{Namespace, Node as Copied};

use super::ids::IdNames;
use crate::document::{Axis, Node, NodeKind, NodeRef, Test, Tree};
use crate::run::Run;

pub(super) struct Projection<'a> {
    tree: &'a Tree<'a>,
    copy: Rc<Owned>,
}

/// The copies that a run has needed so far, by the address of their tree.
type Copies = RefCell<HashMap<usize, Rc<Owned>>>;

self_cell::self_cell! {
    struct Owned {
        owner: Package,
        #[covariant]
        dependent: Links,
    }
}

/// Namespace nodes are not listed: both sides make them up on demand.
#[derive(Default)]
struct Links<'d> {
    copies: HashMap<NodeRef, Copied<'d>>,
    originals: HashMap<Copied<'d>, NodeRef>,
    id_names: IdNames,
}

impl<'a> Projection<'a> {
    /// A run copies each of its trees at most once.
    pub fn of(run: &Run<'a>, tree: &'a Tree<'a>) -> Self {
        let copy = || Owned::new(Package::new(), |package| project(tree, package.as_document()));
        let (copies, address) = (run.cache::<Copies>(), std::ptr::from_ref(tree).addr());
        let copy = copies.borrow_mut().entry(address).or_insert_with(|| copy().into()).clone();
        Self { tree, copy }
    }

    /// How many nodes the tree has.
    pub fn len(&self) -> usize {
        self.copy.borrow_dependent().copies.len()
    }

    pub fn id_names(&self) -> &IdNames {
        &self.copy.borrow_dependent().id_names
    }

    /// `None` for a node of another tree.
    pub fn copy_of(&self, node: Node<'a>) -> Option<Copied<'_>> {
        if !std::ptr::eq(node.tree(), self.tree) {
            return None;
        }
        if node.kind() != NodeKind::Namespace {
            return self.copy.borrow_dependent().copies.get(&node.to_ref()).copied();
        }
        let parent = self.copy_of(node.parent()?)?.element()?;
        let found =
            parent.namespaces_in_scope().into_iter().find(|it| it.prefix() == node.local_name())?;
        Some(Copied::Namespace(Namespace { parent, prefix: found.prefix(), uri: found.uri() }))
    }

    /// `None` for a node of another copy.
    pub fn original_of<'d>(&'d self, node: Copied<'d>) -> Option<Node<'a>> {
        let Copied::Namespace(Namespace { parent, prefix, .. }) = node else {
            return Some(self.copy.borrow_dependent().originals.get(&node)?.within(self.tree));
        };
        let mut in_scope = self.original_of(parent.into())?.along(Axis::Namespace, Test::AnyNode);
        in_scope.find(|namespace| namespace.local_name() == prefix)
    }
}

fn project<'a, 'd>(tree: &'a Tree<'a>, document: dom::Document<'d>) -> Links<'d> {
    let mut links = Links::default();
    links.add(tree.root(), document.root().into());
    for node in tree.root().along(Axis::Descendant, Test::AnyNode) {
        let child: dom::ChildOfElement<'d> = match node.kind() {
            NodeKind::Element => element(node, document, &mut links).into(),
            NodeKind::Comment => document.create_comment(&node.text()).into(),
            NodeKind::Instruction => {
                document.create_processing_instruction(node.local_name(), Some(&node.text())).into()
            }
            _ => document.create_text(&node.text()).into(),
        };
        let parent = node.parent().and_then(|parent| links.copies.get(&parent.to_ref())?.element());
        match (parent, child) {
            (Some(parent), _) => parent.append_child(child),
            (None, dom::ChildOfElement::Element(it)) => document.root().append_child(it),
            (None, dom::ChildOfElement::Comment(it)) => document.root().append_child(it),
            (None, dom::ChildOfElement::ProcessingInstruction(it)) => {
                document.root().append_child(it);
            }
            (None, dom::ChildOfElement::Text(_)) => {}
        }
        links.add(node, child.into());
    }
    links
}

fn element<'d>(
    node: Node<'_>,
    document: dom::Document<'d>,
    links: &mut Links<'d>,
) -> dom::Element<'d> {
    let element = document.create_element(name(node));
    element.set_preferred_prefix(prefix(node));
    let mut inherited = node.parent().into_iter().flat_map(|parent| parent.xml().namespaces());
    if !node.xml().namespaces().eq(&mut inherited) {
        for namespace in node.xml().namespaces() {
            element.register_prefix(namespace.name().unwrap_or_default(), namespace.uri());
        }
    }
    for attribute in node.attributes() {
        let copy = element.set_attribute_value(name(attribute), &attribute.text());
        copy.set_preferred_prefix(prefix(attribute));
        if node.tree().is_id(node, attribute) {
            links.id_names.add(element, copy);
        }
        links.add(attribute, copy.into());
    }
    element
}

fn name(node: Node<'_>) -> QName<'_> {
    let namespace = Some(node.namespace()).filter(|uri| !uri.is_empty());
    QName::with_namespace_uri(namespace, node.local_name())
}

fn prefix(node: Node<'_>) -> Option<&str> {
    node.written_name().split_once(':').map(|(prefix, _)| prefix)
}

impl<'d> Links<'d> {
    fn add(&mut self, original: Node<'_>, copy: Copied<'d>) {
        self.copies.insert(original.to_ref(), copy);
        self.originals.insert(copy, original.to_ref());
    }
}

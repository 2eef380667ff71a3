//! `xs:unique`, `xs:key` and `xs:keyref`, checked when the element that declares them ends.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::attributes::{Standing, XSI, standing};
use super::simple::Text;
use super::walk::Walk;
use super::wording::{joined, subject};
use super::{
    Constraint, ConstraintId, Element, Literal, NameTest, Path, Role, Selection, TypeId, Version,
};
use crate::base::characters::trim;
use crate::base::content::{on_line, quoted};
use crate::document::{Node, NodeKind};
use crate::value::datatype::Value;
use crate::value::datatype::lexical::Prefixes;

#[derive(Default)]
pub struct Identities<'s, 'a> {
    /// For each open element with constraints: its declaration, and how many `tables` preceded it.
    scopes: Vec<(&'s Element, usize)>,
    /// The elements within those, in document order.
    assessed: Vec<Assessed<'s, 'a>>,
    /// The keys of elements that have ended, while an open element may refer to them.
    tables: Vec<(ConstraintId, Keys)>,
}

/// An element, with what is needed to read its value and its attributes' again.
#[derive(Clone, Copy)]
pub struct Assessed<'s, 'a> {
    pub node: Node<'a>,
    pub type_id: TypeId,
    pub declaration: Option<&'s Element>,
    pub is_nil: bool,
}

/// Each key, with the offset of its element. One that several scopes gave has none.
type Keys = HashMap<Vec<Value<'static>>, Option<usize>>;

/// A node that a field selects.
struct Field<'s, 'a> {
    /// For an attribute that takes its default, the element.
    node: Node<'a>,
    /// `None` for an element that holds no value.
    type_id: Option<TypeId>,
    default: Option<&'s Literal>,
    is_nil: bool,
    is_nillable: bool,
}

impl<'s, 'a> Identities<'s, 'a> {
    #[inline]
    pub fn enter(&mut self, declaration: Option<&'s Element>, element: Assessed<'s, 'a>) {
        if let Some(declaration) = declaration.filter(|it| !it.constraints.is_empty()) {
            self.scopes.push((declaration, self.tables.len()));
        }
        if !self.scopes.is_empty() {
            self.assessed.push(element);
        }
    }

    fn assessed(&self, node: Node<'a>) -> Option<Assessed<'s, 'a>> {
        Some(self.assessed[self.assessed.binary_search_by_key(&node, |it| it.node).ok()?])
    }

    /// Takes out the tables of `id` from `start` on, as one.
    fn merged(&mut self, id: ConstraintId, start: usize) -> Keys {
        let mut merged = Keys::default();
        for (_, mut keys) in self.tables.extract_if(start.., |table| table.0 == id) {
            if keys.len() > merged.len() {
                std::mem::swap(&mut keys, &mut merged);
            }
            for (key, offset) in keys {
                merged.entry(key).and_modify(|it| *it = None).or_insert(offset);
            }
        }
        merged
    }
}

impl<'s, 'a> Walk<'s, 'a> {
    pub fn check_constraints(&mut self, scope: Node<'a>, declaration: &'s Element) {
        let tables = self.tables;
        let start = self.identities.scopes.last().map_or(0, |scope| scope.1);
        for id in &declaration.constraints {
            if !matches!(tables[*id].role, Role::Reference(_)) {
                let own = self.distinct_keys(scope, &tables[*id]);
                let mut open = self.identities.scopes.iter().rev().flat_map(|it| &it.0.constraints);
                if open.any(|other| tables[*other].role == Role::Reference(*id)) {
                    let mut keys = self.identities.merged(*id, start);
                    keys.extend(own);
                    self.identities.tables.push((*id, keys));
                }
            }
        }
        for id in &declaration.constraints {
            if let Role::Reference(key) = tables[*id].role {
                let keys = self.identities.merged(key, start);
                self.check_references(scope, &tables[*id], &tables[key], &keys);
                self.identities.tables.push((key, keys));
            }
        }
        self.identities.scopes.pop();
        if self.identities.scopes.is_empty() {
            self.identities.assessed.clear();
            self.identities.tables.clear();
        }
    }

    fn distinct_keys(&mut self, scope: Node<'a>, constraint: &'s Constraint) -> Keys {
        let mut keys = Keys::default();
        for element in selected(scope, &constraint.selector) {
            let Some(key) = self.key(element, constraint) else { continue };
            let first = match keys.entry(key) {
                Entry::Occupied(first) => first.get().map(on_line).unwrap_or_default(),
                Entry::Vacant(entry) => {
                    entry.insert(Some(element.offset()));
                    continue;
                }
            };
            let (name, values) = (subject(element), self.described(element, constraint));
            let (scope, rule) = (subject(scope), &self.tables[constraint.name].local);
            (self.report)(
                element,
                format!(
                    "{name} repeats {values}, which must be unique within {scope} (`{rule}`): it first stands {first}"
                ),
            );
        }
        keys
    }

    fn check_references(
        &mut self,
        scope: Node<'a>,
        reference: &'s Constraint,
        key: &Constraint,
        keys: &Keys,
    ) {
        for element in selected(scope, &reference.selector) {
            let amount = match self.key(element, reference).map(|key| keys.get(&key)) {
                None | Some(Some(Some(_))) => continue,
                Some(Some(None)) => "more than one",
                Some(None) => "no",
            };
            let fields: Vec<_> =
                reference.fields.iter().flat_map(|it| self.fields(element, it)).collect();
            if fields.iter().any(|field| self.ids.is_excused(&field.text())) {
                continue;
            }
            let (name, values) = (subject(element), self.described(element, reference));
            let (target, scope) = (&key.selector.written, subject(scope));
            let wanted =
                joined(key.fields.iter().map(|field| format!("`{}`", field.written)), "and");
            let rule = &self.tables[reference.name].local;
            (self.report)(
                element,
                format!(
                    "{name} has {values}, but {amount} `{target}` within {scope} has that as its {wanted} (`{rule}`)"
                ),
            );
        }
    }

    /// The values of the constraint's fields, if `element` has them all and they are valid.
    fn key(
        &mut self,
        element: Node<'a>,
        constraint: &'s Constraint,
    ) -> Option<Vec<Value<'static>>> {
        self.identities.assessed(element)?;
        let is_key = constraint.role == Role::Key;
        let mut key = Vec::with_capacity(constraint.fields.len());
        for selection in &constraint.fields {
            let problem = match &self.fields(element, selection)[..] {
                [] if is_key && !self.lacks_required(element, selection) => "must have a value for",
                [] => return None,
                [Field { is_nillable: true, .. }] if is_key => {
                    "cannot be identified by the nillable element"
                }
                [Field { type_id: None, .. }] => "must have a value of a simple type in",
                [Field { is_nil: true, .. }] => return None,
                [field @ Field { type_id: Some(type_id), .. }] => {
                    let text = field.text();
                    let own = Text { text: &text, prefixes: Prefixes::Document(field.node) };
                    let value =
                        self.xsd.value(*type_id, field.default.map_or(own, Literal::as_text));
                    key.push(match value.ok()?.into_owned() {
                        // XSD 1.1 does not tell a list of one from its item.
                        Value::List(mut items)
                            if items.len() == 1 && self.tables.version == Version::V1_1 =>
                        {
                            items.pop()?
                        }
                        value => value,
                    });
                    continue;
                }
                _ => "may have only one",
            };
            let (field, rule) = (&selection.written, &self.tables[constraint.name].local);
            (self.report)(element, format!("{} {problem} `{field}` (`{rule}`)", subject(element)));
            return None;
        }
        Some(key)
    }

    /// Whether the absent field is a required attribute of `element`, and so already reported.
    fn lacks_required(&self, element: Node<'a>, field: &Selection) -> bool {
        let [Path { anywhere: false, steps, attribute: Some(test) }] = &field.paths[..] else {
            return false;
        };
        let complex =
            self.identities.assessed(element).and_then(|it| self.tables[it.type_id].as_complex());
        let mut declared = complex.into_iter().flat_map(|it| &it.attributes);
        steps.is_empty()
            && declared.any(|it| it.required && test.matches(self.tables.name(it.name)))
    }

    fn fields(&self, element: Node<'a>, selection: &Selection) -> Vec<Field<'s, 'a>> {
        let mut fields = Vec::new();
        for path in &selection.paths {
            for owner in
                reached(element, path).into_iter().filter_map(|it| self.identities.assessed(it))
            {
                match &path.attribute {
                    Some(test) => self.attribute_fields(owner, test, &mut fields),
                    None => fields.push(self.element_field(owner)),
                }
            }
        }
        // Two paths may lead to one node.
        fields.dedup_by_key(|field| (field.node, field.default.map(std::ptr::from_ref)));
        fields
    }

    fn element_field(&self, element: Assessed<'s, 'a>) -> Field<'s, 'a> {
        let Assessed { node, type_id, declaration, is_nil } = element;
        let type_id = self.tables.text_type(type_id);
        let preset =
            declaration.and_then(|it| it.preset.as_ref()).filter(|_| node.text().is_empty());
        let is_nillable = declaration.is_some_and(|it| it.nillable);
        Field { node, type_id, default: preset.map(|it| &it.value), is_nil, is_nillable }
    }

    fn attribute_fields(
        &self,
        owner: Assessed<'s, 'a>,
        test: &NameTest,
        fields: &mut Vec<Field<'s, 'a>>,
    ) {
        let tables = self.tables;
        let complex = tables[owner.type_id].as_complex();
        let field = |node, type_id, default| Field {
            node,
            type_id,
            default,
            is_nil: false,
            is_nillable: false,
        };
        for node in owner.node.attributes().filter(|it| test.matches(name_of(*it))) {
            let type_id = match standing(tables, complex, name_of(node)) {
                Standing::Declared(attribute) | Standing::Global(attribute) => {
                    Some(attribute.type_id)
                }
                _ if node.namespace() == XSI => {
                    tables.global_type(("http://www.w3.org/2001/XMLSchema", "anySimpleType"))
                }
                // What a wildcard lets pass unchecked has no value to be compared by.
                _ => continue,
            };
            fields.push(field(node, type_id, None));
        }
        for attribute in complex.into_iter().flat_map(|it| &it.attributes) {
            if let Some(preset) = &attribute.preset
                && let name = tables.name(attribute.name)
                && test.matches(name)
                && !owner.node.attributes().any(|it| name_of(it) == name)
            {
                fields.push(field(owner.node, Some(attribute.type_id), Some(&preset.value)));
            }
        }
    }

    /// Such as `@id` "7".
    fn described(&self, element: Node<'a>, constraint: &Constraint) -> String {
        let values = constraint.fields.iter().filter_map(|selection| {
            let value = quoted(trim(&self.fields(element, selection).first()?.text()));
            Some(match &*selection.written {
                "." => format!("the value {value}"),
                written => format!("`{written}` {value}"),
            })
        });
        joined(values, "and")
    }
}

impl Field<'_, '_> {
    fn text(&self) -> Cow<'_, str> {
        self.default.map_or_else(|| self.node.text(), |literal| (&literal.text).into())
    }
}

impl NameTest {
    fn matches(&self, (namespace, local): (&str, &str)) -> bool {
        self.local.as_ref().is_none_or(|it| it == local)
            && self.namespace.as_ref().is_none_or(|it| it == namespace)
    }
}

fn name_of(node: Node<'_>) -> (&str, &str) {
    (node.namespace(), node.local_name())
}

/// In document order.
fn selected<'a>(scope: Node<'a>, selection: &Selection) -> Vec<Node<'a>> {
    let mut elements: Vec<_> =
        selection.paths.iter().flat_map(|path| reached(scope, path)).collect();
    elements.sort_unstable();
    elements.dedup();
    elements
}

/// The elements that the steps of `path` lead to, in any order.
fn reached<'a>(start: Node<'a>, path: &Path) -> Vec<Node<'a>> {
    let children = |node: Node<'a>| node.children().filter(|it| it.kind() == NodeKind::Element);
    let mut elements = vec![start];
    let mut visited = 0;
    while let Some(element) = elements.get(visited).filter(|_| path.anywhere) {
        elements.extend(children(*element));
        visited += 1;
    }
    for test in &path.steps {
        elements = elements
            .into_iter()
            .flat_map(children)
            .filter(|it| test.matches(name_of(*it)))
            .collect();
    }
    elements
}

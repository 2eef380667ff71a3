//! What the XPath of an assertion or an alternative sees: a copy of one element, which has no
//! ancestors or siblings, has its defaults filled in, and knows the types of its nodes.

use std::ops::ControlFlow;

use super::attributes::{Standing, standing};
use super::identity::Assessed;
use super::simple::Text;
use super::{Builtin, ComplexType, Content, TestId, TypeId, Xsd};
use crate::document::write::{write_attribute, write_declaration, write_text};
use crate::document::{Node, NodeKind};
use crate::value::Type;
use crate::value::datatype::lexical::normalized;

/// Works out the compiled tests of a schema.
pub trait Evaluator: Send + Sync {
    /// Gives `take` the verdict of each test in turn, until it has had enough.
    fn evaluate(
        &self,
        tests: &[TestId],
        subject: &Subject<'_>,
        take: &mut dyn FnMut(TestId, Verdict) -> ControlFlow<()>,
    );
}

/// Whether a test holds, or a sentence on why it cannot be worked out.
pub type Verdict = Result<bool, String>;

pub struct Subject<'s> {
    xsd: &'s Xsd,
    /// A document whose root element is the copy.
    pub xml: String,
    /// The offset in `xml` of each node that has a simple type, with that. A nil element has none.
    annotations: Vec<(usize, Option<TypeId>)>,
    /// What `$value` stands for.
    pub value: Vec<Lexical>,
}

/// An atomic value, still as text.
#[derive(Clone)]
pub struct Lexical {
    pub of: Type,
    pub text: String,
    /// That of a qualified name.
    pub namespace: Option<String>,
}

/// A test that does not hold.
pub struct Failure {
    pub test: TestId,
    /// Why it cannot be worked out, if it is not simply false.
    pub fault: Option<String>,
}

impl<'s> Subject<'s> {
    /// For a simple type's assertions, which see only `$value`.
    pub(super) fn of_value(xsd: &'s Xsd, id: TypeId, text: Text<'_>) -> Self {
        Self { xml: "<value/>".into(), value: xsd.lexicals(id, text), ..Self::new(xsd) }
    }

    /// For alternatives, which see only attributes, and those without types.
    pub(super) fn of_tag(
        xsd: &'s Xsd,
        element: Node<'_>,
        inherited: &[((&str, &str), &str)],
    ) -> Self {
        let mut subject = Self::new(xsd);
        subject.start_tag(element, true, None);
        for (index, (name, value)) in inherited.iter().enumerate() {
            if !has_attribute(element, *name) && inherited[..index].iter().all(|it| it.0 != *name) {
                subject.add_attribute(*name, value, None);
            }
        }
        subject.xml += "/>";
        subject
    }

    /// For a complex type's assertions. `assessed` has the elements below `top`, in document order.
    pub(super) fn of_element(
        xsd: &'s Xsd,
        top: Assessed<'_, '_>,
        assessed: &[Assessed<'_, '_>],
    ) -> Self {
        let mut subject = Self::new(xsd);
        if let Some(id) = xsd.tables.text_type(top.type_id).filter(|_| !top.is_nil) {
            let own = top.node.text();
            let text = Text::of(top.node, default_text(top).unwrap_or(&own));
            if xsd.check(id, text, None).is_ok() {
                subject.value = xsd.lexicals(id, text);
            }
        }
        let mut open =
            vec![(top.node, top.node.children(), subject.open(top.node, Some(top), true))];
        while let Some((element, children, keeps_text)) = open.last_mut() {
            match children.next() {
                Some(child) if child.kind() == NodeKind::Element => {
                    let place =
                        assessed.binary_search_by_key(&child.to_ref(), |it| it.node.to_ref());
                    let keeps_text = subject.open(child, place.ok().map(|it| assessed[it]), false);
                    open.push((child, child.children(), keeps_text));
                }
                Some(child) if child.kind() == NodeKind::Text && *keeps_text => {
                    write_text(&child.text(), &mut subject.xml);
                }
                Some(_) => {}
                None => {
                    subject.xml.extend(["</", element.written_name(), ">"]);
                    open.pop();
                }
            }
        }
        subject
    }

    /// The typed value of a node of [`Self::xml`]. `None` if it has no type, or is not valid.
    pub fn typed(&self, node: Node<'_>) -> Option<Vec<Lexical>> {
        let index = self.annotations.binary_search_by_key(&node.offset(), |it| it.0).ok()?;
        let Some(id) = self.annotations[index].1 else { return Some(Vec::new()) };
        let text = node.text();
        let text = Text::of(node, &text);
        self.xsd.check(id, text, None).is_ok().then(|| self.xsd.lexicals(id, text))
    }

    pub(super) fn failures(&self, tests: &[TestId]) -> Vec<Failure> {
        let mut failures = Vec::new();
        self.evaluate(tests, &mut |test, verdict| {
            if verdict != Ok(true) {
                failures.push(Failure { test, fault: verdict.err() });
            }
            ControlFlow::Continue(())
        });
        failures
    }

    /// A test that cannot be worked out counts as false.
    pub(super) fn first_holding(&self, tests: &[TestId]) -> Option<TestId> {
        let mut holding = None;
        self.evaluate(tests, &mut |test, verdict| {
            holding = (verdict == Ok(true)).then_some(test);
            holding.map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
        });
        holding
    }

    fn evaluate(&self, tests: &[TestId], take: &mut dyn FnMut(TestId, Verdict) -> ControlFlow<()>) {
        if let Some(evaluator) = &self.xsd.evaluator {
            evaluator.evaluate(tests, self, take);
        }
    }

    fn new(xsd: &'s Xsd) -> Self {
        Self { xsd, xml: String::new(), annotations: Vec::new(), value: Vec::new() }
    }

    /// Writes a start tag and any default text. Gives whether the element's own text counts.
    fn open(
        &mut self,
        element: Node<'_>,
        assessed: Option<Assessed<'_, '_>>,
        is_top: bool,
    ) -> bool {
        let tables = &*self.xsd.tables;
        let complex = assessed.and_then(|it| tables[it.type_id].as_complex());
        // The element whose assertions these are is not valid yet, so it has no type.
        if let Some(Assessed { type_id, is_nil, .. }) = assessed.filter(|_| !is_top)
            && let Some(id) = tables.text_type(type_id)
        {
            self.annotations.push((self.xml.len(), (!is_nil).then_some(id)));
        }
        self.start_tag(element, is_top, complex);
        for attribute in complex.into_iter().flat_map(|it| &it.attributes) {
            let name = tables.name(attribute.name);
            if let Some(preset) =
                attribute.preset.as_ref().filter(|_| !has_attribute(element, name))
            {
                self.add_attribute(name, &preset.value.text, Some(attribute.type_id));
            }
        }
        self.xml.push('>');
        write_text(assessed.and_then(default_text).unwrap_or_default(), &mut self.xml);
        !matches!(complex.map(|it| &it.content), Some(Content::Elements { mixed: false, .. }))
    }

    /// Leaves the tag open. With `complex`, the attributes get their types.
    fn start_tag(&mut self, element: Node<'_>, is_top: bool, complex: Option<&ComplexType>) {
        let (tables, xml) = (&*self.xsd.tables, element.xml());
        self.xml.extend(["<", element.written_name()]);
        let outer = |prefix| xml.parent().filter(|_| !is_top)?.lookup_namespace_uri(prefix);
        for namespace in xml.namespaces().filter(|it| outer(it.name()) != Some(it.uri())) {
            write_declaration(namespace.name().unwrap_or_default(), namespace.uri(), &mut self.xml);
        }
        for attribute in element.attributes() {
            let name = (attribute.namespace(), attribute.local_name());
            let type_id = match standing(tables, complex, name) {
                Standing::Declared(it) | Standing::Global(it) => Some(it.type_id),
                _ => None,
            };
            self.write_attribute(attribute.written_name(), &attribute.text(), type_id);
        }
    }

    /// For one that the element does not have itself, and so has no prefix yet.
    fn add_attribute(&mut self, (uri, local): (&str, &str), value: &str, id: Option<TypeId>) {
        let name = match uri {
            "" => local.to_owned(),
            roxmltree::NS_XML_URI => format!("xml:{local}"),
            _ => {
                let prefix = format!("supplied.{}", self.xml.len());
                write_declaration(&prefix, uri, &mut self.xml);
                format!("{prefix}:{local}")
            }
        };
        self.write_attribute(&name, value, id);
    }

    fn write_attribute(&mut self, name: &str, value: &str, id: Option<TypeId>) {
        self.annotations.extend(id.map(|id| (self.xml.len() + 1, Some(id))));
        write_attribute(name, value, &mut self.xml);
    }
}

impl Xsd {
    /// The atomic values of a valid text.
    fn lexicals(&self, id: TypeId, text: Text<'_>) -> Vec<Lexical> {
        let mut lexicals = Vec::new();
        self.typed_atoms(id, text, &mut |builtin, simple, word| {
            let of = match (builtin, simple.facets.is_in_months) {
                (Builtin::Any, _) => Type::Untyped,
                (_, Some(true)) => Type::YearMonthDuration,
                (_, Some(false)) => Type::DayTimeDuration,
                _ => Type::Xsd(builtin),
            };
            let word = normalized(word, simple.white_space);
            let is_name = matches!(builtin, Builtin::QName | Builtin::Notation);
            let name = is_name.then(|| text.prefixes.resolve(&word)).flatten();
            let namespace = name.map(|it| it.0.to_owned());
            lexicals.push(Lexical { of, text: word.to_string(), namespace });
        });
        lexicals
    }
}

fn default_text<'s>(element: Assessed<'s, '_>) -> Option<&'s str> {
    let is_empty = || !element.is_nil && element.node.text().is_empty();
    element.declaration?.preset.as_ref().filter(|_| is_empty()).map(|it| &*it.value.text)
}

fn has_attribute(element: Node<'_>, name: (&str, &str)) -> bool {
    element.attributes().any(|it| (it.namespace(), it.local_name()) == name)
}

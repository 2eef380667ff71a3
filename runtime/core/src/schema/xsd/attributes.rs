//! Checks an element's attributes, among them `xsi:type` and `xsi:nil`.

use super::simple::Text;
use super::walk::Walk;
use super::wording::{self, subject};
use super::{
    Attribute, Builtin, ComplexType, Element, NameId, Process, Tables, TypeId, Variety, Version,
};
use crate::base::characters::trim;
use crate::base::content::quoted;
use crate::document::Node;
use crate::schema::wording::missing_attribute;
use crate::value::datatype::lexical::{self, Prefixes};

pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// What a type says of an attribute.
#[derive(Clone, Copy)]
pub enum Standing<'s> {
    Declared(&'s Attribute),
    /// A wildcard admits it, and this global declaration applies.
    Global(&'s Attribute),
    Unchecked,
    /// A strict wildcard admits it, but nothing declares it.
    Undeclared,
    Forbidden,
}

#[inline]
pub fn standing<'s>(
    tables: &'s Tables,
    complex: Option<&'s ComplexType>,
    name: (&str, &str),
) -> Standing<'s> {
    let mut declared = complex.into_iter().flat_map(|it| &it.attributes);
    if let Some(found) =
        declared.find(|it| tables[it.name].local == name.1 && tables.name(it.name).0 == name.0)
    {
        return Standing::Declared(found);
    }
    if matches!(name, (XSI, "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation")) {
        return Standing::Unchecked;
    }
    let wildcard = complex
        .and_then(|it| it.any_attribute.as_ref())
        .filter(|it| it.admits_attribute(name, tables));
    match (wildcard.map(|it| it.process), tables.global_attribute(name)) {
        (None, _) => Standing::Forbidden,
        (Some(Process::Skip), _) | (Some(Process::Lax), None) => Standing::Unchecked,
        (_, Some(global)) => Standing::Global(global),
        (_, None) => Standing::Undeclared,
    }
}

impl<'s, 'a> Walk<'s, 'a> {
    pub fn attributes(&mut self, element: Node<'a>, complex: Option<&'s ComplexType>) {
        let (xsd, tables) = (self.xsd, self.tables);
        let declared = complex.map_or(&[][..], |it| &it.attributes);
        // A default matters only because it may refer to an ID.
        let matters_if_absent =
            |it: &&Attribute| it.required || it.preset.is_some() && xsd.has_ids(it.type_id);
        let is_id = |it: &Attribute| {
            let variety = tables[it.type_id].as_simple().map(|simple| &simple.variety);
            matches!(variety, Some(Variety::Atomic(Builtin::Id)))
        };
        let (mut present, mut has_wild_id) = (0, false);
        let mut forbidden = Vec::new();
        for (node, xml) in element.attributes().zip(element.xml().attributes()) {
            let name = (xml.namespace().unwrap_or_default(), xml.name());
            let problem = match standing(tables, complex, name) {
                Standing::Global(attribute)
                    if is_id(attribute)
                        && tables.version == Version::V1_0
                        && (std::mem::replace(&mut has_wild_id, true)
                            || declared.iter().any(is_id)) =>
                {
                    self.ids.excuse_text(xml.value());
                    "is not allowed: an element may have only one kind of ID"
                }
                found @ (Standing::Declared(attribute) | Standing::Global(attribute)) => {
                    present += usize::from(
                        matches!(found, Standing::Declared(_)) && matters_if_absent(&attribute),
                    );
                    let text = Text::of(element, xml.value());
                    self.value((node, false), attribute.type_id, text, attribute.preset.as_deref());
                    continue;
                }
                Standing::Unchecked => continue,
                Standing::Undeclared => "is not declared in the schema",
                Standing::Forbidden => {
                    forbidden.push(node);
                    continue;
                }
            };
            (self.report)(node, format!("{} {problem}", subject(node)));
        }
        if !forbidden.is_empty() || present != declared.iter().filter(matters_if_absent).count() {
            self.absent_and_forbidden(element, declared, &forbidden);
        }
    }

    #[cold]
    fn absent_and_forbidden(
        &mut self,
        element: Node<'a>,
        declared: &'s [Attribute],
        forbidden: &[Node<'a>],
    ) {
        let tables = self.tables;
        let is_absent = |attribute: &&Attribute| {
            let name = tables.name(attribute.name);
            !element.attributes().any(|it| (it.namespace(), it.local_name()) == name)
        };
        let (mut absent, mut missing) = (Vec::new(), Vec::new());
        for attribute in declared.iter().filter(is_absent) {
            absent.extend((!forbidden.is_empty()).then_some(attribute.name));
            match &attribute.preset {
                _ if attribute.required => missing.push(attribute.name),
                Some(preset) if self.xsd.has_ids(attribute.type_id) => {
                    self.value((element, true), attribute.type_id, preset.value.as_text(), None);
                }
                _ => {}
            }
        }
        for &node in forbidden {
            // A misspelt attribute is one fault, not one too many and one too few.
            let resembles = |it: &NameId| wording::resembles(node.local_name(), &tables[*it].local);
            let meant = absent.iter().copied().find(resembles);
            missing.retain(|it| Some(*it) != meant);
            self.ids.excuse_text(&node.text());
            (self.report)(
                node,
                wording::forbidden_attribute(tables, element, node, meant, &absent),
            );
        }
        for name in missing {
            let name = wording::attribute_name(tables, name, element);
            (self.report)(element, missing_attribute(element, &name));
        }
    }

    /// The type that `xsi:type` names, and whether `xsi:nil` holds. `None` if the type is unfit
    /// to replace the `declared` one.
    #[inline]
    pub fn instance_attributes(
        &mut self,
        element: Node<'a>,
        declared: Option<(&Element, TypeId)>,
    ) -> Option<(Option<TypeId>, bool)> {
        let (mut named, mut is_nil, declaration) = (None, false, declared.map(|it| it.0));
        for (node, xml) in element.attributes().zip(element.xml().attributes()) {
            match (xml.name(), xml.namespace()) {
                ("type", Some(XSI)) => {
                    named = Some(self.named_type(node, trim(xml.value()), declared)?)
                }
                ("nil", Some(XSI)) => is_nil = self.is_nil(node, trim(xml.value()), declaration),
                _ => {}
            }
        }
        Some((named, is_nil))
    }

    fn named_type(
        &mut self,
        node: Node<'a>,
        text: &'a str,
        declared: Option<(&Element, TypeId)>,
    ) -> Option<TypeId> {
        let tables = self.tables;
        let name = Prefixes::Document(node).resolve(text);
        let problem = match (name, name.and_then(|name| tables.global_type(name)), declared) {
            (None, ..) => format!("must be {}", Builtin::QName.description()),
            (Some((namespace, _)), None, _) => {
                format!("the schema has no such type in {}", wording::document_namespace(namespace))
            }
            (_, Some(id), Some((declaration, base)))
                if !tables.may_replace(id, base, declaration) =>
            {
                wording::unfit_type(tables, node, base, declaration)
            }
            (_, found, _) => return found,
        };
        (self.report)(node, format!("{} is {}, but {problem}", subject(node), quoted(text)));
        None
    }

    fn is_nil(&mut self, node: Node<'a>, text: &str, declaration: Option<&Element>) -> bool {
        let truth = lexical::boolean(text);
        let problem = match (truth, declaration) {
            (None, _) => {
                format!("is {}, but must be {}", quoted(text), Builtin::Boolean.description())
            }
            (_, None) => return false,
            (_, Some(Element { nillable: false, .. })) => {
                "is not allowed: the schema does not let this element be nil".into()
            }
            (Some(true), Some(Element { preset: Some(preset), .. })) if preset.fixed => {
                format!("is not allowed: this element must be \"{}\"", preset.value.text)
            }
            (Some(truth), _) => return truth,
        };
        (self.report)(node, format!("{} {problem}", subject(node)));
        // An empty element was meant to be nil, so its lack of content is no second fault.
        truth != Some(false) && node.parent().is_some_and(|it| it.children().next().is_none())
    }
}

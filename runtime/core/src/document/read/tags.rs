//! The attributes of a start tag: their entities, their normalisation, their defaults, and the
//! namespaces that they declare.

use std::rc::Rc;

use foldhash::HashSet;

use super::entities::Within;
use super::markup::{Attribute, Scanner, TagPart};
use super::references::{self, Reference};
use super::rewrite::Rewriter;
use super::text::{Input, Origin};
use crate::base::characters::is_space;
use crate::base::stack::with_stack;
use crate::dtd::AttributeType;
use crate::input::{ParseError, shown};

/// The names and values of an element's default attributes.
pub(super) type Defaults<'d> = Rc<[(&'d str, &'d str)]>;

impl<'d> Rewriter<'d> {
    /// Reads the tag of `element`, at `start`, from after its name. Says whether it ends in `/>`.
    pub fn start_tag<'t>(
        &mut self,
        input: &mut Input<'t>,
        scanner: &mut Scanner<'t>,
        element: &str,
        start: usize,
    ) -> Result<bool, ParseError> {
        let defaults = self.defaults(element);
        let (mut names, mut count) = (HashSet::default(), 0);
        let (end, is_empty) = loop {
            match scanner.tag_part(element)? {
                TagPart::End { start, is_empty } => break (start, is_empty),
                TagPart::Attribute(attribute) => {
                    self.count(&mut count, start)?;
                    self.attribute(input, element, &attribute)?;
                    names.extend((!defaults.is_empty()).then_some(attribute.name));
                }
            }
        };
        for (name, value) in defaults.iter().filter(|(name, _)| !names.contains(name)) {
            let text = format!(" {}", written(name, value));
            self.count(&mut count, start)?;
            self.entities.spend(text.len(), start)?;
            self.declare(name, value, start)?;
            self.output.supply(input, end..end, &text, (input.place(start), Origin::Default));
        }
        Ok(is_empty)
    }

    fn defaults(&mut self, element: &str) -> Defaults<'d> {
        if let Some(known) = self.defaults.get(element) {
            return Rc::clone(known);
        }
        let mut seen = HashSet::default();
        let declared = self.entities.dtds.iter().flat_map(|dtd| dtd.attributes(element));
        let defaults: Defaults<'d> = (declared.filter(|(it, _)| seen.insert(&it.name)))
            .filter_map(|(it, _)| Some((it.name.as_str(), it.default.value()?)))
            .collect();
        self.defaults.insert(element.to_owned(), Rc::clone(&defaults));
        defaults
    }

    fn count(&self, attributes: &mut usize, tag: usize) -> Result<(), ParseError> {
        *attributes += 1;
        let limits = self.entities.limits();
        if *attributes > limits.attributes { Err(limits.too_many_attributes(tag)) } else { Ok(()) }
    }

    fn attribute(
        &mut self,
        input: &mut Input<'_>,
        element: &str,
        attribute: &Attribute<'_>,
    ) -> Result<(), ParseError> {
        let Attribute { name, value, range } = attribute;
        let declared = || self.entities.dtds.iter().find_map(|dtd| dtd.attribute(element, name));
        let kind = || declared().map_or(&AttributeType::Cdata, |(it, _)| &it.kind);
        if !value.contains(['&', '\r'])
            && (!value.contains(is_space) || *kind() == AttributeType::Cdata)
        {
            return self.declare(name, value, range.start);
        }
        let kind = kind();
        let mut plain = String::new();
        let text = &input.text[..range.end - 1];
        self.value(text, attribute.value_start(), input.reference.is_none(), &mut plain)?;
        let normalised = kind.normalise(&plain);
        let text = || written(name, &normalised);
        if normalised != plain {
            let from = (input.place(range.start), Origin::Normalised);
            self.output.supply(input, range.clone(), &text(), from);
        } else if !self.entities.dtds.is_empty() && value.contains(['&', '\r']) {
            self.output.replace(input, range.clone(), &text());
        }
        self.declare(name, &normalised, range.start)
    }

    /// Adds `text` from `at` to `value`, with references replaced and white space as spaces.
    fn value(
        &mut self,
        text: &str,
        mut at: usize,
        is_document: bool,
        value: &mut String,
    ) -> Result<(), ParseError> {
        while let Some(character) = text[at..].chars().next() {
            let mut next = at + character.len_utf8();
            match character {
                '<' => {
                    let message = "an attribute's value cannot hold `<`: write it as `&lt;`";
                    return Err(ParseError::malformed(at, message));
                }
                '&' => {
                    let reference;
                    (reference, next) = references::read(text, at)?;
                    match reference {
                        Reference::Character(character) => value.push(character),
                        Reference::Entity(name) => {
                            let entity = self.entities.enter(name, Within::Attribute, at)?;
                            let outcome = with_stack(|| self.value(&entity.text, 0, false, value));
                            self.entities.leave(&entity, outcome, at)?;
                        }
                    }
                }
                '\r' if is_document && text[next..].starts_with('\n') => {}
                _ => value.push(if is_space(character) { ' ' } else { character }),
            }
            at = next;
        }
        Ok(())
    }

    /// Takes note of an attribute if it declares a namespace. roxmltree checks the rest of that.
    fn declare(&mut self, name: &str, uri: &str, offset: usize) -> Result<(), ParseError> {
        if name.ends_with(":xmlns") {
            let message = format!(
                "`{}` uses the name `xmlns`, which XML keeps for itself: choose another",
                shown(name)
            );
            return Err(ParseError::malformed(offset, message));
        }
        if name.starts_with("xmlns:") && uri.is_empty() {
            let message = format!(
                "`{}` is empty, but a prefix needs a namespace: give it one, or remove it",
                shown(name)
            );
            return Err(ParseError::malformed(offset, message));
        }
        if (name == "xmlns" || name.starts_with("xmlns:")) && !self.prefixes.contains(name) {
            self.prefixes.insert(name.to_owned());
            self.declared.push(name.to_owned());
            if self.declared.len() > self.entities.limits().namespaces {
                return Err(self.entities.limits().too_many_namespaces(offset));
            }
        }
        Ok(())
    }
}

/// An attribute, written so that roxmltree reads exactly `value`.
fn written(name: &str, value: &str) -> String {
    let mut text = format!("{name}=\"");
    for character in value.chars() {
        match character {
            '&' | '<' | '"' | '\t' | '\n' | '\r' => text += &format!("&#{};", u32::from(character)),
            _ => text.push(character),
        }
    }
    text + "\""
}

//! The quoted values of entities and attributes, with their references replaced.

use super::entities::STEP_COST;
use super::grammar::{self, Pair, Rule};
use super::input::{Joined, Spot};
use super::{MAX_NESTING, Parser, wording};
use crate::base::characters::is_allowed;
use crate::base::content::marked;
use crate::dtd::{EntityValue, Error, ErrorKind};

/// A value in the making.
struct Value {
    text: String,
    /// The entities that are being expanded.
    open: Vec<String>,
}

impl Parser<'_> {
    /// The replacement text of an entity.
    pub(super) fn entity_value(
        &mut self,
        literal: &Pair<'_>,
        joined: &Joined,
    ) -> Result<String, Error> {
        let mut value = Value { text: String::new(), open: Vec::new() };
        self.add_to_entity(&mut value, grammar::inside(literal), joined.spot_of(literal).plus(1))?;
        Ok(value.text)
    }

    /// A default value, normalised as for CDATA.
    pub(super) fn attribute_value(
        &mut self,
        literal: &Pair<'_>,
        joined: &Joined,
    ) -> Result<String, Error> {
        let mut value = Value { text: String::new(), open: Vec::new() };
        let start = joined.spot_of(literal).plus(1);
        self.add_to_attribute(&mut value, grammar::inside(literal), start)?;
        Ok(value.text)
    }

    fn add_to_entity(&mut self, value: &mut Value, text: &str, start: Spot) -> Result<(), Error> {
        let mut done = 0;
        while let Some(plain) = memchr::memchr2(b'&', b'%', &text.as_bytes()[done..]) {
            value.text += &start.with_line_feeds(&text[done..done + plain]);
            let at = start.plus(done + plain);
            let reference = self.reference(&text[done + plain..], at)?;
            done += plain + reference.as_str().len();
            match reference.as_rule() {
                Rule::character_reference => value.text.push(self.character(&reference, at)?),
                Rule::general_reference => value.text += reference.as_str(),
                _ if !at.external => {
                    return Err(self.malformed(at, wording::REFERENCE_IN_INTERNAL_SUBSET));
                }
                _ => {
                    let name = grammar::inside(&reference);
                    self.open_within(value, '%', name, at)?;
                    if let Some((text, start)) = self.parameter(name, at)? {
                        self.add_to_entity(value, &text[start.offset..], start)?;
                    }
                    value.open.pop();
                }
            }
        }
        value.text += &start.with_line_feeds(&text[done..]);
        Ok(())
    }

    fn add_to_attribute(
        &mut self,
        value: &mut Value,
        text: &str,
        start: Spot,
    ) -> Result<(), Error> {
        let spaced = |plain: &str| start.with_line_feeds(plain).replace(['\t', '\n', '\r'], " ");
        let mut done = 0;
        while let Some(plain) = memchr::memchr2(b'&', b'<', &text.as_bytes()[done..]) {
            value.text += &spaced(&text[done..done + plain]);
            let at = start.plus(done + plain);
            let reference = self.reference(&text[done + plain..], at)?;
            done += plain + reference.as_str().len();
            match (reference.as_rule(), grammar::inside(&reference)) {
                (Rule::character_reference, _) => value.text.push(self.character(&reference, at)?),
                (_, "lt") => value.text.push('<'),
                (_, "gt") => value.text.push('>'),
                (_, "amp") => value.text.push('&'),
                (_, "apos") => value.text.push('\''),
                (_, "quot") => value.text.push('"'),
                (_, name) => self.add_general_entity(value, name, at)?,
            }
        }
        value.text += &spaced(&text[done..]);
        Ok(())
    }

    fn add_general_entity(&mut self, value: &mut Value, name: &str, at: Spot) -> Result<(), Error> {
        let must_be_internal = self.reading.standalone && !at.external;
        let entity = self.parsed.dtd.entity(name);
        let entity = entity.filter(|(_, place)| !(must_be_internal && place.external));
        let text = match entity.map(|(entity, _)| &entity.value) {
            Some(EntityValue::Internal(text)) => text.clone(),
            Some(_) => {
                let message = format!(
                    "`&{};` is in a file of its own, which an attribute's value cannot use: \
                     write its text here",
                    marked(name)
                );
                return Err(self.malformed(at, message));
            }
            None if must_be_internal => {
                return Err(self.malformed(at, wording::undeclared('&', name)));
            }
            None => {
                if self.undeclared.is_none() {
                    self.undeclared = Some(self.malformed(at, wording::undeclared('&', name)));
                }
                self.invalid(at, wording::undeclared('&', name));
                value.text += &format!("&{name};");
                return Ok(());
            }
        };
        self.open_within(value, '&', name, at)?;
        self.spend(STEP_COST + text.len(), at)?;
        let (reference, entry) = (Some(at.offset_in_file()), Some(at.offset_in_given()));
        self.add_to_attribute(value, &text, Spot { reference, entry, ..at })?;
        value.open.pop();
        Ok(())
    }

    fn open_within(
        &self,
        value: &mut Value,
        sign: char,
        name: &str,
        at: Spot,
    ) -> Result<(), Error> {
        if value.open.iter().any(|open| open == name) {
            return Err(self.malformed(at, wording::recursive(sign, name)));
        }
        if value.open.len() >= MAX_NESTING {
            let message = format!("entities are nested more than {MAX_NESTING} deep in a value");
            return Err(self.error(ErrorKind::Limit, at, message));
        }
        value.open.push(name.to_owned());
        Ok(())
    }

    /// The reference that `text` must start with.
    fn reference<'r>(&mut self, text: &'r str, at: Spot) -> Result<Pair<'r>, Error> {
        if at.reference.is_some() {
            self.spend(STEP_COST, at)?;
        }
        grammar::token(Rule::reference, text).ok_or_else(|| {
            let message = match text.chars().next() {
                Some('<') => "an attribute's value cannot hold `<`: write `&lt;`",
                Some('%') => "this `%` starts no reference such as `%name;`: write `&#37;`",
                _ => "this `&` starts no reference such as `&name;` or `&#233;`: write `&amp;`",
            };
            self.malformed(at, message)
        })
    }

    fn character(&self, reference: &Pair<'_>, at: Spot) -> Result<char, Error> {
        let digits = grammar::inside(reference).trim_start_matches('#');
        let code = match digits.strip_prefix('x') {
            Some(digits) => u32::from_str_radix(digits, 16),
            None => digits.parse(),
        };
        code.ok().and_then(char::from_u32).filter(|it| is_allowed(*it)).ok_or_else(|| {
            let found = wording::found(reference.as_str());
            self.malformed(at, format!("{found} is no character that XML allows: remove it"))
        })
    }
}

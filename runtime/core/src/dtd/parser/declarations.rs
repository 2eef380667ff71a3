//! The declarations of attributes, entities and notations.

use super::entities::Parameter;
use super::grammar::{self, Pair, Rule};
use super::input::{Joined, Spot};
use super::{Parser, wording};
use crate::base::content::marked;
use crate::dtd::{
    Attribute, AttributeDefault, AttributeList, AttributeType, Declaration, Entity, EntityValue,
    Error, ExternalId, Notation,
};

impl Parser<'_> {
    pub(super) fn attribute_list(&mut self, pair: &Pair<'_>, joined: &Joined) -> Result<(), Error> {
        let elements = self.subjects(pair, joined)?;
        let attributes = grammar::children(pair, Rule::attribute);
        let attributes: Vec<_> =
            attributes.map(|it| self.attribute(&it, joined)).collect::<Result<_, _>>()?;
        if self.is_in_doubt() {
            return Ok(());
        }
        for element in elements {
            let list = AttributeList { element, attributes: attributes.clone() };
            self.declare(Declaration::Attributes(list), joined.spot(0));
        }
        Ok(())
    }

    /// The elements that a declaration is about.
    pub(super) fn subjects(
        &mut self,
        pair: &Pair<'_>,
        joined: &Joined,
    ) -> Result<Vec<String>, Error> {
        let Some(group) = grammar::child(pair, Rule::name_group) else {
            return Ok(vec![grammar::name(pair).to_owned()]);
        };
        let (at, names) = (joined.spot_of(&group), grammar::texts(&group, Rule::name));
        self.sgml(at, "one declaration for several elements", "write one for each")?;
        self.spend(names.len().saturating_mul(joined.text.len()), at)?;
        Ok(names)
    }

    fn attribute(&mut self, pair: &Pair<'_>, joined: &Joined) -> Result<Attribute, Error> {
        let kind = grammar::child(pair, Rule::attribute_type).and_then(|it| it.into_inner().next());
        let kind = kind.map_or(Ok(AttributeType::Cdata), |it| self.attribute_type(&it, joined))?;
        let (mut default, mut is_fixed) = (AttributeDefault::Implied, false);
        for part in grammar::children(pair, Rule::default).flat_map(Pair::into_inner) {
            match part.as_rule() {
                Rule::required => default = AttributeDefault::Required,
                Rule::fixed => is_fixed = true,
                Rule::literal => {
                    let value = kind.normalise(&self.attribute_value(&part, joined)?);
                    default = match is_fixed {
                        true => AttributeDefault::Fixed(value),
                        false => AttributeDefault::Value(value),
                    };
                }
                _ => {}
            }
        }
        Ok(Attribute { name: grammar::name(pair).to_owned(), kind, default })
    }

    fn attribute_type(&mut self, pair: &Pair<'_>, joined: &Joined) -> Result<AttributeType, Error> {
        let at = joined.spot_of(pair);
        let mut nearest = |kind: AttributeType| {
            let habit = format!("the type `{}`", pair.as_str());
            self.sgml(at, &habit, &format!("write `{kind}`")).map(|()| kind)
        };
        match (pair.as_rule(), pair.as_str()) {
            (Rule::notations, _) => Ok(AttributeType::Notation(grammar::texts(pair, Rule::name))),
            (Rule::enumeration, _) => {
                Ok(AttributeType::Enumeration(grammar::texts(pair, Rule::token)))
            }
            (_, "CDATA") => Ok(AttributeType::Cdata),
            (_, "ID") => Ok(AttributeType::Id),
            (_, "IDREF") => Ok(AttributeType::Idref),
            (_, "IDREFS") => Ok(AttributeType::Idrefs),
            (_, "ENTITY") => Ok(AttributeType::Entity),
            (_, "ENTITIES") => Ok(AttributeType::Entities),
            (_, "NMTOKEN") => Ok(AttributeType::Nmtoken),
            (_, "NMTOKENS") => Ok(AttributeType::Nmtokens),
            (_, "NUMBER" | "NAME" | "NUTOKEN") => nearest(AttributeType::Nmtoken),
            (_, "NUMBERS" | "NAMES" | "NUTOKENS") => nearest(AttributeType::Nmtokens),
            (_, word) => Err(self.malformed(at, wording::unknown_type(word))),
        }
    }

    pub(super) fn entity(&mut self, pair: &Pair<'_>, joined: &Joined) -> Result<(), Error> {
        let at = joined.spot(0);
        let name = self.plain_name(grammar::name(pair), "an entity", at)?;
        let value = match grammar::child(pair, Rule::external_id) {
            Some(id) => {
                let id = self.file_id(&id, joined.spot_of(&id))?;
                match grammar::child(pair, Rule::unparsed) {
                    Some(it) => EntityValue::Unparsed { id, notation: grammar::name(&it).into() },
                    None => EntityValue::External(id),
                }
            }
            None => {
                let literal = grammar::child(pair, Rule::literal);
                let text = literal.map(|it| self.entity_value(&it, joined)).transpose()?;
                EntityValue::Internal(text.unwrap_or_default())
            }
        };
        let parameter = match (grammar::child(pair, Rule::parameter), &value) {
            (None, _) => None,
            (_, EntityValue::Internal(text)) => Some(Parameter::Internal(text.as_str().into())),
            (_, EntityValue::External(id)) => Some(Parameter::External(id.clone(), at.file)),
            (_, EntityValue::Unparsed { .. }) => {
                let message = "a parameter entity cannot have `NDATA`: remove it, or the `%`";
                return Err(self.malformed(at, message));
            }
        };
        match parameter {
            _ if self.is_in_doubt() => {}
            Some(parameter) => {
                self.parameters.entry(name.clone()).or_insert(parameter);
                self.declare(Declaration::ParameterEntity(Entity { name, value }), at);
            }
            None => self.declare(Declaration::Entity(Entity { name, value }), at),
        }
        Ok(())
    }

    pub(super) fn notation(&mut self, pair: &Pair<'_>, joined: &Joined) -> Result<(), Error> {
        let at = joined.spot(0);
        let name = self.plain_name(grammar::name(pair), "a notation", at)?;
        if let Some(id) = grammar::child(pair, Rule::external_id) {
            let id = self.external_id(&id, joined.spot_of(&id))?;
            self.declare(Declaration::Notation(Notation { name, id }), at);
        }
        Ok(())
    }

    /// An identifier that must name a file.
    pub(super) fn file_id(&self, pair: &Pair<'_>, at: Spot) -> Result<ExternalId, Error> {
        let id = self.external_id(pair, at)?;
        let message = "after `PUBLIC` and its identifier, XML also needs the name of a file: \
                       add it, in quotes";
        if id.system.is_some() { Ok(id) } else { Err(self.malformed(at, message)) }
    }

    fn external_id(&self, pair: &Pair<'_>, at: Spot) -> Result<ExternalId, Error> {
        let mut literals = grammar::children(pair, Rule::literal).map(|it| grammar::inside(&it));
        let public = grammar::child(pair, Rule::public).and_then(|_| literals.next());
        let is_allowed =
            |it: char| it.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(it);
        if let Some(stray) = public.unwrap_or_default().chars().find(|it| !is_allowed(*it)) {
            let found = wording::found(&stray.escape_debug().to_string());
            let message = format!("a public identifier cannot hold {found}: remove it");
            return Err(self.malformed(at, message));
        }
        let system = literals.next().map(|system| at.with_line_feeds(system).into_owned());
        Ok(ExternalId { public: public.map(ExternalId::normalise_public), system })
    }

    /// Namespaces keep the colon for the names of elements and attributes.
    pub(super) fn plain_name(&self, name: &str, owner: &str, at: Spot) -> Result<String, Error> {
        if name.contains(':') {
            let name = marked(name);
            let message = format!("the name of {owner} cannot have a colon: rename `{name}`");
            return Err(self.malformed(at, message));
        }
        Ok(name.to_owned())
    }
}

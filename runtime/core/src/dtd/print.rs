//! Writes the model as a DTD, which reads back as the same declarations.

use std::fmt::{self, Display, Formatter, Write};

use super::parser::starts_with_reference;
use super::{
    AttributeDefault, AttributeList, AttributeType, Content, Declaration, Dtd, Entity, EntityValue,
    ExternalId, Particle, Term,
};

/// The declarations as a DTD file, without the DOCTYPE around them.
impl Display for Dtd {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.items().iter().try_for_each(|item| writeln!(out, "{}", item.declaration))
    }
}

impl Display for Declaration {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Element(element) => {
                write!(out, "<!ELEMENT {} {}>", element.name, element.content)
            }
            Self::Attributes(AttributeList { element, attributes }) => {
                let gap = if attributes.len() > 1 { "\n  " } else { " " };
                write!(out, "<!ATTLIST {element}")?;
                for it in attributes {
                    write!(out, "{gap}{} {} {}", it.name, it.kind, it.default)?;
                }
                out.write_char('>')
            }
            Self::Entity(Entity { name, value }) => write!(out, "<!ENTITY {name} {value}>"),
            Self::ParameterEntity(Entity { name, value }) => {
                write!(out, "<!ENTITY % {name} {value}>")
            }
            Self::Notation(notation) => {
                write!(out, "<!NOTATION {} {}>", notation.name, notation.id)
            }
            Self::Comment(text) => write!(out, "<!--{text}-->"),
            Self::Instruction { target, data } if data.is_empty() => write!(out, "<?{target}?>"),
            Self::Instruction { target, data } => write!(out, "<?{target} {data}?>"),
        }
    }
}

impl Display for Content {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => out.write_str("EMPTY"),
            Self::Any => out.write_str("ANY"),
            Self::Mixed { names, starred } => {
                out.write_str("(#PCDATA")?;
                names.iter().try_for_each(|name| write!(out, " | {name}"))?;
                out.write_str(if *starred || !names.is_empty() { ")*" } else { ")" })
            }
            Self::Children(particle) => particle.fmt(out),
        }
    }
}

impl Display for Particle {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match &self.term {
            Term::Name(name) => out.write_str(name),
            Term::Sequence(particles) => group(out, particles, ", "),
            Term::Choice(particles) => group(out, particles, " | "),
        }?;
        out.write_str(self.occurs.mark())
    }
}

impl Display for AttributeType {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Cdata => "CDATA",
            Self::Id => "ID",
            Self::Idref => "IDREF",
            Self::Idrefs => "IDREFS",
            Self::Entity => "ENTITY",
            Self::Entities => "ENTITIES",
            Self::Nmtoken => "NMTOKEN",
            Self::Nmtokens => "NMTOKENS",
            Self::Notation(names) => {
                return out.write_str("NOTATION ").and_then(|()| group(out, names, " | "));
            }
            Self::Enumeration(names) => return group(out, names, " | "),
        })
    }
}

impl Display for AttributeDefault {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (lead, value) = match self {
            Self::Required => return out.write_str("#REQUIRED"),
            Self::Implied => return out.write_str("#IMPLIED"),
            Self::Fixed(value) => ("#FIXED ", value),
            Self::Value(value) => ("", value),
        };
        out.write_str(lead)?;
        literal(out, value, |rest| rest.starts_with(['&', '<', '\t', '\n', '\r']))
    }
}

impl Display for EntityValue {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Internal(text) => literal(out, text, |rest| {
                rest.starts_with(['%', '\r'])
                    || rest.starts_with('&') && !starts_with_reference(rest)
            }),
            Self::External(id) => id.fmt(out),
            Self::Unparsed { id, notation } => write!(out, "{id} NDATA {notation}"),
        }
    }
}

impl Display for ExternalId {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match &self.public {
            Some(public) => write!(out, "PUBLIC \"{public}\"")?,
            None => out.write_str("SYSTEM")?,
        }
        match &self.system {
            Some(system) if system.contains('"') => write!(out, " '{system}'"),
            Some(system) => write!(out, " \"{system}\""),
            None => Ok(()),
        }
    }
}

fn group(out: &mut Formatter<'_>, members: &[impl Display], separator: &str) -> fmt::Result {
    out.write_char('(')?;
    for (index, member) in members.iter().enumerate() {
        write!(out, "{}{member}", if index == 0 { "" } else { separator })?;
    }
    out.write_char(')')
}

/// `text` in quotes. `is_special` tells by the rest of it whether a character needs a reference.
fn literal(out: &mut Formatter<'_>, text: &str, is_special: impl Fn(&str) -> bool) -> fmt::Result {
    let quote = if text.contains('"') && !text.contains('\'') { '\'' } else { '"' };
    out.write_char(quote)?;
    for (offset, character) in text.char_indices() {
        match character == quote || is_special(&text[offset..]) {
            true => write!(out, "&#{};", u32::from(character))?,
            false => out.write_char(character)?,
        }
    }
    out.write_char(quote)
}

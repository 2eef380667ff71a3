//! A DTD as an XML document, for XSLT to transform. `dtd-model.xsd` is its schema.

mod read;
mod write;

use checkxml_runtime_core::dtd::{AttributeType, Occurs};

pub use self::read::{ModelError, read};
pub use self::write::{notes, write};

/// The values of `occurs`. Without it, a particle occurs once.
const OCCURS: [(&str, Occurs); 3] = [
    ("optional", Occurs::Optional),
    ("zero-or-more", Occurs::ZeroOrMore),
    ("one-or-more", Occurs::OneOrMore),
];

/// The types that a DTD writes as one word, which is also their name in the model.
const PLAIN_TYPES: [AttributeType; 8] = {
    use AttributeType::{Cdata, Entities, Entity, Id, Idref, Idrefs, Nmtoken, Nmtokens};
    [Cdata, Id, Idref, Idrefs, Entity, Entities, Nmtoken, Nmtokens]
};

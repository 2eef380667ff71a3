//! Document type definitions: their model, their parser and their analyses.

mod constraints;
mod error;
#[cfg(feature = "dtd-analysis")]
pub mod metric;
mod model;
mod parser;
mod print;
mod reading;
mod resolver;
#[cfg(feature = "dtd-analysis")]
pub mod satisfy;
#[cfg(feature = "dtd-analysis")]
mod simplify;
mod usage;

pub use error::{Error, ErrorKind};
pub use model::{
    Attribute, AttributeDefault, AttributeList, AttributeType, Content, Declaration, Doctype, Dtd,
    Element, Entity, EntityValue, ExternalId, Item, Notation, Occurs, Particle, Place, Term,
};
pub use parser::{MAX_NESTING, entity_text, parse, parse_doctype};
pub use reading::{Parsed, Reading};
pub use resolver::{NoFiles, ResolveError, Resolver, Resource};
pub use usage::RootReason;

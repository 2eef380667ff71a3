//! W3C XML Schema 1.0: loaded and checked by `xsd-schema`, then lowered to the runtime's tables.

mod alphabet;
mod attributes;
mod complex;
mod documents;
mod identity;
mod lower;
pub mod pattern;
mod place;
pub mod set;
mod simple;

pub use checkxml_runtime::schema::xsd::Xsd;

pub(super) use self::simple::BUILTIN_LISTS;
use super::{Read, SchemaError, Source};

/// Makes one set of `sources`, in which a document's root element picks its declaration. What they
/// include or import comes from `read`, which is never given a URL.
pub fn load(sources: &[Source], read: Read<'_>) -> Result<Xsd, Vec<SchemaError>> {
    set::compile(sources, read, |set| lower::lower(set, sources)).map(Xsd::new)
}

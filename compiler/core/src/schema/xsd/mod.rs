//! W3C XML Schema 1.0: loaded and checked by `xsd-schema`, then lowered to the runtime's tables.

mod attributes;
mod complex;
mod documents;
mod identity;
mod lower;
pub mod pattern;
mod place;
pub mod set;
mod simple;

use std::path::{Path, PathBuf};

pub use checkxml_runtime_core::schema::xsd::Xsd;

pub(super) use self::simple::BUILTIN_LISTS;
use super::{Read, SchemaError, Source};
use crate::source::without_detours;

/// Gives the same path for every path of one file, with links followed.
pub type RealPath<'r> = &'r dyn Fn(&Path) -> PathBuf;

/// Makes one set of `sources`, in which a document's root element picks its declaration. What they
/// include or import comes from `read`, which is never given a URL.
pub fn load(sources: &[Source], read: Read<'_>) -> Result<Xsd, Vec<SchemaError>> {
    load_with_links(sources, read, &without_detours)
}

/// Like [`load`], where a file can have several paths. An included file is loaded once, and what it
/// includes is looked for beside its real path.
pub fn load_with_links(
    sources: &[Source],
    read: Read<'_>,
    real_path: RealPath<'_>,
) -> Result<Xsd, Vec<SchemaError>> {
    set::compile(sources, read, real_path, |set| lower::lower(set, sources)).map(Xsd::new)
}

//! Decides which file a DTD's external identifier names, and whether it may be read.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use foldhash::HashSet;

use super::{Catalog, ReadFile};
use crate::base::uri::{local_path, stays_below};
use crate::dtd::{ExternalId, ResolveError, Resolver, Resource};

/// Finds files on this machine, through a catalog first.
pub struct LocalFiles<'a> {
    catalog: &'a Catalog,
    read: ReadFile<'a>,
    /// The files that were given out, if it keeps to the catalog.
    vouched_for: Option<RefCell<HashSet<PathBuf>>>,
}

impl<'a> LocalFiles<'a> {
    /// Reads every file that is named. A URL that the catalog lacks is an error.
    pub fn all(catalog: &'a Catalog, read: ReadFile<'a>) -> Self {
        Self { catalog, read, vouched_for: None }
    }

    /// Reads the files of the catalog, and those that they name in or below their own folders.
    pub fn catalogued(catalog: &'a Catalog, read: ReadFile<'a>) -> Self {
        Self { catalog, read, vouched_for: Some(RefCell::default()) }
    }
}

impl Resolver for LocalFiles<'_> {
    fn resolve(&self, id: &ExternalId, base: &Path) -> Result<Option<Resource>, ResolveError> {
        let system = id.system.as_deref().unwrap_or_default();
        let path = match (self.catalog.locate(id), &self.vouched_for) {
            (Some(path), _) => path,
            // A document can redefine the parameter entities of a catalogued DTD, and so put any
            // name into it.
            (None, Some(files)) if !(files.borrow().contains(base) && stays_below(system)) => {
                return Ok(None);
            }
            (None, _) => {
                local_path(system, base).ok_or_else(|| ResolveError::NotLocal(system.to_owned()))?
            }
        };
        let bytes = (self.read)(&path).map_err(|it| ResolveError::Unreadable(path.clone(), it))?;
        if let Some(files) = &self.vouched_for {
            files.borrow_mut().insert(path.clone());
        }
        Ok(Some(Resource { path, bytes }))
    }
}

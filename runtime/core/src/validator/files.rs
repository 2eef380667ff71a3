//! The files that a document may make a validator open.

use std::path::Path;

use crate::catalog::{Catalog, LocalFiles, ReadFile};
use crate::host::Host;
use crate::options::{Options, OptionsError};

pub struct Files {
    catalog: Catalog,
    load_dtd: bool,
}

impl Files {
    /// Reads the catalogs that the options name.
    pub fn new(options: &Options, host: &dyn Host) -> Result<Self, OptionsError> {
        let catalog = Catalog::load(&options.catalogs, &|path: &Path| host.read_catalog(path));
        let catalog = catalog.map_err(|error| OptionsError(error.to_string()))?;
        Ok(Self { catalog, load_dtd: options.load_dtd })
    }

    /// For one document.
    pub fn resolver<'a>(&'a self, read: ReadFile<'a>) -> LocalFiles<'a> {
        match self.load_dtd {
            true => LocalFiles::all(&self.catalog, read),
            false => LocalFiles::catalogued(&self.catalog, read),
        }
    }
}

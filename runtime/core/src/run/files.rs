//! The files that a document may make a validator open: its DTD and entities, and those whose names
//! the rules work out from it.

use std::io;
use std::path::{Path, PathBuf};

use crate::base::uri::without_detours;
use crate::catalog::{Catalog, LocalFiles, ReadFile};
use crate::host::Host;
use crate::options::{Options, OptionsError};

pub struct Files {
    pub(super) catalog: Catalog,
    load_dtd: bool,
    /// The folders of `allow_read`, with their links followed.
    allowed: Vec<PathBuf>,
    /// Where relative paths start from.
    pub(super) folder: PathBuf,
}

/// Why a file is not opened.
pub(super) enum Denial {
    NoFolderIsAllowed,
    Outside,
    Absent(io::Error),
}

impl Files {
    /// Reads the catalogs that the options name, and finds the folders that they allow.
    pub fn new(options: &Options, host: &dyn Host) -> Result<Self, OptionsError> {
        let catalog = Catalog::load(&options.catalogs, &|path: &Path| host.read_catalog(path));
        let catalog = catalog.map_err(|error| OptionsError(error.to_string()))?;
        // The final `.` makes a plain file an error.
        let real = |folder: &PathBuf| {
            host.real_path(&folder.join(".")).map_err(|error| {
                let folder = folder.display();
                OptionsError(format!("cannot allow reading in {folder}: {error}. Name a folder"))
            })
        };
        let allowed = options.allow_read.iter().map(real).collect::<Result<_, _>>()?;
        let folder = host.real_path(Path::new(".")).unwrap_or_default();
        Ok(Self { catalog, load_dtd: options.load_dtd, allowed, folder })
    }

    /// For one document.
    pub fn resolver<'a>(&'a self, read: ReadFile<'a>) -> LocalFiles<'a> {
        match self.load_dtd {
            true => LocalFiles::all(&self.catalog, read),
            false => LocalFiles::catalogued(&self.catalog, read),
        }
    }

    pub(super) fn allows_any(&self) -> bool {
        !self.allowed.is_empty()
    }

    pub(super) fn absolute(&self, path: &Path) -> PathBuf {
        without_detours(&self.folder.join(path))
    }

    /// The absolute `path` with its links followed, if that lies in an allowed folder. The answer
    /// does not tell whether a file outside them exists.
    pub(super) fn admit(&self, path: &Path, host: &dyn Host) -> Result<PathBuf, Denial> {
        if !self.allows_any() {
            return Err(Denial::NoFolderIsAllowed);
        }
        let nearest = path.ancestors().find_map(|it| host.real_path(it).ok());
        match nearest.is_some_and(|real| self.allowed.iter().any(|it| real.starts_with(it))) {
            true => host.real_path(path).map_err(Denial::Absent),
            false => Err(Denial::Outside),
        }
    }
}

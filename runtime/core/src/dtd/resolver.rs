//! The only way from a DTD to a file.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::ExternalId;
use crate::base::content::marked;

pub trait Resolver {
    /// The file that `id` names in a declaration in the file `base`, or `None` if it is to stay
    /// unread.
    fn resolve(&self, id: &ExternalId, base: &Path) -> Result<Option<Resource>, ResolveError>;
}

pub struct Resource {
    /// For messages, and the base of the names in it.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

/// Leaves every file unread.
pub struct NoFiles;

impl Resolver for NoFiles {
    fn resolve(&self, _: &ExternalId, _: &Path) -> Result<Option<Resource>, ResolveError> {
        Ok(None)
    }
}

/// Why a file that a DTD names cannot be had. Its text has the marks of [`crate::base::content`].
#[derive(Debug)]
pub enum ResolveError {
    /// With the system identifier.
    NotLocal(String),
    Unreadable(PathBuf, io::Error),
}

impl fmt::Display for ResolveError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotLocal(system) => write!(
                out,
                "`{}` is not on this machine, and nothing is fetched from the network: \
                 save the file, and name it in a catalog given with --catalog",
                marked(system)
            ),
            Self::Unreadable(path, error) => write!(
                out,
                "cannot read `{}`: {error}; a name is relative to the file that declares it, \
                 unless --catalog gives its place",
                marked(&path.to_string_lossy())
            ),
        }
    }
}

impl std::error::Error for ResolveError {}

//! Puts a built validator where the user asked, whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use checkxml_runtime::cli::uninterrupted;
use tempfile::NamedTempFile;

use super::Error;

/// A place that was found fit for a validator.
pub struct Destination<'a> {
    given: &'a Path,
    /// With symbolic links followed.
    resolved: PathBuf,
}

/// Extensions of the files that a mistyped command must not replace with a binary.
const SOURCES: &[&str] = &["chk", "dtd", "rnc", "rng", "sch", "xml", "xsd"];

impl<'a> Destination<'a> {
    /// Refuses a bad path now, rather than after a minute of compiling.
    pub fn check(given: &'a Path) -> Result<Self, Error> {
        let resolved = given.canonicalize().unwrap_or_else(|_| given.to_owned());
        let destination = Self { given, resolved };
        let write_nothing = || tempfile::tempfile_in(destination.folder()).map(drop);
        let trial = destination.objection().map_or_else(write_nothing, Err);
        trial.map_err(|cause| destination.error(cause))?;
        Ok(destination)
    }

    pub fn install(&self, binary: &Path) -> Result<(), Error> {
        let copy = || {
            let mut draft = self.draft()?;
            io::copy(&mut File::open(binary)?, draft.as_file_mut())?;
            draft.as_file().sync_all()?;
            draft.into_temp_path().persist(&self.resolved).map_err(|failure| failure.error)
        };
        uninterrupted(copy).map_err(|cause| self.error(cause))
    }

    fn objection(&self) -> Option<io::Error> {
        let path = &self.resolved;
        let is_source = |ending| SOURCES.iter().any(|source| source.eq_ignore_ascii_case(ending));
        let ends_as_folder = self.given.to_string_lossy().ends_with(std::path::is_separator);
        let objection = match fs::metadata(path) {
            _ if ends_as_folder || path.file_name().is_none() || path.is_dir() => {
                "it names a folder; give the validator a file name"
            }
            Ok(found) if !found.is_file() => "it is not an ordinary file; choose another name",
            Ok(_) if path.extension().and_then(|ending| ending.to_str()).is_some_and(is_source) => {
                "that would replace rules, a schema or a document; choose another name"
            }
            Err(_) if !self.folder().is_dir() => "its folder does not exist; create that first",
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Some(error);
            }
            _ => return None,
        };
        Some(io::Error::other(objection))
    }

    fn folder(&self) -> &Path {
        let parent = self.resolved.parent().filter(|parent| !parent.as_os_str().is_empty());
        parent.unwrap_or(Path::new("."))
    }

    fn draft(&self) -> io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        // The umask narrows this, as it does for a linker's output.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o777));
        builder.prefix(".checkxml-").tempfile_in(self.folder())
    }

    fn error(&self, cause: io::Error) -> Error {
        Error::WritingValidator(self.given.to_owned(), cause)
    }
}

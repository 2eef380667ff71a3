//! The folder that all builds share. It holds one crate, which each build overwrites, so the
//! runtime is compiled once for each set of features, and the folder does not grow with use.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::PathBuf;

use super::folder::{self, Files};
use super::{Error, setting};

/// The cache, ours alone until this is dropped.
pub struct Cache {
    root: PathBuf,
    _lock: File,
}

impl Cache {
    /// Waits for any other build to finish.
    pub fn lock() -> Result<Self, Error> {
        let root = setting("CHECKXML_CACHE_DIR").map(PathBuf::from).or_else(usual_root);
        let root = root.ok_or(Error::NoCache)?;
        let open = || {
            fs::create_dir_all(&root)?;
            let lock = File::create(root.join("checkxml.lock"))?;
            match lock.try_lock() {
                Ok(()) => {}
                Err(TryLockError::Error(error)) => return Err(error),
                Err(TryLockError::WouldBlock) => {
                    drop(writeln!(io::stderr(), "Waiting for another checkxml build to finish"));
                    lock.lock()?;
                }
            }
            Ok(Self { root: std::path::absolute(&root)?, _lock: lock })
        };
        open().map_err(|error| Error::Cache(root.clone(), error))
    }

    /// Replaces the cached crate, and gives its folder.
    pub fn store(&self, files: &Files) -> Result<PathBuf, Error> {
        let source = self.root.join("checkxml-source");
        // A build that was killed may have left the folder half written.
        folder::write(files, &source)
            .or_else(|error| {
                fs::remove_dir_all(&source).map_err(|_| error)?;
                folder::write(files, &source)
            })
            .map_err(|error| Error::Cache(self.root.clone(), error))?;
        Ok(source)
    }

    pub fn target(&self) -> PathBuf {
        self.root.join("checkxml-target")
    }
}

fn usual_root() -> Option<PathBuf> {
    let absolute = |name| setting(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let caches = if cfg!(windows) {
        absolute("LOCALAPPDATA")
    } else if cfg!(target_os = "macos") {
        std::env::home_dir().map(|home| home.join("Library/Caches"))
    } else {
        absolute("XDG_CACHE_HOME").or_else(|| Some(std::env::home_dir()?.join(".cache")))
    };
    Some(caches?.join("checkxml"))
}

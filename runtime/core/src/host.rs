//! What the core asks of the program around it: the time, files and threads.

use std::any::Any;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::input::Limits;

/// The surroundings of a validator. One that gives only the time has no files and no threads.
pub trait Host: Send + Sync {
    /// The time since 1970 began in UTC, for `now()` and `today()`.
    fn unix_time(&self) -> Duration;

    /// The time since any fixed moment, for profiles and time limits. It never goes back.
    fn monotonic_time(&self) -> Duration;

    /// A catalog that the options name, or that another catalog does.
    fn read_catalog(&self, _path: &Path) -> io::Result<Vec<u8>> {
        Err(no_files())
    }

    /// The absolute path of a file or folder that exists, with all links followed.
    fn real_path(&self, _path: &Path) -> io::Result<PathBuf> {
        Err(no_files())
    }

    /// A file that a document names, and that the options allow it to.
    fn read_entity(&self, _path: &Path, _limits: &Limits) -> io::Result<Vec<u8>> {
        Err(no_files())
    }

    /// Runs `work` for each number below `tasks`, on up to `threads` threads, and gives the results
    /// to `take` in order. `None` as soon as `take` gives that.
    fn run_in_order(
        &self,
        tasks: usize,
        _threads: usize,
        work: &(dyn Fn(usize) -> TaskResult + Sync),
        take: &mut dyn FnMut(TaskResult) -> Option<()>,
    ) -> Option<()> {
        (0..tasks).map(work).try_for_each(take)
    }
}

/// What a task gives. A host only passes it on.
pub type TaskResult = Box<dyn Any + Send>;

fn no_files() -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, "files cannot be opened here")
}

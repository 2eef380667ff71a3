//! Gives the core this machine's clock, files and threads.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, Instant, SystemTime};
use std::{fs, io};

use checkxml_runtime_core::{Host, Limits, TaskResult};

use crate::{files, ordered};

/// The operating system as a validator's host.
pub struct System;

impl Host for System {
    fn unix_time(&self) -> Duration {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    fn monotonic_time(&self) -> Duration {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed()
    }

    fn read_catalog(&self, path: &Path) -> io::Result<Vec<u8>> {
        fs::read(path)
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(path)
    }

    fn read_entity(&self, path: &Path, limits: &Limits) -> io::Result<Vec<u8>> {
        // A pipe or a device could keep the validator waiting for ever.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        files::read(path, limits).map_err(io::Error::other)
    }

    fn run_in_order(
        &self,
        tasks: usize,
        threads: usize,
        work: &(dyn Fn(usize) -> TaskResult + Sync),
        take: &mut dyn FnMut(TaskResult) -> Option<()>,
    ) -> Option<()> {
        let take = |result| take(result).ok_or(io::ErrorKind::Interrupted.into());
        ordered::for_each(0..tasks, threads, work, take).ok()
    }
}

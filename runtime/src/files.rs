//! Reads a document's file, whole or a range at a time.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::Mutex;

use checkxml_runtime_core::Limits;
use checkxml_runtime_core::input::ReadError;
use checkxml_runtime_core::stream::ReadAt;

/// The bytes of a file. One that is known to be too large is not read at all.
pub fn read(path: &Path, limits: &Limits) -> Result<Vec<u8>, ReadError> {
    let file = File::open(path).map_err(|error| ReadError::unreadable(&error))?;
    let length = file.metadata().map_or(0, |metadata| metadata.len());
    limits.read_expecting(file, usize::try_from(length).unwrap_or(usize::MAX))
}

/// An open file that threads take turns to read.
pub(crate) struct SharedFile(Mutex<File>);

impl SharedFile {
    pub fn open(path: &Path) -> Option<Self> {
        File::open(path).ok().map(Mutex::new).map(Self)
    }
}

impl ReadAt for SharedFile {
    fn append(&self, range: Range<usize>, to: &mut Vec<u8>) -> Option<()> {
        let mut file = self.0.lock().ok()?;
        file.seek(SeekFrom::Start(range.start as u64)).ok()?;
        to.reserve(range.len());
        let read = (&mut *file).take(range.len() as u64).read_to_end(to).ok()?;
        (read == range.len()).then_some(())
    }
}

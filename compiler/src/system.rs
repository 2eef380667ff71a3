//! Gives the compiler's core this machine's files, clock and threads.

use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use checkxml_core::driver::Driver;
use checkxml_core::examples::Harness;
use checkxml_core::interpret::{self, Answer};
use checkxml_core::ir::Program;
use checkxml_core::source::without_detours;
use checkxml_runtime::{Options, System, Validator};
use checkxml_runtime_core::validator::AssemblyError;

/// A driver that reads rules from the disk.
pub fn driver() -> Driver<'static> {
    Driver {
        folder: env::current_dir().unwrap_or_default(),
        follow_links: |path| path.canonicalize().ok(),
        ..Driver::new(&|path| fs::read(path))
    }
}

/// A validator that interprets `program`.
pub fn validator(program: Program) -> Result<Validator, AssemblyError> {
    interpret::validator(program, Arc::new(System)).map(Validator::from)
}

/// The value of a query for `document`, which is the content of `file`.
pub fn query(
    program: &Program,
    document: &[u8],
    file: Option<&Path>,
    options: Options,
) -> Result<Answer, AssemblyError> {
    interpret::query(program, document, file, options, Arc::new(System))
}

/// What runs the examples of rules that `driver` has analysed.
pub fn harness<'r>(driver: &'r Driver<'r>) -> Harness<'r> {
    Harness {
        driver,
        host: Arc::new(System),
        validate_file: |core, path| Validator::from(core.clone()).validate_file(path),
    }
}

/// The same for every name of a file, links aside.
pub(crate) fn identity(path: &Path) -> PathBuf {
    without_detours(&path::absolute(path).unwrap_or_else(|_| path.to_owned()))
}

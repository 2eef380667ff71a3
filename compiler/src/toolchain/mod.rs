//! Turns generated Rust into a crate on disk, or through cargo into a validator.

mod cache;
mod cargo;
mod error;
mod executable;
mod folder;
mod lock;
mod module;
mod package;
mod runtime;

use std::path::Path;

use cache::Cache;
use cargo::Cargo;
use checkxml_core::codegen::Generated;
use checkxml_runtime::cli::uninterrupted;
pub use error::Error;
use error::shown;
use executable::Destination;
pub use module::emit_module;
use package::Package;

/// Compiles a validator and writes it to `output`, showing progress on standard error.
///
/// With `CHECKXML_DENY_WARNINGS=1`, a rustc warning in the generated code is an error.
pub fn build(generated: &Generated, output: &Path) -> Result<(), Error> {
    let destination = Destination::check(output)?;
    let cargo = Cargo::find()?;
    let mut package = Package::new(generated, cargo::PACKAGE)?;
    package.isolate();
    let stamps = package.stamp();
    // The next build overwrites the binary, so the cache stays locked until it is copied out.
    let cache = Cache::lock()?;
    let source = cache.store(&package.files)?;
    let binary = cargo.build(&source, &cache.target(), &stamps, &shown(output))?;
    destination.install(&binary)
}

/// Writes a crate with a library and a binary, both named after `dir`.
pub fn emit_crate(generated: &Generated, dir: &Path) -> Result<(), Error> {
    // `.` and `..` have a name only once resolved.
    let resolved = dir.canonicalize().ok();
    let name = dir.file_name().or_else(|| resolved.as_deref()?.file_name()).unwrap_or_default();
    let package = Package::new(generated, &package::name_after(&name.to_string_lossy()))?;
    uninterrupted(|| folder::write(&package.files, dir))
        .map_err(|error| Error::WritingCrate(dir.to_owned(), error))
}

/// The value of an environment variable, unless it is empty.
fn setting(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

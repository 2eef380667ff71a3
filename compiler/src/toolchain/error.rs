//! Why a validator could not be built or written, and what the user can do about it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use checkxml_runtime_core::base::escape::terminal;

use super::runtime;

#[derive(Debug)]
pub enum Error {
    /// The runtime's manifests or the lock file, as this program embeds them, are unusable.
    Installation,
    GeneratedTwice(String),
    UnknownProfile(OsString),
    NoCargo,
    CargoDoesNotRun(io::Error),
    /// What rustc said of generated code, when warnings are denied.
    Warnings(String),
    Compiling {
        errors: String,
        log: String,
    },
    NoCache,
    Cache(PathBuf, io::Error),
    WritingValidator(PathBuf, io::Error),
    WritingCrate(PathBuf, io::Error),
    WritingModule(PathBuf, io::Error),
    NotInBuildScript,
    NoRuntime,
    /// All the features that the rules need.
    LacksFeatures(Vec<&'static str>),
}

const NEEDS_RUST: &str = concat!(
    "Building a validator needs Rust ",
    env!("CARGO_PKG_RUST_VERSION"),
    " or later, from https://rustup.rs, and a C compiler.\n",
    "`checkxml check RULES DOCUMENT` gives the same answers and works without them."
);

const OUR_FAULT: &str = "This is a fault in checkxml, not in your rules; please report it.\n\
                         `checkxml check RULES DOCUMENT` validates without compiling.";

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runtime = runtime::NAME;
        match self {
            Self::Installation => write!(
                out,
                "this checkxml was built with an incomplete Cargo.lock or manifest; install it again"
            ),
            Self::GeneratedTwice(path) => {
                write!(out, "a fault in checkxml: it generated the file {path:?} twice")
            }
            Self::UnknownProfile(name) => {
                write!(out, "CHECKXML_BUILD_PROFILE is {name:?}; set it to release or dev")
            }
            Self::NoCargo => {
                write!(out, "cannot find cargo, Rust's build tool, on the PATH.\n{NEEDS_RUST}")
            }
            Self::CargoDoesNotRun(error) => write!(out, "cannot run cargo: {error}.\n{NEEDS_RUST}"),
            Self::Warnings(warnings) => write!(
                out,
                "a fault in checkxml: rustc warns about the generated code\n{}",
                warnings.trim_end()
            ),
            Self::Compiling { errors, log } => {
                let help = if errors.contains("--> src") { OUR_FAULT } else { NEEDS_RUST };
                write!(out, "cargo could not build the validator:\n{errors}{log}\n{help}")
            }
            Self::NoCache => write!(
                out,
                "cannot find your cache folder; set CHECKXML_CACHE_DIR to a folder to build in"
            ),
            Self::Cache(root, error) => write!(
                out,
                "cannot use the build cache {}: {error}; set CHECKXML_CACHE_DIR to a folder that \
                 you can write to",
                shown(root)
            ),
            Self::WritingValidator(path, error) => {
                write!(out, "cannot write the validator to {}: {error}", shown(path))
            }
            Self::WritingCrate(path, error) => {
                write!(out, "cannot write the crate to {}: {error}", shown(path))
            }
            Self::WritingModule(path, error) => {
                write!(out, "cannot write to {}: {error}", shown(path))
            }
            Self::NotInBuildScript => {
                write!(out, "OUT_DIR is not set: call `checkxml::generate` from a build.rs")
            }
            Self::NoRuntime => write!(out, "add `{runtime}` to the [dependencies] in Cargo.toml"),
            Self::LacksFeatures(needed) => {
                write!(out, "these rules need `features = {needed:?}` on `{runtime}` in Cargo.toml")
            }
        }
    }
}

impl std::error::Error for Error {}

/// A path as it is safe to print.
pub(super) fn shown(path: &Path) -> String {
    terminal(&path.to_string_lossy())
}

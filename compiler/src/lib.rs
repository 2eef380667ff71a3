//! Checks XML documents against readable rules.
//!
//! [`compile_file`] and [`compile`] make a [`Validator`] at run time. [`generate`] writes one as
//! Rust, from a build script.
//!
//! ```
//! let validator = checkxml::compile("CHECK sum(#/bill/item#) == #/bill/@total#")?;
//! let report = validator.validate(br#"<bill total="0.3"><item>0.1</item><item>0.2</item></bill>"#);
//! assert!(report.is_valid());
//!
//! let report = validator.validate(br#"<bill total="0.4"><item>0.1</item></bill>"#);
//! assert_eq!(report.findings[0].kind, checkxml::Kind::Check);
//! # Ok::<(), checkxml::CompileError>(())
//! ```
//!
//! The items on this page are the whole of the stable API.

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod system;
#[doc(hidden)]
pub mod toolchain;

mod api;
mod lsp;

pub use api::{CompileError, compile, compile_file, generate};
pub use checkxml_runtime::{
    Engine, Finding, Kind, Limits, Options, OptionsError, Report, Severity, Validator,
};

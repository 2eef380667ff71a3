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
pub mod analysis;
#[doc(hidden)]
pub mod catalogue;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod codegen;
#[doc(hidden)]
pub mod convert;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod driver;
#[doc(hidden)]
pub mod dtd;
#[doc(hidden)]
pub mod examples;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod hir;
#[doc(hidden)]
pub mod ids;
#[doc(hidden)]
pub mod import;
#[doc(hidden)]
pub mod interpret;
#[doc(hidden)]
pub mod ir;
#[doc(hidden)]
pub mod lint;
#[doc(hidden)]
pub mod metric;
#[doc(hidden)]
pub mod review;
#[doc(hidden)]
pub mod schema;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod structure;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod toolchain;
#[doc(hidden)]
pub mod types;

mod api;
mod html;
mod libraries;
mod lower;
mod lsp;
mod operators;

pub use api::{CompileError, compile, compile_file, generate};
pub use checkxml_runtime::{
    Engine, Finding, Kind, Limits, Options, OptionsError, Report, Severity, Validator,
};

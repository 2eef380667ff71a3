//! All that a validator made by [checkxml](../checkxml/index.html) links.
//!
//! The items at this level are the stable API. The hidden modules serve generated code and the
//! compiler of exactly this version, and may change with any release.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod files;
mod ordered;
#[doc(hidden)]
pub mod prelude;
mod system;
mod validator;

#[doc(hidden)]
pub use checkxml_runtime_core::schema;
#[doc(inline)]
pub use checkxml_runtime_core::{
    Engine, Finding, Kind, Limits, Options, OptionsError, Report, Severity,
};
#[doc(hidden)]
pub use system::System;
pub use validator::Validator;

//! All that a validator made by [checkxml](../checkxml/index.html) links.
//!
//! The items at this level are the stable API. The hidden modules serve generated code and the
//! compiler of exactly this version, and may change with any release.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod files;
mod former_paths;
mod ordered;
#[doc(hidden)]
pub mod prelude;
mod system;
mod validator;

#[cfg(feature = "ids")]
#[doc(hidden)]
pub use checkxml_runtime_core::ids;
#[doc(inline)]
pub use checkxml_runtime_core::{
    Engine, Finding, Kind, Limits, Options, OptionsError, Report, Severity,
};
#[doc(hidden)]
pub use checkxml_runtime_core::{Parts, base, catalog, input, outline, schema, value, xpath};
#[doc(hidden)]
pub use former_paths::*;
#[doc(hidden)]
pub use system::System;
pub use validator::Validator;

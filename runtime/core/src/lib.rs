//! The part of checkxml's runtime that only computes: it reads bytes into a tree, validates that,
//! and writes reports. It opens no file, starts no thread and reads no clock, but asks a [`Host`].
//!
//! Use it through `checkxml-runtime`, which has the stable API. This crate serves generated code
//! and the compiler of exactly this version, and may change with any release.

// A build with every feature is the one that tells whether an item is used.
#![cfg_attr(
    not(all(
        feature = "dtd-analysis",
        feature = "dtd-validation",
        feature = "ids",
        feature = "regex",
        feature = "relax-ng",
        feature = "sxd",
        feature = "xpath3"
    )),
    allow(dead_code, unused_imports)
)]

// The layers, from the bottom up. A module imports only those that stand before it.
pub mod base;

pub mod input;

pub mod dtd;

pub mod document;

pub mod catalog;

#[cfg(feature = "regex")]
pub mod pattern;

pub mod value;

pub mod schema;

#[cfg(feature = "ids")]
pub mod ids;

mod host;
mod options;
pub mod outline;
pub mod survey;

pub mod run;

pub mod library;

pub mod xpath;

pub mod report;

pub mod stream;

pub mod validator;

pub use base::{Kind, Severity};
pub use host::{Host, TaskResult};
pub use input::Limits;
pub use options::{Engine, Options, OptionsError};
pub use report::{Finding, Report};
pub use validator::{Parts, Validator};

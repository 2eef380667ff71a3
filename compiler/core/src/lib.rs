//! The part of the checkxml compiler that only computes. It opens no file and starts no thread: a
//! [`driver::Driver`] is told how to read files, and runs the stages.
//!
//! Use it through `checkxml`, which has the stable API. This crate may change with any release.

// The layers, from the bottom up. A module imports only those that stand before it.
pub mod libraries;
mod operators;
pub mod source;
pub mod types;

pub mod catalogue;
pub mod diagnostic;
pub mod files;
mod html;
pub mod locator;

pub mod hir;
pub mod schema;
pub mod syntax;

pub mod analysis;
pub mod ir;
pub mod structure;

pub mod codegen;
pub mod import;
pub mod interpret;
pub mod lint;
mod lower;

pub mod driver;

pub mod examples;

pub mod convert;
pub mod dtd;
pub mod ids;
pub mod metric;
pub mod review;

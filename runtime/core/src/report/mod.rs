//! What validating one document gives, and the formats that it is written in.

mod assembly;
mod doubts;
mod finding;
pub mod format;
mod html;
mod json;
mod junit;
pub mod recognition;
mod sarif;
mod subject;
pub mod summary;
mod svrl;
mod text;

pub use doubts::{Doubt, Doubts};
pub use finding::{Finding, Report, Tally};

//! What every layer uses: XML's characters, the wording and escaping of messages, and the stack.

pub mod characters;
pub mod content;
pub mod escape;
mod kind;
pub mod nearest;
mod numerals;
pub mod stack;
pub mod tables;
pub mod uri;

pub use kind::{Kind, Severity};
pub use numerals::{counted, grouped};

//! What the language's operators and built-in functions mean. Generated code and the interpreter
//! both call these; the compiler's catalogue gives each its name, signature and wording.

pub mod angles;
pub mod arithmetic;
pub mod chunks;
pub mod comparison;
pub mod dates;
#[cfg(feature = "dtd-analysis")]
pub mod dtd;
#[cfg(feature = "ids")]
pub mod ids;
pub mod lists;
#[cfg(feature = "regex")]
pub mod patterns;
pub mod texts;

pub use crate::value::{details, members as membership};

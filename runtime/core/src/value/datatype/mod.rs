//! XSD's built-in datatypes, which XPath 2.0 and all three schema languages share.

mod builtin;
mod calendar;
pub(crate) mod lexical;
mod value;

pub use builtin::{Builtin, WhiteSpace};
pub use calendar::Duration;
pub(crate) use calendar::Fields;
pub(crate) use value::Value;

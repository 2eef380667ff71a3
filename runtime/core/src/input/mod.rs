//! From bytes to text, before any markup is parsed: encodings, limits, lines, and the errors of
//! reading. Documents and DTDs both start here.

mod encoding;
mod error;
pub(crate) mod foreign;
mod limits;
mod lines;

pub use encoding::{decode, decode_as};
pub use error::ReadError;
pub(crate) use error::{ParseError, shown};
pub use limits::Limits;
pub(crate) use limits::too_much_expansion;
pub use lines::{Excerpt, Lines, Places};

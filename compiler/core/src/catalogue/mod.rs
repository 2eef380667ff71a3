//! Every built-in function, declared once: its name, its type, its effects, its English wording,
//! and the function of the runtime that both back ends call for it.

mod function;
mod functions;
mod operation;
mod operators;
mod private;
mod xpath1;
mod xpath2;

pub use function::{Focus, Form, Function, Known, Takes, Unit, Yields};
use operation::operation;
pub use operation::{NodeUse, Operation, Signature};
pub use operators::*;
pub use private::private_functions;
pub use xpath2::CONCATENATION;

/// The functions of the rules.
pub fn functions() -> &'static [Function] {
    functions::FUNCTIONS
}

/// The functions of paths.
pub fn path_functions() -> impl Iterator<Item = &'static Function> + Clone {
    xpath1::FUNCTIONS.iter().chain(xpath2::FUNCTIONS)
}

/// The functions of paths that XPath 1.0 has.
pub fn xpath1_functions() -> &'static [Function] {
    xpath1::FUNCTIONS
}

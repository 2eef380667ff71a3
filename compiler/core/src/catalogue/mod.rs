//! Every built-in function, declared once: its name, its type, its effects, its English wording,
//! and the function of the runtime that both back ends call for it.

mod exslt;
mod formats;
mod function;
mod functions;
mod operation;
mod operators;
mod private;
mod trees;
mod xpath1;
mod xpath2;
mod xpath3;

pub use function::{Focus, Form, Function, Known, Takes, Unit, Yields};
use operation::operation;
pub use operation::{NodeUse, Operation, Signature, Trees};
pub use operators::*;
pub use private::{NO_DOCUMENT, NO_FOCUS, TYPED_VALUES, private_functions};
pub use trees::MISSING_FILE;
pub use xpath2::CONCATENATION;
pub use xpath3::{ARRAY, ARRAY_OF_ITEMS, DYNAMIC_CALL, LOOKUP, LOOKUP_ALL, MAP};

/// The prefixes that a path can use for functions and types without declaring them. A function
/// outside the namespace of `fn` has one of them in its name here.
pub const PREFIXES: [(&str, &str); 11] = [
    ("fn", "http://www.w3.org/2005/xpath-functions"),
    ("xs", "http://www.w3.org/2001/XMLSchema"),
    ("map", "http://www.w3.org/2005/xpath-functions/map"),
    ("array", "http://www.w3.org/2005/xpath-functions/array"),
    ("math", "http://www.w3.org/2005/xpath-functions/math"),
    ("exsl", "http://exslt.org/common"),
    ("set", "http://exslt.org/sets"),
    ("str", "http://exslt.org/strings"),
    ("regexp", "http://exslt.org/regular-expressions"),
    ("exmath", "http://exslt.org/math"),
    ("date", "http://exslt.org/dates-and-times"),
];

/// The namespace of one of [`PREFIXES`].
pub fn usual_namespace(prefix: &str) -> Option<&'static str> {
    PREFIXES.iter().find(|it| it.0 == prefix).map(|it| it.1)
}

/// The functions of the rules.
pub fn functions() -> &'static [Function] {
    functions::FUNCTIONS
}

/// The functions of paths.
pub fn path_functions() -> impl Iterator<Item = &'static Function> + Clone {
    [
        xpath1::FUNCTIONS,
        xpath2::FUNCTIONS,
        xpath3::FUNCTIONS,
        trees::FUNCTIONS,
        formats::FUNCTIONS,
        exslt::FUNCTIONS,
    ]
    .into_iter()
    .flatten()
}

/// The functions of paths that XPath 1.0 has.
pub fn xpath1_functions() -> &'static [Function] {
    xpath1::FUNCTIONS
}

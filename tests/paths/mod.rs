//! XPath, against public suites and against the second engine.

mod engines;
mod jaxen;
mod qt3;
mod types;

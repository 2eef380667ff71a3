//! A document, from text to a tree whose names are numbers.

mod axis;
pub mod language;
mod names;
mod node;
mod partial;
mod position;
mod read;
mod tree;
pub mod write;

pub use axis::{Axis, Test};
pub use names::{Name, NameTable};
pub use node::{Node, NodeKind, NodeRef};
pub use partial::{Layout, Partial};
pub use position::{Notation, Paths};
pub use read::{Origin, Reader, parse};
pub use tree::{Top, Tree};

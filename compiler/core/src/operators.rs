//! The operators that the syntax tree and the typed tree have in common.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// The ways in which a path binds a variable of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    For,
    Let,
    Some,
    Every,
}

/// `is`, `<<` and `>>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeRelation {
    Same,
    Before,
    After,
}

//! Turns a DTD into other notations: its XML model, a W3C XML Schema, or SQL tables.

mod markup;
pub mod model;
pub mod sql;
pub mod xsd;

/// The first few of `names`, for a note that may concern hundreds.
fn some_of(names: &[impl AsRef<str>]) -> String {
    const MOST: usize = 5;
    let shown: Vec<_> = names.iter().take(MOST).map(|it| format!("`{}`", it.as_ref())).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

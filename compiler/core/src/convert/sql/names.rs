//! Names for tables, indexes and columns that both SQLite and PostgreSQL take, and tell apart.

use std::collections::{HashMap, HashSet};

/// PostgreSQL cuts longer names short.
const MOST_BYTES: usize = 63;

/// The names that are taken in one scope. SQLite ignores case, even within quotes.
#[derive(Default)]
pub struct Names {
    taken: HashSet<String>,
    /// For the start of a name, the last number that was put after it.
    numbers: HashMap<String, usize>,
}

impl Names {
    /// Without the columns that PostgreSQL gives every table.
    pub fn of_columns() -> Self {
        let taken = ["tableoid", "xmin", "xmax", "cmin", "cmax", "ctid"].map(str::to_owned);
        Self { taken: taken.into(), ..Self::default() }
    }

    /// For a table or an index. Each database keeps a prefix for its own.
    pub fn relation(&mut self, wanted: &str) -> String {
        let lower = wanted.to_lowercase();
        let is_reserved = lower.starts_with("sqlite_") || lower.starts_with("pg_");
        self.take(&format!("{}{wanted}", if is_reserved { "_" } else { "" }))
    }

    /// `wanted` in quotes, cut short and numbered if need be.
    pub fn take(&mut self, wanted: &str) -> String {
        let cut = |room: usize| &wanted[..wanted.floor_char_boundary(room)];
        let mut name = cut(MOST_BYTES).to_owned();
        let number = self.numbers.entry(name.to_lowercase()).or_insert(1);
        while !self.taken.insert(name.to_lowercase()) {
            *number += 1;
            let suffix = format!("_{number}");
            name = format!("{}{suffix}", cut(MOST_BYTES - suffix.len()));
        }
        // An XML name holds no quotation mark.
        format!("\"{name}\"")
    }
}

pub fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// The condition that `column` is one of `values`.
pub fn one_of(column: &str, values: impl IntoIterator<Item: AsRef<str>>) -> String {
    let values: Vec<_> = values.into_iter().map(|it| literal(it.as_ref())).collect();
    format!("{column} IN ({})", values.join(", "))
}

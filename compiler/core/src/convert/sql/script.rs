//! Tables, and the statements that create them in both SQLite and PostgreSQL.

use petgraph::graph::DiGraph;
use petgraph::visit::DfsPostOrder;

use super::names::Names;

/// Every name here is already in quotes.
pub struct Table {
    pub name: String,
    pub remark: String,
    pub columns: Vec<Column>,
    /// The first so many columns are the primary key.
    pub key_columns: usize,
    /// A condition on several foreign keys.
    pub across: Option<String>,
    names: Names,
}

#[derive(Default)]
pub struct Column {
    pub name: String,
    pub kind: &'static str,
    pub is_required: bool,
    pub is_unique: bool,
    pub default: Option<String>,
    /// The number of the table whose key it holds.
    pub target: Option<usize>,
    /// They may speak of earlier columns too.
    pub checks: Vec<String>,
}

impl Table {
    pub fn new(name: String, remark: String) -> Self {
        let (columns, names) = (Vec::new(), Names::of_columns());
        Self { name, remark, columns, key_columns: 1, across: None, names }
    }

    /// Adds an optional column.
    pub fn add(&mut self, name: &str, kind: &'static str) -> &mut Column {
        let name = self.names.take(name);
        self.columns.push_mut(Column { name, kind, ..Column::default() })
    }
}

/// Each table comes after those that it refers to. Where they form a cycle, a column is added
/// afterwards: PostgreSQL takes no reference to a later table, and SQLite no later constraint.
pub fn script(tables: &[Table], relations: &mut Names) -> String {
    let (mut out, mut additions) = (String::new(), String::new());
    let mut exists = vec![false; tables.len()];
    for number in order(tables) {
        let Table { name, remark, columns, key_columns, across, .. } = &tables[number];
        exists[number] = true;
        let is_ready = |column: &&Column| column.target.is_none_or(|target| exists[target]);
        let (ready, late): (Vec<_>, Vec<_>) = columns.iter().partition(is_ready);
        // PostgreSQL's own name for an index could be that of a later table.
        let mut index =
            |end: &str| relations.relation(&format!("{}_{end}", name.trim_matches('"')));
        let unique = |column: &Column| format!("{}_key", column.name.trim_matches(['"', '_']));

        let mut lines: Vec<String> = ready.iter().map(|it| definition(it, tables, false)).collect();
        let key: Vec<&str> = columns[..*key_columns].iter().map(|it| it.name.as_str()).collect();
        lines.push(format!("CONSTRAINT {} PRIMARY KEY ({})", index("pkey"), key.join(", ")));
        for column in ready.iter().filter(|it| it.is_unique) {
            lines.push(format!("CONSTRAINT {} UNIQUE ({})", index(&unique(column)), column.name));
        }
        let mut across = across.as_ref().map(|condition| format!("CHECK ({condition})"));
        for (column, left) in late.iter().zip((0..late.len()).rev()) {
            let last = across.take_if(|_| left == 0).map(|check| format!(" {check}"));
            let definition = definition(column, tables, true) + &last.unwrap_or_default();
            additions += &format!("ALTER TABLE {name} ADD COLUMN {definition};\n");
            if column.is_unique {
                let (index, column) = (index(&unique(column)), &column.name);
                additions += &format!("CREATE UNIQUE INDEX {index} ON {name} ({column});\n");
            }
        }
        lines.extend(across);
        out += &format!("\n-- {remark}\nCREATE TABLE {name} (\n  {}\n);\n", lines.join(",\n  "));
    }
    if !additions.is_empty() {
        out += &format!("\n-- The foreign keys that close a cycle.\n{additions}");
    }
    out
}

fn definition(column: &Column, tables: &[Table], is_late: bool) -> String {
    let mut words = vec![column.name.clone(), column.kind.to_owned()];
    match (column.is_required, is_late) {
        (true, false) => words.push("NOT NULL".to_owned()),
        // SQLite adds a NOT NULL column only with a default.
        (true, true) => words.push(format!("CHECK ({} IS NOT NULL)", column.name)),
        (false, _) => {}
    }
    words.extend(column.default.iter().map(|value| format!("DEFAULT {value}")));
    if let Some(Table { name, columns, .. }) = column.target.map(|target| &tables[target]) {
        // Rows can then be inserted in any order within a transaction.
        words
            .push(format!("REFERENCES {name} ({}) DEFERRABLE INITIALLY DEFERRED", columns[0].name));
    }
    words.extend(column.checks.iter().map(|condition| format!("CHECK ({condition})")));
    words.join(" ")
}

fn order(tables: &[Table]) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = tables.iter().map(|_| graph.add_node(())).collect();
    for (node, table) in nodes.iter().zip(tables) {
        let targets = table.columns.iter().filter_map(|column| column.target);
        graph.extend_with_edges(targets.map(|target| (*node, nodes[target])));
    }
    let (mut search, mut order) = (DfsPostOrder::empty(&graph), Vec::new());
    for node in nodes {
        search.move_to(node);
        order.extend(std::iter::from_fn(|| search.next(&graph)).map(|node| node.index()));
    }
    order
}

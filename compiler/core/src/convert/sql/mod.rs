//! Writes a DTD as SQL tables, by the shared inlining of Shanmugasundaram and others (1999).

mod inlining;
mod names;
mod script;

use std::collections::HashMap;

use checkxml_runtime_core::dtd::{Attribute, AttributeDefault, AttributeType, Content, Dtd};

use self::inlining::{Inlining, MOST_DATA_COLUMNS};
use self::names::{Names, literal, one_of};
use self::script::{Column, Table};

/// Past this many parents, a column for each would make thousands of foreign keys.
const MOST_PARENT_COLUMNS: usize = 16;

const HEADING: &str = "\
-- Tables for SQLite and PostgreSQL, made from a DTD by shared inlining.
-- SQLite checks foreign keys only after PRAGMA foreign_keys = ON.
";

pub fn convert(dtd: &Dtd, root: &str) -> String {
    let inlining = Inlining::new(dtd, root);
    let mut relations = Names::default();
    let table = |members: &Vec<usize>| {
        let names: Vec<&str> = members.iter().map(|it| &*inlining.elements[*it].name).collect();
        let remark = match &names[1..] {
            [] => format!("The element {}.", names[0]),
            inlined => format!("The element {}, with {}.", names[0], inlined.join(", ")),
        };
        let mut table = Table::new(relations.relation(names[0]), remark);
        table.add("_id", "BIGINT").is_required = true;
        table
    };
    let tables = inlining.tables.iter().map(table).collect();
    let mut design = Design { dtd, inlining: &inlining, relations, tables, ids: None, rows: None };
    for (table, members) in inlining.tables.iter().enumerate() {
        design.link_to_parents(table, members[0], inlining.elements[members[0]].name == root);
        design.fill(table, members);
    }
    HEADING.to_owned() + &script::script(&design.tables, &mut design.relations)
}

struct Design<'d> {
    dtd: &'d Dtd,
    inlining: &'d Inlining<'d>,
    relations: Names,
    /// Those of the inlining come first.
    tables: Vec<Table>,
    /// The tables `_ids` and `_rows`, once they are needed.
    ids: Option<usize>,
    rows: Option<usize>,
}

/// The column that is NULL just when an inlined element is absent. `None` if it never is.
type Witness = Option<String>;

impl Design<'_> {
    fn link_to_parents(&mut self, table: usize, element: usize, is_root: bool) {
        let Inlining { elements, parents, hosts, .. } = self.inlining;
        let parents = &parents[element];
        if parents.is_empty() {
            return;
        }
        if parents.len() > MOST_PARENT_COLUMNS {
            let rows = self.rows();
            parents
                .iter()
                .for_each(|(it, _)| self.tables[hosts[*it]].columns[0].target = Some(rows));
            let link = self.tables[table].add("_parent", "BIGINT");
            (link.target, link.is_required) = (Some(rows), !is_root);
            let code = self.tables[table].add("_parent_element", "TEXT");
            code.is_required = !is_root;
            code.checks.push(one_of(&code.name, parents.iter().map(|(it, _)| &elements[*it].name)));
        } else {
            let mut terms = Vec::new();
            for (parent, count) in parents {
                let name = format!("_parent_{}", elements[*parent].name);
                let link = self.tables[table].add(&name, "BIGINT");
                link.target = Some(hosts[*parent]);
                link.is_required = parents.len() == 1 && !is_root;
                link.is_unique = !count.repeats;
                terms.push(format!("CAST({} IS NOT NULL AS INTEGER)", link.name));
            }
            let total = if is_root { "<= 1" } else { "= 1" };
            self.tables[table].across =
                (terms.len() > 1).then(|| format!("{} {total}", terms.join(" + ")));
        }
        self.tables[table].add("_position", "INTEGER").is_required = !is_root;
        if parents.iter().any(|(parent, _)| holds_text(&elements[*parent].content)) {
            self.tables[table].add("_tail", "TEXT");
        }
    }

    /// Adds the text and the attributes of `members`.
    fn fill(&mut self, table: usize, members: &[usize]) {
        let mut witnesses = HashMap::<usize, Witness>::new();
        for member in members {
            let element = self.inlining.elements[*member];
            let has_text = holds_text(&element.content);
            let (mut witness, mut prefix) = (None, String::new());
            if *member != members[0] {
                let (parent, count) = self.inlining.parents[*member][0];
                (witness, prefix) = (witnesses[&parent].clone(), format!("{}_", element.name));
                if has_text || !count.is_required {
                    let kind = if has_text { "TEXT" } else { "BOOLEAN" };
                    let column = self.tables[table].add(&element.name, kind);
                    column.checks.extend((!has_text).then(|| column.name.clone()));
                    tie(column, count.is_required, &witness);
                    if !count.is_required {
                        witness = Some(column.name.clone());
                    }
                }
            } else if has_text {
                self.tables[table].add("_text", "TEXT").is_required = true;
            }
            let mut holder = table;
            for (number, (attribute, _)) in (1..).zip(self.dtd.attributes(&element.name)) {
                if number % MOST_DATA_COLUMNS == 0 {
                    let remark = format!("More attributes of {}.", element.name);
                    holder = self.dependant(&format!("{}_more", element.name), remark, table);
                }
                let name = format!("{prefix}{}", attribute.name);
                match attribute.kind {
                    AttributeType::Idrefs => self.references(&element.name, attribute, table),
                    _ => self.attribute(&name, attribute, holder, &witness),
                }
            }
            witnesses.insert(*member, witness);
        }
    }

    fn attribute(&mut self, name: &str, attribute: &Attribute, table: usize, witness: &Witness) {
        let Attribute { kind, default, .. } = attribute;
        let target = matches!(kind, AttributeType::Id | AttributeType::Idref).then(|| self.ids());
        let column = self.tables[table].add(name, "TEXT");
        (column.target, column.is_unique) = (target, *kind == AttributeType::Id);
        match (kind, default) {
            (_, AttributeDefault::Fixed(value)) => {
                column.checks.push(format!("{} = {}", column.name, literal(value)));
            }
            (AttributeType::Enumeration(values) | AttributeType::Notation(values), _) => {
                column.checks.push(one_of(&column.name, values));
            }
            _ => {}
        }
        // A default would also go to the rows in which the element is absent.
        column.default = default.value().filter(|_| witness.is_none()).map(literal);
        tie(column, *default != AttributeDefault::Implied, witness);
    }

    /// An IDREFS attribute is a table, so that each reference is a foreign key.
    fn references(&mut self, element: &str, Attribute { name, .. }: &Attribute, owner: usize) {
        let (ids, remark) = (self.ids(), format!("The references in {element}/@{name}."));
        let table = self.dependant(&format!("{element}_{name}"), remark, owner);
        let table = &mut self.tables[table];
        table.key_columns = 2;
        table.add("_position", "INTEGER").is_required = true;
        let value = table.add(name, "TEXT");
        (value.is_required, value.target) = (true, Some(ids));
    }

    /// Adds a table whose rows belong to those of `owner`.
    fn dependant(&mut self, name: &str, remark: String, owner: usize) -> usize {
        let table = self.keyed(name, remark, ("_id", "BIGINT"));
        self.tables[table].columns[0].target = Some(owner);
        table
    }

    /// A DTD does not say at which element a reference points, so all IDs meet in one table.
    fn ids(&mut self) -> usize {
        let remark = "Every ID in the document.".to_owned();
        let table = self.ids.unwrap_or_else(|| self.keyed("_ids", remark, ("id", "TEXT")));
        *self.ids.insert(table)
    }

    fn rows(&mut self) -> usize {
        let remark = "The key of every row that can be a _parent.".to_owned();
        let table = self.rows.unwrap_or_else(|| self.keyed("_rows", remark, ("_id", "BIGINT")));
        *self.rows.insert(table)
    }

    fn keyed(&mut self, name: &str, remark: String, (key, kind): (&str, &'static str)) -> usize {
        let mut table = Table::new(self.relations.relation(name), remark);
        table.add(key, kind).is_required = true;
        self.tables.push(table);
        self.tables.len() - 1
    }
}

/// Allows a value in `column` only where its element is present, and demands it if `is_required`.
fn tie(column: &mut Column, is_required: bool, witness: &Witness) {
    let name = &column.name;
    match witness {
        None => column.is_required = is_required,
        Some(it) if is_required => column.checks.push(format!("({name} IS NULL) = ({it} IS NULL)")),
        Some(it) => column.checks.push(format!("{name} IS NULL OR {it} IS NOT NULL")),
    }
}

fn holds_text(content: &Content) -> bool {
    matches!(content, Content::Any | Content::Mixed { .. })
}

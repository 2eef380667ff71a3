//! The schemas in English: what must appear, how often, in which order, and within which limits.

mod declarations;
mod plan;
mod values;
mod wording;

use std::collections::HashSet;

use checkxml_runtime_core::base::stack::with_big_stack;

use self::declarations::Declarations;
use super::{Entry, Mark, Phrase};
use crate::ir::Program;
use crate::structure::Structure;

/// For each schema: its root, then the parts that the rules name, then the others. Each is told
/// once. Entries that only introduce others have no name.
pub fn entries(program: &Program) -> Vec<Entry> {
    let outline = &program.outline;
    let local = |name: &(String, String)| name.1.clone();
    let roots = outline.expectation.roots.iter().filter_map(|it| outline.names.get(*it as usize));
    let roots: Vec<&(String, String)> = roots.collect();
    let named: HashSet<String> = outline.names.iter().map(local).collect();
    let mut headings = HashSet::new();
    with_big_stack(|| {
        let each = program.schemas.iter().flat_map(|schema| {
            let structure = Structure::of(schema);
            let declarations = Declarations::new(&structure);
            let plan = plan::Plan::new(&declarations, &roots, &named, &mut headings);
            wording::entries(&declarations, &plan)
        });
        each.collect()
    })
}

fn term(name: &str) -> Phrase {
    Phrase::marked(Mark::Term, name)
}

fn code(text: &str) -> Phrase {
    Phrase::marked(Mark::Code, text)
}

fn quoted(text: &str) -> Phrase {
    Phrase::marked(Mark::Value, format!("“{text}”"))
}

/// As in "in no namespace".
fn namespace(uri: &str) -> Phrase {
    if uri.is_empty() {
        "no namespace".into()
    } else {
        Phrase::from("the namespace ").then(code(uri))
    }
}

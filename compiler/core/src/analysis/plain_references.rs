//! Lets the unprefixed names of a file with a `NAMESPACE "uri"` find the elements of a reference
//! document that has no namespace.
//!
//! The document is put into that namespace. So its nodes are found wherever they are passed, and by
//! every engine.

use std::collections::HashSet;

use checkxml_runtime_core::document::{self, Axis, NameTable};

use crate::hir::{ExprKind, NodeTest, Program};

pub(super) fn adopt(program: &mut Program) {
    let namespace_for = |file: usize| {
        let default = program.modules.get(file)?.prefixes().find(|it| it.0.is_empty());
        default.map(|it| it.1).filter(|it| !it.is_empty())
    };
    let documents = program.data.iter().enumerate().filter(|it| !it.1.is_code_list);
    let candidates = Vec::from_iter(
        documents
            .filter_map(|(index, it)| Some((index, &it.text, namespace_for(it.name.span.file)?))),
    );
    if candidates.is_empty() {
        return;
    }
    let plain = names_in_no_namespace(program);
    let adopted = candidates
        .into_iter()
        .filter_map(|(index, text, uri)| Some((index, in_namespace(text, uri, &plain)?)));
    for (index, text) in Vec::from_iter(adopted) {
        program.data[index].text = text;
    }
}

/// The elements that some path asks for in no namespace.
fn names_in_no_namespace(program: &Program) -> HashSet<&str> {
    let mut names = HashSet::new();
    for item in program.items() {
        item.visit_expressions(&mut |expr| {
            let ExprKind::Steps(_, steps) = &expr.kind else { return };
            for step in steps.iter().filter(|it| it.axis != Axis::Attribute) {
                if let NodeTest::Name(test) = &step.test
                    && test.namespace.as_deref() == Some("")
                {
                    names.extend(test.local.as_deref());
                }
            }
        });
    }
    names
}

/// `None` if an element has a namespace, or a path already finds one by its name in `plain`.
fn in_namespace(text: &str, uri: &str, plain: &HashSet<&str>) -> Option<String> {
    let names = NameTable::default();
    let tree = document::parse(text, &names).ok()?;
    if tree
        .root()
        .descendant_elements()
        .any(|it| !it.namespace().is_empty() || plain.contains(it.local_name()))
    {
        return None;
    }
    let root = tree.root_element();
    let start = tree.source_offset(root.xml().range().start);
    let (before, after) = text.split_at_checked(start + "<".len() + root.local_name().len())?;
    let uri = uri.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let adopted = format!("{before} xmlns=\"{uri}\"{after}");
    // A root that says `xmlns=""` would now have the attribute twice.
    let is_well_formed = document::parse(&adopted, &names).is_ok();
    is_well_formed.then_some(adopted)
}

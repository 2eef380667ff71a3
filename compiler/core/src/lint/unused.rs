//! Names, definitions, parameters and prefixes that nothing uses.

use std::collections::HashSet;

use super::{Input, Warning, is_declaration};
use crate::catalogue::Form;
use crate::diagnostic::Diagnostic;
use crate::hir::{DeclarationId, ExprKind, Item, Module, Program, StatementKind};

/// Only the head of each rule set is judged: what a used file declares may serve its other users.
pub fn warnings(input: Input<'_>) -> Vec<Diagnostic> {
    let used = used(input.program);
    input.program.heads().flat_map(|(head, _)| of_head(head, &used, input)).collect()
}

fn of_head(head: usize, used: &[bool], input: Input<'_>) -> Vec<Diagnostic> {
    let (program, main) = (input.program, &input.program.modules[head]);
    // Rules with no statement to run exist to be used by others.
    let members = program.rule_set(head).into_iter();
    let offers_all = members.flat_map(|it| &program.modules[it].items).all(is_declaration);
    let mut unused = Vec::new();
    let mut judge = |id: DeclarationId, help: &dyn Fn() -> String| {
        if let Some(name) = input.written_name(&program[id])
            && !used[id.0]
            && !name.text.starts_with('_')
        {
            unused.push((name, help()));
        }
    };
    for item in &main.items {
        match item {
            Item::Definition(definition) => {
                let help = || format!("remove it from `{}`", program[definition.name].name.text);
                definition.parameters.iter().for_each(|it| judge(*it, &help));
                if !offers_all {
                    judge(definition.name, &|| "call it, or remove it".into());
                }
            }
            _ if offers_all => continue,
            Item::Parameter(parameter) => judge(parameter.name, &|| {
                "setting it changes nothing: use it in a check, or remove it".into()
            }),
            Item::Statement(_) => {}
        }
        item.visit_statements(&mut |statement| {
            if let StatementKind::Let(binding) = &statement.kind
                && !used[binding.name.0]
                && !program.makes_checks(&binding.value)
            {
                let user = input.worded(statement.span, "check", "test");
                judge(binding.name, &|| {
                    format!("nothing is checked about it: use it in a {user}, or remove it")
                });
            }
        });
    }
    if main.is_imported && !unused.is_empty() {
        // A variable may serve what the rules leave out, such as a quick fix or a file's name.
        let files = input.sources.files[input.imports.files_of(head)].iter();
        let after_dollars = files.flat_map(|it| it.text.split('$').skip(1));
        let ends_name = |it: char| !it.is_alphanumeric() && !"_-.:".contains(it);
        let written: HashSet<&str> =
            after_dollars.filter_map(|it| it.split(ends_name).next()).collect();
        unused.retain(|(name, _)| !written.contains(name.text.as_str()));
    }
    let mut found = Vec::from_iter(unused.into_iter().map(|(name, help)| {
        Warning::Unused.at(name.span, format!("`{}` is never used", name.text)).help(help)
    }));
    if !offers_all && !main.is_imported {
        found.extend(prefixes(main, input));
    }
    found
}

/// For each declaration, whether anything but itself uses it.
fn used(program: &Program) -> Vec<bool> {
    let mut used = vec![false; program.declarations.len()];
    for (span, id) in &program.references {
        used[id.0] |= program[*id].definition().is_none_or(|it| !it.body.span.holds(*span));
    }
    used
}

/// Goes by the text of the paths, since the typed tree keeps no prefix of a function or a type.
fn prefixes(module: &Module, input: Input<'_>) -> Vec<Diagnostic> {
    let (mut written, mut evaluates) = (HashSet::new(), false);
    for item in &module.items {
        item.visit_expressions(&mut |it| match &it.kind {
            ExprKind::Path(path) => written.extend(before_colons(input.sources.text(path.source))),
            ExprKind::Call { function, .. } => {
                evaluates |= matches!(function.form, Form::WithPrefixes(_));
            }
            _ => {}
        });
    }
    let declared = module.namespaces.iter().filter_map(|it| it.prefix.as_ref());
    let unused = declared.filter(|it| !evaluates && !written.contains(it.text.as_str()));
    Vec::from_iter(unused.map(|prefix| {
        let message = format!("no path uses the prefix `{}`", prefix.text);
        let help = format!("write it before a name, as in `{}:name`, or remove it", prefix.text);
        Warning::Unused.at(prefix.span, message).help(help)
    }))
}

/// Each word that stands before a colon. Since `-` is also minus, so does what follows one.
fn before_colons(path: &str) -> impl Iterator<Item = &str> {
    let ends_name = |it: char| it.is_ascii() && !it.is_alphanumeric() && !"_-.".contains(it);
    let words = path.rsplit(':').skip(1).filter_map(move |it| it.rsplit(ends_name).next());
    words.flat_map(|word| {
        std::iter::successors(Some(word), |it| Some(it.split_once('-')?.1)).take(16)
    })
}

//! Texts that stand where a path or a name was meant: a path in quotes, and `name()` compared with
//! a text.

use std::collections::HashSet;

use checkxml_runtime_core::document::Axis;

use super::reading::{element_test, visit_steps, visit_with_focus};
use super::{Input, Warning};
use crate::catalogue::{Form, Known};
use crate::diagnostic::Diagnostic;
use crate::hir::{Expr, ExprKind, Module, Step};

pub fn warnings(input: Input<'_>) -> Vec<Diagnostic> {
    let declared = input.program.declarations.iter().filter_map(|it| input.written_name(it));
    let variables: HashSet<String> = declared.map(|it| it.text).collect();
    let mut found = Vec::new();
    for module in input.own_modules().filter(|it| !input.is_ported(it)) {
        let names = Names::of(module, &variables, input);
        visit_with_focus(module, &mut |expr, focus| {
            found.extend(names.quoted_path(expr));
            found.extend(names.prefix_dependent(expr, focus));
        });
    }
    found
}

/// The names that a file's paths ask for.
struct Names<'a> {
    input: Input<'a>,
    variables: &'a HashSet<String>,
    elements: HashSet<&'a str>,
    attributes: HashSet<&'a str>,
    /// Whether they name elements, and each in a namespace.
    are_in_namespaces: bool,
}

impl<'a> Names<'a> {
    fn of(module: &'a Module, variables: &'a HashSet<String>, input: Input<'a>) -> Self {
        let (mut elements, mut attributes, mut has_plain) = (HashSet::new(), HashSet::new(), false);
        visit_steps(module, &mut |step| match element_test(step) {
            Some(test) => {
                has_plain |= test.namespace.as_deref() == Some("");
                elements.extend(step.local_name());
            }
            None => attributes.extend(step.local_name()),
        });
        let are_in_namespaces = !has_plain && !module.namespaces.is_empty() && !elements.is_empty();
        Self { input, variables, elements, attributes, are_in_namespaces }
    }

    /// `"/order/total" != ""`, and `#price > '$limit'#`
    fn quoted_path(&self, expr: &Expr) -> Option<Diagnostic> {
        let operands = match &expr.kind {
            ExprKind::Compare(..) | ExprKind::In { .. } | ExprKind::Exists(_) => expr.operands(),
            ExprKind::Matches { text, .. } => vec![&**text],
            ExprKind::Call { function, arguments, .. }
                if !matches!(function.form, Form::WithPrefixes(_))
                    && !function.is(Known::Concat) =>
            {
                Vec::from_iter(arguments.first())
            }
            ExprKind::Invoke { .. } if !self.input.is_imported(expr.span) => expr.operands(),
            _ => return None,
        };
        // With nothing from the document beside it, a text can hardly be meant as data.
        let is_alone = !matches!(expr.kind, ExprKind::Invoke { .. })
            && expr.operands().into_iter().all(Expr::is_literal);
        let is_path =
            |it: &&Expr| self.input.short_text(it).is_some_and(|text| self.is_path(text, is_alone));
        let literal = operands.into_iter().find(is_path)?;
        let text = self.input.short_text(literal)?;
        let is_in_rules = self.input.is_outside_paths(literal);
        let help = match text.strip_prefix('$') {
            Some(name) if is_in_rules => format!("write `{name}`, without the quotes"),
            None if is_in_rules && !text.contains('#') => {
                format!("write `#{text}#`, without the quotes")
            }
            _ => "leave out the quotes".to_owned(),
        };
        let message = format!("in quotes, `{text}` is only a text, and reads nothing");
        Some(Warning::QuotedPath.at(literal.span, message).help(help))
    }

    fn is_path(&self, text: &str, is_alone: bool) -> bool {
        if let Some((start, path)) = text.strip_suffix('#').and_then(|it| it.split_once('#')) {
            return if start.is_empty() {
                path.starts_with('/')
            } else {
                self.variables.contains(start)
            };
        }
        if let Some(rest) = text.strip_prefix('$') {
            return rest.split('/').next().is_some_and(|it| self.variables.contains(it));
        }
        let steps = Vec::from_iter(text.split('/').filter(|it| !["", ".", ".."].contains(it)));
        let is_name = |step: &&str| {
            let name = step.strip_prefix('@').unwrap_or(step);
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|it| it.is_alphanumeric() || "_-:".contains(it))
                && !name.ends_with(':')
        };
        let is_known = |step: &&str| {
            let names = if step.starts_with('@') { &self.attributes } else { &self.elements };
            step.rsplit([':', '@']).next().is_some_and(|it| names.contains(it))
        };
        let is_marked = text.starts_with(['/', '@'])
            || text.starts_with("../")
            || text.starts_with("./")
            || text.contains("/@");
        match steps.first() {
            Some(_) if !steps.iter().all(is_name) => false,
            Some(first) if is_alone => is_marked || (steps.len() > 1 && is_known(first)),
            Some(first) => {
                is_marked && is_known(first) && (steps.len() > 1 || !text.starts_with('/'))
            }
            None => false,
        }
    }

    /// `#name() = 'w:wind'#`
    fn prefix_dependent(&self, expr: &Expr, focus: Option<&Step>) -> Option<Diagnostic> {
        let input = self.input;
        let pairs = match expr.as_call() {
            Some((function, [name, start])) if function.is(Known::StartsWith) => {
                let has_prefix = |it: &&Expr| it.as_text().is_some_and(|it| it.contains(':'));
                Vec::from_iter(input.texts(start).filter(has_prefix).map(|it| (name, it)))
            }
            _ => input.equated_texts(expr),
        };
        pairs.into_iter().find_map(|(subject, literal)| {
            let arguments = input.resolved(subject).arguments_of(Known::Name)?;
            let text = literal.as_text().filter(|it| !it.is_empty() && !it.starts_with("xml:"))?;
            let step = match arguments.first().map(|it| &it.kind) {
                Some(ExprKind::Steps(_, steps)) => steps.last(),
                None | Some(ExprKind::Focus) => focus,
                _ => None,
            };
            let is_attribute = step.is_some_and(|it| it.axis == Axis::Attribute);
            let is_element = step.and_then(element_test).is_some() || self.elements.contains(text);
            if !text.contains(':') && (is_attribute || !is_element || !self.are_in_namespaces) {
                return None;
            }
            let message = format!("`name()` has the prefix that the document chose, so the same name may not be written `{text}`");
            let help = match text.split_once(':') {
                Some((_, "")) => format!("test the namespace, as in `self::{text}*`"),
                Some(_) if !is_attribute => format!("write `self::{text}`, which holds with any prefix"),
                _ => "compare `local-name()` and `namespace-uri()`".to_owned(),
            };
            Some(Warning::PrefixDependent.at(expr.span, message).help(help))
        })
    }
}

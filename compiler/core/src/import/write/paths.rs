//! Carries XPath over into the rules: variables, functions and files get their new names, and what
//! only XSLT has is said in another way.

use std::ops::Range;

use checkxml_runtime_core::base::uri::local_path;

use super::Writer;
use super::names::Author;
use super::queries::{External, Parsed, STAND_IN};
use super::spelling::{self, literal};
use crate::catalogue::Known;
use crate::hir::{Expr, ExprKind};
use crate::source::Span;
use crate::syntax::xpath::is_in_xml_name;
use crate::types::Kind;

/// The state of one walk over an expression.
#[derive(Default)]
struct Rewriting {
    edits: Vec<(Range<usize>, String)>,
    /// The name made for `current()` where no FORALL has one.
    own_current: Option<String>,
}

impl Writer<'_> {
    /// `#xpath#`, after the name of the rule's node if it starts there.
    pub(super) fn enclosed(&mut self, parsed: &Parsed, expr: &Expr, xpath: &str) -> String {
        match self.has_focus_for(parsed, expr) {
            true => self.marked_off(xpath, expr.is_relative()),
            false => self.marked_off(STAND_IN, false),
        }
    }

    pub(super) fn marked_off(&self, xpath: &str, uses_focus: bool) -> String {
        let start = self.scope.item.as_deref().filter(|_| uses_focus).unwrap_or_default();
        let levels = if self.scope.item.is_some() { 4 } else { 2 };
        format!("{start}#{}#", spelling::wrapped(xpath, levels))
    }

    /// Whether the focus has all that `expr` asks of it. If not, that is reported.
    pub(super) fn has_focus_for(&mut self, parsed: &Parsed, expr: &Expr) -> bool {
        let (message, help) = if self.scope.is_function && expr.is_relative() {
            (
                "a function has no context node for this path to start at",
                "pass the node as a parameter",
            )
        } else if expr.reads_position() {
            (
                "outside a predicate, Schematron gives `position()` and `last()` no meaning",
                "count the siblings, as in `count(preceding-sibling::*) + 1`",
            )
        } else {
            return true;
        };
        self.refuse(parsed.query.span, message, help);
        false
    }

    pub(super) fn path(&mut self, parsed: &Parsed, expr: &Expr) -> String {
        let xpath = self.xpath(parsed, expr);
        self.enclosed(parsed, expr, &xpath)
    }

    /// The XPath of `expr`, which can stand as an argument.
    pub(super) fn xpath(&mut self, parsed: &Parsed, expr: &Expr) -> String {
        let mut rewriting = Rewriting::default();
        self.rewrite(parsed, expr, false, &mut rewriting);
        let text = edited(&parsed.query.text, range(expr.span), rewriting.edits);
        // Around a sequence, one pair of parentheses is left.
        let text = spelling::unwrapped(&format!("({text})")).to_owned();
        match rewriting.own_current {
            Some(name) => format!("let ${name} := . return {text}"),
            None => text,
        }
    }

    /// `has_moved` is whether the focus is another than at the top of the expression.
    fn rewrite(&mut self, parsed: &Parsed, expr: &Expr, has_moved: bool, state: &mut Rewriting) {
        if let Some(name) = self.named_list(expr) {
            return state.edits.push((range(expr.span), format!("${name}")));
        }
        if let Some(text) = expr.as_text().filter(|it| it.contains('\r')) {
            return state.edits.push((range(expr.span), literal(text)));
        }
        let done = self.rewrite_external(parsed, expr, has_moved, state);
        let same_focus = expr.operands().len();
        for (index, child) in expr.children().into_iter().enumerate().skip(done) {
            self.rewrite(parsed, child, has_moved || index >= same_focus, state);
        }
    }

    /// Tells how many of the first arguments it has dealt with.
    fn rewrite_external(
        &mut self,
        parsed: &Parsed,
        expr: &Expr,
        has_moved: bool,
        state: &mut Rewriting,
    ) -> usize {
        let Some(external) = parsed.external(expr) else { return 0 };
        let (function, arguments) = match &expr.kind {
            ExprKind::Invoke { name, arguments, .. } => (*name, &arguments[..]),
            _ => (expr.span, &[][..]),
        };
        let place = parsed.query.span;
        let give_up = |state: &mut Rewriting| {
            state.edits.push((range(expr.span), STAND_IN.to_owned()));
            arguments.len()
        };
        match (external, arguments) {
            (External::Variable(bound), _) => {
                state.edits.push((range(expr.span), format!("${}", bound.name)));
                0
            }
            (External::Function(callable), _) => {
                state.edits.push((range(function), callable.name.clone()));
                0
            }
            (External::Current, _) => {
                let name = match &self.scope.item {
                    Some(item) => item,
                    None => state
                        .own_current
                        .get_or_insert_with(|| self.names.local("current", Author::Import)),
                };
                state.edits.push((range(expr.span), format!("${name}")));
                0
            }
            (External::Key, [name, value, top @ ..]) => {
                let key = fixed_text(parsed, name).filter(|_| function.start < name.span.start);
                let Some(key) = key else {
                    self.refuse(
                        place,
                        "the name of a key must be fixed",
                        "write it like `key('name', value)`",
                    );
                    return give_up(state);
                };
                // A key looks in the document of the context node, which a step can have left.
                let adds_root = top.is_empty() && has_moved && self.names_documents;
                let Some(definition) = self.key(&key, adds_root || !top.is_empty(), place) else {
                    return give_up(state);
                };
                // XSLT 1.0 looks a number or a truth value up by its text.
                let as_text = !self.schema.is_xpath2
                    && (matches!(value.ty.kind, Kind::Number | Kind::Truth)
                        || matches!(value.kind, ExprKind::Arithmetic(..)));
                let opening = if as_text { "string(" } else { "" };
                let closing = [(as_text, ")"), (adds_root, ", root()")]
                    .map(|(is, text)| if is { text } else { "" });
                state
                    .edits
                    .push((function.start..value.span.start, format!("{definition}({opening}")));
                state.edits.push((value.span.end..value.span.end, closing.concat()));
                1
            }
            (External::File, [name]) => {
                let own = &self.sources.files[place.file].path;
                let path = match fixed_text(parsed, name) {
                    Some(name) if name.is_empty() => Some(own.clone()),
                    name => name.and_then(|name| local_path(&name, own)),
                };
                let Some(path) = path else { return 0 };
                state.edits.push((range(name.span), literal(&self.file_name(&path))));
                1
            }
            (External::Key | External::File | External::Lost, _) => give_up(state),
        }
    }
}

/// The text that `expr` gives whatever the document.
pub fn fixed_text(parsed: &Parsed, expr: &Expr) -> Option<String> {
    if let Some(External::Variable(bound)) = parsed.external(expr) {
        return bound.text.clone();
    }
    match expr.arguments_of(Known::Concat) {
        Some(parts) => parts.iter().map(|it| fixed_text(parsed, it)).collect(),
        None => expr.as_text().map(str::to_owned),
    }
}

fn range(span: Span) -> Range<usize> {
    span.start..span.end
}

/// The `whole` of `text` with the edits made, and a space wherever two words would run together.
fn edited(text: &str, whole: Range<usize>, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(range, _)| (range.start, range.end));
    let (mut result, mut at) = (String::new(), whole.start);
    let mut add = |part: &str| {
        if result.ends_with(is_in_xml_name) && part.starts_with(is_in_xml_name) {
            result.push(' ');
        }
        result.push_str(part);
    };
    for (range, replacement) in edits {
        add(text.get(at..range.start).unwrap_or_default());
        add(&replacement);
        at = range.end;
    }
    add(text.get(at..whole.end).unwrap_or_default());
    result
}

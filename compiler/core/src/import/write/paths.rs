//! Carries XPath over into the rules: variables, functions and files get their new names, and what
//! only XSLT has is said in another way.

use std::ops::Range;

use checkxml_runtime_core::document::Axis;

use super::Writer;
use super::names::Author;
use super::queries::{External, Parsed, STAND_IN};
use super::spelling::{self, literal};
use super::variables::Focus;
use crate::catalogue::{Form, Known};
use crate::hir::{Expr, ExprKind, NameTest, NodeTest};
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
            true => self.marked_off(xpath, self.uses_focus(parsed, expr)),
            false => self.marked_off(STAND_IN, false),
        }
    }

    pub(super) fn marked_off(&self, xpath: &str, uses_focus: bool) -> String {
        let levels = if self.scope.item.is_some() { 4 } else { 2 };
        match self.scope.item.as_deref().filter(|_| uses_focus) {
            // After a name, `/` could only be the document under validation.
            Some(item) if self.scope.focus.is_foreign => {
                format!("#${item} ! {}#", spelling::wrapped(&spelling::operand(xpath), levels))
            }
            start => format!("{}#{}#", start.unwrap_or_default(), spelling::wrapped(xpath, levels)),
        }
    }

    /// Whether the XPath that is written for `expr` depends on the item in focus.
    pub(super) fn uses_focus(&self, parsed: &Parsed, expr: &Expr) -> bool {
        let Focus { is_inner, is_foreign, .. } = self.scope.focus;
        let reads_document = |it: &Expr| match parsed.external(it) {
            Some(External::Current) => is_inner,
            external => matches!(external, Some(External::Key)),
        };
        match is_inner || is_foreign {
            true => expr.reads_focus() || expr.any(&reads_document),
            false => expr.is_relative(),
        }
    }

    /// Whether there is a focus, if `expr` needs one. If not, that is reported.
    pub(super) fn has_focus_for(&mut self, parsed: &Parsed, expr: &Expr) -> bool {
        let lacks_focus =
            self.scope.is_function && !self.scope.focus.is_inner && expr.is_relative();
        if lacks_focus {
            let message = "a function has no context node for this path to start at";
            self.refuse(parsed.query.span, message, "pass the node as a parameter");
        }
        !lacks_focus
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
        if let (Some([position, size]), Some((function, _))) =
            (&self.scope.focus.position, expr.as_call())
            && function.reads_position()
            && !has_moved
        {
            let xpath = if matches!(function.form, Form::Position) { position } else { size };
            return state.edits.push((range(expr.span), xpath.clone()));
        }
        if let (Some(uri), ExprKind::Steps(_, steps)) =
            (&parsed.query.default_namespace, &expr.kind)
        {
            for step in
                steps.iter().filter(|it| !matches!(it.axis, Axis::Attribute | Axis::Namespace))
            {
                if let NodeTest::Name(NameTest { namespace: Some(own), local: Some(local), .. }) =
                    &step.test
                    && own.is_empty()
                    && let Some(before) = parsed.text(step.span).strip_suffix(local)
                    && !before.ends_with('}')
                {
                    let start = step.span.start + before.len();
                    state.edits.push((start..step.span.end, format!("Q{{{uri}}}{local}")));
                }
            }
        }
        let done = self.rewrite_external(parsed, expr, has_moved, state);
        let same_focus = expr.operands().len();
        for (index, child) in expr.children().into_iter().enumerate().skip(done) {
            let function = as_nodes(expr, index).filter(|_| parsed.gives_text_nodes(child));
            let Range { start, end } = range(child.span);
            state.edits.extend(function.map(|it| (start..start, format!("{it}("))));
            self.rewrite(parsed, child, has_moved || index >= same_focus, state);
            state.edits.extend(function.map(|_| (end..end, ")".to_owned())));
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
                let name = match self.scope.item.as_ref().filter(|_| !self.scope.focus.is_inner) {
                    Some(item) => item,
                    None => state
                        .own_current
                        .get_or_insert_with(|| self.names.local("current", Author::Import)),
                };
                state.edits.push((range(expr.span), format!("${name}")));
                0
            }
            (External::ByName, _) => {
                let Some(known) = self.function_by_name(parsed, function, arguments) else {
                    return 0;
                };
                state.edits.push((range(expr.span), known));
                arguments.len()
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
                let Focus { is_inner, is_foreign, .. } = self.scope.focus;
                let may_have_left = (has_moved || is_inner) && self.names_documents || is_foreign;
                let adds_root = top.is_empty() && may_have_left;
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
            (External::File, [name, ..]) => {
                if let Some(file) =
                    fixed_text(parsed, name).and_then(|it| self.fixed_file(&it, place))
                {
                    state.edits.push((range(name.span), file));
                    return 1;
                }
                // A name that a node holds is relative to that node's file.
                let is_own = parsed.text(function).ends_with("document")
                    && name.ty.kind.item() != Kind::Text;
                if let Some(base) = self.other_base(place).filter(|_| !is_own) {
                    let Range { start, end } = range(name.span);
                    state.edits.push((start..start, "resolve-uri(".to_owned()));
                    state.edits.push((end..end, format!(", {base})")));
                }
                0
            }
            (External::Base, _) => {
                state.edits.extend(self.other_base(place).map(|base| match arguments {
                    [name] => (name.span.end..name.span.end, format!(", {base}")),
                    _ => (range(expr.span), base),
                }));
                0
            }
            (External::Group { is_key }, _) if let Some(group) = &self.scope.focus.group => {
                state
                    .edits
                    .push((range(expr.span), format!("${group}({})", if *is_key { 1 } else { 2 })));
                0
            }
            (External::RegexGroup, [number]) if let Some(part) = &self.scope.focus.part => {
                let (start, end) = (expr.span.start, expr.span.end);
                if parsed.source(number) == "0" {
                    state.edits.push((start..end, format!("string(${part}/self::*:match)")));
                    return 1;
                }
                state
                    .edits
                    .push((start..number.span.start, format!("string(${part}//*:group[@nr = ")));
                state.edits.push((number.span.end..end, "])".to_owned()));
                0
            }
            (External::Group { .. } | External::RegexGroup, _) => {
                let message = format!(
                    "`{}` stands outside the instruction that it belongs to",
                    parsed.text(function)
                );
                self.refuse(place, message, "pass its value as a parameter");
                give_up(state)
            }
            (External::Key | External::File | External::Lost, _) => give_up(state),
        }
    }
}

/// The function that makes texts act as nodes, if `parent` can tell the difference in its child `index`.
fn as_nodes(parent: &Expr, index: usize) -> Option<&'static str> {
    let is_predicate = index >= parent.operands().len();
    match &parent.kind {
        ExprKind::Steps(..) | ExprKind::Filter(..) if is_predicate => Some("exists"),
        ExprKind::Not(_) | ExprKind::Boolean(_) | ExprKind::And(_) | ExprKind::Or(_) => {
            Some("exists")
        }
        ExprKind::If { .. } if index == 0 => Some("exists"),
        ExprKind::Apply { .. } if index == 0 => Some("text-nodes"),
        ExprKind::Steps(..) | ExprKind::Union(_) | ExprKind::InstanceOf(..) => Some("text-nodes"),
        _ => None,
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

//! The XPath of an XSD's assertions and alternatives. It has the meaning of `XPATH 2`, but its nodes
//! have typed values, and no document stands above them.

use std::sync::Arc;

use super::{Node, PathAnalyser};
use crate::analysis::{Analyser, typed};
use crate::catalogue::{self, Function};
use crate::files::Files;
use crate::hir::{self, DeclarationId, DeclarationKind, Dialect, Expr, ExprKind};
use crate::schema::xsd::TestKind;
use crate::source::{Span, Word};
use crate::syntax;
use crate::types::{Item, Type};

/// The typed tree of some tests, each of which fills the source of a module. Each becomes a
/// definition of an element and a `$value`, and they are the program's first.
pub fn program(
    modules: Vec<hir::Module>,
    kinds: &[TestKind],
    files: &mut Files<'_>,
) -> hir::Program {
    let whole = |file: usize| Span { file, start: 0, end: files.sources.files[file].text.len() };
    let spans = Vec::from_iter((0..kinds.len()).map(whole));
    let mut analyser = Analyser::new(modules, files);
    analyser.is_in_schema = true;
    analyser.index_prefixes();
    // Top-level declarations come before those inside them.
    let declare = |span: &Span| {
        let word = Word { text: format!("test{}", span.file), span: *span };
        analyser.declaration(word, DeclarationKind::External, Type::ANY, None)
    };
    let names = Vec::from_iter(spans.iter().map(declare));
    for ((name, span), kind) in names.into_iter().zip(spans).zip(kinds) {
        analyser.frame.module = span.file;
        match syntax::xpath::parse(analyser.files.sources.text(span), span) {
            Ok(parsed) => define(&mut analyser, name, &parsed, *kind),
            Err(error) => analyser.files.diagnostics.push(error),
        }
    }
    analyser.program
}

fn define(
    analyser: &mut Analyser<'_, '_>,
    name: DeclarationId,
    source: &syntax::xpath::Expr,
    kind: TestKind,
) {
    let span = analyser.program[name].name.span;
    let [element, value] = [("element", Type::NODE), ("value", Type::ANY)].map(|(text, ty)| {
        let word = Word { text: text.to_owned(), span };
        analyser.declaration(word, DeclarationKind::Argument, ty, Some(span))
    });
    let prefixes = analyser.prefixes[span.file].clone();
    let mut path = PathAnalyser::new(analyser, Dialect::Two, prefixes);
    path.bound.extend((kind != TestKind::Alternative).then_some(value));
    let mut body = path.expression(source, Type::NODE);
    if kind == TestKind::Facet && (body.is_relative() || body.reads_position()) {
        body = path.typed(call(&catalogue::NO_FOCUS, Vec::new(), span), span);
    }
    let start = Some(typed(ExprKind::Name(element), Type::NODE, span));
    let path = hir::Path { start, starts_at_item: true, body, source: span, is_xpath1: false };
    let result = hir::StatementKind::Return(typed(ExprKind::Path(Box::new(path)), Type::ANY, span));
    let body = hir::Block { statements: vec![hir::Statement { kind: result, span }], span };
    let definition = Arc::new(hir::Definition { name, parameters: vec![element, value], body });
    analyser.program.declarations[name.0].kind = DeclarationKind::Definition(definition.clone());
    analyser.program.modules[span.file].items.push(hir::Item::Definition(definition));
}

impl PathAnalyser<'_, '_, '_> {
    /// For an operand of which only the values count.
    pub(super) fn atomised(&mut self, source: &syntax::xpath::Expr, focus: Type) -> Expr {
        let expr = self.expression(source, focus);
        match self.analyser.is_in_schema && matches!(expr.ty.item, Item::Node | Item::Any) {
            true => {
                self.typed(call(&catalogue::TYPED_VALUES, vec![expr], source.span), source.span)
            }
            false => expr,
        }
    }
}

pub(super) fn call(function: &'static Function, arguments: Vec<Expr>, name: Span) -> Node {
    (ExprKind::Call { function, name, arguments }, Type::ANY)
}

//! Rules that mean different things never read the same.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::{fs, ptr, thread};

use checkxml_core::driver;
use checkxml_core::review;
use checkxml_core::source::Span;
use checkxml_core::syntax::tree::{Expr, ExprKind, Item, StatementKind};
use checkxml_core::syntax::{self, xpath};

use super::{english, prose};
use crate::examples::rule_sets;

/// Each operator, and one that is easily mistaken for it. The longer come first.
const SWAPS: [(&str, &str); 21] = [
    ("<=", "<"),
    (">=", ">"),
    ("==", "!="),
    ("!=", "=="),
    ("<", "<="),
    (">", ">="),
    ("=", "!="),
    ("+", "-"),
    ("-", "+"),
    ("*", "/"),
    ("/", "*"),
    ("%", "/"),
    ("AND", "OR"),
    ("OR", "AND"),
    ("NOT IN", "IN"),
    ("IN", "NOT IN"),
    ("|", "/"),
    ("except", "intersect"),
    ("idiv", "div"),
    ("mod", "div"),
    ("lt", "le"),
];

#[test]
fn changing_any_operator_constant_or_path_of_an_example_changes_the_english() {
    let examples = rule_sets();
    thread::scope(|scope| examples.iter().for_each(|path| drop(scope.spawn(|| vary(path)))));
}

/// Changes one item at a time. The other rules, the schemas and the examples are left out, since
/// they only take time.
fn vary(path: &Path) {
    let source = &fs::read_to_string(path).unwrap();
    let items = &syntax::parse(0, source, &mut Vec::new());
    let words = |text: String| {
        let read = |it: &Path| if it == path { Ok(text.clone().into()) } else { fs::read(it) };
        review::review(&driver::analyse(path, &read)).map(|it| prose(&it))
    };
    let (mut tried, mut compiled) = (0, 0);
    for item in items {
        let others = items.iter().filter(|it| !ptr::eq(*it, item));
        let cuts: Vec<Edit> = others.filter_map(|it| needless(it, source)).collect();
        let mut edits = Edits { source, all: Vec::new() };
        item.visit(&mut |it| edits.expression(it));
        let mut seen = HashMap::new();
        if !edits.all.is_empty() {
            seen.insert(words(edited(source, cuts.iter())).unwrap(), None);
        }
        for edit in &edits.all {
            tried += 1;
            let Some(english) = words(edited(source, cuts.iter().chain([edit]))) else { continue };
            compiled += 1;
            assert_eq!(seen.insert(english, Some(edit)), None, "{}: {edit:?}", path.display());
        }
    }
    println!("{}: {compiled} of {tried} changes compile", path.display());
    assert!(compiled * 10 > tried * 8, "{}", path.display());
}

/// A place, and what is to stand there.
type Edit = (Span, String);

fn needless(item: &Item, source: &str) -> Option<Edit> {
    let span = match item {
        Item::InlineSchema(span) => *span,
        Item::Schema(name) => {
            Span { start: source[..name.span.start].rfind("SCHEMA")?, ..name.span }
        }
        Item::Statement(it) if !matches!(it.kind, StatementKind::Binding { .. }) => it.span,
        _ => return None,
    };
    Some((span, String::new()))
}

fn edited<'e>(source: &str, edits: impl Iterator<Item = &'e Edit>) -> String {
    let mut text = source.split("\nEXAMPLE").next().unwrap().to_owned();
    for (span, new) in edits.collect::<BTreeSet<_>>().into_iter().rev() {
        text.replace_range(span.start..span.end, new);
    }
    text
}

struct Edits<'s> {
    source: &'s str,
    all: Vec<Edit>,
}

impl Edits<'_> {
    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Text(_) => self.constant(expr.span),
            ExprKind::Truth(truth) => {
                self.all.push((expr.span, (!truth).to_string().to_uppercase()))
            }
            ExprKind::Previous(item) => self.all.push((expr.span, item.text.clone())),
            ExprKind::Not(inner) | ExprKind::Negate(inner) => {
                self.all.push((Span { end: inner.span.start, ..expr.span }, String::new()));
            }
            ExprKind::Path { xpath: Some(path), .. } => self.path(path),
            ExprKind::Arithmetic(..)
            | ExprKind::Compare(..)
            | ExprKind::In { .. }
            | ExprKind::And(_)
            | ExprKind::Or(_) => self.operators(expr.children().iter().map(|it| it.span).collect()),
            _ => {}
        }
    }

    fn path(&mut self, path: &xpath::Expr) {
        match &path.kind {
            xpath::ExprKind::Number(_) | xpath::ExprKind::Text(_) => self.constant(path.span),
            xpath::ExprKind::Path { steps, .. } => {
                for step in steps {
                    let written = &self.source[step.span.start..step.span.end];
                    let other = match (&step.test, written) {
                        (xpath::Test::Name { local: Some(_), .. }, _) => format!("{written}Other"),
                        (_, "//") => "/".to_owned(),
                        _ => "other".to_owned(),
                    };
                    self.all.push((step.span, other));
                    step.predicates.iter().for_each(|it| self.path(it));
                }
            }
            xpath::ExprKind::Call { .. } => {}
            xpath::ExprKind::If { .. } => {}
            _ => self.operators(path.operands().iter().map(|it| it.span).collect()),
        }
        path.operands().into_iter().for_each(|it| self.path(it));
    }

    fn constant(&mut self, span: Span) {
        let (first, rest) = self.source[span.start..span.end].split_at(1);
        self.all.push((span, format!("{first}1{rest}")));
    }

    fn operators(&mut self, operands: Vec<Span>) {
        for pair in operands.windows(2) {
            let gap = Span { start: pair[0].end, end: pair[1].start, ..pair[0] };
            let written = &self.source[gap.start..gap.end];
            let (old, new) = SWAPS.iter().find(|(old, _)| written.contains(old)).unwrap();
            self.all.push((gap, written.replacen(old, new, 1)));
        }
    }
}

#[test]
fn near_misses_read_differently() {
    let conditions = [
        "#/r/price# > 5",
        "#/r/price# >= 5",
        "#/r/price > 5#",
        "#/r/price + 0# > 5",
        "#/r/price# + 0 > 5",
        "#/r/@price# > 5",
        "#/r//price# > 5",
        "#/r//@price# > 5",
        "#//r/price# > 5",
        "#/r/*/price# > 5",
        "#/r/price[1]# > 5",
        "#/r/firstPrice# > 5",
        "#(/r/price)[1]# > 5",
        "#//price[1]# > 5",
        "#/descendant::price[1]# > 5",
        "#/r/price[@net][1]# > 5",
        "#/r/price[1][@net]# > 5",
        "#/r[@net]/price# > 5",
        "#/r/price[@net]# > 5",
        "#/r/price/text()# > 5",
        "#/r/price/text# > 5",
        "#/r/price/..# > 5",
        "#/r/price/parent# > 5",
        "#/r/price/sum# > 5",
        "sum(#/r/price#) > 5",
        "count(#/r/price#) > 5",
        "count(#/r/prices#) > 5",
        "#/r/prices/number# > 5",
        "#/r/price# == 5",
        "#/r/price# == \"5\"",
        "#/r/price# IN [5]",
        "#/r/price != 5#",
        "#not(/r/price = 5)#",
        "#/r/price#",
        "EXISTS #/r/price#",
        "EXISTS #//comment#",
        "EXISTS #//comment()#",
        "round(#/r/price#) > 5",
        "#round(/r/price)# > 5",
        "sqrt(4) + 5 > 1",
        "sqrt(4 + 5) > 1",
        "9 - 4 - 1 > 1",
        "9 - (4 - 1) > 1",
        "-power(2, 2) > 1",
        "power(-2, 2) > 1",
        "abs(sqrt(4)) > 1",
        "sqrt(abs(4)) > 1",
        "valueOr(#/r/price#, #/r#)#net# > 5",
        "valueOr(#/r/price/net#, #/r#) > 5",
        "#/r/@a# AND #/r/@b# OR #/r/@c#",
        "#/r/@a# AND (#/r/@b# OR #/r/@c#)",
        "NOT #/r/@a# AND #/r/@b#",
        "NOT (#/r/@a# AND #/r/@b#)",
        "NOT (#/r/@a# OR #/r/@b#)",
        "EXISTS #/r[a and b or c]#",
        "EXISTS #/r[a and (b or c)]#",
        "NOT all(p > 5 FOR p IN #/r/price#)",
        "all(NOT p > 5 FOR p IN #/r/price#)",
        "any(p > 5 FOR p IN #/r/price#)",
        "#/r/price# > 5 OTHERWISE WARN \"\"",
        "#/r/price# > 5 OTHERWISE NOTE \"\"",
        "#/r/price > 5# LENIENT PATHS",
    ];
    let mut seen = HashMap::new();
    for condition in conditions {
        let words = english(&format!("CHECK {condition}"));
        assert_eq!(seen.insert(words.clone(), condition), None, "{condition}: {words}");
    }
}

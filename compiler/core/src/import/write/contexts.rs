//! From an XSLT pattern, which a node matches, to the path that finds all such nodes.

use checkxml_runtime_core::document::{Axis, NodeKind};

use super::Writer;
use super::names::for_element;
use super::queries::{External, Parsed, STAND_IN};
use crate::catalogue::Yields;
use crate::hir::{Expr, ExprKind, NodeTest, Start};
use crate::types::Item;

/// What the `|` of a pattern joins.
pub fn branches(pattern: &Expr) -> Vec<&Expr> {
    match &pattern.kind {
        ExprKind::Union(all) => all.iter().flat_map(branches).collect(),
        _ => vec![pattern],
    }
}

impl Writer<'_> {
    /// A path for each branch of `pattern`. A predicate can follow each of them but `/`.
    pub(super) fn alternatives(&mut self, pattern: &Parsed) -> Vec<String> {
        branches(&pattern.tree).into_iter().map(|branch| self.search(pattern, branch)).collect()
    }

    fn search(&mut self, pattern: &Parsed, branch: &Expr) -> String {
        if !is_pattern(pattern, branch) {
            let message =
                format!("`{}` is not a pattern that nodes can match", pattern.source(branch));
            self.refuse(pattern.query.span, message, "write it like `order/line[@price]`");
            return STAND_IN.to_owned();
        }
        if pattern.calls_current(branch) {
            return self.search_with_current(pattern, branch);
        }
        let xpath = self.xpath(pattern, branch);
        // Of all patterns, only these can match the document node or an attribute by themselves.
        let from_any_node = |xpath: &str| format!("(/ | //node() | //@*)/{xpath}");
        match &branch.kind {
            ExprKind::Focus => from_any_node(&xpath),
            ExprKind::Steps(Start::Focus, steps) => match steps.first() {
                // The typed tree leaves out a step that is only `.`.
                Some(first) if first.span.start == branch.span.start => match first.axis {
                    Axis::Child if is_document(&first.test) => {
                        from_any_node(&xpath.replacen("document-node", "self::document-node", 1))
                    }
                    axis if axis == Axis::Itself || is_document(&first.test) => {
                        from_any_node(&xpath)
                    }
                    _ => format!("//{xpath}"),
                },
                _ => from_any_node(&xpath),
            },
            ExprKind::Intersect(..) | ExprKind::Except(..) if !branch.is_relative() => {
                format!("({xpath})")
            }
            _ if !branch.is_relative() => xpath,
            _ => format!("//({xpath})"),
        }
    }

    /// In a pattern, `current()` is the node being matched: the focus of the last step's predicates.
    fn search_with_current(&mut self, pattern: &Parsed, branch: &Expr) -> String {
        let last = if let ExprKind::Steps(_, steps) = &branch.kind { steps.last() } else { None };
        let mut bare = branch.clone();
        if let (ExprKind::Steps(_, steps), Some(last)) = (&mut bare.kind, last) {
            steps.iter_mut().next_back().into_iter().for_each(|it| it.predicates.clear());
            bare.span.end = last.span.end;
        }
        if pattern.calls_current(&bare) || pattern.source(branch).starts_with('(') {
            let message =
                "in a context, `current()` is supported only in the predicates of the last step";
            self.refuse(
                pattern.query.span,
                message,
                "move the condition there, with `..` or `ancestor::`",
            );
            return STAND_IN.to_owned();
        }
        let predicates = last.into_iter().flat_map(|it| &it.predicates);
        let predicates: String =
            predicates.map(|it| format!("[{}]", self.xpath(pattern, &it.test))).collect();
        self.search(pattern, &bare) + &predicates
    }
}

fn is_document(test: &NodeTest) -> bool {
    matches!(test, NodeTest::Kind(NodeKind::Root) | NodeTest::Named(NodeKind::Root, _))
}

fn is_pattern(pattern: &Parsed, expr: &Expr) -> bool {
    match &expr.kind {
        // What is invalid has an error of its own.
        ExprKind::Focus | ExprKind::Steps(..) | ExprKind::Name(_) | ExprKind::Invalid(_) => true,
        ExprKind::Union(_)
        | ExprKind::Intersect(..)
        | ExprKind::Except(..)
        | ExprKind::Filter(..) => expr.operands().into_iter().all(|it| is_pattern(pattern, it)),
        ExprKind::Apply { of, each } => is_pattern(pattern, of) && is_pattern(pattern, each),
        ExprKind::Call { function, .. } => matches!(function.yields, Yields::Fixed(Item::Node, _)),
        _ => matches!(pattern.external(expr), Some(External::Key | External::File)),
    }
}

/// A name for the nodes that `union`, a part of `pattern`, matches.
pub fn item_name(pattern: &Parsed, union: &Expr) -> String {
    let names = Vec::from_iter(branches(union).into_iter().map(|it| name_of(pattern, it)));
    match names.first() {
        Some(first) if names.len() <= 2 || names.iter().all(|it| it == first) => first.clone(),
        _ => "node".to_owned(),
    }
}

fn name_of(pattern: &Parsed, branch: &Expr) -> String {
    let steps = match &branch.kind {
        ExprKind::Steps(_, steps) => steps,
        ExprKind::Filter(inner, _) | ExprKind::Apply { each: inner, .. } => {
            return item_name(pattern, inner);
        }
        _ => return "node".to_owned(),
    };
    let Some(last) = steps.last() else { return "document".to_owned() };
    for_element(match &last.test {
        // Findings have always said `node` for `element(a)` and `Q{uri}a`.
        NodeTest::Name(_) if pattern.text(last.span).contains(['(', '{']) => "node",
        _ if let Some(name) = last.local_name() => name,
        NodeTest::Name(_) if last.axis == Axis::Attribute => "attribute",
        NodeTest::Name(_) => "element",
        NodeTest::Kind(NodeKind::Text) => "text",
        NodeTest::Kind(NodeKind::Comment) => "comment",
        _ => "node",
    })
}

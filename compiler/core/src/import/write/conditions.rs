//! Words a test as a condition. The rules' operators are stricter than XPath's, so they are used
//! only on operands for which both give the same answer.

use checkxml_runtime_core::library::comparison::Relation;

use super::Writer;
use super::lists::{self, Lookup};
use super::queries::{External, Parsed, operand_type};
use super::spelling::quoted;
use crate::catalogue::Known;
use crate::hir::{Expr, ExprKind, Operator};
use crate::types::Item;

struct Condition {
    text: String,
    binding: Binding,
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Or,
    And,
    Tight,
}

impl Condition {
    fn tight(text: String) -> Self {
        Self { text, binding: Binding::Tight }
    }

    /// Only a tight condition goes without parentheses, so that no reader needs the precedence.
    fn inside(self, outer: Binding) -> String {
        if self.binding == Binding::Tight || self.binding == outer {
            self.text
        } else {
            format!("({})", self.text)
        }
    }

    fn unless(self, is_denied: bool) -> Self {
        if is_denied { Self::tight(format!("NOT {}", self.inside(Binding::Tight))) } else { self }
    }

    fn joined(mut parts: Vec<Self>, binding: Binding) -> Self {
        if parts.len() == 1 {
            return parts.swap_remove(0);
        }
        let texts = Vec::from_iter(parts.into_iter().map(|it| it.inside(binding)));
        Self { text: texts.join(if binding == Binding::Or { " OR " } else { " AND " }), binding }
    }
}

impl Writer<'_> {
    /// True when XPath takes `parsed` for true, or with `is_denied`, for false.
    pub(super) fn condition(&mut self, parsed: &Parsed, is_denied: bool) -> String {
        self.clause(parsed, &parsed.tree, is_denied).text
    }

    /// The value of `expr`, as an expression of the rules.
    pub(super) fn value(&mut self, parsed: &Parsed, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Text(text) if !text.contains('\r') => quoted(text),
            ExprKind::Number { digits, .. } if operand_type(expr).is_one(Item::Integer) => {
                digits.clone()
            }
            _ if let Some(External::Variable(bound)) = parsed.external(expr) => bound.name.clone(),
            _ if let Some([nodes]) = expr.arguments_of(Known::Count)
                && operand_type(nodes).is_nodes() =>
            {
                format!("count({})", self.value(parsed, nodes))
            }
            ExprKind::And(_) | ExprKind::Or(_) | ExprKind::Truth(_) => {
                self.clause(parsed, expr, false).text
            }
            _ => self.path(parsed, expr),
        }
    }

    fn clause(&mut self, parsed: &Parsed, expr: &Expr, is_denied: bool) -> Condition {
        if let Some(condition) = self.comparison(parsed, expr, is_denied) {
            return condition;
        }
        let plain = match &expr.kind {
            ExprKind::Or(parts) => {
                let parts = parts.iter().map(|it| self.clause(parsed, it, false));
                Condition::joined(parts.collect(), Binding::Or)
            }
            ExprKind::And(parts) => self.conjunction(parsed, parts),
            // The `Exists` that `empty()` is made of has no text of its own to quote.
            ExprKind::Not(inner) if inner.span != expr.span || existing_nodes(inner).is_some() => {
                return self.clause(parsed, inner, !is_denied);
            }
            ExprKind::Boolean(inner) => return self.clause(parsed, inner, is_denied),
            _ if let Some(nodes) = existing_nodes(expr) => {
                return self.clause(parsed, nodes, is_denied);
            }
            ExprKind::Truth(truth) => {
                let word = if is_denied == *truth { "FALSE" } else { "TRUE" };
                return Condition::tight(word.to_owned());
            }
            _ => match Lookup::of(expr).filter(Lookup::is_long) {
                Some(lookup) => {
                    let (value, list) =
                        (self.text_of(parsed, lookup.value), self.list(lookup.codes));
                    let text = format!("{value} IN {list} OR {}({value}, {list})", self.in_a_row());
                    Condition { text, binding: Binding::Or }
                }
                None => Condition::tight(self.truth_of(parsed, expr)),
            },
        };
        plain.unless(is_denied)
    }

    fn conjunction(&mut self, parsed: &Parsed, mut parts: &[Expr]) -> Condition {
        let mut conditions = Vec::new();
        while let [first, rest @ ..] = parts {
            let lookup =
                rest.first().and_then(Lookup::of).filter(|it| it.is_guarded_by(first, parsed));
            parts = &rest[usize::from(lookup.is_some())..];
            conditions.push(match lookup {
                Some(Lookup { value, codes }) => Condition::tight(format!(
                    "{} IN {}",
                    self.text_of(parsed, value),
                    self.list(codes)
                )),
                None => self.clause(parsed, first, false),
            });
        }
        Condition::joined(conditions, Binding::And)
    }

    /// Texts are equal in the rules when they are in XPath, and counts are never NaN.
    fn comparison(&mut self, parsed: &Parsed, expr: &Expr, is_denied: bool) -> Option<Condition> {
        let (a, comparison, b) = expr.comparisons().next()?;
        let relation = comparison.relation;
        match (operand_type(a).item, operand_type(b).item) {
            (Item::Integer, Item::Integer) => {}
            (Item::Text, Item::Text) if !relation.needs_order() => {}
            (Item::Text, _)
                if (comparison.operator, relation) == (Operator::General, Relation::Equal) =>
            {
                let (codes, word) = (lists::codes(b)?, if is_denied { "NOT IN" } else { "IN" });
                return Some(Condition::tight(format!(
                    "{} {word} {}",
                    self.value(parsed, a),
                    self.list(codes)
                )));
            }
            _ => return None,
        }
        let (symbol, opposite) = match relation {
            Relation::Equal => ("==", "!="),
            Relation::Unequal => ("!=", "=="),
            Relation::Less => ("<", ">="),
            Relation::AtMost => ("<=", ">"),
            Relation::Greater => (">", "<="),
            Relation::AtLeast => (">=", "<"),
        };
        let symbol = if is_denied { opposite } else { symbol };
        Some(Condition::tight(format!(
            "{} {symbol} {}",
            self.value(parsed, a),
            self.value(parsed, b)
        )))
    }

    fn truth_of(&mut self, parsed: &Parsed, expr: &Expr) -> String {
        match operand_type(expr).item {
            _ if parsed.gives_text_nodes(expr) => self.converted(parsed, expr, "exists"),
            Item::Truth => self.value(parsed, expr),
            Item::Node => format!("EXISTS {}", self.value(parsed, expr)),
            Item::Text => format!("{} != \"\"", self.value(parsed, expr)),
            Item::Integer => format!("{} > 0", self.value(parsed, expr)),
            _ => self.converted(parsed, expr, "boolean"),
        }
    }

    fn text_of(&mut self, parsed: &Parsed, expr: &Expr) -> String {
        match operand_type(expr).item {
            Item::Text => self.value(parsed, expr),
            _ => self.converted(parsed, expr, "string"),
        }
    }

    fn converted(&mut self, parsed: &Parsed, expr: &Expr, function: &str) -> String {
        let xpath = format!("{function}({})", self.xpath(parsed, expr));
        self.enclosed(parsed, expr, &xpath)
    }
}

/// The nodes of which `expr` asks whether there are any.
fn existing_nodes(expr: &Expr) -> Option<&Expr> {
    let ExprKind::Exists(nodes) = &expr.kind else { return None };
    operand_type(nodes).is_nodes().then_some(nodes)
}

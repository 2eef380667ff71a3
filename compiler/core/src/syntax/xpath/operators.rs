//! Applies the precedence of the operators, which the grammar lists flat.

use checkxml_runtime_core::library::comparison::Relation;

use super::{Builder, Built, Expr, ExprKind, NodeRelation, Pair, Pairs, Rule, take};
use crate::diagnostic::Diagnostic;
use crate::syntax::tree::Arithmetic;

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Or,
    And,
    Compare(Relation),
    CompareValues(Relation),
    CompareNodes(NodeRelation),
    Concatenate,
    To,
    Arithmetic(Arithmetic),
    WholeDivide,
    Union,
    Intersect,
    Except,
}

/// How tightly `|` binds.
const UNION: usize = 8;

/// The operator that comes next, and how tightly it binds. As in XPath 1.0, `<` binds tighter than `=`.
fn next_operator(parts: &Pairs<'_>) -> Option<(Operator, usize)> {
    Some(match parts.peek()?.as_str() {
        "or" => (Operator::Or, 0),
        "and" => (Operator::And, 1),
        "=" => (Operator::Compare(Relation::Equal), 2),
        "!=" => (Operator::Compare(Relation::Unequal), 2),
        "eq" => (Operator::CompareValues(Relation::Equal), 2),
        "ne" => (Operator::CompareValues(Relation::Unequal), 2),
        "is" => (Operator::CompareNodes(NodeRelation::Same), 2),
        "<" => (Operator::Compare(Relation::Less), 3),
        "<=" => (Operator::Compare(Relation::AtMost), 3),
        ">" => (Operator::Compare(Relation::Greater), 3),
        ">=" => (Operator::Compare(Relation::AtLeast), 3),
        "lt" => (Operator::CompareValues(Relation::Less), 3),
        "le" => (Operator::CompareValues(Relation::AtMost), 3),
        "gt" => (Operator::CompareValues(Relation::Greater), 3),
        "ge" => (Operator::CompareValues(Relation::AtLeast), 3),
        "<<" => (Operator::CompareNodes(NodeRelation::Before), 3),
        ">>" => (Operator::CompareNodes(NodeRelation::After), 3),
        "||" => (Operator::Concatenate, 4),
        "to" => (Operator::To, 5),
        "+" => (Operator::Arithmetic(Arithmetic::Add), 6),
        "-" => (Operator::Arithmetic(Arithmetic::Subtract), 6),
        "*" => (Operator::Arithmetic(Arithmetic::Multiply), 7),
        "div" => (Operator::Arithmetic(Arithmetic::Divide), 7),
        "mod" => (Operator::Arithmetic(Arithmetic::Remainder), 7),
        "idiv" => (Operator::WholeDivide, 7),
        "|" | "union" => (Operator::Union, UNION),
        "intersect" => (Operator::Intersect, 9),
        "except" => (Operator::Except, 9),
        _ => return None,
    })
}

impl<'t> Builder<'t> {
    pub(super) fn expression(&self, pair: Pair<'t>, depth: usize) -> Built {
        self.operators(&mut pair.into_inner(), 0, self.deeper(depth)?)
    }

    /// Takes operands for as long as the operators between them bind at least as tightly as `loosest`.
    fn operators(&self, parts: &mut Pairs<'t>, loosest: usize, mut depth: usize) -> Built {
        let mut left = self.operand(parts, loosest, depth)?;
        let mut previous = None;
        while let Some((operator, level)) = next_operator(parts).filter(|it| it.1 >= loosest) {
            parts.next();
            let right = self.operators(parts, level + 1, depth)?;
            let (span, is_run) = (left.span.to(right.span), previous == Some(level));
            match (&mut left.kind, operator) {
                (ExprKind::Arithmetic(_, links), Operator::Arithmetic(it)) if is_run => {
                    links.push((it, right));
                }
                (
                    ExprKind::Or(all)
                    | ExprKind::And(all)
                    | ExprKind::Union(all)
                    | ExprKind::Concatenate(all),
                    _,
                ) if is_run => all.push(right),
                _ => {
                    depth = if is_run { self.deeper(depth)? } else { depth };
                    left = Expr { kind: joined(left, operator, right), span };
                }
            }
            (left.span, previous) = (span, Some(level));
        }
        Ok(left)
    }

    /// With its signs, and what follows it: `=>`, `cast as` and the like.
    fn operand(&self, parts: &mut Pairs<'t>, loosest: usize, mut depth: usize) -> Built {
        let mut operand = self.signed(parts, loosest, depth)?;
        while let Some(suffix) = parts.peek().filter(|it| it.as_rule() != Rule::operator) {
            parts.next();
            depth = self.deeper(depth)?;
            operand = self.suffixed(operand, suffix, depth)?;
        }
        Ok(operand)
    }

    fn signed(&self, parts: &mut Pairs<'t>, loosest: usize, depth: usize) -> Built {
        let Some(sign) = take(parts, Rule::sign) else { return self.mapped(parts, depth) };
        let (span, depth) = (self.span(&sign), self.deeper(depth)?);
        if loosest > UNION {
            let message = format!(
                "`|`, `intersect` and `except` join sets of nodes, and what follows `{}` is a number",
                sign.as_str()
            );
            return Err(Diagnostic::error(span, message).help("remove the sign"));
        }
        // XPath 1.0 reads `-a | b` as `-(a | b)`, and in 2.0 the other reading is always an error.
        let after = parts.clone().filter(|it| it.as_rule() != Rule::sign).nth(1);
        let operand = Box::new(match after.is_some_and(|it| it.as_str() == "|") {
            true => self.operators(parts, UNION, depth)?,
            false => self.signed(parts, loosest, depth)?,
        });
        let span = span.to(operand.span);
        let kind =
            if sign.as_str() == "-" { ExprKind::Negate(operand) } else { ExprKind::Plus(operand) };
        Ok(Expr { kind, span })
    }

    /// `a ! b ! c`
    fn mapped(&self, parts: &mut Pairs<'t>, mut depth: usize) -> Built {
        let first = self.next(parts)?;
        let mut of = match first.as_rule() {
            Rule::binding => self.binding(first, depth)?,
            Rule::conditional => self.conditional(first, depth)?,
            _ => self.path(first, depth)?,
        };
        while take(parts, Rule::bang).is_some() {
            depth = self.deeper(depth)?;
            let each = Box::new(self.path(self.next(parts)?, depth)?);
            of = Expr {
                span: of.span.to(each.span),
                kind: ExprKind::Map { of: Box::new(of), each },
            };
        }
        Ok(of)
    }
}

fn joined(a: Expr, operator: Operator, b: Expr) -> ExprKind {
    match operator {
        Operator::Or => ExprKind::Or(vec![a, b]),
        Operator::And => ExprKind::And(vec![a, b]),
        Operator::Union => ExprKind::Union(vec![a, b]),
        Operator::Concatenate => ExprKind::Concatenate(vec![a, b]),
        Operator::Arithmetic(it) => ExprKind::Arithmetic(a.into(), vec![(it, b)]),
        Operator::Compare(it) => ExprKind::Compare(a.into(), it, b.into()),
        Operator::CompareValues(it) => ExprKind::CompareValues(a.into(), it, b.into()),
        Operator::CompareNodes(it) => ExprKind::CompareNodes(a.into(), it, b.into()),
        Operator::To => ExprKind::Range(a.into(), b.into()),
        Operator::WholeDivide => ExprKind::WholeDivide(a.into(), b.into()),
        Operator::Intersect => ExprKind::Intersect(a.into(), b.into()),
        Operator::Except => ExprKind::Except(a.into(), b.into()),
    }
}

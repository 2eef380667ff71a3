//! Builds expressions from the flat run of operands and operators that the grammar gives.

use checkxml_runtime_core::library::comparison::Relation;

use super::tree::{Arithmetic, Expr, ExprKind};
use super::{Builder, Pair, Parts, Rule, xpath};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// What an operator does. A symbol from another language reads as the one that was meant.
#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Or,
    And,
    Compare(Relation),
    In { negated: bool },
    Matches,
    Arithmetic(Arithmetic),
}

fn operator(pair: &Pair<'_>) -> Option<Operator> {
    Some(match (pair.as_rule(), pair.as_str()) {
        (Rule::OR, _) | (Rule::symbol, "||") => Operator::Or,
        (Rule::AND, _) | (Rule::symbol, "&&") => Operator::And,
        (Rule::IN, _) => Operator::In { negated: false },
        (Rule::not_in, _) => Operator::In { negated: true },
        (Rule::MATCHES, _) => Operator::Matches,
        (Rule::symbol, "==" | "=") => Operator::Compare(Relation::Equal),
        (Rule::symbol, "!=" | "<>" | "≠") => Operator::Compare(Relation::Unequal),
        (Rule::symbol, "<") => Operator::Compare(Relation::Less),
        (Rule::symbol, "<=" | "=<" | "≤") => Operator::Compare(Relation::AtMost),
        (Rule::symbol, ">") => Operator::Compare(Relation::Greater),
        (Rule::symbol, ">=" | "=>" | "≥") => Operator::Compare(Relation::AtLeast),
        (Rule::symbol, "+") => Operator::Arithmetic(Arithmetic::Add),
        (Rule::symbol, "-" | "−" | "–") => Operator::Arithmetic(Arithmetic::Subtract),
        (Rule::symbol, "/") => Operator::Arithmetic(Arithmetic::Divide),
        (Rule::symbol, "%") => Operator::Arithmetic(Arithmetic::Remainder),
        (Rule::symbol, _) => Operator::Arithmetic(Arithmetic::Multiply),
        _ => return None,
    })
}

impl Parts<'_> {
    /// The next child, if it is an operator that `wanted` takes.
    fn operator<T>(&mut self, wanted: impl Fn(Operator) -> Option<T>) -> Option<T> {
        let found = wanted(operator(&self.0.peek()?)?)?;
        self.0.next();
        Some(found)
    }
}

type Level<'t, 'd> = fn(&mut Builder<'t, 'd>, &mut Parts<'t>) -> Expr;

impl<'t, 'd> Builder<'t, 'd> {
    pub(super) fn expression(&mut self, pair: Pair<'t>) -> Expr {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let built = self.nested(span, |this| this.logic(&mut parts, Operator::Or));
        // An expression that the limit cut short would only give further, misleading errors.
        let is_cut = self.too_deep && parts.next().is_some();
        built.filter(|_| !is_cut).unwrap_or(Expr { kind: ExprKind::Invalid, span })
    }

    fn logic(&mut self, parts: &mut Parts<'t>, joint: Operator) -> Expr {
        let mut operands = Vec::new();
        while operands.is_empty() || parts.operator(|it| (it == joint).then_some(())).is_some() {
            operands.push(if joint == Operator::Or {
                self.logic(parts, Operator::And)
            } else {
                self.negation(parts)
            });
        }
        if operands.len() == 1 {
            return operands.swap_remove(0);
        }
        let span = operands[0].span.to(operands[operands.len() - 1].span);
        Expr {
            kind: if joint == Operator::Or {
                ExprKind::Or(operands)
            } else {
                ExprKind::And(operands)
            },
            span,
        }
    }

    fn negation(&mut self, parts: &mut Parts<'t>) -> Expr {
        match parts.take(Rule::NOT) {
            Some(word) => self.prefixed(&word, parts, Self::negation, ExprKind::Not),
            None => self.comparison(parts),
        }
    }

    fn prefixed(
        &mut self,
        prefix: &Pair<'t>,
        parts: &mut Parts<'t>,
        level: Level<'t, 'd>,
        kind: fn(Box<Expr>) -> ExprKind,
    ) -> Expr {
        let span = self.span(prefix);
        match self.nested(span, |this| level(this, parts)) {
            Some(operand) => Expr { span: span.to(operand.span), kind: kind(Box::new(operand)) },
            None => Expr { kind: ExprKind::Invalid, span },
        }
    }

    fn comparison(&mut self, parts: &mut Parts<'t>) -> Expr {
        let first = Box::new(self.sum(parts));
        let compares = |it| {
            matches!(it, Operator::Compare(_) | Operator::In { .. } | Operator::Matches)
                .then_some(it)
        };
        let mut links = Vec::new();
        while let Some(operator) = parts.operator(compares) {
            links.push((operator, self.sum(parts)));
        }
        let Some(span) = links.last().map(|(_, last)| first.span.to(last.span)) else {
            return *first;
        };
        let relation = |(operator, operand)| match operator {
            Operator::Compare(relation) => Some((relation, operand)),
            _ => None,
        };
        let kind = match links[0].0 {
            Operator::In { negated } if links.len() == 1 => {
                ExprKind::In { value: first, set: Box::new(links.swap_remove(0).1), negated }
            }
            Operator::Matches if links.len() == 1 => {
                ExprKind::Matches { text: first, pattern: Box::new(links.swap_remove(0).1) }
            }
            _ => match links.into_iter().map(relation).collect() {
                Some(links) => ExprKind::Compare(first, links),
                None => {
                    let error = Diagnostic::error(
                        span,
                        "IN and MATCHES cannot stand in a chain of comparisons",
                    );
                    self.diagnostics
                        .push(error.help("write each comparison in full, with AND between them"));
                    ExprKind::Invalid
                }
            },
        };
        Expr { kind, span }
    }

    fn sum(&mut self, parts: &mut Parts<'t>) -> Expr {
        self.arithmetic(parts, &[Arithmetic::Add, Arithmetic::Subtract], |this, parts| {
            let operators = [Arithmetic::Multiply, Arithmetic::Divide, Arithmetic::Remainder];
            this.arithmetic(parts, &operators, Self::unary)
        })
    }

    fn arithmetic(
        &mut self,
        parts: &mut Parts<'t>,
        operators: &[Arithmetic],
        level: Level<'t, 'd>,
    ) -> Expr {
        let first = level(self, parts);
        let wanted =
            |found| operators.iter().copied().find(|it| found == Operator::Arithmetic(*it));
        let mut links = Vec::new();
        while let Some(operator) = parts.operator(wanted) {
            links.push((operator, level(self, parts)));
        }
        match links.last() {
            Some((_, last)) => Expr {
                span: first.span.to(last.span),
                kind: ExprKind::Arithmetic(Box::new(first), links),
            },
            None => first,
        }
    }

    fn unary(&mut self, parts: &mut Parts<'t>) -> Expr {
        let Some(pair) = parts.next() else {
            return Expr {
                kind: ExprKind::Invalid,
                span: Span { file: self.file, start: 0, end: 0 },
            };
        };
        match pair.as_rule() {
            Rule::minus => self.prefixed(&pair, parts, Self::unary, ExprKind::Negate),
            Rule::EXISTS => self.prefixed(&pair, parts, Self::unary, ExprKind::Exists),
            Rule::NOT => self.prefixed(&pair, parts, Self::unary, ExprKind::Not),
            _ => {
                let span = self.tight_span(&pair);
                Expr { kind: self.primary(pair).unwrap_or(ExprKind::Invalid), span }
            }
        }
    }

    fn primary(&mut self, pair: Pair<'t>) -> Option<ExprKind> {
        Some(match pair.as_rule() {
            Rule::number if super::mistakes::is_number(pair.as_str()) => {
                ExprKind::Number(pair.as_str().to_owned())
            }
            Rule::text => ExprKind::Text(self.word(Some(pair)).text),
            Rule::truth => ExprKind::Truth(pair.as_str() == "TRUE"),
            Rule::path => self.path(None, &pair),
            Rule::group => ExprKind::Group(Box::new(self.arguments(pair)?.pop()?)),
            Rule::list => match self.arguments(pair)? {
                // `[x FOR …]` is the list itself, not a list that holds it.
                mut items if matches!(items[..], [Expr { kind: ExprKind::For { .. }, .. }]) => {
                    items.pop()?.kind
                }
                items => ExprKind::List(items),
            },
            Rule::reference => return self.reference(Parts::of(pair)),
            _ => return None,
        })
    }

    fn reference(&mut self, mut parts: Parts<'t>) -> Option<ExprKind> {
        let first = parts.next()?;
        let (mut span, rule) = (self.span(&first), first.as_rule());
        let kind = if rule == Rule::name {
            ExprKind::Name(first.as_str().to_owned())
        } else {
            let second = parts.next().filter(|it| it.as_rule() != Rule::no_name)?;
            span = span.to(self.span(&second));
            match rule {
                Rule::PREV => ExprKind::Previous(self.word(Some(second))),
                _ => ExprKind::Call {
                    function: self.word(Some(first)),
                    arguments: self.arguments(second)?,
                },
            }
        };
        match parts.next() {
            Some(path) if path.as_rule() == Rule::path => {
                Some(self.path(Some(Expr { kind, span }), &path))
            }
            Some(_unclosed) => None,
            None => Some(kind),
        }
    }

    fn path(&mut self, start: Option<Expr>, pair: &Pair<'t>) -> ExprKind {
        let whole = self.span(pair);
        let source = Span { start: whole.start + 1, end: whole.end - 1, ..whole };
        let xpath = xpath::parse(&self.text[source.start..source.end], source);
        ExprKind::Path {
            start: start.map(Box::new),
            xpath: xpath.map_err(|it| self.diagnostics.push(it)).ok(),
            source,
        }
    }

    /// `None` if the closing bracket is missing, since the count is then in doubt.
    fn arguments(&mut self, pair: Pair<'t>) -> Option<Vec<Expr>> {
        let closed = !pair.clone().into_inner().next_back()?.as_str().is_empty();
        let arguments = pair.into_inner().filter(|it| it.as_rule() == Rule::argument);
        arguments.map(|it| self.argument(Parts::of(it))).collect::<Option<_>>().filter(|_| closed)
    }

    fn argument(&mut self, mut parts: Parts<'t>) -> Option<Expr> {
        let value = self.expression(parts.next()?);
        let Some(over) = parts.next() else { return Some(value) };
        let span = value.span.to(self.tight_span(&over));
        let over = Box::new(self.over_after_for(over)?);
        Some(Expr { kind: ExprKind::For { value: Box::new(value), over }, span })
    }
}

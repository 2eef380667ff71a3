//! Traces the expressions of the rules.

use checkxml_runtime::value::Number;

use super::Tracer;
use super::conditions::Junction;
use super::value::{Form, Value};
use crate::structure::Occurs;
use crate::structure::ranges::MOST_LISTED;
use crate::syntax::tree::{Arithmetic, Expr, ExprKind, Over};

impl<'a> Tracer<'a> {
    pub(super) fn expression(&mut self, source: &'a Expr) -> Value {
        match &source.kind {
            ExprKind::Number(digits) => self.number(Number::parse(digits)),
            ExprKind::Text(text) => self.text(text),
            ExprKind::Truth(truth) => self.truth(*truth),
            ExprKind::Name(_) => self.named(source.span),
            ExprKind::Previous(name) => {
                let item = self.analysis.facts.declarations.get(&name.span);
                let previous = item.and_then(|it| self.frame.previous.get(it)).cloned();
                previous.unwrap_or_else(|| self.obscure())
            }
            ExprKind::Path { start, xpath: Some(xpath), .. } => self.path(start.as_deref(), xpath),
            ExprKind::Call { function, arguments } => self.call(function, arguments, source.span),
            ExprKind::List(items) => self.list(items),
            ExprKind::For { value, over } => self.scoped(|this| this.for_each(value, over)),
            ExprKind::Group(inner) => self.expression(inner),
            ExprKind::Negate(operand) => {
                let operand = self.operand(operand);
                self.negative(operand)
            }
            ExprKind::Arithmetic(first, links) => {
                let first = self.operand(first);
                let links: Vec<_> =
                    links.iter().map(|(it, next)| (*it, self.operand(next))).collect();
                let radians = super::angles::of_arithmetic(&first, &links, source.span);
                Value { radians, ..self.arithmetic("", first, links) }
            }
            ExprKind::Compare(first, links) => self.comparisons(first, links),
            ExprKind::In { value, set, negated } => {
                let test = self.membership(value, set);
                if *negated { self.opposite(&test) } else { test }
            }
            ExprKind::Matches { text, pattern } => {
                let operands = [self.single(text), self.single(pattern)];
                let test = self.applied("MATCHES", &operands);
                self.screening(test, operands[0].term)
            }
            ExprKind::Exists(set) => {
                let set = self.expression(set);
                self.existence(&set)
            }
            ExprKind::Not(operand) => {
                let operand = self.single(operand);
                self.opposite(&operand)
            }
            ExprKind::And(all) | ExprKind::Or(all) => {
                let operands: Vec<Value> = all.iter().map(|it| self.single(it)).collect();
                let is_and = matches!(source.kind, ExprKind::And(_));
                self.junction(if is_and { Junction::And } else { Junction::Or }, operands)
            }
            ExprKind::Path { xpath: None, .. } | ExprKind::Invalid => self.obscure(),
        }
    }

    /// Where one value is needed.
    pub(super) fn single(&mut self, source: &'a Expr) -> Value {
        let value = self.expression(source);
        self.one(value, source.span)
    }

    /// Where one number is needed.
    pub(super) fn operand(&mut self, source: &'a Expr) -> Value {
        let value = self.single(source);
        self.numeric(value, source.span)
    }

    pub(super) fn negative(&mut self, operand: Value) -> Value {
        match &operand.form {
            Form::Number(number) => self.number(Some(number.negated())),
            _ => Value { radians: operand.radians, ..self.applied("-", &[operand]) },
        }
    }

    /// `dialect` keeps the operators of paths apart from those of the rules.
    pub(super) fn arithmetic(
        &mut self,
        dialect: &str,
        first: Value,
        links: Vec<(Arithmetic, Value)>,
    ) -> Value {
        links.into_iter().fold(first, |left, (operator, right)| match (&left.form, &right.form) {
            (Form::Number(a), Form::Number(b)) => self.number(Some(match operator {
                Arithmetic::Add => a.plus(b),
                Arithmetic::Subtract => a.minus(b),
                Arithmetic::Multiply => a.times(b),
                Arithmetic::Divide => a.over(b),
                Arithmetic::Remainder => a.remainder(b),
            })),
            _ => self.applied(&format!("{dialect}{operator:?}"), &[left, right]),
        })
    }

    fn list(&mut self, sources: &'a [Expr]) -> Value {
        let items: Vec<Value> = sources.iter().map(|it| self.expression(it)).collect();
        let are_texts = items.iter().all(|it| matches!(it.form, Form::Text(_)));
        let fixed = |item: &Value| match &item.form {
            Form::Text(_) if are_texts => Some(item.term.0.into()),
            Form::Number(number) => Some(number.clone()),
            _ => None,
        };
        let form = match items.iter().map(fixed).collect() {
            Some(fixed) if items.len() <= MOST_LISTED => Form::Listed { are_texts, items: fixed },
            _ => self.together(&items),
        };
        self.applied("[]", &items).with_form(form)
    }

    /// Nodes are spliced into the list, so `source` need not be one value.
    fn for_each(&mut self, source: &'a Expr, over: &'a Over) -> Value {
        let (chosen, _) = self.enter_loop(over);
        let mut each = self.expression(source);
        self.drop_guarded(&mut each);
        let form = match &each.form {
            Form::Nodes(nodes) => nodes.recounted(Occurs::ANY).into(),
            Form::Condition(condition) if over.filter.is_none() => {
                Form::Conditions(condition.clone())
            }
            _ => Form::Unknown,
        };
        let mut list = Value { radians: each.radians, ..self.unknown().with_form(form) };
        [chosen, each].iter().for_each(|it| list.depends_on(it));
        list
    }
}

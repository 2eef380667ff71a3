//! Traces the forms that XPath 2.0 adds. Their steps are followed, and so is the kind of node that
//! they give; of their values nothing is known.

use super::Tracer;
use super::value::{Form, Value};
use crate::structure::Occurs;
use crate::syntax::xpath::{Binder, Expr, ExprKind};

impl Tracer<'_> {
    pub(super) fn later_form(&mut self, source: &Expr, focus: &Value) -> Value {
        let results = match &source.kind {
            ExprKind::Bind { binder, variable, value, body } => {
                let value = self.xpath(value, focus);
                let value = if *binder == Binder::Let { value } else { self.one_of(&value) };
                self.frame.names.insert(variable.span, value);
                let body = self.xpath(body, focus);
                if matches!(binder, Binder::For | Binder::Let) { vec![body] } else { Vec::new() }
            }
            ExprKind::Apply { of, each } | ExprKind::Map { of, each } => {
                let of = self.xpath(of, focus);
                let item = self.one_of(&of);
                vec![self.xpath(each, &item)]
            }
            kind => {
                let mut operands: Vec<Value> =
                    source.operands().into_iter().map(|it| self.xpath(it, focus)).collect();
                match kind {
                    ExprKind::Sequence(_) => {}
                    ExprKind::If { .. } => drop(operands.drain(..1)),
                    ExprKind::Intersect(..) | ExprKind::Except(..) | ExprKind::TreatAs(..) => {
                        operands.truncate(1)
                    }
                    _ => operands.clear(),
                }
                operands
            }
        };
        let form = if results.is_empty() { Form::Unknown } else { self.together(&results) };
        self.obscure().with_form(form)
    }

    /// Any one item of `set`.
    fn one_of(&mut self, set: &Value) -> Value {
        self.obscure()
            .with_form(set.nodes().map_or(Form::Unknown, |it| it.recounted(Occurs::ONCE).into()))
    }
}

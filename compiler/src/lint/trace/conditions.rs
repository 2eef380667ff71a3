//! Works out what follows from comparisons, from `EXISTS`, and from `NOT`, `AND` and `OR`.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::rc::Rc;

use checkxml_runtime::library::comparison::Relation;
use checkxml_runtime::value::Number;

use super::Tracer;
use super::value::{Form, Value};
use crate::catalogue::Kind;
use crate::lint::knowledge::{Condition, Knowledge, Measure, Reading};
use crate::lint::reads;
use crate::lint::terms::{Shape, Term};
use crate::source::Span;
use crate::structure::ranges::Ranges;
use crate::structure::{Occurs, Values};
use crate::syntax::tree::Expr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

impl Value {
    /// What follows from it, when it is read as true or false.
    pub fn as_condition(&self) -> Rc<Condition> {
        match &self.form {
            Form::Condition(condition) => Rc::clone(condition),
            Form::Truth(truth) => Rc::new(Condition::fixed(*truth)),
            _ => Rc::new(Condition::opaque(self.term)),
        }
    }
}

impl<'a> Tracer<'a> {
    pub(super) fn condition(&mut self, source: &'a Expr) -> (Value, Rc<Condition>) {
        let value = self.single(source);
        let condition = value.as_condition();
        (value, condition)
    }

    pub(super) fn opposite(&mut self, operand: &Value) -> Value {
        if let Form::Truth(truth) = operand.form {
            return self.truth(!truth);
        }
        let condition = Rc::unwrap_or_clone(operand.as_condition()).negated();
        self.applied("NOT", std::slice::from_ref(operand)).with_form(condition.into())
    }

    /// Each operand is guarded by those before it, since the first that decides ends the work.
    pub(super) fn junction(&mut self, junction: Junction, mut operands: Vec<Value>) -> Value {
        let is_and = junction == Junction::And;
        if operands.iter().any(|it| matches!(it.form, Form::Truth(truth) if truth != is_and)) {
            return self.truth(!is_and);
        }
        if operands.iter().all(is_fixed) {
            return self.truth(is_and);
        }
        let (mut all, mut guards, mut is_obscure) =
            (Condition::fixed(is_and), HashSet::new(), false);
        for operand in &mut operands {
            operand
                .reads
                .retain(|read| !is_obscure && !read.cures.iter().any(|it| guards.contains(it)));
            let condition = operand.as_condition();
            let goes_on = if is_and { &condition.holds } else { &condition.fails };
            guards.extend(reads::guards(goes_on, &self.terms));
            is_obscure |= operand.is_obscure;
            all = if is_and { all.and(&condition) } else { all.or(&condition) };
        }
        self.applied(&format!("{junction:?}"), &operands).with_form(all.into())
    }

    pub(super) fn existence(&mut self, set: &Value) -> Value {
        let condition = self.among(&self.count(set), &Ranges::related(Relation::AtLeast, 1));
        self.applied("EXISTS", std::slice::from_ref(set)).with_form(condition.into())
    }

    pub(super) fn count(&self, set: &Value) -> Measure {
        let occurs = set.nodes().map_or(Occurs::ANY, |it| it.count);
        let step = set
            .nodes()
            .filter(|it| it.is_counted_by_schema && occurs != Occurs::ANY)
            .and_then(|it| it.step);
        let said =
            |step| format!("`{}` occurs {} here", self.written(step), occurs.wording()).into();
        Measure {
            subject: (set.term, Reading::Count),
            possible: Ranges::between(Some(occurs.least.into()), occurs.most.map(Number::from)),
            is_whole: true,
            by_schema: step.map(said),
        }
    }

    /// What is known when the path `term` finds a node.
    pub(super) fn presence(&self, term: Term) -> Knowledge {
        let (mut known, some) = (Knowledge::NOTHING, Ranges::related(Relation::AtLeast, 1));
        self.terms.with_sources(term).for_each(|it| known.learn((it, Reading::Count), &some));
        known
    }

    /// `test` is true only if the text of `term` has some form.
    pub(super) fn screening(&self, test: Value, term: Term) -> Value {
        let mut condition = Condition::opaque(test.term);
        condition.holds.learn((term, Reading::Screened), &Ranges::ALL);
        test.with_form(condition.into())
    }

    pub(super) fn comparisons(&mut self, first: &'a Expr, links: &'a [(Relation, Expr)]) -> Value {
        let (mut left, mut comparisons) = ((self.single(first), first.span), Vec::new());
        for (relation, source) in links {
            let right = (self.single(source), source.span);
            comparisons.push(self.comparison(left, *relation, right.clone()));
            left = right;
        }
        match comparisons.len() {
            1 => comparisons.swap_remove(0),
            _ => self.junction(Junction::And, comparisons),
        }
    }

    fn comparison(
        &mut self,
        left: (Value, Span),
        relation: Relation,
        right: (Value, Span),
    ) -> Value {
        if let Some(truth) = fixed_comparison(&left.0, relation, &right.0) {
            return self.truth(truth);
        }
        let is_swapped = is_fixed(&left.0) || (!is_fixed(&right.0) && left.0.term > right.0.term);
        let ((a, a_span), relation, (b, b_span)) =
            if is_swapped { (right, relation.mirrored(), left) } else { (left, relation, right) };
        let is_number = |value: &Value, span| {
            matches!(value.form, Form::Number(_)) || self.kind(span) == Kind::Number
        };
        let is_by_size = relation.needs_order() && (is_number(&a, a_span) || is_number(&b, b_span));
        let operands = match is_by_size {
            true => [self.numeric(a, a_span), self.numeric(b, b_span)],
            false => [a, b],
        };
        let value = self.applied(&format!("{relation:?}"), &operands);
        match self.related(&operands[0], a_span, relation, &operands[1]) {
            Some(condition) => value.with_form(condition.into()),
            None => value,
        }
    }

    fn related(
        &mut self,
        a: &Value,
        span: Span,
        relation: Relation,
        b: &Value,
    ) -> Option<Condition> {
        let (measure, limit) = match &b.form {
            Form::Truth(truth) => {
                let condition = Rc::unwrap_or_clone(a.as_condition());
                let is_same = *truth == (relation == Relation::Equal);
                return Some(if is_same { condition } else { condition.negated() });
            }
            Form::Number(limit) => (self.measure(a, Reading::Number)?, limit.clone()),
            Form::Day(limit) => (self.measure(a, Reading::Day)?, limit.clone()),
            Form::Text(_) if self.is_text(a, span) => {
                (self.measure(a, Reading::Text)?, b.term.0.into())
            }
            _ if self.has_nan => return None,
            _ if a.term == b.term => {
                return Some(Condition::fixed(relation.holds(Some(Ordering::Equal))));
            }
            // The sign of their difference.
            _ => (
                Measure::any((self.terms.applied("order", [a.term, b.term]), Reading::Number)),
                0.into(),
            ),
        };
        Some(self.among(&measure, &Ranges::related(relation, limit)))
    }

    pub(super) fn membership(&mut self, value: &'a Expr, set: &'a Expr) -> Value {
        let operands = [self.single(value), self.expression(set)];
        let test = self.applied("IN", &operands);
        let [item, Value { form: Form::Listed { are_texts, items }, .. }] = &operands else {
            return test;
        };
        let measure = match are_texts {
            true if self.is_text(item, value.span) => self.measure(item, Reading::Text),
            true => None,
            false => self.measure(item, Reading::Number),
        };
        match measure.filter(|_| !is_fixed(item)) {
            Some(it) => {
                test.with_form(self.among(&it, &Ranges::points(items.iter().cloned())).into())
            }
            None => test,
        }
    }

    /// The condition that `measure` is among `values`.
    pub(super) fn among(&self, measure: &Measure, values: &Ranges) -> Condition {
        let mut condition = measure.among(values);
        if let (term, Reading::Count) = measure.subject {
            for known in [&mut condition.holds, &mut condition.fails] {
                if known.get(measure.subject).is_some_and(|it| it.are_all(Relation::AtLeast, 1)) {
                    *known = self.presence(term).and(known);
                }
            }
        }
        condition
    }

    /// `value` read in the given way. `None` if comparing it may follow other laws.
    pub(super) fn measure(&mut self, value: &Value, reading: Reading) -> Option<Measure> {
        let measure = match &value.form {
            Form::Measured(it) if it.subject.1 == Reading::Count && reading == Reading::Number => {
                return Some((**it).clone());
            }
            _ if self.has_nan && reading == Reading::Number => return None,
            Form::Measured(it) if it.subject.1 == reading => return Some((**it).clone()),
            _ => Measure::any((value.term, reading)),
        };
        let is_exact = self
            .navigator
            .as_ref()
            .zip(value.reach())
            .is_some_and(|(it, reach)| it.is_exact(reach));
        let kinds: Vec<&Values> = self.values(value).filter(|_| is_exact).take(2).collect();
        let ([values], Some(step)) = (kinds.as_slice(), value.nodes().and_then(|it| it.step))
        else {
            return Some(measure);
        };
        let possible = match (reading, &values.numbers, &values.texts) {
            (Reading::Number, Some(numbers), _) => numbers.clone(),
            (Reading::Text, _, Some(texts)) => Ranges::points(
                texts.iter().map(|it| self.terms.of(Shape::Text(it.clone())).0.into()),
            ),
            _ => return Some(measure),
        };
        let by_schema = Some(format!("`{}` is {}", self.written(step), values.limits).into());
        Some(Measure { possible, is_whole: values.is_whole, by_schema, ..measure })
    }

    fn written(&self, step: Span) -> String {
        self.analysis.sources.clipped(step, 60)
    }

    fn kind(&self, span: Span) -> Kind {
        self.analysis.facts.kinds.get(&span).copied().unwrap_or(Kind::Any)
    }

    /// A number would read the other side as a number too, so that `"1"` and `"01"` are alike.
    fn is_text(&self, value: &Value, span: Span) -> bool {
        value.nodes().is_some() || matches!(self.kind(span), Kind::Text | Kind::Nodes)
    }
}

pub fn is_fixed(value: &Value) -> bool {
    matches!(value.form, Form::Number(_) | Form::Text(_) | Form::Truth(_) | Form::Day(_))
}

pub fn fixed_comparison(a: &Value, relation: Relation, b: &Value) -> Option<bool> {
    let order = match (&a.form, &b.form) {
        (Form::Number(a), Form::Number(b)) | (Form::Day(a), Form::Day(b)) => a.partial_cmp(b),
        _ if relation.needs_order() => return None,
        (Form::Text(a), Form::Text(b)) => Some(a.cmp(b)),
        (Form::Truth(a), Form::Truth(b)) => Some(a.cmp(b)),
        _ => return None,
    };
    Some(relation.holds(order))
}

//! Works out what follows from `EXISTS`, `NOT`, `AND` and `OR`.

use std::collections::HashSet;
use std::rc::Rc;

use checkxml_runtime_core::library::comparison::Relation;
use checkxml_runtime_core::value::Number;

use super::Tracer;
use super::value::{Form, Value};
use crate::hir::{Dialect, Expr, ValueId};
use crate::lint::knowledge::{Condition, Knowledge, Measure, Reading};
use crate::lint::reads;
use crate::structure::Occurs;
use crate::structure::ranges::Ranges;

impl Value {
    /// What follows from it, when it is read as true or false.
    pub fn as_condition(&self) -> Rc<Condition> {
        match &self.form {
            Form::Condition(condition) => Rc::clone(condition),
            Form::Truth(truth) => Rc::new(Condition::fixed(*truth)),
            _ => Rc::new(Condition::opaque(self.id)),
        }
    }

    /// This test, which is true only if `known` is.
    pub fn implying(self, known: &Knowledge) -> Self {
        let mut condition = Rc::unwrap_or_clone(self.as_condition());
        condition.holds = condition.holds.and(known);
        self.with_form(condition.into())
    }

    /// This test, which is true only if the text of `subject` has some form.
    pub fn screening(self, subject: ValueId) -> Self {
        self.implying(&Knowledge::that((subject, Reading::Screened), Ranges::ALL))
    }
}

impl<'a> Tracer<'a> {
    pub(super) fn condition(&mut self, source: &'a Expr) -> (Value, Rc<Condition>) {
        let value = self.single(source);
        let condition = value.as_condition();
        (value, condition)
    }

    /// `source` as an operand of `NOT`, `AND` or `OR`: in a path, its effective boolean value.
    pub(super) fn truth_of(&mut self, source: &'a Expr) -> Value {
        let value = self.single(source);
        match value.form {
            _ if source.dialect == Dialect::Rules => value,
            Form::Nodes(_) => self.existence(&value),
            Form::Truth(_) | Form::Condition(_) => value,
            _ => Value { is_obscure: true, ..self.applied("boolean", &[value]) },
        }
    }

    pub(super) fn opposite(&mut self, operand: &Value) -> Value {
        if let Form::Truth(truth) = operand.form {
            return self.truth(!truth);
        }
        let condition = Rc::unwrap_or_clone(operand.as_condition()).negated();
        self.applied("not", std::slice::from_ref(operand)).with_form(condition.into())
    }

    /// Each operand is guarded by those before it, since the first that decides ends the work.
    pub(super) fn junction(&mut self, is_and: bool, mut operands: Vec<Value>) -> Value {
        if operands.iter().any(|it| matches!(it.form, Form::Truth(truth) if truth != is_and)) {
            return self.truth(!is_and);
        }
        if operands.iter().all(Value::is_fixed) {
            return self.truth(is_and);
        }
        let (mut all, mut guards, mut is_obscure) =
            (Condition::fixed(is_and), HashSet::new(), false);
        for operand in &mut operands {
            operand
                .reads
                .retain(|read| !is_obscure && !read.guards.iter().any(|it| guards.contains(it)));
            let condition = operand.as_condition();
            let goes_on = if is_and { &condition.holds } else { &condition.fails };
            guards.extend(reads::guards(goes_on, &self.lineage));
            is_obscure |= operand.is_obscure;
            all = if is_and { all.and(&condition) } else { all.or(&condition) };
        }
        self.applied(if is_and { "and" } else { "or" }, &operands).with_form(all.into())
    }

    pub(super) fn existence(&mut self, set: &Value) -> Value {
        let condition = self.among(&self.count(set), &Ranges::related(Relation::AtLeast, 1));
        self.applied("exists", std::slice::from_ref(set)).with_form(condition.into())
    }

    pub(super) fn count(&self, set: &Value) -> Measure {
        let occurs = set.nodes().map_or(Occurs::ANY, |it| it.count);
        let step = set
            .nodes()
            .filter(|it| it.is_counted_by_schema && occurs != Occurs::ANY)
            .and_then(|it| it.step);
        let said = |step| {
            let name = self.input.sources.clipped(step, 60);
            format!("`{name}` occurs {} here", occurs.wording()).into()
        };
        Measure {
            subject: (set.id, Reading::Count),
            possible: Ranges::between(Some(occurs.least.into()), occurs.most.map(Number::from)),
            is_whole: true,
            by_schema: step.map(said),
        }
    }

    /// What is known when the path `id` finds a node.
    pub(super) fn presence(&self, id: ValueId) -> Knowledge {
        let (mut known, some) = (Knowledge::NOTHING, Ranges::related(Relation::AtLeast, 1));
        self.lineage.with_sources(id).for_each(|it| known.learn((it, Reading::Count), &some));
        known
    }

    /// The condition that `measure` is among `values`.
    pub(super) fn among(&self, measure: &Measure, values: &Ranges) -> Condition {
        let mut condition = measure.among(values);
        if let (id, Reading::Count) = measure.subject {
            for known in [&mut condition.holds, &mut condition.fails] {
                if known.get(measure.subject).is_some_and(|it| it.are_all(Relation::AtLeast, 1)) {
                    *known = self.presence(id).and(known);
                }
            }
        }
        condition
    }
}

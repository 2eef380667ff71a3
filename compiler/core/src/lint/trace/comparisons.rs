//! Works out what follows from a comparison, and from `IN`.

use std::cmp::Ordering;
use std::rc::Rc;

use checkxml_runtime_core::library::comparison::Relation;

use super::Tracer;
use super::value::{Form, Value};
use crate::hir::{Compared, Comparison, Expr, Label, Operator};
use crate::lint::knowledge::{Condition, Knowledge, Measure, Reading};
use crate::structure::Values;
use crate::structure::ranges::Ranges;
use crate::types::{Cardinality, Item};

impl<'a> Tracer<'a> {
    pub(super) fn comparisons(
        &mut self,
        first: &'a Expr,
        links: &'a [(Comparison, Expr)],
    ) -> Value {
        let (mut left, mut all) = ((self.single(first), first), Vec::new());
        for (comparison, source) in links {
            let right = (self.single(source), source);
            all.push(self.comparison([left, right.clone()], *comparison));
            left = right;
        }
        if all.len() == 1 { all.swap_remove(0) } else { self.junction(true, all) }
    }

    fn comparison(
        &mut self,
        mut sides: [(Value, &'a Expr); 2],
        mut comparison: Comparison,
    ) -> Value {
        for ((value, source), (_, other)) in sides.iter().zip(sides.iter().rev()) {
            if comparison.operator != Operator::Single && value.nodes().is_some() {
                self.sets.compared.insert(source.span, value.clone());
            }
            if !comparison.relation.needs_order() {
                self.equated(value, source, other);
            }
        }
        let [(a, _), (b, _)] = &sides;
        if let Some(truth) = fixed_comparison(a, comparison.relation, b) {
            return self.truth(truth);
        }
        // What is fixed goes to the right. Either way of writing it then gets the same number.
        if (a.is_fixed(), a.id) > (b.is_fixed(), b.id) {
            sides.reverse();
            comparison.relation = comparison.relation.mirrored();
        }
        let Comparison { relation, operator, .. } = comparison;
        let sources = [sides[0].1, sides[1].1];
        let is_by_size = relation.needs_order()
            && sides
                .iter()
                .any(|(it, source)| it.as_number().is_some() || source.ty.item.is_number());
        let operands =
            sides.map(|(it, source)| if is_by_size { self.numeric(it, source.span) } else { it });
        let detail = format!("{:?} {operator:?} {relation:?}", sources[0].dialect);
        let value = self.applied(Label::new("comparison", detail), &operands);
        if operator != Operator::Single {
            return self.in_path(value, &operands, sources[0], comparison);
        }
        let [a, b] = &operands;
        let condition = match b.form {
            _ if b.is_fixed() => self.against_fixed(a, sources[0], relation, b),
            _ if sources.iter().any(|it| self.may_be_nan(it)) => None,
            _ if a.id == b.id => Some(Condition::fixed(relation.holds(Some(Ordering::Equal)))),
            _ => {
                let difference = self.lineage.numbering.intern("difference", [a.id, b.id]);
                let measure = Measure::any((difference, Reading::Number));
                Some(measure.among(&Ranges::related(relation, 0)))
            }
        };
        value.with_form(condition.map_or(Form::Unknown, Form::from))
    }

    /// XPath's comparison is false if a side is empty, and holds if it does for any item. So only
    /// its truth tells of a value, and only of a single one.
    fn in_path(
        &mut self,
        value: Value,
        operands @ [a, b]: &[Value; 2],
        source: &Expr,
        Comparison { relation, compares, .. }: Comparison,
    ) -> Value {
        let is_single = a.nodes().map_or(!source.ty.count.may_repeat(), |it| !it.count.repeats());
        let is_as_in_rules = match (&b.form, compares) {
            (Form::Number(_), Compared::Numbers) => true,
            // The rules trim a node's text, so only an equal text is equal for them too.
            (Form::Text(text), Compared::Texts) => {
                relation == Relation::Equal && text.trim() == &**text
            }
            _ => false,
        };
        let known =
            (is_single && is_as_in_rules).then(|| self.against_fixed(a, source, relation, b));
        let mut condition = Condition::opaque(value.id);
        match known.flatten() {
            Some(known)
                if source.ty.count == Cardinality::One && source.ty.item == Item::Integer =>
            {
                return value.with_form(known.into());
            }
            Some(known) => {
                condition.holds = condition.holds.and(&known.holds);
                condition.by_schema = known.by_schema;
            }
            None => {}
        }
        let mut sets = operands.iter().filter(|it| it.nodes().is_some());
        // Beside a truth value, a set stands for whether it is empty.
        let may_be_truth = |it: &Value| {
            matches!(
                it.form,
                Form::Unknown | Form::Truth(_) | Form::Condition(_) | Form::Conditions(_)
            )
        };
        if matches!(compares, Compared::EffectiveTruths | Compared::ByValue)
            && operands.iter().any(may_be_truth)
        {
            let is_obscure = value.is_obscure || sets.next().is_some();
            return Value { is_obscure, ..value.with_form(condition.into()) };
        }
        condition.holds = sets.fold(condition.holds, |known, it| known.and(&self.presence(it.id)));
        value.with_form(condition.into())
    }

    pub(super) fn membership(&mut self, source: &'a Expr, set: &'a Expr) -> Value {
        let operands = [self.single(source), self.expression(set)];
        self.equated(&operands[0], source, set);
        let [item, set] = &operands;
        let condition = self.against_fixed(item, source, Relation::Equal, set);
        let condition =
            condition.filter(|_| matches!(set.form, Form::Listed { .. }) && !item.is_fixed());
        self.applied("in", &operands).with_form(condition.map_or(Form::Unknown, Form::from))
    }

    /// The condition that `value`, which is that of `source`, stands in `relation` to `fixed`, or
    /// is equal to one of its items.
    fn against_fixed(
        &mut self,
        value: &Value,
        source: &Expr,
        relation: Relation,
        fixed: &Value,
    ) -> Option<Condition> {
        let (reading, wanted) = match &fixed.form {
            Form::Truth(truth) => {
                let condition = Rc::unwrap_or_clone(value.as_condition());
                let is_same = *truth == (relation == Relation::Equal);
                return Some(if is_same { condition } else { condition.negated() });
            }
            Form::Number(limit) => (Reading::Number, Ranges::related(relation, limit.clone())),
            Form::Day(limit) => (Reading::Day, Ranges::related(relation, limit.clone())),
            Form::Text(_) => (Reading::Text, Ranges::related(relation, fixed.id.0)),
            Form::Listed { are_texts, items } => {
                let reading = if *are_texts { Reading::Text } else { Reading::Number };
                (reading, Ranges::points(items.iter().cloned()))
            }
            _ => return None,
        };
        // A number would read the other side as a number too, so that `"1"` and `"01"` are alike.
        if reading == Reading::Text && value.nodes().is_none() && !source.ty.item.is_textual() {
            return None;
        }
        let measure = self.measure(value, reading);
        let mut condition = self.among(&measure, &wanted);
        if measure.subject.1 == Reading::Number && self.may_be_nan(source) {
            condition.fails = Knowledge::NOTHING;
        }
        Some(condition)
    }

    fn may_be_nan(&self, source: &Expr) -> bool {
        self.has_nan && matches!(source.ty.item, Item::Number | Item::Any)
    }

    /// `value` read in the given way, with what the schema allows it to be.
    pub(super) fn measure(&mut self, value: &Value, reading: Reading) -> Measure {
        if let Form::Measured(it) = &value.form
            && (it.subject.1 == reading
                || (it.subject.1, reading) == (Reading::Count, Reading::Number))
        {
            return (**it).clone();
        }
        let measure = Measure::any((value.id, reading));
        let known = self.navigator.as_ref().zip(value.reach());
        let is_exact = known.is_some_and(|(it, reach)| it.is_exact(reach));
        let kinds: Vec<&Values> = self.values(value).filter(|_| is_exact).take(2).collect();
        let ([values], Some(step)) = (kinds.as_slice(), value.nodes().and_then(|it| it.step))
        else {
            return measure;
        };
        let possible = match (reading, &values.numbers, &values.texts) {
            (Reading::Number, Some(numbers), _) => numbers.clone(),
            (Reading::Text, _, Some(texts)) => {
                Ranges::points(texts.iter().map(|it| self.text(it).id.0.into()))
            }
            _ => return measure,
        };
        let name = self.input.sources.clipped(step, 60);
        let by_schema = Some(format!("`{name}` is {}", values.limits).into());
        Measure { possible, is_whole: values.is_whole, by_schema, ..measure }
    }
}

fn fixed_comparison(a: &Value, relation: Relation, b: &Value) -> Option<bool> {
    let order = match (&a.form, &b.form) {
        (Form::Number(a), Form::Number(b)) | (Form::Day(a), Form::Day(b)) => a.partial_cmp(b),
        _ if relation.needs_order() => return None,
        (Form::Text(a), Form::Text(b)) => Some(a.cmp(b)),
        (Form::Truth(a), Form::Truth(b)) => Some(a.cmp(b)),
        _ => return None,
    };
    Some(relation.holds(order))
}

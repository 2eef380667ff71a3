//! Traces calls of built-in functions, and follows calls into definitions.

use std::rc::Rc;

use checkxml_runtime_core::library::comparison::Relation;
use checkxml_runtime_core::value::{Date, Number};

use super::value::{Form, Value};
use super::{Frame, Role, Tracer, angles};
use crate::catalogue::{self, Function, Known, Yields};
use crate::hir::{DeclarationId, Definition, Dialect, Expr, Label};
use crate::lint::knowledge::{Knowledge, Measure, Reading};
use crate::structure::Occurs;
use crate::structure::ranges::Ranges;
use crate::types::{Cardinality, Item, Kind};

/// Calls are followed this deep.
const MOST_CALLS: usize = 12;

impl<'a> Tracer<'a> {
    pub(super) fn call(
        &mut self,
        source: &Expr,
        function: &Function,
        sources: &'a [Expr],
    ) -> Value {
        let argument = |(index, source)| self.argument(function, index, source);
        let mut arguments: Vec<Value> = sources.iter().enumerate().map(argument).collect();
        if function.reads_focus(sources.len()) {
            arguments.push(Value::new(self.focus().id));
        }
        let mut value = match (function.form, arguments.first().and_then(Value::as_number)) {
            // It counts the zeros that a literal is written with, which its value number does not.
            (catalogue::Form::AsWritten(_), Some(_)) => self.unknown(),
            _ => self.computed(source, &arguments),
        };
        value.radians = angles::of_call(function.unit, arguments.first(), source.span);
        match arguments.first() {
            Some(first) => self.result(source, function, first, value),
            None => value,
        }
    }

    fn argument(&mut self, function: &Function, index: usize, source: &'a Expr) -> Value {
        let (value, span) = (self.expression(source), source.span);
        if function.is(Known::Sum) {
            self.note_several(&value, source);
        }
        if function.takes_degrees(index) {
            self.need_degrees(&value, function.name, span);
        }
        match (function.known, function.form, function.parameter(index).1) {
            (Some(Known::Sum | Known::Round | Known::Floor | Known::Ceiling), ..)
                if source.dialect != Dialect::Rules =>
            {
                self.numeric(value, span)
            }
            _ if source.dialect != Dialect::Rules => value,
            (_, catalogue::Form::ValueOr, _) if index > 0 => value,
            (Some(Known::IsNumber | Known::IsDate), ..) | (_, catalogue::Form::ValueOr, _) => {
                self.at_most_one(value, span)
            }
            (.., Kind::List(Kind::Number)) => self.numeric(value, span),
            (.., Kind::List(_)) => value,
            (_, catalogue::Form::AsWritten(_), _) => self.one(value, span),
            (.., Kind::Number) => self.numeric(self.one(value, span), span),
            _ => self.one(value, span),
        }
    }

    /// Adds to `value` what is known of the result of a function, given its first argument.
    fn result(&mut self, source: &Expr, function: &Function, first: &Value, value: Value) -> Value {
        let measured = |measure: Measure| Form::Measured(Rc::new(measure));
        let in_rules = source.dialect == Dialect::Rules;
        let form = match (function.known, &first.form) {
            (Some(Known::Count), _) => {
                let form = measured(self.count(first));
                return Value { is_obscure: first.is_obscure, form, ..value };
            }
            _ if let Some((least, most)) = function.bounds => measured(Measure {
                possible: Ranges::between(Some(least.into()), most.map(Number::from)),
                is_whole: source.ty.item == Item::Integer,
                ..Measure::any((value.id, Reading::Number))
            }),
            (_, Form::Nodes(nodes)) if let Yields::Items(count) = function.yields => {
                // Where a path gives nothing, the rules' `first` cannot be worked out.
                let is_one = in_rules && count == Cardinality::AtMostOne;
                nodes.recounted(if is_one { Occurs::ONCE } else { Occurs::ANY }).into()
            }
            _ if !in_rules => Form::Unknown,
            (Some(Known::Number), Form::Nodes(_)) => measured(self.measure(first, Reading::Number)),
            (Some(Known::String), Form::Nodes(_)) => measured(self.measure(first, Reading::Text)),
            (Some(Known::Date), Form::Text(text)) => day(text).map_or(Form::Unknown, Form::Day),
            (Some(Known::IsNumber | Known::IsDate), _) => {
                return value.implying(&self.presence(first.id)).screening(first.id);
            }
            (Some(Known::All), Form::Conditions(each)) => {
                return value.implying(&of_every_item(&each.holds));
            }
            (Some(Known::All | Known::Any), _) => return Value { is_obscure: true, ..value },
            // `valueOr` and `evaluate` may tell whether a node is there.
            _ if matches!(
                function.form,
                catalogue::Form::ValueOr | catalogue::Form::WithPrefixes(_)
            ) =>
            {
                return Value { is_obscure: true, ..value };
            }
            _ => Form::Unknown,
        };
        value.with_form(form)
    }

    pub(super) fn invoke(&mut self, name: DeclarationId, sources: &'a [Expr]) -> Value {
        let mut arguments = self.each(sources);
        for (value, source) in arguments.iter_mut().zip(sources) {
            value.radians = value.radians.map(|it| it.passed(source.span));
        }
        let Some(definition) = self.input.program[name].definition() else { return self.obscure() };
        let mut result = self.follow(definition, arguments);
        result.radians = result.radians.map(|it| it.returned(sources));
        result
    }

    /// What `definition` gives for these arguments.
    fn follow(&mut self, definition: &'a Definition, arguments: Vec<Value>) -> Value {
        let name = definition.name;
        let callee = Label::new("invoke", name.0.to_string());
        let id = self.lineage.numbering.intern(callee, arguments.iter().map(|it| it.id));
        let is_supposed = matches!(self.frame.role, Role::Supposed { .. });
        let role = if is_supposed { Role::Supposed { is_call: true } } else { Role::Call };

        let cost = definition.body.span.end.saturating_sub(definition.body.span.start);
        if self.calling.contains(&name) || self.calling.len() >= MOST_CALLS || cost > self.budget {
            // Its steps may find something in this call, so they are taken once from unknown nodes.
            if !is_supposed && self.summarised.insert(name) {
                self.in_frame(Frame::new(role, self.top_scope), |this| {
                    this.body(definition, Vec::new())
                });
            }
            return Value { is_obscure: true, ..Value::new(id) };
        }
        self.budget -= cost;
        self.calling.push(name);
        let frame = Frame { items: self.frame.items.clone(), ..Frame::new(role, self.frame.scope) };
        let ((), mut frame) = self.in_frame(frame, |this| this.body(definition, arguments));
        self.calling.pop();

        let mut result = match frame.results.len() {
            1 => frame.results.swap_remove(0),
            _ => self.any_of(&frame.results, Value::new(id)),
        };
        result.add_reads(frame.reads);
        result
    }

    /// The result of a definition that has several `RETURN`s.
    fn any_of(&mut self, results: &[Value], mut value: Value) -> Value {
        results.iter().for_each(|it| value.depends_on(it));
        let radians = results.iter().find_map(|it| it.radians);
        let is_angle = |it: &Value| it.radians.is_some() || matches!(it.form, Form::Number(_));
        value.radians = radians.filter(|_| results.iter().all(is_angle));
        Value { is_obscure: true, ..value.with_form(self.together(results)) }
    }

    /// A parameter with no argument can be anything.
    pub(super) fn body(&mut self, definition: &'a Definition, arguments: Vec<Value>) {
        let mut arguments = arguments.into_iter();
        for parameter in &definition.parameters {
            let value = arguments.next().unwrap_or_else(|| self.unknown());
            self.frame.names.insert(*parameter, value);
        }
        self.block(&definition.body);
    }
}

/// A date with a time compares by the instant, and so has no place among days.
fn day(text: &str) -> Option<Number> {
    let is_plain = text.len() == "2025-03-31".len() && Date::parse(text).is_some();
    Number::parse(&text.replace('-', "")).filter(|_| is_plain)
}

/// Of what holds for every item, the presence of nodes. That cannot be at odds with itself, so it
/// claims nothing false when there are no items.
fn of_every_item(each: &Knowledge) -> Knowledge {
    let mut known = Knowledge::NOTHING;
    for (subject, values) in each.entries() {
        if subject.1 == Reading::Count && values.are_all(Relation::AtLeast, 1) {
            known.learn(subject, &Ranges::related(Relation::AtLeast, 1));
        }
    }
    known
}

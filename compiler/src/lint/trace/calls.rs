//! Traces calls of built-in functions, and follows calls into definitions.

use std::rc::Rc;

use checkxml_runtime::library::comparison::Relation;
use checkxml_runtime::value::{Date, Number};

use super::value::{Form, Nodes, Value};
use super::{Frame, Role, Tracer};
use crate::catalogue::{self, Kind};
use crate::lint::knowledge::{Condition, Knowledge, Measure, Reading};
use crate::source::Span;
use crate::structure::Occurs;
use crate::structure::ranges::Ranges;
use crate::syntax::tree::{Definition, Expr, Word};

/// Calls are followed this deep.
const MOST_CALLS: usize = 12;

impl<'a> Tracer<'a> {
    pub(super) fn call(&mut self, name: &Word, sources: &'a [Expr], span: Span) -> Value {
        if let Some(definition) = self.definition_called(name) {
            return self.invoke(definition, sources);
        }
        let is_called = |it: &&catalogue::Function| {
            it.name == name.text && it.parameters.len() == sources.len()
        };
        let Some(function) = catalogue::functions().iter().find(is_called) else {
            sources.iter().for_each(|it| drop(self.expression(it)));
            return self.obscure();
        };
        let mut arguments = Vec::new();
        for (index, (source, (parameter, kind))) in
            sources.iter().zip(function.parameters).enumerate()
        {
            let value = self.expression(source);
            if *parameter == "degrees" {
                self.need_degrees(&value, function.name, source.span);
            }
            arguments.push(match (function.name, kind) {
                ("valueOr", _) if index > 0 => value,
                ("valueOr" | "isNumber" | "isDate", _) => self.at_most_one(value, source.span),
                (_, Kind::List(Kind::Number)) => self.numeric(value, source.span),
                (_, Kind::List(_)) => value,
                ("decimals", _) => self.one(value, source.span),
                (_, Kind::Number) => self.numeric(self.one(value, source.span), source.span),
                _ => self.one(value, source.span),
            });
        }
        // It counts the zeros that a literal is written with, which its term does not.
        let mut value = match (function.name, arguments.first().map(|it| &it.form)) {
            ("decimals", Some(Form::Number(_))) => self.unknown(),
            _ => self.applied(function.name, &arguments),
        };
        value.radians = super::angles::of_call(function.name, arguments.first(), span);
        match arguments.first() {
            Some(first) => self.built_in(function.name, first, value),
            None => value,
        }
    }

    /// Adds to `value` what is known of the result of a function, given its first argument.
    fn built_in(&mut self, name: &str, first: &Value, value: Value) -> Value {
        let own = Measure::any((value.term, Reading::Number));
        let measured = |measure: Option<Measure>| {
            measure.map_or(Form::Unknown, |it| Form::Measured(Rc::new(it)))
        };
        let whole = |least: usize, most: Option<usize>| {
            let possible = Ranges::between(Some(least.into()), most.map(Number::from));
            measured(Some(Measure { possible, is_whole: true, ..own.clone() }))
        };
        let form = match (name, &first.form) {
            ("count", _) => measured(Some(self.count(first))),
            ("length" | "decimals", _) => whole(0, None),
            ("month", _) => whole(1, Some(12)),
            ("day", _) => whole(1, Some(31)),
            ("weekday", _) => whole(1, Some(7)),
            ("abs" | "sqrt", _) => {
                measured(Some(Measure { possible: Ranges::related(Relation::AtLeast, 0), ..own }))
            }
            ("number", Form::Nodes(_)) => measured(self.measure(first, Reading::Number)),
            ("text", Form::Nodes(_)) => measured(self.measure(first, Reading::Text)),
            ("date", Form::Text(text)) => day(text).map_or(Form::Unknown, Form::Day),
            ("first" | "last", Form::Nodes(nodes)) => nodes.recounted(Occurs::ONCE).into(),
            ("distinct", Form::Nodes(nodes)) => nodes.recounted(Occurs::ANY).into(),
            ("document", _) => Nodes::new(None, Occurs::ONCE).into(),
            ("isNumber" | "isDate", _) => {
                let mut condition = Condition::opaque(value.term);
                condition.holds = condition.holds.and(&self.presence(first.term));
                condition.holds.learn((first.term, Reading::Screened), &Ranges::ALL);
                condition.into()
            }
            ("all", Form::Conditions(each)) => {
                let mut condition = Condition::opaque(value.term);
                condition.holds = condition.holds.and(&of_every_item(&each.holds));
                condition.into()
            }
            ("valueOr" | "evaluate" | "all" | "any", _) => {
                return Value { is_obscure: true, ..value };
            }
            _ => Form::Unknown,
        };
        value.with_form(form)
    }

    pub(super) fn definition_called(&self, name: &Word) -> Option<&'a Definition> {
        self.definitions.get(self.analysis.facts.declarations.get(&name.span)?).copied()
    }

    fn invoke(&mut self, definition: &'a Definition, sources: &'a [Expr]) -> Value {
        let mut arguments = Vec::new();
        for source in sources {
            let mut value = self.expression(source);
            value.radians = value.radians.map(|it| it.passed(source.span));
            arguments.push(value);
        }
        let mut result = self.follow(definition, arguments);
        result.radians = result.radians.map(|it| it.returned(sources));
        result
    }

    /// What `definition` gives for these arguments.
    pub(super) fn follow(&mut self, definition: &'a Definition, arguments: Vec<Value>) -> Value {
        let name = definition.name.span;
        let callee = format!("{}:{}", name.file, name.start);
        let term = self.terms.applied(&callee, arguments.iter().map(|it| it.term));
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
            return Value { is_obscure: true, ..Value::new(term) };
        }
        self.budget -= cost;
        self.calling.push(name);
        let frame = Frame { items: self.frame.items.clone(), ..Frame::new(role, self.frame.scope) };
        let ((), mut frame) = self.in_frame(frame, |this| this.body(definition, arguments));
        self.calling.pop();

        let mut result = match frame.results.len() {
            1 => frame.results.swap_remove(0),
            _ => self.any_of(&frame.results, Value::new(term)),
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
            self.bind(parameter, value);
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

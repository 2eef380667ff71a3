//! The code of expressions.

use std::collections::HashSet;

use checkxml_runtime_core::value::Number;
use checkxml_runtime_core::xpath::Dialect;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::code::{Code, Form};
use super::function::{Function, Holds};
use super::items::Module;
use super::spelling::{index, variant};
use crate::catalogue::{Operation, SHOW_OPERAND, Signature};
use crate::ir::{Closure, CodeListId, Expr, GlobalId, Variable};

/// To rustc, a run of `&&` is a tree as deep as it is long, so a longer one is put in groups.
const LONGEST_RUN: usize = 64;

impl<'p> Function<'_, 'p> {
    pub fn value(&mut self, expr: &'p Expr) -> Code {
        let code = self.code(expr);
        if expr.is_truth() { code.truth_as_value() } else { code }
    }

    pub fn truth(&mut self, expr: &'p Expr) -> Code {
        if expr.is_truth() {
            return self.code(expr);
        }
        let value = self.reference(expr);
        Code::fallible(quote!(comparison::truth(#value)))
    }

    /// A `bool`.
    pub fn condition(&mut self, expr: &'p Expr) -> Code {
        let truth = self.truth(expr);
        self.tried(truth)
    }

    /// A `Value`.
    fn plain_value(&mut self, expr: &'p Expr) -> Code {
        let value = self.value(expr);
        self.tried(value)
    }

    /// A `&Value`.
    pub fn reference(&mut self, expr: &'p Expr) -> TokenStream {
        self.kept(expr).unwrap_or_else(|| {
            let value = self.plain_value(expr).expression();
            quote!(&#value)
        })
    }

    /// A `&Value`, if something holds the value already.
    pub fn kept(&mut self, expr: &'p Expr) -> Option<TokenStream> {
        let borrowed = match expr {
            Expr::Hoisted(variable, value) => self.hoisted(*variable, value),
            _ => self.named(expr).map(|name| quote!(held(#name)))?,
        };
        Some(self.or_leave(borrowed))
    }

    /// An `&Outcome`.
    fn argument(&mut self, expr: &'p Expr) -> TokenStream {
        self.named(expr).unwrap_or_else(|| {
            let outcome = self.outcome(|this| this.value(expr));
            quote!(&#outcome)
        })
    }

    /// An `&Outcome`, if a name holds it.
    fn named(&mut self, expr: &Expr) -> Option<TokenStream> {
        match expr {
            Expr::Local(variable) => Some(self.read(*variable))
                .filter(|it| it.holds == Holds::Outcome)
                .map(|it| it.argument()),
            Expr::Global(number) => Some(self.global(*number)),
            _ => None,
        }
    }

    pub fn global(&mut self, number: GlobalId) -> TokenStream {
        let (function, run) = (self.items.value(self.home, number), self.run());
        quote!(#function(#run))
    }

    fn hoisted(&mut self, variable: Variable, value: &'p Expr) -> TokenStream {
        let (place, value) =
            (self.read(variable).name.clone(), self.closure(None, |this| this.value(value)));
        quote!(#place.get(#value))
    }

    /// A `Node`, if the expression is sure to be one.
    pub fn node(&mut self, expr: &Expr) -> Option<TokenStream> {
        match expr {
            Expr::Node(variable) | Expr::Local(variable) => Some(self.read(*variable))
                .filter(|it| it.holds == Holds::Node)
                .map(|it| it.argument()),
            Expr::Root => Some(self.of_run(quote!(root()))),
            Expr::Reference(number) => {
                let number = index(number.0);
                Some(self.of_run(quote!(reference(#number))))
            }
            _ => None,
        }
    }

    fn of_run(&mut self, call: TokenStream) -> TokenStream {
        let run = self.run();
        quote!(#run.#call)
    }

    fn codes(&mut self, number: CodeListId) -> TokenStream {
        let number = index(number.0);
        self.of_run(quote!(codes(#number)))
    }

    /// A truth if the expression is one, and otherwise a value.
    fn code(&mut self, expr: &'p Expr) -> Code {
        match expr {
            Expr::Empty => Code::plain(quote!(Value::EMPTY)),
            Expr::Number(number) => Code::plain(literal(number)),
            Expr::Text(text) => Code::plain(quote!(Value::from(#text))),
            Expr::Truth(truth) => Code::plain(quote!(#truth)),
            Expr::Local(variable) | Expr::Node(variable)
                if self.read(*variable).holds == Holds::Outcome =>
            {
                let name = &self.read(*variable).name;
                Code::fallible(quote!(#name.clone()))
            }
            Expr::Local(_) | Expr::Node(_) | Expr::Root | Expr::Reference(_) => {
                let node = self.node(expr);
                Code::plain(quote!(Value::from(#node)))
            }
            Expr::Global(number) => {
                let value = self.global(*number);
                Code::fallible(quote!(#value.clone()))
            }
            Expr::Hoisted(variable, value) => {
                let value = self.hoisted(*variable, value);
                Code::fallible(quote!(#value.cloned()))
            }
            Expr::Codes(number) => {
                let codes = self.codes(*number);
                Code::plain(quote!(#codes.value()))
            }
            Expr::InCodes(value, number) => {
                let (codes, value) = (self.codes(*number), self.reference(value));
                Code::fallible(quote!(#codes.contains(#value)))
            }
            _ if let Some((origin, start, steps)) = expr.as_search() => {
                let (origin, start) = (index(origin as usize), self.argument(start));
                let steps = self.items.steps(self.home, steps);
                Code::fallible(self.of_run(quote!(finds(#origin, #start, #steps))))
            }
            Expr::Call(operation, _, arguments)
                if let [Expr::Text(label), value] = &arguments[..]
                    && operation.is(&SHOW_OPERAND)
                    && value.any(&|it| matches!(it, Expr::Loop(_))) =>
            {
                self.operand(label, arguments)
            }
            Expr::Call(operation, dialect, arguments) => self.call(operation, *dialect, arguments),
            Expr::Invoke(number, arguments) => {
                let (function, run) = (self.items.definition(self.home, *number), self.run());
                let arguments = arguments.iter().map(|it| self.argument(it));
                Code::fallible(quote!(#function(#run #(, #arguments)*)))
            }
            Expr::Closure(closure) => self.function_value(closure),
            Expr::Compare(dialect, a, relation, b) => {
                let (a, relation, b) = (self.reference(a), variant(relation), self.reference(b));
                Code::fallible(match dialect.map(variant) {
                    Some(it) => {
                        quote!(xpath::comparison::compare(Dialect::#it, #a, Relation::#relation, #b))
                    }
                    None => quote!(comparison::compare(#a, Relation::#relation, #b)),
                })
            }
            Expr::OrNothing(inner) => {
                let outcome = self.outcome(|this| this.value(inner));
                Code::plain(quote!(details::or_nothing(#outcome)))
            }
            Expr::Not(inner) => {
                let inner = self.condition(inner).operand();
                Code::plain(quote!(!#inner))
            }
            Expr::And(operands) => self.joined(operands, &quote!(&&), true),
            Expr::Or(operands) => self.joined(operands, &quote!(||), false),
            Expr::If(condition, then, otherwise) => {
                let condition = self.condition(condition).expression();
                let (then, otherwise) =
                    (self.plain_value(then).body(), self.plain_value(otherwise).body());
                Code::new(Form::Loose, quote!(if #condition { #then } else { #otherwise }))
            }
            Expr::Let(bindings, body) => {
                let values: Vec<_> = bindings
                    .iter()
                    .map(|(variable, value)| self.declare(*variable, value))
                    .collect();
                let body = self.code(body);
                let names = self.release_last(bindings.len()).into_iter().map(|it| it.pattern());
                body.after(quote!(#(let #names: Outcome = #values;)*))
            }
            Expr::Loop(walk) => self.walk(walk),
            Expr::Steps(from, steps, take) => {
                let (from, steps) = (self.reference(from), self.table(steps, *take));
                Code::fallible(quote!(xpath::steps::follow(#from, #steps)))
            }
            Expr::Candidates(join) => self.candidates(join),
            Expr::Path { origin, inputs, native } => self.path(expr, *origin, inputs, native),
        }
    }

    /// Binds `variable`, and gives the `Outcome` that it is to hold.
    pub fn declare(&mut self, variable: Variable, value: &'p Expr) -> TokenStream {
        let value = self.outcome(|this| this.value(value));
        self.bind(variable, Holds::Outcome);
        value
    }

    fn joined(&mut self, operands: &'p [Expr], operator: &TokenStream, of_none: bool) -> Code {
        let parts: Vec<Code> = match operands.len() {
            0 => return Code::plain(quote!(#of_none)),
            1 => return self.truth(&operands[0]),
            2..=LONGEST_RUN => operands.iter().map(|it| self.condition(it)).collect(),
            many => {
                let groups = operands.chunks(many.div_ceil(LONGEST_RUN).max(LONGEST_RUN));
                let group = |group| {
                    let code = self.joined(group, operator, of_none);
                    self.tried(code)
                };
                groups.map(group).collect()
            }
        };
        let mut parts = parts.into_iter().map(Code::operand);
        let first = parts.next();
        Code::new(Form::Loose, quote!(#first #(#operator #parts)*))
    }

    fn call(&mut self, operation: &Operation, dialect: Dialect, arguments: &'p [Expr]) -> Code {
        self.items.needs_regex |= operation.needs_regex;
        let path = operation.path.split("::").map(str::trim).skip_while(|it| *it == "library");
        let path = path.map(|segment| format_ident!("{segment}"));
        let arguments: Vec<_> = arguments.iter().map(|it| self.reference(it)).collect();
        let (dialect, run) = (
            variant(dialect),
            matches!(operation.signature, Signature::Run | Signature::RunAndSlice)
                .then(|| self.run()),
        );
        let passed = match operation.signature {
            Signature::Plain => quote!(#(#arguments),*),
            Signature::Run => quote!(#run #(, #arguments)*),
            Signature::Dialect => quote!(Dialect::#dialect #(, #arguments)*),
            Signature::RunAndSlice => quote!(#run, &[#(#arguments),*]),
            Signature::Slice => quote!(&[#(#arguments),*]),
        };
        Code::fallible(quote!(#(#path)::*(#passed)))
    }

    fn function_value(&mut self, closure: &'p Closure) -> Code {
        self.items.dispatch(closure.definition);
        let (definition, arity) = (index(closure.definition.0), index(closure.arity));
        let name =
            closure.name.as_ref().map_or(quote!(None), |(uri, name)| quote!(Some((#uri, #name))));
        let signature = closure.signature.as_ref().map_or(quote!(None), |it| quote!(Some(#it)));
        let captured = closure.captured.iter().map(|it| self.argument(it));
        Code::fallible(quote! {
            xpath::three::functions::closure(
                xpath::three::functions::Code { definition: #definition, arity: #arity, name: #name, signature: #signature },
                &[#(#captured),*],
            )
        })
    }

    fn path(&mut self, whole: &Expr, origin: u32, inputs: &'p [Expr], native: &'p Expr) -> Code {
        if let [start] = inputs
            && let Some((steps, take)) = native.as_steps_from(start)
        {
            let (run, origin, start) = (self.run(), index(origin as usize), self.argument(start));
            let steps = self.table(steps, take);
            return Code::fallible(quote!(#run.path_from(#origin, #start, #steps)));
        }
        let mut mentioned = HashSet::new();
        whole.visit(&mut |it| mentioned.extend(it.variable()));
        let path = self.apart(Module::Paths, &mentioned, |inner| {
            let inputs: Vec<_> = inputs.iter().map(|it| inner.argument(it)).collect();
            let (origin, native) =
                (index(origin as usize), inner.closure(None, |it| it.value(native)));
            inner.of_run(quote!(path(#origin, &[#(#inputs),*], #native)))
        });
        let text = &self.items.program.outline.origins[origin as usize].text;
        Code::fallible(self.items.path(self.home, text, path))
    }

    /// An operand of a finding gets a function of its own, which all the checks that show it share.
    fn operand(&mut self, label: &str, arguments: &'p [Expr]) -> Code {
        let mut mentioned = HashSet::new();
        arguments.iter().for_each(|it| it.visit(&mut |it| mentioned.extend(it.variable())));
        let function = self.apart(Module::Paths, &mentioned, |inner| {
            inner.call(&SHOW_OPERAND, Dialect::Strict, arguments).body()
        });
        Code::fallible(self.items.path(self.home, &format!("shown {label}"), function))
    }
}

fn literal(number: &Number) -> TokenStream {
    if let Some((units, scale)) = number.as_decimal() {
        let (units, scale) = (Literal::i128_unsuffixed(units), index(scale as usize));
        return quote!(Value::decimal(#units, #scale));
    }
    match (number.as_float().map(f64::to_bits), number.to_string()) {
        (Some(bits), _) => quote!(Value::from(Number::float(f64::from_bits(#bits)))),
        (None, digits) => quote!(Value::long_decimal(#digits)),
    }
}

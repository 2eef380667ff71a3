//! The function that is being written: its variables, and whether its code can leave with a fault.

use std::collections::HashSet;

use proc_macro2::{Ident, Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::code::{Code, Form};
use super::items::{Items, Module};
use super::spelling;
use crate::ir::Variable;

const MOST_CLOSURES: usize = 100;

pub struct Function<'i, 'p> {
    pub items: &'i mut Items<'p>,
    /// The module that it goes in.
    pub home: Module,
    /// What the rules call the variables.
    names: &'p [String],
    /// The variables in scope, the innermost last. No two have the same Rust name.
    bindings: Vec<Binding>,
    /// The stems of the labelled blocks that are open, the innermost last.
    pub labels: Vec<&'static str>,
    uses_run: bool,
    /// Whether a `?` has been written since the innermost closure began.
    can_leave: bool,
    closures: usize,
}

#[derive(Clone)]
pub struct Binding {
    variable: Variable,
    stem: String,
    pub name: Ident,
    pub holds: Holds,
    is_reference: bool,
    pub is_used: bool,
}

/// The Rust type of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Outcome,
    Node,
    Hoisted,
}

impl Binding {
    /// The name where it is declared.
    pub fn pattern(&self) -> Ident {
        if self.is_used { self.name.clone() } else { format_ident!("_{}", self.name) }
    }

    /// How it is passed to a function.
    pub fn argument(&self) -> TokenStream {
        let name = &self.name;
        if self.is_reference || self.holds == Holds::Node { quote!(#name) } else { quote!(&#name) }
    }

    /// How a function takes it.
    pub fn parameter(&self) -> TokenStream {
        let name = self.pattern();
        match self.holds {
            Holds::Outcome => quote!(#name: &Outcome<'a>),
            Holds::Node => quote!(#name: Node<'a>),
            Holds::Hoisted => quote!(#name: &Hoisted<'a>),
        }
    }
}

impl<'i, 'p> Function<'i, 'p> {
    pub fn new(items: &'i mut Items<'p>, home: Module, names: &'p [String]) -> Self {
        Self {
            items,
            home,
            names,
            bindings: Vec::new(),
            labels: Vec::new(),
            uses_run: false,
            can_leave: false,
            closures: 0,
        }
    }

    pub fn run(&mut self) -> TokenStream {
        self.uses_run = true;
        quote!(run)
    }

    pub fn run_pattern(&self) -> TokenStream {
        if self.uses_run { quote!(run) } else { quote!(_run) }
    }

    /// The innermost open label with this stem. Nested ones are numbered, or rustc would warn.
    pub fn label(&self, stem: &str) -> TokenStream {
        let depth = self.labels.iter().filter(|it| **it == stem).count();
        let name = spelling::unused(stem, depth, |_| false);
        let tick = Punct::new('\'', Spacing::Joint);
        quote!(#tick #name)
    }

    pub fn bind(&mut self, variable: Variable, holds: Holds) {
        self.bind_as(variable, self.names.get(variable.0).map_or("", String::as_str), holds);
    }

    pub fn bind_as(&mut self, variable: Variable, name: &str, holds: Holds) {
        let stem = spelling::snake_case(name, "name");
        let namesakes = self.bindings.iter().filter(|it| it.stem == stem).count();
        let is_taken = |name: &str| self.bindings.iter().any(|it| it.name == name);
        let name = spelling::unused(&stem, namesakes + 1, is_taken);
        self.bindings.push(Binding {
            variable,
            stem,
            name,
            holds,
            is_reference: false,
            is_used: false,
        });
    }

    /// Binds a parameter of a function or a closure.
    pub fn bind_reference(&mut self, variable: Variable) {
        self.bind(variable, Holds::Outcome);
        self.bindings.iter_mut().rev().take(1).for_each(|it| it.is_reference = true);
    }

    /// Ends the scope of the innermost variable. Only now is it known whether it is used.
    pub fn release(&mut self) -> Binding {
        self.bindings.pop().expect("each variable is released once")
    }

    /// Likewise for several, which it gives in the order they were bound.
    pub fn release_last(&mut self, count: usize) -> Vec<Binding> {
        self.bindings.split_off(self.bindings.len() - count)
    }

    pub fn read(&mut self, variable: Variable) -> &Binding {
        let binding = self.bindings.iter_mut().rfind(|it| it.variable == variable);
        let binding = binding.expect("the analysis binds every variable that is read");
        binding.is_used = true;
        binding
    }

    /// Writes a loop, and gives with it the declarations of the values that are hoisted to it.
    pub fn hoisting<T>(
        &mut self,
        hoisted: &[Variable],
        write: impl FnOnce(&mut Self) -> T,
    ) -> (TokenStream, T) {
        hoisted.iter().for_each(|variable| self.bind(*variable, Holds::Hoisted));
        let written = write(self);
        let used =
            self.release_last(hoisted.len()).into_iter().filter(|it| it.is_used).map(|it| it.name);
        (quote!(#(let #used = Hoisted::default();)*), written)
    }

    /// Whether further statements should go in functions of their own. rustc's time for a function
    /// grows with the square of its closures.
    pub fn is_full(&self) -> bool {
        self.closures > MOST_CLOSURES
    }

    /// Writes the body of another function, in `home`. It takes those of `mentioned` that it reads.
    pub fn apart(
        &mut self,
        home: Module,
        mentioned: &HashSet<Variable>,
        write: impl FnOnce(&mut Function<'_, 'p>) -> TokenStream,
    ) -> Apart {
        let outer = self.bindings.iter_mut().filter(|it| mentioned.contains(&it.variable));
        let outer: Vec<&mut Binding> = outer.collect();
        let mut inner = Function::new(self.items, home, self.names);
        let passed = |it: &Binding| Binding { is_reference: true, is_used: false, ..it.clone() };
        inner.bindings = outer.iter().map(|it| passed(it)).collect();
        let (body, run) = (write(&mut inner), inner.run_pattern());
        let mut apart =
            Apart { body, parameters: vec![quote!(#run: &Run<'a>)], arguments: vec![quote!(run)] };
        for (inside, outside) in inner.bindings.iter().zip(outer).filter(|it| it.0.is_used) {
            outside.is_used = true;
            apart.parameters.push(inside.parameter());
            apart.arguments.push(outside.argument());
        }
        self.uses_run = true;
        apart
    }

    /// The same code, but leaving with its fault rather than giving it.
    pub fn tried(&mut self, code: Code) -> Code {
        if code.form != Form::Fallible {
            return code;
        }
        self.can_leave = true;
        let tail = code.tail;
        Code { tail: quote!(#tail?), form: Form::Plain, ..code }
    }

    /// What an `Outcome` holds, or else leaving with its fault.
    pub fn or_leave(&mut self, outcome: TokenStream) -> TokenStream {
        self.tried(Code::fallible(outcome)).tail
    }

    /// A closure that gives an `Outcome`, with `item` as its parameter if there is one.
    pub fn closure(
        &mut self,
        item: Option<Variable>,
        write: impl FnOnce(&mut Self) -> Code,
    ) -> TokenStream {
        item.into_iter().for_each(|item| self.bind_reference(item));
        let (body, _) = self.enclosed(write);
        let item = item.map(|_| self.release().pattern());
        quote!(&|#item| #body)
    }

    /// Likewise, with a node as its parameter.
    pub fn node_closure(
        &mut self,
        node: Variable,
        write: impl FnOnce(&mut Self) -> Code,
    ) -> TokenStream {
        self.bind(node, Holds::Node);
        let ((body, _), node) = (self.enclosed(write), self.release().pattern());
        quote!(&|#node| #body)
    }

    /// An expression that gives an `Outcome`, and never leaves.
    pub fn outcome(&mut self, write: impl FnOnce(&mut Self) -> Code) -> TokenStream {
        match self.enclosed(write) {
            (body, true) => quote!(attempt(&|| #body)),
            (body, false) => body,
        }
    }

    fn enclosed(&mut self, write: impl FnOnce(&mut Self) -> Code) -> (TokenStream, bool) {
        self.closures += 1;
        let outer = std::mem::take(&mut self.can_leave);
        let body = write(self).wrapped().expression();
        (body, std::mem::replace(&mut self.can_leave, outer))
    }
}

/// The parts of a function that is split off from another.
pub struct Apart {
    pub body: TokenStream,
    pub parameters: Vec<TokenStream>,
    pub arguments: Vec<TokenStream>,
}

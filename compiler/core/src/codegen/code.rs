//! A piece of Rust that works out an expression, and the forms in which it can be used.

use proc_macro2::TokenStream;
use quote::quote;

/// Statements, and then the expression that gives the value or the truth.
pub struct Code {
    pub statements: TokenStream,
    pub tail: TokenStream,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Plain,
    /// Plain, but it needs brackets as an operand.
    Loose,
    /// An `Outcome`.
    Fallible,
}

impl Code {
    pub fn new(form: Form, tail: TokenStream) -> Self {
        Self { statements: TokenStream::new(), tail, form }
    }

    pub fn plain(tail: TokenStream) -> Self {
        Self::new(Form::Plain, tail)
    }

    pub fn fallible(tail: TokenStream) -> Self {
        Self::new(Form::Fallible, tail)
    }

    /// With `first` before its own statements.
    pub fn after(self, mut first: TokenStream) -> Self {
        first.extend(self.statements);
        Self { statements: first, ..self }
    }

    /// The same, as an `Outcome`.
    pub fn wrapped(self) -> Self {
        let tail = self.tail;
        let tail = if self.form == Form::Fallible { tail } else { quote!(Ok(#tail)) };
        Self { tail, form: Form::Fallible, ..self }
    }

    /// A truth, as a value.
    pub fn truth_as_value(self) -> Self {
        let tail = self.tail;
        match self.form {
            Form::Fallible => Self { tail: quote!(#tail.map(Value::Truth)), ..self },
            _ => Self { tail: quote!(Value::Truth(#tail)), form: Form::Plain, ..self },
        }
    }

    /// What goes between a block's braces.
    pub fn body(self) -> TokenStream {
        let Self { mut statements, tail, .. } = self;
        statements.extend(tail);
        statements
    }

    pub fn expression(self) -> TokenStream {
        let (is_block, body) = (!self.statements.is_empty(), self.body());
        if is_block { quote!({ #body }) } else { body }
    }

    /// An expression that can stand next to an operator.
    pub fn operand(self) -> TokenStream {
        let is_loose = self.form == Form::Loose || !self.statements.is_empty();
        let expression = self.expression();
        if is_loose { quote!((#expression)) } else { expression }
    }
}

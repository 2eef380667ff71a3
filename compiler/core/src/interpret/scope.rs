//! The names that are visible at a point of a run. Each is a link in a chain on the stack, so
//! binding one allocates nothing, and they nest just as the variables of generated code do.

use checkxml_runtime_core::base::stack::with_stack;
use checkxml_runtime_core::document::Node;
use checkxml_runtime_core::run::{Hoisted, Run};
use checkxml_runtime_core::value::{Fault, Outcome};

use super::Interpreter;
use crate::ir::{GlobalId, Variable};

pub struct Scope<'s, 'a> {
    pub program: &'a Interpreter,
    pub run: &'s Run<'a>,
    variable: Variable,
    bound: Bound<'s, 'a>,
    outer: Option<&'s Self>,
}

/// What a variable stands for.
#[derive(Clone, Copy)]
pub enum Bound<'s, 'a> {
    Outcome(&'s Outcome<'a>),
    Node(Node<'a>),
    Hoisted(&'s Hoisted<'a>),
    Nothing,
}

impl<'s, 'a> Scope<'s, 'a> {
    /// Where no variable is visible.
    pub fn new(program: &'a Interpreter, run: &'s Run<'a>) -> Self {
        Self { program, run, variable: Variable(usize::MAX), bound: Bound::Nothing, outer: None }
    }

    #[inline]
    pub fn with<'i>(&'i self, variable: Variable, bound: Bound<'i, 'a>) -> Scope<'i, 'a> {
        Scope { program: self.program, run: self.run, variable, bound, outer: Some(self) }
    }

    #[inline]
    pub fn holding<'i>(&'i self, variable: Variable, outcome: &'i Outcome<'a>) -> Scope<'i, 'a> {
        self.with(variable, Bound::Outcome(outcome))
    }

    /// Runs a loop with a fresh place for each value that is hoisted to it.
    #[inline]
    pub fn hoisting<T>(&self, hoisted: &[Variable], work: impl FnOnce(&Scope<'_, 'a>) -> T) -> T {
        let Some((first, rest)) = hoisted.split_first() else { return work(self) };
        with_stack(|| self.with(*first, Bound::Hoisted(&Hoisted::default())).hoisting(rest, work))
    }

    #[inline]
    pub fn find(&self, variable: Variable) -> Bound<'s, 'a> {
        let mut scope = self;
        while scope.variable != variable {
            let Some(outer) = scope.outer else { return Bound::Nothing };
            scope = outer;
        }
        scope.bound
    }

    pub fn global(&self, id: GlobalId) -> &'s Outcome<'a> {
        let (run, global) = (self.run, &self.program.globals[id]);
        let value = || Scope::new(self.program, run).value(&global.value);
        match global.parameter {
            Some(parameter) => run.global(id.0, &|| run.parameter(parameter, &value)),
            None => run.global(id.0, &value),
        }
    }
}

#[cold]
pub fn unbound() -> Fault {
    Fault::new("a fault in checkxml: a name is used where it has no value")
}

//! Where the nodes that an expression gives may be, and which of them it reads.

use super::places::Place;
use super::{Found, Needs, Places};
use crate::catalogue::{self, NodeUse};
use crate::ir::{DefinitionId, Expr, Gather, GlobalId, Variable};

/// Past this the rules are taken to need everything.
const MOST_STEPS: usize = 200_000;

impl Needs<'_> {
    /// Follows an expression whose nodes are read.
    pub(super) fn value(&mut self, expr: &Expr) -> Found<()> {
        let places = self.places(expr)?;
        self.read(&places)
    }

    /// Where the nodes that `expr` gives may be.
    pub(super) fn places(&mut self, expr: &Expr) -> Found {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return Err(self.obstacle("is too involved to follow"));
        }
        Ok(match expr {
            Expr::Root => [Place::default()].into(),
            Expr::Local(variable) | Expr::Node(variable) => {
                self.variables.get(variable).cloned().unwrap_or_default()
            }
            Expr::Global(global) => self.global(*global)?,
            Expr::Path { native, .. } => self.places(native)?,
            Expr::Invoke(definition, arguments) => {
                let arguments = arguments.iter().map(|it| self.places(it)).collect::<Found<_>>()?;
                self.invoke(*definition, arguments)?
            }
            Expr::Closure(_) => return Err(self.obstacle("makes a function value")),
            Expr::Let(bindings, body) => {
                for (variable, value) in bindings {
                    let places = self.places(value)?;
                    self.variables.insert(*variable, places);
                }
                self.places(body)?
            }
            Expr::If(condition, then, otherwise) => {
                self.value(condition)?;
                &self.places(then)? | &self.places(otherwise)?
            }
            Expr::Loop(walk) => {
                walk.clauses.iter().try_for_each(|clause| self.clause(clause, false))?;
                let places = self.places(&walk.result)?;
                if walk.gather == Gather::Count { Places::new() } else { places }
            }
            Expr::Call(operation, _, arguments) if operation.is(&catalogue::OWN) => {
                self.spread(&arguments[0])?
            }
            Expr::Call(operation, _, arguments) => {
                let mut all = Places::new();
                for argument in arguments {
                    all.extend(self.places(argument)?);
                }
                match operation.nodes {
                    NodeUse::Counts => Places::new(),
                    NodeUse::Reads => self.read(&all).map(|()| Places::new())?,
                    NodeUse::Passes => all,
                    NodeUse::ReadsAndPasses => self.read(&all).map(|()| all)?,
                    NodeUse::Root => all.iter().map(|_| Place::default()).collect(),
                    NodeUse::Anywhere => {
                        return Err(self.obstacle("calls a function that may look anywhere"));
                    }
                }
            }
            _ => {
                expr.children().into_iter().try_for_each(|it| self.value(it))?;
                Places::new()
            }
        })
    }

    pub(super) fn global(&mut self, global: GlobalId) -> Found {
        if self.totals.contains(&global) {
            return Ok(Places::new());
        }
        if !self.globals.contains_key(&global) {
            let places = self.apart(|this| this.places(&this.program.globals[global].value))?;
            self.globals.insert(global, places);
        }
        Ok(self.globals[&global].clone())
    }

    pub(super) fn invoke(&mut self, definition: DefinitionId, arguments: Vec<Places>) -> Found {
        let call = (definition, arguments);
        if let Some(known) = self.calls.get(&call) {
            self.is_recursive |= known.is_none();
            return Ok(known.clone().unwrap_or_default());
        }
        self.calls.insert(call.clone(), None);
        let outer =
            (std::mem::take(&mut self.returned), std::mem::take(&mut self.is_recursive), self.site);
        self.apart(|this| {
            this.variables.extend((0..).map(Variable).zip(call.1.iter().cloned()));
            this.block(&this.program.definitions[definition].body, None)
        })?;
        let returned = std::mem::replace(&mut self.returned, outer.0);
        if self.is_recursive && !returned.is_empty() {
            return Err(self.obstacle("follows nodes by recursion"));
        }
        (self.is_recursive, self.site) = (self.is_recursive || outer.1, outer.2);
        self.calls.insert(call, Some(returned.clone()));
        Ok(returned)
    }

    /// Follows what has variables of its own.
    pub(super) fn apart<T>(&mut self, follow: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.variables);
        let found = checkxml_runtime_core::base::stack::with_stack(|| follow(self));
        self.variables = outer;
        found
    }
}

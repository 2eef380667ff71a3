//! Working out expressions.

use checkxml_runtime_core::base::stack::with_stack;
use checkxml_runtime_core::library::{comparison, details};
use checkxml_runtime_core::value::{Code, Fault, Outcome, Value, held};
use checkxml_runtime_core::xpath::steps::follow;
use checkxml_runtime_core::xpath::{self, Dialect};

use super::scope::{Bound, Scope, unbound};
use crate::catalogue::Operation;
use crate::ir::{Closure, Expr, Routine, Statement, Variable};

/// This many arguments of a call, or inputs of a path, take no allocation.
const FEW: usize = 8;

impl<'a> Scope<'_, 'a> {
    pub fn value(&self, expr: &'a Expr) -> Outcome<'a> {
        match expr {
            Expr::Empty => Ok(Value::EMPTY),
            Expr::Number(number) => Ok(number.clone().into()),
            Expr::Text(text) => Ok(text.as_str().into()),
            Expr::Local(variable) | Expr::Node(variable) => match self.find(*variable) {
                Bound::Outcome(outcome) => outcome.clone(),
                Bound::Node(node) => Ok(node.into()),
                Bound::Hoisted(_) | Bound::Nothing => Err(unbound()),
            },
            Expr::Global(index) => self.global(*index).clone(),
            Expr::Root => Ok(self.run.root().into()),
            Expr::Reference(index) => Ok(self.run.reference(index.0).into()),
            Expr::Codes(index) => Ok(self.run.codes(index.0).value()),
            Expr::Call(operation, dialect, arguments) => self.call(operation, *dialect, arguments),
            Expr::Invoke(definition, arguments) => {
                let callee = Scope::new(self.program, self.run);
                self.invoke(&self.program.definitions[*definition], arguments, 0, &callee)
            }
            Expr::Closure(closure) => self.closure(closure),
            Expr::If(condition, then, otherwise) => {
                self.value(if self.truth(condition)? { then } else { otherwise })
            }
            Expr::OrNothing(inner) => Ok(details::or_nothing(self.value(inner))),
            Expr::Let(bindings, body) => self.bind(bindings, body),
            Expr::Loop(walk) => self.walk(walk),
            Expr::Steps(from, steps, take) => {
                self.with_operand(from, |from| follow(from, steps, *take))
            }
            Expr::Candidates(join) => self.candidates(join),
            Expr::Path { origin, inputs, native } => self.path(*origin, inputs, native),
            Expr::Hoisted(variable, value) => {
                self.hoisted(*variable, value).map_or_else(|| Err(unbound()), Outcome::clone)
            }
            Expr::Truth(_)
            | Expr::InCodes(..)
            | Expr::Compare(..)
            | Expr::Not(_)
            | Expr::And(_)
            | Expr::Or(_) => self.truth(expr).map(Value::Truth),
        }
    }

    pub fn truth(&self, expr: &'a Expr) -> Outcome<'a, bool> {
        match expr {
            Expr::Truth(truth) => Ok(*truth),
            Expr::InCodes(value, codes) => {
                self.with_operand(value, |value| self.run.codes(codes.0).contains(value))
            }
            Expr::Compare(dialect, a, relation, b) => self.with_operand(a, |a| {
                self.with_operand(b, |b| match dialect {
                    Some(dialect) => xpath::comparison::compare(*dialect, a, *relation, b),
                    None => comparison::compare(a, *relation, b),
                })
            }),
            Expr::Not(inner) => Ok(!self.truth(inner)?),
            Expr::And(operands) => self.any_is(false, operands).map(|found| !found),
            Expr::Or(operands) => self.any_is(true, operands),
            _ if let Some((origin, start, steps)) = expr.as_search() => {
                self.with_outcome(start, |start| self.run.finds(origin, start, steps))
            }
            _ => self.with_operand(expr, Value::truth),
        }
    }

    fn any_is(&self, wanted: bool, operands: &'a [Expr]) -> Outcome<'a, bool> {
        for operand in operands {
            if self.truth(operand)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Gives `work` the outcome where it lies. To move a value that has just been written stalls the
    /// processor for longer than most operations take.
    #[inline(always)]
    fn with_outcome<T>(&self, expr: &'a Expr, work: impl FnOnce(&Outcome<'a>) -> T) -> T {
        let fresh;
        work(match self.kept(expr) {
            Some(kept) => kept,
            None => {
                fresh = self.value(expr);
                &fresh
            }
        })
    }

    /// Likewise for the value, unless there is a fault.
    #[inline(always)]
    pub fn with_operand<T>(
        &self,
        expr: &'a Expr,
        work: impl FnOnce(&Value<'a>) -> Outcome<'a, T>,
    ) -> Outcome<'a, T> {
        self.with_outcome(expr, |outcome| work(held(outcome)?))
    }

    /// For one of many, which is put in `spare` unless a name holds it.
    fn outcome<'v>(
        &'v self,
        expr: &'a Expr,
        spare: &'v mut Option<Outcome<'a>>,
    ) -> &'v Outcome<'a> {
        self.kept(expr).unwrap_or_else(|| spare.insert(self.value(expr)))
    }

    #[inline(always)]
    fn kept(&self, expr: &'a Expr) -> Option<&Outcome<'a>> {
        match expr {
            Expr::Local(variable) if let Bound::Outcome(outcome) = self.find(*variable) => {
                Some(outcome)
            }
            Expr::Global(index) => Some(self.global(*index)),
            Expr::Hoisted(variable, value) => self.hoisted(*variable, value),
            _ => None,
        }
    }

    #[inline(never)]
    fn hoisted(&self, variable: Variable, value: &'a Expr) -> Option<&Outcome<'a>> {
        let Bound::Hoisted(place) = self.find(variable) else { return None };
        Some(place.outcome(&|| self.value(value)))
    }

    #[inline(never)]
    fn call(&self, operation: &Operation, dialect: Dialect, arguments: &'a [Expr]) -> Outcome<'a> {
        let call = |operands: &[&Value<'a>]| (operation.call)(self.run, dialect, operands);
        match arguments {
            [a] => self.with_operand(a, |a| call(&[a])),
            [a, b] => self.with_operand(a, |a| self.with_operand(b, |b| call(&[a, b]))),
            _ => self.with_operands(arguments, &call),
        }
    }

    #[inline(never)]
    fn with_operands(
        &self,
        arguments: &'a [Expr],
        call: &dyn Fn(&[&Value<'a>]) -> Outcome<'a>,
    ) -> Outcome<'a> {
        let empty = Value::EMPTY;
        in_slice(arguments.len(), None, |spares| {
            in_slice(arguments.len(), &empty, |operands| {
                for ((operand, spare), argument) in operands.iter_mut().zip(spares).zip(arguments) {
                    *operand = held(self.outcome(argument, spare))?;
                }
                call(operands)
            })
        })
    }

    #[inline(never)]
    fn closure(&self, closure: &'a Closure) -> Outcome<'a> {
        let code = Code {
            definition: closure.definition.0,
            arity: closure.arity,
            name: closure.name.as_ref().map(|(uri, name)| (&**uri, &**name)),
            signature: closure.signature.as_deref(),
        };
        self.with_inputs(&closure.captured, &|all| xpath::three::functions::closure(code, all))
    }

    /// Runs the definition of a function value, once the arguments from `next` on are bound.
    pub fn called(
        &self,
        definition: &'a Routine,
        arguments: &[&Outcome<'a>],
        next: usize,
    ) -> Outcome<'a> {
        match arguments.get(next) {
            Some(it) => with_stack(|| {
                self.holding(Variable(next), it).called(definition, arguments, next + 1)
            }),
            None => self.invoke(definition, &[], 0, self),
        }
    }

    /// Binds the arguments from `next` on in `callee`, and then runs the definition there.
    fn invoke(
        &self,
        definition: &'a Routine,
        arguments: &'a [Expr],
        next: usize,
        callee: &Scope<'_, 'a>,
    ) -> Outcome<'a> {
        if let Some(argument) = arguments.get(next) {
            return self.with_outcome(argument, |outcome| {
                let callee = callee.holding(Variable(next), outcome);
                with_stack(|| self.invoke(definition, arguments, next + 1, &callee))
            });
        }
        let body = || {
            // Most definitions are one expression, whose value then need not be moved.
            if let [Statement::Return(result)] = &definition.body[..] {
                return callee.value(result);
            }
            let result = callee.block(&definition.body, definition.reports);
            result.unwrap_or_else(|| Err(Fault::no_result()))
        };
        if definition.guarded { self.run.recursive(&definition.name, &body) } else { body() }
    }

    fn bind(&self, bindings: &'a [(Variable, Expr)], body: &'a Expr) -> Outcome<'a> {
        let Some(((variable, value), rest)) = bindings.split_first() else {
            return self.value(body);
        };
        with_stack(|| self.holding(*variable, &self.value(value)).bind(rest, body))
    }

    #[inline(never)]
    fn path(&self, origin: u32, inputs: &'a [Expr], native: &'a Expr) -> Outcome<'a> {
        let path = |inputs: &[&Outcome<'a>]| self.run.path(origin, inputs, &|| self.value(native));
        match inputs {
            [start] if let Some((steps, take)) = native.as_steps_from(start) => {
                self.with_outcome(start, |start| self.run.path_from(origin, start, steps, take))
            }
            [] => path(&[]),
            [start] => self.with_outcome(start, |start| path(&[start])),
            _ => self.with_inputs(inputs, &path),
        }
    }

    #[inline(never)]
    fn with_inputs(
        &self,
        inputs: &'a [Expr],
        path: &dyn Fn(&[&Outcome<'a>]) -> Outcome<'a>,
    ) -> Outcome<'a> {
        let empty = Ok(Value::EMPTY);
        in_slice(inputs.len(), None, |spares| {
            in_slice(inputs.len(), &empty, |outcomes| {
                for ((outcome, spare), input) in outcomes.iter_mut().zip(spares).zip(inputs) {
                    *outcome = self.outcome(input, spare);
                }
                path(outcomes)
            })
        })
    }
}

/// Gives `work` a slice of `length` copies of `filler`, on the stack if they are few.
fn in_slice<T: Clone, R>(length: usize, filler: T, work: impl FnOnce(&mut [T]) -> R) -> R {
    if length > FEW {
        return work(&mut vec![filler; length]);
    }
    let mut few: [T; FEW] = std::array::from_fn(|_| filler.clone());
    work(&mut few[..length])
}

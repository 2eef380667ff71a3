//! Making and calling function items, and the functions that take one and a sequence.

use std::rc::Rc;

use super::{arrays, joined, maps};
use crate::base::counted;
use crate::run::Run;
pub use crate::value::Code;
use crate::value::datatype::Builtin;
use crate::value::{Atom, Closure, Fault, Function, FunctionKind, Outcome, Type, Value};
use crate::xpath::two::sequences::atomised;
use crate::xpath::two::types::{ItemType, SequenceType};
use crate::xpath::two::{cast, required};

/// An inline function or a named one, with the values of the variables that it reads.
pub fn closure<'a>(code: Code<'a>, captured: &[&Outcome<'a>]) -> Outcome<'a> {
    let captured = captured.iter().map(|it| (*it).clone()).collect();
    FunctionKind::Closure(Closure { code, captured, native: None }).into_value()
}

/// `$f(a, b)`. The function comes first.
pub fn call<'a>(run: &Run<'a>, operands: &[&Value<'a>]) -> Outcome<'a> {
    let Some((function, arguments)) = operands.split_first() else { return Ok(Value::EMPTY) };
    Callee::new(run, function, arguments.len())?.call(arguments)
}

/// The body's value, which comes after the converted arguments, so that their faults come first.
pub fn result<'a>(operands: &[&Value<'a>]) -> Outcome<'a> {
    Ok(operands.last().map_or(Value::EMPTY, |it| (*it).clone()))
}

/// A function that is known to take the number of arguments that it will be given.
#[derive(Clone, Copy)]
pub(super) struct Callee<'c, 'a> {
    run: &'c Run<'a>,
    function: &'c Function<'a>,
}

impl<'c, 'a> Callee<'c, 'a> {
    pub fn new(run: &'c Run<'a>, value: &'c Value<'a>, arity: usize) -> Outcome<'a, Self> {
        let function = function(value)?;
        if function.arity() != arity {
            let wanted = counted(function.arity(), "argument");
            return Err(Fault::new(format!("a function that takes {wanted} is given {arity}")));
        }
        Ok(Self { run, function })
    }

    pub fn call(self, arguments: &[&Value<'a>]) -> Outcome<'a> {
        match &self.function.kind {
            FunctionKind::Map(map) => maps::value_in(map, arguments[0]),
            FunctionKind::Array(members) => arrays::member_at(members, arguments[0]),
            FunctionKind::Closure(Closure { code, captured, native }) => {
                let given = Vec::from_iter(arguments.iter().map(|it| Ok((*it).clone())));
                let all = Vec::from_iter(captured.iter().chain(&given));
                if let Some(native) = native {
                    return native(&all);
                }
                let name = code.name.map_or("function", |it| it.1);
                self.run.recursive(name, &|| self.run.call(code.definition, &all))
            }
            FunctionKind::Coerced(function, signature) => {
                let types = SequenceType::read(signature).item.parts();
                let given = arguments.iter().zip(&types).map(|(it, to)| converted(it, *to));
                let given: Vec<Value<'a>> = given.collect::<Result<_, _>>()?;
                let inner = Callee { run: self.run, function };
                let result =
                    self.run.recursive("function", &|| inner.call(&Vec::from_iter(&given)));
                converted(&result?, types[arguments.len()])
            }
        }
    }

    /// Calls a function that must give true or false.
    pub fn holds(self, argument: &Value<'a>) -> Outcome<'a, bool> {
        converted(&self.call(&[argument])?, SequenceType::read("boolean"))?.truth()
    }
}

fn function<'v, 'a>(value: &'v Value<'a>) -> Outcome<'a, &'v Rc<Function<'a>>> {
    let item = required(value)?;
    item.as_function().ok_or_else(|| Fault::wrong(item, "a function, a map or an array"))
}

/// The function conversion rules, for an argument or a result of a declared type.
pub fn convert<'a>(value: &Value<'a>, sequence_type: &Value<'a>) -> Outcome<'a> {
    converted(value, SequenceType::read(&sequence_type.string()))
}

pub(super) fn converted<'a>(value: &Value<'a>, wanted: SequenceType<'_>) -> Outcome<'a> {
    wanted.checked(match wanted.item {
        ItemType::Atomic(atomic) => {
            joined(atomised(value)?.items().iter().map(|item| promoted(item, atomic)))?
        }
        ItemType::Test("function", types) if types != "*" => {
            let arity = wanted.item.parts().len() - 1;
            joined(value.items().iter().map(|item| match item.as_function() {
                Some(function) if function.arity() == arity => {
                    let signature = format!("function({types})").into();
                    FunctionKind::Coerced(Rc::clone(function), signature).into_value()
                }
                _ => Ok(item.clone()),
            }))?
        }
        ItemType::Test(..) => value.clone(),
    })
}

fn promoted<'a>(item: &Value<'a>, wanted: Type) -> Outcome<'a> {
    let atom = Atom::of(item);
    let is_cast = match (&atom, wanted) {
        _ if atom.its_type().is_a(wanted) => false,
        (Atom::Untyped(_), _) => wanted != Type::Xsd(Builtin::QName),
        (Atom::Number(number), Type::Xsd(Builtin::Float)) => !number.is_floating(),
        (Atom::Number(_), Type::Xsd(Builtin::Double))
        | (Atom::Text(Builtin::AnyUri, _), Type::Xsd(Builtin::String)) => true,
        _ => false,
    };
    Ok(if is_cast { cast::item(item, wanted)? } else { atom }.into())
}

pub fn function_arity<'a>(of: &Value<'a>) -> Outcome<'a> {
    Ok(function(of)?.arity().into())
}

pub fn function_name<'a>(of: &Value<'a>) -> Outcome<'a> {
    let mut function = function(of)?;
    while let FunctionKind::Coerced(inner, _) = &function.kind {
        function = inner;
    }
    Ok(match function.kind {
        FunctionKind::Closure(Closure { code: Code { name: Some((uri, name)), .. }, .. }) => {
            Atom::Name(uri.into(), name.into()).into()
        }
        _ => Value::EMPTY,
    })
}

pub fn apply<'a>(run: &Run<'a>, function: &Value<'a>, arguments: &Value<'a>) -> Outcome<'a> {
    let arguments = Vec::from_iter(arrays::members(arguments)?);
    Callee::new(run, function, arguments.len())?.call(&arguments)
}

pub fn for_each<'a>(run: &Run<'a>, items: &Value<'a>, action: &Value<'a>) -> Outcome<'a> {
    let action = Callee::new(run, action, 1)?;
    joined(items.items().iter().map(|item| action.call(&[item])))
}

pub fn for_each_pair<'a>(
    run: &Run<'a>,
    a: &Value<'a>,
    b: &Value<'a>,
    action: &Value<'a>,
) -> Outcome<'a> {
    let action = Callee::new(run, action, 2)?;
    joined(a.items().iter().zip(b.items()).map(|(a, b)| action.call(&[a, b])))
}

pub fn filter<'a>(run: &Run<'a>, items: &Value<'a>, test: &Value<'a>) -> Outcome<'a> {
    joined(kept(run, items.items(), test)?.into_iter().map(Ok))
}

pub(super) fn kept<'a>(
    run: &Run<'a>,
    all: &[Value<'a>],
    test: &Value<'a>,
) -> Outcome<'a, Vec<Value<'a>>> {
    let test = Callee::new(run, test, 1)?;
    let keep = |it: &Value<'a>| test.holds(it).map(|holds| holds.then(|| it.clone())).transpose();
    all.iter().filter_map(keep).collect()
}

pub fn fold_left<'a>(
    run: &Run<'a>,
    items: &Value<'a>,
    zero: &Value<'a>,
    step: &Value<'a>,
) -> Outcome<'a> {
    from_left(Callee::new(run, step, 2)?, items.items(), zero)
}

pub fn fold_right<'a>(
    run: &Run<'a>,
    items: &Value<'a>,
    zero: &Value<'a>,
    step: &Value<'a>,
) -> Outcome<'a> {
    from_right(Callee::new(run, step, 2)?, items.items(), zero)
}

pub(super) fn from_left<'a>(
    step: Callee<'_, 'a>,
    all: &[Value<'a>],
    zero: &Value<'a>,
) -> Outcome<'a> {
    all.iter().try_fold(zero.clone(), |so_far, next| step.call(&[&so_far, next]))
}

pub(super) fn from_right<'a>(
    step: Callee<'_, 'a>,
    all: &[Value<'a>],
    zero: &Value<'a>,
) -> Outcome<'a> {
    all.iter().try_rfold(zero.clone(), |so_far, next| step.call(&[next, &so_far]))
}

//! Radians, passed where degrees are taken.

use super::Tracer;
use super::value::Value;
use crate::catalogue::Unit;
use crate::hir::Expr;
use crate::lint::Warning;
use crate::operators::Arithmetic;
use crate::source::Span;

/// Says of a value that it is an angle in radians.
#[derive(Clone, Copy)]
pub struct Radians {
    origin: Span,
    is_pi: bool,
    /// The argument by which it entered the definition that is being traced.
    argument: Option<Span>,
}

/// A larger factor may well be a change of unit.
const LARGEST_FACTOR: i64 = 12;

impl Radians {
    fn from(origin: Span) -> Self {
        Self { origin, is_pi: false, argument: None }
    }

    pub fn passed(self, argument: Span) -> Self {
        Self { argument: self.argument.or(Some(argument)), ..self }
    }

    pub fn returned(self, arguments: &[Expr]) -> Self {
        let argument = self.argument.filter(|span| arguments.iter().all(|it| it.span != *span));
        Self { argument, ..self }
    }
}

pub fn of_call(unit: Unit, first: Option<&Value>, span: Span) -> Option<Radians> {
    match unit {
        Unit::Radians => Some(Radians::from(span)),
        Unit::Pi => Some(Radians { is_pi: true, ..Radians::from(span) }),
        Unit::Kept => first?.radians,
        Unit::Other => None,
    }
}

/// A sum of angles is an angle, and so is a simple multiple of one. `x * pi() / 180` makes one.
pub fn of_arithmetic(values: &[Value], operators: &[Arithmetic], span: Span) -> Option<Radians> {
    let operator = operators.first()?;
    let operands =
        || [Arithmetic::Multiply].into_iter().chain(operators.iter().copied()).zip(values);
    if matches!(operator, Arithmetic::Add | Arithmetic::Subtract) {
        return operands().find_map(|(_, it)| it.radians).map(|it| Radians { is_pi: false, ..it });
    }
    let mut angles = operands().filter_map(|(operator, it)| Some((operator, it.radians?)));
    let (Some((Arithmetic::Multiply, angle)), None) = (angles.next(), angles.next()) else {
        return None;
    };
    let whole = |value: &Value| value.as_number()?.to_whole();
    if angle.is_pi && operands().any(|it| it.0 == Arithmetic::Divide && whole(it.1) == Some(180)) {
        return Some(Radians::from(span));
    }
    let is_simple = |value: &Value| {
        whole(value).is_some_and(|it| (-LARGEST_FACTOR..=LARGEST_FACTOR).contains(&it))
    };
    operands().all(|(_, it)| it.radians.is_some() || is_simple(it)).then_some(angle)
}

impl Tracer<'_> {
    pub(super) fn need_degrees(&mut self, value: &Value, function: &str, span: Span) {
        let Some(Radians { origin, argument, .. }) = value.radians else { return };
        let place = argument.unwrap_or(span);
        let message = match argument {
            Some(_) => {
                format!("this is in radians, but is passed on to `{function}`, which takes degrees")
            }
            None => format!("this is in radians, but `{function}` takes degrees"),
        };
        let mut warning =
            Warning::Radians.at(place, message).help("`degrees(…)` turns radians into degrees");
        if !place.holds(origin) && !self.input.is_in_library(origin) {
            warning = warning.related(origin, "this gives radians");
        }
        self.warnings.push(warning);
    }
}

//! Entering a `RULE`, and calling a recursive `DEFINITION`.

use std::time::Duration;

use super::{Context, Run};
use crate::base::stack::with_stack;
use crate::value::{Fault, Outcome};

/// How deep a definition may call itself.
const MAX_RECURSION: usize = 10_000;
/// How many recursive calls may follow from one that is not, so that none runs for ever.
const MAX_CALLS: usize = 10_000_000;

/// Findings belong to a rule until this is dropped.
pub struct InRule<'r, 'a> {
    run: &'r Run<'a>,
    outer: Option<usize>,
    started: Option<(usize, Duration)>,
}

impl<'a> Run<'a> {
    /// `None` if the phase leaves the rule out.
    pub fn rule(&self, rule: usize) -> Option<InRule<'_, 'a>> {
        self.settings.active[rule].then(|| {
            let context = self.context.get();
            self.context.set(Context { rule: Some(rule), ..context });
            let started =
                self.settings.options.profile.then(|| (rule, self.host().monotonic_time()));
            InRule { run: self, outer: context.rule, started }
        })
    }

    /// Whether the phase has any of these rules. If not, the statement around them is skipped.
    pub fn runs_any(&self, rules: &[usize]) -> bool {
        rules.iter().any(|rule| self.settings.entered[*rule])
    }

    /// Calls the definition behind a function value.
    pub(crate) fn call(&self, definition: usize, arguments: &[&Outcome<'a>]) -> Outcome<'a> {
        self.program.rules.call(self, definition, arguments)
    }

    /// The body of a definition that may call itself.
    pub fn recursive(&self, name: &str, body: &dyn Fn() -> Outcome<'a>) -> Outcome<'a> {
        let (depth, calls) = self.recursion.get();
        if depth >= MAX_RECURSION || calls >= MAX_CALLS {
            // Spending the budget ends the calls that are still open, each at its next step.
            self.recursion.set((depth, MAX_CALLS));
            return Err(Fault::new(format!(
                "`{name}` calls itself without end: the limits of recursion are a depth of \
                 {MAX_RECURSION} and {MAX_CALLS} calls"
            )));
        }
        self.recursion.set((depth + 1, calls + 1));
        let result = with_stack(body);
        self.recursion.set((depth, if depth == 0 { 0 } else { self.recursion.get().1 }));
        result
    }
}

impl Drop for InRule<'_, '_> {
    fn drop(&mut self) {
        self.run.context.set(Context { rule: self.outer, ..self.run.context.get() });
        if let Some((rule, started)) = self.started {
            self.run.timings.borrow_mut()[rule] +=
                self.run.host().monotonic_time().saturating_sub(started);
        }
    }
}

//! Runs a checked program at once, with no Rust toolchain. Like generated code, it only arranges
//! calls to the runtime, and in the same order, so the two give the same findings.

mod expression;
mod loops;
mod query;
mod scope;
mod statement;

use std::sync::Arc;

use checkxml_runtime_core::run::{Rules, Run};
use checkxml_runtime_core::validator::AssemblyError;
use checkxml_runtime_core::value::Outcome;
use checkxml_runtime_core::{Host, Parts, Validator};
pub use query::{Answer, NoAnswer, query};

use self::scope::Scope;
use crate::ir::{Global, Program, Routine};
use crate::schema::Loaded;

pub fn validator(program: Program, host: Arc<dyn Host>) -> Result<Validator, AssemblyError> {
    Validator::assemble(parts(program, &host, |interpreter| interpreter)?, host)
}

fn parts<R: Rules + 'static>(
    program: Program,
    host: &Arc<dyn Host>,
    rules: impl FnOnce(Interpreter) -> R,
) -> Result<Parts, AssemblyError> {
    let Program { outline, statements, definitions, globals, code_lists, references, .. } = program;
    let rules = Box::new(rules(Interpreter { statements, definitions, globals }));
    let tests = program.schema_tests.map(|it| validator(it.program.clone(), Arc::clone(host)));
    let tests = tests.transpose()?;
    let schemas = program.schemas.into_iter().map(|it| schema(it, tests.clone())).collect();
    Ok(Parts { outline, rules, schemas, code_lists, references })
}

fn schema(
    loaded: Loaded,
    tests: Option<Validator>,
) -> Box<dyn checkxml_runtime_core::schema::Schema> {
    match (loaded, tests) {
        (Loaded::Dtd(dtd), _) => Box::new(dtd),
        (Loaded::Xsd(xsd), None) => Box::new(xsd),
        (Loaded::Xsd(xsd), Some(tests)) => Box::new(xsd.with_evaluator(Arc::new(tests))),
        (Loaded::Rng(rng), _) => Box::new(rng),
    }
}

struct Interpreter {
    statements: Vec<Routine>,
    definitions: Vec<Routine>,
    globals: Vec<Global>,
}

/// A validator may be dropped on any thread, and dropping recurses as deep as the rules nest.
impl Drop for Interpreter {
    fn drop(&mut self) {
        checkxml_runtime_core::base::stack::with_big_stack(|| {
            self.statements.clear();
            self.definitions.clear();
            self.globals.clear();
        });
    }
}

impl Rules for Interpreter {
    fn run<'a>(&'a self, run: &Run<'a>) {
        for statement in &self.statements {
            // Only a definition can RETURN.
            Scope::new(self, run).block(&statement.body, true);
        }
    }

    fn call<'a>(
        &'a self,
        run: &Run<'a>,
        definition: usize,
        arguments: &[&Outcome<'a>],
    ) -> Outcome<'a> {
        Scope::new(self, run).called(&self.definitions[definition], arguments, 0)
    }
}

//! Runs a checked program at once, with no Rust toolchain. Like generated code, it only arranges
//! calls to the runtime, and in the same order, so the two give the same findings.

mod expression;
mod loops;
mod scope;
mod statement;

use std::path::Path;
use std::sync::mpsc::{Sender, channel};

use checkxml_runtime::outline::Expectation;
use checkxml_runtime::report::content;
use checkxml_runtime::run::{Rules, Run};
use checkxml_runtime::value::Value;
use checkxml_runtime::{Options, Parts, Validator};

use self::scope::Scope;
use crate::ir::{Global, Program, Routine};
use crate::schema::Loaded;

pub fn validator(program: &Program) -> Result<Validator, String> {
    into_validator(program.clone())
}

pub fn into_validator(program: Program) -> Result<Validator, String> {
    Validator::assemble(parts(program, |interpreter| interpreter))
}

/// The string value of each item of the program's first global, for `document`, which is from
/// `file`. The outer error is about the options.
pub fn query(
    program: &Program,
    document: &[u8],
    file: Option<&Path>,
    options: Options,
) -> Result<Answer, String> {
    let (answer, answered) = channel();
    let mut parts = parts(program.clone(), |interpreter| Query { interpreter, answer });
    // No document is the wrong one for a query.
    parts.outline.expectation = Expectation::default();
    let validator = Validator::assemble(parts)?.with_options(options);
    let report = validator.map_err(|error| error.to_string())?.validate_from(document, file);
    Ok(answered.try_recv().unwrap_or_else(|_| {
        let refusal = report.findings.first().ok_or("the document cannot be read")?;
        Err(match refusal.line.zip(refusal.column) {
            Some((line, column)) => format!("line {line}, column {column}: {}", refusal.message),
            None => refusal.message.clone(),
        })
    }))
}

/// The items of a query, or why the document gives none.
type Answer = Result<Vec<String>, String>;

fn parts<R: Rules + 'static>(program: Program, rules: impl FnOnce(Interpreter) -> R) -> Parts {
    let Program { outline, statements, definitions, globals, code_lists, references, .. } = program;
    let rules = Box::new(rules(Interpreter { statements, definitions, globals }));
    let schemas = program.schemas.into_iter().map(schema).collect();
    Parts { outline, rules, schemas, code_lists, references }
}

fn schema(loaded: Loaded) -> Box<dyn checkxml_runtime::schema::Schema> {
    match loaded {
        Loaded::Dtd(dtd) => Box::new(dtd),
        Loaded::Xsd(xsd) => Box::new(xsd),
        Loaded::Rng(rng) => Box::new(rng),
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
        checkxml_runtime::run::with_big_stack(|| {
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
}

struct Query {
    interpreter: Interpreter,
    answer: Sender<Answer>,
}

impl Rules for Query {
    fn run<'a>(&'a self, run: &Run<'a>) {
        let text = |item: &Value<'a>| item.string().to_string();
        let answer = match Scope::new(&self.interpreter, run).global(0) {
            Ok(value) => Ok(value.items().iter().map(text).collect()),
            Err(fault) => {
                let path = |origin: checkxml_runtime::value::Origin| {
                    Some(run.outline().origins.get(origin.0 as usize)?.text.as_str())
                };
                let sentence = fault.sentence(path);
                let sentence = sentence.replace(&format!(" on line {}", content::LINE), "");
                Err(content::resolved(&sentence, false))
            }
        };
        // The receiver outlives the run.
        let _ = self.answer.send(answer);
    }
}

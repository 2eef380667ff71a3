//! Works out one path on a document, for `checkxml query`.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use checkxml_runtime_core::base::content;
use checkxml_runtime_core::outline::Expectation;
use checkxml_runtime_core::run::{Rules, Run};
use checkxml_runtime_core::validator::AssemblyError;
use checkxml_runtime_core::value::{Origin, Outcome, Value};
use checkxml_runtime_core::{Host, Options, Validator};

use super::scope::Scope;
use super::{Interpreter, parts};
use crate::ir::{GlobalId, Program};

/// The string value of each item.
pub type Answer = Result<Vec<String>, NoAnswer>;

/// The document is refused, or the path cannot be worked out on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NoAnswer {
    /// The line and column at which the document is refused.
    pub place: Option<(usize, usize)>,
    pub message: String,
}

/// The value of the program's first global for `document`, which is the content of `file`.
pub fn query(
    program: &Program,
    document: &[u8],
    file: Option<&Path>,
    options: Options,
    host: Arc<dyn Host>,
) -> Result<Answer, AssemblyError> {
    let (answer, answered) = channel();
    let mut parts = parts(program.clone(), &host, |interpreter| Query { interpreter, answer })?;
    // No document is the wrong one for a query.
    parts.outline.expectation = Expectation::default();
    let validator = Validator::assemble(parts, host)?.with_options(options);
    let report = validator.map_err(AssemblyError::Options)?.validate_from(document, file);
    Ok(answered.try_recv().unwrap_or_else(|_| {
        let refusal = report.findings.first();
        Err(NoAnswer {
            place: refusal.and_then(|it| it.line.zip(it.column)),
            message: refusal.map_or("the document cannot be read", |it| &it.message).to_owned(),
        })
    }))
}

struct Query {
    interpreter: Interpreter,
    answer: Sender<Answer>,
}

impl Rules for Query {
    fn run<'a>(&'a self, run: &Run<'a>) {
        let text = |item: &Value<'a>| item.string().to_string();
        let answer = match Scope::new(&self.interpreter, run).global(GlobalId(0)) {
            Ok(value) => Ok(value.items().iter().map(text).collect()),
            Err(fault) => {
                let path = |origin: Origin| {
                    Some(run.outline().origins.get(origin.0 as usize)?.text.as_str())
                };
                let sentence = content::without_lines(&fault.sentence(path));
                Err(NoAnswer { place: None, message: content::resolved(&sentence, false) })
            }
        };
        // The receiver outlives the run.
        let _ = self.answer.send(answer);
    }

    fn call<'a>(
        &'a self,
        run: &Run<'a>,
        definition: usize,
        arguments: &[&Outcome<'a>],
    ) -> Outcome<'a> {
        self.interpreter.call(run, definition, arguments)
    }
}

impl fmt::Display for NoAnswer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.place {
            write!(formatter, "line {line}, column {column}: ")?;
        }
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for NoAnswer {}

//! All that generated code imports, and the making of a validator from its side files.

pub use checkxml_runtime_core::Severity;
pub use checkxml_runtime_core::document::{Axis, Name, Node, NodeKind, Test};
pub use checkxml_runtime_core::library::comparison::Relation;
pub use checkxml_runtime_core::library::*;
pub use checkxml_runtime_core::run::{Hoisted, Run};
pub use checkxml_runtime_core::value::{Fault, Gather, Nth, Number, Outcome, Value, attempt, held};
pub use checkxml_runtime_core::xpath::steps::{Step, Take};
pub use checkxml_runtime_core::xpath::{self, Dialect};

use crate::validator::Validator;
use checkxml_runtime_core::Parts;
use checkxml_runtime_core::outline::Outline;
use checkxml_runtime_core::run::Rules;
use checkxml_runtime_core::schema::Schema;
#[cfg(feature = "xsd")]
use checkxml_runtime_core::schema::xsd::Xsd;

/// The generated rules, with the files that they embed.
pub struct Embedded {
    pub rules: fn(&Run<'_>),
    pub outline: &'static [u8],
    /// JSON.
    pub code_lists: &'static [u8],
    pub schemas: Vec<Box<dyn Schema>>,
    pub references: &'static [&'static [u8]],
}

impl Embedded {
    pub fn validator(self) -> Result<Validator, String> {
        self.validator_with(|_, _, _| Err(Fault::no_result()))
    }

    /// For rules that have function values.
    pub fn validator_with(self, functions: Functions) -> Result<Validator, String> {
        let text = |bytes: &&[u8]| String::from_utf8(bytes.to_vec()).map_err(damaged);
        let mut outline = Outline::from_bytes(self.outline)?;
        // On another machine, the current folder stands in for that of the rules.
        if !std::path::Path::new(&outline.folder).is_dir() {
            outline.folder.clear();
        }
        Validator::assemble(Parts {
            outline,
            rules: Box::new(Generated(self.rules, functions)),
            schemas: self.schemas,
            code_lists: serde_json::from_slice(self.code_lists).map_err(damaged)?,
            references: self.references.iter().map(text).collect::<Result<_, _>>()?,
        })
    }
}

/// Gives a schema the rule set that was generated from its assertions and alternatives.
#[cfg(feature = "xsd")]
pub fn with_tests(schema: Xsd, tests: Validator) -> Xsd {
    schema.with_evaluator(std::sync::Arc::new(tests.0))
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("a file beside the generated rules is damaged ({error}): generate them again")
}

/// Calls the definition with this number.
pub type Functions = for<'a> fn(&Run<'a>, usize, &[&Outcome<'a>]) -> Outcome<'a>;

struct Generated(fn(&Run<'_>), Functions);

impl Rules for Generated {
    fn run<'a>(&'a self, run: &Run<'a>) {
        (self.0)(run);
    }

    fn call<'a>(
        &'a self,
        run: &Run<'a>,
        definition: usize,
        arguments: &[&Outcome<'a>],
    ) -> Outcome<'a> {
        (self.1)(run, definition, arguments)
    }
}

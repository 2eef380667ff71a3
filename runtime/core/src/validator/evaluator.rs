//! Works out a schema's assertions and alternatives. The compiler makes of them a rule set of their
//! own, in which test number n is definition number n, of the element and `$value`.

use std::ops::ControlFlow;

use super::Validator;
use crate::base::content;
use crate::document::{Reader, Top};
use crate::input::Limits;
use crate::run::{Drafts, Run, Trees};
use crate::schema::xsd::{Evaluator, Subject, TestId, Verdict};
use crate::value::Value;
use crate::xpath::{self, typed};

/// The subject is a copy of what has passed the run's own limits.
const NO_LIMITS: Limits = Limits {
    size: usize::MAX,
    depth: usize::MAX,
    expansion: Some(usize::MAX),
    attributes: usize::MAX,
    namespaces: usize::MAX,
};

impl Evaluator for Validator {
    fn evaluate(
        &self,
        tests: &[TestId],
        subject: &Subject<'_>,
        take: &mut dyn FnMut(TestId, Verdict) -> ControlFlow<()>,
    ) {
        let (program, settings) = (&*self.program, &*self.settings);
        let reader = Reader { limits: NO_LIMITS, ..Reader::default() };
        let tree = match reader.parse(&subject.xml, program.names()) {
            Ok(tree) => tree.below(Top::Element),
            Err(error) => {
                _ = tests.iter().try_for_each(|it| take(*it, Err(error.message.clone())));
                return;
            }
        };
        let (drafts, trees) = (Drafts::new(&settings.options), Trees::default());
        let run = Run::new(program, settings, &tree, &trees, "UTF-8", drafts).about(subject);
        let (element, value) = (Ok(Value::from(tree.root_element())), typed::of(&subject.value));
        _ = tests.iter().try_for_each(|test| {
            let result = program.rules.call(&run, test.0 as usize, &[&element, &Ok(value.clone())]);
            let verdict = result.and_then(|it| xpath::truth(&it));
            // Its lines would be those of the copy.
            take(*test, verdict.map_err(|it| content::without_lines(&it.sentence(|_| None))))
        });
    }
}

//! Compiles an XSD's assertions and alternatives as a program of their own. So they take the way of
//! every other path to both back ends, and the rules, their reports and their lint know nothing of them.

use crate::diagnostic::Diagnostic;
use crate::files::Files;
use crate::ir::SchemaTests;
use crate::locator::Locator;
use crate::schema::SchemaError;
use crate::schema::xsd::TestSource;
use crate::source::{Span, Word};
use crate::{analysis, hir};

pub fn compile(tests: &[TestSource]) -> Result<SchemaTests, Vec<SchemaError>> {
    // XSD gives its XPath no documents to read.
    let mut files = Files::with_locator(Locator::default());
    let module = |test: &TestSource| {
        let name =
            format!("{}:{}", test.file.file_name().unwrap_or_default().display(), test.place.0);
        let file = files.sources.add(name.clone().into(), &test.xpath);
        let span = Span { file, start: 0, end: 0 };
        let word = |text: &String| Word { text: text.clone(), span };
        let namespace =
            |(prefix, uri): &_| hir::Namespace { prefix: Some(word(prefix)), uri: word(uri) };
        hir::Module {
            name,
            rule_set: file,
            lenient: Some(span),
            xpath_two: Some(span),
            namespaces: test.prefixes.iter().map(|it: &(String, String)| namespace(it)).collect(),
            ..hir::Module::default()
        }
    };
    let modules = tests.iter().map(module).collect();
    let hir = analysis::schema_tests(
        modules,
        &Vec::from_iter(tests.iter().map(|it| it.kind)),
        &mut files,
    );
    let Files { sources, diagnostics, .. } = files;
    let placed = |error: Diagnostic| {
        let TestSource { file, place: (line, column), .. } = tests.get(error.span?.file)?;
        let (line, column) = (Some(*line), Some(*column));
        let message = format!("in this `test`, {}", error.message);
        Some(SchemaError { file: file.clone(), line, column, message, help: error.help })
    };
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics
            .into_iter()
            .filter(Diagnostic::is_error)
            .filter_map(placed)
            .collect());
    }
    let mut program = super::lowered(&hir, &sources, &Default::default());
    program.optimise();
    Ok(SchemaTests { program, sources, count: tests.len() })
}

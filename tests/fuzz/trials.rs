//! What must hold for any input at all. Each trial panics if it does not, and else tells whether
//! the input was accepted. The fuzzer and the seeded tests in `tests/mutations.rs` share them.

use std::io;
use std::path::Path;

use checkxml::system;
use checkxml_core::diagnostic;
use checkxml_core::driver::{self, Analysis};
use checkxml_core::ir::Program;
use checkxml_runtime_core::catalog::{Catalog, LocalFiles};
use checkxml_runtime_core::document::{self, NameTable};
use checkxml_runtime_core::dtd::{self, Reading};

/// It has a node of each kind and a value of each kind, and is small enough for nested loops.
const DOCUMENT: &[u8] = br#"<a n="1" xmlns:p="urn:p" xml:lang="en"><b n="-2.50">3</b><!--c-->
<b xml:id="i">2024-02-29<c/></b><?d e?><p:c p:n="x y">true</p:c></a>"#;

/// Analyses a rule file and runs it.
pub fn rules(bytes: &[u8]) -> Analysis {
    run(Path::new("rules.chk"), bytes)
}

/// Loads a schema in the compact syntax of RELAX NG, with the Schematron in it, and runs it.
pub fn compact(text: &str) -> bool {
    run(Path::new("schema.rnc"), text.as_bytes()).program.is_some()
}

fn run(name: &Path, bytes: &[u8]) -> Analysis {
    let read = |path: &Path| match path.extension().and_then(|it| it.to_str()) {
        _ if path == name => Ok(bytes.to_vec()),
        Some("txt") => Ok(b"x\n3\n".to_vec()),
        Some("rnc") => {
            Ok(b"start = any any = element * { (attribute * { text } | any)* }".to_vec())
        }
        Some("xml") => Ok(DOCUMENT.to_vec()),
        _ => Err(io::ErrorKind::NotFound.into()),
    };
    let analysis = driver::analyse(name, &read);
    let Some(program) = accepted(&analysis) else { return analysis };
    let validator = system::validator(program.clone()).expect("accepted rules make a validator");
    for finding in validator.validate(DOCUMENT).findings {
        assert!(finding.line.is_some(), "{finding:?} has no place");
    }
    analysis
}

/// Parses a path, lowers it and works it out.
pub fn path(text: &str) -> bool {
    let analysis = driver::query(text, &[("p".into(), "urn:p".into())]);
    let Some(program) = accepted(&analysis) else { return false };
    let answer = system::query(program, DOCUMENT, None, Default::default());
    if let Err(reason) = answer.expect("an accepted path can be run") {
        assert!(!reason.message.is_empty(), "the path fails without a reason");
    }
    true
}

/// Reads a DTD as a file, strictly and leniently, and as the internal subset of a document.
pub fn dtd(text: &str) -> bool {
    let (catalog, read) = (Catalog::default(), |_: &Path| Ok(b"<!ELEMENT e (#PCDATA)>".to_vec()));
    let files = LocalFiles::all(&catalog, &read);
    // A low limit, so that the fuzzer spends little time on reaching it.
    let strict = Reading { max_expansion: 1 << 16, ..Reading::new(Path::new("a.dtd"), &files) };
    let is_read = |reading: Reading<'_>| {
        let parsed = dtd::parse(text, &reading);
        let errors = parsed.as_ref().map_or_else(std::slice::from_ref, |it| &it.invalid);
        for error in errors {
            let is_placed = error.line > 0 && text.is_char_boundary(error.offset);
            assert!(is_placed && !error.message.is_empty(), "{error:?} has no place");
        }
        parsed.is_ok()
    };
    let verdicts = [strict, Reading { lenient: true, ..strict }].map(is_read);
    assert!(verdicts != [true, false], "only the strict reading takes this");
    let source = format!("<!DOCTYPE a [{text}]><a n='&e;'>&e;<b/></a>");
    if let Err(refusal) = document::parse(&source, &NameTable::default()) {
        assert!(refusal.place.is_some(), "{refusal:?} has no place");
    }
    verdicts[0]
}

/// Checks that a refusal has a reason, and that each reason has a place that can be shown.
fn accepted(analysis: &Analysis) -> Option<&Program> {
    let Analysis { sources, diagnostics, program, .. } = analysis;
    for diagnostic in diagnostics {
        // Bytes that are no text have no source to point into.
        let is_placed = diagnostic.span.map_or(sources.files.is_empty(), |span| {
            sources.files[span.file].text.get(span.start..span.end).is_some()
        });
        assert!(is_placed, "{diagnostic:?} has no place");
    }
    let shown = diagnostic::render(diagnostics, sources, false);
    assert!(program.is_some() || shown.contains("error"), "refused without a reason");
    program.as_ref()
}

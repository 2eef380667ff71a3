//! Documents as they really arrive: in any encoding, broken, with DTDs, or too large.

mod encodings;
mod entities;
mod limits;
mod malformed;
mod suite;

use std::sync::LazyLock;

use checkxml::{Finding, Kind, Options, Validator};

/// Rules that any document passes.
fn lenient() -> &'static Validator {
    static RULES: LazyLock<Validator> =
        LazyLock::new(|| checkxml::compile("CHECK EXISTS #/*#").expect("rules"));
    &RULES
}

/// The one finding on a document that has no tree.
#[track_caller]
fn refusal(document: impl AsRef<[u8]>, options: Options, kind: Kind) -> Finding {
    let document = document.as_ref();
    let mut findings =
        lenient().with_options(options).expect("fit options").validate(document).findings;
    let kinds: Vec<Kind> = findings.iter().map(|it| it.kind).collect();
    assert_eq!(kinds, [kind], "{:.200}: {findings:?}", String::from_utf8_lossy(document));
    findings.remove(0)
}

/// Why a document is malformed, as `line:column message`.
#[track_caller]
fn fault(document: impl AsRef<[u8]>) -> String {
    let finding = refusal(document, Options::default(), Kind::Malformed);
    format!("{}:{} {}", finding.line.unwrap_or(0), finding.column.unwrap_or(0), finding.message)
}

#[track_caller]
fn assert_fault(document: impl AsRef<[u8]>, place: &str, words: &str) {
    let fault = fault(document);
    assert!(
        fault.starts_with(&format!("{place} ")) && fault.contains(words),
        "{place} {words}: {fault}"
    );
}

/// What `path` finds in a document.
#[track_caller]
fn value(path: &str, document: impl AsRef<[u8]>) -> String {
    let query = checkxml_core::driver::query(path, &[]).program.expect("a path");
    let answer = checkxml::system::query(&query, document.as_ref(), None, Options::default());
    answer.expect("fit options").expect("a well-formed document").join("|")
}

//! The English of `checkxml explain`.

mod changes;
mod edits;
mod faithful;
mod formats;
mod wording;

use std::io;
use std::path::Path;

use checkxml_core::driver::{self, Analysis};
use checkxml_core::review::{self, Review, Sentence, text};

/// Analyses the first of `files`, which are names and texts.
#[track_caller]
fn analysed(files: &[(&str, &str)]) -> Analysis {
    let analysis = driver::analyse(Path::new(files[0].0), &|path| {
        let file = files.iter().find(|(name, _)| Path::new(name) == path);
        file.map(|(_, text)| text.as_bytes().to_vec()).ok_or(io::ErrorKind::NotFound.into())
    });
    assert!(analysis.program.is_some(), "{}\n{:?}", files[0].1, analysis.diagnostics);
    analysis
}

/// The sentences about `rules`, one to a line, indented by their depth.
#[track_caller]
fn english(rules: &str) -> String {
    prose(&review::review(&analysed(&[("rules.chk", rules)])).unwrap())
}

/// Without the fingerprint and the list of exact names, which would differ anyway.
fn prose(review: &Review) -> String {
    let entries = [&review.parameters, &review.values, &review.definitions].into_iter().flatten();
    let rules = review.rules.iter().map(|it| &it.sentences);
    rules.chain(entries.map(|it| &it.sentences)).map(|it| outline(it, 0)).collect()
}

fn outline(sentences: &[Sentence], depth: usize) -> String {
    let lines = |it: &Sentence| {
        let label = it.change.map(|change| format!("({}) ", change.label())).unwrap_or_default();
        let (indent, below) = ("  ".repeat(depth), outline(&it.children, depth + 1));
        format!("{indent}{label}{}\n{below}", text::line(&it.phrase))
    };
    sentences.iter().map(lines).collect()
}

//! Words for the operands of a finding, which knows them only by their source text.

use std::cell::RefCell;
use std::collections::HashMap;

use checkxml_runtime_core::Finding;

use crate::driver::Analysis;
use crate::hir::{Dialect, Expr};
use crate::review::english::English;
use crate::review::{Mark, Phrase, Role};
use crate::source::{QUOTED, Span};

pub struct Labels<'a> {
    english: English<'a>,
    /// By the name of the file and the text: each such expression, with its line.
    expressions: HashMap<(&'a str, String), Vec<(usize, &'a Expr)>>,
    worded: RefCell<HashMap<Span, Option<Phrase>>>,
}

impl<'a> Labels<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let mut expressions: HashMap<_, Vec<_>> = HashMap::new();
        for (module, file) in analysis.hir.modules.iter().zip(&analysis.sources.files) {
            let mut add = |expr: &'a Expr| {
                // The parts of a path are shown as they are written.
                if expr.dialect != Dialect::Rules {
                    return;
                }
                let key = (module.name.as_str(), analysis.sources.clipped(expr.span, QUOTED));
                expressions.entry(key).or_default().push((file.place(expr.span.start).0, expr));
            };
            module.items.iter().for_each(|item| item.visit_expressions(&mut add));
        }
        Self { english: English::new(analysis), expressions, worded: RefCell::default() }
    }

    /// The source itself, if its wording takes more than a phrase.
    pub fn of(&self, finding: &Finding, source: &str) -> Phrase {
        if let Some(words) = self.expression(finding, source).and_then(|expr| self.worded(expr)) {
            return words;
        }
        match source {
            // These two are the runtime's own words, for `CHECK UNIQUE`.
            "first seen" | "different values" => source.into(),
            _ => Phrase::marked(Mark::Code, source),
        }
    }

    fn expression(&self, finding: &Finding, source: &str) -> Option<&'a Expr> {
        let (file, line) = finding.rule_file.as_deref().zip(finding.rule_line)?;
        let expressions: &HashMap<(&str, String), _> = &self.expressions;
        let later = expressions.get(&(file, source.to_owned()))?.iter().filter(|it| it.0 >= line);
        later.min_by_key(|it| it.0).map(|it| it.1)
    }

    fn worded(&self, expr: &Expr) -> Option<Phrase> {
        let word = || {
            let [sentence] = <[_; 1]>::try_from(self.english.expression(expr)).ok()?;
            let is_whole = sentence.children.iter().all(|it| it.role == Role::Remark);
            let mut phrase = is_whole.then_some(sentence.phrase)?;
            if let Some((Mark::Words, last)) = phrase.0.last_mut() {
                last.truncate(last.trim_end_matches('.').len());
            }
            if let Some((Mark::Words, first)) = phrase.0.first_mut() {
                *first = first.strip_prefix("The ").unwrap_or(first).to_owned();
            }
            Some(phrase)
        };
        self.worded.borrow_mut().entry(expr.span).or_insert_with(word).clone()
    }
}

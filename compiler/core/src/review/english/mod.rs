//! Words the typed tree. A value becomes a [`noun::Noun`] and a condition a [`clause::Clause`];
//! both know where they need brackets, so that no sentence can be read in two ways.

/// Joins words and phrases.
macro_rules! phrase {
    ($($part:expr),+ $(,)?) => { $crate::review::Phrase::default()$(.then($part))+ };
}

mod calls;
mod clause;
mod comparisons;
mod conditions;
mod declarations;
mod existence;
mod functions;
mod loops;
mod names;
mod noun;
mod paths;
mod pattern;
mod predicates;
mod preface;
mod rules;
mod spelling;
mod statements;
mod steps;
mod terms;
mod types;
mod unions;
mod values;

use std::cell::RefCell;
use std::collections::HashMap;

use checkxml_runtime_core::base::stack::with_big_stack;
pub(super) use phrase;
pub(super) use spelling::words;
pub(super) use terms::Term;

use self::clause::{Clause, Mood};
use self::names::Names;
use self::noun::{Need, Noun, Precedence};
use self::paths::Focus;
use self::statements::Home;
use self::terms::Terms;
use super::{Mark, Phrase, Role, Sentence};
use crate::driver::Analysis;
use crate::hir::{DeclarationId, Dialect, Expr, Program, Statement};
use crate::source::Span;
use crate::types::Kind;

/// Words the parts of one analysis, which may have errors: what is faulty is shown as code.
pub struct English<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) hir: &'a Program,
    names: Names,
    /// For the block of each RULE, where the names that it declares are explained.
    rule_homes: HashMap<Span, Home>,
    pub(super) terms: Terms,
    /// What the sentence being worded refers to, and must be followed by.
    asides: RefCell<Vec<Sentence>>,
}

impl<'a> English<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        with_big_stack(|| {
            let (hir, asides) = (&analysis.hir, RefCell::default());
            let (terms, rule_homes) = (Terms::new(hir), statements::rule_homes(hir));
            Self { analysis, hir, names: Names::new(hir, &terms), rule_homes, terms, asides }
        })
    }

    /// What an expression gives, or when it is true. Inside a path, the focus is called “it”.
    pub fn expression(&self, expr: &Expr) -> Vec<Sentence> {
        let focus = if expr.dialect == Dialect::Rules { &Focus::Document } else { &Focus::It };
        with_big_stack(|| match expr.ty.kind {
            Kind::Truth => self.stated("", self.clause(expr, focus), Mood::Is),
            _ => self.closed(self.noun(expr, focus, Need::One).phrase.then("."), Vec::new()),
        })
    }

    /// What a statement does, with all that is inside it.
    pub fn statement(&self, statement: &Statement) -> Vec<Sentence> {
        with_big_stack(|| self.step(statement, statements::Rules::Shown))
    }

    /// What a parameter, a value of the rules or a definition is. Empty for anything else.
    pub fn declaration(&self, id: DeclarationId) -> Vec<Sentence> {
        with_big_stack(|| self.declared(id))
    }

    /// For what has an error.
    fn code(&self, span: Span) -> Noun {
        let code = self.analysis.sources.clipped(span, span.end.saturating_sub(span.start));
        Noun::new(
            phrase!["the result of the code ", Phrase::marked(Mark::Code, code)],
            Precedence::Tight,
        )
    }

    /// A sentence that starts with `lead` and ends with `clause`.
    fn stated(&self, lead: impl Into<Phrase>, clause: Clause, mood: Mood) -> Vec<Sentence> {
        let Sentence { phrase, children, .. } = clause.sentence(lead.into(), mood);
        self.closed(phrase, children)
    }

    /// A sentence and its asides. They stand beside a list, since they are not among its items.
    fn closed(&self, phrase: Phrase, children: Vec<Sentence>) -> Vec<Sentence> {
        let (phrase, asides) = (phrase.capitalised(), self.asides.take());
        match children.is_empty() {
            true => vec![Sentence::with(phrase, asides)],
            false => [Sentence::with(phrase, children)].into_iter().chain(asides).collect(),
        }
    }

    /// A condition inside a phrase. One that nests is given a number, and a list of its own.
    fn inline(&self, clause: Clause) -> Phrase {
        clause.on_one_line().unwrap_or_else(|| {
            let mut asides = self.asides.borrow_mut();
            let number = asides.iter().filter(|it| it.role == Role::Plain).count() + 1;
            asides
                .push(clause.sentence(format!("Condition {number} holds when ").into(), Mood::Is));
            format!("condition {number} holds").into()
        })
    }
}

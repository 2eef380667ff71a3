//! Statements, as nested sentences. What a block demands comes first, and the values that it
//! names come after, as in a contract.

use std::collections::{BTreeSet, HashMap};

use checkxml_runtime_core::Severity;

use super::English;
use super::clause::{Clause, Mood, Predicate};
use super::noun::{Noun, Precedence};
use crate::hir::{
    Block, DeclarationId, DeclarationKind, Expr, ExprKind, Item, Message, Over, Piece, Program,
    Statement, StatementKind,
};
use crate::review::{Phrase, Role, Sentence};
use crate::source::Span;
use crate::types::Kind;

/// What becomes of the RULEs among some statements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    Shown,
    LeftOut,
}

/// Where a name is explained. The block of a RULE counts as part of what is around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    File,
    OutermostRule,
    Block(Span),
}

impl English<'_> {
    pub(super) fn block(&self, block: &Block, rules: Rules) -> Vec<Sentence> {
        self.with_names(self.steps(&block.statements, rules), Home::Block(block.span))
    }

    pub(super) fn steps(&self, statements: &[Statement], rules: Rules) -> Vec<Sentence> {
        statements.iter().flat_map(|it| self.step(it, rules)).collect()
    }

    pub(super) fn step(&self, statement: &Statement, rules: Rules) -> Vec<Sentence> {
        match &statement.kind {
            StatementKind::Let(it) if self.hir.makes_checks(&it.value) => {
                let lead = "The checks in the definitions are made while working out ";
                vec![Sentence::new(phrase![lead, self.name(it.name), "."])]
            }
            StatementKind::Let(_) => Vec::new(),
            StatementKind::Check { condition, otherwise, .. } => {
                let clause = match condition.kind {
                    ExprKind::Truth(false) => {
                        Clause::there_is("such a case".into(), "no such case".into()).denied()
                    }
                    _ => self.condition(condition),
                };
                self.check(clause, otherwise.as_ref(), statement)
            }
            StatementKind::Unique { key, over, otherwise, .. } => {
                self.check(self.uniqueness(key, over.as_ref()), otherwise.as_ref(), statement)
            }
            StatementKind::Rule { .. } if rules == Rules::LeftOut => Vec::new(),
            StatementKind::Rule { rule, body } => {
                vec![Sentence::with(
                    format!("Under rule {}:", self.hir[*rule].id.text),
                    self.steps(&body.statements, rules),
                )]
            }
            StatementKind::Forall { .. } | StatementKind::If { .. } => {
                let blocks = statement.blocks().into_iter().map(|it| self.block(it, rules));
                self.around(statement, blocks.collect())
            }
            StatementKind::Return(value) => self.returned(value),
        }
    }

    /// A FORALL or an IF, given the sentences of each of its blocks.
    pub(super) fn around(
        &self,
        statement: &Statement,
        mut blocks: Vec<Vec<Sentence>>,
    ) -> Vec<Sentence> {
        let makes_checks = statement.expressions().iter().any(|it| self.hir.makes_checks(it));
        while !makes_checks && blocks.last().is_some_and(Vec::is_empty) {
            blocks.pop();
        }
        let worded = blocks.into_iter().enumerate().flat_map(|(index, mut body)| {
            if body.is_empty() {
                body.push(Sentence::new("Nothing is asked here."));
            }
            match &statement.kind {
                StatementKind::Forall { over, sorted_by, except_first, .. } => {
                    self.closed(self.for_each(over, sorted_by.as_ref(), *except_first), body)
                }
                StatementKind::If { branches, .. } if index < branches.len() => self.branch(
                    if index == 0 { "If " } else { "Otherwise, if " },
                    &branches[index].condition,
                    body,
                ),
                _ => vec![Sentence::with("Otherwise:", body)],
            }
        });
        worded.collect()
    }

    fn for_each(&self, over: &Over, sorted_by: Option<&Expr>, except_first: bool) -> Phrase {
        let mut heading = phrase!["For each ", self.heading(over)];
        if let Some(key) = sorted_by {
            heading = phrase![
                heading,
                ", in rising order of ",
                self.one(key).within(Precedence::OpenEnded)
            ];
        }
        heading.then(if except_first { ", except the first:" } else { ":" })
    }

    fn branch(&self, lead: &str, condition: &Expr, body: Vec<Sentence>) -> Vec<Sentence> {
        let (condition, mut parts) = self.condition(condition).stated(Mood::Is);
        if parts.is_empty() {
            return self.closed(phrase![lead, condition, ":"], body);
        }
        parts = self.closed(phrase![lead, condition, ":"], parts);
        parts.push(Sentence::with("Then:", body));
        parts
    }

    fn check(
        &self,
        clause: Clause,
        otherwise: Option<&Message>,
        statement: &Statement,
    ) -> Vec<Sentence> {
        let severity = otherwise.map_or(Severity::Error, |it| it.severity);
        let (lead, modal, finding) = match severity {
            Severity::Error => ("", "must", "error"),
            Severity::Warning => ("Warning only: ", "should", "warning"),
            Severity::Note => ("Note only: ", "should", "note"),
        };
        let mut sentences = self.stated(lead, clause, Mood::Demand(modal));
        let is_list = sentences[0].opens_list();
        sentences[0].role = Role::Check(severity, statement.span);
        let mut remarks = Vec::new();
        if let Some(message) = otherwise.filter(|it| !it.pieces.is_empty()) {
            let lead = phrase!["If not, the ", finding, " reads: “"];
            let words = message.pieces.iter().fold(lead, |all, piece| match piece {
                Piece::Words(words) => all.then(words.as_str()),
                Piece::Break => all.then(" "),
                Piece::Value(Expr { kind: ExprKind::Name(id), .. }) => all.then(self.name(*id)),
                Piece::Value(value) => phrase![all, "‹", self.one(value).phrase, "›"],
            });
            remarks.push(Sentence {
                children: self.asides.take(),
                ..Sentence::remark(words.then("”"))
            });
        }
        if let Some(subject) = statement.subject() {
            let words = phrase!["The ", finding, " points to ", self.one(subject).phrase, "."];
            remarks.push(Sentence { children: self.asides.take(), ..Sentence::remark(words) });
        }
        if is_list {
            sentences.extend(remarks)
        } else {
            sentences[0].children.extend(remarks)
        }
        sentences
    }

    fn uniqueness(&self, key: &Expr, over: Option<&Over>) -> Clause {
        let Some(over) = over else {
            let among = self.among_all(key);
            let repeat = |lead| phrase![lead, " repeated value ", among.clone()];
            return Clause::there_is(repeat("a"), repeat("no")).denied();
        };
        let key = match &key.kind {
            ExprKind::List(parts) => {
                let parts = Noun::listing(parts.iter().map(|it| self.one(it)), " and ");
                Noun::new(phrase!["the combination of ", parts], Precedence::Loose)
            }
            _ => self.one(key),
        };
        Clause::claim(key, Predicate::new("is", phrase!["different for each ", self.range(over)]))
    }

    fn returned(&self, value: &Expr) -> Vec<Sentence> {
        match (&value.kind, value.ty.kind) {
            (ExprKind::Truth(true), _) => vec![Sentence::new("The answer is yes.")],
            (ExprKind::Truth(false), _) => vec![Sentence::new("The answer is no.")],
            (_, Kind::Truth) => {
                self.stated("The answer is yes exactly when ", self.condition(value), Mood::Is)
            }
            _ => self.equated("The result is ".into(), value, false),
        }
    }

    /// `sentences`, followed by the values that they name and that are declared in `home`. After a
    /// whole rule come also the top-level values that it names itself.
    pub(super) fn with_names(&self, mut sentences: Vec<Sentence>, home: Home) -> Vec<Sentence> {
        let mut pending: Vec<Span> = sentences.iter().flat_map(Sentence::names).collect();
        let (mut seen, mut named, mut next) = (BTreeSet::new(), Vec::new(), 0);
        while let Some(name) = pending.get(next).copied() {
            next += 1;
            let Some(id) = self.declared_at(name) else { continue };
            let is_here = self.home(id) == home;
            let is_shared = self.home(id) == Home::File && home == Home::OutermostRule;
            let is_parameter = matches!(self.hir[id].kind, DeclarationKind::Parameter(_));
            let has_value = is_parameter || self.hir[id].value().is_some();
            if has_value && (is_here || is_shared) && seen.insert(id) {
                let is_noted = is_here || is_parameter;
                let meaning = if is_noted { self.declared(id) } else { self.meaning(id) };
                pending.extend(meaning.iter().filter(|_| is_here).flat_map(Sentence::names));
                named.extend(meaning);
            }
        }
        match named.as_mut_slice() {
            [] => {}
            [only] => {
                only.phrase = phrase!["Here, ", std::mem::take(&mut only.phrase)];
                sentences.append(&mut named);
            }
            _ => sentences.push(Sentence::with("Here:", named)),
        }
        sentences
    }

    fn home(&self, id: DeclarationId) -> Home {
        let of_block = |span| self.rule_homes.get(&span).copied().unwrap_or(Home::Block(span));
        self.hir[id].scope.map_or(Home::File, of_block)
    }
}

/// The home of the block of each RULE.
pub fn rule_homes(hir: &Program) -> HashMap<Span, Home> {
    let mut homes = HashMap::new();
    let mut note = |statements: &[Statement], home| {
        for statement in statements {
            if let StatementKind::Rule { body, .. } = &statement.kind {
                homes.insert(body.span, home);
            }
        }
    };
    for item in hir.items() {
        match item {
            Item::Definition(it) => note(item.statements(), Home::Block(it.body.span)),
            _ => note(item.statements(), Home::OutermostRule),
        }
        item.visit_statements(&mut |statement| {
            statement.blocks().iter().for_each(|it| note(&it.statements, Home::Block(it.span)));
        });
    }
    homes
}

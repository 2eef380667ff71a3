//! Gathers each rule from wherever its blocks stand, with the loops and conditions around them, so
//! that it can be read alone.

use std::collections::HashMap;

use checkxml_runtime_core::Severity;

use super::English;
use super::statements::{Home, Rules};
use crate::hir::{self, Definition, Item, Statement, StatementKind};
use crate::review::{Role, Rule, Sentence};

/// What stands around a RULE, the outermost first.
#[derive(Clone, Copy)]
enum Around<'a> {
    Definition(&'a Definition),
    /// A statement, and which of its blocks.
    Block(&'a Statement, usize),
}

impl<'a> English<'a> {
    pub(in crate::review) fn rules(&self) -> Vec<Rule> {
        let (mut blocks, mut loose) = (Vec::new(), new_rule(None, ""));
        for item in self.hir.items() {
            match item {
                Item::Statement(statement) => {
                    find(statement, &mut Vec::new(), &mut blocks);
                    let sentences = self.step(statement, Rules::LeftOut);
                    loose.spans.extend((!sentences.is_empty()).then_some(statement.span));
                    loose.sentences.extend(sentences);
                }
                Item::Definition(definition) => {
                    let around = &mut vec![Around::Definition(definition)];
                    definition.body.statements.iter().for_each(|it| find(it, around, &mut blocks));
                }
                Item::Parameter(_) => {}
            }
        }
        let (mut rules, mut numbers) = (Vec::<Rule>::new(), HashMap::new());
        for (statement, around) in blocks {
            let StatementKind::Rule { rule, body } = &statement.kind else { continue };
            let hir::Rule { id, requirement } = &self.hir[*rule];
            let number = *numbers.entry(&id.text).or_insert(rules.len());
            if number == rules.len() {
                rules.push(new_rule(Some(&id.text), &requirement.text));
            }
            let rule = &mut rules[number];
            let mut sentences = self.steps(&body.statements, Rules::Shown);
            if rule.requirement != requirement.text {
                sentences.insert(
                    0,
                    Sentence::remark(format!("The requirement here: {}", requirement.text)),
                );
            }
            rule.spans.push(statement.span);
            rule.sentences
                .extend(around.iter().rfold(sentences, |inner, it| self.wrapped(inner, *it)));
        }
        rules.extend((!loose.sentences.is_empty()).then_some(loose));
        rules.into_iter().map(|rule| self.completed(rule)).collect()
    }

    fn wrapped(&self, inner: Vec<Sentence>, around: Around<'a>) -> Vec<Sentence> {
        match around {
            Around::Definition(Definition { name, body, .. }) => {
                let heading =
                    phrase!["Each time that the steps of ", self.name(*name), " get this far:"];
                vec![Sentence::with(heading, self.with_names(inner, Home::Block(body.span)))]
            }
            Around::Block(statement, index) => {
                let mut blocks = vec![Vec::new(); index];
                blocks.push(self.with_names(inner, Home::Block(statement.blocks()[index].span)));
                self.around(statement, blocks)
            }
        }
    }

    fn completed(&self, mut rule: Rule) -> Rule {
        rule.sentences = self.with_names(rule.sentences, Home::OutermostRule);
        if rule.sentences.is_empty() {
            rule.sentences.push(Sentence::new("This rule checks nothing."));
        }
        let has = |severity| {
            let mut all = rule.sentences.iter().flat_map(Sentence::all);
            all.any(|it| matches!(it.role, Role::Check(own, _) if own == severity))
        };
        let gravest =
            [Severity::Error, Severity::Warning, Severity::Note].into_iter().find(|it| has(*it));
        Rule { severity: gravest.unwrap_or(Severity::Error), ..rule }
    }
}

fn find<'a>(
    statement: &'a Statement,
    around: &mut Vec<Around<'a>>,
    found: &mut Vec<(&'a Statement, Vec<Around<'a>>)>,
) {
    if matches!(statement.kind, StatementKind::Rule { .. }) {
        return found.push((statement, around.clone()));
    }
    for (index, block) in statement.blocks().into_iter().enumerate() {
        around.push(Around::Block(statement, index));
        block.statements.iter().for_each(|it| find(it, around, found));
        around.pop();
    }
}

fn new_rule(id: Option<&str>, requirement: &str) -> Rule {
    Rule {
        id: id.map(str::to_owned),
        requirement: requirement.to_owned(),
        severity: Severity::Error,
        spans: Vec::new(),
        sentences: Vec::new(),
        change: None,
    }
}

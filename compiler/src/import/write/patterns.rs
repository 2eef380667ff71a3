//! Writes each rule of a pattern as a FORALL, without the nodes that earlier rules have taken.

use super::contexts::item_name;
use super::names::Author;
use super::overlap::Context;
use super::paths::Parsed;
use super::phases::{self, RuleIds};
use super::spelling::{self, quoted, wrapped};
use super::variables::{Level, Scope};
use super::{Writer, messages};
use crate::diagnostic::Diagnostic;
use crate::import::model::{Part, Pattern, Rule};
use crate::import::places::Draft;

/// A rule names the earlier ones that it yields to, up to this many. Then it yields to them all.
const MOST_RIVALS: usize = 12;

/// The names of the sets of nodes that a pattern's rules match, as far as later rules need them.
#[derive(Default)]
struct Taken {
    /// For each rule so far.
    names: Vec<Option<String>>,
    /// The name of all those sets together, and how many rules it covers.
    together: Option<(String, usize)>,
}

impl Writer<'_> {
    pub(super) fn patterns(&mut self, ids: &RuleIds) -> Draft {
        let mut draft = Draft::default();
        for (number, pattern) in self.schema.patterns.iter().enumerate() {
            if pattern.rules.is_empty() {
                continue;
            }
            draft.line("");
            draft.remark(&format!(
                "Pattern {}",
                pattern.id.clone().unwrap_or((number + 1).to_string())
            ));
            pattern.remarks.iter().for_each(|remark| draft.remark(remark));
            let guard = phases::guard(self.schema, ids, number);
            if let Some(condition) = &guard {
                draft.remark("A pattern of other phases has a rule with the same id.");
                draft.open(&format!("IF {condition}"));
            }
            let scope = Scope { level: Level::Pattern(number), ..Scope::default() };
            self.within(scope, |this| this.pattern(pattern, &ids.of_patterns[number], &mut draft));
            if guard.is_some() {
                draft.close().line("");
            }
        }
        draft
    }

    fn pattern(&mut self, pattern: &Pattern, ids: &[String], draft: &mut Draft) {
        let parsed = Vec::from_iter(pattern.rules.iter().map(|rule| self.parse(&rule.context)));
        let Some(parsed) = parsed.into_iter().collect::<Option<Vec<Parsed>>>() else { return };
        let rivals =
            if pattern.is_group { vec![Vec::new(); parsed.len()] } else { self.rivals(&parsed) };
        let mut is_needed = vec![false; parsed.len()];
        for (number, rivals) in
            rivals.iter().enumerate().filter(|(at, _)| has_checks(&pattern.rules[*at]))
        {
            rivals.iter().for_each(|rival| is_needed[*rival] = true);
            if rivals.len() > MOST_RIVALS {
                is_needed[..number].fill(true);
            }
        }
        let (mut taken, mut ids) = (Taken::default(), ids.iter());
        for (number, (rule, context)) in pattern.rules.iter().zip(&parsed).enumerate() {
            let item = item_name(&context.tree);
            self.subject.clone_from(&item);
            let alternatives = self.alternatives(context);
            let mut set = alternatives.join(" | ");
            draft.line("").mark(rule.context.span);
            let name =
                is_needed[number].then(|| self.names.top(&format!("{item}Nodes"), Author::Import));
            if let Some(name) = &name {
                draft.line(&format!("{name} = #{}#", wrapped(&set, 1)));
                set = format!("${name}");
            } else if (alternatives.len() > 1 || set == "/") && !rivals[number].is_empty() {
                set = format!("({set})");
            }
            if has_checks(rule) {
                let set = match (self.earlier(&rivals[number], &mut taken, draft), &name) {
                    (Some(earlier), _) => {
                        draft.remark(
                            "Within a pattern, the first rule that matches a node takes it.",
                        );
                        format!("#{}#", wrapped(&format!("{set} except {earlier}"), 2))
                    }
                    (None, Some(name)) => name.clone(),
                    (None, None) => format!("#{}#", wrapped(&set, 2)),
                };
                self.in_block(|this| this.rule(rule, &item, &set, &mut ids, draft));
            }
            taken.names.push(name);
        }
    }

    /// For each context, the earlier ones that may match the same node: one more than is ever named, at most.
    fn rivals(&mut self, parsed: &[Parsed]) -> Vec<Vec<usize>> {
        let context = |it| Context::new(it, &|prefix| self.namespace(prefix, &it.query));
        let contexts = Vec::from_iter(parsed.iter().map(context));
        let mut all = Vec::new();
        for (number, context) in contexts.iter().enumerate() {
            let mut rivals =
                Vec::from_iter((0..number).filter(|it| contexts[*it].may_overlap(context)));
            if context.is_covered_by(&Vec::from_iter(rivals.iter().map(|it| &contexts[*it]))) {
                let message =
                    "this rule never applies: earlier rules of its pattern take all its nodes";
                let mut warning = Diagnostic::error(parsed[number].query.span, message);
                if let Some(only) =
                    rivals.iter().find(|it| context.is_covered_by(&[&contexts[**it]]))
                {
                    warning =
                        warning.related(parsed[*only].query.span, "this one matches them first");
                }
                let warning = warning.cure("move it above them, or to a pattern of its own");
                self.diagnostics.push(Diagnostic { warning: Some("shadowed-rule"), ..warning });
            }
            rivals.truncate(MOST_RIVALS + 1);
            all.push(rivals);
        }
        all
    }

    /// The XPath for the nodes that `rivals` have taken.
    fn earlier(
        &mut self,
        rivals: &[usize],
        taken: &mut Taken,
        draft: &mut Draft,
    ) -> Option<String> {
        let union = |names: Vec<&String>| {
            Vec::from_iter(names.iter().map(|it| format!("${it}"))).join(" | ")
        };
        if rivals.len() > MOST_RIVALS {
            let (before, covered) =
                taken.together.take().map_or((None, 0), |(name, count)| (Some(name), count));
            let all = union(before.iter().chain(taken.names[covered..].iter().flatten()).collect());
            let name = self.names.top("takenSoFar", Author::Import);
            draft.line(&format!("{name} = #{all}#"));
            taken.together = Some((name.clone(), taken.names.len()));
            return Some(format!("${name}"));
        }
        let names = union(rivals.iter().filter_map(|it| taken.names[*it].as_ref()).collect());
        match rivals {
            [] => None,
            [_] => Some(names),
            _ => Some(format!("({names})")),
        }
    }

    fn rule(
        &mut self,
        rule: &Rule,
        item: &str,
        set: &str,
        ids: &mut std::slice::Iter<'_, String>,
        draft: &mut Draft,
    ) {
        let item = self.names.local(item, Author::Import);
        draft.open(&format!("FORALL {item} IN {set}"));
        self.scope.item = Some(item);
        for part in &rule.body {
            let assertion = match part {
                Part::Assertion(assertion) => assertion,
                Part::Variable(variable) => {
                    self.subject.clone_from(&variable.name.text);
                    self.local_variable(variable, draft);
                    continue;
                }
            };
            self.subject = ids.next().cloned().unwrap_or_default();
            let (id, requirement) =
                (spelling::id(&self.subject), quoted(&messages::requirement(assertion)));
            let condition =
                self.parse(&assertion.test).map(|it| self.condition(&it, assertion.is_report));
            draft.mark(assertion.span).open(&format!("RULE {id} {requirement}"));
            draft.push("CHECK ");
            draft.mark(assertion.test.span).push(&condition.unwrap_or_default());
            self.otherwise(assertion, draft);
            draft.line("").close().line("");
        }
        self.scope.item = None;
        draft.close().line("");
    }
}

fn has_checks(rule: &Rule) -> bool {
    rule.body.iter().any(|it| matches!(it, Part::Assertion(_)))
}

//! Writes each rule of a pattern as a FORALL, without the nodes that earlier rules have taken.

use super::contexts::item_name;
use super::names::Author;
use super::phases::{self, RuleIds};
use super::rivals::MOST_RIVALS;
use super::selection::Selection;
use super::spelling::{self, quoted, wrapped};
use super::variables::{Level, Scope};
use super::{Writer, messages, outline};
use crate::diagnostic::Diagnostic;
use crate::import::model::{Part, Pattern, Query, Rule};
use crate::import::places::Draft;
use crate::types::Kind;

/// The names of the sets of nodes that a pattern's rules match, as far as later rules need them.
#[derive(Default)]
struct Taken {
    /// For each rule so far.
    names: Vec<Option<String>>,
    /// The name of all those sets together, and how many rules it covers.
    together: Option<(String, usize)>,
}

impl<'s> Writer<'s> {
    pub(super) fn patterns(
        &mut self,
        ids: &RuleIds,
        mut selection: Option<&mut Selection<'s>>,
    ) -> Draft {
        let mut draft = Draft::default();
        for (number, pattern) in self.schema.patterns.iter().enumerate() {
            let scope = Scope { level: Level::Pattern(number), ..Scope::default() };
            if let Some(selection) = selection.as_mut().filter(|it| !it.patterns[number]) {
                let ids = &ids.of_patterns[number];
                self.within(scope, |this| this.name_lists(pattern, ids, selection));
                continue;
            }
            if pattern.rules.is_empty() {
                continue;
            }
            draft.line("");
            draft.remark(&format!(
                "Pattern {}",
                pattern.labels.id.clone().unwrap_or((number + 1).to_string())
            ));
            pattern.remarks.iter().for_each(|remark| draft.remark(remark));
            let guard = phases::guard(self.schema, ids, number);
            if let Some(condition) = &guard {
                draft.remark("A pattern of other phases has a rule with the same id.");
                draft.open(&format!("IF {condition}"));
            }
            self.within(scope, |this| this.pattern(pattern, &ids.of_patterns[number], &mut draft));
            if guard.is_some() {
                draft.close().line("");
            }
        }
        draft
    }

    /// Gives the lists of a pattern that is left out the names that they have in the whole schema.
    fn name_lists(
        &mut self,
        pattern: &'s Pattern,
        mut ids: &[String],
        selection: &mut Selection<'s>,
    ) {
        for rule in &pattern.rules {
            let count = rule.body.iter().filter(|it| matches!(it, Part::Assertion(_))).count();
            let own = ids.split_off(..count).unwrap_or_default();
            if selection.may_name_list(rule) {
                let context = self.parse(&rule.context);
                let item = item_name(&context, &context.tree);
                self.subject.clone_from(&item);
                self.alternatives(&context);
                if has_checks(rule) {
                    let unused = &mut Draft::default();
                    self.in_block(|this| this.rule(rule, &item, "", &mut own.iter(), unused));
                }
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern, ids: &[String], draft: &mut Draft) {
        let parsed = Vec::from_iter(pattern.rules.iter().map(|rule| self.parse(&rule.context)));
        let rivals =
            if pattern.is_group { vec![Vec::new(); parsed.len()] } else { self.rivals(&parsed) };
        let (mut is_needed, mut all_needed_before) = (vec![false; parsed.len()], 0);
        let writes_all = self.writes_empty_rules;
        let is_written = |rule: &Rule| writes_all || has_checks(rule);
        for (number, rivals) in
            rivals.iter().enumerate().filter(|(at, _)| is_written(&pattern.rules[*at]))
        {
            rivals.iter().for_each(|rival| is_needed[*rival] = true);
            if rivals.len() > MOST_RIVALS {
                all_needed_before = number;
            }
        }
        is_needed[..all_needed_before].fill(true);
        let documents = pattern.documents.as_ref().map(|it| self.documents(it, draft));
        let (mut taken, mut ids) = (Taken::default(), ids.iter());
        for (number, (rule, context)) in pattern.rules.iter().zip(&parsed).enumerate() {
            let item = item_name(context, &context.tree);
            self.subject.clone_from(&item);
            let alternatives = self.alternatives(context);
            let mut set = alternatives.join(" | ");
            if let Some(documents) = &documents {
                set = format!("${documents}/({set})");
            }
            draft.line("").mark(rule.context.span);
            let name =
                is_needed[number].then(|| self.names.top(&format!("{item}Nodes"), Author::Import));
            if let Some(name) = &name {
                draft.line(&format!("{name} = #{}#", wrapped(&set, 1)));
                set = format!("${name}");
            } else if (alternatives.len() > 1 || set == "/") && !rivals[number].is_empty() {
                set = format!("({set})");
            }
            if is_written(rule) {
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

    /// Names the documents that a pattern checks in place of the one under validation.
    fn documents(&mut self, names: &Query, draft: &mut Draft) -> String {
        let (xpath, name) =
            (self.selected(names, None).xpath, self.names.top("documents", Author::Import));
        draft.mark(names.span).line(&format!("{name} = #document({xpath}, /)#"));
        self.scope.focus.is_foreign = true;
        name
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
        if let Level::Pattern(pattern) = self.scope.level {
            draft.statement(outline::rule(rule, pattern));
        }
        draft.open(&format!("FORALL {item} IN {set}"));
        (self.scope.item, self.scope.is_incomplete) = (Some(item), rule.is_incomplete);
        // The usual stylesheets visit the elements of one parent together.
        let among_siblings = ["(count(preceding-sibling::*) + 1)", "count(. | ../*)"];
        self.scope.focus.position = Some(among_siblings.map(str::to_owned));
        let body = if has_checks(rule) { &rule.body[..] } else { &[] };
        for part in body {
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
            let test = self.parse(&assertion.test);
            let condition = self.condition(&test, assertion.is_report);
            draft.mark(assertion.span).open(&format!("RULE {id} {requirement}"));
            draft.statement(outline::assertion(assertion)).push("CHECK ");
            draft.mark(assertion.test.span).push(&condition);
            assertion.subject.iter().for_each(|it| self.write_subject(it, draft));
            self.otherwise(assertion, draft);
            draft.line("").close().line("");
        }
        (self.scope.item, self.scope.is_incomplete) = (None, false);
        self.scope.focus.position = None;
        draft.close().line("");
    }

    /// Writes `AT …`. Some engines never read a `subject`, so a faulty one only draws a warning.
    fn write_subject(&mut self, subject: &Query, draft: &mut Draft) {
        let before = self.diagnostics.len();
        let parsed = self.parse(subject);
        let nodes = self.value(&parsed, &parsed.tree);
        let error = self.diagnostics.extract_if(before.., |it| it.is_error()).last();
        let is_nodes = parsed.tree.ty.kind.fits(Kind::Nodes);
        let Some(cause) =
            error.map(|it| it.message).or((!is_nodes).then(|| "it gives no nodes".to_owned()))
        else {
            draft.push(" AT ").mark(subject.span).push(&nodes);
            return;
        };
        let warning = Diagnostic::error(subject.span, format!("this subject is ignored: {cause}"));
        let warning =
            warning.help("write a path from the context to the node that findings are about");
        self.diagnostics.push(Diagnostic { warning: Some("ignored-subject"), ..warning });
    }
}

fn has_checks(rule: &Rule) -> bool {
    rule.body.iter().any(|it| matches!(it, Part::Assertion(_)))
}

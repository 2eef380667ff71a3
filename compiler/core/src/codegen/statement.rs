//! The code of statements.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::function::{Function, Holds};
use super::items::Module;
use super::spelling::{comment, index, variant};
use crate::ir::{
    Condition, Evidence, Expr, Piece, Routine, Selection, Statement, Variable, visit_expressions,
};

/// Where a block stands.
#[derive(Clone, Copy)]
struct Setting {
    /// Whether its routine can give findings.
    reports: bool,
    /// Whether the function ends with it, so that a `RETURN` needs no `return`.
    is_last: bool,
}

impl Setting {
    fn inner(self) -> Self {
        Self { is_last: false, ..self }
    }
}

impl<'p> Function<'_, 'p> {
    pub fn top_level(&mut self, statements: &'p [Statement]) -> TokenStream {
        self.block(statements, Setting { reports: true, is_last: false })
    }

    pub fn definition(&mut self, routine: &'p Routine) -> TokenStream {
        let is_last = routine.body.iter().any(always_returns);
        let body = self.block(&routine.body, Setting { reports: routine.reports, is_last });
        if is_last { body } else { quote!(#body Err(Fault::no_result())) }
    }

    fn block(&mut self, statements: &'p [Statement], setting: Setting) -> TokenStream {
        let reached = statements
            .iter()
            .position(always_returns)
            .map_or(statements, |last| &statements[..=last]);
        let mut written: Vec<TokenStream> = (reached.iter().zip(1..))
            .map(|(it, number)| {
                self.statement(it, if number == reached.len() { setting } else { setting.inner() })
            })
            .collect();
        for (statement, code) in reached.iter().zip(&mut written).rev() {
            if let Statement::Let(..) = statement {
                let name = self.release().pattern();
                *code = quote!(let #name: Outcome = #code;);
            }
        }
        written.into_iter().collect()
    }

    /// Of a `Let`, only the value: its block finishes it, knowing whether the name is used.
    fn statement(&mut self, statement: &'p Statement, setting: Setting) -> TokenStream {
        match statement {
            Statement::Let(variable, value) => self.declare(*variable, value),
            _ if self.is_full() && !statement.may_return() => {
                let mut mentioned = HashSet::new();
                visit_expressions(std::slice::from_ref(statement), &mut |it| {
                    mentioned.extend(it.variable())
                });
                let part = self.apart(Module::Parts, &mentioned, |inner| {
                    inner.statement(statement, setting.inner())
                });
                let call = self.items.part(self.home, part);
                quote!(#call;)
            }
            Statement::Force(global) => {
                let value = self.global(*global);
                quote!(let _ = #value;)
            }
            Statement::Check(condition) => {
                let (heading, check) =
                    (self.items.site(condition.site), self.judged(quote!(check), condition));
                quote!(#heading #check;)
            }
            Statement::Unique { items, key, evidence } => {
                let (hoisted, check) =
                    self.hoisting(&items.hoisted, |this| this.unique(items, key, evidence));
                let heading = self.items.site(items.site);
                quote!(#heading #hoisted #check;)
            }
            Statement::Forall { items, previous, body } => {
                let forall = |this: &mut Self| {
                    this.forall(items, *previous, body, statement.may_return(), setting.inner())
                };
                let ((hoisted, forall), heading) =
                    (self.hoisting(&items.hoisted, forall), self.items.site(items.site));
                quote!(#heading #hoisted #forall)
            }
            Statement::If { branches, otherwise } => {
                self.choice(branches, otherwise, statement.may_return(), setting)
            }
            Statement::Rule { rule, body } => {
                let about = &self.items.program.outline.rules[*rule];
                let heading = comment(&format!("RULE {} {}", about.id, about.requirement));
                let (run, rule, body) =
                    (self.run(), index(*rule), self.block(body, setting.inner()));
                quote!(#heading if let Some(_in_rule) = #run.rule(#rule) { #body })
            }
            Statement::ForRules { rules, body } => {
                let (run, rules, body) = (
                    self.run(),
                    rules.iter().copied().map(index),
                    self.block(body, setting.inner()),
                );
                quote!(if #run.runs_any(&[#(#rules),*]) { #body })
            }
            Statement::Return(value) if setting.is_last => self.value(value).wrapped().body(),
            Statement::Return(value) => {
                let result = self.value(value).wrapped().expression();
                quote!(return #result;)
            }
        }
    }

    /// A call of the run's `check` or `decide`.
    fn judged(
        &mut self,
        method: TokenStream,
        Condition { site, truth, evidence }: &'p Condition,
    ) -> TokenStream {
        let (run, site, truth) = (self.run(), index(*site), self.outcome(|this| this.truth(truth)));
        let (name, body) = self.evidence(evidence);
        quote!(#run.#method(#site, #truth, &|#name| { #body }))
    }

    /// The branches stand one after another, not one inside another, however many they are.
    fn choice(
        &mut self,
        branches: &'p [(Condition, Vec<Statement>)],
        otherwise: &'p [Statement],
        may_return: bool,
        setting: Setting,
    ) -> TokenStream {
        self.labels.push("choice");
        let (mut code, mut breaks, label) = (TokenStream::new(), false, self.label("choice"));
        for ((condition, body), number) in branches.iter().zip(1..) {
            let is_followed = number < branches.len() || !otherwise.is_empty();
            code.extend(self.items.site(condition.site));
            let decided = setting.reports.then(|| self.judged(quote!(decide), condition));
            let test = match decided {
                None => self.condition(&condition.truth).expression(),
                Some(decided) if may_return => self.or_leave(decided),
                Some(decided) if is_followed => {
                    code.extend(quote!(let Ok(holds) = #decided else { break #label };));
                    quote!(holds)
                }
                Some(decided) => quote!(let Ok(true) = #decided),
            };
            let end =
                (is_followed && !body.iter().any(always_returns)).then(|| quote!(break #label;));
            breaks |= end.is_some();
            let body = self.block(body, setting.inner());
            code.extend(quote!(if #test { #body #end }));
        }
        code.extend(self.block(otherwise, setting));
        self.labels.pop();
        if breaks { quote!(#label: { #code }) } else { code }
    }

    fn forall(
        &mut self,
        items: &'p Selection,
        previous: Option<Variable>,
        body: &'p [Statement],
        may_return: bool,
        setting: Setting,
    ) -> TokenStream {
        let (mut chosen, site) = (self.select(items), index(items.site));
        if setting.reports {
            chosen = quote!(#chosen.begin(#site));
        }
        if may_return {
            chosen = self.or_leave(quote!(#chosen.complete()));
        }
        self.bind(items.item, Holds::Outcome);
        previous.into_iter().for_each(|it| self.bind(it, Holds::Outcome));
        let body = self.block(body, setting);
        match (previous.map(|_| self.release().pattern()), self.release().pattern()) {
            (None, item) => quote!(for #item in #chosen.each() { #body }),
            (Some(previous), item) => quote!(for (#previous, #item) in #chosen.pairs() { #body }),
        }
    }

    fn unique(
        &mut self,
        items: &'p Selection,
        key: &'p Expr,
        evidence: &'p Evidence,
    ) -> TokenStream {
        let (run, site, chosen) = (self.run(), index(items.site), self.select(items));
        let key = self.closure(Some(items.item), |this| this.value(key));
        self.bind_reference(items.item);
        let ((name, body), item) = (self.evidence(evidence), self.release().pattern());
        quote!(#run.unique(#site, #chosen, #key, &|#item, #name| { #body }))
    }

    fn select(&mut self, items: &'p Selection) -> TokenStream {
        let (run, set) = (self.run(), self.outcome(|this| this.value(&items.set)));
        let mut chosen = quote!(#run.select(#set));
        if let Some(condition) = &items.filter {
            let condition = self.closure(Some(items.item), |this| this.truth(condition));
            chosen.extend(quote!(.filter(#condition)));
        }
        if let Some(key) = &items.sorted_by {
            let key = self.closure(Some(items.item), |this| this.value(key));
            chosen.extend(quote!(.sorted_by(#key)));
        }
        chosen
    }

    /// The parameter and the body of a closure that gathers what a finding shows.
    fn evidence(&mut self, evidence: &'p Evidence) -> (TokenStream, TokenStream) {
        let mut calls = Vec::new();
        for (source, operand) in &evidence.values {
            let operand = self.deferred(operand);
            calls.push(quote!(value(#source, #operand)));
        }
        for detail in &evidence.details {
            let detail = self.deferred(detail);
            calls.push(quote!(detail(#detail)));
        }
        for nodes in &evidence.reads {
            let nodes = self.deferred(nodes);
            calls.push(quote!(reads(#nodes)));
        }
        if let Some(nodes) = &evidence.subject {
            let nodes = self.deferred(nodes);
            calls.push(quote!(at(#nodes)));
        }
        if let Some((severity, pieces)) = &evidence.message {
            let severity = variant(severity);
            calls.push(quote!(severity(Severity::#severity)));
            calls.extend(pieces.iter().map(|piece| match piece {
                Piece::Words(words) => quote!(say(#words)),
                Piece::Break => quote!(next_text()),
                Piece::Value(value) => {
                    let value = self.deferred(value);
                    quote!(show(#value))
                }
            }));
        }
        (if calls.is_empty() { quote!(_) } else { quote!(evidence) }, quote!(#(evidence.#calls;)*))
    }

    fn deferred(&mut self, value: &'p Expr) -> TokenStream {
        self.closure(None, |this| this.value(value))
    }
}

/// Whether rustc can see that nothing after it is reached.
fn always_returns(statement: &Statement) -> bool {
    match statement {
        Statement::Return(_) => true,
        Statement::If { .. } => {
            statement.blocks().into_iter().all(|block| block.iter().any(always_returns))
        }
        _ => false,
    }
}

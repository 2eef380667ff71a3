//! The calls inside a path: of built-in functions and of definitions.

use super::Focus;
use super::wordings::wording;
use crate::catalogue::{self, Kind};
use crate::review::english::English;
use crate::review::english::clause::{Clause, Predicate};
use crate::review::english::noun::{Grip, Need, Noun};
use crate::review::index::What;
use crate::review::{Mark, Phrase};
use crate::syntax::tree::Definition;
use crate::syntax::xpath::{Expr, ExprKind};

/// The place of each argument in a wording: for one value, and for all the items.
const PLACES: [(&str, &str); 5] = [("a", "A"), ("b", "B"), ("c", "C"), ("d", "D"), ("e", "E")];

pub fn reads_numbers(name: &str) -> bool {
    let mut forms = catalogue::path_functions().filter(|it| it.name == name);
    name == "sum" || forms.any(|it| it.parameters.iter().any(|it| it.1 == Kind::Number))
}

impl<'a> English<'a> {
    /// A call that gives a value other than a truth.
    pub(super) fn function(&self, call: &Expr, focus: &Focus) -> Noun {
        if let Some((definition, given)) = self.invoked(call, focus) {
            return self.result(definition, given);
        }
        if let Some((name, file)) = self.index.document_in_path(call) {
            let name = Phrase::marked(Mark::Name(file.span), name);
            return Noun::new(phrase!["the reference document ", name], Grip::Tight);
        }
        if let ExprKind::Call { arguments, .. } = &call.kind {
            match (self.analysis.facts.built_in(call).unwrap_or_default(), arguments.as_slice()) {
                ("concat", _) => {
                    return Noun::strung_together(
                        arguments.iter().map(|it| self.first_value(it, focus)),
                    );
                }
                // The import writes this for a `value-of`.
                ("string-join", [Expr { kind: ExprKind::Map { of, each }, .. }, mark])
                    if self.analysis.facts.built_in(each) == Some("string")
                        && each.operands().is_empty() =>
                {
                    let arguments = [
                        ("A", self.part(of, focus, Need::All)),
                        ("b", self.only_value(mark, focus)),
                    ];
                    return Noun::filled("{A} written out, with {b} between any two", &arguments);
                }
                ("count", [set]) => {
                    let is_plural = self.is_plural(set, matches!(focus, Focus::Document));
                    return self.part(set, focus, Need::All).counted(is_plural);
                }
                _ => {}
            }
        }
        match self.worded(call, focus) {
            Some((wording, arguments)) => Noun::filled(wording, &arguments),
            None => self.unworded(call, focus),
        }
    }

    pub(super) fn function_test(&self, call: &Expr, focus: &Focus) -> Clause {
        if let Some((definition, given)) = self.invoked(call, focus) {
            return self.passing(definition, given);
        }
        match (self.analysis.facts.built_in(call).unwrap_or_default(), call.operands().as_slice()) {
            ("not", [inner]) => return self.condition(inner, focus).denied(),
            ("boolean", [inner]) => return self.condition(inner, focus),
            ("exists", [set]) => return self.some(set, focus, None),
            ("empty", [set]) => return self.some(set, focus, None).denied(),
            ("true", []) => return Clause::constant(true),
            ("false", []) => return Clause::constant(false),
            ("lang", [language]) => {
                let language = self.first_value(language, focus).within(Grip::Tight);
                let rest = phrase!["in some form of the language ", language];
                return Clause::claim(
                    Noun::new(focus.phrase(), Grip::Tight),
                    Predicate::new("is", rest),
                );
            }
            _ => {}
        }
        match self.worded(call, focus) {
            Some((wording, arguments)) => Clause::filled(wording, &arguments),
            None => Clause::claim(self.unworded(call, focus), Predicate::new("is", "true")),
        }
    }

    /// The definition that it calls, and what that is given.
    fn invoked(&self, call: &Expr, focus: &Focus) -> Option<(&'a Definition, Option<Noun>)> {
        let ExprKind::Call { function, arguments } = &call.kind else { return None };
        let What::Definition(definition) = self.index.resolve(function.span)?.what else {
            return None;
        };
        let given = definition.parameters.iter().zip(arguments).map(|(parameter, argument)| {
            self.part(
                argument,
                focus,
                if self.is_set(parameter.span) { Need::All } else { Need::One },
            )
        });
        let is_whole = definition.parameters.len() == arguments.len();
        is_whole.then(|| (definition, self.given(definition, given.collect())))
    }

    fn worded(
        &self,
        call: &Expr,
        focus: &Focus,
    ) -> Option<(&'static str, Vec<(&'static str, Noun)>)> {
        let (name, arguments) = (self.analysis.facts.built_in(call)?, call.operands());
        let Some(wording) = wording(name, arguments.len()) else {
            let wording = wording(name, 1).filter(|_| arguments.is_empty())?;
            let place = if has_place(wording, "A") { "A" } else { "a" };
            return Some((wording, vec![(place, Noun::new(focus.phrase(), Grip::Tight))]));
        };
        let form = catalogue::path_functions()
            .find(|it| it.name == name && it.parameters.len() == arguments.len());
        let mut nouns = Vec::new();
        for (index, (argument, (one, all))) in arguments.into_iter().zip(PLACES).enumerate() {
            nouns.push(match form.and_then(|it| it.parameters.get(index)) {
                _ if has_place(wording, all) => (all, self.part(argument, focus, Need::All)),
                // The runtime is given all the items, and refuses several.
                Some((_, Kind::Any)) => (one, self.only_value(argument, focus)),
                _ => (one, self.first_value(argument, focus)),
            });
        }
        Some((wording, nouns))
    }
}

fn has_place(wording: &str, place: &str) -> bool {
    wording.contains(&format!("{{{place}}}"))
}

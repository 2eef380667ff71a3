//! Calls of built-in functions and of definitions, in the rules and in paths.

use super::clause::{Clause, Predicate};
use super::noun::{Need, Noun, Precedence};
use super::paths::Focus;
use super::{English, spelling, steps};
use crate::catalogue::{self, Form, Function, Known, Takes};
use crate::hir::{DeclarationId, Expr, ExprKind};
use crate::review::{Mark, Phrase, Sentence};
use crate::types::Kind;

/// The words for each place in a function's wording.
type Places = Vec<(&'static str, Noun)>;

impl English<'_> {
    /// A call of a built-in function that gives a value other than a truth.
    pub(super) fn call(
        &self,
        call: &Expr,
        function: &Function,
        arguments: &[Expr],
        focus: &Focus,
    ) -> Noun {
        if let Some(noun) = function.known.and_then(|it| self.idiom(it, arguments, focus)) {
            return noun;
        }
        let mut places = self.places(call, function, arguments, focus);
        let ends_empty = arguments.last().and_then(Expr::as_text) == Some("");
        let wording = function.wording_if_empty.filter(|_| ends_empty).unwrap_or(function.wording);
        match (function.form, arguments, places.as_mut_slice()) {
            _ if function.is(Known::Concat) => {
                Noun::strung_together(places.into_iter().map(|it| it.1))
            }
            (Form::ValueOr, ..) => {
                Noun { precedence: Precedence::Tight, ..Noun::filled(wording, &places) }
            }
            (Form::WithPrefixes(_), ..) => {
                let noun = Noun::filled(wording, &places);
                Noun { phrase: noun.phrase.then(self.prefixes(call)), ..noun }
            }
            // Nothing follows the last words of `the sum of each … for which …`, so they need no
            // brackets.
            (_, [Expr { kind: ExprKind::For { .. }, .. }], [(_, list)]) => {
                let precedence = std::mem::replace(&mut list.precedence, Precedence::OpenEnded);
                Noun { precedence, ..Noun::filled(wording, &places) }
            }
            _ => Noun::filled(wording, &places),
        }
    }

    /// The calls that read better than their function's wording would make them.
    fn idiom(&self, known: Known, arguments: &[Expr], focus: &Focus) -> Option<Noun> {
        let is_string = |it: &Expr| it.as_call().is_some_and(|it| it.0.is(Known::String));
        Some(match (known, &arguments.first()?.kind, &arguments[1..]) {
            (Known::Count, ExprKind::For { value, over }, _) if matches!(value.kind, ExprKind::Name(id) if id == over.item) => {
                Noun::new(phrase!["the number of items ", self.range(over)], Precedence::Clausal)
            }
            (Known::Count, kind, _) => {
                let is_plural = match kind {
                    ExprKind::Name(id) => spelling::looks_plural(self.spelt(*id)),
                    _ => steps::is_plural(&arguments[0], matches!(focus, Focus::Document)),
                };
                self.noun(&arguments[0], focus, Need::All).counted(is_plural)
            }
            (Known::Date, ExprKind::Text(date), _) => Noun::new(
                phrase!["the date ", Phrase::marked(Mark::Value, date)],
                Precedence::Tight,
            ),
            (Known::Join, ExprKind::List(parts), [between])
                if between.as_text() == Some("") && parts.len() > 1 =>
            {
                // Of a part of a longer text, `text(…)` says no more than that it is one value.
                Noun::strung_together(parts.iter().map(|part| match part.as_call() {
                    Some((_, [value]))
                        if is_string(part)
                            && (steps::is_plural(value, true) || value.ty.kind == Kind::Number) =>
                    {
                        self.one(value)
                    }
                    _ => self.all(part),
                }))
            }
            // The import writes this for a `value-of`.
            (Known::Join, ExprKind::Map { of, each }, [between])
                if is_string(each) && each.operands().is_empty() =>
            {
                let set = self.noun(of, focus, Need::All);
                let places = [("A", set), ("b", self.only_value(between, focus))];
                Noun::filled("{A} written out, with {b} between any two", &places)
            }
            _ => return self.variadic(known, arguments, focus),
        })
    }

    /// A call of a built-in function that gives a truth.
    pub(super) fn test(
        &self,
        call: &Expr,
        function: &Function,
        arguments: &[Expr],
        focus: &Focus,
    ) -> Clause {
        let (
            Some(known @ (Known::All | Known::Any)),
            [Expr { kind: ExprKind::For { value, over }, .. }],
        ) = (function.known, arguments)
        else {
            return Clause::filled(
                function.wording,
                &self.places(call, function, arguments, focus),
            );
        };
        let lead = if known == Known::All { "for each " } else { "for at least one " };
        let mut clause = self.condition(value);
        // What finds nothing adds nothing to the list.
        let is_path = matches!(value.kind, ExprKind::Path(_));
        if known == Known::All && is_path && value.ty.kind == Kind::Nodes {
            clause = clause.qualified(" (unless it is missing)");
        }
        Clause::quantified(phrase![lead, self.range(over)], clause)
    }

    fn places(
        &self,
        call: &Expr,
        function: &Function,
        arguments: &[Expr],
        focus: &Focus,
    ) -> Places {
        let place = |(index, argument)| {
            let noun = match function.takes(index, call.dialect.takes_first()) {
                Takes::All => self.noun(argument, focus, Need::All),
                takes => self.single_value(argument, focus, takes == Takes::First),
            };
            (function.parameter(index).0, noun)
        };
        let mut places: Places = arguments.iter().enumerate().map(place).collect();
        match function.focus {
            catalogue::Focus::Default if arguments.is_empty() => {
                places.push((function.parameter(0).0, focus.noun()));
            }
            catalogue::Focus::Appended => places.push(("it", focus.noun())),
            _ => {}
        }
        places
    }

    /// The prefixes that a path which is only known when the rules run can use.
    fn prefixes(&self, call: &Expr) -> Phrase {
        let mut prefixes = Vec::from_iter(self.hir.module(call.span).prefixes());
        if prefixes.is_empty() {
            return Phrase::default();
        }
        prefixes.sort_unstable();
        let code = |text| Phrase::marked(Mark::Code, text);
        let all = prefixes.into_iter().map(|(prefix, uri)| match prefix {
            "" => phrase!["no prefix for ", code(uri)],
            _ => phrase![code(prefix), " for ", code(uri)],
        });
        phrase![" (with ", Phrase::listing(all, " and "), ")"]
    }

    /// Whether the definition answers yes or no.
    pub(super) fn is_test(&self, definition: DeclarationId) -> bool {
        self.hir[definition].ty.kind == Kind::Truth
    }

    fn parameters(&self, definition: DeclarationId) -> &[DeclarationId] {
        self.hir[definition].definition().map_or(&[], |it| &it.parameters)
    }

    /// The name of each parameter of a definition, with what it is given.
    fn arguments(&self, of: DeclarationId, given: &[Expr], focus: &Focus) -> Vec<(Phrase, Noun)> {
        let argument = |(parameter, it): (&DeclarationId, _)| {
            let need = if self.is_set(*parameter) { Need::All } else { Need::One };
            (self.name(*parameter), self.noun(it, focus, need))
        };
        self.parameters(of).iter().zip(given).map(argument).collect()
    }

    /// What a definition is given: one thing, or several, each with the part that it plays.
    pub(super) fn given(&self, to: DeclarationId, given: &[Expr], focus: &Focus) -> Option<Noun> {
        let mut arguments = self.arguments(to, given, focus);
        if arguments.len() < 2 {
            return arguments.pop().map(|it| it.1);
        }
        let all = arguments
            .into_iter()
            .map(|(name, it)| phrase![it.within(Precedence::Tight), " as ", name]);
        Some(Noun::new(Phrase::listing(all, " and "), Precedence::Clausal))
    }

    /// A call with many arguments, as the end of a sentence and a list.
    pub(super) fn listed_call(&self, call: &Expr) -> Option<(Phrase, Vec<Sentence>)> {
        let ExprKind::Invoke { definition, arguments, .. } = &call.kind else { return None };
        (arguments.len() > 2).then(|| {
            let given = self.arguments(*definition, arguments, &Focus::Document).into_iter();
            let given =
                given.map(|(name, it)| Sentence::new(phrase!["As ", name, ": ", it.phrase, "."]));
            (phrase![self.result(*definition, None).phrase, ", worked out from:"], given.collect())
        })
    }

    pub(super) fn result(&self, definition: DeclarationId, given: Option<Noun>) -> Noun {
        let (name, words) = (self.name(definition), self.spelt(definition));
        let (lead, link) = match spelling::is_noun(words) {
            true if words.ends_with(" of") || words.ends_with(" for") => ("the ", " "),
            true => ("the ", " of "),
            false => ("the result of ", " for "),
        };
        match given {
            Some(given) => Noun::new(
                phrase![lead, name, link, given.within(Precedence::OpenEnded)],
                Precedence::OpenEnded,
            ),
            None => Noun::new(phrase![lead, name], Precedence::Tight),
        }
    }

    pub(super) fn passing(&self, definition: DeclarationId, given: Option<Noun>) -> Clause {
        let subject = given.unwrap_or_else(|| Focus::Document.noun());
        let test = phrase!["the test ", self.name(definition)];
        match self.parameters(definition).len() {
            0 | 1 => Clause::claim(subject, Predicate::new("passes", test)),
            _ => Clause::claim(
                Noun::new(test, Precedence::Tight),
                Predicate::new("is", phrase!["passed by ", subject.phrase]),
            ),
        }
    }
}

//! XPath 3.1's function values, maps and arrays.

use super::English;
use super::noun::{Need, Noun, Precedence};
use super::paths::Focus;
use super::types::of_type;
use crate::catalogue::Known;
use crate::hir::{Expr, FunctionValue, SequenceType};
use crate::review::Phrase;

impl English<'_> {
    pub(super) fn function_value(&self, function: &FunctionValue) -> Noun {
        let typed = |words: Phrase, declared: &Option<SequenceType>| match declared {
            Some(declared) => phrase![words, " (as ", of_type(declared), ")"],
            None => words,
        };
        let parameters = function.parameters.iter().map(|(id, it)| typed(self.name(*id), it));
        let takes = match function.parameters.len() {
            0 => "nothing".into(),
            _ => Phrase::listing(parameters, " and "),
        };
        let body = self.noun(&function.body, &Focus::Document, Need::All).within(Precedence::Loose);
        let gives = typed(body, &function.result);
        Noun::new(
            phrase!["the function that takes ", takes, ", and gives ", gives],
            Precedence::Clausal,
        )
    }

    /// The forms that take any number of operands.
    pub(super) fn variadic(&self, known: Known, operands: &[Expr], focus: &Focus) -> Option<Noun> {
        let word = |it: &Expr| self.noun(it, focus, Need::All).within(Precedence::Tight);
        let listing = |all: &[Expr]| Phrase::listing(all.iter().map(word), " and ");
        let phrase = match (known, operands) {
            (Known::MapOf, [_, ..]) => {
                let entries = operands.chunks_exact(2);
                let entries = entries.map(|it| phrase![word(&it[1]), " for ", word(&it[0])]);
                phrase!["the map that has ", Phrase::listing(entries, " and ")]
            }
            (Known::ArrayOf, [_, ..]) => phrase!["the array whose members are ", listing(operands)],
            (Known::CallOf, [function, given @ ..]) if !given.is_empty() => {
                phrase!["what ", word(function), " gives for ", listing(given)]
            }
            _ => return None,
        };
        Some(Noun::new(phrase, Precedence::Clausal))
    }
}

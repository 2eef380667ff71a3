//! Phrases that stand for a value, and the brackets that keep them apart.

use super::spelling;
use crate::operators::Arithmetic;
use crate::review::{Mark, Phrase};

/// What an argument can be an amount of, in the wording of a function.
const UNITS: [&str; 4] = [" days", " decimals", " degrees", " months"];

#[derive(Clone, Debug)]
pub struct Noun {
    pub phrase: Phrase,
    pub precedence: Precedence,
}

/// How firmly the words of a phrase hold together among other words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// `the time of the stop`
    Tight,
    /// `the square root of x`, which would take in what follows it.
    OpenEnded,
    /// `x + 1`, `x in upper case`
    Loose,
    /// It has a verb or a comma of its own.
    Clausal,
}

/// How many of the things that a path finds are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    One,
    All,
    /// All, one after another.
    Each,
}

impl Noun {
    pub fn new(phrase: impl Into<Phrase>, precedence: Precedence) -> Self {
        Self { phrase: phrase.into(), precedence }
    }

    pub fn number(digits: &str) -> Self {
        Self::new(Phrase::marked(Mark::Value, digits), Precedence::Tight)
    }

    pub fn text(text: &str) -> Self {
        let phrase = match text {
            "" => "the empty text".into(),
            _ if text.contains(['“', '”']) => {
                phrase!["the text ", Phrase::marked(Mark::Code, text)]
            }
            _ => Phrase::marked(Mark::Value, format!("“{text}”")),
        };
        Self::new(phrase, Precedence::Tight)
    }

    /// In brackets, if it is looser than `loosest`.
    pub fn within(self, loosest: Precedence) -> Phrase {
        if self.precedence > loosest { phrase!["(", self.phrase, ")"] } else { self.phrase }
    }

    pub fn negative(self) -> Self {
        match self.phrase.0.as_slice() {
            [(Mark::Value, digits)] if !digits.starts_with(['-', '“']) => {
                Self::number(&format!("-{digits}"))
            }
            _ => Self::new(phrase!["minus ", self.within(Precedence::Tight)], Precedence::Loose),
        }
    }

    /// How many there are. `is_plural` says that the phrase starts with a noun in the plural.
    pub fn counted(self, is_plural: bool) -> Self {
        let things = match after(&self.phrase, "the ") {
            _ if !is_plural || self.precedence > Precedence::Tight => {
                phrase!["items among ", self.within(Precedence::OpenEnded)]
            }
            things => things.unwrap_or(self.phrase),
        };
        Self::new(phrase!["the number of ", things], Precedence::OpenEnded)
    }

    /// A run of operators of one precedence. No reader needs to know which binds tighter.
    pub fn formula(first: Self, links: impl IntoIterator<Item = (Arithmetic, Self)>) -> Self {
        let (mut formula, mut is_closed) = (first.operand(), false);
        for (operator, operand) in links {
            let is_remainder = operator == Arithmetic::Remainder;
            if is_closed {
                formula = phrase!["(", formula, ")"];
            }
            let (lead, sign) = match operator {
                Arithmetic::Add => ("", " + "),
                Arithmetic::Subtract => ("", " − "),
                Arithmetic::Multiply => ("", " × "),
                Arithmetic::Divide => ("", " ÷ "),
                Arithmetic::Remainder => ("the remainder when ", " is divided by "),
            };
            formula = match is_remainder {
                true => phrase![lead, formula, sign, operand.operand()],
                false => formula.then(sign).then(operand.operand()),
            };
            is_closed = is_remainder || operator == Arithmetic::Divide;
        }
        Self::new(formula, Precedence::Loose)
    }

    /// In a formula, a name needs no article.
    fn operand(self) -> Phrase {
        match self.phrase.0.as_slice() {
            [(Mark::Words, _), (Mark::Name(_), _)] if self.precedence == Precedence::Tight => {
                after(&self.phrase, "the ").filter(|it| it.0.len() == 1).unwrap_or(self.phrase)
            }
            _ => self.within(Precedence::Tight),
        }
    }

    /// Puts `arguments` into the places that `wording` marks with their names in braces.
    pub fn filled(wording: &str, arguments: &[(&str, Self)]) -> Self {
        let mut pieces = wording.split('{');
        let mut phrase = Phrase::from(pieces.next().unwrap_or_default());
        let has_lead = !wording.starts_with('{');
        let mut precedence = Precedence::Tight;
        for (name, words) in pieces.filter_map(|piece| piece.split_once('}')) {
            let Some((_, argument)) = arguments.iter().find(|it| it.0 == name) else { continue };
            let is_open = has_lead && words.is_empty();
            precedence = if is_open { Precedence::OpenEnded } else { Precedence::Loose };
            let loosest = if is_open { Precedence::OpenEnded } else { Precedence::Tight };
            phrase = match UNITS.iter().find(|unit| words.starts_with(**unit)) {
                Some(unit) if argument.phrase == Self::number("1").phrase => {
                    let singular = words.replacen(unit, unit.trim_end_matches('s'), 1);
                    phrase![phrase, argument.phrase.clone(), singular]
                }
                Some(_) => match argument.clone().operand() {
                    amount if amount.0.len() == 1 || argument.precedence > Precedence::Tight => {
                        phrase![phrase, amount, words]
                    }
                    amount => phrase![phrase, "(", amount, ")", words],
                },
                None => phrase![phrase, argument.clone().within(loosest), words],
            };
        }
        match phrase.0.as_slice() {
            [(Mark::Words, words)] if arguments.len() == 1 => {
                let owned = words.strip_prefix("the ").and_then(|it| it.strip_suffix(" of it"));
                Self::new(owned.map_or(words.clone(), |it| format!("its {it}")), precedence)
            }
            _ => Self::new(phrase, precedence),
        }
    }

    /// `a, b and c`, where `last` is ` and `.
    pub fn listing(items: impl IntoIterator<Item = Self>, last: &str) -> Phrase {
        Phrase::listing(items.into_iter().map(|it| it.within(Precedence::Tight)), last)
    }

    pub fn list(items: Vec<Self>, is_literal: bool) -> Self {
        let lead = match items.len() {
            0 => return Self::new("the empty list", Precedence::Tight),
            1 => "the list of just ",
            _ if is_literal => "the values ",
            _ => return Self::new(Self::listing(items, ", and then "), Precedence::Clausal),
        };
        Self::new(phrase![lead, Self::listing(items, " and ")], Precedence::OpenEnded)
    }

    /// Texts with nothing between them.
    pub fn strung_together(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::new(
            phrase![Self::listing(parts, " and "), ", written as one text"],
            Precedence::Clausal,
        )
    }
}

/// What is left of `phrase`, if it starts with these plain words.
pub fn after(phrase: &Phrase, words: &str) -> Option<Phrase> {
    let ((Mark::Words, first), rest) = phrase.0.split_first()? else { return None };
    Some(phrase![first.strip_prefix(words)?, Phrase(rest.to_vec())])
}

pub fn indefinite(phrase: Phrase) -> Phrase {
    let start: String = phrase.0.iter().take(2).map(|(_, text)| text.as_str()).collect();
    phrase![spelling::article(&start), phrase]
}

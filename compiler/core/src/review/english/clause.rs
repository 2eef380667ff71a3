//! Conditions, kept in parts so that each can be stated, demanded or denied.

use checkxml_runtime_core::library::comparison::Relation;

use super::noun::{Noun, Precedence, after};
use crate::review::{Mark, Phrase, Sentence};

#[derive(Clone, Debug)]
pub struct Clause {
    form: Form,
    is_denied: bool,
}

#[derive(Clone, Debug)]
enum Form {
    Claim(Phrase, Predicate),
    /// A whole statement, whose verb is not known.
    Fixed(Phrase),
    All(Vec<Clause>),
    Any(Vec<Clause>),
    /// `for each line`, and what holds for it.
    Quantified(Phrase, Box<Clause>),
}

/// What is said of a subject.
#[derive(Clone, Debug)]
pub struct Predicate {
    /// As after `it`: `is`, `equals`.
    verb: &'static str,
    rest: Phrase,
    /// Stands for `not` and the rest, where those would be unclear.
    denial: Option<Phrase>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mood {
    Is,
    /// `must` or `should`.
    Demand(&'static str),
}

/// What the words of an order are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Amount,
    Time,
    /// Two nodes may turn out to be numbers or dates.
    Either,
}

impl Clause {
    fn new(form: Form) -> Self {
        Self { form, is_denied: false }
    }

    pub fn claim(subject: Noun, predicate: Predicate) -> Self {
        Self::new(Form::Claim(subject.within(Precedence::Loose), predicate))
    }

    /// That there is something in `place`, or a value of which `such` is true.
    pub fn among(place: Phrase, such: Option<Phrase>) -> Self {
        match such {
            Some(such) => {
                let some = Predicate::new("is", "a value").denied_as("no value".into());
                Self::new(Form::Claim(place.then(", there"), some.followed_by(such)))
            }
            None => {
                Self::there_is(phrase!["something ", place.clone()], phrase!["nothing ", place])
            }
        }
    }

    pub fn there_is(some: Phrase, none: Phrase) -> Self {
        Self::new(Form::Claim("there".into(), Predicate::new("is", some).denied_as(none)))
    }

    pub fn fixed(statement: impl Into<Phrase>) -> Self {
        Self::new(Form::Fixed(statement.into()))
    }

    pub fn constant(truth: bool) -> Self {
        let always = if truth { "always" } else { "never" };
        Self::new(Form::Claim(
            format!("a condition that {always} holds").into(),
            Predicate::new("is", "met"),
        ))
    }

    pub fn all(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self::new(Form::All(parts)) }
    }

    pub fn any(parts: Vec<Self>) -> Self {
        Self::new(Form::Any(parts))
    }

    pub fn quantified(range: Phrase, body: Self) -> Self {
        Self::new(Form::Quantified(range, Box::new(body)))
    }

    /// From the wording of a test, such as `{text} starts with {part}`.
    pub fn filled(wording: &'static str, arguments: &[(&str, Noun)]) -> Self {
        let claim = || {
            let (name, rest) = wording.strip_prefix('{')?.split_once("} ")?;
            let (verb, rest) = rest.split_once(' ')?;
            let (_, subject) = arguments.iter().find(|it| it.0 == name)?;
            let rest = Noun::filled(rest, arguments).phrase;
            Some(Self::claim(subject.clone(), Predicate::new(verb, rest)))
        };
        claim().unwrap_or_else(|| Self::fixed(Noun::filled(wording, arguments).phrase))
    }

    /// With some words at the end of each of its claims.
    pub fn qualified(self, words: &str) -> Self {
        let all = |parts: Vec<Self>| parts.into_iter().map(|it| it.qualified(words)).collect();
        let form = match self.form {
            Form::Claim(subject, predicate) => {
                Form::Claim(subject, predicate.followed_by(words.into()))
            }
            Form::Fixed(statement) => Form::Fixed(statement.then(words)),
            Form::All(parts) => Form::All(all(parts)),
            Form::Any(parts) => Form::Any(all(parts)),
            Form::Quantified(range, body) => {
                Form::Quantified(range, Box::new(body.qualified(words)))
            }
        };
        Self { form, ..self }
    }

    pub fn denied(self) -> Self {
        Self { is_denied: !self.is_denied, ..self }
    }

    pub fn denied_if(self, is_denied: bool) -> Self {
        if is_denied { self.denied() } else { self }
    }

    /// With each AND and OR as a list below it.
    pub fn sentence(self, lead: Phrase, mood: Mood) -> Sentence {
        let (phrase, children) = self.stated(mood);
        let end = if children.is_empty() { "." } else { ":" };
        Sentence::with(phrase![lead, phrase, end].capitalised(), children)
    }

    /// The words, without their end, and the list that they announce.
    pub fn stated(self, mood: Mood) -> (Phrase, Vec<Sentence>) {
        let is_denied = self.is_denied;
        let truth = |statement: Phrase| match (mood, is_denied) {
            (Mood::Is, false) => statement,
            _ => {
                phrase!["it ", Predicate::new("is", "true that ").said(mood, is_denied), statement]
            }
        };
        let list = |subject: &str, verb: &str, parts: Vec<Self>| {
            let verb = match mood {
                Mood::Is => verb.to_owned(),
                Mood::Demand(modal) => format!("{modal} be"),
            };
            let parts = parts.into_iter().map(|it| it.sentence(Phrase::default(), Mood::Is));
            (format!("{subject} of these {verb} {}", !is_denied).into(), parts.collect())
        };
        match self.form {
            Form::Claim(subject, predicate) => {
                (phrase![subject, " ", predicate.said(mood, is_denied)], Vec::new())
            }
            Form::Fixed(statement) => (truth(statement), Vec::new()),
            Form::All(parts) if is_denied => list("at least one", "is", parts),
            Form::Any(parts) if !is_denied => list("at least one", "is", parts),
            Form::All(parts) | Form::Any(parts) => {
                list(if parts.len() == 2 { "both" } else { "all" }, "are", parts)
            }
            Form::Quantified(range, body) if is_denied => {
                let (body, children) = body.stated(Mood::Is);
                let phrase = match after(&range, "for at least one ") {
                    Some(things) => {
                        let none =
                            Predicate::new("is", phrase!["no ", things, " such that ", body]);
                        phrase!["there ", none.said(mood, false)]
                    }
                    None => truth(phrase![range, ", ", body]),
                };
                (phrase, children)
            }
            Form::Quantified(range, body) => {
                let (body, children) = body.stated(mood);
                (phrase![range, ", ", body], children)
            }
        }
    }

    /// `None` if one AND or OR stands inside another.
    pub fn on_one_line(&self) -> Option<Phrase> {
        let (lead, parts, last) = match (&self.form, self.is_denied) {
            (Form::All(parts), false) => ("", parts, " and "),
            (Form::Any(parts), false) => ("either ", parts, " or "),
            _ => return self.single(),
        };
        let parts: Option<Vec<Phrase>> = parts.iter().map(|it| it.single().map(apart)).collect();
        Some(phrase![lead, Phrase::listing(parts?, last)])
    }

    fn single(&self) -> Option<Phrase> {
        self.is_single().then(|| self.clone().stated(Mood::Is).0)
    }

    fn is_single(&self) -> bool {
        match &self.form {
            Form::Claim(..) | Form::Fixed(_) => true,
            Form::All(_) | Form::Any(_) => false,
            Form::Quantified(_, body) => body.is_single(),
        }
    }

    /// As `that has a time` or `whose name is “a”`, if it is all about `it`.
    pub fn relative(&self) -> Option<Phrase> {
        let (parts, last) = match (&self.form, self.is_denied) {
            (Form::Claim(subject, predicate), _) => {
                let said = predicate.clone().said(Mood::Is, self.is_denied);
                return match after(subject, "its ") {
                    Some(part) => Some(phrase!["whose ", part, " ", said]),
                    None => (*subject == "it".into()).then(|| phrase!["that ", said]),
                };
            }
            (Form::All(parts), false) => (parts, ", and "),
            (Form::Any(parts), false) => (parts, ", or "),
            _ => return None,
        };
        let parts = parts.iter().map(|it| it.is_single().then(|| it.relative().map(apart))?);
        Some(Phrase::listing(parts.collect::<Option<Vec<_>>>()?, last))
    }
}

/// In brackets, if it has joining words of its own outside any.
fn apart(part: Phrase) -> Phrase {
    let mut depth = 0;
    let words = part.0.iter().filter(|it| it.0 == Mark::Words).flat_map(|it| it.1.chars());
    let outside = words.filter(|letter| {
        depth += i32::from(*letter == '(') - i32::from(*letter == ')');
        depth == 0
    });
    let outside: String = outside.collect();
    let joins = [" and ", " or ", ",", "true that", "such that", "for which"]
        .iter()
        .any(|it| outside.contains(it));
    if joins { phrase!["(", part, ")"] } else { part }
}

impl Predicate {
    pub fn new(verb: &'static str, rest: impl Into<Phrase>) -> Self {
        Self { verb, rest: rest.into(), denial: None }
    }

    pub fn denied_as(self, denial: Phrase) -> Self {
        Self { denial: Some(denial), ..self }
    }

    pub fn comparing(relation: Relation, other: Noun, scale: Scale) -> Self {
        let other = other.within(Precedence::Loose);
        match relation {
            Relation::Equal => Self::new("equals", other),
            Relation::Unequal => Self::new("differs", phrase!["from ", other]),
            _ if scale == Scale::Either => {
                let words = [false, true].map(|of_dates| order(relation, of_dates));
                Self::new("is", phrase![words[0], "(for dates: ", words[1].trim_end(), ") ", other])
            }
            _ => Self::new("is", phrase![order(relation, scale == Scale::Time), other]),
        }
    }

    /// `is at least 1 and at most 9`, from two comparisons of order.
    pub fn and(self, other: Self) -> Self {
        let both = phrase![self.rest, " and ", other.rest];
        Self::new(self.verb, both.clone()).denied_as(phrase!["not both ", both])
    }

    pub fn followed_by(self, more: Phrase) -> Self {
        let denial = self.denial.map(|it| it.then(more.clone()));
        Self { verb: self.verb, rest: self.rest.then(more), denial }
    }

    pub fn said(self, mood: Mood, is_denied: bool) -> Phrase {
        let (rest, not) = match (is_denied, self.denial) {
            (true, Some(denial)) => {
                after(&denial, "not ").map_or((denial, ""), |rest| (rest, " not"))
            }
            (true, None) => (self.rest, " not"),
            (false, _) => (self.rest, ""),
        };
        let base = match self.verb {
            "is" => "be",
            "has" => "have",
            "passes" => "pass",
            verb => verb.strip_suffix('s').unwrap_or(verb),
        };
        let verb = match mood {
            Mood::Demand(modal) => format!("{modal}{not} {base} "),
            Mood::Is if not.is_empty() || base == "be" => format!("{}{not} ", self.verb),
            Mood::Is => format!("does not {base} "),
        };
        let is_comma_next = after(&rest, ",").is_some();
        phrase![if is_comma_next { verb.trim_end() } else { &verb }, rest]
    }
}

fn order(relation: Relation, of_dates: bool) -> &'static str {
    match (relation, of_dates) {
        (Relation::Less, false) => "less than ",
        (Relation::AtMost, false) => "at most ",
        (Relation::Greater, false) => "greater than ",
        (Relation::AtLeast, false) => "at least ",
        (Relation::Less, true) => "earlier than ",
        (Relation::AtMost, true) => "no later than ",
        (Relation::Greater, true) => "later than ",
        (Relation::AtLeast, true) => "no earlier than ",
        (Relation::Equal | Relation::Unequal, _) => "",
    }
}

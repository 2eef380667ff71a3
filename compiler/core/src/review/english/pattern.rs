//! Says what a regular expression asks for, if it is plain enough to be said exactly.

use regex_syntax::ast::parse::Parser;
use regex_syntax::ast::{
    Ast, ClassPerl, ClassPerlKind, ClassSet, ClassSetItem, Repetition, RepetitionKind,
    RepetitionRange,
};

use super::noun::Noun;
use crate::review::Phrase;

/// To follow `if it`.
pub fn gloss(pattern: &str) -> Option<Phrase> {
    let ast = Parser::new().parse(pattern).ok()?;
    if let Ast::Concat(all) = &ast
        && let [first, inner @ .., last] = all.asts.as_slice()
        && is_anything(first)
        && is_anything(last)
    {
        return Some(phrase!["holds, anywhere in it, ", sequence(inner)?]);
    }
    Some(phrase!["consists of ", whole(&ast)?])
}

fn is_anything(ast: &Ast) -> bool {
    matches!(ast, Ast::Repetition(it)
        if it.op.kind == RepetitionKind::ZeroOrMore && matches!(*it.ast, Ast::Dot(_)))
}

fn whole(ast: &Ast) -> Option<Phrase> {
    match ast {
        Ast::Concat(all) => sequence(&all.asts),
        Ast::Alternation(all) => {
            let choices: Option<Vec<Phrase>> = all.asts.iter().map(part).collect();
            Some(phrase!["either ", Phrase::listing(choices?, " or ")])
        }
        _ => part(ast),
    }
}

fn sequence(asts: &[Ast]) -> Option<Phrase> {
    let is_literal = |ast: &Ast| matches!(ast, Ast::Literal(_));
    let run = |run: &[Ast]| match run {
        [one] => part(one),
        _ => {
            let letters = run
                .iter()
                .filter_map(|it| if let Ast::Literal(it) = it { Some(it.c) } else { None });
            Some(Noun::text(&letters.collect::<String>()).phrase)
        }
    };
    let parts: Option<Vec<Phrase>> =
        asts.chunk_by(|a, b| is_literal(a) && is_literal(b)).map(run).collect();
    parts?.into_iter().reduce(|all, next| phrase![all, ", then ", next])
}

fn part(ast: &Ast) -> Option<Phrase> {
    Some(match ast {
        Ast::Literal(it) => letter(it.c),
        Ast::Repetition(it) if is_anything(ast) && it.greedy => "any text".into(),
        Ast::Repetition(it) => repeated(it)?,
        Ast::Group(group) if group.flags().is_none_or(|it| it.items.is_empty()) => {
            part(&group.ast)?
        }
        Ast::Concat(_) | Ast::Alternation(_) => phrase!["(", whole(ast)?, ")"],
        _ => phrase!["one ", class(ast, "")?],
    })
}

fn repeated(repetition: &Repetition) -> Option<Phrase> {
    let count = match &repetition.op.kind {
        RepetitionKind::ZeroOrOne => return Some(phrase!["optionally ", part(&repetition.ast)?]),
        RepetitionKind::ZeroOrMore => "zero or more".to_owned(),
        RepetitionKind::OneOrMore => "one or more".to_owned(),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => count.to_string(),
        RepetitionKind::Range(RepetitionRange::AtLeast(count)) => format!("{count} or more"),
        RepetitionKind::Range(RepetitionRange::Bounded(low, high)) => format!("{low} to {high}"),
    };
    Some(match class(&repetition.ast, "s") {
        Some(characters) => phrase![count, " ", characters],
        None => phrase![count, " times ", part(&repetition.ast)?],
    })
}

/// A kind of character. `ending` makes it plural.
fn class(ast: &Ast, ending: &str) -> Option<Phrase> {
    let bracketed = match ast {
        Ast::Dot(_) => return Some(phrase!["character", ending, " of any kind"]),
        Ast::ClassPerl(class) => return Some(phrase![perl(class)?, ending]),
        Ast::ClassBracketed(class) => class,
        _ => return None,
    };
    let items = match &bracketed.kind {
        ClassSet::Item(ClassSetItem::Union(union)) => union.items.iter().collect(),
        ClassSet::Item(item) => vec![item],
        ClassSet::BinaryOp(_) => return None,
    };
    let item = |item: &ClassSetItem| match item {
        ClassSetItem::Literal(it) => Some(letter(it.c)),
        ClassSetItem::Range(it) => Some(format!("{}–{}", it.start.c, it.end.c).into()),
        ClassSetItem::Perl(class) => Some(phrase!["any ", perl(class)?]),
        _ => None,
    };
    let items: Option<Vec<Phrase>> = items.into_iter().map(item).collect();
    let lead = if bracketed.negated { " (not " } else { " (" };
    Some(phrase!["character", ending, lead, Phrase::listing(items?, " or "), ")"])
}

fn perl(class: &ClassPerl) -> Option<&'static str> {
    (!class.negated).then_some(match class.kind {
        ClassPerlKind::Digit => "digit",
        ClassPerlKind::Space => "white-space character",
        ClassPerlKind::Word => "word character",
    })
}

fn letter(letter: char) -> Phrase {
    Noun::text(&letter.to_string()).phrase
}

//! Lays rules out in the one style. Only the white space between tokens changes: `layout` says
//! what may stand in each gap, and `printer` chooses where the lines break.

mod gaps;
mod layout;
mod printer;

use checkxml_runtime_core::base::characters::with_line_feeds;
use checkxml_runtime_core::base::stack::with_big_stack;
use pest::Parser;

use super::{Grammar, Pair, Rule, program};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// The formatted text, with line feeds, or else the syntax errors, whose spans are in file 0.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let text = with_line_feeds(text.trim_start_matches('\u{FEFF}'));
    with_big_stack(|| {
        let before = program(&text);
        let mut errors = Vec::new();
        super::build(0, &text, before.clone(), &mut errors);
        errors.extend(before.as_ref().and_then(unclosed_schema));
        let Some(before) = before.filter(|_| errors.is_empty()) else { return Err(errors) };
        let formatted = printer::print(&layout::pieces(&text, before.clone()));
        if program(&formatted).is_some_and(|after| says_the_same(&before, &after)) {
            return Ok(formatted);
        }
        let error = Diagnostic::error(None, "formatting would change what these rules say");
        Err(vec![error.help("this is a fault in checkxml: please report it, with the file")])
    })
}

/// An inline schema with no end tag takes all that follows it, rules included.
fn unclosed_schema(program: &Pair<'_>) -> Option<Diagnostic> {
    let schema = program.clone().into_inner().find(|it| it.as_rule() == Rule::inline_schema)?;
    let longer = format!("{} ", schema.as_str());
    let is_endless = Grammar::parse(Rule::inline_schema, &longer).ok()?.as_str() == longer;
    let start = schema.as_span().start();
    is_endless.then(|| {
        Diagnostic::error(Span { file: 0, start, end: start + 1 }, "this schema is never closed")
            .help("add its end tag before the rules")
    })
}

/// Whether both have the same parse, token for token, and the same comments between the tokens.
fn says_the_same<'t>(before: &Pair<'t>, after: &Pair<'t>) -> bool {
    let parse = |program: &Pair<'t>| {
        program.clone().into_inner().flatten().map(|pair| {
            let children = pair.clone().into_inner().len();
            (pair.as_rule(), children, (children == 0).then(|| pair.as_str()))
        })
    };
    let ink = |program: &Pair<'t>| program.get_input().chars().filter(|it| !gaps::is_space(*it));
    parse(before).eq(parse(after)) && ink(before).eq(ink(after))
}

#[test]
fn the_guard_sees_every_change_but_one_of_layout() {
    let same = |a, b| program(a).zip(program(b)).is_some_and(|(a, b)| says_the_same(&a, &b));
    assert!(same("CHECK a+1>2 // why", "CHECK a + 1\n    > 2 // why\n"));
    assert!(!same("CHECK a // why\n OR b", "CHECK a // why OR b"));
    assert!(!same("CHECK a // why", "CHECK a"));
    assert!(!same("CHECK a == \"x  y\"", "CHECK a == \"x y\""));
    assert!(!same("CHECK NOT a", "CHECK NOTa"));
}

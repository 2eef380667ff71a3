//! Patterns in another notation, patterns that let in more than they seem to, and patterns where a
//! plain text is expected.

use std::sync::LazyLock;

use regex::Regex;
use regex_syntax::hir::HirKind;

use crate::catalogue::{Function, Known};
use crate::diagnostic::Diagnostic;
use crate::hir::{Dialect, Expr, ExprKind};
use crate::lint::{Input, Warning};

/// A test for one way of writing, which is compiled when it is first needed.
macro_rules! is_like {
    ($text:expr, $form:literal) => {{
        static FORM: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new($form).ok());
        FORM.as_ref().is_some_and(|it| it.is_match($text))
    }};
}

/// `MATCHES "^x"`
pub fn lone_anchor(expr: &Expr, _: Input<'_>) -> Option<Diagnostic> {
    let ExprKind::Matches { pattern, .. } = &expr.kind else { return None };
    let text = pattern.as_text()?;
    let at_end = text.ends_with('$') && !text.ends_with("\\$");
    if text.starts_with('^') == at_end || text.contains(".*") || text.contains(".+") {
        return None;
    }
    let side = if at_end { "start" } else { "end" };
    let message = "a pattern must fit the whole text, though this one has only one anchor";
    let help =
        format!("to allow more text, write `.*` at its {side}; if not, leave the anchor out");
    Some(Warning::LoneAnchor.at(pattern.span, message).help(help))
}

/// `NOT name MATCHES "test"`
pub fn denied_word(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let ExprKind::Not(operand) = &expr.kind else { return None };
    plain_word(operand, input)
}

/// A `MATCHES` in `condition` that looks like a search. Only where a failure to match is silent.
pub fn plain_word(condition: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let pattern = match &condition.kind {
        ExprKind::Matches { pattern, .. } => pattern,
        ExprKind::And(all) | ExprKind::Or(all) => {
            return all.iter().find_map(|it| plain_word(it, input));
        }
        _ => return None,
    };
    let text = input.short_text(pattern).filter(|it| other_notation(it).is_none())?;
    let (message, help) = match regex_syntax::parse(text).ok()?.kind() {
        HirKind::Literal(_) => (
            "a pattern must fit the whole text, so this one finds no word inside a longer text",
            "to search, use `contains`; for the whole text, compare with `==` or `!=`".to_owned(),
        ),
        HirKind::Class(_)
            if text.starts_with('\\')
                || text.starts_with("[^")
                || !text.contains(char::is_alphanumeric) =>
        {
            (
                "a pattern must fit the whole text, so this one fits only a text of one character",
                format!("to search, write `.*{text}.*`"),
            )
        }
        _ => return None,
    };
    Some(Warning::PlainPattern.at(pattern.span, message).help(help))
}

/// `MATCHES "%test%"`, `"/test/i"` and `"INV-*"`
pub fn foreign(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let pattern = pattern_of(expr)?;
    let (meaning, help) = other_notation(input.short_text(pattern)?)?;
    let message =
        format!("{} is read as a regular expression, in which {meaning}", input.quoted(pattern));
    Some(Warning::ForeignPattern.at(pattern.span, message).help(help))
}

/// What the signs of another notation mean in a regular expression, and what to write.
fn other_notation(text: &str) -> Option<(&'static str, &'static str)> {
    if is_sql(text) {
        Some(("`%` is a percent sign", "write `.*` for any text, and `.` for any one character"))
    } else if text.starts_with('/')
        && is_like!(text, r"^/(\^.*/[gimsu]*|.*\$/[gimsu]*|[^/]+/(i|g|gi|ig)|[\\\[][^/]*/)$")
    {
        Some((
            "the slashes must be in the text too",
            "leave out the slashes, and any flags after them",
        ))
    } else if is_glob(text) {
        Some(("`*` repeats the character before it", "write `.*` for any text"))
    } else {
        None
    }
}

/// `%20`, `%s` and `100%` mean what they say.
fn is_sql(text: &str) -> bool {
    text.contains('%')
        && text.contains(|it: char| it.is_alphabetic() || it == '@')
        && is_like!(
            text,
            r"^(%[^%\\\[(*+?|]+%|%[^%\\\[(*+?|]{3,}|[^%\\\[(*+?|\s]*[^%\\\[(*+?|\s0-9]%)$"
        )
}

fn is_glob(text: &str) -> bool {
    let stem = text.strip_suffix('*').unwrap_or_default();
    stem.chars().filter(|it| it.is_alphabetic()).count() > 1
        && stem.chars().all(|it| it.is_alphanumeric() || "-_".contains(it))
        && !stem.ends_with(|it: char| it.is_ascii_digit())
}

/// `"\d+.\d\d"`, `"[A-z]"`, `"[EUR|USD]"`, and XPath's `'^a|b$'`
pub fn loose(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let pattern = pattern_of(expr)?;
    let text = input.short_text(pattern)?;
    let (what, help) = if text.contains('.')
        && is_like!(text, r"(\\d|\[0-9\])([+*]|\{[0-9,]+\})?\(?\.(\\d|\[0-9\])")
    {
        ("the `.` between the digits stands for any character", r"write `\.` for a point")
    } else if text.contains("A-z") && is_like!(text, r"\[[^\]]*A-z") {
        ("`A-z` also takes in `[`, `\\`, `]`, `^`, `_` and the backtick", "write `A-Za-z`")
    } else if text.contains('|')
        && is_like!(text, r"(^|[^\\])\[[A-Za-z0-9]{2,}(\|[A-Za-z0-9]{2,})+\]")
    {
        ("square brackets stand for one character", "put the alternatives in round brackets")
    } else if expr.dialect != Dialect::Rules
        && text.contains('|')
        && is_like!(text, r"^\^[\w-]+(\|[\w-]+)+\$$")
    {
        ("`^` holds only for the first alternative, and `$` for the last", "write `^(…|…)$`")
    } else {
        return None;
    };
    let message = format!("in {}, {what}", input.quoted(pattern));
    Some(Warning::LoosePattern.at(pattern.span, message).help(help))
}

/// A check that is just `#matches(zip, '\d{5}')#`.
pub fn unanchored(condition: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let pattern = condition.arguments_of(Known::Matches)?.get(1)?;
    let text = input.short_text(pattern).filter(|it| it.ends_with('}'))?;
    if !is_like!(text, r"^(\\d|\[[^\]]+\]|[A-Z]+-?)[^\^$*]*[0-9]\}$") {
        return None;
    }
    let message =
        format!("`matches` searches, so any text around {} passes too", input.quoted(pattern));
    let help = "for the whole text, put `^` before the pattern and `$` after it";
    Some(Warning::LoosePattern.at(pattern.span, message).help(help))
}

/// `contains(name, "[0-9]")`, and `name != "TEST*"`
pub fn as_text(expr: &Expr, input: Input<'_>) -> Option<Diagnostic> {
    let is_pattern = |it: &&Expr| input.short_text(it).is_some_and(looks_like_pattern);
    let for_pattern = if input.is_outside_paths(expr) { "`MATCHES`" } else { "`matches`" };
    let mut help = format!("for a pattern, use {for_pattern} with a regular expression");
    let (taker, literal) = match expr.as_call() {
        Some((function, [_, from, _])) if function.is(Known::Translate) => {
            help = "write out every character of the range".to_owned();
            let has_range = |text: &str| ["a-z", "A-Z", "0-9"].iter().any(|it| text.contains(it));
            (
                format!("`{}`", function.name),
                input.short_text(from).is_some_and(has_range).then_some(from)?,
            )
        }
        Some((function, [_, part, ..])) if searches(function) => {
            let is_choice = || {
                input
                    .short_text(part)
                    .is_some_and(|it| it.contains('|') && is_like!(it, r"^\w{2,}(\|\w{2,})+$"))
            };
            (format!("`{}`", function.name), (is_pattern(&part) || is_choice()).then_some(part)?)
        }
        Some((function, [_, part, ..]))
            if expr.dialect == Dialect::Rules
                && matches!(function.known, Some(Known::Replace | Known::Split)) =>
        {
            help = "for a pattern, use XPath's `replace` or `tokenize`, inside a path".to_owned();
            (format!("`{}`", function.name), Some(part).filter(is_pattern)?)
        }
        _ => {
            // A long list is a published one, whose codes have all kinds of signs.
            let texts = Some(input.equated_texts(expr)).filter(|it| it.len() <= 8)?;
            ("a comparison".to_owned(), texts.into_iter().map(|it| it.1).find(is_pattern)?)
        }
    };
    let message =
        format!("{taker} takes {} letter for letter, and not as a pattern", input.quoted(literal));
    Some(Warning::PatternAsText.at(literal.span, message).help(help))
}

fn looks_like_pattern(text: &str) -> bool {
    text.contains(['\\', '*', '+', '[', '^', '%'])
        && (is_sql(text)
            || is_glob(text)
            || is_like!(
                text,
                r"(^|[^\w:\\])\\[dsw]($|[^A-Za-z])|\\[dsw][+*{]|\w\.[*+]|\.[*+]\w|\[\^?(a-z|A-Z|0-9)|^\^\w{2}|^\*\.?\w+\*?$"
            ))
}

/// Whether `function` looks for its second argument in its first, as plain text.
pub fn searches(function: &Function) -> bool {
    matches!(function.known, Some(Known::Contains | Known::StartsWith | Known::EndsWith))
}

fn pattern_of(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Matches { pattern, .. } => Some(pattern),
        _ => expr.arguments_of(Known::Matches)?.get(1),
    }
}

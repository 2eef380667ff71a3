//! Code lists whose lines are not the codes that their author sees in them.

use std::collections::HashSet;

use checkxml_runtime_core::base::content::clipped;

use super::reading::equated;
use super::{Input, Warning};
use crate::diagnostic::Diagnostic;
use crate::hir::{DataFile, ExprKind};

pub fn warnings(input: Input<'_>) -> Vec<Diagnostic> {
    if !input.program.data.iter().any(|it| it.is_code_list) {
        return Vec::new();
    }
    // Rules that go through a file's lines may well take them apart.
    let mut looked_up = HashSet::new();
    for item in input.program.items() {
        item.visit_expressions(&mut |expr| {
            for (_, side) in equated(expr) {
                let side = input.resolved(side);
                let parts = if let ExprKind::List(items) = &side.kind {
                    items
                } else {
                    std::slice::from_ref(side)
                };
                looked_up.extend(parts.iter().take(8).filter_map(
                    |it| match input.resolved(it).kind {
                        ExprKind::CodeList(file) => Some(file.0),
                        _ => None,
                    },
                ));
            }
        });
    }
    let lists = input.program.data.iter().enumerate().filter(|it| it.1.is_code_list);
    lists.filter_map(|(number, file)| warning(file, looked_up.contains(&number))).collect()
}

fn warning(file: &DataFile, is_looked_up: bool) -> Option<Diagnostic> {
    let (name, codes) = (&file.name, Vec::from_iter(file.codes()));
    if codes.is_empty() {
        let message = format!("`{}` has no codes, so nothing is in this list", name.text);
        return Some(Warning::CodeList.at(name.span, message).help("write one code on each line"));
    }
    let (code, what, help) = markup(&codes)
        .or_else(|| table(&codes).filter(|_| is_looked_up))
        .or_else(|| stray_signs(&codes, is_looked_up))?;
    // The code is a slice of the text, so its address gives its place.
    let before = &file.text[..code.as_ptr().addr() - file.text.as_ptr().addr()];
    let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    let message = format!(
        "line {line} of `{}` {what}, and all of `{}` counts as one code",
        name.text,
        clipped(code, 40)
    );
    Some(Warning::CodeList.at(name.span, message).help(help))
}

/// A line, what is wrong with it, and the help.
type Problem<'t> = (&'t str, String, &'static str);

fn markup<'t>(codes: &[&'t str]) -> Option<Problem<'t>> {
    let (first, last) = (*codes.first()?, *codes.last()?);
    let is_between = |open, close| first.starts_with(open) && last.ends_with(close);
    if is_between('<', '>') && (last.contains("</") || last.ends_with("/>")) {
        return Some((first, "is XML".to_owned(), "read the file with `document(…)` and a path"));
    }
    let is_json =
        (is_between('[', ']') || is_between('{', '}')) && codes.iter().any(|it| it.contains('"'));
    is_json.then(|| (first, "is JSON".to_owned(), "write one code on each line, and nothing else"))
}

fn table<'t>(codes: &[&'t str]) -> Option<Problem<'t>> {
    let is_code = |it: &str| !it.contains(char::is_lowercase) && it.contains(char::is_alphanumeric);
    let has_columns = |line: &str, separator: &str| {
        line.split_once(separator).is_some_and(|(first, rest)| match separator {
            _ if rest.is_empty() => false,
            // Neither `Smith, Ann` nor `1,5` is a row.
            "," if rest.starts_with(' ') => is_code(first),
            "," => !line.replacen(',', "", 1).bytes().all(|it| it.is_ascii_digit()),
            " " => {
                first.len() > 1
                    && is_code(first)
                    && rest.contains(char::is_lowercase)
                    && first.contains(char::is_alphabetic)
            }
            _ => true,
        })
    };
    let row = ["\t", ";", ",", "|", "=", " "].into_iter().find_map(|separator| {
        let rows = Vec::from_iter(codes.iter().filter(|it| has_columns(it, separator)));
        // One line may be a heading.
        let is_table =
            rows.len() * 5 >= codes.len() * 4 || (rows.len() > 1 && rows.len() + 1 == codes.len());
        rows.first().filter(|_| is_table).map(|it| **it)
    })?;
    Some((row, "has several columns".to_owned(), "keep only the codes, one on each line"))
}

fn stray_signs<'t>(codes: &[&'t str], is_looked_up: bool) -> Option<Problem<'t>> {
    // In a list of colours or tags, `#` starts the codes themselves.
    let are_hashed = codes.iter().all(|it| it.starts_with('#'));
    codes.iter().find_map(|&code| {
        let is_comment =
            ["# ", "// ", "-- ", "; ", "/*", "<!--"].iter().any(|it| code.starts_with(it))
                || (!are_hashed && code.len() > 1 && code.starts_with('#'))
                || code.starts_with("//")
                || [" # ", "\t#", " //", "\t//", " -- "].iter().any(|it| code.contains(it));
        let is_quoted = code.starts_with(['"', '\'', '“', '‘', '„'])
            && code.chars().count() > 2
            && code.trim_end_matches([',', ';']).ends_with(['"', '\'', '”', '’', '“']);
        let (what, help) = match invisible(code) {
            Some(it) if is_looked_up || it != '\t' => (
                format!("has the invisible character U+{:04X}", u32::from(it)),
                "type the line again",
            ),
            _ if is_comment => {
                ("has a comment".to_owned(), "a code list has no comments: remove it")
            }
            _ if is_quoted => ("has quotes".to_owned(), "write each code without quotes"),
            _ if is_looked_up && code.len() > 1 && code.ends_with([',', ';']) => {
                ("ends in a separator".to_owned(), "write one code on each line, and nothing else")
            }
            _ if is_looked_up
                && code.contains([',', ';'])
                && joined_codes(code, false).is_some() =>
            {
                ("has several codes".to_owned(), "write one code on each line")
            }
            _ => return None,
        };
        Some((code, what, help))
    })
}

/// A character of `text` that shows as nothing or as a plain space. The joiners are part of the
/// spelling of some scripts, and count only among ASCII.
pub fn invisible(text: &str) -> Option<char> {
    let is_joiner = |it: char| matches!(it, '\u{200C}' | '\u{200D}');
    let is_latin = text.chars().all(|it| it.is_ascii() || is_joiner(it));
    text.chars().find(|&it| {
        it.is_control()
            || (it.is_whitespace() && !matches!(it, ' ' | '\u{3000}'))
            || (is_joiner(it) && is_latin)
            || matches!(it, '\u{AD}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
    })
}

/// The codes of a text such as `RUB, BYN`. The sole item of a list needs less to look like several.
pub fn joined_codes(text: &str, is_sole: bool) -> Option<Vec<&str>> {
    let separators = [",", ";", "|", " or ", " OR ", " "];
    let separator = separators.into_iter().find(|it| text.contains(it))?;
    let parts = Vec::from_iter(text.split(separator).map(|it| it.trim_matches([' ', '\'', '"'])));
    let is_word = |it: &&str| {
        !it.is_empty() && it.chars().all(|it| it.is_alphanumeric() || "-_.".contains(it))
    };
    let are_capitals = !parts.iter().any(|it| it.contains(char::is_lowercase));
    let are_digits = !text.contains(char::is_alphabetic);
    let is_list = match separator {
        " " => {
            is_sole
                && are_capitals
                && parts.iter().all(|it| it.len() == parts[0].len() && it.len() <= 3)
        }
        // A decimal comma, or one between thousands.
        "," if are_digits && !text.contains(", ") => is_sole && parts.len() > 2,
        _ => is_sole || are_capitals,
    };
    (is_list && parts.iter().all(is_word)).then_some(parts)
}

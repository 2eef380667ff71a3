//! How the rules' names, words and numbers are written in Rust, so that they stay what they are.

use checkxml_runtime_core::base::content::clipped;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Names that generated code uses for itself, and keywords that syn takes as names.
const RESERVED: &[&str] = &[
    "attempt", "evidence", "found", "gen", "held", "holds", "member", "members", "place", "run",
    "try",
];

const MOST_WORDS: usize = 8;

/// `name` in snake case, or `fallback` if nothing is left of it. Only ASCII is kept, since rustc
/// warns of letters that look alike.
pub fn snake_case(name: &str, fallback: &str) -> String {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in name.nfkd().filter(|it| !is_combining_mark(*it)).take(200) {
        if letter.is_ascii_uppercase() && last.is_ascii_lowercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_ascii_alphanumeric() { letter.to_ascii_lowercase() } else { ' ' });
        last = letter;
    }
    let name = spaced.split_whitespace().take(MOST_WORDS).collect::<Vec<_>>().join("_");
    match name.chars().next() {
        None => fallback.to_owned(),
        Some('0'..='9') => format!("{fallback}_{name}"),
        Some(_) => name,
    }
}

/// The first of `stem`, `stem_2`, `stem_3`… from the `first` on that is neither taken nor reserved.
pub fn unused(stem: &str, first: usize, is_taken: impl Fn(&str) -> bool) -> Ident {
    let is_reserved = RESERVED.contains(&stem) || syn::parse_str::<Ident>(stem).is_err();
    let mut number = first;
    loop {
        let name = match number {
            1 if is_reserved => format!("{stem}_"),
            1 => stem.to_owned(),
            _ => format!("{stem}_{number}"),
        };
        if !is_taken(&name) {
            return Ident::new(&name, Span::call_site());
        }
        number += 1;
    }
}

/// An attribute that is printed as a comment of one line.
pub fn comment(text: &str) -> TokenStream {
    let text = format!(" {}", comment_text(text));
    quote!(#[comment = #text])
}

/// Line breaks, marks of writing direction and all else that cannot be seen become escapes.
pub fn comment_text(text: &str) -> String {
    let mut shown = String::new();
    for character in clipped(text.trim(), 200).chars() {
        match character {
            '"' | '\'' | '\\' => shown.push(character),
            '\t' => shown.push(' '),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown
}

/// A number without a suffix.
pub fn index(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

/// The name of an enum's variant that holds nothing.
pub fn variant(value: impl std::fmt::Debug) -> Ident {
    Ident::new(&format!("{value:?}"), Span::call_site())
}

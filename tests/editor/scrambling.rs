//! Formatting is tried on real rules whose layout has been scrambled, with comments in any gap.

use checkxml_core::syntax::{format, parse};
use fastrand::Rng;
use regex::Regex;

use super::format::{STYLE, shipped_rules};

/// A lexer of its own, so that the test shares no fault with the formatter.
const TOKEN: &str = r##"(?sx)
    //[^\n]* | <xs:schema.*</xs:schema> | \{\s*<.*?>\s*\} | "(?:\\.|[^"\\])*"
    | \#(?:'[^']*'|"[^"]*"|[^\#])*\# | [\w.][\w.-]* | [=!<>]= | \S"##;

#[test]
fn layout_changes_neither_the_meaning_nor_the_comments_and_formatting_settles_at_once() {
    let token = Regex::new(TOKEN).unwrap();
    let mut random = Rng::with_seed(6);
    let shipped = shipped_rules().into_iter().map(|it| std::fs::read_to_string(it).unwrap());
    for rules in shipped.step_by(3).chain(std::iter::repeat_n(STYLE.to_owned(), 6)) {
        let tokens: Vec<&str> = token.find_iter(&rules).map(|it| it.as_str()).collect();
        let expected = tree(&rules);
        for comment_share in [0.05, 1.0] {
            let scrambled = scrambled(&tokens, comment_share, &mut random);
            let formatted = format(&scrambled).unwrap_or_else(|it| panic!("{it:?}\n{scrambled}"));
            assert_eq!(tree(&formatted), expected, "{formatted}");
            assert_eq!(in_place(&token, &formatted), in_place(&token, &scrambled));
            assert_eq!(format(&formatted).unwrap(), formatted);
            assert!(!formatted.contains(" \n") && !formatted.contains("\n\n\n"), "{formatted}");
        }
    }
}

#[test]
fn any_layout_of_the_same_tokens_gives_the_same_text() {
    let token = Regex::new(TOKEN).unwrap();
    let tokens = token.find_iter(STYLE).map(|it| it.as_str());
    let tokens: Vec<&str> = tokens.filter(|it| !it.starts_with("//")).collect();
    let expected = format(&tokens.join(" ")).unwrap();
    for seed in 0..10 {
        let scrambled = scrambled(&tokens, 0.0, &mut Rng::with_seed(seed));
        let without_blank_lines = |text: &str| text.replace("\n\n", "\n");
        assert_eq!(without_blank_lines(&format(&scrambled).unwrap()), expected);
    }
}

fn scrambled(tokens: &[&str], comment_share: f64, random: &mut Rng) -> String {
    let spaces = [" ", "   ", "\t", "\n", "\n\n\n  ", "\u{A0}", "\r\n"];
    let remarks = ["// \"a", "// } #b  ", "//", "/// CHECK c"];
    let mut text = String::new();
    for token in tokens {
        text += token;
        let is_mark = ["(", ")", "[", "]", ",", "{", "}", "*", "+"].contains(token);
        if token.starts_with("//") {
            text += "\n";
        } else if !is_mark || random.bool() {
            text += random.choice(spaces).unwrap();
        }
        if random.f64() < comment_share {
            for _ in 0..random.usize(1..3) {
                text += random.choice(remarks).unwrap();
                text += random.choice(["\n", "\n\n\t"]).unwrap();
            }
        }
    }
    text
}

/// The syntax tree without its places.
fn tree(rules: &str) -> String {
    let mut errors = Vec::new();
    let tree = format!("{:?}", parse(0, rules, &mut errors));
    assert_eq!(errors, []);
    let mut parts = tree.split("Span {");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| text + part.split_once('}').unwrap().1)
}

/// The tokens and comments in order, each comment with whether it starts its line.
fn in_place<'t>(token: &Regex, rules: &'t str) -> Vec<(&'t str, bool)> {
    let place = |it: regex::Match<'t>| {
        let line = rules[..it.start()].rsplit('\n').next().unwrap();
        (it.as_str().trim_end(), it.as_str().starts_with("//") && line.trim().is_empty())
    };
    token.find_iter(rules).map(place).collect()
}

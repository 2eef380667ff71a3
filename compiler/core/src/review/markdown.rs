//! A review as Markdown. A name of the rules is in italics, and a value in bold.

use checkxml_runtime_core::base::escape::terminal;

use super::{Change, Mark, Phrase, Review, Sentence};

pub fn render(review: &Review) -> String {
    let mut blocks = vec![format!("# {}\n", escape(&review.title))];
    blocks.extend(review.provenance().iter().map(|line| escape(line) + "\n"));
    blocks.push(list(&review.preface));
    if !review.rules.is_empty() {
        blocks.push("## Rules\n".to_owned());
    }
    for rule in &review.rules {
        blocks.push(format!("### {}{}\n", label(rule.change), escape(&rule.heading())));
        blocks.push(list(&rule.sentences));
    }
    for section in review.sections() {
        blocks.push(format!("## {}\n\n{}\n", section.heading, section.introduction));
        let mut items = String::new();
        for entry in section.entries {
            write(
                &mut items,
                &entry.sentences,
                0,
                entry.change.filter(|it| *it != Change::Changed),
            );
        }
        blocks.push(items);
    }
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

/// Sentences as a nested list.
pub fn list(sentences: &[Sentence]) -> String {
    let mut items = String::new();
    write(&mut items, sentences, 0, None);
    items
}

fn write(items: &mut String, sentences: &[Sentence], depth: usize, change: Option<Change>) {
    for sentence in sentences {
        let change = sentence.change.or(change);
        *items += &format!("{}- {}{}\n", "  ".repeat(depth), label(change), line(&sentence.phrase));
        write(items, &sentence.children, depth + 1, change);
    }
}

fn label(change: Option<Change>) -> String {
    change.map(|it| format!("**({})** ", it.label())).unwrap_or_default()
}

/// A phrase on one line.
pub fn line(phrase: &Phrase) -> String {
    let piece = |(mark, text): &(Mark, String)| match mark {
        Mark::Words | Mark::Term | Mark::Part => escape(text),
        Mark::Name(_) => format!("*{}*", escape(text)),
        Mark::Value => format!("**{}**", escape(text)),
        Mark::Code => code(text),
    };
    phrase.0.iter().map(piece).collect()
}

fn code(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest + 1);
    let padding = if longest > 0 || text.starts_with(' ') || text.is_empty() { " " } else { "" };
    format!("{fence}{padding}{}{padding}{fence}", terminal(text))
}

/// Keeps a user's text from becoming emphasis, a link, HTML, a formula, a heading or a list.
fn escape(text: &str) -> String {
    let text = terminal(text);
    let mut escaped = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        let is_special = match c {
            '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '#' | '|' | '~' | '$' => true,
            '-' | '+' => at == 0 && after.starts_with([' ', '-']),
            ':' => after.starts_with("//"),
            '.' if before.ends_with("www") => true,
            '.' | ')' => {
                at > 0 && after.starts_with(' ') && before.bytes().all(|it| it.is_ascii_digit())
            }
            _ => false,
        };
        if c == ' ' && before.ends_with(' ') {
            escaped += "&nbsp;";
            continue;
        }
        escaped.extend(is_special.then_some('\\').into_iter().chain([c]));
    }
    escaped
}

//! A review as plain text. A name of the rules stands in square brackets, and code in backquotes.

use checkxml_runtime_core::base::escape::terminal;

use super::{Change, Mark, Phrase, Review, Sentence};

const WIDTH: usize = 100;

pub fn render(review: &Review) -> String {
    let mut page = String::new();
    heading(&mut page, &review.title, '=');
    for line in review.provenance() {
        page += &format!("{}\n", terminal(&line));
    }
    page.push('\n');
    list(&mut page, &review.preface, 0, None);
    if !review.rules.is_empty() {
        heading(&mut page, "Rules", '-');
    }
    for (index, rule) in review.rules.iter().enumerate() {
        page += if index > 0 { "\n" } else { "" };
        let label = rule.change.map(|it| format!("({}) ", it.label())).unwrap_or_default();
        wrap(&mut page, "", "    ", &terminal(&(label + &rule.heading())));
        list(&mut page, &rule.sentences, 1, None);
    }
    for section in review.sections() {
        heading(&mut page, section.heading, '-');
        page += &format!("{}\n\n", section.introduction);
        for entry in section.entries {
            list(&mut page, &entry.sentences, 0, entry.change.filter(|it| *it != Change::Changed));
        }
    }
    page
}

/// A phrase on one line.
pub fn line(phrase: &Phrase) -> String {
    let piece = |(mark, text): &(Mark, String)| match mark {
        Mark::Name(_) => format!("[{}]", terminal(text)),
        Mark::Code => format!("`{}`", terminal(text)),
        Mark::Words | Mark::Term | Mark::Part | Mark::Value => terminal(text),
    };
    phrase.0.iter().map(piece).collect()
}

fn heading(page: &mut String, text: &str, underline: char) {
    let text = terminal(text);
    let underline = underline.to_string().repeat(text.chars().count().min(WIDTH));
    let gap = if page.is_empty() || page.ends_with("\n\n") { "" } else { "\n" };
    *page += &format!("{gap}{text}\n{underline}\n\n");
}

fn list(page: &mut String, sentences: &[Sentence], depth: usize, change: Option<Change>) {
    let indent = "  ".repeat(depth);
    for sentence in sentences {
        let change = sentence.change.or(change);
        let label = change.map(|it| format!("({}) ", it.label())).unwrap_or_default();
        let text = label + &line(&sentence.phrase);
        wrap(page, &format!("{indent}• "), &format!("{indent}  "), &text);
        list(page, &sentence.children, depth + 1, change);
    }
}

fn wrap(page: &mut String, first: &str, indent: &str, text: &str) {
    let mut row = first.to_owned();
    let mut width = first.chars().count();
    for word in words(text) {
        let length = word.chars().count();
        if width + length > WIDTH && width > indent.len() + WIDTH / 4 {
            *page += &format!("{}\n", row.trim_end());
            (row, width) = (indent.to_owned(), indent.len());
        }
        row += word;
        width += length;
    }
    *page += &format!("{row}\n");
}

/// Each with the space after it. A name is one word, and so is whatever has spaces that count.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let (mut closer, mut before, mut after) = (None, ' ', text.chars().skip(1));
    text.split_inclusive(move |c| {
        closer = match (closer, c) {
            (None, '`') => Some('`'),
            (None, '[') => Some(']'),
            _ => closer.filter(|it| *it != c),
        };
        let neighbours = (std::mem::replace(&mut before, c), after.next());
        c == ' ' && closer.is_none() && !matches!(neighbours, (' ' | '“', _) | (_, Some(' ' | '”')))
    })
}

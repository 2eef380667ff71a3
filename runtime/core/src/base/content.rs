//! Marks the parts of a message that come from the document, so that `--hide-values` is applied in
//! one place to every kind of finding. The marks are control characters, which XML cannot hold.

use std::borrow::Cow;

const OPEN: char = '\u{1}';
const CLOSE: char = '\u{2}';

/// Stands on both sides of an offset in the document, whose line is only known later.
const LINE: char = '\u{3}';

/// What stands in a report for a value that `--hide-values` withholds.
pub const HIDDEN: &str = "[hidden]";

/// `text` for use in a message, marked as the document's.
pub fn marked(text: &str) -> String {
    format!("{OPEN}{}{CLOSE}", text.replace([OPEN, CLOSE, LINE], "\u{FFFD}"))
}

/// Likewise, but in quotes and cut to a length that a sentence can carry.
pub fn quoted(text: &str) -> String {
    marked(&format!("\"{}\"", clipped(text, 80)))
}

/// The first `most` characters of `text`, and an ellipsis if it has more.
pub fn clipped(text: &str, most: usize) -> Cow<'_, str> {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// "on line 7", for the line in which `offset` lies.
pub fn on_line(offset: usize) -> String {
    format!("on line {LINE}{offset}{LINE}")
}

/// The offsets that [`on_line`] has put in `message`.
pub(crate) fn offsets(message: &str) -> impl Iterator<Item = usize> {
    message.split(LINE).skip(1).step_by(2).filter_map(|part| part.parse().ok())
}

/// `message` with the line of each of those offsets.
pub fn with_lines(message: &str, line: impl Fn(usize) -> usize) -> String {
    let part = |(index, part): (usize, &str)| match part.parse() {
        Ok(offset) if index % 2 == 1 => line(offset).to_string(),
        _ => part.to_owned(),
    };
    if message.contains(LINE) {
        message.split(LINE).enumerate().map(part).collect()
    } else {
        message.into()
    }
}

/// `message` without what [`on_line`] has put in it.
pub fn without_lines(message: &str) -> String {
    message.split(LINE).step_by(2).map(|it| it.strip_suffix(" on line ").unwrap_or(it)).collect()
}

/// The message to show: without its marks, and if `hide` is set, without what they enclose.
pub fn resolved(message: &str, hide: bool) -> String {
    let mut parts = message.split(OPEN);
    let mut shown = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (content, rest) = part.split_once(CLOSE).unwrap_or((part, ""));
        shown.push_str(if hide { HIDDEN } else { content });
        shown.push_str(rest);
    }
    shown
}

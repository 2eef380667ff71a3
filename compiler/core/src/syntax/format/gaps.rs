//! What stands between two tokens: what the style allows there, and what the author left there.

/// The white space that the style wants in a gap. A comment in it always ends the line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    None,
    Space,
    /// Nothing, or a line break if its group does not fit on a line.
    Soft,
    /// A space, or a line break if its group does not fit on a line.
    Line,
    /// A space, or a line break if the next item does not fit.
    Fill,
    /// A space, or a line break after a continued line, so that a heading and its block differ.
    Level,
    /// The line break before a statement.
    Statement,
}

pub struct Gap<'t> {
    pub spacing: Spacing,
    pub comments: Vec<Comment<'t>>,
    /// The line breaks between the last comment, or the last token, and the next token.
    pub line_breaks: usize,
    pub follows_opening: bool,
    pub precedes_closing: bool,
}

pub struct Comment<'t> {
    pub text: &'t str,
    /// How many stood before it. With none, it ends the line of a token.
    pub line_breaks: usize,
}

impl<'t> Gap<'t> {
    /// The gap that starts at `start`, and where it ends.
    pub fn read(text: &'t str, start: usize, spacing: Spacing) -> (Self, usize) {
        let (before, mut rest) = text.split_at(start);
        let mut comments = Vec::new();
        loop {
            let (space, after) = rest.split_at(rest.find(|it| !is_space(it)).unwrap_or(rest.len()));
            let line_breaks = space.matches('\n').count();
            if !after.starts_with("//") {
                let follows_opening = before.ends_with(['{', '[', '(']);
                let precedes_closing = after.starts_with(['}', ']', ')']);
                let gap =
                    Self { spacing, comments, line_breaks, follows_opening, precedes_closing };
                return (gap, text.len() - after.len());
            }
            let comment;
            (comment, rest) = after.split_at(after.find('\n').unwrap_or(after.len()));
            comments.push(Comment { text: comment.trim_end_matches(is_space), line_breaks });
        }
    }

    pub fn must_break(&self) -> bool {
        self.spacing == Spacing::Statement || !self.comments.is_empty()
    }

    pub fn may_break(&self) -> bool {
        self.must_break() || matches!(self.spacing, Spacing::Soft | Spacing::Line | Spacing::Fill)
    }

    /// What it is when the line goes on.
    pub fn flat(&self) -> &'static str {
        if matches!(self.spacing, Spacing::None | Spacing::Soft) { "" } else { " " }
    }
}

/// The grammar's `WHITESPACE`.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{FEFF}'
}

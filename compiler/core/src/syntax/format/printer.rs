//! Chooses the line breaks. A group stays on one line if it fits; finding that out looks at most a
//! line ahead, so the time is linear.

use super::gaps::{Gap, Spacing};

const WIDTH: usize = 100;
const INDENT: usize = 4;

pub enum Piece<'t> {
    Token(&'t str),
    Gap(Gap<'t>),
    /// The gaps of a group break all together or not at all, those of inner groups aside.
    Open,
    Close,
    Indent,
    Dedent,
}

pub fn print(pieces: &[Piece<'_>]) -> String {
    let mut page = Page::default();
    // How many of the open groups are on one line. They are always the innermost ones.
    let mut flat_groups = 0_usize;
    for (index, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Token(token) => page.write(token),
            Piece::Open if flat_groups > 0 || fits(&pieces[index..], page.column) => {
                flat_groups += 1;
            }
            Piece::Open => {}
            Piece::Close => flat_groups = flat_groups.saturating_sub(1),
            Piece::Indent => page.indent += INDENT,
            Piece::Dedent => page.indent -= INDENT,
            Piece::Gap(gap) => {
                let breaks = match gap.spacing {
                    _ if gap.must_break() => true,
                    _ if flat_groups > 0 => false,
                    Spacing::Soft | Spacing::Line => true,
                    Spacing::Fill => !fits(&pieces[index + 1..], page.column + 1),
                    Spacing::Level => page.line_indent > page.indent,
                    _ => false,
                };
                if breaks { page.break_line(gap) } else { page.write(gap.flat()) }
            }
        }
    }
    // The gap at the end of the file may have left an empty line.
    if page.text.ends_with("\n\n") {
        page.text.pop();
    }
    page.text
}

/// Whether there is room for what comes before the next chance to break, if the groups that open
/// here stay on one line.
fn fits(pieces: &[Piece<'_>], mut column: usize) -> bool {
    let (mut depth, mut has_closed) = (0_usize, false);
    for piece in pieces {
        let is_inside = depth > 0 && !has_closed;
        match piece {
            Piece::Open => depth += 1,
            Piece::Close => {
                depth = depth.saturating_sub(1);
                has_closed |= depth == 0;
            }
            Piece::Gap(gap) if is_inside && gap.must_break() => return false,
            Piece::Gap(gap) if !is_inside && gap.may_break() => return true,
            Piece::Gap(gap) => column += gap.flat().len(),
            Piece::Token(token) => {
                let first_line = token.chars().take(WIDTH + 1).take_while(|it| *it != '\n');
                if column + first_line.count() > WIDTH {
                    return false;
                }
                column = column_after(token, column);
            }
            Piece::Indent | Piece::Dedent => {}
        }
    }
    true
}

/// Texts, paths and XML may hold line breaks of their own.
fn column_after(token: &str, column: usize) -> usize {
    match token.rsplit_once('\n') {
        Some((_, last_line)) => last_line.chars().count(),
        None => column + token.chars().count(),
    }
}

#[derive(Default)]
struct Page {
    text: String,
    column: usize,
    /// Of the next line.
    indent: usize,
    /// Of the line that is being written.
    line_indent: usize,
}

impl Page {
    fn write(&mut self, token: &str) {
        self.text.push_str(token);
        self.column = column_after(token, self.column);
    }

    /// Writes the gap's comments, and starts the line of the next token.
    fn break_line(&mut self, gap: &Gap<'_>) {
        // Only a comment can break such a gap, and what follows continues the line before.
        let continues = matches!(gap.spacing, Spacing::None | Spacing::Space);
        let comment_indent = if continues || gap.precedes_closing { INDENT } else { 0 };
        let mut allows_blank = !gap.follows_opening;
        for comment in &gap.comments {
            if comment.line_breaks == 0 && !self.text.is_empty() {
                self.write(" ");
            } else {
                self.new_line(comment_indent, allows_blank && comment.line_breaks > 1);
                allows_blank = true;
            }
            self.write(comment.text);
        }
        allows_blank &= gap.spacing == Spacing::Statement && !gap.precedes_closing;
        let token_indent = if continues && !gap.precedes_closing { INDENT } else { 0 };
        self.new_line(token_indent, allows_blank && gap.line_breaks > 1);
    }

    fn new_line(&mut self, further: usize, after_blank: bool) {
        if !self.text.is_empty() {
            self.text.push_str(if after_blank { "\n\n" } else { "\n" });
        }
        self.line_indent = self.indent + further;
        self.column = self.line_indent;
        self.text.extend(std::iter::repeat_n(' ', self.line_indent));
    }
}

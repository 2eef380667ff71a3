//! Between the compiler's byte offsets and the protocol's lines and UTF-16 columns.

use gen_lsp_types::{Position, Range};
use serde::Deserialize;
use serde_json::Value;

use checkxml_core::source::{SourceFile, Span};

/// A position past the end of its line, or of the file, is that end.
pub fn offset(source: &SourceFile, position: &Value) -> serde_json::Result<usize> {
    // Not a `Position`, since an editor may send its largest number for the end of a line.
    let number = |name| usize::deserialize(&position[name]);
    let (line, units) = (number("line")?.saturating_add(1), number("character")?);
    let ends = source.line(line).chars().scan(0, |end, character| {
        *end += character.len_utf16();
        Some(*end)
    });
    Ok(source.offset(line, ends.take_while(|end| *end <= units).count() + 1))
}

pub fn range(source: &SourceFile, bytes: std::ops::Range<usize>) -> Range {
    Range { start: position(source, bytes.start), end: position(source, bytes.end) }
}

fn position(source: &SourceFile, offset: usize) -> Position {
    let (line, column) = source.place(offset);
    let units: usize = source.line(line).chars().take(column - 1).map(char::len_utf16).sum();
    let [line, character] = [line - 1, units].map(|it| it.try_into().unwrap_or(u32::MAX));
    Position { line, character }
}

/// Whether a cursor at `offset` of the main file is in `span`, or right after it.
pub fn touches(span: Span, offset: usize) -> bool {
    span.file == 0 && (span.start..=span.end).contains(&offset)
}

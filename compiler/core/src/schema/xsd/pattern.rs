//! Makes a pattern facet of XSD's regular expressions.

use checkxml_runtime_core::pattern::Regex;
use checkxml_runtime_core::schema::xsd::Pattern;

/// The facet that a value passes if it matches one of `written`. The error says which is at fault.
pub fn facet(written: &[&str]) -> Result<Pattern, (usize, String)> {
    for (index, pattern) in written.iter().enumerate() {
        Regex::check_xsd(pattern)
            .map_err(|cause| (index, format!("this pattern cannot be used: {cause}")))?;
    }
    Ok(Pattern { written: written.iter().map(|it| it.to_string()).collect() })
}

/// Whether it has the like of `[a-c-x]`. XSD 1.0 wants such a hyphen escaped, first or last.
pub(super) fn has_hyphen_after_range(pattern: &str) -> bool {
    let (mut characters, mut depth) = (pattern.chars().peekable(), 0_usize);
    // How much of a range has been read: its start, its hyphen, its end.
    let mut read = 0;
    while let Some(character) = characters.next() {
        let is_inner = depth > 0 && !matches!(characters.peek(), Some('[' | ']' | '-'));
        read = match character {
            '[' | ']' => {
                depth = if character == '[' { depth + 1 } else { depth.saturating_sub(1) };
                characters.next_if(|it| character == '[' && *it == '^');
                0
            }
            '-' if is_inner && read == 3 => return true,
            '-' if is_inner && read == 1 => 2,
            '\\' if characters.next().is_some_and(|it| "sSiIcCdDwWpP".contains(it)) => {
                if characters.next_if_eq(&'{').is_some() {
                    characters.find(|it| *it == '}');
                }
                0
            }
            _ if read == 2 => 3,
            _ => 1,
        };
    }
    false
}

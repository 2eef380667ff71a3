//! `analyze-string`

use super::FUNCTIONS;
use crate::base::stack::with_stack;
use crate::document::Top;
use crate::document::write::write_text;
use crate::library::patterns::{Match, Regex, limit_fault};
use crate::run::Run;
use crate::value::{Outcome, Value};
use crate::xpath::two::patterns::consuming;
use crate::xpath::two::text;

pub fn analyze_string<'a>(run: &Run<'a>, input: &Value<'a>, pattern: &Value<'a>) -> Outcome<'a> {
    analyze_string_with(run, input, pattern, &"".into())
}

pub fn analyze_string_with<'a>(
    run: &Run<'a>,
    input: &Value<'a>,
    pattern: &Value<'a>,
    flags: &Value<'a>,
) -> Outcome<'a> {
    let (input, regex) = (text(input)?, consuming(pattern, flags)?);
    let (mut xml, mut done) = (format!("<analyze-string-result xmlns=\"{FUNCTIONS}\">"), 0);
    for found in regex.matches(&input) {
        let found = found.map_err(limit_fault)?;
        write_between(&input[done..found.range().start], &mut xml);
        xml += "<match>";
        write_group(&input, &regex, &found, 0, &mut xml);
        xml += "</match>";
        done = found.range().end;
    }
    write_between(&input[done..], &mut xml);
    Ok(run.build(xml + "</analyze-string-result>", Top::Element)?.into())
}

fn write_between(text: &str, xml: &mut String) {
    if !text.is_empty() {
        *xml += "<non-match>";
        write_text(text, xml);
        *xml += "</non-match>";
    }
}

/// The content of `group`, with an element for each group inside it.
fn write_group(input: &str, regex: &Regex, found: &Match<'_>, group: usize, xml: &mut String) {
    let whole = found.group_range(group).unwrap_or_default();
    let inner = (group + 1..regex.groups()).filter(|it| regex.parent_of(*it) == group);
    let mut inner = Vec::from_iter(inner.filter_map(|it| Some((found.group_range(it)?, it))));
    inner.sort_by_key(|(range, _)| (range.start, range.end));
    let mut done = whole.start;
    for (range, number) in inner {
        // A group in a loop may keep what it took in an earlier round.
        if done <= range.start && range.end <= whole.end {
            write_text(&input[done..range.start], xml);
            *xml += &format!("<group nr=\"{number}\">");
            with_stack(|| write_group(input, regex, found, number, xml));
            *xml += "</group>";
            done = range.end;
        }
    }
    write_text(&input[done..whole.end], xml);
}

//! The functions on URIs. They only work on the text: nothing is fetched.

use super::{if_any, required_text, text};
use crate::base::uri;
use crate::value::datatype::Builtin;
use crate::value::{Atom, Fault, Outcome, Value};

pub fn resolve_uri<'a>(reference: &Value<'a>, base: &Value<'a>) -> Outcome<'a> {
    if_any(reference, |reference| {
        let resolved = uri::resolved(&text(reference)?, &required_text(base)?)
            .ok_or_else(|| Fault::wrong(base, "an absolute URI, such as https://example.org/a"))?;
        Ok(Atom::Text(Builtin::AnyUri, resolved.into()))
    })
}

pub fn encode_for_uri<'a>(input: &Value<'a>) -> Outcome<'a> {
    escaped(input, uri::is_unreserved)
}

pub fn iri_to_uri<'a>(input: &Value<'a>) -> Outcome<'a> {
    escaped(input, |it| it.is_ascii_graphic() && !r#"<>"{}|\^`"#.contains(it))
}

pub fn escape_html_uri<'a>(input: &Value<'a>) -> Outcome<'a> {
    escaped(input, |it| !it.is_ascii_control())
}

fn escaped<'a>(input: &Value<'a>, is_kept: fn(char) -> bool) -> Outcome<'a> {
    Ok(uri::encoded(&text(input)?, is_kept).into())
}

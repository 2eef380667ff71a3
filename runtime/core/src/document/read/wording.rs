//! roxmltree's errors, in plain words and with what to do.

use roxmltree::{Error, TextPos};

use super::markup::found;
use super::text::{Origin, Origins};
use crate::input::{ParseError, shown};

/// `error` is about `text`. For a fault of syntax, `closer` is asked for a better account.
pub(super) fn explain(
    error: &Error,
    text: &str,
    origins: &Origins,
    closer: impl FnOnce() -> Option<ParseError>,
) -> ParseError {
    let at = offset(text, error.pos());
    let (offset, origin) = origins.of(at);
    let message = match error {
        Error::UnknownNamespace(prefix, _) if prefix != "xml" => {
            let uri =
                if prefix == "xsi" { "http://www.w3.org/2001/XMLSchema-instance" } else { "…" };
            let prefix = shown(prefix);
            format!(
                "the namespace prefix `{prefix}` is not declared: add xmlns:{prefix}=\"{uri}\" to \
                 this element or one around it"
            )
        }
        Error::UnknownNamespace(..) | Error::InvalidElementNamePrefix(_) => {
            "XML keeps the prefixes `xml` and `xmlns` for itself: give this element another"
                .to_owned()
        }
        Error::InvalidXmlPrefixUri(_) => {
            "the prefix `xml` has a fixed namespace: remove this declaration".to_owned()
        }
        Error::UnexpectedXmlUri(_) | Error::UnexpectedXmlnsUri(_) => {
            "XML keeps this namespace for itself: remove this declaration".to_owned()
        }
        Error::DuplicatedAttribute(name, _) => twice(name),
        Error::DuplicatedNamespace(prefix, _) if prefix.is_empty() => twice("xmlns"),
        Error::DuplicatedNamespace(prefix, _) => twice(&format!("xmlns:{prefix}")),
        Error::NonXmlChar('\0', _) if text[at..].bytes().all(|byte| byte == 0) => {
            "only zero bytes follow, so the file seems cut off or damaged: get it again".to_owned()
        }
        Error::NonXmlChar(character, _) => {
            format!("XML does not allow {}: remove it", found(&character.to_string()))
        }
        Error::NamespacesLimitReached => return too_many("65,535 different namespaces"),
        Error::AttributesLimitReached => return too_many("65,535 attributes on one element"),
        Error::NodesLimitReached => return too_many("four thousand million nodes"),
        _ => match closer() {
            Some(error) => return error,
            None => format!("the document is not well-formed XML: {}", shown(&error.to_string())),
        },
    };
    let lead = match origin {
        Origin::Entity => "in the text of this entity, ",
        Origin::Default => "in an attribute that the DTD gives this element, ",
        Origin::Written | Origin::Normalised => "",
    };
    ParseError::malformed(offset, format!("{lead}{message}"))
}

fn twice(attribute: &str) -> String {
    format!("this element has the attribute `{}` twice: remove one", shown(attribute))
}

fn too_many(what: &str) -> ParseError {
    ParseError::limit(0, &format!("split this document: it has more than {what}"), None)
}

/// roxmltree counts only line feeds as line ends.
fn offset(text: &str, position: TextPos) -> usize {
    let before = |count: u32| count.saturating_sub(1) as usize;
    let line: usize = text.split_inclusive('\n').take(before(position.row)).map(str::len).sum();
    line + text[line..].chars().take(before(position.col)).map(char::len_utf8).sum::<usize>()
}

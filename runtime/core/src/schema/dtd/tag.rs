//! What a DTD is concerned with and the tree does not keep, read again from the well-formed text.

use crate::base::characters::is_space;
use crate::document::{Node, NodeKind};

/// An element's start tag, as roxmltree was given it.
pub struct StartTag<'a> {
    element: Node<'a>,
    text: &'a str,
}

impl<'a> StartTag<'a> {
    pub fn of(element: Node<'a>) -> Self {
        let xml = element.xml();
        Self { element, text: first_tag(&xml.document().input_text()[xml.range().start..]) }
    }

    /// The names and values of the attributes that declare namespaces.
    pub fn namespace_declarations(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let mut rest = if self.text.contains("xmlns") { self.text } else { "" };
        let names = std::iter::from_fn(move || {
            let (before, after) = rest.split_once('=')?;
            let (quote, value) = after.trim_start_matches(is_space).split_at_checked(1)?;
            rest = value.split_once(quote)?.1;
            before.trim_end_matches(is_space).rsplit(is_space).next()
        });
        let xml = self.element.xml();
        names.filter_map(move |name| {
            let uri = match name.strip_prefix("xmlns")? {
                "" => xml.default_namespace(),
                ":xml" => Some(roxmltree::NS_XML_URI),
                rest => xml.lookup_namespace_uri(Some(rest.strip_prefix(':')?)),
            };
            Some((name, uri.unwrap_or_default()))
        })
    }

    /// Whether anything at all stands between the tags, even a reference to an empty entity.
    pub fn encloses_anything(&self) -> bool {
        let encloses = |text: &str| {
            let tag = first_tag(text);
            tag.starts_with('<') && !tag.ends_with("/>") && !text[tag.len()..].starts_with("</")
        };
        let xml = self.element.xml();
        let source = self.element.tree().source().get(self.element.offset()..).unwrap_or_default();
        encloses(&xml.document().input_text()[xml.range()])
            || source.starts_with('<') && encloses(source)
    }

    /// In an element whose only text is white space, whether some is written as a CDATA section or
    /// a character reference, which XML counts as text.
    pub fn encloses_escaped_space(&self) -> bool {
        let (xml, mut from) =
            (self.element.xml(), self.element.xml().range().start + self.text.len());
        let others = self.element.children().filter(|child| child.kind() != NodeKind::Text);
        let end = xml.range().end;
        others.map(|child| child.xml().range()).chain(std::iter::once(end..end)).any(|next| {
            let gap = xml.document().input_text().get(from..next.start).unwrap_or_default();
            from = next.end;
            // The reader writes the carriage returns of an entity as references.
            let is_plain = |piece: &str| !piece.contains(['&', '[']);
            !is_plain(gap) && !gap.split("&#13;").all(is_plain)
        })
    }
}

/// The tag that `text` starts with.
fn first_tag(text: &str) -> &str {
    let mut quote = None;
    let end = text.bytes().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.map_or(text, |end| &text[..=end])
}

//! Writes XML, and notes where in the compact file each element and attribute comes from.

use std::ops::Range;

use checkxml_runtime_core::base::escape::markup;

use super::escapes::Unescaped;

pub struct Xml {
    pub text: String,
    pub origins: Origins,
}

/// For each element and attribute in order: its offset in the XML, and its place in the source.
#[derive(Clone, Default)]
pub struct Origins(Vec<(usize, Range<usize>)>);

impl Origins {
    /// The place in the compact file that the XML at `offset` was written for.
    pub fn of(&self, offset: usize) -> Range<usize> {
        let before = &self.0[..self.0.partition_point(|mark| mark.0 <= offset)];
        before.last().map_or(0..0, |mark| mark.1.clone())
    }
}

pub struct Output {
    text: String,
    origins: Origins,
    open: Vec<String>,
    /// Whether the last start tag can still take attributes.
    is_in_tag: bool,
    /// The attributes that the root element gets.
    namespaces: Vec<(String, String)>,
}

impl Output {
    pub fn new(namespaces: Vec<(String, String)>) -> Self {
        let (text, origins, open) = Default::default();
        Self { text, origins, open, is_in_tag: false, namespaces }
    }

    pub fn open(&mut self, name: &str, origin: Range<usize>) -> &mut Self {
        self.text("").mark(origin).text.extend(["<", name]);
        self.open.push(name.to_owned());
        self.is_in_tag = true;
        for (name, uri) in std::mem::take(&mut self.namespaces) {
            self.attribute(&name, Some(&uri));
        }
        self
    }

    /// What is written next comes from `origin`.
    pub fn mark(&mut self, origin: Range<usize>) -> &mut Self {
        self.origins.0.push((self.text.len(), origin));
        self
    }

    /// It is left out if it has no value.
    pub fn attribute(&mut self, name: &str, value: Option<&str>) -> &mut Self {
        if let Some(value) = value {
            self.text.extend([" ", name, "=\"", &escaped(value), "\""]);
        }
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        if std::mem::take(&mut self.is_in_tag) {
            self.text.push('>');
        }
        self.text += &escaped(text);
        self
    }

    pub fn close(&mut self) {
        if let Some(name) = self.open.pop() {
            self.text("").text.extend(["</", &name, ">"]);
        }
    }

    pub fn finish(mut self, source: &Unescaped) -> Xml {
        for (_, origin) in &mut self.origins.0 {
            *origin = source.source_offset(origin.start)..source.source_offset(origin.end);
        }
        Xml { text: self.text, origins: self.origins }
    }
}

/// An XML parser would change white space that is not escaped.
fn escaped(text: &str) -> String {
    markup(text).replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;")
}

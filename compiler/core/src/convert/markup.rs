//! Builds an XML document as a tree of tags, and prints it indented.

use std::fmt::Write;

use checkxml_runtime_core::base::escape::markup;

#[derive(Clone, PartialEq, Eq)]
pub struct Tag {
    name: &'static str,
    /// Already escaped, each after a space.
    attributes: String,
    text: String,
    children: Vec<Tag>,
}

impl Tag {
    pub fn new(name: &'static str) -> Self {
        Self { name, attributes: String::new(), text: String::new(), children: Vec::new() }
    }

    pub fn with(mut self, name: &str, value: &str) -> Self {
        let _ = write!(self.attributes, " {name}=\"{}\"", markup(value));
        self
    }

    pub fn maybe(self, name: &str, value: Option<&str>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// For a tag without children.
    pub fn text(self, text: &str) -> Self {
        Self { text: text.split('\n').map(markup).collect::<Vec<_>>().join("\n"), ..self }
    }

    pub fn child(self, child: Self) -> Self {
        self.children([child])
    }

    pub fn children(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn document(&self) -> String {
        let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        self.print(&mut out, 0);
        out
    }

    fn print(&self, out: &mut String, depth: usize) {
        let (Self { name, attributes, text, children }, indent) = (self, "  ".repeat(depth));
        let _ = write!(out, "{indent}<{name}{attributes}");
        let _ = if !children.is_empty() {
            out.push_str(">\n");
            children.iter().for_each(|child| child.print(out, depth + 1));
            writeln!(out, "{indent}</{name}>")
        } else if text.is_empty() {
            writeln!(out, "/>")
        } else {
            writeln!(out, ">{text}</{name}>")
        };
    }
}

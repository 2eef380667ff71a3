//! The prefixes with which written rules name the namespaces of the documents.

use std::collections::{HashMap, HashSet};

use checkxml_runtime_core::ids::Name;
use roxmltree::NS_XML_URI;

use crate::syntax::is_keyword;

#[derive(Default)]
pub struct Prefixes<'s> {
    /// The namespace of element names that get no prefix.
    default: &'s str,
    /// By namespace.
    prefixes: HashMap<&'s str, String>,
    taken: HashSet<String>,
    pub declarations: Vec<String>,
}

impl<'s> Prefixes<'s> {
    /// Every namespace of `elements` is declared, used or not, since rules take a familiar name in
    /// a namespace that they never mention as a sign of the wrong document.
    pub fn new(elements: &[&'s Name], attributes: impl Iterator<Item = &'s Name>) -> Self {
        let mut this = Self::default();
        let unprefixed = elements.iter().find(|it| it.written == it.local);
        if let Some(name) =
            unprefixed.filter(|_| elements.iter().all(|it| !it.namespace.is_empty()))
        {
            this.default = &name.namespace;
            this.declarations.push(format!("NAMESPACE {}", quoted(this.default)));
        }
        let has = |none: bool| elements.iter().any(|it| it.namespace.is_empty() == none);
        if has(true) && has(false) {
            this.declarations.push("NAMESPACE \"\"".to_owned());
        }
        let default = this.default;
        let elements = elements.iter().copied().filter(|it| it.namespace != default);
        elements.chain(attributes).for_each(|name| this.declare(name));
        this
    }

    pub fn element(&self, name: &Name) -> String {
        if name.namespace == self.default { name.local.clone() } else { self.attribute(name) }
    }

    pub fn attribute(&self, name: &Name) -> String {
        match self.prefixes.get(name.namespace.as_str()) {
            Some(prefix) => format!("{prefix}:{}", name.local),
            None if name.namespace == NS_XML_URI => format!("xml:{}", name.local),
            None => name.local.clone(),
        }
    }

    fn declare(&mut self, name: &'s Name) {
        let namespace = name.namespace.as_str();
        if ["", NS_XML_URI].contains(&namespace) || self.prefixes.contains_key(namespace) {
            return;
        }
        let own = name.written.split_once(':').map(|(prefix, _)| prefix).filter(|prefix| {
            prefix.starts_with(|it: char| it.is_ascii_alphabetic())
                && prefix.chars().all(|it| it.is_ascii_alphanumeric())
                && !is_keyword(&prefix.to_uppercase())
        });
        let numbered = (self.prefixes.len() + 1..).map(|number| format!("ns{number}"));
        let mut choices = own.map(str::to_owned).into_iter().chain(numbered);
        let prefix = choices.find(|it| self.taken.insert(it.clone())).unwrap_or_default();
        self.declarations.push(format!("NAMESPACE {prefix} = {}", quoted(namespace)));
        self.prefixes.insert(namespace, prefix);
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

//! From a name as a file writes it to its namespace, and back.

use std::collections::BTreeMap;

use crate::analysis::Module;
use crate::structure::{Declaration, DeclarationKind};
use crate::syntax::tree::Item;

/// The namespace of each prefix. The empty prefix is that of elements that are written with none.
pub struct Prefixes<'m>(BTreeMap<&'m str, &'m str>);

impl<'m> Prefixes<'m> {
    pub fn of(module: &'m Module) -> Self {
        let mut prefixes = BTreeMap::from([("", ""), ("xml", roxmltree::NS_XML_URI)]);
        for item in &module.items {
            if let Item::Namespace { prefix, uri } = item {
                prefixes.insert(prefix.as_ref().map_or("", |it| &it.text), &uri.text);
            }
        }
        Self(prefixes)
    }

    pub fn namespace(&self, prefix: &str) -> Option<&'m str> {
        self.0.get(prefix).copied()
    }

    pub fn has_default(&self) -> bool {
        self.namespace("") != Some("")
    }

    /// The step that finds it, such as `cbc:ID` or `@lat`, if the file has a prefix for that.
    pub fn written(&self, declaration: &Declaration) -> Option<String> {
        let is_attribute = declaration.kind == DeclarationKind::Attribute;
        let prefix = match declaration.namespace.as_deref() {
            None => "",
            Some("") if is_attribute => "",
            Some(uri) => {
                let mut usable = self.0.iter().filter(|it| !(is_attribute && it.0.is_empty()));
                usable.find(|it| *it.1 == uri)?.0
            }
        };
        let colon = if prefix.is_empty() { "" } else { ":" };
        Some(format!("{}{prefix}{colon}{}", mark(declaration), declaration.local))
    }

    /// Likewise, or else its bare name.
    pub fn shown(&self, declaration: &Declaration) -> String {
        let bare = || format!("{}{}", mark(declaration), declaration.local);
        self.written(declaration).unwrap_or_else(bare)
    }
}

fn mark(declaration: &Declaration) -> &'static str {
    if declaration.kind == DeclarationKind::Attribute { "@" } else { "" }
}

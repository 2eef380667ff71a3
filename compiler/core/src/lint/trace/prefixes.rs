//! How a rule file would write a name of the schema.

use crate::hir::Module;
use crate::structure::{Declaration, DeclarationKind};

#[derive(Clone, Copy)]
pub struct Prefixes<'m>(&'m Module);

impl<'m> Prefixes<'m> {
    pub fn of(module: &'m Module) -> Self {
        Self(module)
    }

    /// Whether elements that are written with no prefix are in a namespace.
    pub fn has_default(self) -> bool {
        self.0.prefixes().any(|(prefix, uri)| prefix.is_empty() && !uri.is_empty())
    }

    /// The step that finds it, such as `cbc:ID` or `@lat`, if the file has a prefix for that.
    pub fn written(self, declaration: &Declaration) -> Option<String> {
        let is_attribute = declaration.kind == DeclarationKind::Attribute;
        let prefix = match declaration.namespace.as_deref() {
            None => "",
            Some("") if is_attribute || !self.has_default() => "",
            Some(roxmltree::NS_XML_URI) => "xml",
            Some(uri) => {
                let usable = self.0.prefixes().filter(|it| !(is_attribute && it.0.is_empty()));
                usable.filter(|it| it.1 == uri).min()?.0
            }
        };
        let colon = if prefix.is_empty() { "" } else { ":" };
        Some(format!("{}{prefix}{colon}{}", mark(declaration), declaration.local))
    }

    /// Likewise, or else its bare name.
    pub fn shown(self, declaration: &Declaration) -> String {
        let bare = || format!("{}{}", mark(declaration), declaration.local);
        self.written(declaration).unwrap_or_else(bare)
    }
}

fn mark(declaration: &Declaration) -> &'static str {
    if declaration.kind == DeclarationKind::Attribute { "@" } else { "" }
}

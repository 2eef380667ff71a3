//! The namespaces of the names in a path.

use std::sync::Arc;

use checkxml_runtime_core::document::NodeKind;

use super::PathAnalyser;
use crate::analysis::Error;
use crate::catalogue::{PREFIXES, usual_namespace};
use crate::diagnostic::nearest;
use crate::hir::{NameTest, NodeTest};
use crate::source::Span;
use crate::syntax::xpath::Test;

pub const FUNCTIONS: &str = PREFIXES[0].1;
pub const TYPES: &str = PREFIXES[1].1;

impl PathAnalyser<'_, '_, '_> {
    /// `kind` is that of the nodes which a name would be of.
    pub(super) fn node_test(&mut self, test: &Test, kind: NodeKind, span: Span) -> NodeTest {
        let (namespace, local, prefix) = match test {
            Test::AnyNode => return NodeTest::AnyNode,
            Test::Kind(kind) => return NodeTest::Kind(*kind),
            Test::Instruction(target) => return NodeTest::Instruction(target.clone()),
            Test::Named(kind, inner) => {
                let name = match self.node_test(inner, *kind, span) {
                    NodeTest::Name(name) | NodeTest::Named(_, name) => name,
                    _ => NameTest::default(),
                };
                return NodeTest::Named(*kind, name);
            }
            Test::Name { prefix: None, local: None } => (None, None, None),
            Test::Name { prefix, local } => {
                (Some(self.namespace(prefix.as_deref(), kind, span)), local.clone(), prefix.clone())
            }
            Test::Local(local) => (None, Some(local.clone()), None),
            Test::Expanded { uri, local } => (Some(uri.as_str().into()), local.clone(), None),
        };
        NodeTest::Name(NameTest { namespace, local, prefix })
    }

    /// Of the name of a node of this kind. Only elements have a default namespace.
    fn namespace(&mut self, prefix: Option<&str>, kind: NodeKind, span: Span) -> Arc<str> {
        match (prefix, self.prefixes.get(prefix.unwrap_or_default())) {
            (Some("xml"), _) => return roxmltree::NS_XML_URI.into(),
            (_, Some(uri)) if prefix.is_some() || kind == NodeKind::Element => return uri.clone(),
            // `analyze-string` and `json-to-xml` give elements in this namespace.
            (Some("fn"), _) => return FUNCTIONS.into(),
            (Some(prefix), _) => {
                let known = self.prefixes.keys().map(String::as_str).filter(|it| !it.is_empty());
                let (meant, is_query) = (nearest(prefix, known), self.analyser.is_query);
                self.analyser.report(span, Error::UnknownPrefix { prefix, meant, is_query });
            }
            (None, _) => {}
        }
        Arc::default()
    }

    /// The namespace and the local part of a function's or a type's name. `None` if its prefix is
    /// unknown.
    pub(super) fn expanded<'n>(&self, name: &'n str) -> Option<(Option<Arc<str>>, &'n str)> {
        if let Some((uri, local)) = name.strip_prefix("Q{").and_then(|it| it.split_once('}')) {
            return Some((Some(uri.trim().into()), local));
        }
        let Some((prefix, local)) = name.split_once(':') else { return Some((None, name)) };
        let uri = self
            .prefixes
            .get(prefix)
            .cloned()
            .or_else(|| usual_namespace(prefix).map(Arc::from))?;
        Some((Some(uri), local))
    }

    /// The name that the catalogue would have for this function, if it knows its namespace.
    pub(super) fn catalogued(&self, name: &str) -> Option<String> {
        let (uri, local) = self.expanded(name)?;
        match uri.as_deref() {
            None | Some(FUNCTIONS) => Some(local.to_owned()),
            Some(TYPES) => None,
            Some(uri) => {
                PREFIXES.iter().find(|it| it.1 == uri).map(|it| format!("{}:{local}", it.0))
            }
        }
    }

    /// The local part of `name`, if it is in the namespace `uri`.
    pub(super) fn local_in<'n>(&self, uri: &str, name: &'n str) -> Option<&'n str> {
        self.expanded(name).filter(|(own, _)| own.as_deref() == Some(uri)).map(|(_, local)| local)
    }
}

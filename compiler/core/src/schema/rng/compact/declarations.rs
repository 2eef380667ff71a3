//! The prefixes that a file declares, for namespaces and for datatype libraries.

use std::collections::BTreeMap;

use checkxml_runtime_core::base::characters::is_name;
use roxmltree::NS_XML_URI;

use super::error::{Cause, Parsed};
use super::{Pair, Rule, child, literal_in, unquoted};
use crate::schema::rng::datatypes::XSD;
use crate::schema::rng::names::XMLNS;

/// `None` is `inherit`: the namespace that the file which refers to this one gives it.
type Namespace = Option<String>;

#[derive(Default)]
pub struct Declarations {
    default: Option<Namespace>,
    namespaces: BTreeMap<String, Namespace>,
    libraries: BTreeMap<String, String>,
}

impl Declarations {
    pub fn add(&mut self, declaration: Pair<'_>) -> Parsed<()> {
        let (rule, uri) = (declaration.as_rule(), literal_in(&declaration)?);
        if rule == Rule::default_namespace && self.default.replace(uri.clone()).is_some() {
            return Err(Cause::DeclaredTwice("the default namespace".into()).at(&declaration));
        }
        let Some(name) = child(&declaration, Rule::name) else { return Ok(()) };
        let (prefix, text) = (checked_name(&name)?, uri.clone().unwrap_or_default());
        let (is_reserved, is_repeated) = match rule {
            Rule::datatypes => (
                prefix == "xsd" && text != XSD,
                self.libraries.insert(prefix.into(), text).is_some(),
            ),
            _ => (
                prefix == "xmlns" || (prefix == "xml") != (text == NS_XML_URI),
                self.namespaces.insert(prefix.into(), uri).is_some(),
            ),
        };
        match (is_reserved, is_repeated) {
            (true, _) => Err(Cause::ReservedPrefix(prefix.into()).at(&name)),
            (_, true) => Err(Cause::DeclaredTwice(format!("the prefix `{prefix}`")).at(&name)),
            _ => Ok(()),
        }
    }

    /// The attributes that declare in XML those prefixes that XML can declare.
    pub fn prefixes(&self) -> Vec<(String, String)> {
        let declared =
            self.namespaces.iter().filter_map(|(prefix, uri)| Some((prefix, uri.as_ref()?)));
        let allowed =
            declared.filter(|(_, uri)| !["", NS_XML_URI].contains(&uri.as_str()) && !is_xmlns(uri));
        allowed.map(|(prefix, uri)| (format!("xmlns:{prefix}"), uri.clone())).collect()
    }

    /// `None` if it is inherited.
    pub fn default_namespace(&self) -> Option<&str> {
        self.default.as_ref()?.as_deref()
    }

    /// `None` if it is inherited. `place` is where the prefix is used.
    pub fn namespace(&self, prefix: &str, place: &Pair<'_>) -> Parsed<Option<&str>> {
        match self.namespaces.get(prefix) {
            Some(namespace) => Ok(namespace.as_deref()),
            None if prefix == "xml" => Ok(Some(NS_XML_URI)),
            None => {
                Err(Cause::Undeclared { prefix: prefix.into(), keyword: "namespace" }.at(place))
            }
        }
    }

    pub fn library(&self, prefix: &str, place: &Pair<'_>) -> Parsed<&str> {
        match self.libraries.get(prefix) {
            Some(library) => Ok(library),
            None if prefix == "xsd" => Ok(XSD),
            None => {
                Err(Cause::Undeclared { prefix: prefix.into(), keyword: "datatypes" }.at(place))
            }
        }
    }
}

pub fn is_xmlns(namespace: &str) -> bool {
    namespace.trim_end_matches('/') == XMLNS
}

/// The grammar takes any character beyond ASCII for a letter.
pub fn checked_name<'t>(name: &Pair<'t>) -> Parsed<&'t str> {
    let text = unquoted(name);
    if text.split(':').all(is_name) { Ok(text) } else { Err(Cause::NotAName(text.into()).at(name)) }
}

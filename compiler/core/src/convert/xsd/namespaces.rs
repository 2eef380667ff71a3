//! Finds the namespace of each name. A DTD knows only prefixes, so the evidence is the default
//! values of its `xmlns` attributes.

use std::collections::{BTreeMap, HashMap, VecDeque};

use checkxml_runtime_core::base::characters::is_name;
use checkxml_runtime_core::dtd::Dtd;

use super::Error;

pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub const INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// Prefixes that mean the same everywhere, for a DTD that does not say.
const CUSTOMARY: [(&str, &str); 3] =
    [("xml", XML), ("xsi", INSTANCE), ("xlink", "http://www.w3.org/1999/xlink")];

/// A name as XSD sees it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Expanded<'d> {
    /// Empty for no namespace, and `None` if nothing says which it is.
    pub namespace: Option<&'d str>,
    pub local: &'d str,
}

pub struct Namespaces<'d> {
    dtd: &'d Dtd,
    /// From the command line. The empty prefix is that of unprefixed elements.
    given: HashMap<&'d str, &'d str>,
    /// For each element, the bindings in force on the shortest way to it from the root.
    scopes: HashMap<&'d str, Scope<'d>>,
    /// Each prefix's first binding anywhere.
    anywhere: Scope<'d>,
}

type Scope<'d> = BTreeMap<&'d str, &'d str>;

impl<'d> Namespaces<'d> {
    pub fn new(dtd: &'d Dtd, root: &'d str, given: &'d [(String, String)]) -> Self {
        let (mut scopes, mut anywhere) = (HashMap::<_, Scope<'d>>::new(), Scope::new());
        for start in std::iter::once(root).chain(dtd.elements().map(|it| it.name.as_str())) {
            // What the root cannot reach is taken to be of the root's vocabulary.
            let outer = scopes.get(root).cloned().unwrap_or_default();
            let mut waiting = VecDeque::from([(start, outer)]);
            while let Some((element, mut scope)) = waiting.pop_front() {
                if scopes.contains_key(element) {
                    continue;
                }
                for (prefix, uri) in bindings(dtd, element) {
                    scope.insert(prefix, uri);
                    anywhere.entry(prefix).or_insert(uri);
                }
                let unseen =
                    children(dtd, element).into_iter().filter(|it| !scopes.contains_key(it));
                waiting.extend(unseen.map(|child| (child, scope.clone())));
                scopes.insert(element, scope);
            }
        }
        CUSTOMARY.into_iter().for_each(|(prefix, uri)| _ = anywhere.entry(prefix).or_insert(uri));
        let given = given.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str())).collect();
        Self { dtd, given, scopes, anywhere }
    }

    pub fn element(&self, name: &'d str) -> Result<Expanded<'d>, Error> {
        let (prefix, local) = split(name)?;
        Ok(Expanded { namespace: self.bound(name, prefix), local })
    }

    pub fn attribute(&self, element: &str, name: &'d str) -> Result<Expanded<'d>, Error> {
        let (prefix, local) = split(name)?;
        let namespace = if prefix.is_empty() { Some("") } else { self.bound(element, prefix) };
        Ok(Expanded { namespace, local })
    }

    /// A prefix that stands for `uri` in the DTD.
    pub fn prefix(&self, uri: &str) -> Option<&'d str> {
        let bindings = self.given.iter().chain(&self.anywhere);
        let prefixes = bindings.filter(|(_, it)| **it == uri).map(|(prefix, _)| *prefix);
        prefixes.filter(|prefix| is_name(prefix) && !prefix.contains(':')).min()
    }

    /// The elements that inherit one namespace from one parent, and another from another.
    pub fn ambiguous(&self) -> Vec<&'d str> {
        let mut found = Vec::new();
        for parent in self.dtd.elements().map(|it| it.name.as_str()) {
            found.extend(children(self.dtd, parent).into_iter().filter(|child| {
                let prefix = child.split_once(':').map_or("", |(prefix, _)| prefix);
                self.bound(parent, prefix) != self.bound(child, prefix)
                    && !bindings(self.dtd, child).any(|(own, _)| own == prefix)
            }));
        }
        found
    }

    fn bound(&self, element: &str, prefix: &str) -> Option<&'d str> {
        let in_scope = self.scopes.get(element).and_then(|scope| scope.get(prefix));
        match (prefix, self.given.get(prefix).or(in_scope).copied()) {
            ("xml", _) => Some(XML),
            ("", uri) => uri.or(Some("")),
            (_, uri) => uri.or(self.anywhere.get(prefix).copied()).filter(|it| !it.is_empty()),
        }
    }
}

/// The prefix that the attribute `name` binds, if it is a namespace declaration.
pub fn declared_prefix(name: &str) -> Option<&str> {
    if name == "xmlns" { Some("") } else { name.strip_prefix("xmlns:") }
}

/// The names in the model of `element`.
pub fn children<'d>(dtd: &'d Dtd, element: &str) -> Vec<&'d str> {
    dtd.element(element).map(|(element, _)| element.content.names()).unwrap_or_default()
}

fn bindings<'d>(dtd: &'d Dtd, element: &str) -> impl Iterator<Item = (&'d str, &'d str)> + use<'d> {
    dtd.attributes(element)
        .filter_map(|(it, _)| Some((declared_prefix(&it.name)?, it.default.value()?)))
}

fn split(name: &str) -> Result<(&str, &str), Error> {
    match name.split_once(':') {
        None => Ok(("", name)),
        Some((prefix, local)) if is_name(prefix) && is_name(local) && !local.contains(':') => {
            Ok((prefix, local))
        }
        Some(_) => Err(Error::MisplacedColon { name: name.to_owned() }),
    }
}

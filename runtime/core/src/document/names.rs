//! The element and attribute names that rules and schemas care about, numbered, so that a
//! document's names are looked up once and then compared as integers.

use foldhash::HashMap;

/// A namespace and a local name, as an index into a [`NameTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u32);

#[derive(Clone, Debug, Default)]
pub struct NameTable {
    namespaces: Vec<String>,
    names: Vec<(usize, String)>,
    by_local: HashMap<Box<str>, Vec<(usize, Name)>>,
}

impl NameTable {
    /// The number of a name, which is added if it is new. The empty namespace stands for none.
    pub fn intern(&mut self, namespace: &str, local: &str) -> Name {
        let namespace = self.namespace_index(namespace).unwrap_or_else(|| {
            self.namespaces.push(namespace.to_owned());
            self.namespaces.len() - 1
        });
        self.find_in(namespace, local).unwrap_or_else(|| {
            let name = Name(self.names.len() as u32);
            self.names.push((namespace, local.to_owned()));
            self.by_local.entry(local.into()).or_default().push((namespace, name));
            name
        })
    }

    pub fn find(&self, namespace: &str, local: &str) -> Option<Name> {
        self.find_in(self.namespace_index(namespace)?, local)
    }

    /// The namespace and local name of `name`.
    #[inline]
    pub fn get(&self, name: Name) -> (&str, &str) {
        let (namespace, local) = &self.names[name.0 as usize];
        (&self.namespaces[*namespace], local)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.names.iter().map(|(namespace, local)| (&*self.namespaces[*namespace], &**local))
    }

    pub(super) fn namespace_index(&self, namespace: &str) -> Option<usize> {
        self.namespaces.iter().position(|known| known == namespace)
    }

    #[inline]
    pub(super) fn find_in(&self, namespace: usize, local: &str) -> Option<Name> {
        let candidates = self.by_local.get(local)?;
        candidates.iter().find(|(known, _)| *known == namespace).map(|(_, name)| *name)
    }
}

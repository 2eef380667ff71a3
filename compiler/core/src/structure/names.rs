//! The names that a path asks for, and those that a wildcard admits.

use checkxml_runtime_core::schema::{rng, xsd};

use super::Declaration;

/// The names that a step asks for. `None` matches any.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NameTest {
    pub namespace: Option<String>,
    pub local: Option<String>,
}

#[derive(Clone)]
pub enum Wildcard {
    /// XSD's, which goes by namespace and says how the node is validated.
    Namespaces(xsd::Wildcard),
    /// RELAX NG's, which can also leave out single names.
    NameClass(rng::NameTest),
}

impl NameTest {
    pub const ANY: Self = Self { namespace: None, local: None };

    pub fn matches(&self, declaration: &Declaration) -> bool {
        let namespaces = self.namespace.as_deref().zip(declaration.namespace.as_deref());
        self.local.as_deref().is_none_or(|it| *it == *declaration.local)
            && namespaces.is_none_or(|(wanted, declared)| wanted == declared)
    }
}

impl Wildcard {
    pub(super) const ANY: Self = Self::NameClass(rng::NameTest::Any(Vec::new()));

    /// Whether it may admit a name that passes `test`.
    pub fn admits(&self, test: &NameTest) -> bool {
        let Some(namespace) = &test.namespace else { return true };
        match self {
            Self::Namespaces(wildcard) => wildcard.admits(namespace),
            Self::NameClass(class) => class.overlaps(&match &test.local {
                Some(local) => rng::NameTest::Exact(namespace.clone(), local.clone()),
                None => rng::NameTest::Within(namespace.clone(), Vec::new()),
            }),
        }
    }
}

//! The names that an element or an attribute may have.

use serde::{Deserialize, Serialize};

use crate::document::{Node, NodeKind};
use crate::schema::wording::{self, joined, namespace};

/// A choice of names is not among these: it is a choice of elements or attributes.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum NameTest {
    /// A namespace and a local name.
    Exact(String, String),
    /// Any name in a namespace, but for some.
    Within(String, Vec<NameTest>),
    /// Any name, but for some.
    Any(Vec<NameTest>),
}

/// A namespace and a local name. `None` stands for one that the schema does not mention.
type Sample<'n> = (Option<&'n str>, Option<&'n str>);

impl NameTest {
    pub fn exact(&self) -> Option<(&str, &str)> {
        match self {
            Self::Exact(namespace, local) => Some((namespace, local)),
            _ => None,
        }
    }

    pub fn matches(&self, node: Node<'_>) -> bool {
        self.admits((Some(node.namespace()), Some(node.local_name())))
    }

    /// Whether some name passes both tests.
    pub fn overlaps(&self, other: &Self) -> bool {
        let mut samples = self.mentioned().into_iter().chain(other.mentioned());
        samples.any(|sample| self.admits(sample) && other.admits(sample))
    }

    /// One name of each kind that the test tells apart.
    pub fn mentioned(&self) -> Vec<Sample<'_>> {
        let (own, except) = match self {
            Self::Exact(namespace, local) => ((Some(&**namespace), Some(&**local)), &[][..]),
            Self::Within(namespace, except) => ((Some(&**namespace), None), &except[..]),
            Self::Any(except) => ((None, None), &except[..]),
        };
        except.iter().flat_map(Self::mentioned).chain([own]).collect()
    }

    fn admits(&self, sample: Sample<'_>) -> bool {
        let spares = |except: &[Self]| !except.iter().any(|it| it.admits(sample));
        match self {
            Self::Exact(namespace, local) => sample == (Some(namespace), Some(local)),
            Self::Within(namespace, except) => sample.0 == Some(namespace) && spares(except),
            Self::Any(except) => spares(except),
        }
    }

    /// In words, for an element or an attribute that would stand within `at`.
    pub(super) fn described(&self, kind: NodeKind, at: Node<'_>) -> String {
        let is_element = kind == NodeKind::Element;
        let noun = if is_element { "element" } else { "attribute" };
        let (words, except) = match self {
            Self::Exact(uri, local) if is_element => {
                return wording::written_element((uri, local), at);
            }
            Self::Exact(uri, local) => return wording::written_attribute((uri, local), at),
            Self::Within(uri, except) => (format!("an {noun} in {}", namespace(uri)), except),
            Self::Any(except) => (format!("any {noun}"), except),
        };
        if except.is_empty() {
            return words;
        }
        format!(
            "{words} (but not {})",
            joined(except.iter().map(|it| it.described(kind, at)), "or")
        )
    }
}

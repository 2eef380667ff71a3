//! The guard against the wrong document. Paths that match nothing would pass every `FORALL` and
//! every `NOT EXISTS`, so each way in which that happens has an `unchecked` finding.

use foldhash::HashMap;

use super::{Expectation, Outline, SiteKind};
use crate::base::content;
use crate::document::{Axis, Name, Node, Test, Tree};

impl Expectation {
    /// Every path that starts at the document names a root element, and this root is none of them.
    pub(crate) fn wrong_root<'a>(&self, tree: &'a Tree<'a>) -> Option<String> {
        let root = tree.root_element();
        if self.roots.is_empty() || root.name().is_some_and(|name| self.roots.contains(&name.0)) {
            return None;
        }
        let expected = || self.roots.iter().map(|name| tree.names().get(Name(*name)));
        if let Some((namespace, _)) = expected().find(|(_, local)| *local == root.local_name()) {
            return Some(format!("nothing was checked: {}", other_namespace(root, namespace)));
        }
        let names: Vec<String> = expected().map(|(_, local)| format!("`{local}`")).collect();
        Some(format!(
            "nothing was checked: the root element is `{}`, but the rules are for {}. \
             Either this is the wrong document, or the first step of a path is mistyped",
            root.local_name(),
            names.join(" or ")
        ))
    }

    /// A path names an element in a namespace that the document does not use, and the document has
    /// that local name in a namespace that the rules do not know.
    pub(crate) fn wrong_namespace<'a>(&self, tree: &'a Tree<'a>) -> Option<String> {
        let is_foreign = |namespace: &str| self.namespaces.iter().all(|known| known != namespace);
        if self.elements.is_empty() || !tree.namespaces().any(is_foreign) {
            return None;
        }
        let absent: Vec<&String> = self
            .namespaces
            .iter()
            .filter(|known| tree.namespaces().all(|used| used != *known))
            .collect();
        let missed: HashMap<&str, &str> = (self.elements.iter().rev())
            .map(|name| tree.names().get(Name(*name)))
            .filter(|(namespace, _)| absent.iter().any(|it| it == namespace))
            .map(|(namespace, local)| (local, namespace))
            .collect();
        if missed.is_empty() {
            return None;
        }
        tree.root().along(Axis::Descendant, Test::AnyName).find_map(|element| {
            let namespace =
                missed.get(element.local_name()).filter(|_| is_foreign(element.namespace()))?;
            Some(format!(
                "part of the document was not checked: {}",
                other_namespace(element, namespace)
            ))
        })
    }

    /// The rules have checks, and none was reached. `empty` marks the loops that matched nothing.
    pub(crate) fn idle(
        &self,
        outline: &Outline,
        reached_a_check: bool,
        empty: &[bool],
    ) -> Option<String> {
        if !self.some_check || reached_a_check {
            return None;
        }
        let mut sites = outline.sites.iter().zip(empty);
        let cause = match sites.find(|(site, empty)| site.kind == SiteKind::Forall && **empty) {
            Some((site, _)) => {
                let file = &outline.files[site.file];
                format!(
                    "`{}` ({file}:{}) matches nothing. Is the path mistyped?",
                    site.text, site.line
                )
            }
            None => "no CHECK was reached.".to_owned(),
        };
        Some(format!(
            "nothing was checked: {cause} If such a document is fine, say so with a check that it \
             reaches, such as `CHECK EXISTS #/*#`"
        ))
    }
}

fn other_namespace(element: Node<'_>, expected: &str) -> String {
    let (local, found) = (element.local_name(), element.namespace());
    let uri = content::marked(found);
    match (found, expected) {
        ("", _) => format!(
            "`{local}` is in no namespace, but the rules look for it in \"{expected}\". \
             Does the document lack xmlns=\"{expected}\"?"
        ),
        (_, "") => format!(
            "`{local}` is in the namespace \"{uri}\", but the rules look for it in none. \
             Add NAMESPACE \"{uri}\" to the rules"
        ),
        _ => format!(
            "`{local}` is in the namespace \"{uri}\", but the rules look for it in \"{expected}\". \
             Is this another version of the format?"
        ),
    }
}

//! Which elements a DTD's content models use, and what follows for its root.

use std::fmt;

use foldhash::HashSet;

use super::{Content, Dtd, Element, Term};

/// Why an element is taken for the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RootReason {
    Doctype,
    Unused,
    First,
}

impl Dtd {
    /// The root where none is asked for. The DOCTYPE may name one that is not declared.
    pub fn default_root(&self) -> Option<(&str, RootReason)> {
        if let Some(doctype) = &self.doctype {
            return Some((&doctype.name, RootReason::Doctype));
        }
        let used: HashSet<&str> =
            self.uses().filter(|(user, name)| user.name != *name).map(|it| it.1).collect();
        let mut unused = self.elements().filter(|element| !used.contains(element.name.as_str()));
        match (unused.next(), unused.next()) {
            (Some(only), None) => Some((&only.name, RootReason::Unused)),
            _ => Some((&self.elements().next()?.name, RootReason::First)),
        }
    }

    /// Each name that a model uses and nothing declares, once, after the first element to use it.
    pub fn undeclared(&self) -> impl Iterator<Item = (&Element, &str)> {
        let mut seen = HashSet::default();
        self.uses().filter(move |(_, name)| self.element(name).is_none() && seen.insert(*name))
    }

    fn uses(&self) -> impl Iterator<Item = (&Element, &str)> {
        self.elements().flat_map(|it| it.content.names().into_iter().map(move |name| (it, name)))
    }
}

impl Content {
    /// The names in the model, in order, as often as they stand there.
    pub fn names(&self) -> Vec<&str> {
        let mut waiting = match self {
            Self::Empty | Self::Any => return Vec::new(),
            Self::Mixed { names, .. } => return names.iter().map(String::as_str).collect(),
            Self::Children(model) => vec![model],
        };
        let mut names = Vec::new();
        while let Some(particle) = waiting.pop() {
            match &particle.term {
                Term::Name(name) => names.push(name.as_str()),
                Term::Sequence(parts) | Term::Choice(parts) => waiting.extend(parts.iter().rev()),
            }
        }
        names
    }
}

/// Words that follow "because".
impl fmt::Display for RootReason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Doctype => "the DOCTYPE names it",
            Self::Unused => "it is the one element that no other uses",
            Self::First => "it is declared first",
        })
    }
}

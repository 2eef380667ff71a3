//! What a run looks out for, so that it can doubt a rule that saw nothing.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Watches {
    pub all: Vec<Watch>,
    /// Each comes after those that it starts from.
    pub probes: Vec<Probe>,
    pub scopes: Vec<Scope>,
}

/// A place in the rules that the documents may cast doubt on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Watch {
    pub subject: Subject,
    /// An index into [`Watches::scopes`].
    pub scope: u32,
    /// An index into the outline's files, and a line. `None` if it draws no doubt, as when a comment
    /// allows that.
    pub place: Option<(usize, usize)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Subject {
    /// A step that asks for a name, with a probe for each set that it can start from.
    Step {
        probes: Vec<u32>,
        prefix: Option<String>,
        /// The name that the next step asks a child to have.
        next: Option<u32>,
    },
    /// Texts that the nodes of a probe are compared with.
    Texts {
        probe: u32,
        texts: Vec<String>,
        /// Whether the nodes' texts are trimmed first.
        trims: bool,
        /// If the one text is really a step, as in `[@cur = RUB]`: the probe of that step.
        step: Option<u32>,
    },
    /// A path of which only the first node is read. The rules report it by the index of this watch.
    FirstOnly { path: String },
    /// A `FORALL` or a `CHECK UNIQUE`, by its site. It may stand for a context of Schematron.
    Loop { site: usize, is_context: bool },
    /// With the sites of the loops around it.
    Rule { rule: usize, loops: Vec<usize> },
    /// The sites of a lenient file, which no other guard keeps from passing the wrong document.
    Contexts { sites: std::ops::Range<usize> },
}

/// A set of nodes as far as names tell: a path without its predicates.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Probe {
    Root,
    /// Nothing is known of the nodes.
    Anywhere,
    Union(Vec<u32>),
    Step {
        from: u32,
        along: Along,
        test: Accepts,
    },
}

/// An axis. Names do not tell the order of nodes, so opposite axes are one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Along {
    Child,
    Attribute,
    Descendant,
    DescendantOrSelf,
    Itself,
    Parent,
    AncestorOrSelf,
    Sibling,
    Everywhere,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Accepts {
    Any,
    /// An index into the outline's names.
    Name(u32),
    /// `*:name`
    Local(String),
}

/// A part of the rules. Its watches count only if it serves a check that the run makes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Scope {
    /// Whether it holds a check outside every `RULE`.
    pub always_checks: bool,
    /// The `RULE` that it is.
    pub rule: Option<usize>,
    /// The blocks around it, and the names and definitions that it uses.
    pub needs: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DoubtKind {
    NoContext,
    NearMiss,
    UnmatchedText,
    FirstOnly,
    NeverReached,
}

impl DoubtKind {
    pub const ALL: [Self; 5] =
        [Self::NoContext, Self::NearMiss, Self::UnmatchedText, Self::FirstOnly, Self::NeverReached];

    /// The name in reports, and in a comment that allows it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::NoContext => "no-context",
            Self::NearMiss => "near-miss",
            Self::UnmatchedText => "unmatched-text",
            Self::FirstOnly => "first-only",
            Self::NeverReached => "never-reached",
        }
    }
}

impl Subject {
    pub fn kind(&self) -> DoubtKind {
        match self {
            Self::Step { .. } | Self::Texts { step: Some(_), .. } => DoubtKind::NearMiss,
            Self::Texts { step: None, .. } => DoubtKind::UnmatchedText,
            Self::FirstOnly { .. } => DoubtKind::FirstOnly,
            Self::Loop { .. } | Self::Rule { .. } => DoubtKind::NeverReached,
            Self::Contexts { .. } => DoubtKind::NoContext,
        }
    }
}

impl Watches {
    /// For each watch, whether it counts in a run of the `active` rules.
    pub fn in_force(&self, active: &[bool]) -> Vec<bool> {
        let runs = |scope: &Scope| scope.always_checks || scope.rule.is_some_and(|it| active[it]);
        let mut is_needed: Vec<bool> = self.scopes.iter().map(runs).collect();
        let mut pending: Vec<usize> = (0..self.scopes.len()).filter(|it| is_needed[*it]).collect();
        while let Some(scope) = pending.pop() {
            for needed in self.scopes[scope].needs.iter().map(|it| *it as usize) {
                if !std::mem::replace(&mut is_needed[needed], true) {
                    pending.push(needed);
                }
            }
        }
        self.all.iter().map(|it| is_needed[it.scope as usize]).collect()
    }
}

//! Removes needless parentheses from content models. What a model accepts never changes.

use super::{Content, Declaration, Dtd, Element, Item, Occurs, Particle, Term};

impl Dtd {
    /// The same declarations in the same order, each model [simplified](Content::simplified).
    pub fn simplified(&self) -> Self {
        self.rewritten(|item| match &item.declaration {
            Declaration::Element(element) => vec![Declaration::Element(element.simplified())],
            other => vec![other.clone()],
        })
    }

    /// With what `rewrite` gives in the place of each item.
    pub(super) fn rewritten(&self, mut rewrite: impl FnMut(&Item) -> Vec<Declaration>) -> Self {
        let mut rewritten = Self::default();
        (rewritten.doctype, rewritten.files) = (self.doctype.clone(), self.files.clone());
        for item in self.items() {
            for declaration in rewrite(item) {
                rewritten.push(Item { declaration, place: item.place });
            }
        }
        rewritten
    }
}

impl Element {
    pub(super) fn simplified(&self) -> Self {
        Self { name: self.name.clone(), content: self.content.simplified() }
    }
}

impl Content {
    /// The model with no group of one particle, but for the pair that XML demands around the
    /// whole, and with no unmarked group directly inside a group of its own kind.
    pub fn simplified(&self) -> Self {
        let Self::Children(model) = self else { return self.clone() };
        Self::Children(match (bare(model), &model.term) {
            // `(a)*` has nothing to spare, and so stays as it was written.
            (_, Term::Sequence(parts)) if is_one_plain_name(parts) => model.clone(),
            (name @ Particle { term: Term::Name(_), .. }, _) => {
                Particle { term: Term::Sequence(vec![name]), occurs: Occurs::Once }
            }
            (group, _) => group,
        })
    }
}

fn is_one_plain_name(parts: &[Particle]) -> bool {
    matches!(parts, [Particle { term: Term::Name(_), occurs: Occurs::Once }])
}

/// The parser bounds the depth of this recursion.
fn bare(particle: &Particle) -> Particle {
    let (parts, is_choice) = match &particle.term {
        Term::Name(_) => return particle.clone(),
        Term::Sequence(parts) => (parts, false),
        Term::Choice(parts) => (parts, true),
    };
    if let [only] = parts.as_slice() {
        let Particle { term, occurs } = bare(only);
        return Particle { term, occurs: combined(occurs, particle.occurs) };
    }
    let mut members = Vec::new();
    for part in parts.iter().map(bare) {
        match (part.term, part.occurs) {
            (Term::Sequence(inner), Occurs::Once) if !is_choice => members.extend(inner),
            (Term::Choice(inner), Occurs::Once) if is_choice => members.extend(inner),
            (term, occurs) => members.push(Particle { term, occurs }),
        }
    }
    let term = if is_choice { Term::Choice(members) } else { Term::Sequence(members) };
    Particle { term, occurs: particle.occurs }
}

/// The one mark that means the same as two in a row.
fn combined(inner: Occurs, outer: Occurs) -> Occurs {
    match (inner.is_optional() || outer.is_optional(), inner.repeats() || outer.repeats()) {
        (false, false) => Occurs::Once,
        (true, false) => Occurs::Optional,
        (false, true) => Occurs::OneOrMore,
        (true, true) => Occurs::ZeroOrMore,
    }
}

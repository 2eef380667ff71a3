//! Content models: what an element holds, in which order and how often.

use super::{DeclarationId, ValueType};

pub struct Particle {
    pub occurs: Occurs,
    pub term: Term,
}

pub enum Term {
    Element(DeclarationId),
    Attribute(DeclarationId),
    /// Text or a typed value, which only RELAX NG puts in a content model.
    Value(ValueType),
    /// An empty sequence matches empty content, and an empty choice matches nothing.
    Group(Order, Vec<Particle>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Sequence,
    Choice,
    /// In any order.
    All,
    /// In any order, and what one particle matches may come between what another does.
    Interleave,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurs {
    pub least: usize,
    /// `None` is no limit.
    pub most: Option<usize>,
}

impl Particle {
    /// The terms that are not groups, in order.
    pub fn leaves(&self) -> impl Iterator<Item = &Term> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            loop {
                match &waiting.pop()?.term {
                    Term::Group(_, members) => waiting.extend(members.iter().rev()),
                    leaf => return Some(leaf),
                }
            }
        })
    }

    pub(super) fn once(term: Term) -> Self {
        Self { occurs: Occurs::ONCE, term }
    }

    pub(super) fn attribute(id: DeclarationId, is_required: bool) -> Self {
        let occurs = if is_required { Occurs::ONCE } else { Occurs::OPTIONAL };
        Self { occurs, term: Term::Attribute(id) }
    }

    /// A group, without the nesting that changes nothing.
    pub(super) fn group(order: Order, particles: impl IntoIterator<Item = Self>) -> Self {
        let mut members = Vec::new();
        for particle in particles {
            match particle {
                Self { occurs: Occurs::ONCE, term: Term::Group(inner, nested) }
                    if inner == order =>
                {
                    members.extend(nested);
                }
                particle => members.push(particle),
            }
        }
        match <[Self; 1]>::try_from(members) {
            Ok([only]) => only,
            Err(members) => Self::once(Term::Group(order, members)),
        }
    }

    /// Two counts become one only where that means the same: twice or not at all is not "at most
    /// twice".
    pub(super) fn repeated(self, times: Occurs) -> Self {
        match (self.occurs, times) {
            (_, Occurs::ONCE)
            | (Occurs::ONCE, _)
            | (Occurs { least: 0 | 1, .. }, Occurs::OPTIONAL | Occurs::ANY | Occurs::SOME) => {
                Self { occurs: self.occurs.times(times), ..self }
            }
            _ => Self { occurs: times, term: Term::Group(Order::Sequence, vec![self]) },
        }
    }
}

impl Occurs {
    pub const NEVER: Self = Self { least: 0, most: Some(0) };
    pub const ONCE: Self = Self { least: 1, most: Some(1) };
    pub const OPTIONAL: Self = Self { least: 0, most: Some(1) };
    pub const ANY: Self = Self { least: 0, most: None };
    pub const SOME: Self = Self { least: 1, most: None };

    pub fn repeats(self) -> bool {
        self.most.is_none_or(|most| most > 1)
    }

    pub fn plus(self, other: Self) -> Self {
        let most = self.most.zip(other.most).and_then(|(a, b)| a.checked_add(b));
        Self { least: self.least.saturating_add(other.least), most }
    }

    pub fn times(self, other: Self) -> Self {
        let most = self.most.zip(other.most).and_then(|(a, b)| a.checked_mul(b));
        Self { least: self.least.saturating_mul(other.least), most }
    }

    pub fn or(self, other: Self) -> Self {
        let most = self.most.zip(other.most).map(|(a, b)| a.max(b));
        Self { least: self.least.min(other.least), most }
    }

    /// As in "occurs at most once".
    pub fn wording(self) -> String {
        let times = |count| if count == 1 { "once".to_owned() } else { format!("{count} times") };
        match (self.least, self.most) {
            (0, None) => "any number of times".to_owned(),
            (0, Some(most)) => format!("at most {}", times(most)),
            (least, None) => format!("at least {}", times(least)),
            (least, Some(most)) if least == most => format!("exactly {}", times(most)),
            (least, Some(most)) => format!("from {least} to {most} times"),
        }
    }
}

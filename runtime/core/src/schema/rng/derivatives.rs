//! What may come next in a pattern, and what is left of it afterwards.
//!
//! A step has two halves: find the leaves that could match, then take those that do. A set of
//! leaves is kept as their choice. Every answer is remembered, so once a document has shown its
//! shapes, a step is a few look-ups.

use foldhash::{HashMap, HashSet};

use super::{Grammar, NameId, Pattern, PatternId, Patterns};
use crate::base::stack::with_stack;
use crate::document::{Name, Node};

pub struct Derivatives<'s, 'a> {
    grammar: &'s Grammar,
    pub patterns: Patterns<'s>,
    answers: HashMap<(PatternId, Question<'a>), PatternId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question<'a> {
    Next(Leaves),
    Child(Key<'a>),
    Attribute(Key<'a>),
    Ended,
    After(Step),
}

/// A name that the schema mentions, or else only its namespace matters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Known(Name),
    Other(&'a str),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Leaves {
    Attributes,
    /// `text`, data and lists.
    Texts,
    Elements,
    /// The elements that may come next or later.
    LaterElements,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    /// One of these leaves comes next.
    Next(PatternId),
    /// One of these leaves comes, wherever it stands. That is how attributes come.
    Anywhere(PatternId),
    /// One of these leaves comes, and what should have come before it is given up.
    Skipping(PatternId),
    /// The start tag ends, and each attribute that did not come turns into this.
    NoMoreAttributes(PatternId),
}

impl<'s, 'a> Derivatives<'s, 'a> {
    pub fn new(grammar: &'s Grammar) -> Self {
        let patterns = Patterns::after(&grammar.patterns);
        Self { grammar, patterns, answers: HashMap::default() }
    }

    /// The leaves of one kind that may come next.
    pub fn next(&mut self, state: PatternId, kind: Leaves) -> PatternId {
        self.remembered(state, Question::Next(kind), |this| {
            let in_order = matches!(kind, Leaves::Texts | Leaves::Elements);
            let leaves = this.leaves(state, in_order, |leaf| match (kind, leaf) {
                (Leaves::Attributes, Pattern::Attribute(..)) => true,
                (Leaves::Texts, Pattern::Text | Pattern::Data(..) | Pattern::List(_)) => true,
                (Leaves::Elements | Leaves::LaterElements, Pattern::Element(id)) => {
                    this.grammar.element(*id).content != PatternId::NOT_ALLOWED
                }
                _ => false,
            });
            this.patterns.choice(leaves)
        })
    }

    /// The attribute leaves that have the name of `node`.
    pub fn attribute(&mut self, state: PatternId, node: Node<'a>) -> PatternId {
        let name = node.tree().names().find(node.namespace(), node.local_name());
        let key = name.map_or_else(|| Key::Other(node.namespace()), Key::Known);
        self.remembered(state, Question::Attribute(key), |this| {
            let leaves = this.leaves(state, false, |leaf| {
                matches!(leaf, Pattern::Attribute(name, _) if this.grammar.name(*name).matches(node))
            });
            this.patterns.choice(leaves)
        })
    }

    /// What the attributes and content of `child` must match if it comes next.
    pub fn enter(&mut self, state: PatternId, child: Node<'a>) -> PatternId {
        let key = child.name().map_or_else(|| Key::Other(child.namespace()), Key::Known);
        self.remembered(state, Question::Child(key), |this| {
            let mut contents = Vec::new();
            for leaf in this.leaves(state, true, |leaf| matches!(leaf, Pattern::Element(_))) {
                if let Pattern::Element(id) = this.patterns[leaf]
                    && this.grammar.name(this.grammar.element(id).name).matches(child)
                {
                    let content = this.grammar.element(id).content;
                    let end = this.patterns.simplified(Pattern::End(id));
                    contents.push(this.patterns.simplified(Pattern::Group(content, end)));
                }
            }
            this.patterns.choice(contents)
        })
    }

    /// The element leaves that have been matched if the end tag comes next.
    pub fn ended(&mut self, state: PatternId) -> PatternId {
        self.remembered(state, Question::Ended, |this| this.owners(state, true))
    }

    /// The element leaves whose content this is the rest of.
    pub fn unfinished(&mut self, state: PatternId) -> PatternId {
        self.owners(state, false)
    }

    fn owners(&mut self, state: PatternId, in_order: bool) -> PatternId {
        let mut owners = Vec::new();
        for leaf in self.leaves(state, in_order, |leaf| matches!(leaf, Pattern::End(_))) {
            if let Pattern::End(id) = self.patterns[leaf] {
                owners.push(self.patterns.simplified(Pattern::Element(id)));
            }
        }
        self.patterns.choice(owners)
    }

    /// What is left of `state` after `step`.
    #[inline]
    pub fn after(&mut self, state: PatternId, step: Step) -> PatternId {
        self.remembered(state, Question::After(step), |this| {
            this.derive(state, step, &mut HashMap::default())
        })
    }

    /// The names of a set of element or attribute leaves, each once, in the schema's order.
    pub fn names(&self, leaves: PatternId) -> Vec<NameId> {
        let mut seen = HashSet::default();
        let leaves = self.patterns.alternatives(leaves);
        let names = leaves.iter().filter_map(|leaf| self.name(*leaf));
        names.filter(|name| seen.insert(*name)).collect()
    }

    pub fn name(&self, leaf: PatternId) -> Option<NameId> {
        self.grammar.name_of(&self.patterns[leaf])
    }

    /// Those of a set of leaves that are `wanted`.
    #[inline]
    pub fn only(
        &mut self,
        leaves: PatternId,
        mut wanted: impl FnMut(&mut Self, PatternId) -> bool,
    ) -> PatternId {
        if let Pattern::Choice(members) = &self.patterns[leaves] {
            let mut members = members.clone();
            members.retain(|leaf| wanted(self, *leaf));
            return self.patterns.choice(members);
        }
        let is_wanted = leaves != PatternId::NOT_ALLOWED && wanted(self, leaves);
        if is_wanted { leaves } else { PatternId::NOT_ALLOWED }
    }

    #[inline]
    fn remembered(
        &mut self,
        state: PatternId,
        question: Question<'a>,
        answer: impl FnOnce(&mut Self) -> PatternId,
    ) -> PatternId {
        self.answers.get(&(state, question)).copied().unwrap_or_else(|| {
            let answer = answer(self);
            self.answers.insert((state, question), answer);
            answer
        })
    }

    /// With `in_order`, only those that nothing has to come before.
    fn leaves(
        &self,
        state: PatternId,
        in_order: bool,
        wanted: impl Fn(&Pattern) -> bool,
    ) -> Vec<PatternId> {
        let (mut leaves, mut pending, mut seen) = (Vec::new(), vec![state], HashSet::default());
        while let Some(id) = pending.pop() {
            match self.patterns[id] {
                _ if !seen.insert(id) => {}
                Pattern::Group(first, _) if in_order && !self.patterns.may_be_empty(first) => {
                    pending.push(first);
                }
                ref leaf if wanted(leaf) => leaves.push(id),
                ref pattern => pending.extend(pattern.parts().iter()),
            }
        }
        leaves
    }

    /// `known` holds the parts already done, since a pattern may have the same part many times.
    fn derive(
        &mut self,
        id: PatternId,
        step: Step,
        known: &mut HashMap<PatternId, PatternId>,
    ) -> PatternId {
        if let Some(known) = known.get(&id) {
            return *known;
        }
        let pattern = self.patterns[id].clone();
        let parts = match (&pattern, step) {
            (Pattern::Group(first, _), Step::Next(_)) if !self.patterns.may_be_empty(*first) => {
                vec![with_stack(|| self.derive(*first, step, known)), PatternId::NOT_ALLOWED]
            }
            _ => with_stack(|| {
                pattern.parts().iter().map(|part| self.derive(*part, step, known)).collect()
            }),
        };
        let derived = match step {
            Step::NoMoreAttributes(absent) => self.without_attributes(id, &parts, absent),
            Step::Next(leaves) | Step::Anywhere(leaves) | Step::Skipping(leaves) => {
                self.taking(id, &parts, leaves, matches!(step, Step::Anywhere(_)))
            }
        };
        known.insert(id, derived);
        derived
    }

    /// The derivative of a pattern, given those of its `parts`.
    fn taking(
        &mut self,
        id: PatternId,
        parts: &[PatternId],
        leaves: PatternId,
        keeps_earlier: bool,
    ) -> PatternId {
        use Pattern::{Choice, Group, Interleave, OneOrMore};
        let patterns = &mut self.patterns;
        let options = match (&patterns[id], parts) {
            (Choice(_), _) => return patterns.choice(parts.iter().copied()),
            (&Group(a, b), &[a_left, b_left]) => {
                [Group(a_left, b), Group(if keeps_earlier { a } else { PatternId::EMPTY }, b_left)]
            }
            (&Interleave(a, b), &[a_left, b_left]) => {
                [Interleave(a_left, b), Interleave(a, b_left)]
            }
            (OneOrMore(_), &[left]) => {
                let again = patterns.choice([id, PatternId::EMPTY]);
                return patterns.simplified(Group(left, again));
            }
            _ if patterns.alternatives(leaves).binary_search(&id).is_err() => {
                return PatternId::NOT_ALLOWED;
            }
            (Pattern::Text, _) => return id,
            _ => return PatternId::EMPTY,
        };
        let options = options.map(|option| patterns.simplified(option));
        patterns.choice(options)
    }

    fn without_attributes(
        &mut self,
        id: PatternId,
        parts: &[PatternId],
        absent: PatternId,
    ) -> PatternId {
        let pattern = match (&self.patterns[id], parts) {
            (Pattern::Attribute(..), _) => return absent,
            (Pattern::Choice(_), _) => return self.patterns.choice(parts.iter().copied()),
            (Pattern::Group(..), &[a, b]) => Pattern::Group(a, b),
            (Pattern::Interleave(..), &[a, b]) => Pattern::Interleave(a, b),
            (Pattern::OneOrMore(_), &[inner]) => Pattern::OneOrMore(inner),
            _ => return id,
        };
        self.patterns.simplified(pattern)
    }
}

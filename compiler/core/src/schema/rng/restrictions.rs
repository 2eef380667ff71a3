//! The restrictions that a simplified schema must keep: section 7 of the specification. Validation
//! relies on them, and a schema that breaks one seldom means what its author thinks.

use std::collections::{BTreeSet, HashMap, HashSet};

use checkxml_runtime_core::schema::rng::{Grammar, NameId, NameTest, Pattern, PatternId};

use super::simplify::Simplified;
use super::{Checked, Error};

pub fn check(schema: &Simplified) -> Vec<Error> {
    let mut errors = Vec::new();
    let grammar = &schema.grammar;
    let mut checker = Checker { schema, grammar, facts: HashMap::new() };
    // Parts have lower numbers than their wholes.
    let reachable = reachable(grammar);
    for id in &reachable {
        // A pattern that is wrong has no facts, so that those around it are not blamed too.
        let facts = checker.facts_of(*id).map_err(|error| errors.push(error)).unwrap_or_default();
        checker.facts.insert(*id, facts);
    }
    for id in reachable {
        if let Pattern::Element(element) = grammar.patterns[id] {
            errors.extend(checker.content(grammar.element(element).content).err());
        }
    }
    let mut roots = grammar.patterns.alternatives(grammar.start).into_owned().into_iter();
    if let Some(root) = roots.find(|it| !matches!(grammar.patterns[*it], Pattern::Element(_))) {
        errors.push(schema.start.error(
            format!("the schema starts with {}", checker.title(root)),
            "a document has one root element: start with an `element`, or a `choice` of them",
        ));
    }
    errors
}

fn reachable(grammar: &Grammar) -> BTreeSet<PatternId> {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![grammar.start]);
    while let Some(id) = pending.pop() {
        match grammar.patterns[id] {
            _ if !reached.insert(id) => {}
            Pattern::Element(element) => pending.push(grammar.element(element).content),
            Pattern::Attribute(_, inner) | Pattern::List(inner) | Pattern::Data(_, inner) => {
                pending.push(inner);
            }
            ref pattern => pending.extend(pattern.parts().iter()),
        }
    }
    reached
}

struct Checker<'s> {
    schema: &'s Simplified,
    grammar: &'s Grammar,
    facts: HashMap<PatternId, Facts>,
}

/// What a pattern is or holds, without looking into its leaves. Each pattern is an example.
#[derive(Clone, Copy, Default)]
struct Facts {
    element: Option<PatternId>,
    attribute: Option<PatternId>,
    text: Option<PatternId>,
    list: Option<PatternId>,
    data: Option<PatternId>,
    interleave: Option<PatternId>,
    /// A group or an interleave that holds an attribute.
    grouped_attribute: Option<PatternId>,
    /// An attribute of any name, outside every repeat.
    lone_wildcard: Option<PatternId>,
    /// A pattern that repeats a value or puts it beside other content, as only a list may.
    crowded_value: Option<PatternId>,
}

impl Facts {
    fn with(self, other: Self) -> Self {
        Self {
            element: self.element.or(other.element),
            attribute: self.attribute.or(other.attribute),
            text: self.text.or(other.text),
            list: self.list.or(other.list),
            data: self.data.or(other.data),
            interleave: self.interleave.or(other.interleave),
            grouped_attribute: self.grouped_attribute.or(other.grouped_attribute),
            lone_wildcard: self.lone_wildcard.or(other.lone_wildcard),
            crowded_value: self.crowded_value.or(other.crowded_value),
        }
    }

    fn has_value(self) -> bool {
        self.data.or(self.list).is_some()
    }

    fn has_content(self) -> bool {
        self.has_value() || self.element.or(self.text).is_some()
    }
}

impl Checker<'_> {
    fn facts_of(&self, id: PatternId) -> Checked<Facts> {
        let (pattern, this) = (&self.grammar.patterns[id], Some(id));
        let parts = pattern.parts();
        let mut facts = parts.iter().fold(Facts::default(), |all, it| all.with(self.facts[it]));
        match *pattern {
            Pattern::Text => facts.text = this,
            Pattern::Element(_) => facts.element = this,
            Pattern::Attribute(name, value) => {
                let Facts { element, attribute, .. } = self.facts[&value];
                self.forbid(id, element.or(attribute))?;
                self.content(value)?;
                facts.attribute = this;
                facts.lone_wildcard = this.filter(|_| self.grammar.name(name).exact().is_none());
            }
            Pattern::List(items) => {
                let Facts { element, attribute, text, list, interleave, .. } = self.facts[&items];
                self.forbid(id, element.or(attribute).or(text).or(list).or(interleave))?;
                facts.list = this;
            }
            Pattern::Data(_, except) => {
                let is_other =
                    |it: &PatternId| !matches!(self.grammar.patterns[*it], Pattern::Data(..));
                self.forbid(
                    id,
                    self.grammar.patterns.alternatives(except).iter().copied().find(is_other),
                )?;
                facts.data = this;
            }
            Pattern::OneOrMore(_) => {
                if facts.grouped_attribute.is_some() {
                    let message = "this repeats an attribute together with something else";
                    return Err(self.error(id, message, "move the attribute out of the repeat"));
                }
                facts.lone_wildcard = None;
                facts.crowded_value = facts.crowded_value.or(this.filter(|_| facts.has_value()));
            }
            Pattern::Group(a, b) | Pattern::Interleave(a, b) => {
                self.pair(id, [a, b], &mut facts)?
            }
            Pattern::Empty | Pattern::NotAllowed | Pattern::Choice(_) | Pattern::End(_) => {}
        }
        Ok(facts)
    }

    /// Checks a group or an interleave, and adds to the `facts` of its `parts`.
    fn pair(&self, id: PatternId, parts: [PatternId; 2], facts: &mut Facts) -> Checked<()> {
        let [a, b] = parts.map(|part| self.facts[&part]);
        if let Some(name) = self.shared_name(parts, |it| it.attribute) {
            let message = format!("this allows {} twice", title("attribute", name));
            return Err(self.error(id, &message, "an element has each attribute once: remove one"));
        }
        if let Pattern::Interleave(..) = self.grammar.patterns[id] {
            facts.interleave = Some(id);
            let element = self.shared_name(parts, |it| it.element).map(|it| title("element", it));
            if let Some(both) = element.or(a.text.and(b.text).map(|_| "text".into())) {
                let message = format!("two parts of this interleave both allow {both}");
                return Err(self.error(id, &message, "leave it in only one of them"));
            }
        }
        facts.grouped_attribute = facts.attribute.and(Some(id));
        if facts.has_value() && a.has_content() && b.has_content() {
            facts.crowded_value = facts.crowded_value.or(Some(id));
        }
        Ok(())
    }

    /// Checks all that an element or an attribute holds.
    fn content(&self, id: PatternId) -> Checked<()> {
        let Facts { crowded_value, lone_wildcard, .. } = self.facts[&id];
        if let Some(crowded) = crowded_value {
            let message = "this repeats a value, or puts it beside other content";
            let help = "a value is all of an element's content: use `list`, `text` or an element";
            return Err(self.error(crowded, message, help));
        }
        lone_wildcard.map_or(Ok(()), |wildcard| {
            let message = "this attribute can have many names, but is not repeated";
            Err(self
                .error(wildcard, message, "put it in `zeroOrMore` or `oneOrMore`")
                .or_compact("put `*` or `+` after it"))
        })
    }

    fn forbid(&self, whole: PatternId, part: Option<PatternId>) -> Checked<()> {
        let Some(part) = part else { return Ok(()) };
        let (message, help) = match self.grammar.patterns[whole] {
            Pattern::Data(..) => ("the `except` of `data`".into(), "use only `data` and `value`"),
            _ => (self.title(whole), "describe its text with `data` or `value`"),
        };
        Err(self.error(whole, &format!("{message} cannot hold {}", self.title(part)), help))
    }

    /// A name that leaves of one `kind` have in both `parts`.
    fn shared_name(
        &self,
        parts: [PatternId; 2],
        kind: fn(&Facts) -> Option<PatternId>,
    ) -> Option<&NameTest> {
        parts.iter().try_for_each(|part| kind(&self.facts[part]).map(drop))?;
        let [left, right] = parts.map(|part| self.names(part, kind));
        let wildcard_overlap = |wild: &BTreeSet<NameId>, other: &BTreeSet<NameId>| {
            let tests = |ids| BTreeSet::iter(ids).map(|id| self.grammar.name(*id));
            let mut wild = tests(wild).filter(|it| it.exact().is_none());
            wild.find_map(|wild| tests(other).find(|it| it.overlaps(wild)))
        };
        let same = left.intersection(&right).next().map(|id| self.grammar.name(*id));
        same.or_else(|| wildcard_overlap(&left, &right)).or_else(|| wildcard_overlap(&right, &left))
    }

    fn names(&self, id: PatternId, kind: fn(&Facts) -> Option<PatternId>) -> BTreeSet<NameId> {
        let (mut names, mut pending, mut seen) = (BTreeSet::new(), vec![id], HashSet::new());
        while let Some(id) = pending.pop() {
            if kind(&self.facts[&id]).is_some() && seen.insert(id) {
                names.extend(self.grammar.name_of(&self.grammar.patterns[id]));
                pending.extend(self.grammar.patterns[id].parts().iter());
            }
        }
        names
    }

    fn title(&self, id: PatternId) -> String {
        let Grammar { patterns, .. } = self.grammar;
        match patterns[id] {
            Pattern::Element(it) => {
                title("element", self.grammar.name(self.grammar.element(it).name))
            }
            Pattern::Attribute(name, _) => title("attribute", self.grammar.name(name)),
            Pattern::Text => "`text`".into(),
            Pattern::Group(..) => "a `group`".into(),
            Pattern::Interleave(..) => "an `interleave`".into(),
            Pattern::OneOrMore(_) => "a repeat".into(),
            Pattern::List(_) => "a `list`".into(),
            Pattern::Data(..) => "a value".into(),
            _ => "something that may be empty".into(),
        }
    }

    fn error(&self, id: PatternId, message: &str, help: &str) -> Error {
        let place = *self.schema.places.get(&id).unwrap_or(&self.schema.start);
        place.error(message, help)
    }
}

fn title(noun: &str, name: &NameTest) -> String {
    match name.exact() {
        Some((_, local)) => format!("the {noun} `{local}`"),
        None => format!("an {noun} of any name"),
    }
}

//! Puts a fault into plain words: what was found, and what was expected.

use super::automaton::{Automaton, Entry, Target};
use super::children::{Complaint, Expected};
use super::simple::{Text, Violation};
use super::subject::Failure;
use super::{
    Bound, Builtin, Element, Literal, NameId, SimpleType, Tables, TypeId, Variety, WhiteSpace,
    Wildcard, Xsd,
};
use crate::base::characters::trim;
use crate::base::content::{self, clipped, marked, quoted};
use crate::base::counted;
use crate::document::Node;
use crate::schema::wording::{self, MOST_LISTED};
pub use crate::schema::wording::{document_namespace, joined, namespace, resembles, subject};
use crate::value::Type as Atomic;

/// A value that is not of its type.
pub fn invalid_value(
    xsd: &Xsd,
    node: Node<'_>,
    type_id: TypeId,
    text: Text<'_>,
    violation: &Violation<'_>,
) -> String {
    let simple = xsd.tables[type_id].as_simple();
    let is_trimmed = simple.is_some_and(|it| match it.variety {
        // A member that keeps spaces may have read the text, and then they may be the fault.
        Variety::Union(_) => matches!(violation, Violation::Union(_)),
        _ => it.white_space == WhiteSpace::Collapse,
    });
    let shown = if is_trimmed { trim(text.text) } else { text.text };
    let verb = if matches!(violation, Violation::Item(..) | Violation::Unusable(_)) {
        ""
    } else {
        "must "
    };
    wording::wrong_value(node, shown, &format!("{verb}{}", demand(xsd, simple, text, violation)))
}

/// Words that follow "must", but for an item of a list or an unusable pattern a whole clause.
fn demand(
    xsd: &Xsd,
    simple: Option<&SimpleType>,
    text: Text<'_>,
    violation: &Violation<'_>,
) -> String {
    let patterns = |written: &[String]| {
        joined(written.iter().map(|it| format!("`{}`", clipped(it, 120))), "or")
    };
    match violation {
        Violation::Form(builtin) => format!("be {}", builtin.description()),
        Violation::Range(bound, limit) => format!("be {} {limit}", relation(*bound, false)),
        Violation::Bound(bound, limit) => {
            let is_moment = matches!(simple.map(|it| &it.variety), Some(Variety::Atomic(builtin))
                if !matches!(builtin.primitive(), Builtin::Decimal | Builtin::Float | Builtin::Double | Builtin::Duration));
            format!("be {} {limit}", relation(*bound, is_moment))
        }
        Violation::Length { found, unit, simple } => {
            let (words, limit) = match (simple.facets.min_length, simple.facets.max_length) {
                (Some(min), Some(max)) if min == max => ("exactly", min),
                (Some(min), _) if *found < min => ("at least", min),
                (_, max) => ("at most", max.unwrap_or_default()),
            };
            let actual = if *found == 0 {
                String::new()
            } else {
                format!(", not {}", marked(&found.to_string()))
            };
            format!("have {words} {}{actual}", counted(limit, unit))
        }
        Violation::TotalDigits(most) => format!("have at most {}", counted(most, "digit")),
        Violation::FractionDigits(0) => "be a whole number".into(),
        Violation::FractionDigits(most) => {
            format!("have at most {} after the point", counted(most, "digit"))
        }
        Violation::Enumeration(values) => {
            let allowed = || values.iter().map(|it| &*it.text);
            let listed = joined(allowed().map(|it| format!("\"{}\"", clipped(it, 80))), "or");
            // A value that is the only one allowed needs no pointing out.
            let meant = wording::did_you_mean(text.text, allowed().filter(|_| values.len() > 1));
            format!("be {listed}{meant}")
        }
        Violation::Pattern(written) => format!("match the pattern {}", patterns(written)),
        Violation::Unusable(written) => {
            format!(
                "the pattern {} reaches the limit on backtracking before it can tell",
                patterns(written)
            )
        }
        Violation::Fixed(value) => format!("be \"{value}\""),
        Violation::Zone(true) => "have a time zone, such as Z or +01:00".into(),
        Violation::Zone(false) => "have no time zone".into(),
        Violation::Unit(true) => format!("be {}", Atomic::YearMonthDuration.description()),
        Violation::Unit(false) => format!("be {}", Atomic::DayTimeDuration.description()),
        Violation::Assertion(failure) => format!("satisfy {}", assertion(&xsd.tables, failure)),
        Violation::Union([]) => "not be there at all".into(),
        Violation::Item(word, item) => {
            let demand = xsd.demand(*item, Text { text: word, ..text }).unwrap_or_default();
            format!("its item {} must {demand}", quoted(word))
        }
        Violation::Union(members) => xsd.demands(members, text).join(", or "),
    }
}

/// Words that follow "satisfy".
pub fn assertion(tables: &Tables, Failure { test, fault }: &Failure) -> String {
    let test = &tables[*test];
    let words = format!("the assertion `{}`", clipped(&test.written, 200));
    match (fault, &test.message) {
        (Some(fault), _) => format!("{words}, which cannot be worked out: {fault}"),
        (None, Some(message)) => format!("{words}: {message}"),
        (None, None) => words,
    }
}

impl Xsd {
    /// Words that follow "must", if `literal` is not of this type.
    pub fn demand_on(&self, id: TypeId, literal: &Literal) -> Option<String> {
        self.demand(id, literal.as_text()).map(|words| content::resolved(&words, false))
    }

    /// Likewise, for a text that is of none of these types. All the listed values come together.
    pub(crate) fn demands(&self, types: &[TypeId], text: Text<'_>) -> Vec<String> {
        let (mut demands, mut values) = (Vec::new(), Vec::new());
        for id in types {
            match self.check(*id, text, None) {
                Err(Violation::Enumeration(listed)) => values.extend_from_slice(listed),
                _ => demands.extend(self.demand(*id, text)),
            }
        }
        if !values.is_empty() {
            demands.push(demand(self, None, text, &Violation::Enumeration(&values)));
        }
        demands.dedup();
        demands
    }

    fn demand(&self, id: TypeId, text: Text<'_>) -> Option<String> {
        Some(match self.check(id, text, None).err()? {
            Violation::Item(word, item) => {
                format!("be a list whose items {}", self.demand(item, Text { text: word, ..text })?)
            }
            violation => demand(self, self.tables[id].as_simple(), text, &violation),
        })
    }
}

fn relation(bound: Bound, is_moment: bool) -> &'static str {
    match (bound, is_moment) {
        (Bound::MinInclusive, false) => "at least",
        (Bound::MinExclusive, false) => "more than",
        (Bound::MaxInclusive, false) => "at most",
        (Bound::MaxExclusive, false) => "less than",
        (Bound::MinInclusive, true) => "no earlier than",
        (Bound::MinExclusive, true) => "later than",
        (Bound::MaxInclusive, true) => "no later than",
        (Bound::MaxExclusive, true) => "earlier than",
    }
}

/// A child that may not come where it does.
pub fn stray(
    tables: &Tables,
    automaton: &Automaton,
    parent: Node<'_>,
    child: Node<'_>,
    complaint: &Complaint,
) -> String {
    let (name, within) = (subject(child), subject(parent));
    let element_name =
        |entry: &Entry| matches!(entry.target, Target::Element(_)).then_some(entry.name);
    let known = || automaton.entries.iter().filter_map(element_name);
    if !known().any(|it| tables.name(it) == (child.namespace(), child.local_name()))
        && let Some(message) = wrong_namespace(tables, child, known())
    {
        return message;
    }
    match complaint {
        Complaint::TooMany(1) => format!("{name} may come only once in {within}"),
        Complaint::TooMany(most) => {
            format!("{name} may come at most {most} times here in {within}")
        }
        Complaint::Unknown => format!("{name} is not allowed in {within}"),
        Complaint::Expected(expected) => wording::unexpected(
            parent,
            child,
            options(tables, automaton, parent, expected),
            expected.end,
        ),
    }
}

/// An element that ends too soon.
pub fn missing(
    tables: &Tables,
    automaton: &Automaton,
    node: Node<'_>,
    expected: &Expected,
) -> String {
    let options = options(tables, automaton, node, expected);
    let word = if automaton.all.is_some() { "and" } else { "or" };
    wording::incomplete(node, &joined(options.into_iter(), word))
}

fn options(
    tables: &Tables,
    automaton: &Automaton,
    parent: Node<'_>,
    expected: &Expected,
) -> Vec<String> {
    let mut seen = foldhash::HashSet::default();
    let options = expected.entries.iter().filter_map(|entry| match entry.target {
        Target::Element(id) => (!tables[id].is_abstract).then(|| name(tables, entry.name, parent)),
        Target::Wildcard(index) => Some(any_element(&automaton.wildcards[index as usize])),
    });
    options.filter(|option| seen.insert(option.clone())).collect()
}

fn any_element(wildcard: &Wildcard) -> String {
    let named = wildcard.namespaces.iter().filter(|it| !it.is_empty() || !wildcard.except);
    let named: Vec<_> = named.map(|it| namespace(it)).collect();
    let element = match (wildcard.except, named.is_empty()) {
        (true, true) if wildcard.namespaces.is_empty() => "any element".into(),
        (true, true) => "an element in a namespace".into(),
        (true, false) => format!("an element from outside {}", named.join(" and ")),
        (false, true) => "an element that the schema gives no way to write".into(),
        (false, false) => format!("an element in {}", named.join(" or ")),
    };
    let spared = wildcard.not_names.iter().map(|it| format!("`{}`", it.1));
    let spared: Vec<_> = spared
        .chain(wildcard.not_defined.then(|| "one that the schema declares".into()))
        .chain(wildcard.not_siblings.then(|| "one that has a place of its own here".into()))
        .collect();
    match spared.is_empty() {
        true => element,
        false => format!("{element} (but not {})", joined(spared.into_iter(), "or")),
    }
}

/// An element that needs a global declaration and has none.
pub fn undeclared(tables: &Tables, node: Node<'_>) -> String {
    let globals = || tables.names.iter().filter_map(|it| it.element).map(|id| &tables[id]);
    wrong_namespace(tables, node, globals().map(|it| it.name)).unwrap_or_else(|| {
        let place = match node.namespace() {
            "" => String::new(),
            uri => format!(" in {}", document_namespace(uri)),
        };
        let mut message = format!("{}{place} is not declared in the schema", subject(node));
        let roots: Vec<_> = globals().filter(|it| !it.is_abstract).map(|it| it.name).collect();
        if node == node.tree().root_element() && (1..=MOST_LISTED).contains(&roots.len()) {
            message += ": expected ";
            message += &joined(roots.iter().map(|it| name(tables, *it, node)), "or");
        }
        message
    })
}

fn wrong_namespace(
    tables: &Tables,
    node: Node<'_>,
    known: impl Iterator<Item = NameId>,
) -> Option<String> {
    wording::wrong_namespace(node, known.map(|it| tables.name(it)))
}

pub fn not_nil(node: Node<'_>, found: &str) -> String {
    format!("{} is marked as nil, so it must be empty, but holds {found}", subject(node))
}

pub fn abstract_element(tables: &Tables, node: Node<'_>, declaration: &Element) -> String {
    let substitutes =
        declaration.substitutes.iter().map(|id| &tables[*id]).filter(|it| !it.is_abstract);
    let names = joined(substitutes.map(|it| name(tables, it.name, node)), "or");
    format!("{} only stands for other elements (it is abstract): expected {names}", subject(node))
}

pub fn abstract_type(tables: &Tables, node: Node<'_>, id: TypeId) -> String {
    let types = concrete_types(tables, node, |other| tables.derives(other, id, Default::default()));
    format!("{} has an abstract type, so its `xsi:type` must name {types}", subject(node))
}

/// Words that follow "but", for an `xsi:type` that may not replace the declared type.
pub fn unfit_type(tables: &Tables, node: Node<'_>, base: TypeId, declaration: &Element) -> String {
    let fits = |id| tables.may_replace(id, base, declaration);
    format!("must name {}", concrete_types(tables, node, fits))
}

fn concrete_types(tables: &Tables, at: Node<'_>, fits: impl Fn(TypeId) -> bool) -> String {
    let is_concrete = |id: TypeId| tables[id].as_complex().is_none_or(|it| !it.is_abstract);
    let mut types =
        tables.global_types.iter().filter(|it| is_concrete(it.1) && fits(it.1)).peekable();
    match types.peek() {
        Some(_) => joined(types.map(|it| name(tables, it.0, at)), "or"),
        None => "a type derived from the element's own, and the schema allows none".into(),
    }
}

/// `meant` is the attribute that it resembles, and `absent` all that the element could still have.
pub fn forbidden_attribute(
    tables: &Tables,
    element: Node<'_>,
    node: Node<'_>,
    meant: Option<NameId>,
    absent: &[NameId],
) -> String {
    wrong_namespace(tables, node, meant.into_iter()).unwrap_or_else(|| {
        let options = if meant.is_some() { meant.as_slice() } else { absent };
        let options = options.iter().map(|it| attribute_name(tables, *it, element));
        wording::unexpected_attribute(element, node, options.collect())
    })
}

fn name(tables: &Tables, id: NameId, at: Node<'_>) -> String {
    wording::written_element(tables.name(id), at)
}

pub fn attribute_name(tables: &Tables, id: NameId, at: Node<'_>) -> String {
    wording::written_attribute(tables.name(id), at)
}

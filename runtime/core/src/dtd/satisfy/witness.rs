//! Writes a small valid document. Nothing here recurses, since the document may be deep.

use foldhash::HashSet;

use super::bounds::Trees;
use super::grammar::{Grammar, Symbol, valid_value};
use super::{OutOfTime, in_time};
use crate::base::escape::markup;
use crate::dtd::{Attribute, AttributeDefault, AttributeType};

/// A DTD of a few lines can demand a document of any size, so a larger one is not written.
pub const MOST_ELEMENTS: usize = 1_000_000;

/// Deeper elements are indented no further.
const MOST_INDENTS: usize = 40;

/// An element of the document, which lists them in order.
#[derive(Clone, Copy)]
struct Placed {
    element: usize,
    depth: usize,
}

pub fn write(trees: &Trees<'_, '_>) -> Result<Option<String>, OutOfTime> {
    let grammar = trees.grammar;
    let mut wanted = 0;
    // Elements that are added for their IDs may bring references of their own.
    while let Some(placed) = tree_with(trees, wanted) {
        in_time(trees.deadline)?;
        let elements = || placed.iter().map(|it| &grammar.elements[it.element]);
        let mut values: Vec<usize> = elements().flat_map(|it| &it.fixed).copied().collect();
        values.sort_unstable();
        values.dedup();
        wanted = values.len().max(elements().any(|it| it.refers).into());
        if elements().filter(|it| it.has_id).count() >= wanted {
            let values = values.into_iter().map(|value| grammar.values[value]).collect();
            return Ok(Some(Writer::new(grammar, values, wanted).document(&placed)));
        }
    }
    Ok(None)
}

/// The smallest tree, grown where it must be to have room for `ids` IDs.
fn tree_with(trees: &Trees<'_, '_>, ids: usize) -> Option<Vec<Placed>> {
    let (grammar, mut placed) = (trees.grammar, Vec::new());
    let mut open = vec![(grammar.root, ids, 0)];
    while let Some((part, ids, depth)) = open.pop() {
        let (smallest, time) = (trees.smallest[part]?, trees.first_rise_to(part, ids)?.time);
        if placed.len().saturating_add(smallest.elements) > MOST_ELEMENTS {
            return None;
        }
        let must_grow = ids > smallest.ids;
        match grammar.parts[part] {
            Symbol::Nothing => {}
            Symbol::Element(content) => {
                placed.push(Placed { element: part, depth });
                open.push((content?, ids.saturating_sub(grammar.own_ids(part)), depth + 1));
            }
            Symbol::Either(a, b) if must_grow => {
                open.push((if trees.most_ids_before(a, time) >= ids { a } else { b }, ids, depth));
            }
            Symbol::Either(..) => open.push((smallest.choice, 0, depth)),
            Symbol::Both(a, b) if must_grow => {
                let free = trees.smallest[b]?.ids;
                let first = trees.most_ids_before(a, time).min(ids.saturating_sub(free));
                open.extend([(b, ids - first, depth), (a, first, depth)]);
            }
            Symbol::Both(a, b) => open.extend([(b, 0, depth), (a, 0, depth)]),
        }
    }
    Some(placed)
}

struct Writer<'g, 'd> {
    grammar: &'g Grammar<'d>,
    /// The values of the document's fixed references, which its first IDs get.
    values: Vec<&'d str>,
    taken: HashSet<&'d str>,
    /// How many IDs are referred to, and how many have been written.
    wanted: usize,
    written: usize,
    text: String,
}

impl<'g, 'd> Writer<'g, 'd> {
    fn new(grammar: &'g Grammar<'d>, values: Vec<&'d str>, wanted: usize) -> Self {
        let taken = values.iter().copied().collect();
        Self { grammar, values, taken, wanted, written: 0, text: String::new() }
    }

    fn document(mut self, placed: &[Placed]) -> String {
        let grammar = self.grammar;
        let prefixes = prefixes(grammar, placed);
        let mut open: Vec<&str> = Vec::new();
        for (index, Placed { element, depth }) in placed.iter().copied().enumerate() {
            let name = grammar.elements[element].name;
            self.start_line(depth, "<", name);
            for (attribute, _) in grammar.dtd.attributes(name) {
                if let Some(value) = self.value(attribute, &prefixes) {
                    let value = markup(&value);
                    self.text += &format!(" {}=\"{value}\"", attribute.name);
                }
            }
            let next = placed.get(index + 1).map_or(0, |next| next.depth);
            self.text += if next > depth { ">\n" } else { "/>\n" };
            open.extend((next > depth).then_some(name));
            while open.len() > next
                && let Some(name) = open.pop()
            {
                self.start_line(open.len(), "</", name);
                self.text += ">\n";
            }
        }
        self.text
    }

    fn start_line(&mut self, depth: usize, bracket: &str, name: &str) {
        self.text.extend(std::iter::repeat_n("  ", depth.min(MOST_INDENTS)));
        self.text.extend([bracket, name]);
    }

    /// `None` for an attribute that is left out. As the document has no DOCTYPE, it spells out the
    /// defaults that matter: references and namespaces.
    fn value(&mut self, attribute: &'d Attribute, prefixes: &HashSet<&str>) -> Option<String> {
        let is_used_prefix =
            attribute.name.strip_prefix("xmlns:").is_some_and(|prefix| prefixes.contains(prefix));
        match (&attribute.kind, &attribute.default) {
            (AttributeType::Id, AttributeDefault::Implied) if self.written >= self.wanted => None,
            (AttributeType::Id, _) => {
                self.written += 1;
                Some(self.id(self.written))
            }
            (_, AttributeDefault::Implied) if !is_used_prefix => None,
            (AttributeType::Idref | AttributeType::Idrefs, AttributeDefault::Fixed(value)) => {
                Some(value.clone())
            }
            (AttributeType::Idref | AttributeType::Idrefs, _) => Some(self.id(1)),
            (_, default) => {
                let value = valid_value(self.grammar.dtd, attribute)?;
                // Two prefixes of one namespace could make two attributes the same.
                if let (Some(prefix), None, AttributeType::Cdata) =
                    (attribute.name.strip_prefix("xmlns:"), default.value(), &attribute.kind)
                {
                    return Some(format!("{value}:{prefix}"));
                }
                let is_root_namespace = attribute.name == "xmlns" && !self.text.contains('\n');
                (default.value() != Some(value) || is_used_prefix || is_root_namespace)
                    .then(|| value.to_owned())
            }
        }
    }

    /// The value of the document's ID with this number, from 1.
    fn id(&self, number: usize) -> String {
        let mut id = match self.values.get(number - 1) {
            Some(value) => return (*value).to_owned(),
            None => format!("id{number}"),
        };
        while self.taken.contains(id.as_str()) {
            id.push('_');
        }
        id
    }
}

/// The prefixes of the names that the document may hold.
fn prefixes<'d>(grammar: &Grammar<'d>, placed: &[Placed]) -> HashSet<&'d str> {
    let elements: HashSet<&str> =
        placed.iter().map(|it| grammar.elements[it.element].name).collect();
    let attributes = elements.iter().flat_map(|element| grammar.dtd.attributes(element));
    let attributes = attributes.filter(|(it, _)| it.default != AttributeDefault::Implied);
    let names = attributes.map(|(it, _)| it.name.as_str()).chain(elements.iter().copied());
    names.filter_map(|name| Some(name.split_once(':')?.0)).collect()
}

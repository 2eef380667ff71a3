//! What the names of an attribute and its element suggest. The words here are those of the trade,
//! not of any one vocabulary, and a hint never makes up for values that contradict it.

use super::mapping::{Form, Name};

/// An attribute of such a name identifies its element.
const IDENTIFYING: [&str; 7] = ["id", "ids", "ident", "uuid", "guid", "identifier", "pk"];
/// An attribute of such a name often does.
const CODING: [&str; 7] = ["key", "code", "uid", "oid", "no", "nr", "number"];
const REFERRING: [&str; 10] =
    ["idrefs", "idref", "refid", "href", "xref", "refs", "ref", "reference", "rid", "fk"];
/// The ends of a link.
const POINTING: [&str; 10] =
    ["from", "to", "source", "target", "parent", "next", "prev", "previous", "for", "link"];

/// From the least likely to be a key to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hint {
    /// `ref`, `sourceRef`
    Reference,
    /// `target`, `parent`
    Pointer,
    None,
    /// `customerId` on anything but a customer, or `id` on a `customerRef`: it may be either.
    Foreign,
    /// `code`, `key`
    Code,
    /// `id`, or `customerId` on a customer
    Key,
}

/// How strongly the names say that one mapping points to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Affinity {
    None,
    /// It sounds like a reference, but not to what.
    Vague,
    /// `dept` and `department`
    Abbreviated,
    /// `customer_id` and `customers`
    Named,
}

pub(super) struct Naming {
    pub hint: Hint,
    /// The element's name as a [`noun`].
    pub element: String,
    /// What the attribute would point to, likewise; perhaps empty.
    pub subject: String,
    /// The attribute's whole name in lower case.
    pub attribute: String,
}

impl Naming {
    pub fn new(element: &Name, attribute: &Name, form: Form) -> Self {
        let (element_words, words) = (words(&element.local), words(&attribute.local));
        let own = noun(&element_words.concat());
        let referred = referent(&element_words);
        let is_own = |stem: &str| stem.is_empty() || stem == own || abbreviates(stem, &own);
        let (hint, subject) = if attribute.is_xml_id() {
            (Hint::Key, String::new())
        } else if let Some(stem) = referent(&words) {
            let subject = referred.unwrap_or_else(|| own.clone());
            (Hint::Reference, if stem.is_empty() { subject } else { stem })
        } else if let Some(stem) = without(&words, &IDENTIFYING) {
            match referred {
                Some(subject) if stem.is_empty() => (Hint::Foreign, subject),
                _ if is_own(&stem) => (Hint::Key, String::new()),
                _ => (Hint::Foreign, stem),
            }
        } else if let Some(stem) = without(&words, &CODING) {
            (Hint::Code, if is_own(&stem) { String::new() } else { stem })
        } else if without_ending(&words, &["id"]).is_some_and(|it| is_own(&it)) {
            (Hint::Key, String::new())
        } else if without_ending(&words, &CODING).is_some_and(|it| is_own(&it)) {
            (Hint::Code, String::new())
        } else {
            let points = referred.is_some() || words.iter().any(|it| POINTING.contains(&&**it));
            let subject = without_ending(&words, &["id"]).unwrap_or_else(|| noun(&words.concat()));
            (if points { Hint::Pointer } else { Hint::None }, subject)
        };
        Self {
            hint: if form == Form::Plain { hint } else { Hint::Reference },
            subject: if subject == "parent" { own.clone() } else { subject },
            element: own,
            attribute: words.concat(),
        }
    }

    pub fn affinity(&self, key: &Self) -> Affinity {
        let is_qualified = !self.subject.is_empty() && self.hint > Hint::None;
        let ends_with = |long: &str, short: &str| short.len() >= 4 && long.ends_with(short);
        if self.subject.is_empty() && self.hint >= Hint::Code {
            Affinity::None
        } else if self.subject == key.element
            || is_qualified
                && (self.attribute == key.attribute || ends_with(&self.subject, &key.element))
        {
            Affinity::Named
        } else if abbreviates(&self.subject, &key.element)
            || ends_with(&self.subject, &key.element)
            || ends_with(&key.element, &self.subject)
        {
            Affinity::Abbreviated
        } else if self.hint < Hint::None || self.hint == Hint::Foreign {
            Affinity::Vague
        } else {
            Affinity::None
        }
    }
}

/// The words of `customerID`, `customer_id` or `customer-id`, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for character in name.chars() {
        if !character.is_alphanumeric() || after_lower && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase().filter(|it| it.is_alphanumeric()));
        after_lower = character.is_alphanumeric() && !character.is_uppercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// The [`noun`] that is left without a last or first word among `marks`, if there is such a word.
fn without(words: &[String], marks: &[&str]) -> Option<String> {
    let is_mark = |word: &String| marks.contains(&word.as_str());
    match words {
        [stem @ .., last] if is_mark(last) => Some(noun(&stem.concat())),
        [first, stem @ ..] if is_mark(first) => Some(noun(&stem.concat())),
        _ => None,
    }
}

/// Likewise for a mark that ends a longer word, as in `userid`. That of `grid` is none.
fn without_ending(words: &[String], marks: &[&str]) -> Option<String> {
    let whole = words.concat();
    let mut stems = marks.iter().filter_map(|mark| whole.strip_suffix(mark));
    stems.find(|stem| stem.len() >= 3).map(noun)
}

/// What a name such as `sourceRef`, `itemref` or `ref` refers to; perhaps empty.
fn referent(words: &[String]) -> Option<String> {
    without(words, &REFERRING).or_else(|| without_ending(words, &["idref", "ref", "refs"]))
}

/// `word` in a form that its English singular and plural share.
fn noun(word: &str) -> String {
    match word.strip_suffix("ies") {
        Some(stem) => format!("{stem}y"),
        None if word.len() > 3 => word.trim_end_matches(['s', 'e']).to_owned(),
        None => word.to_owned(),
    }
}

/// Whether `short` starts as `long` does, and only leaves letters out.
fn abbreviates(short: &str, long: &str) -> bool {
    let mut letters = long.chars();
    short.get(..3).is_some_and(|start| long.starts_with(start))
        && short.chars().all(|wanted| letters.any(|it| it == wanted))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn naming(path: &str) -> Naming {
        let name = |local: &str| {
            let (namespace, written, label) = Default::default();
            Name { namespace, local: local.to_owned(), written, label }
        };
        let (element, attribute) = path.split_once("/@").expect("a path");
        Naming::new(&name(element), &name(attribute), Form::Plain)
    }

    #[test]
    fn names_give_hints() {
        let hints = [
            (
                Hint::Key,
                "a/@id a/@ID user/@userid customers/@CustomerID employee/@empid user/@id_user",
            ),
            (Hint::Code, "a/@code country/@car_code employee/@empno"),
            (Hint::Foreign, "order/@customer_id itemref/@id"),
            (Hint::None, "a/@grid a/@valid a/@width"),
            (Hint::Pointer, "edge/@target"),
            (Hint::Reference, "flow/@sourceRef a/@idrefs a/@href"),
        ];
        for (hint, paths) in hints {
            paths.split(' ').for_each(|path| assert_eq!(naming(path).hint, hint, "{path}"));
        }
    }

    #[test]
    fn an_attribute_can_name_its_target() {
        let pairs = [
            ("item/@category_id", "categories/@id", Affinity::Named),
            ("order/@billingAddressId", "addresses/@id", Affinity::Named),
            ("post/@userid", "user/@id", Affinity::Named),
            ("nodeRef/@id", "node/@id", Affinity::Named),
            ("task/@parent", "task/@id", Affinity::Named),
            ("person/@dept", "department/@id", Affinity::Abbreviated),
            ("edge/@source", "node/@id", Affinity::Vague),
            ("order/@id", "customer/@id", Affinity::None),
        ];
        for (from, to, affinity) in pairs {
            assert_eq!(naming(from).affinity(&naming(to)), affinity, "{from}");
        }
    }
}

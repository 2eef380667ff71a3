//! Random schemas and documents, judged by checkxml and by trying every way to match them.

use std::fmt;

use checkxml_core::schema::{Loaded, Source, rng};
use checkxml_core::structure::{NameTest, Navigator, Occurs, ReachId, Structure};
use checkxml_runtime_core::document::Axis;
use fastrand::Rng;

use super::{faults, load_one, schema};

#[test]
fn verdicts_agree() {
    let (mut rng, mut verdicts) = (Rng::with_seed(4), [0; 2]);
    for _ in 0..400 {
        let model = Model::Element('r', Model::random(&mut rng, 4).into());
        // Some break a restriction, such as that on the same attribute twice.
        let Ok(checker) = load_one(&model.to_string()) else { continue };
        for _ in 0..30 {
            let root = Item::element('r', &mut rng, 2);
            let is_valid = faults(&checker, &root.to_string()).is_empty();
            assert_eq!(is_valid, model.matches(&[&root]), "{model}\n{root}");
            verdicts[usize::from(is_valid)] += 1;
        }
    }
    assert!(verdicts.iter().all(|count| *count > 500), "{verdicts:?}");
}

#[test]
fn every_valid_document_has_the_counts_that_the_structure_gives() {
    let (mut random, mut found) = (Rng::with_seed(5), 0);
    for _ in 0..400 {
        let model = Model::Element('r', Model::random(&mut random, 4).into());
        let source = Source { path: "a.rng".into(), text: schema(&model.to_string()) };
        let Ok(loaded) = rng::load(&source, &checkxml_core::files::no_files, &Default::default())
        else {
            continue;
        };
        let structure = Structure::of(&Loaded::Rng(loaded));
        let mut navigator = Navigator::new(&structure);
        let roots = (0..60).map(|_| Item::element('r', &mut random, 2));
        for root in roots.filter(|it| model.matches(&[it])) {
            let context = format!("{model}\n{root}");
            found += check_counts(&mut navigator, Navigator::DOCUMENT, &[root], &context) - 1;
        }
    }
    assert!(found > 300, "{found}");
}

/// Gives the number of nodes that it has looked at.
fn check_counts(
    navigator: &mut Navigator<'_>,
    at: ReachId,
    items: &[Item],
    context: &str,
) -> usize {
    let mut found = 0;
    for name in ['r', 'a', 'b', 'x', 'y'] {
        let axis = if name < 'x' { Axis::Child } else { Axis::Attribute };
        let test = NameTest { namespace: Some(String::new()), local: Some(name.into()) };
        let arrival = navigator.step(at, axis, &test);
        let reach = arrival.reach.unwrap();
        let Occurs { least, most } =
            if navigator.is_empty(reach) { Occurs::NEVER } else { arrival.occurs };
        let mut count = 0;
        for item in items {
            match item {
                Item::Attribute(own) if *own == name => {}
                Item::Element(own, inner) if *own == name => {
                    found += check_counts(navigator, reach, inner, context);
                }
                _ => continue,
            }
            count += 1;
        }
        assert!((least..=most.unwrap_or(count)).contains(&count), "{name} in {context}");
        found += count;
    }
    found
}

enum Model {
    Empty,
    Text,
    Attribute(char),
    Element(char, Box<Model>),
    OneOrMore(Box<Model>),
    /// A `choice`, `group` or `interleave`.
    Pair(&'static str, Box<Model>, Box<Model>),
}

enum Item {
    Text,
    Attribute(char),
    Element(char, Vec<Item>),
}

impl Model {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        let inner = |rng: &mut Rng| Box::new(Self::random(rng, depth - 1));
        match rng.u8(0..if depth == 0 { 6 } else { 24 }) {
            0..2 => Self::Empty,
            2 => Self::Text,
            3 => Self::Attribute(rng.char('x'..='y')),
            4..6 => Self::Element(rng.char('a'..='b'), Self::Empty.into()),
            6..9 => Self::Element(rng.char('a'..='b'), inner(rng)),
            9..12 => Self::OneOrMore(inner(rng)),
            12..19 => Self::Pair("choice", inner(rng), inner(rng)),
            19..22 => Self::Pair("group", inner(rng), inner(rng)),
            _ => Self::Pair("interleave", inner(rng), inner(rng)),
        }
    }

    fn matches(&self, items: &[&Item]) -> bool {
        match (self, items) {
            (Self::Empty, []) => true,
            (Self::Text, _) => items.iter().all(|it| matches!(it, Item::Text)),
            (Self::Attribute(name), [Item::Attribute(found)]) => name == found,
            (Self::Element(name, content), [Item::Element(found, inner)]) => {
                name == found && content.matches(&Vec::from_iter(inner))
            }
            (Self::OneOrMore(once), _) => {
                let goes_on =
                    |(a, b): &Split<'_>| !a.is_empty() && once.matches(a) && self.matches(b);
                once.matches(items) || splits(items, true).iter().any(goes_on)
            }
            (Self::Pair("choice", a, b), _) => a.matches(items) || b.matches(items),
            (Self::Pair(kind, a, b), _) => splits(items, *kind == "group")
                .iter()
                .any(|it| a.matches(&it.0) && b.matches(&it.1)),
            _ => false,
        }
    }
}

type Split<'i> = (Vec<&'i Item>, Vec<&'i Item>);

/// Every way to deal `items` to two sides. With `in_order`, the first side's children come first.
fn splits<'i>(items: &[&'i Item], in_order: bool) -> Vec<Split<'i>> {
    let Some((&last, rest)) = items.split_last() else { return vec![Split::default()] };
    let is_child = |item: &&Item| !matches!(item, Item::Attribute(_));
    let mut all = Vec::new();
    for (left, right) in splits(rest, in_order) {
        if !(in_order && is_child(&last) && right.iter().any(is_child)) {
            all.push(([&left[..], &[last]].concat(), right.clone()));
        }
        all.push((left, [&right[..], &[last]].concat()));
    }
    all
}

impl Item {
    fn element(name: char, rng: &mut Rng, depth: u8) -> Self {
        let mut items =
            Vec::from_iter(('x'..='y').filter(|_| rng.u8(..8) == 0).map(Self::Attribute));
        for _ in 0..rng.u8(0..=depth * 3 / 2) {
            items.push(match rng.u8(..4) {
                0 => Self::Text,
                _ => Self::element(rng.char('a'..='b'), rng, depth - 1),
            });
        }
        Self::Element(name, items)
    }
}

impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => write!(out, "<empty/>"),
            Self::Text => write!(out, "<text/>"),
            Self::Attribute(name) => write!(out, "<attribute name='{name}'/>"),
            Self::Element(name, content) => {
                write!(out, "<element name='{name}'>{content}</element>")
            }
            Self::OneOrMore(once) => write!(out, "<oneOrMore>{once}</oneOrMore>"),
            Self::Pair(kind, a, b) => write!(out, "<{kind}>{a}{b}</{kind}>"),
        }
    }
}

impl fmt::Display for Item {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text => write!(out, "t"),
            Self::Attribute(name) => write!(out, " {name}=''"),
            Self::Element(name, items) => {
                let written = |attributes: bool| {
                    let some =
                        items.iter().filter(|it| matches!(it, Self::Attribute(_)) == attributes);
                    String::from_iter(some.map(Self::to_string))
                };
                write!(out, "<{name}{}>{}</{name}>", written(true), written(false))
            }
        }
    }
}

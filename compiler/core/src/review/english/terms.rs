//! The words for the elements and attributes that paths name. Two never get the same, and none
//! can be taken for the wording of a function or of a step.

use std::collections::{BTreeMap, HashMap};

use checkxml_runtime_core::document::Axis;

use super::{English, spelling};
use crate::catalogue;
use crate::hir::{ExprKind, NameTest, NodeTest, Program, Step};
use crate::review::{Entry, Mark, Phrase, Sentence};

/// A name is quoted if it has one of the words that hold a sentence together,
const JOINTS: &str =
    "a an and any anywhere attribute attributes each element elements it its or that the with";
/// or starts as a position does,
const RANKS: &str = "farthest fifth first fourth last nearest previous second third";
/// or is what some other part of a document is called.
const PARTS: [&str; 8] = [
    "comment",
    "document",
    "namespace",
    "node",
    "parent",
    "piece of text",
    "position",
    "processing instruction",
];

pub struct Terms {
    pub all: BTreeMap<Term, Spelling>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    pub namespace: String,
    pub is_attribute: bool,
    pub local: String,
}

pub struct Spelling {
    pub words: String,
    /// Tells it from the others that have the same words.
    exact: Option<String>,
    is_quoted: bool,
}

impl Terms {
    pub fn new(hir: &Program) -> Self {
        let mut written = BTreeMap::new();
        let mut note = |step: &Step| {
            if let (Some(term), NodeTest::Name(name)) = (Term::of(step), &step.test) {
                let prefix = name.prefix.as_ref().map(|it| format!("{it}:")).unwrap_or_default();
                written.entry(term).or_insert_with_key(|term| prefix + &term.local);
            }
        };
        for item in hir.items() {
            item.visit_expressions(&mut |expr| {
                if let ExprKind::Steps(_, steps) = &expr.kind {
                    steps.iter().for_each(&mut note);
                }
            });
        }
        // Where abbreviations are the custom, as in ISO 20022, readers know the names as they are.
        let clipped =
            written.keys().filter(|it| spelling::is_abbreviated(&spelling::words(&it.local)));
        let is_clipped = clipped.count() * 3 > written.len();
        let words = |term: &Term| {
            if is_clipped { term.local.clone() } else { spelling::words(&term.local) }
        };
        let mut groups: HashMap<(String, bool), Vec<&String>> = HashMap::new();
        for (term, name) in &written {
            groups.entry((words(term), term.is_attribute)).or_default().push(name);
        }
        let spell = |(term, name): (&Term, &String)| {
            let words = words(term);
            let group = &groups[&(words.clone(), term.is_attribute)];
            let exact = match group.iter().filter(|it| **it == name).count() {
                _ if group.len() == 1 => None,
                1 => Some(name.clone()),
                _ => Some(format!("{{{}}}{}", term.namespace, term.local)),
            };
            let is_quoted = needs_quotes(&words, term.is_attribute);
            (term.clone(), Spelling { words, exact, is_quoted })
        };
        Self { all: written.iter().map(spell).collect() }
    }

    /// The exact names, by namespace.
    fn entries(&self) -> Vec<Entry> {
        let mut groups: BTreeMap<(&str, bool), Vec<Phrase>> = BTreeMap::new();
        for (term, spelling) in &self.all {
            let name = Phrase::marked(Mark::Code, spelling.exact.as_ref().unwrap_or(&term.local));
            groups.entry((&term.namespace, term.is_attribute)).or_default().push(name);
        }
        let entry = |((namespace, is_attribute), names): ((&str, bool), Vec<Phrase>)| {
            let kind = if is_attribute { "Attributes" } else { "Elements" };
            let names = Phrase::listing(names, ", ");
            let sentence =
                Sentence::new(phrase![kind, " ", Term::home(namespace), ": ", names, "."]);
            Entry {
                name: format!("{kind} {namespace}"),
                sentences: vec![sentence],
                ..Entry::default()
            }
        };
        groups.into_iter().map(entry).collect()
    }
}

fn needs_quotes(words: &str, is_attribute: bool) -> bool {
    let start = format!("the {words} of ");
    let mut functions = catalogue::functions().iter().chain(catalogue::path_functions());
    let is_in = |list: &str, word: &str| list.split(' ').any(|it| it == word);
    words.chars().count() == 1
        || words.split(' ').any(|word| is_in(JOINTS, word))
        || words.split(' ').take(1).any(|word| is_in(RANKS, word))
        || !is_attribute && PARTS.contains(&words)
        || !is_attribute && functions.any(|it| it.wording.starts_with(&start))
}

impl Term {
    fn of(step: &Step) -> Option<Self> {
        let NodeTest::Name(NameTest { namespace, local, .. }) = &step.test else { return None };
        let (namespace, local) = (namespace.as_deref()?.to_owned(), local.clone()?);
        let is_attribute = step.axis == Axis::Attribute;
        (step.axis != Axis::Namespace).then_some(Self { namespace, is_attribute, local })
    }

    /// `in the namespace …`
    pub fn home(namespace: &str) -> Phrase {
        match namespace {
            "" => "in no namespace".into(),
            _ => phrase!["in the namespace ", Phrase::marked(Mark::Code, namespace)],
        }
    }
}

impl English<'_> {
    /// The exact names, and the further namespaces that the guard against the wrong document allows.
    pub(super) fn vocabulary(&self) -> Vec<Entry> {
        let mut entries = self.terms.entries();
        let guard = self.analysis.program.as_ref().map(|it| &it.outline.expectation);
        let known = guard.filter(|it| !it.elements.is_empty()).into_iter();
        let is_named = |uri: &str| self.terms.all.keys().any(|it| it.namespace == uri);
        for uri in known.flat_map(|it| &it.namespaces).filter(|it| !is_named(it)) {
            let sentences =
                vec![Sentence::new(phrase!["Other elements may be ", Term::home(uri), "."])];
            entries.push(Entry { name: format!("Others {uri}"), sentences, ..Entry::default() });
        }
        entries
    }

    /// Without an article: `way point`, `currency ID attributes`.
    pub(super) fn term(&self, step: &Step, is_plural: bool) -> Option<Phrase> {
        let term = Term::of(step)?;
        let Spelling { words, exact, is_quoted } = self.terms.all.get(&term)?;
        let marked = |words: &str| Phrase::marked(Mark::Term, words);
        let kind = if term.is_attribute { " attribute" } else { " element" };
        let ending = if is_plural { "s" } else { "" };
        let phrase = match spelling::plural(words) {
            _ if *is_quoted => phrase!["“", marked(words), "”", kind, ending],
            _ if term.is_attribute => phrase![marked(words), kind, ending],
            _ if spelling::looks_plural(words) || !spelling::is_noun(words) => {
                phrase![marked(words), kind, ending]
            }
            _ if !is_plural => marked(words),
            Some(plural) => marked(&plural),
            None => phrase![marked(words), kind, ending],
        };
        Some(match exact {
            Some(name) => phrase![phrase, " (", Phrase::marked(Mark::Code, name), ")"],
            None => phrase,
        })
    }
}

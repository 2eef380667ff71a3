//! The changes that reach a rule from outside it.

use std::collections::{BTreeMap, BTreeSet};

use super::Side;
use super::sentences::{Context, differs, merged};
use crate::review::english::{Term, phrase, words};
use crate::review::{Change, Entry, Mark, Phrase, Review, Sentence};
use crate::schema::Loaded;

/// Starts each changed rule with the changed things that it rests on.
pub fn explain(review: &mut Review, new: &Side<'_>) {
    let entries = [&review.parameters, &review.values, &review.definitions, &review.code_lists];
    let changed: Vec<&Entry> =
        entries.into_iter().flatten().filter(|it| it.change == Some(Change::Changed)).collect();
    for rule in review.rules.iter_mut().filter(|it| it.change == Some(Change::Changed)) {
        let reached = new.reached(rule.sentences.iter().flat_map(Sentence::names).collect());
        let cause = |it: &&Entry| {
            let name = it.declared.filter(|name| reached.contains(name))?;
            Some(Phrase::marked(Mark::Name(name), &it.name))
        };
        let causes: Vec<Phrase> = changed.iter().filter_map(cause).collect();
        let note = match (causes.len(), differs(&rule.sentences), review.vocabulary.is_empty()) {
            (0, true, _) => continue,
            (0, false, false) => {
                "It reads as before, but looks for other names in the document: see below.".into()
            }
            (0, false, true) => {
                "It has the same sentences, but works through things in another way or order."
                    .into()
            }
            (1, ..) => phrase!["It rests on ", Phrase::listing(causes, ""), ", which has changed."],
            _ => phrase!["It rests on ", Phrase::listing(causes, " and "), ", which have changed."],
        };
        rule.sentences.insert(0, Sentence::new(note));
    }
}

/// The codes that each list has gained and lost, and the reference documents that differ.
pub fn code_lists(old: &Side<'_>, new: &Side<'_>) -> Vec<Entry> {
    let mut entries = Vec::new();
    if old.meanings.rules == new.meanings.rules {
        return entries;
    }
    let files = old.english.data_files();
    for (file, entry) in new.english.data_files().into_iter().zip(&new.review.code_lists) {
        let Some(was) = files.iter().find(|it| it.name.text == file.name.text) else {
            if files.iter().all(|it| it.text != file.text) {
                entries.push(Entry { change: Some(Change::Added), ..entry.clone() });
            }
            continue;
        };
        let (before, after): (BTreeSet<&str>, BTreeSet<&str>) =
            (was.codes().collect(), file.codes().collect());
        let line = |(codes, change): (BTreeSet<&str>, Change)| {
            let quoted = codes.iter().map(|it| Phrase::marked(Mark::Value, format!("“{it}”")));
            (!codes.is_empty()).then(|| Sentence {
                change: Some(change),
                ..Sentence::new(Phrase::listing(quoted, ", "))
            })
        };
        let lines = [(&before - &after, Change::Removed), (&after - &before, Change::Added)];
        let lines: Vec<Sentence> = lines.into_iter().filter_map(line).collect();
        if !lines.is_empty() {
            let kind = if file.is_code_list { "codes" } else { "lines" };
            let heading = phrase![
                Phrase::marked(Mark::Name(file.name.span), &file.name.text),
                " differs in these ",
                kind,
                ":"
            ];
            let sentences = vec![Sentence::with(heading, lines)];
            entries.push(Entry { sentences, change: Some(Change::Changed), ..entry.clone() });
        }
    }
    entries
}

/// The names that read the same in both versions, but are spelt differently or have moved to
/// another namespace.
pub fn respelt(old: &Side<'_>, new: &Side<'_>) -> Vec<Entry> {
    let (before, after) = (&old.english.terms.all, &new.english.terms.all);
    let mut moves: BTreeMap<(&str, &str), Vec<Phrase>> = BTreeMap::new();
    let code = |term: &Term| Phrase::marked(Mark::Code, &term.local);
    for term in after.keys().filter(|term| !before.contains_key(term)) {
        let mut gone = before
            .keys()
            .filter(|it| !after.contains_key(it) && it.is_attribute == term.is_attribute);
        let Some(was) = gone.find(|it| words(&it.local) == words(&term.local)) else { continue };
        let name = match was.local == term.local {
            true => code(term),
            false => phrase![code(term), " (which was ", code(was), ")"],
        };
        moves.entry((&was.namespace, &term.namespace)).or_default().push(name);
    }
    let entry = |((from, to), names): ((&str, &str), Vec<Phrase>)| {
        let before =
            if from == to { Phrase::default() } else { phrase![" instead of ", Term::home(from)] };
        let sentence = phrase![
            "The rules look for ",
            Phrase::listing(names, " and "),
            " ",
            Term::home(to),
            before,
            "."
        ];
        Entry {
            name: to.to_owned(),
            declared: None,
            sentences: vec![Sentence::new(sentence)],
            change: Some(Change::Changed),
        }
    };
    moves.into_iter().map(entry).collect()
}

/// The English of an XSD or of RELAX NG leaves out white space and most namespaces, so the tables
/// that validate are compared too.
pub fn untold_schema(old: &Side<'_>, new: &Side<'_>) -> Option<Sentence> {
    let tables = |side: &Side<'_>| {
        Vec::from_iter(side.english.analysis.schemas.iter().filter_map(|it| match it {
            Loaded::Xsd(xsd) => Some(xsd.to_bytes()),
            Loaded::Rng(rng) => Some(rng.to_bytes()),
            Loaded::Dtd(_) => None,
        }))
    };
    let words = "The schema reads as before, but differs in something that its English leaves out, \
                 such as a namespace, the handling of white space or the order of its declarations.";
    (tables(old) != tables(new)).then(|| Sentence::new(words))
}

/// What can change a verdict though no rule, declaration or schema reads differently.
pub fn unattributed(old: &Side<'_>, new: &Side<'_>) -> Vec<Sentence> {
    let mut sentences = merged(&guard(old), &guard(new), Context::OnlyHeadings);
    if old.meanings.rules != new.meanings.rules {
        let words = "A condition or a loop that leads to no check has changed. It still rejects a \
                     document for which it cannot be worked out.";
        sentences.push(Sentence::new(words));
    }
    sentences
}

/// What the guard against the wrong document goes by. Every path counts for it, even one in a
/// message or in a value that nothing uses, and so does every `NAMESPACE`.
fn guard(side: &Side<'_>) -> Vec<Sentence> {
    let Some(outline) = side.english.analysis.program.as_ref().map(|it| &it.outline) else {
        return Vec::new();
    };
    let expected = &outline.expectation;
    let name = |(lead, index): (&str, &u32)| {
        let (uri, local) = &outline.names[*index as usize];
        phrase![lead, Phrase::marked(Mark::Code, local), " ", Term::home(uri), "."]
    };
    let roots = expected.roots.iter().map(|it| ("The root element may be ", it));
    let elements = expected.elements.iter().map(|it| ("The rules look for ", it));
    let namespaces = expected.namespaces.iter().filter(|_| !expected.elements.is_empty());
    let namespaces = namespaces.map(|it| phrase!["Elements may be ", Term::home(it), "."]);
    let idle = expected.some_check.then(|| "A document must reach at least one check.".into());
    let all = roots.chain(elements).map(name).chain(namespaces).chain(idle).map(Sentence::new);
    vec![Sentence::with("What tells a document of the wrong kind:", all.collect())]
}

//! Merges two versions of some sentences into one list, with what differs marked.

use std::collections::{HashMap, VecDeque};

use crate::review::{Change, Mark, Role, Sentence, text};

/// Whether what is the same in both is kept around the changes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Context {
    Whole,
    OnlyHeadings,
}

/// Sentences are paired by their words, wherever they stand. Remarks are never marked.
pub fn merged(old: &[Sentence], new: &[Sentence], context: Context) -> Vec<Sentence> {
    let mut places: HashMap<String, VecDeque<usize>> = HashMap::new();
    for (at, sentence) in old.iter().enumerate() {
        places.entry(text::line(&sentence.phrase)).or_default().push_back(at);
    }
    let twins: Vec<Option<usize>> =
        new.iter().map(|it| places.get_mut(&text::line(&it.phrase))?.pop_front()).collect();
    let mut unpaired: Vec<usize> = places.into_values().flatten().collect();
    unpaired.retain(|at| old[*at].role != Role::Remark);
    unpaired.sort_unstable();
    let (mut removed, mut all) = (VecDeque::from(unpaired), Vec::new());
    let gone = |at: usize| marked(&foreign(&old[at]), Change::Removed);
    for (sentence, twin) in new.iter().zip(twins) {
        match twin {
            _ if sentence.role == Role::Remark => all.push(sentence.clone()),
            Some(twin) => {
                while let Some(at) = removed.pop_front_if(|at| *at < twin) {
                    all.push(gone(at));
                }
                let children = merged(&old[twin].children, &sentence.children, context);
                all.push(Sentence { children, phrase: sentence.phrase.clone(), ..*sentence });
            }
            None => all.extend(
                removed.pop_front().map(gone).into_iter().chain([marked(sentence, Change::Added)]),
            ),
        }
    }
    all.extend(removed.into_iter().map(gone));
    all.retain(|it| context == Context::Whole || differs(std::slice::from_ref(it)));
    all
}

pub fn differs(merged: &[Sentence]) -> bool {
    merged.iter().flat_map(Sentence::all).any(|it| it.change.is_some())
}

fn marked(sentence: &Sentence, change: Change) -> Sentence {
    Sentence { change: Some(change), ..sentence.clone() }
}

/// A sentence of the old version, whose places mean nothing in the new one.
pub fn foreign(sentence: &Sentence) -> Sentence {
    let mut phrase = sentence.phrase.clone();
    for (mark, _) in &mut phrase.0 {
        if let Mark::Name(declared) = mark {
            *declared = Default::default();
        }
    }
    let role = if sentence.role == Role::Remark { Role::Remark } else { Role::Plain };
    Sentence {
        phrase,
        children: sentence.children.iter().map(foreign).collect(),
        role,
        change: None,
    }
}

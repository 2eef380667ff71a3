//! What a search found: keys and references, each with the values that spoil it, if any do.

use std::cmp::Reverse;
use std::fmt;

use super::holders::Holders;
use super::mapping::{Form, Name, Word};
use super::spelling::Look;
use super::steering::Field;
use super::{Method, Roles};
use crate::base::characters::is_name;

/// Both lists are in the order of first appearance. An entry with defects is a near miss.
pub struct Discovery<'s> {
    pub keys: Vec<Key<'s>>,
    pub references: Vec<Reference<'s>>,
}

pub struct Key<'s> {
    pub attribute: Attribute<'s>,
    /// Whether it is among the keys that share no value, as XML's IDs do. If not, its values are
    /// unique only within its own element type.
    pub is_global: bool,
    /// Whether a DTD could declare it an ID: it is global, without defects, and all XML names.
    pub is_xml_id: bool,
}

pub struct Reference<'s> {
    pub attribute: Attribute<'s>,
    pub form: Form,
    /// Whether a value has several words, and whether one has none.
    pub is_multiple: bool,
    pub has_blanks: bool,
    /// Positions in [`Discovery::keys`].
    pub targets: Vec<usize>,
}

/// It is shown as `element/@attribute`.
pub struct Attribute<'s> {
    pub element: &'s Name,
    pub name: &'s Name,
    /// How many words it has, in all documents.
    pub size: usize,
    /// Whether every element of its type has it.
    pub is_required: bool,
    /// In document order.
    pub defects: Vec<Defect<'s>>,
}

/// A value that spoils a key or a reference.
pub struct Defect<'s> {
    pub kind: DefectKind,
    pub value: &'s str,
    /// Documents and elements are counted from 0, the elements through all the documents.
    pub document: usize,
    pub element: usize,
    pub line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefectKind {
    Duplicate {
        first_line: usize,
    },
    /// A key's value is blank, or has several words. The value given is the first of them.
    NotOneWord,
    Dangling,
}

impl<'s> Discovery<'s> {
    pub(super) fn new(field: &Field<'s>, roles: &Roles) -> Self {
        let holders = Holders::new(field, &roles.keys);
        let reference = |(number, targets): &(usize, Vec<usize>)| {
            let mapping = &field.mappings[*number];
            let dangles = |word: &&Word| {
                let mut held_by = holders.of(word.token);
                match held_by.len() < targets.len() {
                    true => !held_by.any(|key| targets.binary_search(&key).is_ok()),
                    false => !targets.iter().any(|key| holders.holds(*key, word.token)),
                }
            };
            let defects =
                mapping.words.iter().filter(dangles).map(|it| (*it, DefectKind::Dangling));
            Reference {
                attribute: Attribute::new(field, *number, defects.collect()),
                form: mapping.form,
                is_multiple: mapping.lists > 0,
                has_blanks: !mapping.blanks.is_empty(),
                targets: targets
                    .iter()
                    .filter_map(|it| roles.keys.binary_search(it).ok())
                    .collect(),
            }
        };
        let references = roles.references.iter().map(reference).collect();
        Self { keys: keys(field, &roles.keys), references }
    }

    pub fn sound_keys(&self) -> impl Iterator<Item = &Key<'s>> {
        self.keys.iter().filter(|key| key.attribute.is_sound())
    }

    pub fn sound_references(&self) -> impl Iterator<Item = &Reference<'s>> {
        self.references.iter().filter(|reference| reference.attribute.is_sound())
    }

    pub fn targets(&self, reference: &Reference<'_>) -> impl Iterator<Item = &Key<'s>> {
        reference.targets.iter().map(|target| &self.keys[*target])
    }
}

fn keys<'s>(field: &Field<'s>, numbers: &[usize]) -> Vec<Key<'s>> {
    let is_global = global_keys(field, numbers);
    let mut defects = vec![Vec::new(); field.mappings.len()];
    let mut firsts = vec![None; field.survey.token_count()];
    let (global, local): (Vec<usize>, Vec<usize>) = numbers.iter().partition(|it| is_global[**it]);
    for space in local.chunks(1).chain([&global[..]]) {
        let words = || {
            let of = |key: usize| field.mappings[key].words.iter().map(move |word| (key, word));
            space.iter().copied().flat_map(of).filter(|(_, word)| word.is_alone)
        };
        for (_, word) in words() {
            let first: &mut Option<&Word> = &mut firsts[word.token as usize];
            *first = first.filter(|it| it.element < word.element).or(Some(word));
        }
        for (key, word) in words() {
            if let Some(first) = firsts[word.token as usize].filter(|it| it.element < word.element)
            {
                defects[key]
                    .push((*word, DefectKind::Duplicate { first_line: first.line as usize }));
            }
        }
        words().for_each(|(_, word)| firsts[word.token as usize] = None);
    }
    let key = |&number: &usize| {
        let (mapping, mut defects) =
            (&field.mappings[number], std::mem::take(&mut defects[number]));
        let unfit = mapping.words.iter().filter(|it| !it.is_alone).chain(&mapping.blanks);
        defects.extend(unfit.map(|word| (*word, DefectKind::NotOneWord)));
        defects.sort_by_key(|(word, _)| word.element);
        defects.dedup_by_key(|(word, _)| word.element);
        let are_names = || field.images[number].iter().all(|it| is_name(field.survey.text(*it)));
        Key {
            is_global: is_global[number],
            is_xml_id: is_global[number] && defects.is_empty() && are_names(),
            attribute: Attribute::new(field, number, defects),
        }
    };
    numbers.iter().map(key).collect()
}

/// For each mapping, whether it is a key whose values must differ from those of the others. A few
/// values in common with a key of the same name are faults; more are a numbering of its own.
fn global_keys(field: &Field<'_>, keys: &[usize]) -> Vec<bool> {
    let is_numbered = |key: &usize| {
        field.survey.method == Method::Evidence
            && Look::of(field.survey, &field.images[*key]).is_numeric()
    };
    let mut keys: Vec<usize> = keys.iter().copied().filter(|key| !is_numbered(key)).collect();
    let is_id = |key: usize| field.mappings[key].attribute.local.eq_ignore_ascii_case("id");
    keys.sort_by_key(|key| Reverse((is_id(*key), field.images[*key].len())));
    let mut is_global = vec![false; field.mappings.len()];
    let mut owners: Vec<Option<u32>> = vec![None; field.survey.token_count()];
    for key in keys {
        let (image, name) = (&field.images[key], &field.mappings[key].attribute.local);
        let clashes = || image.iter().filter_map(|token| owners[*token as usize]);
        let tolerated = (image.len() / 10).max(usize::from(is_id(key)));
        is_global[key] = clashes().count() <= tolerated
            && clashes().all(|owner| field.mappings[owner as usize].attribute.local == *name);
        if is_global[key] {
            image.iter().for_each(|token| owners[*token as usize] = Some(key as u32));
        }
    }
    is_global
}

impl<'s> Attribute<'s> {
    fn new(field: &Field<'s>, number: usize, defects: Vec<(Word, DefectKind)>) -> Self {
        let (survey, mapping) = (field.survey, &field.mappings[number]);
        let defect = |(word, kind): (Word, DefectKind)| Defect {
            kind,
            value: survey.text(word.token),
            document: survey.document_of(word),
            element: word.element as usize,
            line: word.line as usize,
        };
        Self {
            element: &survey.elements[mapping.element].name,
            name: &mapping.attribute,
            size: mapping.words.len(),
            is_required: field.is_everywhere(number),
            defects: defects.into_iter().map(defect).collect(),
        }
    }

    pub fn is_sound(&self) -> bool {
        self.defects.is_empty()
    }
}

impl fmt::Display for Attribute<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/@{}", self.element.label, self.name.label)
    }
}

//! The default method. It asks which candidates the other mappings point to, keeps those with a
//! reason to be keys, settles their conflicts, and then finds the references to the winners.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::Roles;
use super::conflicts::Conflicts;
use super::hints::{Affinity, Hint, Naming};
use super::mapping::Form;
use super::spelling::{Look, Spelling};
use super::steering::{Field, Wish};
use super::targets::{Search, Stage};

/// Only so many of an element type's candidates are weighed against each other.
const PER_TYPE: usize = 8;

/// What is known of a mapping by itself.
pub(super) struct Profile {
    pub naming: Naming,
    pub look: Look,
    /// Whether its values are single and different, but for a few.
    pub is_candidate: bool,
    /// Whether another attribute is named after its element.
    pub is_pointed_at_by_name: bool,
    pub standing: Standing,
}

/// Of two candidates with the same values, the higher is the key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Standing {
    hint: Hint,
    values: usize,
    /// An element that is defined has more to it than one that only points.
    content: usize,
    place: Reverse<usize>,
}

pub(super) fn roles(field: &Field<'_>) -> Roles {
    let profiles = profiles(field);
    let candidates: Vec<usize> = field.members().filter(|it| profiles[*it].is_candidate).collect();

    // For each candidate: how many values of others it explains, and what it points to itself.
    let mut explained = vec![0; profiles.len()];
    let mut overlaps = Vec::new();
    let search = Search::new(field, &profiles, &candidates, Stage::Candidates);
    for mapping in field.members().filter(|it| !field.is_required(*it)) {
        for link in search.targets(mapping, Affinity::None).into_iter().flatten() {
            explained[link.key] += link.explained;
            overlaps.push((mapping, link.key));
        }
    }
    drop(search);

    let unprompted = keys_without_references(field, &profiles, &explained);
    let contenders = candidates.into_iter().filter(|it| unprompted[*it] || explained[*it] > 0);
    let contenders = contenders.map(|it| Contender::new(field, &profiles[it], it, explained[it]));
    let mut keys = settle(field, contenders.collect(), &overlaps);

    let references = references(field, &profiles, &keys);
    let pointed_at: HashSet<usize> = references.iter().flat_map(|(_, keys)| keys.clone()).collect();
    keys.retain(|key| unprompted[*key] || pointed_at.contains(key));
    Roles { keys, references }
}

fn profiles(field: &Field<'_>) -> Vec<Profile> {
    let profile = |number: usize| {
        let (mapping, image) = (&field.mappings[number], &field.images[number]);
        let element = &field.survey.elements[mapping.element];
        let mut naming = Naming::new(&element.name, &mapping.attribute, mapping.form);
        if field.is_required(number) {
            naming.hint = Hint::Key;
        }
        let (hint, look) = (naming.hint, Look::of(field.survey, image));
        let tolerated = match hint {
            Hint::Key => (mapping.carriers / 3).max(1),
            Hint::Reference => 0,
            _ => (mapping.carriers / 10).max(usize::from(mapping.carriers >= 5)),
        };
        let is_open = field.wishes[number] == Wish::Open && mapping.form == Form::Plain;
        let is_fit = field.spoilers(number) <= tolerated
            && mapping.lists < mapping.carriers
            && (look.spelling != Spelling::Quantity || hint > Hint::None);
        let content = element.content / element.count.max(1);
        Profile {
            naming,
            look,
            is_candidate: field.is_required(number) || is_open && is_fit,
            is_pointed_at_by_name: false,
            standing: Standing { hint, values: image.len(), content, place: Reverse(number) },
        }
    };
    let mut profiles: Vec<Profile> = (0..field.mappings.len()).map(profile).collect();
    let namings = field.members().map(|it| &profiles[it].naming);
    let subjects: HashSet<String> =
        namings.filter(|it| it.subject != it.element).map(|it| it.subject.clone()).collect();
    for profile in &mut profiles {
        profile.is_pointed_at_by_name = subjects.contains(&profile.naming.element);
    }
    profiles
}

/// For each mapping, whether it would be a key even if nothing pointed to it.
fn keys_without_references(
    field: &Field<'_>,
    profiles: &[Profile],
    explained: &[usize],
) -> Vec<bool> {
    let mut verdicts = vec![false; profiles.len()];
    let mut namesakes: HashMap<(&str, &str), Vec<usize>> = HashMap::default();
    for number in field.members().filter(|it| field.mappings[*it].form == Form::Plain) {
        verdicts[number] = stands_alone(field, &profiles[number], number);
        let name = &field.mappings[number].attribute;
        namesakes.entry((&name.namespace, &name.local)).or_default().push(number);
    }
    // A vocabulary calls its ID the same on every element, also on one that occurs only once.
    for ((_, local), group) in namesakes.iter().filter(|(_, group)| group.len() > 1) {
        let is_sound = |it: &usize| profiles[*it].is_candidate && field.spoilers(*it) == 0;
        let proven = group.iter().filter(|it| verdicts[**it] || explained[**it] > 0).count();
        let is_id = local.eq_ignore_ascii_case("id") || proven >= 2 && group.iter().all(is_sound);
        for number in group {
            let Profile { naming, look, .. } = &profiles[*number];
            let is_plausible = is_sound(number) && naming.hint >= Hint::None && !look.is_numeric();
            verdicts[*number] |= naming.hint == Hint::Key || is_id && is_plausible;
        }
    }
    verdicts
}

fn stands_alone(field: &Field<'_>, profile: &Profile, number: usize) -> bool {
    let mapping = &field.mappings[number];
    let trials_needed = match (profile.naming.hint, profile.look.spelling) {
        _ if field.is_required(number) || mapping.attribute.is_xml_id() => return true,
        (Hint::Key, _) => return mapping.trials() > 0,
        (Hint::Code | Hint::Foreign, Spelling::Code) => 2,
        (Hint::Code | Hint::Foreign, Spelling::Word | Spelling::Other)
        | (Hint::None, Spelling::Code) => 4,
        (Hint::Code | Hint::Foreign, Spelling::Integer) => 9,
        (Hint::None, Spelling::Word) => 19,
        _ => return false,
    };
    let tolerated = if profile.naming.hint > Hint::None { mapping.carriers / 20 } else { 0 };
    mapping.trials() >= trials_needed
        && field.is_everywhere(number)
        && field.spoilers(number) <= tolerated
}

/// A candidate with a reason to be a key.
struct Contender {
    number: usize,
    weight: f64,
    is_row_number: bool,
    is_code_in_use: bool,
}

impl Contender {
    fn new(field: &Field<'_>, profile: &Profile, number: usize, explained: usize) -> Self {
        let by_name = match profile.naming.hint {
            Hint::Key if field.mappings[number].attribute.is_xml_id() => 64.0,
            Hint::Key => 16.0,
            Hint::Code => 2.0,
            Hint::Foreign | Hint::None => 1.0,
            Hint::Pointer | Hint::Reference => 0.25,
        };
        // Where all else is equal, `n17` is likelier to be an ID than `Smith` or `17`.
        let by_spelling = if profile.look.spelling == Spelling::Code { 1.25 } else { 1.0 };
        let by_faults = if field.spoilers(number) > 0 { 0.75 } else { 1.0 };
        let weight = field.weight(number, explained).max(f64::MIN_POSITIVE);
        Self {
            number,
            weight: weight * by_name * by_spelling * by_faults,
            is_row_number: profile.naming.hint == Hint::Key && profile.look.is_numeric(),
            is_code_in_use: explained > 0 && !profile.look.is_numeric(),
        }
    }

    /// An element type has one key. But a number can be no XML ID, so it leaves room for one.
    fn may_stand_beside(&self, other: &Self) -> bool {
        self.is_row_number && other.is_code_in_use || other.is_row_number && self.is_code_in_use
    }
}

/// The heaviest set of `contenders` in which none points to another or shares its element type.
fn settle(
    field: &Field<'_>,
    mut contenders: Vec<Contender>,
    overlaps: &[(usize, usize)],
) -> Vec<usize> {
    let element = |it: &Contender| field.mappings[it.number].element;
    contenders.sort_by(|a, b| element(a).cmp(&element(b)).then(b.weight.total_cmp(&a.weight)));
    let mut conflicts = Conflicts::new(field.mappings.len());
    let mut required = Vec::new();
    for rivals in contenders.chunk_by(|a, b| element(a) == element(b)) {
        if let Some(key) = rivals.iter().find(|it| field.is_required(it.number)) {
            required.push(key.number);
            continue;
        }
        for (index, contender) in rivals.iter().enumerate().take(PER_TYPE) {
            conflicts.enter(contender.number, contender.weight);
            for rival in rivals[..index].iter().filter(|it| !it.may_stand_beside(contender)) {
                conflicts.oppose(contender.number, rival.number);
            }
        }
    }
    for &(mapping, key) in overlaps {
        if field.is_required(key) {
            conflicts.withdraw(mapping);
        }
        conflicts.oppose(mapping, key);
    }
    let mut keys = [required, conflicts.winners()].concat();
    keys.sort_unstable();
    keys
}

fn references(field: &Field<'_>, profiles: &[Profile], keys: &[usize]) -> Vec<(usize, Vec<usize>)> {
    let search = Search::new(field, profiles, keys, Stage::Keys);
    let with_targets = |mapping: usize, presumed: Affinity| {
        let links = search.targets(mapping, presumed)?;
        let mut targets: Vec<usize> = links.iter().map(|it| it.key).collect();
        targets.sort_unstable();
        Some((mapping, targets))
    };
    let (mut found, mut rest) = (Vec::new(), Vec::new());
    for mapping in field.members().filter(|it| keys.binary_search(it).is_err()) {
        match with_targets(mapping, Affinity::None) {
            Some(reference) => found.push(reference),
            None => rest.push(mapping),
        }
    }
    // A name that is a reference on one element is a hint on the others.
    let name = |it: usize| (&profiles[it].naming.attribute, field.mappings[it].form);
    let referring: HashSet<_> = found.iter().map(|(it, _)| name(*it)).collect();
    rest.retain(|it| referring.contains(&name(*it)) && !profiles[*it].look.is_numeric());
    found.extend(rest.into_iter().filter_map(|it| with_targets(it, Affinity::Vague)));
    found.sort_unstable();
    found
}

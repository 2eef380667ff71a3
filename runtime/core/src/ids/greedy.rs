//! The paper's method: the heaviest candidate of each element type, and then the heavier side of
//! each overlap.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::Roles;
use super::holders::Holders;
use super::steering::{Field, Wish};

pub(super) fn roles(field: &Field<'_>) -> Roles {
    let weights = weights(field);
    let mut heaviest: Vec<Option<usize>> = vec![None; field.survey.elements.len()];
    let is_candidate = |it: usize| field.wishes[it] == Wish::Open && field.spoilers(it) == 0;
    for mapping in field.members().filter(|it| field.is_required(*it) || is_candidate(*it)) {
        let best = &mut heaviest[field.mappings[mapping].element];
        if best.is_none_or(|best| weights[mapping] > weights[best]) {
            *best = Some(mapping);
        }
    }
    let candidates = heaviest.into_iter().flatten().collect();
    let keys = without_overlaps(field, candidates, &weights);

    let holders = Holders::new(field, &keys);
    let with_targets = |mapping: usize| {
        let targets = field.images[mapping].iter().map(|token| holders.of(*token).next());
        Some((mapping, targets.collect::<Option<BTreeSet<_>>>()?.into_iter().collect()))
    };
    let others = field.members().filter(|it| keys.binary_search(it).is_err());
    Roles { references: others.filter_map(with_targets).collect(), keys }
}

/// A required key outweighs everything.
fn weights(field: &Field<'_>) -> Vec<f64> {
    let mut holders = vec![0_usize; field.survey.token_count()];
    for token in field.images.iter().flatten() {
        holders[*token as usize] += 1;
    }
    let weight = |(mapping, image): (usize, &Vec<u32>)| match field.is_required(mapping) {
        true => f64::INFINITY,
        false => field.weight(mapping, image.iter().map(|it| holders[*it as usize] - 1).sum()),
    };
    field.images.iter().enumerate().map(weight).collect()
}

fn without_overlaps(field: &Field<'_>, mut candidates: Vec<usize>, weights: &[f64]) -> Vec<usize> {
    candidates.sort_by_key(|it| (Reverse(field.mappings[*it].words.len()), *it));
    let mut holders = Holders::new(field, &candidates);
    let mut alive = vec![true; field.mappings.len()];
    for &mapping in candidates.iter().filter(|it| !field.is_required(**it)) {
        if !alive[mapping] {
            continue;
        }
        let (mut rivals, mut against) = (BTreeSet::new(), 0.0);
        // Stopping as soon as the rivals win keeps a token that thousands share from being costly.
        'search: for &token in &field.images[mapping] {
            for rival in (0..).map_while(|position| holders.living(token, position, &alive)) {
                if rival != mapping && rivals.insert(rival) {
                    against += weights[rival];
                    if against >= weights[mapping] {
                        break 'search;
                    }
                }
            }
        }
        if !rivals.is_empty() && against >= weights[mapping] {
            alive[mapping] = false;
        } else {
            rivals.into_iter().for_each(|rival| alive[rival] = false);
        }
    }
    candidates.retain(|it| alive[*it]);
    candidates.sort_unstable();
    candidates
}

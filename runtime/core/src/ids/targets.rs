//! Finds the keys that a mapping points to, and judges whether that is more than chance.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::evidence::Profile;
use super::hints::{Affinity, Hint};
use super::holders::Holders;
use super::mapping::Token;
use super::steering::Field;

/// A token with more holders than this tells none of them apart, so it nominates none. This is
/// what keeps thousands of tables that all count from 1 from being compared in pairs.
const CROWD: usize = 16;
/// How many keys such a token is looked up in.
const NOMINEES: usize = 8;

/// The bits of evidence that a reference with no hint needs, and if its key is in doubt too.
const ENOUGH: f64 = 8.0;
const PLENTY: f64 = 16.0;

/// Whether the mappings that may be pointed to are still candidates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Candidates,
    Keys,
}

pub(super) struct Search<'f> {
    field: &'f Field<'f>,
    profiles: &'f [Profile],
    stage: Stage,
    holders: Holders,
    by_element: HashMap<&'f str, Vec<usize>>,
}

/// The overlap of a mapping with one key.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub key: usize,
    /// How many of the mapping's tokens the key has, and how many of them no better link has.
    shared: usize,
    pub explained: usize,
    affinity: Affinity,
    /// The evidence of each shared token, in bits.
    surprise: f64,
}

impl<'f> Search<'f> {
    /// `keys` is sorted.
    pub fn new(
        field: &'f Field<'f>,
        profiles: &'f [Profile],
        keys: &[usize],
        stage: Stage,
    ) -> Self {
        let mut by_element: HashMap<&str, Vec<usize>> = HashMap::default();
        for &key in keys {
            by_element.entry(&profiles[key].naming.element).or_default().push(key);
        }
        Self { field, profiles, stage, holders: Holders::new(field, keys), by_element }
    }

    /// What `mapping` points to, if it is a reference or nearly one. `presumed` is the affinity
    /// that it has whatever its name.
    pub fn targets(&self, mapping: usize, presumed: Affinity) -> Option<Vec<Link>> {
        let (mut links, nominees) = self.overlaps(mapping);
        links.iter_mut().for_each(|link| link.affinity = link.affinity.max(presumed));
        links.retain(|link| self.may_point(mapping, link));
        links.sort_by_cached_key(|link| Reverse(self.preference(mapping, link)));
        let first = *links.first()?;

        self.share_out(mapping, &mut links, &nominees);
        // A further key must be one of other values, or it would only explain a fault away.
        links.retain(|link| match link.surprise > 0.0 {
            _ if link.key == first.key => true,
            true => link.explained * 2 > link.shared,
            false => link.explained == link.shared && first.affinity != Affinity::Named,
        });
        self.is_credible(mapping, &links).then_some(links)
    }

    /// Credits each token of `mapping` to the first of `links` that has it.
    fn share_out(&self, mapping: usize, links: &mut [Link], nominees: &[usize]) {
        if let [only] = links {
            only.explained = only.shared;
            return;
        }
        let ranks: HashMap<usize, usize> = links.iter().map(|it| it.key).zip(0..).collect();
        for &token in &self.field.images[mapping] {
            let best = self.holders(token, nominees).filter_map(|key| ranks.get(&key)).min();
            best.into_iter().for_each(|rank| links[*rank].explained += 1);
        }
    }

    /// The links of `mapping`, and the keys that its crowded tokens were looked up in.
    fn overlaps(&self, mapping: usize) -> (Vec<Link>, Vec<usize>) {
        let (profile, image) = (&self.profiles[mapping], &self.field.images[mapping]);
        let mut shared: HashMap<usize, usize> = HashMap::default();
        let (mut crowded, mut nominees) = (Vec::new(), Vec::new());
        for &token in image {
            let holders = self.holders.of(token);
            if holders.len() > CROWD {
                crowded.push(token);
            } else {
                holders
                    .filter(|it| *it != mapping)
                    .for_each(|it| *shared.entry(it).or_default() += 1);
            }
        }
        if !crowded.is_empty() {
            let named = self.by_element.get(profile.naming.subject.as_str());
            let mut met: Vec<usize> = shared.keys().copied().collect();
            met.sort_unstable_by_key(|key| (Reverse(shared[key]), *key));
            nominees.extend(named.into_iter().flatten().chain(&met).take(NOMINEES));
            nominees.sort_unstable();
            nominees.dedup();
            for &key in nominees.iter().filter(|it| **it != mapping) {
                let held = crowded.iter().filter(|token| self.holders.holds(key, **token));
                *shared.entry(key).or_default() += held.count();
            }
        }
        let link = |(key, shared): (usize, usize)| {
            let other = &self.profiles[key];
            let size = self.field.images[key].len() / self.field.mappings[key].documents.max(1);
            let surprise = profile.look.surprise(other.look, size);
            Link {
                key,
                shared,
                explained: 0,
                affinity: profile.naming.affinity(&other.naming),
                surprise,
            }
        };
        (shared.into_iter().filter(|(_, count)| *count > 0).map(link).collect(), nominees)
    }

    fn holders(&self, token: Token, nominees: &[usize]) -> impl Iterator<Item = usize> {
        let all = self.holders.of(token);
        let (few, nominees) = if all.len() > CROWD { (0, nominees) } else { (CROWD, &[][..]) };
        let held = nominees.iter().copied().filter(move |key| self.holders.holds(*key, token));
        all.take(few).chain(held)
    }

    fn may_point(&self, mapping: usize, link: &Link) -> bool {
        let (own, key) = (&self.profiles[mapping], &self.profiles[link.key]);
        if self.field.is_required(link.key) && !own.look.is_numeric() {
            return !self.echoes(mapping, link.key);
        }
        let is_backwards = self.stage == Stage::Candidates
            && own.is_candidate
            && link.shared == self.field.images[link.key].len()
            && own.standing > key.standing;
        // Two lists of `id`s overlap by chance if they are numbers, and by a fault if in one value.
        let is_key_itself = own.is_candidate
            && own.naming.hint == Hint::Key
            && (key.naming.hint != Hint::Key
                || own.look.is_numeric()
                || own.is_pointed_at_by_name
                || self.field.images[mapping].len() < 2);
        // One `currency` among many is no key for the others, even if it happens not to repeat.
        let is_common_property = own.naming.attribute == key.naming.attribute
            && key.naming.hint != Hint::Key
            && self.field.mappings[link.key].trials() < 2 * self.field.mappings[link.key].documents;
        !is_backwards && !is_key_itself && !is_common_property && !self.echoes(mapping, link.key)
    }

    /// Whether `mapping` mostly repeats its own element's key, as a `name` beside an `id` may.
    fn echoes(&self, mapping: usize, key: usize) -> bool {
        let (mapping, key) = (&self.field.mappings[mapping], &self.field.mappings[key]);
        let sample = &mapping.words[..mapping.words.len().min(32)];
        let echoes = sample.iter().filter(|word| {
            let beside = key.words.binary_search_by_key(&word.element, |it| it.element);
            beside.is_ok_and(|at| key.words[at].token == word.token)
        });
        mapping.element == key.element && echoes.count() * 2 > sample.len()
    }

    /// Higher for a likelier target.
    fn preference(&self, mapping: usize, link: &Link) -> impl Ord + use<> {
        let (key, size) = (&self.profiles[link.key], self.field.images[link.key].len());
        let explains_most = link.shared * 2 >= self.field.images[mapping].len();
        let affinity = explains_most.then_some(link.affinity);

        // Of several keys that count from 1, the shortest that holds the values is the likeliest.
        let (is_elsewhere, tightness) = match link.surprise > 0.0 {
            true => (true, Reverse(0)),
            false => (self.is_elsewhere(mapping, link), Reverse(size)),
        };
        let is_key = key.naming.hint == Hint::Key;
        (affinity, is_key, is_elsewhere, link.shared, tightness, key.standing)
    }

    fn is_elsewhere(&self, mapping: usize, link: &Link) -> bool {
        self.field.mappings[mapping].element != self.field.mappings[link.key].element
    }

    fn is_credible(&self, mapping: usize, links: &[Link]) -> bool {
        let Some(first) = links.first() else { return false };
        let (own, distinct) = (&self.profiles[mapping], self.field.images[mapping].len());
        let explained: usize = links.iter().map(|link| link.explained).sum();
        let bits: f64 = links.iter().map(|link| link.surprise * link.explained as f64).sum();
        let tolerated = match first.affinity {
            _ if own.is_candidate && own.naming.hint == Hint::Key => distinct / 10,
            Affinity::Named => (distinct / 3).max(1),
            Affinity::None if bits >= PLENTY && explained >= 3 => (distinct / 5).max(1),
            Affinity::None => 0,
            _ if bits > 0.0 => (distinct / 3).max(1),
            _ => (distinct / 5).max(usize::from(explained >= 3)),
        };
        let holds = distinct - explained <= tolerated;
        holds
            && if bits > 0.0 {
                self.values_convince(mapping, first, bits)
            } else {
                self.names_convince(mapping, links)
            }
    }

    fn is_trusted(&self, key: usize) -> bool {
        match self.profiles[key].naming.hint {
            _ if self.stage == Stage::Keys => true,
            Hint::Key => true,
            Hint::Code | Hint::Foreign => self.field.mappings[key].trials() > 0,
            _ => false,
        }
    }

    fn values_convince(&self, mapping: usize, link: &Link, bits: f64) -> bool {
        let is_tried = self.field.mappings[link.key].trials() > 0;
        let recurs = self.field.mappings[mapping].words.len() > 1
            && !self.profiles[mapping].look.is_numeric();
        match (self.is_trusted(link.key), link.affinity) {
            (true, Affinity::None) => bits >= ENOUGH || recurs,
            (true, _) => true,
            (false, Affinity::None) => is_tried && bits >= PLENTY,
            (false, Affinity::Named) if self.is_elsewhere(mapping, link) => {
                is_tried || link.surprise >= ENOUGH
            }
            (false, Affinity::Named) => self.field.mappings[link.key].trials() > 1,
            (false, _) => is_tried && bits >= ENOUGH,
        }
    }

    /// For numbers that a key could well hold by chance.
    fn names_convince(&self, mapping: usize, links: &[Link]) -> bool {
        let [link, ..] = links else { return false };
        let (own, key) = (&self.profiles[mapping], &self.profiles[link.key]);
        // References fall all over a key's range, where quantities keep to its low end.
        let is_spread = own.look.magnitude >= key.look.magnitude - 1.5;
        match link.affinity {
            Affinity::Named => {
                self.is_trusted(link.key) || self.field.mappings[link.key].trials() > 0
            }
            Affinity::Abbreviated | Affinity::Vague => {
                self.is_trusted(link.key) && (is_spread || own.naming.hint == Hint::Reference)
            }
            Affinity::None => {
                let fills =
                    link.shared >= 16 && link.shared * 4 >= self.field.images[link.key].len() * 3;
                let is_free = !own.is_candidate && own.naming.hint == Hint::None;
                fills && is_free && links.len() == 1 && key.naming.hint == Hint::Key
            }
        }
    }
}

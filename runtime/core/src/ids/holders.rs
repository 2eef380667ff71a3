//! For each token, the mappings that it identifies an element in. Going by this index finds all
//! overlaps without comparing mappings in pairs.

use super::mapping::Token;
use super::steering::Field;

pub(super) struct Holders {
    /// The holders of token `t` are at `spans[t]` in `holders`.
    spans: Vec<(u32, u32)>,
    holders: Vec<u32>,
}

impl Holders {
    /// Each token's holders are in the order of `mappings`.
    pub fn new(field: &Field<'_>, mappings: &[usize]) -> Self {
        let tokens = |mapping: usize| {
            let words = field.mappings[mapping].words.iter();
            words.filter(|word| word.is_alone).map(|word| word.token as usize)
        };
        let mut spans = vec![(0, 0); field.survey.token_count()];
        for token in mappings.iter().flat_map(|mapping| tokens(*mapping)) {
            spans[token].1 += 1;
        }
        let mut total = 0;
        for span in &mut spans {
            let room = span.1;
            *span = (total, total);
            total += room;
        }
        let mut holders = vec![0; total as usize];
        for &mapping in mappings {
            for token in tokens(mapping) {
                let (start, end) = &mut spans[token];
                if start == end || holders[*end as usize - 1] != mapping as u32 {
                    holders[*end as usize] = mapping as u32;
                    *end += 1;
                }
            }
        }
        Self { spans, holders }
    }

    #[inline]
    pub fn of(&self, token: Token) -> impl ExactSizeIterator<Item = usize> {
        self.slice(token).iter().map(|holder| *holder as usize)
    }

    /// The mappings must have been sorted, and none dropped since.
    pub fn holds(&self, mapping: usize, token: Token) -> bool {
        self.slice(token).binary_search(&(mapping as u32)).is_ok()
    }

    /// The holder at `position` among those that are alive. The dead that it meets are dropped, so
    /// that each is passed over only once.
    pub fn living(&mut self, token: Token, position: usize, alive: &[bool]) -> Option<usize> {
        let (start, end) = &mut self.spans[token as usize];
        let at = *start as usize + position;
        while at < *end as usize {
            if alive[self.holders[at] as usize] {
                return Some(self.holders[at] as usize);
            }
            *end -= 1;
            self.holders[at] = self.holders[*end as usize];
        }
        None
    }

    #[inline]
    fn slice(&self, token: Token) -> &[u32] {
        let (start, end) = self.spans[token as usize];
        &self.holders[start as usize..end as usize]
    }
}

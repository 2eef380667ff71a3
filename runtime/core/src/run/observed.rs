//! What a run notes for the sake of doubts, besides which checks held and failed.

use std::collections::BTreeMap;

use super::Run;
use crate::survey::Guide;

#[derive(Clone, Debug, Default)]
pub struct Observed {
    /// For each rule, whether a check of it was reached. Empty when the rules did not run.
    pub reached: Vec<bool>,
    /// The watches of the paths that gave several nodes where one was read, with the most nodes.
    pub first_only: BTreeMap<usize, usize>,
    /// The guide of the document, if that adds to the run's.
    pub guide: Option<Box<Guide>>,
}

impl Observed {
    /// Adds what the next chunk of the same document has shown.
    pub(crate) fn merge(&mut self, chunk: Self) {
        self.reached.resize(self.reached.len().max(chunk.reached.len()), false);
        self.reached.iter_mut().zip(chunk.reached).for_each(|(all, own)| *all |= own);
        chunk.first_only.into_iter().for_each(|(watch, count)| self.add_first_only(watch, count));
        match (&mut self.guide, chunk.guide) {
            (Some(all), Some(own)) => all.merge(&own, 0),
            (all, own) => *all = all.take().or(own),
        }
    }

    fn add_first_only(&mut self, watch: usize, count: usize) {
        let most = self.first_only.entry(watch).or_default();
        *most = count.max(*most);
    }
}

impl Run<'_> {
    #[cold]
    pub(crate) fn read_first_only(&self, watch: usize, count: usize) {
        self.observed.borrow_mut().add_first_only(watch, count);
    }
}

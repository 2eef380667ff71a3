//! Validates one chunk of a document.

use std::borrow::Cow;
use std::ops::Range;

use super::Job;
use super::totals::Subtotal;
use crate::base::Kind;
use crate::document::Reader;
use crate::input::Limits;
use crate::input::decode;
use crate::outline::plan::Total;
use crate::run::{Chunk, Draft, Drafts, Keys, Laps, Results, Run, Stage, Stopwatch, Trees};

/// What is asked of a chunk.
#[derive(Clone, Copy)]
pub struct Task<'t> {
    pub stage: Stage,
    /// Empty for the conclusion.
    pub range: &'t Range<usize>,
    /// Offsets of nodes that the tree must hold, though they lie in other chunks.
    pub also: &'t [usize],
    pub earlier_keys: Option<&'t Keys>,
    /// The totals, once they are known.
    pub totals: &'t [Subtotal],
}

pub struct Checked {
    pub results: Results,
    pub parts: Vec<Subtotal>,
    pub laps: Laps,
    /// Whether the root element kept the rules from running.
    pub is_wrong_document: bool,
    /// A finding at the root element that lacks its message.
    pub at_root: Draft,
    /// The length of the byte-order mark.
    pub mark: usize,
}

impl Job<'_> {
    /// `None` if the document must be read whole, as it must if it is malformed or past a limit.
    pub(super) fn check(&self, task: Task<'_>) -> Option<Checked> {
        let (program, options) = (self.program, &self.settings.options);
        let mut stopwatch = Stopwatch::new(&*program.host, options);
        let (bytes, layout) = self.skeleton.text(self.source, task.range, task.also)?;
        // Offsets in the text are those in the file only if decoding changed nothing.
        let (Cow::Borrowed(text), encoding) = decode(&bytes).ok()? else { return None };
        let mark = bytes.len() - text.len();
        let limits = Limits { expansion: Some(self.expansion), ..options.limits };
        let tree = Reader { limits, ..Reader::default() }.parse(text, program.names()).ok()?;
        let mut tree = tree.into_partial(layout, mark)?;
        stopwatch.lap("(parse)");

        let mut drafts = Drafts::new(options);
        if let Stage::Records { .. } = task.stage {
            let partial = tree.partial()?;
            for schema in &program.schemas {
                schema.validate(&tree, &mut |node, message| {
                    if partial.owns(node) {
                        drafts.add(Draft::at(node, Kind::Schema, message));
                    }
                });
                stopwatch.lap("(schema)");
            }
        }
        tree.hide_stand_ins();
        let (partial, expectation) = (tree.partial()?, &program.outline.expectation);
        let chunk = Chunk {
            stage: task.stage,
            partial,
            is_shared: &self.is_shared,
            earlier_keys: task.earlier_keys,
            gathered: Default::default(),
        };
        let wrong_root = expectation.wrong_root(&tree);
        let is_wrong_document = wrong_root.is_some();
        let trees = Trees::default();
        let run = Run::new(program, self.settings, &tree, &trees, encoding, drafts)
            .over_chunk(chunk, self.now);
        let mut parts = Vec::new();
        if !is_wrong_document {
            for (total, part) in self.plan.totals.iter().zip(task.totals) {
                part.total(total.fold)
                    .into_iter()
                    .for_each(|value| run.preset(total.result, value));
            }
            program.rules.run(&run);
            for total in self.plan.totals.iter().filter(|_| run.wants_totals()) {
                parts.push(Subtotal::new(total, run.worked_out(total.items)?)?);
            }
            let is_guessed = |(total, part): (&Total, &Subtotal)| {
                part.is_unknown && run.worked_out(total.result).is_some()
            };
            if self.plan.totals.iter().zip(task.totals).any(is_guessed) {
                return None;
            }
            // Only the whole document can tell whether it lacks a namespace.
            expectation.wrong_namespace(&tree).is_none().then_some(())?;
        }
        let mut results = run.finish();
        if let Some(message) = wrong_root.filter(|_| task.stage == Stage::Conclusion) {
            results.drafts.add(Draft::at(tree.root_element(), Kind::Unchecked, message));
        }
        let at_root =
            Draft::at(tree.root_element(), Kind::Unchecked, String::new()).placed(&tree, options);
        results.drafts.place(&tree);
        stopwatch.lap_with_rules(&program.outline, &results.timings);
        (!partial.has_given_up()).then_some(Checked {
            results,
            parts,
            laps: stopwatch.laps,
            is_wrong_document,
            at_root,
            mark,
        })
    }
}

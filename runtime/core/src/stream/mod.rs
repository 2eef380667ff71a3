//! Validates a large document in chunks, on several threads and in flat memory.
//!
//! A scan finds the document's skeleton and its records. Each chunk is then parsed as a small
//! document of its own: the skeleton with some records put back. The result is exactly that of
//! the whole tree. Wherever that is in doubt the answer is `None`, and the caller reads it whole.

mod chunk;
mod markup;
mod merge;
mod places;
mod scan;
mod skeleton;
mod source;
mod totals;

use std::ops::Range;

pub use source::{ReadAt, Source};

use self::chunk::{Checked, Task};
use self::merge::Merged;
use self::skeleton::Skeleton;
use self::totals::Subtotal;
use crate::base::stack::with_stack;
use crate::host::TaskResult;
use crate::options::Options;
use crate::outline::plan::Plan;
use crate::report::Report;
use crate::run::{Drafts, Program, Settings, Stage};
use crate::value::Date;

/// A chunk of this size, with its tree, stays in a core's cache.
const GRAIN: usize = 96 << 10;
/// A smaller document is read whole.
const SMALLEST: usize = 2 << 20;
/// A chunk's records are at least this many times the size of the skeleton that it repeats.
const WEIGHT: usize = 8;
/// Making a chunk's text looks at every segment, so their number is bounded.
const MOST_CHUNKS: usize = 8_192;

struct Job<'j> {
    program: &'j Program,
    settings: &'j Settings,
    plan: &'j Plan,
    source: &'j Source<'j>,
    skeleton: Skeleton,
    chunks: Vec<Range<usize>>,
    is_shared: Vec<bool>,
    /// A chunk's share of what entities may add.
    expansion: usize,
    now: Date,
}

/// Whether a document of this length is worth reading in chunks.
pub(crate) fn is_large(length: usize, options: &Options) -> bool {
    (length >= SMALLEST || options.chunk_size.is_some()) && length <= options.limits.size
}

pub(crate) fn validate(
    program: &Program,
    settings: &Settings,
    source: &Source<'_>,
) -> Option<Report> {
    let (options, length) = (&settings.options, source.len());
    let is_plain = settings.engine.is_none()
        && !(options.check_doctype || options.load_dtd || options.worked)
        && options.catalogs.is_empty()
        && program.schemas.iter().all(|schema| schema.takes_chunks());
    let plan = program.outline.plan.as_ref().filter(|_| is_plain)?;
    let (grain, weight) = match options.chunk_size {
        Some(size) => (size, 0),
        None => (GRAIN.max(length / MOST_CHUNKS), WEIGHT),
    };
    let skeleton = scan::scan(source, plan, grain)?;
    let chunks = skeleton.chunks(grain, weight);
    let mut is_shared = vec![false; program.outline.sites.len()];
    plan.loops.iter().for_each(|site| is_shared[*site] = true);
    let expansion = options.limits.expansion_for(length) / chunks.len();
    let now = settings.now.unwrap_or_else(|| Date::from_unix_time(program.host.unix_time()));
    Job { program, settings, plan, source, skeleton, chunks, is_shared, expansion, now }.run()
}

impl Job<'_> {
    fn run(&self) -> Option<Report> {
        let (outline, plan) = (&self.program.outline, self.plan);
        let mut merged = Merged::new(Drafts::new(&self.settings.options), outline.sites.len());
        let mut totals: Vec<Subtotal> = plan.totals.iter().map(|_| Subtotal::default()).collect();
        if plan.totals_first {
            self.each_chunk(Stage::Totals, &[], |_, checked| {
                merged.add_time(checked.laps);
                self.fold(&mut totals, checked.parts)
            })?;
        }
        let known = if plan.totals_first { std::mem::take(&mut totals) } else { Vec::new() };
        let stage = Stage::Records { with_totals: !plan.totals_first };
        self.each_chunk(stage, &known, |task, mut checked| {
            if let Some(also) = merged.correction(&checked.results.gathered) {
                checked =
                    self.check(Task { also: &also, earlier_keys: Some(&merged.keys), ..task })?;
            }
            self.fold(&mut totals, std::mem::take(&mut checked.parts))?;
            merged.add(checked);
            Some(())
        })?;
        merged.close_loops();
        self.conclude(merged, if plan.totals_first { &known } else { &totals })
    }

    fn each_chunk<'t>(
        &'t self,
        stage: Stage,
        totals: &'t [Subtotal],
        mut take: impl FnMut(Task<'t>, Checked) -> Option<()>,
    ) -> Option<()> {
        let task = |range| Task { stage, range, also: &[], earlier_keys: None, totals };
        let work = |index: usize| -> TaskResult {
            Box::new(with_stack(|| self.check(task(&self.chunks[index]))))
        };
        let (threads, mut ranges) = (self.settings.options.threads.max(1), self.chunks.iter());
        self.program.host.run_in_order(self.chunks.len(), threads, &work, &mut |result| {
            let checked: Box<Option<Checked>> = result.downcast().ok()?;
            take(task(ranges.next()?), (*checked)?)
        })?;
        // A host that left a chunk out must not make the document pass.
        ranges.next().is_none().then_some(())
    }

    fn fold(&self, totals: &mut [Subtotal], parts: Vec<Subtotal>) -> Option<()> {
        let mut all = totals.iter_mut().zip(parts).zip(&self.plan.totals);
        all.try_for_each(|((so_far, part), total)| so_far.add(total.fold, part))
    }

    /// Runs the statements outside the shared loops, and finds the places of all findings.
    fn conclude(&self, mut merged: Merged, totals: &[Subtotal]) -> Option<Report> {
        let (outline, options) = (&self.program.outline, &self.settings.options);
        let also: Vec<usize> = totals.iter().filter_map(|part| part.first).collect();
        let task = Task {
            stage: Stage::Conclusion,
            range: &(0..0),
            also: &also,
            earlier_keys: None,
            totals,
        };
        let checked = self.check(task)?;
        let (mark, is_wrong_document) = (checked.mark, checked.is_wrong_document);
        let mut at_root = checked.at_root.clone();
        merged.add(checked);
        let Merged {
            mut drafts, reached_a_check, mut held, mut failed, mut observed, timings, ..
        } = merged;
        if is_wrong_document {
            (held, failed, observed, drafts.fired) = Default::default();
        } else if let Some(message) = outline.expectation.idle(outline, reached_a_check, &failed) {
            at_root.message = message;
            drafts.add(at_root);
        }
        let excerpts = options.excerpts && !options.hide_values;
        let mut places = places::Found::new(self.source, mark, &drafts.offsets(), excerpts)?;
        let report = drafts.report(&mut places, outline, options);
        Some(Report { held, failed, observed, timings, chunks: self.chunks.len(), ..report })
    }
}

//! `FORALL`: choosing the items, and passing over them.

use super::check::Failure;
use super::{Chunk, Context, LoopSlice, Run, Stage};
use crate::document::Node;
use crate::outline::SiteKind;
use crate::value::{Fault, Outcome, SortKeys, Value};

/// The items of a `FORALL` or a `CHECK UNIQUE`, and what went wrong in choosing them.
pub struct Selection<'r, 'a> {
    run: &'r Run<'a>,
    set: Value<'a>,
    /// Indexes into the set, once `WHERE` or `SORTED BY` has had its say.
    chosen: Option<Vec<usize>>,
    faults: Vec<(Option<Node<'a>>, Fault)>,
    /// In a chunk, for a loop that others share: its number among the slices, and how many of the
    /// items lie before the chunk.
    shared: Option<(u32, usize)>,
}

impl<'a> Run<'a> {
    pub fn select(&self, set: Outcome<'a>) -> Selection<'_, 'a> {
        let (set, faults) =
            set.map_or_else(|fault| (Value::EMPTY, vec![(None, fault)]), |set| (set, Vec::new()));
        Selection { run: self, set, chosen: None, faults, shared: None }
    }

    /// Whether `node` meets a predicate of the Schematron context at `site`, which has `rules`. If
    /// that cannot be worked out, the node gets a finding and does not match.
    #[inline]
    pub fn meets(
        &self,
        site: usize,
        rules: &[usize],
        node: Node<'a>,
        predicate: Outcome<'a, bool>,
    ) -> bool {
        predicate.unwrap_or_else(|fault| {
            self.fails_to_match(site, rules, node, fault);
            false
        })
    }

    #[cold]
    fn fails_to_match(&self, site: usize, rules: &[usize], node: Node<'a>, fault: Fault) {
        // Every chunk may try this node, and none can tell whether it is the one to report it.
        if let Some(chunk) = &self.chunk {
            return chunk.partial.give_up();
        }
        let Some(rule) = rules.iter().copied().find(|it| self.settings.active[*it]) else { return };
        let (outer, node) = (self.context.get(), Some(node).filter(|it| it.is_in_document()));
        self.context.set(Context { rule: Some(rule), node, ..outer });
        self.fails(site, Failure::Fault(fault), &|_| {});
        self.context.set(outer);
    }
}

impl<'r, 'a> Selection<'r, 'a> {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.chosen.as_ref().map_or(self.set.items().len(), Vec::len)
    }

    #[inline]
    fn index(&self, position: usize) -> usize {
        self.chosen.as_ref().map_or(position, |chosen| chosen[position])
    }

    #[inline]
    fn item(&self, position: usize) -> &Value<'a> {
        &self.set.items()[self.index(position)]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Value<'a>> {
        (0..self.len()).map(|position| self.item(position))
    }

    /// Each item's index with what `work` makes of it. An item that faults is left out.
    fn map<T>(&mut self, work: &dyn Fn(&Outcome<'a>) -> Outcome<'a, T>) -> Vec<(usize, T)> {
        let (outer, mut results) = (self.run.context.get(), Vec::with_capacity(self.len()));
        for position in 0..self.len() {
            let item = self.item(position).clone();
            let node = item.as_node().filter(|node| node.is_in_document());
            self.run.context.set(Context { node: node.or(outer.node), ..outer });
            match work(&Ok(item)) {
                Ok(result) => results.push((self.index(position), result)),
                Err(fault) => self.faults.push((node, fault)),
            }
        }
        self.run.context.set(outer);
        results
    }

    /// `WHERE`
    pub fn filter(mut self, condition: &dyn Fn(&Outcome<'a>) -> Outcome<'a, bool>) -> Self {
        let verdicts = self.map(condition).into_iter();
        self.chosen = Some(verdicts.filter(|(_, kept)| *kept).map(|(index, _)| index).collect());
        self
    }

    /// `SORTED BY`. Items with equal keys keep their order.
    pub fn sorted_by(mut self, key: &dyn Fn(&Outcome<'a>) -> Outcome<'a>) -> Self {
        let (indexes, keys): (Vec<usize>, Vec<Value<'a>>) =
            self.map(&|item| key(item)?.one().cloned()).into_iter().unzip();
        let mut order: Vec<usize> = (0..keys.len()).collect();
        match SortKeys::new(&keys) {
            Ok(keys) => order.sort_by(|a, b| keys.compare(*a, *b)),
            Err((odd, fault)) => {
                let node = self.set.items()[indexes[odd]].as_node();
                self.faults.push((node.filter(|node| node.is_in_document()), fault));
                order.clear();
            }
        }
        self.chosen = Some(order.into_iter().map(|position| indexes[position]).collect());
        self
    }

    /// Gives a finding for each fault, and tells whether there was none.
    pub(super) fn report(&self, site: usize) -> bool {
        let outer = self.run.context.get();
        for (node, fault) in &self.faults {
            self.run.context.set(Context { node: node.or(outer.node), ..outer });
            self.run.fails(site, Failure::Fault(fault.clone()), &|_| {});
        }
        self.run.context.set(outer);
        self.faults.is_empty()
    }

    /// Likewise, for the faults at a chunk's own items.
    pub(super) fn report_own(&mut self, site: usize, chunk: &Chunk<'a>) -> bool {
        let outer = self.run.context.get();
        // A fault without a node belongs to no chunk, and one in a nested loop needs the outer loop's
        // iteration. Either way the document must be read whole.
        if self.faults.iter().any(|(node, _)| node.is_none() || outer.node.is_some()) {
            chunk.partial.give_up();
        }
        self.faults.retain(|(node, _)| node.is_some_and(|node| chunk.runs(node)));
        self.run.context.set(Context { muted: false, ..outer });
        let sound = self.report(site);
        self.run.context.set(outer);
        sound
    }

    /// Keeps the chunk's own items, and those before them.
    #[cold]
    fn begin_shared(mut self, site: usize, chunk: &Chunk<'a>) -> Self {
        let is_sound = self.report_own(site, chunk);
        let nodes = || self.iter().filter_map(Value::as_node);
        let before = nodes().take_while(|node| chunk.partial.comes_after(*node)).count();
        let own = || nodes().skip(before).take_while(|node| chunk.partial.owns(*node));
        let (items, last) = (own().count(), own().last().map(Node::offset));
        let is_run = matches!(chunk.stage, Stage::Records { .. });
        let kept = if is_run { before + items } else { 0 };
        self.chosen = Some((0..kept).map(|position| self.index(position)).collect());
        if is_run {
            if self.run.settings.options.for_svrl {
                self.run.fire(site, &mut self.iter().skip(before));
            }
            let identity = (site, self.run.context.get().node.map(Node::offset));
            let loops = &mut chunk.gathered.borrow_mut().loops;
            self.shared = Some((loops.len() as u32, before));
            loops.push(LoopSlice { identity, items, is_sound, last, assumed: None });
        }
        self
    }

    /// Starts the `FORALL` at `site`, over the items that could be chosen.
    pub fn begin(self, site: usize) -> Self {
        if let Some(chunk) = self.run.sharing(site) {
            return self.begin_shared(site, chunk);
        }
        if self.run.settings.options.for_svrl && !self.run.context.get().muted {
            self.run.fire(site, &mut self.iter());
        }
        if self.run.outline().sites[site].kind == SiteKind::EmptyRule {
            return self;
        }
        let sound = self.faults.is_empty() || self.report(site);
        let seen = if self.len() == 0 && sound { &self.run.failed } else { &self.run.held };
        seen[site].set(seen[site].get() || !self.run.context.get().muted);
        let faults = if sound { Vec::new() } else { vec![(None, Fault::reported())] };
        Self { faults, ..self }
    }

    /// Whether every item could be chosen.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.faults.is_empty()
    }

    /// For a `FORALL` on which a definition's result depends: no item may be missing.
    pub fn complete(self) -> Outcome<'a, Self> {
        match self.faults.first() {
            Some((_, fault)) => Err(fault.clone()),
            None => Ok(self),
        }
    }

    #[inline]
    pub fn each(self) -> impl Iterator<Item = Outcome<'a>> + 'r {
        let mut passes = Passes::new(self, 0);
        std::iter::from_fn(move || {
            passes.advance().map(|position| Ok(passes.items.item(position).clone()))
        })
    }

    /// `EXCEPTFIRST`: each item but the first, after the one before it.
    #[inline]
    pub fn pairs(self) -> impl Iterator<Item = (Outcome<'a>, Outcome<'a>)> + 'r {
        let mut passes = Passes::new(self, 1);
        passes.start_after_previous();
        std::iter::from_fn(move || {
            let position = passes.advance()?;
            Some((
                Ok(passes.items.item(position - 1).clone()),
                Ok(passes.items.item(position).clone()),
            ))
        })
    }
}

/// Findings point to the current item until this is dropped.
struct Passes<'r, 'a> {
    items: Selection<'r, 'a>,
    skipped: usize,
    done: usize,
    outer: Context<'a>,
}

impl<'r, 'a> Passes<'r, 'a> {
    #[inline]
    fn new(items: Selection<'r, 'a>, skipped: usize) -> Self {
        Self { outer: items.run.context.get(), items, skipped, done: 0 }
    }

    fn advance(&mut self) -> Option<usize> {
        if let Some((slice, before)) = self.items.shared {
            return self.advance_shared(slice, before);
        }
        let position = Some(self.skipped + self.done).filter(|it| *it < self.items.len())?;
        self.done += 1;
        let node = self.items.item(position).as_node().filter(|node| node.is_in_document());
        let context = Context {
            node: node.or(self.outer.node),
            iteration: Some(self.done),
            slice: None,
            ..self.outer
        };
        self.items.run.context.set(context);
        Some(position)
    }

    /// An item that starts before the chunk and ends in it gets a muted pass, so that the loops
    /// inside it run.
    fn advance_shared(&mut self, slice: u32, before: usize) -> Option<usize> {
        let partial = self.items.run.tree.partial()?;
        loop {
            let position = Some(self.skipped + self.done).filter(|it| *it < self.items.len())?;
            self.done += 1;
            let (node, muted) = (self.items.item(position).as_node(), position < before);
            if !muted || node.is_some_and(|node| partial.is_split(node)) {
                let iteration = (position + 1).checked_sub(before + self.skipped);
                let context = Context { node, iteration, slice: Some(slice), muted, ..self.outer };
                self.items.run.context.set(context);
                return Some(position);
            }
        }
    }

    /// In a chunk, notes which item the first pass takes for `PREV`.
    #[inline]
    fn start_after_previous(&mut self) {
        let Some((chunk, (slice, before))) = self.items.run.chunk.as_ref().zip(self.items.shared)
        else {
            return;
        };
        self.done = before.saturating_sub(1);
        if before < self.items.len() {
            let previous = before.checked_sub(1).and_then(|it| self.items.item(it).as_node());
            chunk.gathered.borrow_mut().loops[slice as usize].assumed =
                Some(previous.map(Node::offset));
        }
    }
}

impl Drop for Passes<'_, '_> {
    #[inline]
    fn drop(&mut self) {
        self.items.run.context.set(self.outer);
    }
}

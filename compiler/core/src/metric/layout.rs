//! Lays out a graph without cycles in columns, from left to right, in the manner of Sugiyama.

use std::collections::BTreeMap;

/// Between two columns, where the edges bend: the steeper they are, the wider it is.
const NARROWEST_GUTTER: f32 = 60.0;
const WIDEST_GUTTER: f32 = 150.0;
/// Between two blocks in a column.
const GAP: f32 = 10.0;
const SWEEPS: usize = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rectangle {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

/// An end of an edge.
#[derive(Clone, Copy, PartialEq)]
pub struct Port {
    pub block: usize,
    /// How far below the block's top it is.
    pub depth: f32,
}

pub struct Layout {
    /// Each block, as wide as its column.
    pub blocks: Vec<Rectangle>,
    /// For each edge, its flat stretch through each column between its ends.
    pub lanes: Vec<Vec<Rectangle>>,
    pub width: f32,
    pub height: f32,
}

/// Places blocks of the given sizes. Each edge leads to a later block, and the edges are in the
/// order of the blocks that they leave. Where nothing speaks against it, an earlier block is higher.
/// `None` if the edges need more than `most_lanes`.
pub fn arrange(sizes: &[Rectangle], edges: &[(Port, Port)], most_lanes: usize) -> Option<Layout> {
    let mut sheet = Sheet::new(sizes, edges);
    let lanes = sheet.connect(edges);
    if sheet.slots.len() - sizes.len() > most_lanes {
        return None;
    }
    sheet.untangle();
    for _ in 0..SWEEPS {
        (0..sheet.columns.len()).rev().for_each(|it| sheet.settle(it, Pull::Both, false));
    }
    let (width, height) = sheet.fix();
    let places = |slots: &Vec<usize>| slots.iter().map(|slot| sheet.slots[*slot]).collect();
    let lanes = lanes.iter().map(places).collect();
    Some(Layout { blocks: sheet.slots[..sizes.len()].to_vec(), lanes, width, height })
}

#[derive(Clone)]
struct Sheet {
    /// The blocks, and then the lanes.
    slots: Vec<Rectangle>,
    column_of: Vec<usize>,
    /// The slots of each column, from the top.
    columns: Vec<Vec<usize>>,
    /// The pieces of the edges. Each joins two neighbouring columns.
    links: Vec<(Port, Port)>,
}

/// Which neighbours draw a slot towards them.
#[derive(Clone, Copy, PartialEq)]
enum Pull {
    Left,
    Right,
    Both,
}

impl Sheet {
    fn new(sizes: &[Rectangle], edges: &[(Port, Port)]) -> Self {
        let mut column_of = vec![0; sizes.len()];
        for (from, to) in edges {
            column_of[to.block] = column_of[to.block].max(column_of[from.block] + 1);
        }
        let mut columns = vec![Vec::new(); column_of.iter().max().map_or(0, |last| last + 1)];
        for (block, column) in column_of.iter().enumerate() {
            columns[*column].push(block);
        }
        Self { slots: sizes.to_vec(), column_of, columns, links: Vec::new() }
    }

    /// Gives each edge a lane in every column that it passes. Edges to one port share their lanes.
    fn connect(&mut self, edges: &[(Port, Port)]) -> Vec<Vec<usize>> {
        let mut shared = BTreeMap::new();
        let mut route = |&(from, to): &(Port, Port)| {
            let passed = self.column_of[from.block] + 1..self.column_of[to.block];
            let lane = |column| {
                let key = (column, to.block, to.depth.to_bits());
                *shared.entry(key).or_insert_with(|| self.add_lane(column))
            };
            let lanes: Vec<usize> = passed.map(lane).collect();
            let mut last = from;
            for next in lanes.iter().map(|lane| Port { block: *lane, depth: 0.0 }).chain([to]) {
                if !self.links.contains(&(last, next)) {
                    self.links.push((last, next));
                }
                last = next;
            }
            lanes
        };
        edges.iter().map(&mut route).collect()
    }

    fn add_lane(&mut self, column: usize) -> usize {
        self.columns[column].push(self.slots.len());
        self.column_of.push(column);
        self.slots.push(Rectangle::default());
        self.slots.len() - 1
    }

    /// Sorts the columns by their neighbours, to and fro, and keeps what has the fewest crossings.
    fn untangle(&mut self) {
        let mut best: Option<(usize, Self)> = None;
        for _ in 0..SWEEPS {
            (0..self.columns.len()).for_each(|it| self.settle(it, Pull::Left, true));
            let crossings = self.crossings();
            if best.as_ref().is_none_or(|(fewest, _)| crossings < *fewest) {
                best = Some((crossings, self.clone()));
            }
            (0..self.columns.len()).rev().for_each(|it| self.settle(it, Pull::Right, true));
        }
        if let Some((_, best)) = best {
            *self = best;
        }
    }

    /// Moves the slots of a column as near to the level of their neighbours as their room allows.
    fn settle(&mut self, column: usize, pull: Pull, may_reorder: bool) {
        let mut wishes: Vec<(usize, f32)> =
            self.columns[column].iter().map(|slot| (*slot, self.wish(*slot, pull))).collect();
        if may_reorder {
            let middle = |(slot, top): &(usize, f32)| top + self.slots[*slot].height / 2.0;
            wishes.sort_by(|a, b| middle(a).total_cmp(&middle(b)));
        }
        let heights: Vec<f32> = wishes.iter().map(|it| self.slots[it.0].height + GAP).collect();
        let tops = without_overlap(wishes.iter().map(|it| it.1), &heights);
        for ((slot, _), top) in wishes.iter().zip(tops) {
            self.slots[*slot].y = top;
        }
        self.columns[column] = wishes.into_iter().map(|(slot, _)| slot).collect();
    }

    /// The top at which the slot's links would be level, on average.
    fn wish(&self, slot: usize, pull: Pull) -> f32 {
        let tops = self.links.iter().filter_map(|(from, to)| match pull {
            Pull::Left | Pull::Both if to.block == slot => Some(self.level(from) - to.depth),
            Pull::Right | Pull::Both if from.block == slot => Some(self.level(to) - from.depth),
            _ => None,
        });
        match tops.fold((0.0, 0_u16), |(sum, count), top| (sum + top, count + 1)) {
            (_, 0) => self.slots[slot].y,
            (sum, count) => sum / f32::from(count),
        }
    }

    fn level(&self, port: &Port) -> f32 {
        self.slots[port.block].y + port.depth
    }

    fn crossings(&self) -> usize {
        let mut gutters = vec![Vec::new(); self.columns.len()];
        for (from, to) in &self.links {
            gutters[self.column_of[from.block]].push((self.level(from), self.level(to)));
        }
        let count = |links: &Vec<(f32, f32)>| {
            let pairs = links.iter().flat_map(|a| links.iter().map(move |b| (a, b)));
            pairs.filter(|(a, b)| a.0 < b.0 && a.1 > b.1).count()
        };
        gutters.iter().map(count).sum()
    }

    /// Puts the columns side by side and the highest slot at 0. Gives the width and the height.
    fn fix(&mut self) -> (f32, f32) {
        let top = self.slots.iter().map(|slot| slot.y).fold(f32::MAX, f32::min);
        let mut gutters = vec![0.0_f32; self.columns.len()];
        for (from, to) in &self.links {
            let wanted = ((self.level(from) - self.level(to)).abs() / 4.0).round();
            let gutter = &mut gutters[self.column_of[from.block]];
            *gutter = gutter.max(wanted.clamp(NARROWEST_GUTTER, WIDEST_GUTTER));
        }
        let mut x = 0.0;
        for (column, gutter) in self.columns.iter().zip(gutters) {
            let width = column.iter().map(|slot| self.slots[*slot].width).fold(0.0, f32::max);
            for slot in column {
                let slot = &mut self.slots[*slot];
                *slot = Rectangle { x, y: (slot.y - top).round(), width, ..*slot };
            }
            x += width + gutter;
        }
        (x, self.slots.iter().map(|slot| slot.y + slot.height).fold(0.0, f32::max))
    }
}

/// The tops nearest to `wishes` that keep things of these heights in order and apart. Neighbours
/// that would overlap become one stack, which stands where its members wish on average.
fn without_overlap(wishes: impl Iterator<Item = f32>, heights: &[f32]) -> Vec<f32> {
    let above = |sum: &mut f32, height: &f32| Some(std::mem::replace(sum, *sum + height));
    let offsets: Vec<f32> = heights.iter().scan(0.0, above).collect();
    // Each stack is its members' count, and where they would have the whole column start.
    let mut stacks: Vec<(u16, f32)> = Vec::new();
    for (wish, offset) in wishes.zip(&offsets) {
        let (mut count, mut start) = (1, wish - offset);
        while let Some((more, earlier)) = stacks.pop_if(|stack| stack.1 > start) {
            let sum = start * f32::from(count) + earlier * f32::from(more);
            count += more;
            start = sum / f32::from(count);
        }
        stacks.push((count, start));
    }
    let starts = stacks.into_iter().flat_map(|(count, start)| (0..count).map(move |_| start));
    starts.zip(offsets).map(|(start, offset)| start + offset).collect()
}

impl Rectangle {
    pub fn right(self) -> f32 {
        self.x + self.width
    }

    pub fn bottom(self) -> f32 {
        self.y + self.height
    }

    pub fn middle(self) -> f32 {
        self.y + self.height / 2.0
    }
}

#[test]
fn nothing_overlaps_and_every_edge_runs_to_the_right() {
    for seed in 0..50 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut size = || f32::from(random.u8(20..200));
        let sizes = [(); 20].map(|()| Rectangle { x: 0.0, y: 0.0, width: size(), height: size() });
        let port = |block| Port { block, depth: 10.0 };
        let pairs = (0..20).flat_map(|from| (from + 1..20).map(move |to| (port(from), port(to))));
        let edges: Vec<_> = pairs.filter(|_| random.u8(..8) == 0).collect();

        let Layout { blocks, lanes, width, height } = arrange(&sizes, &edges, 1000).unwrap();
        let is_apart = |a: &Rectangle, b: &Rectangle| {
            a.right() < b.x || b.right() < a.x || a.bottom() < b.y || b.bottom() < a.y
        };
        for (index, block) in blocks.iter().enumerate() {
            let mut others = blocks[..index].iter().chain(lanes.iter().flatten());
            assert!(others.all(|other| is_apart(block, other)), "seed {seed}");
            assert!(block.y >= 0.0 && block.bottom() <= height && block.right() <= width);
        }
        assert!(edges.iter().all(|(from, to)| blocks[from.block].right() < blocks[to.block].x));
    }
}

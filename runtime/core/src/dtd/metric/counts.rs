//! NC and DC: the four things that the metric counts, and their weighted sum.

use std::iter::Sum;
use std::ops::Add;
use std::str::FromStr;
use std::{array, fmt};

use super::{Component, Graph};

const DECIMALS: usize = 3;
const UNIT: u64 = 10_u64.pow(DECIMALS as u32);
/// With it, no DTD that fits in memory can overflow a [`Score`].
const HEAVIEST: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Virtual and undeclared ones too.
    pub elements: usize,
    /// The bars.
    pub alternatives: usize,
    pub decorations: usize,
    pub cycles: usize,
}

/// What each of the [`Counts`] weighs, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weights(pub [Score; 4]);

/// A weight or a weighted sum, exact in thousandths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score(u64);

impl Graph {
    /// What the DC of `node` is made of. It takes linear time.
    pub fn counts_from(&self, node: usize) -> Counts {
        let mut is_reached = vec![false; self.components.len()];
        is_reached[self.nodes[node].component] = true;
        let mut counts = Counts::default();
        for (number, component) in self.components.iter().enumerate().rev() {
            if is_reached[number] {
                counts = counts + self.counts_in(component);
                self.successors(component).for_each(|next| is_reached[next] = true);
            }
        }
        counts
    }

    /// What the NC of a component is made of.
    pub fn counts_in(&self, component: &Component) -> Counts {
        let own = Counts { cycles: component.cycles, ..Counts::default() };
        component.members.iter().fold(own, |sum, member| sum + self.nodes[*member].counts)
    }

    /// The DC of every node.
    ///
    /// Sums cannot be passed upward, since what two children share counts once. So each pass finds
    /// who reaches which of 64 components, as bits, and the memory stays linear.
    pub fn complexities(&self, weights: Weights) -> Vec<Score> {
        let own: Vec<Score> =
            self.components.iter().map(|it| weights.score(self.counts_in(it))).collect();
        let successors: Vec<Vec<usize>> =
            self.components.iter().map(|it| self.successors(it).collect()).collect();
        let (mut totals, mut bits) = (vec![Score(0); own.len()], vec![0_u64; own.len()]);
        for (first, targets) in (0..).step_by(64).zip(own.chunks(64)) {
            let tables: Vec<[Score; 256]> = targets.chunks(8).map(subset_sums).collect();
            for component in first..own.len() {
                let itself = if component - first < 64 { 1 << (component - first) } else { 0 };
                let later =
                    successors[component].iter().filter(|it| (first..component).contains(it));
                bits[component] = later.fold(itself, |reached, next| reached | bits[*next]);
                if bits[component] != 0 {
                    let bytes = tables.iter().zip(bits[component].to_le_bytes());
                    let reached: Score = bytes.map(|(sums, byte)| sums[usize::from(byte)]).sum();
                    totals[component] = totals[component] + reached;
                }
            }
        }
        self.nodes.iter().map(|node| totals[node.component]).collect()
    }

    fn successors(&self, component: &Component) -> impl Iterator<Item = usize> {
        let edges = component.members.iter().flat_map(|member| &self.nodes[*member].edges);
        edges.map(|edge| self.nodes[edge.to].component)
    }
}

/// For each byte, the sum of the `scores` whose bits it has.
fn subset_sums(scores: &[Score]) -> [Score; 256] {
    array::from_fn(|byte| {
        scores.iter().enumerate().filter(|(bit, _)| byte >> bit & 1 == 1).map(|it| *it.1).sum()
    })
}

impl Counts {
    /// The plain metric, in which all four weigh 1.
    pub fn total(self) -> usize {
        self.in_order().iter().sum()
    }

    pub fn in_order(self) -> [usize; 4] {
        [self.elements, self.alternatives, self.decorations, self.cycles]
    }
}

impl Add for Counts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            elements: self.elements + other.elements,
            alternatives: self.alternatives + other.alternatives,
            decorations: self.decorations + other.decorations,
            cycles: self.cycles + other.cycles,
        }
    }
}

impl Weights {
    pub const PLAIN: Self = Self([Score(UNIT); 4]);

    pub fn score(self, counts: Counts) -> Score {
        let terms = self.0.iter().zip(counts.in_order());
        terms.map(|(weight, count)| Score(weight.0 * count as u64)).sum()
    }
}

/// As in `1,0.5,0.5,2`.
impl FromStr for Weights {
    type Err = WeightsError;

    fn from_str(text: &str) -> Result<Self, WeightsError> {
        let weights: Option<Vec<Score>> = text.split(',').map(|it| weight(it.trim())).collect();
        weights.and_then(|weights| weights.try_into().ok()).map(Self).ok_or(WeightsError)
    }
}

/// A text that is not four [`Weights`].
#[derive(Debug)]
pub struct WeightsError;

impl fmt::Display for WeightsError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "write four numbers, for elements, alternatives, decorations and recursion, as in \
             1,0.5,0.5,2; each is from 0 to {HEAVIEST}, with at most {DECIMALS} decimals"
        )
    }
}

impl std::error::Error for WeightsError {}

fn weight(text: &str) -> Option<Score> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let is_written = text.contains(|it: char| it.is_ascii_digit()) && fraction.len() <= DECIMALS;
    let thousandths: u64 = format!("{whole}{fraction:0<DECIMALS$}").parse().ok()?;
    (is_written && thousandths <= HEAVIEST * UNIT).then_some(Score(thousandths))
}

impl Add for Score {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sum for Score {
    fn sum<I: Iterator<Item = Self>>(scores: I) -> Self {
        scores.fold(Self(0), Add::add)
    }
}

impl fmt::Display for Score {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = format!("{}.{:0DECIMALS$}", self.0 / UNIT, self.0 % UNIT);
        out.pad(digits.trim_end_matches('0').trim_end_matches('.'))
    }
}

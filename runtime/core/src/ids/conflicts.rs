//! Chooses the heaviest set of contenders that do not conflict: a maximum-weight independent set.
//! That is NP-hard, but the conflicts fall into groups that are mostly small.

/// A group of up to this many is solved exactly. In a larger one the heaviest go first.
const EXACT: usize = 20;

pub(super) struct Conflicts {
    /// `None` for a number that is no contender.
    weights: Vec<Option<f64>>,
    rivals: Vec<Vec<usize>>,
}

impl Conflicts {
    /// For contenders with numbers below `count`.
    pub fn new(count: usize) -> Self {
        Self { weights: vec![None; count], rivals: vec![Vec::new(); count] }
    }

    pub fn enter(&mut self, number: usize, weight: f64) {
        self.weights[number] = Some(weight);
    }

    pub fn withdraw(&mut self, number: usize) {
        self.weights[number] = None;
    }

    pub fn oppose(&mut self, a: usize, b: usize) {
        self.rivals[a].push(b);
        self.rivals[b].push(a);
    }

    pub fn winners(&self) -> Vec<usize> {
        let mut is_waiting: Vec<bool> = self.weights.iter().map(Option::is_some).collect();
        let mut is_beaten = vec![false; self.weights.len()];
        let mut winners = Vec::new();
        for number in 0..self.weights.len() {
            let mut group = self.take_group(number, &mut is_waiting);
            group.sort_by(|a, b| self.weight(*b).total_cmp(&self.weight(*a)).then(a.cmp(b)));
            if group.len() <= EXACT {
                winners.extend(self.best_of(&group));
                continue;
            }
            for member in group {
                if !is_beaten[member] {
                    winners.push(member);
                    self.rivals[member].iter().for_each(|rival| is_beaten[*rival] = true);
                }
            }
        }
        winners
    }

    fn weight(&self, number: usize) -> f64 {
        self.weights[number].unwrap_or_default()
    }

    /// The waiting contenders that conflicts connect with `start`.
    fn take_group(&self, start: usize, is_waiting: &mut [bool]) -> Vec<usize> {
        let (mut group, mut open) = (Vec::new(), vec![start]);
        while let Some(next) = open.pop() {
            if std::mem::take(&mut is_waiting[next]) {
                group.push(next);
                open.extend(&self.rivals[next]);
            }
        }
        group
    }

    fn best_of(&self, group: &[usize]) -> Vec<usize> {
        let bit = |rival: &usize| group.iter().position(|it| it == rival).map_or(0, |at| 1 << at);
        let member = |number: &usize| {
            (self.weight(*number), self.rivals[*number].iter().map(bit).fold(0, |all, it| all | it))
        };
        let members: Vec<(f64, u32)> = group.iter().map(member).collect();
        let (_, chosen) = heaviest(&members, (1 << group.len()) - 1);
        group.iter().filter(|number| chosen & bit(number) != 0).copied().collect()
    }
}

/// The best choice among the `open` members, each a weight and its rivals. Sets are bits.
fn heaviest(members: &[(f64, u32)], open: u32) -> (f64, u32) {
    let Some(&(weight, rivals)) = members.get(open.trailing_zeros() as usize) else {
        return (0.0, 0);
    };
    let first = 1 << open.trailing_zeros();
    let (rest, chosen) = heaviest(members, open & !first & !rivals);
    let with = (weight + rest, chosen | first);
    if open & rivals == 0 {
        return with;
    }
    let without = heaviest(members, open & !first);
    if without.0 > with.0 { without } else { with }
}

#[test]
fn small_groups_are_solved_as_by_trying_every_set() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let weights: Vec<u32> = (0..9).map(|_| random.u32(1..20)).collect();
        let pairs = (0..random.usize(..20)).map(|_| (random.usize(..9), random.usize(..9)));
        let pairs: Vec<(usize, usize)> = pairs.filter(|(a, b)| a != b).collect();
        let mut conflicts = Conflicts::new(9);
        (0..9).for_each(|number| conflicts.enter(number, weights[number].into()));
        pairs.iter().for_each(|(a, b)| conflicts.oppose(*a, *b));

        let has = |set: u32, number: usize| set >> number & 1 == 1;
        let worth = |set: u32| {
            let is_peaceful = !pairs.iter().any(|(a, b)| has(set, *a) && has(set, *b));
            is_peaceful
                .then(|| (0..9).filter(|it| has(set, *it)).map(|it| weights[it]).sum::<u32>())
        };
        let found = conflicts.winners().iter().map(|number| 1 << number).sum();
        assert_eq!(worth(found), (0..1 << 9).filter_map(worth).max(), "{weights:?} {pairs:?}");
    }
}

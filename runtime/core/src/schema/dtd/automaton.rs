//! Matches children against a content model. It follows all ways through the model at once, so an
//! ambiguous one needs no backtracking, and remembers its steps, so most cost one look-up.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use crate::dtd::{Particle, Term};

/// An ambiguous model can have exponentially many states, so they are forgotten past this size.
const MOST_REMEMBERED: usize = 1 << 16;

pub struct Automaton<'d> {
    points: Vec<Point<'d>>,
    /// The points at which each name is taken.
    takers: HashMap<&'d str, Vec<usize>>,
    /// Each as the sorted points, none of them a fork, that the children so far can have led to.
    states: Vec<Rc<[usize]>>,
    numbers: HashMap<Rc<[usize]>, State>,
    /// By state, and by the first taker of a name or [`END`] for a name that has none.
    steps: HashMap<(State, usize), Result<State, State>>,
    remembered: usize,
}

/// It is valid until the next step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct State(usize);

/// A place in the model, with the places that may follow it.
enum Point<'d> {
    End,
    Take(&'d str, usize),
    Fork(Vec<usize>),
}

const END: usize = 0;

impl<'d> Automaton<'d> {
    pub const START: State = State(0);

    pub fn new(model: &'d Particle) -> Self {
        let mut automaton = Self {
            points: vec![Point::End],
            takers: HashMap::default(),
            states: Vec::new(),
            numbers: HashMap::default(),
            steps: HashMap::default(),
            remembered: 0,
        };
        let start = automaton.add_particle(model, END);
        automaton.state(vec![start]);
        automaton
    }

    /// The state after a child called `name`. If that may not come, the error is a state from which
    /// to go on without further findings for the same mistake.
    pub fn step(&mut self, mut from: State, name: &str) -> Result<State, State> {
        let takers = self.takers.get(name).map_or(&[][..], Vec::as_slice);
        let symbol = takers.first().copied().unwrap_or(END);
        if let Some(known) = self.steps.get(&(from, symbol)) {
            return *known;
        }
        let points = Rc::clone(&self.states[from.0]);
        let next = |point: &usize| match self.points[*point] {
            Point::Take(_, next) => Some(next),
            _ => None,
        };
        let reached = points.iter().filter(|it| takers.binary_search(it).is_ok());
        let mut targets: Vec<usize> = reached.filter_map(next).collect();
        let fits = !targets.is_empty();
        if !fits {
            // The child may be one too many, stand for another, or follow some that are missing.
            targets
                .extend(points.iter().chain(takers).filter_map(next).chain(points.iter().copied()));
        }
        if self.remembered > MOST_REMEMBERED + 4 * self.points.len() {
            self.forget();
            from = self.state(points.to_vec());
        }
        let to = self.state(targets);
        let step = if fits { Ok(to) } else { Err(to) };
        self.steps.insert((from, symbol), step);
        self.remembered += 1;
        step
    }

    /// `state` in a form that outlasts the next step.
    pub fn place(&self, state: State) -> Place {
        Place(Rc::clone(&self.states[state.0]))
    }

    /// The names that may come at `place`, in the order of the model.
    pub fn expected(&self, place: &Place) -> Vec<&'d str> {
        let names = place.0.iter().rev().filter_map(|point| match self.points[*point] {
            Point::Take(name, _) => Some(name),
            _ => None,
        });
        let mut seen = HashSet::default();
        names.filter(|name| seen.insert(*name)).collect()
    }

    /// Adds the points of `particle`, last first, and gives the one at which it starts.
    fn add_particle(&mut self, particle: &'d Particle, next: usize) -> usize {
        let again = particle.occurs.repeats().then(|| self.add(Point::Fork(Vec::new())));
        let after = again.unwrap_or(next);
        let start = match &particle.term {
            Term::Name(name) => {
                self.takers.entry(name).or_default().push(self.points.len());
                self.add(Point::Take(name, after))
            }
            Term::Sequence(parts) => {
                parts.iter().rfold(after, |next, it| self.add_particle(it, next))
            }
            Term::Choice(parts) => {
                let starts = parts.iter().rev().map(|it| self.add_particle(it, after)).collect();
                self.add(Point::Fork(starts))
            }
        };
        if let Some(again) = again {
            self.points[again] = Point::Fork(vec![start, next]);
        }
        if particle.occurs.is_optional() { self.add(Point::Fork(vec![start, next])) } else { start }
    }

    fn add(&mut self, point: Point<'d>) -> usize {
        self.points.push(point);
        self.points.len() - 1
    }

    /// The state of all that `waiting` leads to without a child.
    fn state(&mut self, mut waiting: Vec<usize>) -> State {
        let (mut seen, mut points) = (HashSet::default(), Vec::new());
        while let Some(point) = waiting.pop() {
            match &self.points[point] {
                _ if !seen.insert(point) => {}
                Point::Fork(targets) => waiting.extend(targets),
                _ => points.push(point),
            }
        }
        points.sort_unstable();
        *self.numbers.entry(points.into()).or_insert_with_key(|points| {
            self.remembered += points.len();
            self.states.push(Rc::clone(points));
            State(self.states.len() - 1)
        })
    }

    fn forget(&mut self) {
        self.states.truncate(1);
        self.numbers.retain(|_, state| *state == Self::START);
        self.steps.clear();
        self.remembered = 0;
    }
}

pub struct Place(Rc<[usize]>);

impl Place {
    pub fn may_end(&self) -> bool {
        self.0.first() == Some(&END)
    }
}

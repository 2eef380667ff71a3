//! Writes a finite automaton as a deterministic content model, if it has one. The method is that of
//! Brüggemann-Klein and Wood, "Deterministic Regular Languages".

use std::collections::{BTreeMap, HashMap};

use checkxml_runtime_core::dtd::{Occurs, Particle, Term};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::deterministic::{Effort, choice, sequence};

/// What one name in the result counts as, which keeps a result below a few thousand names.
const EFFORT_OF_A_NAME: usize = 1000;

/// A deterministic automaton that starts in state 0, and can reach a final state from every state.
#[derive(Clone)]
pub struct Machine<'m> {
    pub states: Vec<State<'m>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State<'m> {
    pub is_final: bool,
    pub steps: Steps<'m>,
}

type Steps<'m> = BTreeMap<&'m str, usize>;

impl<'m> Machine<'m> {
    /// The particles that, in sequence, accept what this accepts.
    pub fn model(&self, effort: &mut Effort) -> Option<Vec<Particle>> {
        let mut cut = self.minimal(effort)?;
        // Steps that all final states share start a further round of a repetition at the end.
        let mut finals = cut.states.iter().filter(|state| state.is_final);
        let mut shared = finals.next()?.steps.clone();
        finals.for_each(|state| shared.retain(|name, to| state.steps.get(name) == Some(to)));
        for state in cut.states.iter_mut().filter(|state| state.is_final) {
            state.steps.retain(|name, _| !shared.contains_key(name));
        }
        let orbits = cut.orbits();
        if shared.is_empty() && orbits.iter().all(|it| *it == orbits[0]) {
            return cut.states[0].steps.is_empty().then(Vec::new);
        }
        let mut model = cut.onward(0, &orbits, effort)?;
        model.extend(cut.branches(&shared, Occurs::ZeroOrMore, &orbits, effort)?);
        Some(model)
    }

    /// What may come from `start` on: a stay within its orbit, and then a way out.
    fn onward(&self, start: usize, orbits: &[usize], effort: &mut Effort) -> Option<Vec<Particle>> {
        let others = (0..orbits.len()).filter(|it| *it != start && orbits[*it] == orbits[start]);
        let members: Vec<usize> = std::iter::once(start).chain(others).collect();
        let mut exit = None;
        let mut inner = Self { states: Vec::new() };
        for state in members.iter().map(|it| &self.states[*it]) {
            effort.spend(state.steps.len() * members.len())?;
            let mut way_out = State { is_final: state.is_final, steps: Steps::new() };
            let mut steps = Steps::new();
            for (name, to) in &state.steps {
                match members.iter().position(|it| it == to) {
                    Some(member) => steps.insert(*name, member),
                    None => way_out.steps.insert(*name, *to),
                };
            }
            let is_gate = way_out.is_final || !way_out.steps.is_empty();
            // No deterministic model can tell by which gate an orbit was left.
            if is_gate && *exit.get_or_insert_with(|| way_out.clone()) != way_out {
                return None;
            }
            inner.states.push(State { is_final: is_gate, steps });
        }
        let (exit, mut model) = (exit?, inner.model(effort)?);
        let occurs = if exit.is_final { Occurs::Optional } else { Occurs::Once };
        model.extend(self.branches(&exit.steps, occurs, orbits, effort)?);
        Some(model)
    }

    /// A choice among `steps`, each with all that may follow it. Empty if there are none.
    fn branches(
        &self,
        steps: &Steps<'m>,
        occurs: Occurs,
        orbits: &[usize],
        effort: &mut Effort,
    ) -> Option<Vec<Particle>> {
        effort.spend(steps.len() * EFFORT_OF_A_NAME)?;
        let mut by_target = BTreeMap::<usize, Vec<Particle>>::new();
        for (name, to) in steps {
            let name = Particle { term: Term::Name((*name).to_owned()), occurs: Occurs::Once };
            by_target.entry(*to).or_default().push(name);
        }
        let mut branches = Vec::new();
        for (to, names) in by_target {
            let mut branch = vec![choice(names, Occurs::Once)];
            branch.extend(self.onward(to, orbits, effort)?);
            branches.push(sequence(branch, Occurs::Once));
        }
        Some(Vec::from_iter((!branches.is_empty()).then(|| choice(branches, occurs))))
    }

    /// For each state, the number of its strongly connected component.
    fn orbits(&self) -> Vec<usize> {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = self.states.iter().map(|_| graph.add_node(())).collect();
        for (from, state) in nodes.iter().zip(&self.states) {
            graph.extend_with_edges(state.steps.values().map(|to| (*from, nodes[*to])));
        }
        let mut orbits = vec![0; nodes.len()];
        for (orbit, members) in kosaraju_scc(&graph).iter().enumerate() {
            members.iter().for_each(|node| orbits[node.index()] = orbit);
        }
        orbits
    }

    /// Moore's method: splits the states until those of a class step to the same classes.
    fn minimal(&self, effort: &mut Effort) -> Option<Self> {
        let (mut classes, mut count) = (vec![0; self.states.len()], 0);
        loop {
            let (mut numbers, mut states, mut finer) = (HashMap::new(), Vec::new(), Vec::new());
            for State { is_final, steps } in &self.states {
                effort.spend(1 + steps.len())?;
                let steps = steps.iter().map(|(name, to)| (*name, classes[*to])).collect();
                let state = State { is_final: *is_final, steps };
                finer.push(*numbers.entry(state).or_insert_with_key(|state| {
                    states.push(state.clone());
                    states.len() - 1
                }));
            }
            if states.len() == count {
                return Some(Self { states });
            }
            (classes, count) = (finer, states.len());
        }
    }
}

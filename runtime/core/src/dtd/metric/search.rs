//! One depth-first search, which classes the edges and finds the components by Tarjan's method.
//! It keeps its own stack, since a chain of elements can be of any length.

use super::{Component, EdgeClass, Node, Recursion};

/// Searches from `root` and then from each node that is left, and fills in what the nodes lack.
pub fn components(nodes: &mut [Node], root: usize, recursion: Recursion) -> Vec<Component> {
    let mut search = Search { visits: vec![None; nodes.len()], nodes, ..Search::default() };
    search.explore(root);
    for (node, visit) in search.nodes.iter_mut().zip(&search.visits) {
        node.is_reached = visit.is_some();
    }
    for start in 0..search.nodes.len() {
        if search.visits[start].is_none() {
            search.explore(start);
        }
    }
    let Search { nodes, found, .. } = search;
    let component = |members: Vec<usize>| {
        let from_members = members.iter().flat_map(|member| {
            let node = &nodes[*member];
            node.edges.iter().filter(|edge| nodes[edge.to].component == node.component)
        });
        let cycles = match recursion {
            Recursion::Cycles => from_members.count() + 1 - members.len(),
            Recursion::BackEdges => from_members.filter(|it| it.class == EdgeClass::Back).count(),
        };
        Component { members, cycles }
    };
    found.into_iter().map(component).collect()
}

#[derive(Default)]
struct Search<'g> {
    nodes: &'g mut [Node],
    visits: Vec<Option<Visit>>,
    visited: usize,
    /// The nodes whose edges are all followed but whose component is open, with their numbers.
    waiting: Vec<(usize, usize)>,
    /// The members of each closed component.
    found: Vec<Vec<usize>>,
}

#[derive(Clone, Copy)]
struct Visit {
    /// How many nodes were met before it.
    number: usize,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    OnPath,
    Waiting,
    Closed,
}

/// A node on the path from the start.
struct Step {
    node: usize,
    number: usize,
    /// The lowest number that it is known to reach in an open component.
    lowest: usize,
    next_edge: usize,
}

impl Search<'_> {
    fn explore(&mut self, start: usize) {
        let mut path = vec![self.enter(start)];
        while let Some(mut step) = path.pop() {
            let Some(edge) = self.nodes[step.node].edges.get_mut(step.next_edge) else {
                if let Some(parent) = path.last_mut() {
                    parent.lowest = parent.lowest.min(step.lowest);
                }
                self.leave(&step);
                continue;
            };
            step.next_edge += 1;
            let to = edge.to;
            let Some(Visit { number, state }) = self.visits[to] else {
                edge.class = EdgeClass::Tree;
                path.extend([step, self.enter(to)]);
                continue;
            };
            edge.class = match state {
                State::OnPath => EdgeClass::Back,
                _ if number > step.number => EdgeClass::Forward,
                _ => EdgeClass::Cross,
            };
            if state != State::Closed {
                step.lowest = step.lowest.min(number);
            }
            path.push(step);
        }
    }

    fn enter(&mut self, node: usize) -> Step {
        let number = self.visited;
        self.visited += 1;
        self.visits[node] = Some(Visit { number, state: State::OnPath });
        Step { node, number, lowest: number, next_edge: 0 }
    }

    fn leave(&mut self, step: &Step) {
        self.visits[step.node] = Some(Visit { number: step.number, state: State::Waiting });
        self.waiting.push((step.node, step.number));
        if step.lowest < step.number {
            return;
        }
        let mut members = Vec::new();
        while let Some((member, number)) = self.waiting.pop_if(|it| it.1 >= step.number) {
            self.visits[member] = Some(Visit { number, state: State::Closed });
            self.nodes[member].component = self.found.len();
            members.push(member);
        }
        self.found.push(members);
    }
}

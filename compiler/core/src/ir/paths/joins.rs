//! Makes steps with a predicate such as `[@id = $x]` pass over only the nodes that an index offers.
//! The index belongs to the set, which hoisting keeps for as long as it does not change.

use checkxml_runtime_core::library::comparison::Relation;
use checkxml_runtime_core::xpath::steps::Take;

use super::Simplifier;
use super::steps::Chain;
use crate::catalogue;
use crate::ir::variables::{free_variables, renumber};
use crate::ir::{Clause, Expr, Join, Loop, Variable};

impl Simplifier {
    /// Only the first predicates of a path are looked at: they are where the most nodes are dropped.
    pub(super) fn index(&mut self, walk: &mut Loop, variables: &mut Vec<String>) {
        let is_test = |clause: &Clause| matches!(clause, Clause::Where(_));
        let Some(end) = walk.clauses.iter().position(is_test) else { return };
        let longest = |start| Some((start, Chain::of(&walk.clauses[start..end])?));
        let Some((start, chain)) = (0..end).find_map(longest) else { return };
        let (node, is_fixed) = (chain.node, matches!(chain.start, Expr::Root | Expr::Reference(_)));
        let bound: Vec<Variable> = walk.clauses[start..end].iter().filter_map(node_of).collect();
        let Some(set) = self.lasting_set(chain) else { return };
        let tests = tests(&walk.clauses[end..]);
        let of_paths = tests.iter().filter(|test| matches!(test, Expr::Compare(Some(_), ..)));
        let sides = || of_paths.clone().filter_map(|test| sides(test, node, &bound));
        // A literal repeats no search, unless other rules make it in the same set.
        let varying = sides().find(|(_, wanted)| !matches!(wanted, Expr::Text(_)));
        let Some((key, wanted)) = varying.or_else(|| sides().next().filter(|_| is_fixed)) else {
            return;
        };
        let (key, wanted) = (key.clone(), wanted.clone());
        let is_dropped =
            |it: &Expr| it.variable().is_some_and(|it| it != node && bound.contains(&it));
        let later = &walk.clauses[end..];
        if walk.result.any(&is_dropped) || later.iter().any(|it| it.source().any(&is_dropped)) {
            return;
        }
        let of = self.join(set, node, [key, wanted], variables);
        walk.clauses.splice(start..end, [Clause::Nodes { node, of, position: None, size: None }]);
    }

    /// Likewise for the rules' own `item IN set WHERE a == b`, if that is the first condition.
    pub(super) fn index_where(
        &mut self,
        item: Variable,
        set: &mut Expr,
        filter: &Expr,
        variables: &mut Vec<String>,
    ) {
        let first = if let Expr::And(all) = filter { all.first() } else { Some(filter) };
        if let Some(test @ Expr::Compare(None, ..)) = first
            && let Some((key, wanted)) = sides(test, item, &[item])
            && !matches!(wanted, Expr::Text(_))
        {
            let sides = [key, wanted].map(|it| Expr::call(&catalogue::KEY, [it.clone()]));
            *set = self.join(std::mem::take(set), item, sides, variables);
        }
    }

    fn join(
        &mut self,
        set: Expr,
        node: Variable,
        [mut key, wanted]: [Expr; 2],
        variables: &mut Vec<String>,
    ) -> Expr {
        let number = self.number(key.clone());
        variables.push("candidate".to_owned());
        let candidate = Variable(variables.len() - 1);
        rename(&mut key, node, candidate);
        Expr::Candidates(Box::new(Join { set, node: candidate, key, number, wanted }))
    }

    /// The nodes of `chain`, if they can be the same at the next search, and to gather them first
    /// brings no fault forward.
    fn lasting_set(&self, chain: Chain<'_>) -> Option<Expr> {
        match chain.start {
            Expr::Node(_) => None,
            start if chain.steps.is_empty() => Some(start.clone()),
            Expr::Local(name) if self.sound.contains(name) => Some(chain.taking(Take::All)),
            start => self.is_nodes(start).then(|| chain.taking(Take::All)),
        }
    }

    fn number(&mut self, mut key: Expr) -> usize {
        renumber(&mut key, &mut Vec::new());
        let next = self.keys.len();
        *self.keys.entry(format!("{key:?}")).or_insert(next)
    }
}

fn node_of(clause: &Clause) -> Option<Variable> {
    match clause {
        Clause::Step { node, .. } | Clause::Nodes { node, .. } => Some(*node),
        _ => None,
    }
}

/// The conditions that a node must meet, up to the first that could fault. Where one of them is
/// false, the node is dropped without a trace.
fn tests(clauses: &[Clause]) -> Vec<&Expr> {
    let conditions = clauses.iter().map_while(|clause| match clause {
        Clause::Where(Expr::And(all)) => Some(&all[..]),
        Clause::Where(only) => Some(std::slice::from_ref(only)),
        _ => None,
    });
    let mut tests: Vec<&Expr> = conditions.flatten().collect();
    tests.truncate(tests.iter().take_while(|it| never_faults(it)).count() + 1);
    tests
}

/// Whether it is like `@kind = 'a'`.
fn never_faults(test: &Expr) -> bool {
    let Expr::Compare(Some(_), a, relation, b) = test else { return false };
    let is_text = |side: &Expr| match side {
        Expr::Steps(from, _, take) => matches!(**from, Expr::Node(_)) && *take != Take::Count,
        _ => matches!(side, Expr::Text(_)),
    };
    !relation.needs_order() && is_text(a) && is_text(b)
}

/// Of an `=`, the side that depends on `node` alone, and the side that depends on none of `bound`.
fn sides<'e>(test: &'e Expr, node: Variable, bound: &[Variable]) -> Option<(&'e Expr, &'e Expr)> {
    let Expr::Compare(_, a, Relation::Equal, b) = test else { return None };
    // A definition may give findings each time it is called.
    if test.any(&|it| matches!(it, Expr::Invoke(..))) {
        return None;
    }
    let reads = |side: &Expr| free_variables(&mut side.clone());
    [(&**a, &**b), (&**b, &**a)].into_iter().find(|(key, wanted)| {
        let may_be_text = !matches!(wanted, Expr::Number(_)) && !wanted.is_truth();
        may_be_text && reads(key) == [node] && !reads(wanted).iter().any(|it| bound.contains(it))
    })
}

/// Wherever it is read or bound.
fn rename(expr: &mut Expr, old: Variable, new: Variable) {
    let own = match &mut *expr {
        Expr::Local(variable) | Expr::Node(variable) => vec![variable],
        other => other.binders(),
    };
    own.into_iter().filter(|it| **it == old).for_each(|it| *it = new);
    expr.children_mut().into_iter().for_each(|child| rename(child, old, new));
}

//! Turns loops that only take steps into a table of them.

use checkxml_runtime_core::document::{Axis, Test};
use checkxml_runtime_core::xpath::steps::{Step, Take};

use crate::catalogue;
use crate::ir::{Clause, Expr, Gather, Loop, Variable};

/// The runtime recurses once for each step.
const MOST_STEPS: usize = 32;

pub fn instead_of(walk: &Loop) -> Option<Expr> {
    let take = match walk.gather {
        Gather::NodeSet { ordered: true, distinct: true } | Gather::Sequence => Take::All,
        Gather::NodeSet { .. } => Take::Set,
        Gather::Nth(position) => Take::Nth(position),
        Gather::Count => Take::Count,
        Gather::List => return None,
    };
    let Expr::Node(result) = walk.result else { return None };
    let chain = Chain::of(&walk.clauses).filter(|it| it.node == result)?;
    Some(chain.taking(take))
}

/// Clauses of which each goes on from the node of the one before.
pub struct Chain<'c> {
    pub start: &'c Expr,
    pub steps: Vec<Step>,
    /// The variable of the last clause.
    pub node: Variable,
}

impl<'c> Chain<'c> {
    pub fn of(clauses: &'c [Clause]) -> Option<Self> {
        let (first, rest) = clauses.split_first().filter(|_| clauses.len() <= MOST_STEPS)?;
        let mut chain = match (link(first), first) {
            (Some((start, step, node)), _) => Self { start, steps: vec![step], node },
            (None, Clause::Nodes { node, of, position: None, size: None }) => {
                Self { start: of, steps: Vec::new(), node: *node }
            }
            _ => return None,
        };
        for clause in rest {
            let (_, step, node) =
                link(clause).filter(|(from, ..)| from.variable() == Some(chain.node))?;
            chain.steps.push(step);
            chain.node = node;
        }
        Some(chain)
    }

    pub fn taking(mut self, take: Take) -> Expr {
        // One search meets the same nodes as the two steps do, but in another order.
        if matches!(take, Take::Set | Take::Count) {
            self.steps.dedup_by(|step, before| match (*before, *step) {
                (Step::SelfOrBelow, Step::Either(a, b)) => {
                    *before = Step::EitherBelow(a, b);
                    true
                }
                _ => false,
            });
        }
        Expr::Steps(Box::new(self.start.clone()), self.steps, take)
    }
}

/// The node that a clause starts from, its step, and its variable.
fn link(clause: &Clause) -> Option<(&Expr, Step, Variable)> {
    match clause {
        Clause::Step { node, from, axis, test } => Some((from, step(*axis, test)?, *node)),
        Clause::Nodes { node, of: Expr::Call(operation, _, sets), position: None, size: None }
            if operation.is(&catalogue::UNION) =>
        {
            match &sets[..] {
                [Expr::Steps(from, one, Take::All), Expr::Steps(again, other, Take::All)]
                    if let (Expr::Node(a), Expr::Node(b)) = (&**from, &**again)
                        && let ([Step::Child(one)], [Step::Child(other)]) =
                            (&one[..], &other[..])
                        && a == b =>
                {
                    Some((from, Step::Either(*one, *other), *node))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

fn step(axis: Axis, test: &Test<String>) -> Option<Step> {
    Some(match (axis, test) {
        (Axis::Child, Test::Name(name)) => Step::Child(*name),
        (Axis::Descendant, Test::Name(name)) => Step::Descendant(*name),
        (Axis::Attribute, Test::Name(name)) => Step::Attribute(*name),
        (Axis::Child, Test::AnyName) => Step::AnyChild,
        (Axis::Parent, Test::AnyNode) => Step::Parent,
        (Axis::DescendantOrSelf, Test::AnyNode) => Step::SelfOrBelow,
        _ => return None,
    })
}

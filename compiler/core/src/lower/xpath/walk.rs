//! Nested loops under construction, and what is known of the nodes that they reach. Knowing it
//! spares most paths from being sorted.

use checkxml_runtime_core::document::{Axis, Test};

use super::Focus;
use crate::catalogue;
use crate::ir::{Clause, Expr, Gather, Loop, Variable};
use crate::lower::Lowerer;
use crate::types::Kind;

pub struct Walk {
    pub clauses: Vec<Clause>,
    /// The item that the innermost loop is at, and its kind.
    pub item: Expr,
    pub kind: Kind,
    pub order: Order,
}

/// What is known of the nodes that the loops meet.
#[derive(Clone, Copy)]
pub struct Order {
    single: bool,
    /// In document order.
    ordered: bool,
    distinct: bool,
    /// Whether none is below another.
    apart: bool,
}

impl Order {
    pub const ONE: Self = Self { single: true, ordered: true, distinct: true, apart: true };
    pub const SET: Self = Self { single: false, apart: false, ..Self::ONE };
    const ANY: Self = Self { ordered: false, distinct: false, ..Self::SET };

    /// Of the nodes that a step from these leads to. `at_most_one` is for each of these.
    pub fn after(self, axis: Axis, at_most_one: bool) -> Self {
        let Self { single, ordered, distinct, apart } = self;
        let below = Self { single: false, ordered: ordered && distinct && apart, distinct, apart };
        match axis {
            Axis::Itself => self,
            _ if single && (at_most_one || axis == Axis::Parent) => Self::ONE,
            Axis::Attribute | Axis::Namespace => {
                Self { ordered: ordered && distinct, apart: true, ..below }
            }
            Axis::Child => below,
            Axis::Descendant | Axis::DescendantOrSelf => {
                Self { distinct: distinct && apart, apart: false, ..below }
            }
            _ if !single => Self::ANY,
            Axis::FollowingSibling => below,
            Axis::PrecedingSibling => Self { ordered: false, ..below },
            Axis::Following => Self::SET,
            _ => Self { ordered: false, ..Self::SET },
        }
    }
}

impl Walk {
    /// `node` is a root, or a variable that holds one node.
    pub fn at(node: Expr) -> Self {
        Self { clauses: Vec::new(), item: node, kind: Kind::Nodes, order: Order::ONE }
    }

    /// Over the nodes of a value, which a sequence may hold in any order.
    pub fn over(set: Expr, is_one: bool, lowerer: &mut Lowerer<'_>) -> Self {
        match set {
            Expr::Root | Expr::Reference(_) | Expr::Node(_) => Self::at(set),
            _ if is_one => Self::at_most_one(set, Kind::Nodes, lowerer),
            _ => Self::entering(set, Kind::Nodes, "node", lowerer),
        }
    }

    pub fn at_most_one(value: Expr, kind: Kind, lowerer: &mut Lowerer<'_>) -> Self {
        let name = if kind == Kind::Nodes { "node" } else { "item" };
        Self { order: Order::ONE, ..Self::entering(value, kind, name, lowerer) }
    }

    /// Over the items of any value, always with a loop and a variable of its own. The loops of a
    /// set go on where they can, so that it is neither gathered nor sorted.
    pub fn through(
        value: Expr,
        kind: Kind,
        name: &str,
        needs_order: bool,
        lowerer: &mut Lowerer<'_>,
    ) -> Self {
        match value {
            Expr::Loop(inner)
                if let Gather::NodeSet { ordered, distinct: true } = inner.gather
                    && (ordered || !needs_order) =>
            {
                let order = Order { ordered, ..Order::SET };
                Self { clauses: inner.clauses, order, ..Self::at(inner.result) }
            }
            expr => Self::entering(expr, kind.item(), name, lowerer),
        }
    }

    fn entering(value: Expr, kind: Kind, name: &str, lowerer: &mut Lowerer<'_>) -> Self {
        let order = match &value {
            Expr::Root | Expr::Reference(_) | Expr::Node(_) => Order::ONE,
            Expr::Loop(walk) if matches!(walk.gather, Gather::Nth(_)) => Order::ONE,
            Expr::Call(operation, ..)
                if [&catalogue::UNION, &catalogue::INTERSECT, &catalogue::EXCEPT]
                    .iter()
                    .any(|it| it.is(operation)) =>
            {
                Order::SET
            }
            _ if is_set(&value) => Order::SET,
            _ => Order::ANY,
        };
        let mut walk = Self { order, kind, ..Self::at(Expr::Root) };
        walk.enter(lowerer.holder(name, &value), value, [None, None]);
        walk
    }

    pub fn is_single(&self) -> bool {
        self.order.single
    }

    /// The focus at each item, and the variables for its position and for the number of items.
    pub fn focus(&self, lowerer: &mut Lowerer<'_>) -> (Focus, [Variable; 2]) {
        let counters = ["position", "size"].map(|name| lowerer.frame.variable(name));
        let [position, size] = counters.map(Expr::Local);
        (
            Focus { item: self.item.clone(), kind: self.kind, position, size, is_outermost: false },
            counters,
        )
    }

    /// The same walk, but with those counters of its [`Self::focus`] that `user` reads.
    pub fn counting(self, counters: [Variable; 2], user: &Expr) -> Self {
        let used = counters
            .map(|counter| user.any(&|it| it.variable() == Some(counter)).then_some(counter));
        let Some(item) = self.item.variable().filter(|_| used != [None, None]) else { return self };
        // `user` knows the item by this variable, so the counting loop binds it again.
        let mut counting = Self { clauses: Vec::new(), item: Expr::Empty, ..self };
        counting.enter(item, self.into_items(Gather::Sequence), used);
        counting
    }

    /// Adds a loop over the items of `of`.
    fn enter(&mut self, item: Variable, of: Expr, [position, size]: [Option<Variable>; 2]) {
        let (clause, item) = match self.kind {
            Kind::Nodes => (Clause::Nodes { node: item, of, position, size }, Expr::Node(item)),
            _ => (Clause::Items { item, of, position, size }, Expr::Local(item)),
        };
        self.clauses.push(clause);
        self.item = item;
    }

    /// Adds a loop along an axis. Its order is left to the caller, who knows the predicates.
    pub fn step(&mut self, axis: Axis, test: Test<String>, name: &str, lowerer: &mut Lowerer<'_>) {
        let node = lowerer.holder(name, &self.item);
        let from = std::mem::replace(&mut self.item, Expr::Node(node));
        self.clauses.push(Clause::Step { node, from, axis, test });
    }

    /// Goes on from each node to the set that `next` gives there.
    pub fn go_on_to(&mut self, next: Expr, lowerer: &mut Lowerer<'_>) {
        match next {
            Expr::Node(node) if self.item.variable() == Some(node) => {}
            Expr::Loop(inner) if let Gather::NodeSet { ordered, distinct } = inner.gather => {
                let from_one = Order { ordered, distinct, ..Order::SET };
                self.order = if self.is_single() { from_one } else { Order::ANY };
                self.clauses.extend(inner.clauses);
                self.item = inner.result;
            }
            set => {
                self.enter(lowerer.holder("node", &set), set, [None, None]);
                self.order = Order::ANY;
            }
        }
    }

    /// Drops repeated nodes before a further step multiplies them.
    pub fn without_repeats(self, lowerer: &mut Lowerer<'_>) -> Self {
        if self.order.distinct { self } else { Self::over(self.into_set(), false, lowerer) }
    }

    pub fn gather(self, result: Expr, gather: Gather) -> Expr {
        Expr::Loop(Box::new(Loop {
            clauses: self.clauses,
            result,
            gather,
            hoisted: Vec::new(),
            context: None,
        }))
    }

    /// The items, gathered in the given way.
    pub fn into_items(mut self, gather: Gather) -> Expr {
        let item = std::mem::take(&mut self.item);
        self.gather(item, gather)
    }

    /// The nodes in document order, each once.
    pub fn into_set(self) -> Expr {
        let Order { ordered, distinct, .. } = self.order;
        if self.clauses.is_empty() {
            self.item
        } else {
            self.into_items(Gather::NodeSet { ordered, distinct })
        }
    }

    /// The items as they come.
    pub fn into_sequence(self) -> Expr {
        match self.kind == Kind::Nodes && self.order.ordered && self.order.distinct {
            true => self.into_set(),
            false => self.into_items(Gather::Sequence),
        }
    }
}

/// Whether it is one node, or loops that gather a set of nodes.
pub fn is_set(expr: &Expr) -> bool {
    match expr {
        Expr::Loop(walk) => matches!(walk.gather, Gather::NodeSet { .. }),
        _ => matches!(expr, Expr::Node(_)),
    }
}

//! The nested loops that paths and `FOR` lists are lowered to.

use checkxml_runtime_core::base::stack::with_stack;
use checkxml_runtime_core::document::{Axis, Node, Test};
use checkxml_runtime_core::value::{self, Fault, Nth, Outcome, Value};
use checkxml_runtime_core::xpath::index;

use super::scope::{Bound, Scope};
use crate::ir::{Clause, Expr, Gather, Join, Loop, Variable};

/// Whether the loops have found what they look for, and can stop.
type Done<'a> = Outcome<'a, bool>;

/// What is done each time the loops get to the middle.
trait Middle<'a>: FnMut(&Scope<'_, 'a>) -> Done<'a> {}

impl<'a, F: FnMut(&Scope<'_, 'a>) -> Done<'a>> Middle<'a> for F {}

impl<'a> Scope<'_, 'a> {
    #[inline(never)]
    pub fn walk(&self, walk: &'a Loop) -> Outcome<'a> {
        with_stack(|| self.hoisting(&walk.hoisted, |scope| scope.gather(walk)))
    }

    #[inline(never)]
    pub fn candidates(&self, join: &'a Join) -> Outcome<'a> {
        let key = |node| self.with(join.node, Bound::Node(node)).value(&join.key);
        let wanted = || self.value(&join.wanted);
        self.with_operand(&join.set, |set| Ok(index::candidates(set, join.number, &key, &wanted)))
    }

    fn gather(&self, walk: &'a Loop) -> Outcome<'a> {
        let Loop { clauses, result, .. } = walk;
        match walk.gather {
            Gather::NodeSet { ordered: true, distinct: true } | Gather::Sequence => {
                Ok(self.in_order(walk)?.sequence())
            }
            Gather::List => Ok(self.in_order(walk)?.list()),
            Gather::NodeSet { .. } => {
                let mut found = value::Gather::new();
                self.clauses(walk, clauses, &mut |scope: &Scope<'_, 'a>| {
                    scope.with_operand(result, |nodes| found.nodes(nodes).map(|()| false))
                })?;
                Ok(found.node_set())
            }
            Gather::Nth(position) => {
                let mut wanted = Nth::new(position);
                self.clauses(walk, clauses, &mut |scope: &Scope<'_, 'a>| {
                    scope.with_operand(result, |items| Ok(wanted.is_among(items)))
                })?;
                Ok(wanted.value())
            }
            Gather::Count => {
                let mut count = 0;
                self.clauses(walk, clauses, &mut |scope: &Scope<'_, 'a>| {
                    count += scope.with_operand(result, |value| Ok(value.items().len()))?;
                    Ok(false)
                })?;
                Ok(count.into())
            }
        }
    }

    #[inline]
    fn in_order(&self, walk: &'a Loop) -> Outcome<'a, value::Gather<'a>> {
        let mut found = value::Gather::new();
        self.clauses(walk, &walk.clauses, &mut |scope: &Scope<'_, 'a>| {
            match &walk.result {
                node @ Expr::Node(_) => found.item(scope.node(node)?),
                other => scope.with_operand(other, |value| {
                    found.add(value);
                    Ok(())
                })?,
            }
            Ok(false)
        })?;
        Ok(found)
    }

    fn clauses(
        &self,
        walk: &'a Loop,
        clauses: &'a [Clause],
        middle: &mut impl Middle<'a>,
    ) -> Done<'a> {
        let Some((clause, inner)) = clauses.split_first() else { return middle(self) };
        match clause {
            Clause::Step { node, from, axis, test } => {
                let from = self.node(from)?;
                let visit =
                    |found| self.with(*node, Bound::Node(found)).clauses(walk, inner, middle);
                match (axis, test) {
                    (Axis::Child, Test::Name(name)) => {
                        until_done(from.children_named(*name), visit)
                    }
                    (Axis::Descendant, Test::Name(name)) => {
                        until_done(from.descendants_named(*name), visit)
                    }
                    (Axis::Descendant, Test::AnyName) => {
                        until_done(from.descendant_elements(), visit)
                    }
                    (Axis::Attribute, Test::Name(name)) => {
                        until_done(from.attribute_named(*name), visit)
                    }
                    _ => until_done(from.along(*axis, test.borrowed()), visit),
                }
            }
            Clause::Nodes { node, of, position, size } => self.with_operand(of, |all| {
                let items = all.items();
                until_done(items.iter().zip(1..), |(item, place)| {
                    let scope = self.with(*node, Bound::Node(item.node()?));
                    scope.placed([(*position, place), (*size, items.len())], walk, inner, middle)
                })
            }),
            Clause::Items { item, of, position, size } => self.with_operand(of, |all| {
                until_done(all.each().zip(1..), |(found, place)| {
                    let counts = [(*position, place), (*size, all.items().len())];
                    self.holding(*item, &found).placed(counts, walk, inner, middle)
                })
            }),
            Clause::Where(condition) => {
                let holds = self.truth(condition).or_else(|it| self.blame(walk, inner, it))?;
                Ok(holds && self.clauses(walk, inner, middle)?)
            }
        }
    }

    /// Reports the `fault` of the condition before `inner`, if the loops can go on without its node.
    #[cold]
    fn blame(&self, walk: &Loop, inner: &[Clause], fault: Fault) -> Outcome<'a, bool> {
        match walk.blame(inner.len()) {
            Some((context, node)) if let Bound::Node(node) = self.find(node) => {
                Ok(self.run.meets(context.site, &context.rules, node, Err(fault)))
            }
            _ => Err(fault),
        }
    }

    /// Goes on to `inner`, with the item's position and the number of items where they are used.
    #[inline]
    fn placed(
        &self,
        [(position, place), (size, count)]: [(Option<Variable>, usize); 2],
        walk: &'a Loop,
        inner: &'a [Clause],
        middle: &mut impl Middle<'a>,
    ) -> Done<'a> {
        if position.is_none() && size.is_none() {
            return self.clauses(walk, inner, middle);
        }
        self.counted(position, place, |scope| {
            scope.counted(size, count, |scope| scope.clauses(walk, inner, middle))
        })
    }

    fn counted<T>(
        &self,
        variable: Option<Variable>,
        count: usize,
        work: impl FnOnce(&Scope<'_, 'a>) -> T,
    ) -> T {
        match variable {
            Some(variable) => work(&self.holding(variable, &Ok(Value::from(count)))),
            None => work(self),
        }
    }

    #[inline]
    fn node(&self, expr: &'a Expr) -> Outcome<'a, Node<'a>> {
        match expr {
            Expr::Node(variable) if let Bound::Node(node) = self.find(*variable) => Ok(node),
            _ => self.value(expr)?.node(),
        }
    }
}

#[inline]
fn until_done<'a, T>(
    items: impl IntoIterator<Item = T>,
    mut visit: impl FnMut(T) -> Done<'a>,
) -> Done<'a> {
    for item in items {
        if visit(item)? {
            return Ok(true);
        }
    }
    Ok(false)
}

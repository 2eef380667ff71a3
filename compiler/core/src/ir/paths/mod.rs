//! Replaces the loops of paths by something faster, where the runtime has it: a table of steps, an
//! index, or a memo.

mod joins;
mod memos;
mod steps;

use std::collections::{HashMap, HashSet};

use super::{Clause, Expr, Gather, Program, Selection, Statement, Variable};
use crate::catalogue;

pub fn simplify(program: &mut Program) {
    let mut simplifier = Simplifier::default();
    for global in &mut program.globals {
        simplifier.sound.clear();
        simplifier.expr(&mut global.value, &mut global.variables);
        let is_nodes = global.parameter.is_none() && simplifier.is_nodes(&global.value);
        simplifier.node_globals.push(is_nodes);
    }
    for routine in program.statements.iter_mut().chain(&mut program.definitions) {
        simplifier.sound.clear();
        simplifier.block(&mut routine.body, &mut routine.variables);
    }
    memos::share(program);
}

#[derive(Default)]
struct Simplifier {
    /// The number of each key of a join, by its text.
    keys: HashMap<String, usize>,
    /// For each global so far, whether it holds only nodes.
    node_globals: Vec<bool>,
    /// The routine's variables that hold one item, or only nodes. Steps from such a value either
    /// fault at once or never.
    sound: HashSet<Variable>,
}

impl Simplifier {
    fn block(&mut self, block: &mut [Statement], variables: &mut Vec<String>) {
        for statement in block {
            match &*statement {
                Statement::Forall { items, previous, .. } => {
                    self.sound.extend(previous.iter().chain([&items.item]));
                }
                Statement::Unique { items, .. } => self.sound.extend([items.item]),
                Statement::Let(name, value) if self.is_nodes(value) => self.sound.extend([*name]),
                _ => {}
            }
            statement.expressions_mut().into_iter().for_each(|it| self.expr(it, variables));
            if let Statement::Forall {
                items: Selection { item, set, filter: Some(filter), .. },
                ..
            } = statement
            {
                self.index_where(*item, set, filter, variables);
            }
            statement.blocks_mut().into_iter().for_each(|it| self.block(it, variables));
        }
    }

    fn expr(&mut self, expr: &mut Expr, variables: &mut Vec<String>) {
        expr.children_mut().into_iter().for_each(|it| self.expr(it, variables));
        let Expr::Loop(walk) = expr else { return };
        if let [Clause::Items { item, of, position: None, size: None }, Clause::Where(filter)] =
            &mut walk.clauses[..]
        {
            self.index_where(*item, of, filter, variables);
        }
        match steps::instead_of(walk) {
            Some(steps) => *expr = steps,
            None => self.index(walk, variables),
        }
    }

    fn is_nodes(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Root | Expr::Reference(_) | Expr::Node(_) => true,
            Expr::Global(global) => self.node_globals.get(global.0) == Some(&true),
            Expr::Path { native, .. } => self.is_nodes(native),
            Expr::Loop(walk) => matches!(walk.gather, Gather::NodeSet { .. }),
            Expr::Steps(.., take) => *take != super::Take::Count,
            Expr::Call(operation, ..) => operation.is(&catalogue::UNION),
            _ => false,
        }
    }
}

//! Works out only once what a loop does not change. A hoisted value is still worked out when it is
//! first needed, so guards keep their meaning. A set is hashed once because it is hoisted.

use std::collections::HashMap;

use super::variables::{free_variables, renumber};
use super::{
    Expr, Global, GlobalId, Join, Program, Selection, Statement, Variable, visit_statements,
};
use crate::catalogue::Trees;
use crate::source::Span;

pub fn hoist(program: &mut Program) {
    let mut shared = Shared {
        first: program.globals.len(),
        globals: Vec::new(),
        by_text: HashMap::new(),
        effects: definitions_with_effects(program),
    };
    for global in &mut program.globals {
        Hoister::new(&mut shared, &mut global.variables, global.span, false)
            .inside(&mut global.value);
    }
    let statements = program.statements.iter_mut().map(|it| (it, false));
    for (routine, is_called) in
        statements.chain(program.definitions.iter_mut().map(|it| (it, true)))
    {
        Hoister::new(&mut shared, &mut routine.variables, routine.span, is_called)
            .block(&mut routine.body);
    }
    program.globals.extend(shared.globals);
    program.outline.globals = program.globals.len();
}

/// The values that depend on nothing but the document. Equal ones are one.
struct Shared {
    first: usize,
    globals: Vec<Global>,
    by_text: HashMap<String, GlobalId>,
    /// For each definition, whether it gives findings or builds nodes.
    effects: Vec<bool>,
}

struct Hoister<'p> {
    shared: &'p mut Shared,
    variables: &'p mut Vec<String>,
    span: Span,
    /// Whether this is a definition, which may be called many times.
    is_called: bool,
    /// For each open loop, from the outermost: the values hoisted to it.
    loops: Vec<Vec<Variable>>,
    /// How many loops were open where each variable was bound.
    depths: HashMap<Variable, usize>,
}

impl<'p> Hoister<'p> {
    fn new(
        shared: &'p mut Shared,
        variables: &'p mut Vec<String>,
        span: Span,
        is_called: bool,
    ) -> Self {
        Self { shared, variables, span, is_called, loops: Vec::new(), depths: HashMap::new() }
    }

    fn bind(&mut self, variable: Variable) {
        self.depths.insert(variable, self.loops.len());
    }

    fn block(&mut self, block: &mut [Statement]) {
        for statement in block {
            match statement {
                Statement::Forall { items, previous, body } => self.selection(items, |this| {
                    previous.iter().for_each(|it| this.bind(*it));
                    this.block(body);
                }),
                Statement::Unique { items, key, evidence } => self.selection(items, |this| {
                    [key]
                        .into_iter()
                        .chain(evidence.expressions_mut())
                        .for_each(|it| this.expr(it));
                }),
                Statement::Let(variable, value) => {
                    self.expr(value);
                    self.bind(*variable);
                }
                _ => {
                    statement.expressions_mut().into_iter().for_each(|it| self.expr(it));
                    statement.blocks_mut().into_iter().for_each(|it| self.block(it));
                }
            }
        }
    }

    fn selection(&mut self, items: &mut Selection, body: impl FnOnce(&mut Self)) {
        self.expr(&mut items.set);
        self.loops.push(Vec::new());
        self.bind(items.item);
        items.expressions_mut().skip(1).for_each(|it| self.expr(it));
        body(self);
        items.hoisted = self.loops.pop().unwrap_or_default();
    }

    fn expr(&mut self, expr: &mut Expr) {
        let is_repeated = self.is_called || !self.loops.is_empty();
        if !is_repeated || !is_costly(expr) || has_effects(expr, &self.shared.effects) {
            return self.inside(expr);
        }
        let was_truth = expr.is_truth();
        let depths =
            free_variables(expr).into_iter().map(|it| self.depths.get(&it).copied().unwrap_or(0));
        *expr = match depths.max() {
            None => Expr::Global(self.share(std::mem::take(expr))),
            Some(depth) if depth < self.loops.len() => {
                // Its parts see only the loops that it is hoisted into.
                let left = self.loops.split_off(depth);
                self.inside(expr);
                self.loops.extend(left);
                self.variables.push("unchanged".to_owned());
                let variable = Variable(self.variables.len() - 1);
                self.loops[depth].push(variable);
                Expr::Hoisted(variable, Box::new(std::mem::take(expr)))
            }
            Some(_) => return self.inside(expr),
        };
        if was_truth {
            *expr = Expr::call(&crate::catalogue::TRUTH, [std::mem::take(expr)]);
        }
    }

    fn inside(&mut self, expr: &mut Expr) {
        if let Expr::Candidates(join) = expr {
            return self.join(join);
        }
        let is_loop = matches!(expr, Expr::Loop(_));
        let bound: Vec<Variable> = expr.binders().into_iter().map(|it| *it).collect();
        let mut children = expr.children_mut().into_iter();
        if is_loop {
            children.next().into_iter().for_each(|first_source| self.expr(first_source));
            self.loops.push(Vec::new());
        }
        for child in children {
            // Bound anew each time, since an inner loop may use the same variable.
            bound.iter().for_each(|it| self.bind(*it));
            self.expr(child);
        }
        if let Expr::Loop(walk) = expr {
            walk.hoisted = self.loops.pop().unwrap_or_default();
        }
    }

    /// The set is shared even outside any loop, so that all the rules search one index.
    fn join(&mut self, join: &mut Join) {
        let is_called = std::mem::replace(&mut self.is_called, true);
        self.expr(&mut join.set);
        self.is_called = is_called;
        self.expr(&mut join.wanted);
        self.bind(join.node);
        self.expr(&mut join.key);
    }

    fn share(&mut self, mut value: Expr) -> GlobalId {
        let mut old = Vec::new();
        renumber(&mut value, &mut old);
        let text = format!("{value:?}");
        if let Some(known) = self.shared.by_text.get(&text) {
            return *known;
        }
        let mut variables = old.iter().map(|it| self.variables[it.0].clone()).collect();
        Hoister::new(self.shared, &mut variables, self.span, false).inside(&mut value);
        let index = GlobalId(self.shared.first + self.shared.globals.len());
        self.shared.globals.push(Global {
            name: "shared".to_owned(),
            span: self.span,
            variables,
            value,
            parameter: None,
        });
        self.shared.by_text.insert(text, index);
        index
    }
}

/// Whether two runs of `expr` differ from one. `definitions` says so of each definition.
fn has_effects(expr: &Expr, definitions: &[bool]) -> bool {
    expr.any(&|it| match it {
        Expr::Invoke(definition, _) => definitions[*definition],
        Expr::Closure(closure) => definitions[closure.definition],
        Expr::Call(operation, ..) => operation.trees == Trees::Built,
        _ => false,
    })
}

fn definitions_with_effects(program: &Program) -> Vec<bool> {
    let mut effects = Vec::from_iter(program.definitions.iter().map(|it| it.reports));
    loop {
        let known = effects.clone();
        for (routine, found) in program.definitions.iter().zip(&mut effects) {
            visit_statements(&routine.body, &mut |statement| {
                *found |= statement.expressions().into_iter().any(|it| has_effects(it, &known));
            });
        }
        if effects == known {
            return effects;
        }
    }
}

/// Whether keeping the value is cheaper than working it out again.
fn is_costly(expr: &Expr) -> bool {
    expr.any(&|it| match it {
        Expr::Loop(_)
        | Expr::Steps(..)
        | Expr::Candidates(_)
        | Expr::Invoke(..)
        | Expr::Codes(_) => true,
        Expr::Call(operation, ..) => operation.is_costly,
        _ => false,
    })
}

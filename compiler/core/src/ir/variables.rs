//! The variables of an expression, for passes that move it elsewhere.

use super::{Expr, Variable};

pub fn free_variables(expr: &mut Expr) -> Vec<Variable> {
    let mut free = Vec::new();
    add_free(expr, &mut Vec::new(), &mut free);
    free.sort();
    free.dedup();
    free
}

fn add_free(expr: &mut Expr, bound: &mut Vec<Variable>, free: &mut Vec<Variable>) {
    let outer = bound.len();
    bound.extend(expr.binders().into_iter().map(|it| *it));
    free.extend(expr.variable().filter(|it| !bound.contains(it)));
    expr.children_mut().into_iter().for_each(|child| add_free(child, bound, free));
    bound.truncate(outer);
}

/// Numbers the variables from zero, in the order they are met. `old` gets their former numbers.
pub fn renumber(expr: &mut Expr, old: &mut Vec<Variable>) {
    let own = match &mut *expr {
        Expr::Local(variable) | Expr::Node(variable) | Expr::Hoisted(variable, _) => vec![variable],
        other => other.binders(),
    };
    for variable in own {
        let known = old.iter().position(|it| it == variable);
        old.extend(known.is_none().then_some(*variable));
        *variable = Variable(known.unwrap_or(old.len() - 1));
    }
    expr.children_mut().into_iter().for_each(|child| renumber(child, old));
}

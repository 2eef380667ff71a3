//! The parts of a path.

use super::{Expr, ExprKind, Start};

impl Expr {
    /// Visits this expression and all inside it.
    pub fn visit<'t>(&'t self, visitor: &mut impl FnMut(&'t Self)) {
        visitor(self);
        self.parts().into_iter().for_each(|part| part.visit(visitor));
    }

    /// All the expressions directly inside, in the order in which they are written.
    pub fn parts(&self) -> Vec<&Self> {
        let mut parts = self.operands();
        match &self.kind {
            ExprKind::Filter { predicates, .. } => parts.extend(predicates),
            ExprKind::Path { steps, .. } => {
                parts.extend(steps.iter().flat_map(|it| &it.predicates))
            }
            ExprKind::Apply { each, .. } | ExprKind::Map { each, .. } => parts.push(each),
            ExprKind::Function(function) => parts.push(&function.body),
            _ => {}
        }
        parts
    }

    /// The expressions directly inside that have the same focus: all but predicates, and what
    /// follows a `/` or a `!`.
    pub fn operands(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Number(_)
            | ExprKind::Text(_)
            | ExprKind::Variable(_)
            | ExprKind::Function(_)
            | ExprKind::Named { .. }
            | ExprKind::Placeholder
            | ExprKind::Path { start: Start::Root | Start::Context, .. } => Vec::new(),
            ExprKind::Call { arguments: all, .. }
            | ExprKind::Union(all)
            | ExprKind::And(all)
            | ExprKind::Or(all)
            | ExprKind::Sequence(all)
            | ExprKind::MapOf(all)
            | ExprKind::ArrayOf(all)
            | ExprKind::Concatenate(all) => all.iter().collect(),
            ExprKind::Filter { of: it, .. }
            | ExprKind::Path { start: Start::Value(it), .. }
            | ExprKind::Apply { of: it, .. }
            | ExprKind::Map { of: it, .. }
            | ExprKind::Negate(it)
            | ExprKind::Plus(it)
            | ExprKind::ArrayOfItems(it)
            | ExprKind::Cast { value: it, .. }
            | ExprKind::Castable { value: it, .. }
            | ExprKind::InstanceOf(it, _)
            | ExprKind::TreatAs(it, _) => vec![it],
            ExprKind::Arithmetic(first, links) => {
                [&**first].into_iter().chain(links.iter().map(|it| &it.1)).collect()
            }
            ExprKind::Compare(a, _, b)
            | ExprKind::CompareValues(a, _, b)
            | ExprKind::CompareNodes(a, _, b)
            | ExprKind::Range(a, b)
            | ExprKind::Intersect(a, b)
            | ExprKind::Except(a, b)
            | ExprKind::WholeDivide(a, b)
            | ExprKind::Bind { value: a, body: b, .. } => vec![a, b],
            ExprKind::DynamicCall { function, arguments } => {
                [&**function].into_iter().chain(arguments).collect()
            }
            ExprKind::Lookup { of, key } => [&**of].into_iter().chain(key.as_deref()).collect(),
            ExprKind::If { condition, then, otherwise } => vec![condition, then, otherwise],
        }
    }
}

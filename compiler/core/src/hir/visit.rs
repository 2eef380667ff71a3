//! The parts of expressions and statements, for tools that visit them all.

use super::{Block, Expr, ExprKind, Item, Piece, Start, Statement, StatementKind};

impl Expr {
    /// Visits this expression and all inside it, those in paths too.
    pub fn visit<'t>(&'t self, visitor: &mut impl FnMut(&'t Self)) {
        visitor(self);
        self.children().into_iter().for_each(|child| child.visit(visitor));
    }

    /// Whether `test` holds of this expression or of any inside it.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// The expressions directly inside: the operands, and then those with a focus of their own.
    pub fn children(&self) -> Vec<&Self> {
        let mut all = self.operands();
        match &self.kind {
            ExprKind::Path(path) => all.push(&path.body),
            ExprKind::Filter(_, predicates) => all.extend(predicates.iter().map(|it| &it.test)),
            ExprKind::Steps(_, steps) => {
                all.extend(steps.iter().flat_map(|it| &it.predicates).map(|it| &it.test));
            }
            ExprKind::Apply { each, .. } | ExprKind::Map { each, .. } => all.push(each),
            ExprKind::Function(function) => all.push(&function.body),
            _ => {}
        }
        all
    }

    /// The expressions directly inside that have the same focus: all but the body of a path or a function,
    /// predicates, and what follows a `/` or a `!`.
    pub fn operands(&self) -> Vec<&Self> {
        match &self.kind {
            ExprKind::Number { .. }
            | ExprKind::Text(_)
            | ExprKind::Truth(_)
            | ExprKind::Name(_)
            | ExprKind::Previous(_)
            | ExprKind::Document(_)
            | ExprKind::CodeList(_)
            | ExprKind::Focus
            | ExprKind::Function(_)
            | ExprKind::Steps(Start::Root | Start::Focus, _)
            | ExprKind::QName { .. }
            | ExprKind::Available { .. }
            | ExprKind::MissingDocument(_) => Vec::new(),
            ExprKind::Invalid(all)
            | ExprKind::Call { arguments: all, .. }
            | ExprKind::Invoke { arguments: all, .. }
            | ExprKind::And(all)
            | ExprKind::Or(all)
            | ExprKind::List(all)
            | ExprKind::Union(all)
            | ExprKind::Sequence(all) => all.iter().collect(),
            ExprKind::Negate(it)
            | ExprKind::Exists(it)
            | ExprKind::Not(it)
            | ExprKind::Steps(Start::Value(it), _)
            | ExprKind::Filter(it, _)
            | ExprKind::Apply { of: it, .. }
            | ExprKind::Map { of: it, .. }
            | ExprKind::Boolean(it)
            | ExprKind::Plus(it)
            | ExprKind::Cast { value: it, .. }
            | ExprKind::Castable { value: it, .. }
            | ExprKind::InstanceOf(it, _)
            | ExprKind::TreatAs(it, _) => vec![it],
            ExprKind::In { value: a, set: b, .. }
            | ExprKind::Matches { text: a, pattern: b }
            | ExprKind::Intersect(a, b)
            | ExprKind::Except(a, b)
            | ExprKind::Range(a, b)
            | ExprKind::CompareNodes(a, _, b)
            | ExprKind::IntegerDivide(a, b) => vec![a, b],
            ExprKind::Arithmetic(first, links) => {
                [&**first].into_iter().chain(links.iter().map(|it| &it.1)).collect()
            }
            ExprKind::Compare(first, links) => {
                [&**first].into_iter().chain(links.iter().map(|it| &it.1)).collect()
            }
            ExprKind::Path(path) => path.start.iter().collect(),
            ExprKind::For { value, over } => {
                [&**value, &over.set].into_iter().chain(&over.filter).collect()
            }
            ExprKind::Bind { value, body, .. } => vec![value, body],
            ExprKind::If { condition, then, otherwise } => vec![condition, then, otherwise],
        }
    }
}

impl Statement {
    /// The blocks directly inside.
    pub fn blocks(&self) -> Vec<&Block> {
        match &self.kind {
            StatementKind::Forall { body, .. } | StatementKind::Rule { body, .. } => vec![body],
            StatementKind::If { branches, otherwise } => {
                branches.iter().map(|it| &it.body).chain(otherwise).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The statements of those blocks.
    pub fn inner(&self) -> impl Iterator<Item = &Self> {
        self.blocks().into_iter().flat_map(|it| &it.statements)
    }

    /// The expressions of this statement and of its message, but not of its blocks.
    pub fn expressions(&self) -> Vec<&Expr> {
        let (mut all, over, message): (Vec<&Expr>, _, _) = match &self.kind {
            StatementKind::Let(binding) => (vec![&binding.value], None, &None),
            StatementKind::Return(value) => (vec![value], None, &None),
            StatementKind::Check { condition, otherwise, .. } => (vec![condition], None, otherwise),
            StatementKind::Unique { key, over, otherwise, .. } => {
                (vec![key], over.as_ref(), otherwise)
            }
            StatementKind::Forall { over, sorted_by, .. } => {
                (sorted_by.iter().collect(), Some(over), &None)
            }
            StatementKind::If { branches, .. } => {
                (branches.iter().map(|it| &it.condition).collect(), None, &None)
            }
            StatementKind::Rule { .. } => (Vec::new(), None, &None),
        };
        all.extend(over.into_iter().flat_map(|over| [&over.set].into_iter().chain(&over.filter)));
        all.extend(self.subject());
        all.extend(message.iter().flat_map(|it| &it.pieces).filter_map(|piece| match piece {
            Piece::Value(value) => Some(value),
            Piece::Words(_) | Piece::Break => None,
        }));
        all
    }

    /// Visits this statement and all inside it.
    pub fn visit<'t>(&'t self, visitor: &mut impl FnMut(&'t Self)) {
        visitor(self);
        self.inner().for_each(|it| it.visit(visitor));
    }
}

impl Item {
    /// The statement that it is, or those of a definition's body.
    pub fn statements(&self) -> &[Statement] {
        match self {
            Self::Parameter(_) => &[],
            Self::Definition(definition) => &definition.body.statements,
            Self::Statement(statement) => std::slice::from_ref(statement),
        }
    }

    /// Visits every statement in it, at any depth.
    pub fn visit_statements<'t>(&'t self, visitor: &mut impl FnMut(&'t Statement)) {
        self.statements().iter().for_each(|it| it.visit(visitor));
    }

    /// Visits every expression in it, at any depth.
    pub fn visit_expressions<'t>(&'t self, visitor: &mut impl FnMut(&'t Expr)) {
        if let Self::Parameter(binding) = self {
            binding.value.visit(visitor);
        }
        self.visit_statements(&mut |statement| {
            statement.expressions().into_iter().for_each(|it| it.visit(visitor));
        });
    }
}

//! The parts of expressions and statements, for passes that visit them all.

use super::{Clause, Condition, Evidence, Expr, Piece, Selection, Statement, Variable};

/// Writes a method twice: for reading, and with `mut`, for changing.
macro_rules! parts {
    ($children:ident, $blocks:ident, $expressions:ident, $iter:ident $(, $mutable:tt)?) => {
        impl Expr {
            /// The expressions directly inside, in the order they are worked out.
            pub fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Self> {
                match self {
                    Self::InCodes(inner, _) | Self::Not(inner) | Self::OrNothing(inner) | Self::Hoisted(_, inner) | Self::Steps(inner, ..) => vec![inner],
                    Self::Candidates(join) => {
                        let super::Join { set, key, wanted, .. } = &$($mutable)? **join;
                        vec![set, wanted, key]
                    }
                    Self::Call(_, _, all) | Self::Invoke(_, all) | Self::And(all) | Self::Or(all) => all.$iter().collect(),
                    Self::Closure(closure) => closure.captured.$iter().collect(),
                    Self::Compare(_, a, _, b) => vec![a, b],
                    Self::If(condition, then, otherwise) => vec![condition, then, otherwise],
                    Self::Let(bindings, body) => {
                        bindings.$iter().map(|(_, value)| value).chain([&$($mutable)? **body]).collect()
                    }
                    Self::Loop(walk) => {
                        let super::Loop { clauses, result, .. } = &$($mutable)? **walk;
                        let sources = clauses.$iter().map(|clause| match clause {
                            Clause::Step { from: it, .. }
                            | Clause::Nodes { of: it, .. }
                            | Clause::Items { of: it, .. }
                            | Clause::Where(it) => it,
                        });
                        sources.chain([result]).collect()
                    }
                    Self::Path { inputs, native, .. } => inputs.$iter().chain([&$($mutable)? **native]).collect(),
                    _ => Vec::new(),
                }
            }
        }

        impl Evidence {
            pub fn $expressions(&$($mutable)? self) -> impl Iterator<Item = &$($mutable)? Expr> {
                let pieces = self.message.$iter().flat_map(|(_, pieces)| pieces);
                let shown = pieces.filter_map(|piece| if let Piece::Value(it) = piece { Some(it) } else { None });
                self.values.$iter().map(|(_, it)| it).chain(self.details.$iter()).chain(self.reads.$iter()).chain(self.subject.$iter()).chain(shown)
            }
        }

        impl Condition {
            pub fn $expressions(&$($mutable)? self) -> impl Iterator<Item = &$($mutable)? Expr> {
                [&$($mutable)? self.truth].into_iter().chain(self.evidence.$expressions())
            }
        }

        impl Selection {
            /// The set first.
            pub fn $expressions(&$($mutable)? self) -> impl Iterator<Item = &$($mutable)? Expr> {
                [&$($mutable)? self.set].into_iter().chain(self.filter.$iter()).chain(self.sorted_by.$iter())
            }
        }

        impl Statement {
            /// The blocks directly inside.
            pub fn $blocks(&$($mutable)? self) -> Vec<&$($mutable)? Vec<Self>> {
                match self {
                    Self::Forall { body, .. } | Self::Rule { body, .. } | Self::ForRules { body, .. } => vec![body],
                    Self::If { branches, otherwise } => branches.$iter().map(|(_, it)| it).chain([otherwise]).collect(),
                    _ => Vec::new(),
                }
            }

            /// The expressions of this statement, but not of its blocks.
            pub fn $expressions(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                match self {
                    Self::Let(_, value) | Self::Return(value) => vec![value],
                    Self::Check(condition) => condition.$expressions().collect(),
                    Self::Unique { items, key, evidence } => {
                        items.$expressions().chain([key]).chain(evidence.$expressions()).collect()
                    }
                    Self::Forall { items, .. } => items.$expressions().collect(),
                    Self::If { branches, .. } => branches.$iter().flat_map(|(it, _)| it.$expressions()).collect(),
                    Self::Force(_) | Self::Rule { .. } | Self::ForRules { .. } => Vec::new(),
                }
            }
        }
    };
}

parts!(children, blocks, expressions, iter);
parts!(children_mut, blocks_mut, expressions_mut, iter_mut, mut);

impl Expr {
    /// Visits this expression and all inside it.
    pub fn visit(&self, visitor: &mut impl FnMut(&Self)) {
        visitor(self);
        self.children().into_iter().for_each(|child| child.visit(visitor));
    }

    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// The variables that this expression itself binds.
    pub fn binders(&mut self) -> Vec<&mut Variable> {
        match self {
            Self::Let(bindings, _) => bindings.iter_mut().map(|(variable, _)| variable).collect(),
            Self::Candidates(join) => vec![&mut join.node],
            Self::Loop(walk) => {
                let bound = walk.clauses.iter_mut().flat_map(|clause| match clause {
                    Clause::Step { node, .. } => vec![node],
                    Clause::Nodes { node: item, position, size, .. }
                    | Clause::Items { item, position, size, .. } => {
                        [item].into_iter().chain(position).chain(size).collect()
                    }
                    Clause::Where(_) => Vec::new(),
                });
                bound.chain(&mut walk.hoisted).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The variable that this expression itself reads.
    pub fn variable(&self) -> Option<Variable> {
        match self {
            Self::Local(variable) | Self::Node(variable) | Self::Hoisted(variable, _) => {
                Some(*variable)
            }
            _ => None,
        }
    }
}

/// Visits every statement of `block`, at any depth.
pub fn visit_statements(block: &[Statement], visitor: &mut impl FnMut(&Statement)) {
    for statement in block {
        visitor(statement);
        statement.blocks().into_iter().for_each(|inner| visit_statements(inner, visitor));
    }
}

/// Visits every expression of `block`, at any depth.
pub fn visit_expressions(block: &[Statement], visitor: &mut impl FnMut(&Expr)) {
    visit_statements(block, &mut |statement| {
        statement.expressions().into_iter().for_each(|it| it.visit(visitor))
    });
}

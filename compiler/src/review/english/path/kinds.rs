//! What a part of a path gives, as far as its wording depends on that.

use crate::catalogue::{self, Kind};
use crate::review::english::English;
use crate::syntax::xpath::{Binder, Expr, ExprKind};

/// The functions whose result may be several values of any kind.
const OF_SEQUENCES: [&str; 10] = [
    "data",
    "distinct-values",
    "index-of",
    "insert-before",
    "one-or-more",
    "remove",
    "reverse",
    "subsequence",
    "tail",
    "unordered",
];

impl English<'_> {
    pub(super) fn kind_of_part(&self, part: &Expr) -> Kind {
        let several = |it| match self.kind_of_part(it).item() {
            Kind::Nodes => Kind::Nodes,
            item => item.listed(),
        };

        match &part.kind {
            ExprKind::Number(_)
            | ExprKind::Negate(_)
            | ExprKind::Plus(_)
            | ExprKind::Arithmetic(..)
            | ExprKind::WholeDivide(..) => Kind::Number,
            ExprKind::Text(_) | ExprKind::Concatenate(_) => Kind::Text,
            ExprKind::Variable(_) => self
                .index
                .resolve(part.span)
                .map_or(Kind::Any, |it| self.kind_of_name(it.name.span)),
            ExprKind::Call { .. } if let Some(name) = self.analysis.facts.built_in(part) => {
                result(name)
            }
            ExprKind::Call { function, .. } if self.is_test(function, 0) => Kind::Truth,
            ExprKind::Call { .. } | ExprKind::Cast { .. } => {
                self.kind_of_conversion(part).unwrap_or(Kind::Any)
            }
            ExprKind::Filter { of, .. } => match self.kind_of_part(of) {
                Kind::Any if matches!(of.kind, ExprKind::Variable(_)) => Kind::Nodes,
                Kind::Nodes => Kind::Nodes,
                kind => kind.item().listed(),
            },
            ExprKind::Path { .. }
            | ExprKind::Union(_)
            | ExprKind::Intersect(..)
            | ExprKind::Except(..) => Kind::Nodes,
            ExprKind::Compare(..)
            | ExprKind::CompareValues(..)
            | ExprKind::CompareNodes(..)
            | ExprKind::And(_)
            | ExprKind::Or(_)
            | ExprKind::Castable { .. }
            | ExprKind::InstanceOf(..)
            | ExprKind::Bind { binder: Binder::Some | Binder::Every, .. } => Kind::Truth,
            ExprKind::Bind { binder: Binder::Let, body: it, .. } | ExprKind::TreatAs(it, _) => {
                self.kind_of_part(it)
            }
            ExprKind::Bind { body: it, .. }
            | ExprKind::Apply { each: it, .. }
            | ExprKind::Map { each: it, .. } => several(it),
            ExprKind::If { then, otherwise, .. } => {
                self.kind_of_part(then).or(self.kind_of_part(otherwise))
            }
            ExprKind::Sequence(all) => all
                .iter()
                .map(several)
                .reduce(Kind::or)
                .filter(|it| *it != Kind::Any)
                .unwrap_or(Kind::LIST),
            ExprKind::Range(..) => Kind::Number.listed(),
        }
    }
}

fn result(name: &str) -> Kind {
    match name {
        "position" | "last" | "count" | "avg" | "min" | "max" => Kind::Number,
        "true" | "false" | "not" | "boolean" | "exists" | "empty" | "doc-available" => Kind::Truth,
        "doc" | "document" => Kind::Nodes,
        _ if OF_SEQUENCES.contains(&name) => Kind::LIST,
        _ => {
            catalogue::path_functions().find(|it| it.name == name).map_or(Kind::Any, |it| it.result)
        }
    }
}

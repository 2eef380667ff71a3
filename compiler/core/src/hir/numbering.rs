//! Value numbering: two expressions get the same number only if they are sure to have the same
//! value, however they are laid out and whichever names and prefixes they go through.
//!
//! A tool walks the tree itself, since it decides what a name stands for. At each node it interns
//! the node's [`Label`] with the numbers of [`Expr::children`].

use std::collections::HashMap;
use std::fmt::{Debug, Write};
use std::hash::{Hash, Hasher};

use checkxml_runtime_core::schema::xsd::Builtin;

use super::{Compared, Dialect, Expr, ExprKind, Operator, Predicate, Program, Start};
use crate::catalogue::{Form, Function, Known, Signature, Takes};
use crate::types::{Item, Kind};

#[derive(Default)]
pub struct Numbering {
    ids: HashMap<(Label, Vec<ValueId>), ValueId>,
    count: usize,
}

/// Counted from 0 in the order of first sight, so that it can index a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ValueId(pub usize);

/// What is applied to some operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    operator: &'static str,
    detail: String,
    /// Of the dialects that give the operator the same meaning, always the same one.
    dialect: Dialect,
}

impl Numbering {
    pub fn intern(
        &mut self,
        label: impl Into<Label>,
        operands: impl IntoIterator<Item = ValueId>,
    ) -> ValueId {
        let key = (label.into(), operands.into_iter().collect());
        let id = *self.ids.entry(key).or_insert(ValueId(self.count));
        self.count = self.count.max(id.0 + 1);
        id
    }

    /// A value like no other.
    pub fn fresh(&mut self) -> ValueId {
        self.count += 1;
        ValueId(self.count - 1)
    }
}

impl From<&'static str> for Label {
    fn from(operator: &'static str) -> Self {
        Self::new(operator, "")
    }
}

impl Label {
    /// For what a tool numbers besides expressions.
    pub fn new(operator: &'static str, detail: impl Into<String>) -> Self {
        Self { operator, detail: detail.into(), dialect: Dialect::Rules }
    }

    /// For a tool that takes a run of operators apart: this label, narrowed to one of them.
    pub fn of_link(&self, link: &impl Debug) -> Self {
        Self { operator: self.operator, detail: format!("{link:?}"), dialect: self.dialect }
    }

    /// All that bears on the value of `expr`, apart from its children and its surroundings. The
    /// caller adds those as operands: the declaration that a name, a `PREV` or a call of a
    /// definition refers to, and the focus if the node reads it.
    pub fn of(expr: &Expr, program: &Program) -> Self {
        let plain = |operator| Self::new(operator, "");
        let label = match &expr.kind {
            // These mean the same in the rules and in paths.
            ExprKind::Invalid(_) => return Self::new("invalid", format!("{:?}", expr.span)),
            ExprKind::Number { value, digits } => {
                let its_type = match expr.dialect {
                    Dialect::Two if digits.contains(['e', 'E']) => " double",
                    Dialect::Two if value.its_type() != Builtin::Integer => " decimal",
                    _ => "",
                };
                return Self::new("number", format!("{value}{its_type}"));
            }
            ExprKind::Text(text) => return Self::new("text", text),
            ExprKind::Truth(truth) | ExprKind::Available { is_available: truth, .. } => {
                return Self::new("truth", truth.to_string());
            }
            ExprKind::Name(_) => return plain("name"),
            ExprKind::Invoke { .. } => return plain("invoke"),
            ExprKind::Document(file) => {
                return Self::new("document", program[*file].text.replace("\r\n", "\n"));
            }

            ExprKind::Call { function, arguments, .. } => {
                Self::new(function.name, call_detail(function, arguments, expr, program))
            }
            ExprKind::Negate(_) => plain("negate"),
            ExprKind::Arithmetic(_, links) => Self::new(
                "arithmetic",
                format!("{:?}", Vec::from_iter(links.iter().map(|it| it.0))),
            ),
            ExprKind::Compare(_, links) => {
                let links = links.iter().map(|(it, _)| (it.operator, it.relation));
                Self::new("compare", format!("{:?}", Vec::from_iter(links)))
            }
            ExprKind::Exists(_) => plain("exists"),
            ExprKind::Not(_) => plain("not"),
            ExprKind::And(_) => plain("and"),
            ExprKind::Or(_) => plain("or"),
            ExprKind::Previous(_) => plain("previous"),
            ExprKind::Path(path) => {
                let is_guarded = path.body.dialect == Dialect::Strict && expr.reads_numbers();
                Self::new("path", if is_guarded { "finite" } else { "" })
            }
            ExprKind::CodeList(file) => {
                Self::new("codes", Vec::from_iter(program[*file].codes()).join("\n"))
            }
            ExprKind::List(_) => plain("list"),
            ExprKind::For { .. } => plain("for"),
            ExprKind::In { negated, .. } => plain(if *negated { "not in" } else { "in" }),
            ExprKind::Matches { .. } => plain("fits"),
            ExprKind::Focus => plain("focus"),
            ExprKind::Steps(start, steps) => {
                let mut detail = String::from(match start {
                    Start::Root => "root",
                    Start::Focus => "focus",
                    Start::Value(_) => "value",
                });
                for step in steps {
                    let (test, predicates) = (step.test.to_string(), selections(&step.predicates));
                    let _ = write!(detail, "/{:?}::{test:?}{predicates}", step.axis);
                }
                Self::new("steps", detail)
            }
            ExprKind::Filter(_, predicates) => Self::new("filter", selections(predicates)),
            ExprKind::Apply { .. } => plain("apply"),
            ExprKind::Map { .. } => plain("map"),
            ExprKind::Union(_) => plain("union"),
            ExprKind::Intersect(..) => plain("intersect"),
            ExprKind::Except(..) => plain("except"),
            ExprKind::Sequence(_) => plain("sequence"),
            ExprKind::Range(..) => plain("range"),
            ExprKind::Bind { binder, .. } => Self::new("bind", format!("{binder:?}")),
            ExprKind::If { .. } => plain("if"),
            ExprKind::Boolean(_) => plain("boolean"),
            ExprKind::CompareNodes(_, relation, _) => {
                Self::new("compare nodes", format!("{relation:?}"))
            }
            ExprKind::IntegerDivide(..) => plain("idiv"),
            ExprKind::Plus(_) => plain("plus"),
            ExprKind::Cast { to, optional, .. } => {
                Self::new("cast", format!("{} {optional}", to.name))
            }
            ExprKind::Castable { to, optional, .. } => {
                Self::new("castable", format!("{} {optional}", to.name))
            }
            ExprKind::InstanceOf(_, of) => Self::new("instance of", of.to_string()),
            ExprKind::TreatAs(_, of) => Self::new("treat as", of.to_string()),
            ExprKind::Function(it) => Self::new(
                "function",
                format!("{} {:?} {:?}", it.parameters.len(), it.signature(), it.name),
            ),
            // The prefix counts, since `string()` shows it.
            ExprKind::QName { namespace, written } => {
                Self::new("qualified name", format!("{{{namespace}}}{written}"))
            }
            ExprKind::MissingDocument(_) => plain("missing document"),
        };
        let dialect = match expr.dialect {
            Dialect::Lenient if !expr.reads_numbers() => Dialect::Strict,
            Dialect::Two if !expr.depends_on_version() => Dialect::Strict,
            dialect => dialect,
        };
        Self { dialect, ..label }
    }
}

/// Two forms of call see more than the values of their arguments.
fn call_detail(function: &Function, arguments: &[Expr], call: &Expr, program: &Program) -> String {
    match (function.form, arguments) {
        (Form::AsWritten(_), [Expr { kind: ExprKind::Number { digits, .. }, .. }]) => {
            format!("as written {digits}")
        }
        (Form::WithPrefixes(_), _) => {
            let mut prefixes = Vec::from_iter(program.module(call.span).prefixes());
            prefixes.sort_unstable();
            format!("{prefixes:?}")
        }
        // Any of the files may be the one that it reads.
        _ if function.is(Known::OpensDocument) || function.is(Known::OpensText) => {
            let mut hasher = std::hash::DefaultHasher::new();
            program
                .documents()
                .for_each(|(_, it)| it.text.lines().for_each(|it| it.hash(&mut hasher)));
            program.texts.iter().for_each(|it| it.bytes.hash(&mut hasher));
            hasher.finish().to_string()
        }
        // `concat` and `||` share a name, but not their treatment of several items.
        _ => function.operation().map_or("call", |it| it.path).to_owned(),
    }
}

fn selections(predicates: &[Predicate]) -> String {
    predicates.iter().map(|it| format!("[{:?}]", it.selects)).collect()
}

impl Expr {
    /// Whether `LENIENT PATHS` can make a difference to this node of XPath 1.0: it may have to read
    /// a text as a number, or it is a whole path that may give NaN or an infinity.
    pub fn reads_numbers(&self) -> bool {
        let may_be_text = |it: &Self| {
            !matches!(it.ty.item, Item::Integer | Item::Number | Item::Truth | Item::Nothing)
        };
        match &self.kind {
            ExprKind::Path(path) => {
                matches!(path.body.ty.item, Item::Number | Item::Any) && !path.body.is_literal()
            }
            _ if self.dialect == Dialect::Rules => false,
            ExprKind::Negate(_) | ExprKind::Arithmetic(..) => {
                self.operands().into_iter().any(may_be_text)
            }
            ExprKind::Compare(..) => self.comparisons().any(|(a, it, b)| match it.compares {
                _ if it.operator != Operator::General => false,
                Compared::Numbers | Compared::ByValue => may_be_text(a) || may_be_text(b),
                // A strict path goes on after a match, and so may meet an item that is unreadable.
                Compared::Dates | Compared::Truths | Compared::Others => it.is_existential,
                Compared::Texts | Compared::EffectiveTruths => false,
            }),
            ExprKind::Call { function, arguments, .. } if takes_dialect(function) => {
                arguments.iter().enumerate().any(|(index, it)| {
                    let wants_number = function.parameter(index).1 == Kind::Number;
                    (wants_number || function.is(Known::Sum)) && may_be_text(it)
                })
            }
            _ => false,
        }
    }

    /// Whether XPath 1.0 and 2.0 can read this node of a path differently.
    fn depends_on_version(&self) -> bool {
        match &self.kind {
            ExprKind::Negate(_) | ExprKind::Arithmetic(..) => true,
            ExprKind::Compare(_, links) => {
                links.iter().any(|it| it.0.operator == Operator::General)
            }
            ExprKind::Call { function, arguments, .. } => {
                takes_dialect(function)
                    || (0..arguments.len()).any(|it| function.takes(it, true) == Takes::First)
            }
            _ => false,
        }
    }
}

fn takes_dialect(function: &Function) -> bool {
    function.operation().is_some_and(|it| it.signature == Signature::Dialect)
}

//! Traces an expression, be it of the rules or inside a path.

use checkxml_runtime_core::value::Number;

use super::Tracer;
use super::value::{Form, Nodes, Value};
use crate::catalogue;
use crate::hir::{Dialect, Expr, ExprKind, Label, Over};
use crate::operators::{Arithmetic, Binder};
use crate::structure::Occurs;
use crate::structure::ranges::MOST_LISTED;
use crate::types::{Item, Kind};

impl<'a> Tracer<'a> {
    pub(super) fn expression(&mut self, source: &'a Expr) -> Value {
        let outer = self.allows_absence;
        self.allows_absence |= allows_absence(source);
        let value = self.by_kind(source);
        self.allows_absence = outer;
        match value.form {
            Form::Unknown if source.ty.item == Item::Node => {
                let (least, most) =
                    (!source.ty.count.may_be_empty(), !source.ty.count.may_repeat());
                let count = Occurs { least: least.into(), most: most.then_some(1) };
                value.with_form(Nodes::new(None, count).into())
            }
            _ => value,
        }
    }

    fn by_kind(&mut self, source: &'a Expr) -> Value {
        match &source.kind {
            ExprKind::Number { value, .. } => self.number(value.clone()),
            ExprKind::Text(text) => self.text(text),
            ExprKind::Truth(truth) => self.truth(*truth),
            ExprKind::Name(name) => self.named(*name),
            ExprKind::Previous(item) => {
                self.frame.previous.get(item).cloned().unwrap_or_else(|| self.obscure())
            }
            // The shared label holds the file's whole text, which is too much to copy at each use.
            ExprKind::Document(file) | ExprKind::CodeList(file) => {
                let value = self.applied(Label::new("data file", file.0.to_string()), &[]);
                match source.kind {
                    ExprKind::Document(_) => value.at_top(self.references.root(*file, self.input)),
                    _ => value,
                }
            }
            ExprKind::Call { function, arguments, .. } => self.call(source, function, arguments),
            ExprKind::Invoke { definition, arguments, .. } => self.invoke(*definition, arguments),
            ExprKind::Negate(operand) => {
                let operand = self.operand(operand);
                match &operand.form {
                    Form::Number(number) => self.number(number.negated()),
                    _ => Value { radians: operand.radians, ..self.computed(source, &[operand]) },
                }
            }
            ExprKind::Arithmetic(_, links) => self.arithmetic(source, links),
            ExprKind::Compare(first, links) => self.comparisons(first, links),
            ExprKind::In { value, set, negated } => {
                let test = self.membership(value, set);
                if *negated { self.opposite(&test) } else { test }
            }
            ExprKind::Matches { text, pattern } => {
                let operands = [self.single(text), self.single(pattern)];
                let test = self.computed(source, &operands);
                test.screening(operands[0].id)
            }
            ExprKind::Exists(set) => {
                let set = self.expression(set);
                self.existence(&set)
            }
            ExprKind::Boolean(operand) => self.truth_of(operand),
            ExprKind::Not(operand) => {
                let operand = self.truth_of(operand);
                self.opposite(&operand)
            }
            ExprKind::And(all) | ExprKind::Or(all) => {
                let operands = all.iter().map(|it| self.truth_of(it)).collect();
                self.junction(matches!(source.kind, ExprKind::And(_)), operands)
            }
            ExprKind::List(parts) | ExprKind::Sequence(parts) | ExprKind::Union(parts) => {
                self.list(source, parts)
            }
            ExprKind::For { value, over } => self.scoped(|this| this.for_each(value, over)),
            ExprKind::Path(path) => self.path(path),
            ExprKind::Focus => self.focus(),
            ExprKind::Steps(start, steps) => self.steps(start, steps),
            ExprKind::Filter(of, predicates) => self.filter(of, predicates),
            ExprKind::Apply { of, each } | ExprKind::Map { of, each } => {
                let of = self.expression(of);
                let each = self.at_item_of(&of, |this| this.expression(each));
                self.giving_nodes_of(source, &[of, each], 1..2)
            }
            ExprKind::Bind { binder: Binder::Let, variable, value, body } => {
                let value = self.expression(value);
                self.frame.names.insert(*variable, value);
                self.expression(body)
            }
            ExprKind::Bind { variable, value, body, .. } => {
                let set = self.expression(value);
                let item = set.item(self.lineage.numbering.fresh());
                self.frame.names.insert(*variable, item);
                let operands = [set, self.expression(body)];
                self.giving_nodes_of(source, &operands, 1..2)
            }
            // It may be called with anything, or never.
            ExprKind::Function(function) => {
                let nowhere = self.obscure();
                self.at_item_of(&nowhere, |this| this.expression(&function.body));
                self.obscure()
            }
            // Of the other forms, only the kind of node that they give is followed.
            kind => {
                let operands = self.each(source.operands());
                match kind {
                    // Its condition may guard what a branch reads.
                    ExprKind::If { .. } => {
                        Value { reads: Vec::new(), ..self.giving_nodes_of(source, &operands, 1..3) }
                    }
                    _ => self.giving_nodes_of(source, &operands, 0..1),
                }
            }
        }
    }

    pub(super) fn each(&mut self, sources: impl IntoIterator<Item = &'a Expr>) -> Vec<Value> {
        sources.into_iter().map(|it| self.expression(it)).collect()
    }

    /// Where the rules need exactly one value. A path takes any number of them.
    pub(super) fn single(&mut self, source: &'a Expr) -> Value {
        let value = self.expression(source);
        if source.dialect == Dialect::Rules { self.one(value, source.span) } else { value }
    }

    /// Where one number is needed.
    pub(super) fn operand(&mut self, source: &'a Expr) -> Value {
        let value = self.single(source);
        self.numeric(value, source.span)
    }

    /// The value of `source`, of which nothing is known but that it follows from its operands.
    /// Inside a path, those may be absent, and the value may then tell of that.
    pub(super) fn computed(&mut self, source: &Expr, operands: &[Value]) -> Value {
        let mut value = self.applied(Label::of(source, self.input.program), operands);
        value.is_obscure |= source.dialect != Dialect::Rules;
        value
    }

    /// If `source` gives nodes, they are among those of the operands at `givers`.
    fn giving_nodes_of(
        &mut self,
        source: &Expr,
        operands: &[Value],
        givers: std::ops::Range<usize>,
    ) -> Value {
        let may_be_nodes = matches!(source.ty.item, Item::Node | Item::Any)
            && !matches!(source.kind, ExprKind::Invalid(_));
        let givers = operands.get(givers).filter(|_| may_be_nodes);
        let form = givers.map_or(Form::Unknown, |it| self.together(it));
        self.computed(source, operands).with_form(form)
    }

    fn arithmetic(&mut self, source: &'a Expr, links: &[(Arithmetic, Expr)]) -> Value {
        let operands = Vec::from_iter(source.operands().into_iter().map(|it| self.operand(it)));
        let operators = || links.iter().map(|it| it.0);
        let fixed = operands[0].as_number().cloned().and_then(|first| {
            operators().zip(&operands[1..]).try_fold(first, |left, (operator, right)| {
                Some(calculated(&left, operator, right.as_number()?)).filter(Number::is_finite)
            })
        });
        if let Some(number) = fixed {
            return self.number(number);
        }
        let radians =
            super::angles::of_arithmetic(&operands, &Vec::from_iter(operators()), source.span);
        Value { radians, ..self.computed(source, &operands) }
    }

    fn list(&mut self, source: &Expr, parts: &'a [Expr]) -> Value {
        let items = self.each(parts);
        let are_texts = items.iter().all(|it| matches!(it.form, Form::Text(_)));
        let fixed = |item: &Value| match &item.form {
            Form::Text(_) if are_texts => Some(item.id.0.into()),
            _ => item.as_number().cloned(),
        };
        let form = match items.iter().map(fixed).collect() {
            Some(fixed) if items.len() <= MOST_LISTED => Form::Listed { are_texts, items: fixed },
            _ => self.together(&items),
        };
        self.applied(Label::of(source, self.input.program), &items).with_form(form)
    }

    /// Nodes are spliced into the list, so `source` need not be one value.
    fn for_each(&mut self, source: &'a Expr, over: &'a Over) -> Value {
        let (chosen, _) = self.enter_loop(over);
        let mut each = self.expression(source);
        self.drop_guarded(&mut each);
        let form = match &each.form {
            Form::Nodes(nodes) => nodes.recounted(Occurs::ANY).into(),
            Form::Condition(condition) if over.filter.is_none() => {
                Form::Conditions(condition.clone())
            }
            _ => Form::Unknown,
        };
        let mut list = Value { radians: each.radians, ..self.unknown().with_form(form) };
        [chosen, each].iter().for_each(|it| list.depends_on(it));
        list
    }
}

/// Whether `source` is a usual way to deal with a node that may not be there.
fn allows_absence(source: &Expr) -> bool {
    match &source.kind {
        ExprKind::Union(_) | ExprKind::Sequence(_) | ExprKind::If { .. } => true,
        ExprKind::Function(_) => true,
        ExprKind::Not(_) | ExprKind::Or(_) => source.dialect != Dialect::Rules,
        ExprKind::Call { function, .. } => {
            function.takes_items && function.result == Kind::Any
                || matches!(function.form, catalogue::Form::ValueOr)
        }
        _ => false,
    }
}

fn calculated(a: &Number, operator: Arithmetic, b: &Number) -> Number {
    match operator {
        Arithmetic::Add => a.plus(b),
        Arithmetic::Subtract => a.minus(b),
        Arithmetic::Multiply => a.times(b),
        Arithmetic::Divide => a.over(b),
        Arithmetic::Remainder => a.remainder(b),
    }
}
